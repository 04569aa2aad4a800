"""The table of docs/results.md on FPBench's formulas.

python -m tools.figures.measure_fpbench FILE [DIGITS [NAME...]]

FILE has a heading, and then a name, a formula and its ranges on each line, between tabs.
"""

import re
import sys
import time
from pathlib import Path

import decsim
from decsim.views.document import table


def compiled(computer: decsim.Computer, formula: str, ranges: str) -> list[str]:
    """A row's cells. A formula that is refused is tried again with the advised --max-abs."""
    ends, allowance = dict(each.split("=") for each in ranges.split()), None
    while True:
        start = time.monotonic()
        try:
            report = decsim.compile(computer, formula, name="g", ranges=ends, max_abs=allowance)
            break
        except decsim.DecsimError as error:
            if allowance or not (advised := re.search(r"--max-abs\s+([\d.e+-]+)", str(error))):
                print(error, file=sys.stderr)
                return ["refused", *"-" * 5]
            allowance = advised[1]
    if not report.proved:
        print(f"{formula}: {report.unproved}", file=sys.stderr)
    return [
        report.route,
        str(report.bound_ulp or "none"),
        allowance or "",
        f"{report.cycles.mean:,.0f}",
        str(report.constants),
        f"{time.monotonic() - start:.0f}",
    ]


def main(path: str, digits: str = "10", *names: str) -> None:
    computer = decsim.Computer(firmware="precise", settings={"digits": int(digits)})
    lines = Path(path).read_text(encoding="utf-8").splitlines()[1:]
    rows = []
    for name, formula, ranges in (line.split("\t") for line in lines):
        if not names or name in names:
            rows.append(
                [name.replace("carthesianToPolar, ", "")[:20], *compiled(computer, formula, ranges)]
            )
            print(*rows[-1], file=sys.stderr)
    headings = "formula", "route", "proved ulp", "--max-abs", "cycles", "constants", "s"
    print(table(headings, rows, left=(0, 1)))


if __name__ == "__main__":
    main(*sys.argv[1:]) if sys.argv[1:] else sys.exit(__doc__)
