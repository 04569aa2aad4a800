"""The figures of docs/precise.md. `sweeps` and `exhaustive` take some minutes each.

python tools/measure_precise.py budget|sweeps|exhaustive|compare
"""

import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from decsim import Computer
from decsim.asm.flow import reachable
from decsim.lab.sweep import Sweep, sweeps
from decsim.published import PAPER_FUNCTIONS
from decsim.views.table import table

ANGULAR = ("sin", "cos", "tan", "asin", "acos", "atan")
HYPERBOLIC = ("sinh", "cosh", "tanh", "asinh", "acosh", "atanh")
FUNCTIONS = ("log10", "ln", "exp10", "exp", "pow", *ANGULAR, *HYPERBOLIC)
EVERYWHERE = {"whole_domain": True, "edges": True}


def precise(scheme="parallel", angle="rad", load=(), **settings) -> Computer:
    return Computer(firmware="precise", scheme=scheme, angle=angle, load=load, settings=settings)


def ulps(sweep: Sweep) -> str:
    """The largest error, marked if any flag was wrong or a true zero was missed."""
    faults = sweep.tally.wrongly_raised or sweep.tally.missed or sweep.missed_zeros
    return f"{sweep.max_ulp:.6f}{'!' * bool(faults)}"


def show(columns: dict[str, dict[str, str]], functions=FUNCTIONS) -> None:
    rows = ([name, *(cells.get(name, "-") for cells in columns.values())] for name in functions)
    print(table(["function", *columns], rows))


def budget() -> None:
    """The error before the one rounding, by entry points that leave that rounding out."""
    names = [name for name in FUNCTIONS if name != "pow"]
    with tempfile.TemporaryDirectory() as scratch:
        unrounded = Path(scratch, "unrounded.uasm")
        unrounded.write_text("".join(f".entry {name}(X)\n goto f_{name}\n" for name in names))
        columns = {}
        for scheme, digits in [("parallel", d) for d in (7, 10, 16, 34)] + [
            ("jacobi", d) for d in (10, 16, 34)
        ]:
            computer = precise(scheme, load=unrounded, digits=digits)
            found = sweeps(computer, names, whole_domain=True, count=20_000)
            columns[f"{scheme}\n{digits}"] = {s.function: f"{s.max_ulp * 10**6:.0f}" for s in found}
    show(columns, names)


def whole_domains() -> None:
    machines = {
        "7": (precise(digits=7), 10**5),
        "10": (precise(digits=10), 10**6),
        "10, 384": (precise(digits=10, emax=384), 10**6),
        "12": (precise(digits=12), 10**5),
        "16": (precise(digits=16), 10**6),
        "16, 384": (precise(digits=16, emax=384), 10**6),
        "34": (precise(digits=34), 10**5),
    }
    show(
        {
            title: {s.function: ulps(s) for s in sweeps(it, FUNCTIONS, count=count, **EVERYWHERE)}
            for title, (it, count) in machines.items()
        }
    )


def exhaustive() -> None:
    computer, rows = precise(digits=7, guard=14), []
    for name in PAPER_FUNCTIONS:
        high = 1 if name == "asin" else Decimal("9.999999")
        (found,) = sweeps(computer, [name], low="0.1", high=high, exhaustive=True)
        rows.append([name, f"{found.tally.count:,}", str(found.tally.misrounded)])
    print(table(["function", "arguments", "misrounded"], rows))


def compare() -> None:
    """On each function's usual interval, which for the paper's six is the paper's."""
    figures: dict[str, dict[str, str]] = {}
    for firmware in "paper", "precise":
        computer = Computer(firmware=firmware, precision="enhanced")
        for found in sweeps(computer, FUNCTIONS, count=50_000):
            image, name, error = computer.image, found.function, found.max_ulp
            for title, cell in {
                "ulps": f"{error:.2f}" if error < 10 else f"{error:,.0f}",
                "cycles": f"{found.tally.cycles.mean:,.0f}",
                "words": str(len(reachable(image.program, [image.entries[name].address]))),
            }.items():
                figures.setdefault(f"{title}\n{firmware}", {})[name] = cell
        figures[f"words\n{firmware}"]["whole ROM"] = str(len(computer.image.words))
    order = sorted(figures, key=lambda title: "ucw".index(title[0]))
    show({title: figures[title] for title in order}, (*FUNCTIONS, "whole ROM"))


if __name__ == "__main__":
    parts = {
        "budget": budget,
        "sweeps": whole_domains,
        "exhaustive": exhaustive,
        "compare": compare,
    }
    parts.get(" ".join(sys.argv[1:]), lambda: sys.exit(__doc__))()
