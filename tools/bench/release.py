"""This tree's speed as a ratio to that of a commit: python tools/bench/release.py [COMMIT]

Each is measured in processes of its own, which take turns. Times are CPU time, and the best of a
few rounds. The engines run whole batches of arguments from 0.01 to 0.99, or 1 more for acosh.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from ratios import least, record, seconds

RELEASE, ROUNDS, COUNT = "cb85ea7", 3, 8192
ROOT = Path(__file__).resolve().parents[2]
FUNCTIONS = """log10 ln log2 log1p exp10 exp exp2 expm1 pow cbrt hypot sin cos tan asin acos atan
    atan2 sinh cosh tanh asinh acosh atanh""".split()  # noqa: SIM905


def probe() -> dict[str, float]:
    """The seconds of each piece of work, with the decsim that this process imports."""
    import decsim

    try:
        from decsim.machine.numbers.columns import Numbers
    except ImportError:  # where cb85ea7 has it
        from decsim.numbers.columns import Numbers

    def best(work: partial[object]) -> float:
        return min(seconds(work) for _ in range(4))

    def command(*words: str) -> partial[object]:
        line = [sys.executable, "-m", "decsim", *words]
        return partial(subprocess.run, line, capture_output=True, check=True)

    rng, times = random.Random(0), {}
    xs = [Decimal(f"{rng.uniform(0.01, 0.99):.9f}") for _ in range(COUNT)]
    for firmware, names in ("precise", FUNCTIONS), ("paper", ["sin"]):
        computer = decsim.Computer(firmware=firmware, engine="native")
        for name in names:
            columns = [[x + (name == "acosh") for x in xs], xs[::-1]][: computer.functions[name]]
            args = [Numbers.of(each, computer.description) for each in columns]
            times[f"{firmware} {name}"] = best(partial(computer.call_many, name, *args))
    times["precise, a mean of 24"] = geometric_mean(times[f"precise {f}"] for f in FUNCTIONS)
    times = {name: times[name] for name in ("precise sin", "precise, a mean of 24", "paper sin")}
    times["call"] = best(partial(lambda: [computer.call("sin", x) for x in xs]))
    Path("long").write_text("".join(f"sin {x}\n" for x in xs * 5), encoding="utf-8")
    Path("short").write_text("".join(f"sin {x}\n" for x in xs[:1000]), encoding="utf-8")
    times |= {each: best(command("run", "--batch", each, "--json")) for each in ("long", "short")}
    return times | {"start-up": best(command("run", "sin", "0.5"))}


def best_times(rounds: Sequence[dict[str, float]]) -> dict[str, float]:
    """The least time of each piece of work, with a batch's start taken off its lines.

    The subtraction comes last: the least difference would be that of the most disturbed start.
    """
    times = least(rounds)
    times["a batch's line"] = times.pop("long") - times.pop("short")
    return times


def main(commit: str = RELEASE) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        (tree := Path(scratch, "tree")).mkdir()
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True)
        environment = os.environ | {"PYTHONPYCACHEPREFIX": str(Path(scratch, "bytecode"))}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)

        def measured(root: Path) -> dict[str, float]:
            own, line = (
                environment | {"PYTHONPATH": str(root)},
                [sys.executable, __file__, "--probe"],
            )
            return json.loads(subprocess.check_output(line, cwd=scratch, env=own))

        rounds = [(measured(tree), measured(ROOT)) for _ in range(ROUNDS)]
    old, new = map(best_times, zip(*rounds, strict=True))
    for name in new:
        ratio = old[name] / new[name]
        print(f"{name:24}{ratio:5.2f} × as fast as {commit}")
        record(f"{name}, against {commit}", ratio)


if __name__ == "__main__":
    print(json.dumps(probe())) if sys.argv[1:] == ["--probe"] else main(*sys.argv[1:2])
