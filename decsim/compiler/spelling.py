"""How a compiled file spells its lines, its machine numbers and its errors."""

from decimal import ROUND_CEILING, Decimal, localcontext

from decsim.numbers.operands import EXACT
from decsim.text.notation import compact, ulps

OPERATION_COLUMN, COMMENT_COLUMN = 32, 48


def line(*operations: str, comment: str = "", label: str = "", name_width: int = 7) -> str:
    """One word, macro or directive, in the firmware's columns. A label has under 8 characters."""
    name, _, operands = operations[0].partition(" ")
    text = f"{label:8}{name:{name_width}} {operands}".rstrip()
    for operation in operations[1:]:
        text = f"{text:{max(OPERATION_COLUMN, len(text) // 8 * 8 + 8)}}| {operation}"
    return f"{text:{COMMENT_COLUMN - 1}} ; {comment}" if comment else text


def number_text(value: Decimal) -> str:
    """A number with all its digits, as microassembly and the commands read it."""
    with localcontext(EXACT):
        return compact(value, 9, zeros=5)


def ulp_text(error: Decimal) -> str:
    """An error in ulps. Below 10 it is rounded up to four places, to be read against a limit."""
    if error >= 10:
        return ulps(error)
    return str(error.quantize(Decimal("1e-4"), ROUND_CEILING))
