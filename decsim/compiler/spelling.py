"""How a compiled file spells its machine numbers and its errors."""

from decimal import ROUND_CEILING, Decimal, localcontext

from decsim.numbers.operands import EXACT
from decsim.text.notation import compact, ulps


def number_text(value: Decimal) -> str:
    """A number with all its digits, as microassembly and the commands read it."""
    with localcontext(EXACT):
        return compact(value, 9, zeros=5)


def ulp_text(error: Decimal) -> str:
    """An error in ulps. Below 10 it is rounded up to four places, to be read against a limit."""
    if error >= 10:
        return ulps(error)
    return str(error.quantize(Decimal("1e-4"), ROUND_CEILING))
