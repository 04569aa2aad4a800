"""Regenerate the ROMs in coeffs/ that `decsim.approx` makes: all but the paper's tables.

    python tools/make_roms.py

tests/test_generated_roms.py fails if one would change.
"""

from pathlib import Path

from decsim.approx.fit import Fit
from decsim.approx.orders import WIDEST, all_orders
from decsim.approx.rom import rom_text

COEFFS = Path(__file__).resolve().parent.parent / "coeffs"

# What R stands for, and the bound on |x|: the paper's, but halved for exp10.
APPROXIMANTS = {
    "log10": ("log10((1 + x)/(1 - x))", "(sqrt(10) - 1)/(sqrt(10) + 1)"),
    "exp10": ("tanh(x*ln(10)/2)", "1/2"),
    "sin": ("sin(x)", "pi/2"),
    "tan": ("tan(x)", "pi/4"),
    "atan": ("atan(x)", "(sqrt(2) - 1)"),
    "asin": ("asin(x)", "1/2"),
}


# For what four decades of shift-and-add steps leave: firmware/precise/kernels.uasm has the bounds.
SMALL_APPROXIMANTS = {
    "half_tan": ("tan(x)/2", "0.0001"),
    "half_tan_degrees": ("tan(x*pi/180)/2", "0.00573"),
    "half_tanh_half": ("tanh(x/2)/2", "0.00087"),
    "small_atan": ("atan(x)", "0.0001"),
    "small_atan_degrees": ("atan(x)*180/pi", "0.0001"),
    "small_ln": ("2*atanh(x)", "0.0001"),
    "small_log10": ("2*atanh(x)/ln(10)", "0.0001"),
}

# Each ROM's approximants, and the working digits of their fits if the usual ones are too few.
ROMS = {"precise.toml": (APPROXIMANTS, None), "precise-kernels.toml": (SMALL_APPROXIMANTS, 100)}


def family(formula: str, bound: str, digits: int | None) -> list[Fit]:
    fits = all_orders(formula, f"-{bound}", bound, form="odd", digits=digits)
    for best in fits:
        best.problem.sampled.checked = True  # these functions have no narrow peak to look for
    return fits


def roms() -> dict[Path, str]:
    source = "tools/make_roms.py: Remez's algorithm, for the least relative error"
    texts = {}
    for file, (approximants, digits) in ROMS.items():
        fits = [
            (name, best)
            for name, problem in approximants.items()
            for best in family(*problem, digits)
        ]
        texts[COEFFS / file] = rom_text(fits, WIDEST + 4, source)
    return texts


if __name__ == "__main__":
    for path, text in roms().items():
        path.write_text(text, encoding="utf-8")
        print(f"wrote {path}")
