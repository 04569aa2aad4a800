"""Where the paper's block overtakes CORDIC at equal accuracy: the study in docs/results.md.

python -m tools.figures.find_crossover accuracy|cycles|cells
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from statistics import geometric_mean

from decsim import Computer
from decsim.lab.sweep import sweep
from decsim.rtl.synthesis import synthesize
from decsim.views.document import table
from tools.figures.compare_schemes import RACE, medians

DIGITS = (7, 10, 16, 34)
GUARDS = {"cordic": 4, "precise-small": 3, "paper": 3}  # with these the worst errors are alike
PAPER_DIGITS = (7, 10)  # beyond them its approximants are too coarse
SCHEMES = {"precise-small": ("parallel", "jacobi"), "paper": ("parallel", "jacobi-fixed")}

DIVIDER = {"divider": "digit"}
HARDWARE = {
    "shift-add": {},
    "signed": {"multiplier": "signed"},
    "digit": {"multiplier": "digit"},
    "array 4": {"multiplier": "array"},
    "digit, divider": {"multiplier": "digit", **DIVIDER},
    "array 4, divider": {"multiplier": "array", **DIVIDER},
    "array 1, divider": {"multiplier": "array", "multiplier_clocks": 1, **DIVIDER},
    "digit, divider, serial shifter": {"multiplier": "digit", **DIVIDER, "shifter": "serial"},
}
SYNTHESIZED = (
    ("cordic", "shift-add"),
    ("paper", "digit, divider, serial shifter"),
    ("paper", "array 4, divider"),
)


def design(firmware: str, digits: int, hardware: str = "shift-add", **options: str) -> Computer:
    if firmware == "paper" and digits > 7:
        options["precision"] = "enhanced"
    settings = {"digits": digits, "guard": GUARDS[firmware], **HARDWARE[hardware]}
    return Computer(firmware=firmware, angle="deg", settings=settings, **options)


def worst_errors(digits: int) -> list[str]:
    row = [str(digits)]
    for firmware in GUARDS:
        computer = design(firmware, digits)
        found = (
            sweep(computer, name, low=low, high=high, count=2001, jobs=1).max_ulp
            for name, (low, high, _) in RACE.items()
        )
        worst = float(max(found))
        row.append(f"{worst:.3f}" if worst < 10 else f"{worst:.0e}")
    return row


def accuracy() -> None:
    with ProcessPoolExecutor() as pool:
        print(table(["digits", *GUARDS], pool.map(worst_errors, DIGITS)))


def quickest(firmware: str, digits: int, hardware: str) -> float:
    """Cycles under the best scheme. For so few calls, the reference engine is the quicker."""
    schemes = [{"scheme": scheme} for scheme in SCHEMES.get(firmware, ())] or [{}]
    computers = [design(firmware, digits, hardware, engine="reference", **s) for s in schemes]
    # The block's time varies far less with the argument than CORDIC's.
    count = 9 if firmware == "cordic" else 3
    return min(geometric_mean(medians(computer, count).values()) for computer in computers)


def race(digits: int) -> list[list[str]]:
    entrants = [firmware for firmware in GUARDS if firmware != "paper" or digits in PAPER_DIGITS]
    rows = []
    for hardware in HARDWARE:
        found = {firmware: quickest(firmware, digits, hardware) for firmware in entrants}
        figures = [f"{found[name]:,.0f}" if name in found else "-" for name in GUARDS]
        cordic = found.pop("cordic")
        rows.append([str(digits), hardware, *figures, f"{min(found.values()) / cordic:.2f}"])
    return rows


def cycles() -> None:
    with ProcessPoolExecutor(len(DIGITS)) as pool:
        rows = [row for part in pool.map(race, DIGITS) for row in part]
    print(table(["digits", "hardware", *GUARDS, "block ÷ cordic"], rows, left=(1,)))


def sizes(firmware: str, hardware: str) -> list[str]:
    options = {"scheme": "jacobi-fixed"} if firmware == "paper" else {}
    found = synthesize(design(firmware, 7, hardware, **options).image)
    counts = (found.total.logic_cells, found.size("multiplier").logic_cells)
    return [firmware, hardware, *(f"{count:,}" for count in counts)]


def cells() -> None:
    with ProcessPoolExecutor(len(SYNTHESIZED)) as pool:
        rows = pool.map(sizes, *zip(*SYNTHESIZED, strict=True))
        print(table(["firmware", "hardware", "logic cells", "multiplier"], rows, left=(0, 1)))


if __name__ == "__main__":
    parts = {"accuracy": accuracy, "cycles": cycles, "cells": cells}
    parts.get(" ".join(sys.argv[1:]), lambda: sys.exit(__doc__))()
