"""How long a step back takes anywhere in a million-cycle run, and the memory that this needs."""

import random
import resource
import sys
import tempfile
import time
from pathlib import Path

from ratios import record, record_time

from decsim import Computer
from decsim.lab.debug.session import DebugSession, Move

ENDLESS = """
.entry endless(X)
.again: call    f_cos
        goto    .again
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "endless.uasm").write_text(ENDLESS)
        session = DebugSession(Computer(load=Path(scratch, "endless.uasm"), max_cycles=1_000_000))
    began = time.process_time()
    session.call("endless", ["0.5"])
    whole = time.process_time() - began
    print(f"forwards: {session.state.cycles:,} cycles in {whole:.1f} s")
    record_time("forwards", whole)

    cycles = [1_000_000, 999_999, *random.Random(0).sample(range(1, 1_000_000), 200)]
    for step in Move.CLOCK, Move.WORD, Move.LINE:
        times = []
        for cycle in cycles:
            session.goto(cycle)
            began = time.process_time()
            session.move(step, backward=True)
            times.append(time.process_time() - began)
        worst, name = max(times), step.name.lower()
        print(f"back a {name:5}: at worst {worst * 1e3:.1f} ms, 1/{whole / worst:.0f} of that")
        record(f"a mean step back by a {name}, against the run", whole * len(times) / sum(times))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak memory: {peak / (1e6 if sys.platform == 'darwin' else 1e3):.0f} MB")


if __name__ == "__main__":
    main()
