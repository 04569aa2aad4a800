"""Regenerate the ROMs in coeffs/ that `decsim.approx` makes: all but the paper's tables.

    python tools/make_roms.py

tests/test_generated_roms.py fails if one would change.
"""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from decsim.approx.fit import Fit, fit
from decsim.approx.rom import rom_text
from decsim.machine.description import RANGES

COEFFS = Path(__file__).resolve().parent.parent / "coeffs"
NARROWEST, WIDEST = (RANGES["digits"][end] + RANGES["guard"][end] for end in (0, 1))

# What R stands for, and the bound on |x|: the paper's, but halved for exp10.
APPROXIMANTS = {
    "log10": ("log10((1 + x)/(1 - x))", "(sqrt(10) - 1)/(sqrt(10) + 1)"),
    "exp10": ("tanh(x*ln(10)/2)", "1/2"),
    "sin": ("sin(x)", "pi/2"),
    "tan": ("tan(x)", "pi/4"),
    "atan": ("atan(x)", "(sqrt(2) - 1)"),
    "asin": ("asin(x)", "1/2"),
}


def family(name: str) -> Iterator[Fit]:
    """The best approximants of each order that some length of register calls for."""
    formula, bound = APPROXIMANTS[name]
    for order in count(1):
        best = fit(formula, f"-{bound}", bound, num=order, den=order, form="odd", error="relative")
        best.problem.sampled.checked = True  # these functions have no narrow peak to look for
        if best.evidence.max_rel <= 10.0 ** (1 - NARROWEST):
            yield best
        if best.evidence.max_rel <= 10.0 ** (1 - WIDEST):
            return


def roms() -> dict[Path, str]:
    fits = [(name, best) for name in APPROXIMANTS for best in family(name)]
    source = "tools/make_roms.py: Remez's algorithm, for the least relative error"
    return {COEFFS / "precise.toml": rom_text(fits, WIDEST + 4, source)}


if __name__ == "__main__":
    for path, text in roms().items():
        path.write_text(text, encoding="utf-8")
        print(f"wrote {path}")
