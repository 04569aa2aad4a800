"""How a compiled file spells its microwords and its machine numbers."""

from decimal import Decimal, localcontext

from decsim.numbers.operands import EXACT
from decsim.text.notation import compact


def number_text(value: Decimal) -> str:
    """A number with all its digits, as microassembly and the commands read it."""
    with localcontext(EXACT):
        return compact(value, 9, zeros=5)


def microword(*operations: str) -> str:
    """A line of microassembly, laid out in the firmware's columns."""
    name, _, operands = operations[0].partition(" ")
    line = f"        {name:7} {operands}"
    for operation in operations[1:]:
        line = f"{line:{-(-(len(line) + 1) // 8) * 8}}".ljust(32) + f"| {operation}"
    return line.rstrip()
