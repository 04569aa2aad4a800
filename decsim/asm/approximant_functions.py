"""The functions by which microassembly reads an approximant, each with its number of arguments."""

from collections.abc import Callable
from typing import Any

from decsim.asm.diagnostics import AssemblyError

_Functions = dict[str, tuple[int, Callable[..., Any]]]

# Microcode that uses these takes R for y·P(y²)/Q(y²), so they refuse any other kind.
OF_PAPER_FORM: _Functions = {
    "order": (1, lambda approximant: approximant.order),
    "numerator": (2, lambda approximant, k: approximant.numerator[k]),
    "denominator": (2, lambda approximant, k: approximant.denominator[k]),
    "jacobi": (2, lambda approximant, k: approximant.jacobi[k]),
    "reach": (1, lambda approximant: approximant.reach),
    "storey": (2, lambda approximant, k: approximant.sizes[k]),
}
OF_CONTINUED_FRACTION: _Functions = {
    "levels": (1, lambda approximant: len(approximant.levels) - 1),
    "level_numerator": (2, lambda approximant, k: approximant.levels[k][0]),
    "level_degree": (2, lambda approximant, k: len(approximant.levels[k][1]) - 1),
    "level_coefficient": (3, lambda approximant, k, j: approximant.levels[k][1][j]),
}
# Where one of these is true, the table is for the general block.
OF_KIND: _Functions = {
    "is_general": (1, lambda approximant: approximant.is_general),
    "is_irregular": (1, lambda approximant: approximant.is_irregular),
}
OF_APPROXIMANTS: _Functions = {
    **OF_PAPER_FORM,
    **OF_CONTINUED_FRACTION,
    **OF_KIND,
    "form": (1, lambda approximant: approximant.form),
    "centre": (1, lambda approximant: approximant.centre),
    "p_degree": (1, lambda approximant: approximant.degrees[0]),
    "q_degree": (1, lambda approximant: approximant.degrees[1]),
    "p_coefficient": (2, lambda approximant, k: approximant.numerator[k]),
    "q_coefficient": (2, lambda approximant, k: approximant.denominator[k]),
}

ANY_GENERAL = "any_general"  # the parameter that says whether one of `OF_KIND` is true anywhere


class FirstGeneralApproximant(AssemblyError):
    """An assembly that took `any_general` for false has met a general table, and starts again."""
