"""Estimates of a piece's mean clocks, by which its form is chosen. Reports give measured ones."""

from decsim.compiler.approximation.forms import Kind
from decsim.compiler.approximation.reductions import Reduction, Variable
from decsim.compiler.timing import Timing

_SELECTION = 10  # the words that pick a piece, call its loop and return


def form_clocks(timing: Timing, kind: Kind, degree: int, z_digits: int) -> float:
    step = timing.product(z_digits) + 4
    if kind is Kind.JACOBI:
        return degree * (timing.quotient + 2 * timing.sum + 3)
    if kind is Kind.FRACTION:  # its sums run under its products
        return (2 * degree - 1) * max(step, timing.sum + 5) + 2 * timing.sum + timing.quotient
    return degree * (step + timing.sum)


def reduction_clocks(timing: Timing, reduction: Reduction, digits: int, width: int) -> float:
    by_x = timing.product(digits)
    clocks = {
        Variable.OFFSET: timing.sum if reduction.centre else 1,
        Variable.SQUARE: by_x,
        Variable.RECIPROCAL: timing.quotient,
        Variable.RECIPROCAL_SQUARE: by_x + timing.quotient,
    }[reduction.variable]
    by_d = timing.product(width if reduction.rest else digits)
    operations = abs(reduction.whole_power) + reduction.has_root + reduction.rest_apart
    clocks += operations * (by_d if reduction.power > 0 else timing.quotient)
    clocks += reduction.has_root * timing.root + (reduction.scale != 1) * timing.product(1)
    return _SELECTION + clocks
