"""Regenerate coeffs/precise-kernels.toml with `decsim.approx`.

    python tools/make_roms.py

tests/test_generated_roms.py fails if it would change. coeffs/precise.toml is not made again:
users' microprograms load it, and their clocks depend on every digit of its constants.
"""

from pathlib import Path

from decsim.approx.fit import Fit
from decsim.approx.orders import WIDEST, all_orders
from decsim.approx.output.rom import rom_text

COEFFS = Path(__file__).resolve().parent.parent / "coeffs"
KERNELS = COEFFS / "precise-kernels.toml"
WORKING_DIGITS = 100

# What R stands for, and the bound on |x| that four decades of shift-and-add steps leave.
# firmware/precise/kernels.uasm derives the bounds.
APPROXIMANTS = {
    "half_tan": ("tan(x)/2", "0.0001"),
    "half_tan_degrees": ("tan(x*pi/180)/2", "0.00573"),
    "half_tan_grads": ("tan(x*pi/200)/2", "0.00637"),
    "half_tanh_half": ("tanh(x/2)/2", "0.00087"),
    "small_atan": ("atan(x)", "0.0001"),
    "small_atan_degrees": ("atan(x)*180/pi", "0.0001"),
    "small_atan_grads": ("atan(x)*200/pi", "0.0001"),
    "small_ln": ("2*atanh(x)", "0.0001"),
    "small_log10": ("2*atanh(x)/ln(10)", "0.0001"),
}


def family(formula: str, bound: str) -> list[Fit]:
    fits = all_orders(formula, f"-{bound}", bound, form="odd", digits=WORKING_DIGITS)
    for best in fits:
        best.problem.sampled.checked = True  # these functions have no narrow peak to look for
    return fits


def kernels() -> str:
    source = "tools/make_roms.py: Remez's algorithm, for the least relative error"
    fits = [(name, best) for name, problem in APPROXIMANTS.items() for best in family(*problem)]
    return rom_text(fits, WIDEST + 4, source)


if __name__ == "__main__":
    KERNELS.write_text(kernels(), encoding="utf-8")
    print(f"wrote {KERNELS}")
