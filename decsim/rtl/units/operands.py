"""What each of the units' ports reads in a word.

The summator's two ports reach nearly every register, and most words do not add. So other ports
borrow them, and need selectors of their own only for the words in which they cannot.
"""

from collections.abc import Mapping

from decsim.machine.isa import Exponent, Operand, Register, Unit
from decsim.machine.microword import Microword

# For each of the summator's slots, the ports that may borrow it, in the order of their claims.
BORROWERS = {
    "a": ((Unit.BUS, "a"), (Unit.MULTIPLIER, "a"), (Unit.DIVIDER, "a")),
    "b": ((Unit.SHIFTER, "a"), (Unit.MULTIPLIER, "b"), (Unit.DIVIDER, "b")),
}


def operand(word: Microword, unit: Unit, slot: str) -> Operand | None:
    """None if the port may read anything."""
    if unit not in word:
        borrowers = BORROWERS.get(slot, ()) if unit is Unit.SUMMATOR else ()
        wanted = (operand(word, *port) for port in borrowers)
        return next((each for each in wanted if isinstance(each, Register)), None)
    operands: Mapping[str, Operand] = word[unit].operands
    match word[unit].name, slot:
        case "put", "a":
            return operands["d"]
        case "eset", "x":
            return Exponent(0)
    return operands.get(slot)


def lent_slot(word: Microword, unit: Unit, slot: str) -> str | None:
    """The summator's slot that reads the register which this port wants, if one does."""
    lenders = (own for own, borrowers in BORROWERS.items() if (unit, slot) in borrowers)
    wanted = operand(word, unit, slot)
    return next((own for own in lenders if operand(word, Unit.SUMMATOR, own) == wanted), None)
