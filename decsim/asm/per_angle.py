"""The words that lead to the copy of a routine for the angle unit in the mode register."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from decsim.asm.scope import CodeAddress, Scope
from decsim.asm.syntax import Use
from decsim.machine.isa import PLACES, Exponent
from decsim.machine.modes import ANGLES, MODE_COUNTERS
from decsim.text.expressions import Name, Span

Uses = tuple[tuple[Use, Scope], ...]


def dispatch(span: Span, copies: Mapping[str, CodeAddress]) -> list[Uses]:
    """Three words, which take one clock to radians, two to degrees and three to grads."""
    unit = Exponent(MODE_COUNTERS["angle"])
    scope = Scope(names={**PLACES, **copies, "unit": unit, "middle": Fraction(1)})

    def use(name: str, *operands: str, condition: str | None = None) -> tuple[Use, Scope]:
        given = tuple(Name(span, operand) for operand in operands)
        return Use(
            span, Name(span, name), given, Name(span, condition) if condition else None
        ), scope

    first, middle, last = ANGLES
    return [
        (use("ecompare", "unit", "middle"), use("goto", first, condition="less")),
        (use("goto", middle, condition="equal"),),
        (use("goto", last),),
    ]


def runs_on(word: Sequence[tuple[Use, Scope]]) -> bool:
    """Whether control can pass from a word to the one after it."""
    return not any(
        use.name.name in ("goto", "return", "halt") and not use.condition for use, _ in word
    )
