"""Compile the examples of docs/results.md, and sweep each at arguments that it has not seen.

    python -m tools.figures.measure_compiler [--count N] [--exhaustive]

Prints a Markdown table. The exit status is 1 if a sweep finds an error above 0.51 ulp.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import decsim

LIMIT = 0.51
EXAMPLES = [  # the formula, the digits and the interval
    ("erf(x)", 7, None, None),
    ("erf(x)", 12, None, None),
    ("erf(x)", 16, None, None),
    ("erf(x)", 34, None, None),
    ("gamma(x)", 12, "0.5", "20"),
    ("besselj(0, x)", 12, "0", "10"),
    ("1/(1 + exp(-x))", 12, "-50", "50"),
    ("(1 - cos(x))/x^2", 12, "-1", "1"),
    ("sqrt(x^2 + y^2)/(1 + x*y)", 12, "0.1", "10"),
    ("erfc(x)", 16, "2", "15"),
    ("x^3/(exp(x) - 1)", 16, "0", "200"),
    ("-x*log2(x) - (1 - x)*log2(1 - x)", 16, "0", "1"),
]
OPEN_ENDS = "0", "6"  # where the cycles of a function on the whole line are counted


def compiled(
    formula: str, digits: int, low: str | None, high: str | None, path: Path
) -> tuple[Any, decsim.Computer]:
    computer = decsim.Computer(firmware="precise", settings={"digits": digits})
    report = decsim.compile(computer, formula, name="f", low=low, high=high, output=path)
    return report, computer.replace(load=path)


def worst_error(
    computer: decsim.Computer, formula: str, count: int, low: str | None, high: str | None
) -> float:
    """Over a uniform sample and the edges; on the whole line, also over a sample by decades."""
    ends: dict[str, Any] = {"low": low, "high": high}
    if "y" in formula:
        ends |= {"y_low": low, "y_high": high}
    plans = [{"count": count, "seed": 2718, **ends}, {"edges": True, **ends}]
    if low is None:
        plans.append({"count": count // 10, "seed": 2718, "whole_domain": True})
    return max(float(decsim.sweep(computer, "f", **plan).rows[0].max_ulp) for plan in plans)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1_000_000, help="arguments of each sweep")
    parser.add_argument("--exhaustive", action="store_true", help="also all of erf at 7 digits")
    options = parser.parse_args()
    errors = []
    print("| formula | digits | route | pieces | constants | clocks | proved | found | seconds |")
    print("|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "f.uasm")
        for formula, digits, low, high in EXAMPLES:
            began = time.perf_counter()
            report, computer = compiled(formula, digits, low, high, path)
            seconds, clocks = time.perf_counter() - began, report.cycles.mean
            start, end = (low, high) if low else OPEN_ENDS
            if low is None:
                profile = decsim.profile(computer, "f", low=start, high=end, count=5000)
                clocks = profile.rows[0].cycles.mean
            errors.append(worst_error(computer, formula, options.count, low, high))
            assert errors[-1] <= (report.bound_ulp or LIMIT), formula
            where = f"on [{low}, {high}]" if low else "on the whole line"
            print(
                f"| `{formula}` {where} | {digits} | {report.route} | {len(report.pieces) or ''} "
                f"| {report.constants} | {clocks:,.0f} | {report.bound_ulp or 'no'} "
                f"| {errors[-1]:.4f} | {seconds:.0f} |",
                flush=True,
            )
        if options.exhaustive:
            _, computer = compiled(*EXAMPLES[0], path)
            swept = decsim.sweep(computer, "f", low="0.001", high="9.999999", exhaustive=True)
            errors.append(float(swept.rows[0].max_ulp))
            print(f"\nAll {swept.rows[0].count:,} arguments in [0.001, 10): {errors[-1]:.4f} ulp")
    return int(max(errors) > LIMIT)


if __name__ == "__main__":
    sys.exit(main())
