"""Run the benchmarks, and compare their ratios with those in kept.json.

    python tools/bench/all.py [--keep] [BENCHMARK...]

More is better in every ratio. The exit status is 1 if one has fallen below `LEAST` of its kept
value, or a benchmark has missed a target of its own. --keep makes this run's ratios the kept ones.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from ratios import RECORD

from decsim.views.document import table

LEAST = 0.75  # runs on one host differ by up to a fifth
FOLDER = Path(__file__).parent
KEPT = FOLDER / "kept.json"
BENCHMARKS = sorted({path.stem for path in FOLDER.glob("*.py")} - {"all", "ratios"})

Ratios = dict[str, float]


def measured(benchmark: str) -> tuple[Ratios, bool]:
    """Its ratios, and whether it ended well."""
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch, "ratios")).touch()
        print(f"\n$ python tools/bench/{benchmark}.py", flush=True)
        command = [sys.executable, FOLDER / f"{benchmark}.py"]
        status = subprocess.run(command, env=os.environ | {RECORD: str(path)}).returncode
        return dict(map(json.loads, path.read_text("utf-8").splitlines())), not status


def compared(kept: Ratios, found: Ratios) -> list[list[str]]:
    """A row for each ratio. Its last cell is empty unless the ratio has fallen, or is gone."""
    rows = []
    for name in {**found, **kept}:
        before, now = kept.get(name), found.get(name)
        verdict = "missing" if now is None else "SLOWER" * (now < LEAST * (before or 0))
        change = f"{now / before - 1:+.0%}" if before and now else "-"
        rows.append([name, str(before or "-"), str(now or "-"), change, verdict])
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="BENCHMARK", help=", ".join(BENCHMARKS))
    parser.add_argument("--keep", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.names) - set(BENCHMARKS):
        parser.error(f"no benchmark named {min(unknown)}")
    kept, rows = json.loads(KEPT.read_text("utf-8")), []
    for benchmark in options.names or BENCHMARKS:
        found, ended_well = measured(benchmark)
        rows += [[benchmark, *row] for row in compared(kept.get(benchmark, {}), found)]
        rows += [[benchmark, "its own targets", "", "", "", "MISSED"]] * (not ended_well)
        if options.keep and found:
            KEPT.write_text(json.dumps(kept := kept | {benchmark: found}, indent=2) + "\n", "utf-8")
    print(f"\n{table(['benchmark', 'ratio', 'kept', 'now', 'change', ''], rows, left=(0, 1, 5))}")
    return any(row[-1] for row in rows)


if __name__ == "__main__":
    sys.exit(main())
