"""The text of terms and numbers, for comments, messages and operands."""

from fractions import Fraction
from typing import NamedTuple

from decsim.text.decimal_context import wide_context
from decsim.text.expressions import Binary, Call, Comparison, Expression, Literal, Name, Unary
from decsim.text.notation import compact

LONGEST = 36  # characters of a term; in a longer one, the longest operand becomes "…"
SHORT_NUMBER = 8  # digits of a number in a comment

_SUM, _PRODUCT, _SIGN, _POWER, _ATOM = range(5)
_BINDING = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}


class Text(NamedTuple):
    """A term as written, and how tightly its outermost operator binds."""

    string: str
    binding: int = _ATOM

    def within(self, binding: int) -> str:
        """The text as an operand, in brackets if it binds less tightly than that."""
        return self.string if self.binding >= binding else f"({self.string})"


def decimal_text(value: Fraction, digits: int) -> str:
    """A number rounded to so many digits, as the assembler reads it."""
    return compact(wide_context(digits).divide(*value.as_integer_ratio()), 7, 4)


def number(value: Fraction) -> Text:
    """A number in full if it is short; otherwise its first digits."""
    string = decimal_text(value, SHORT_NUMBER)
    if Fraction(string) != value:
        if max(abs(value.numerator), value.denominator) < 10**SHORT_NUMBER // 100:
            return Text(str(value), _PRODUCT)
        mantissa, mark, exponent = decimal_text(value, 5).partition("e")
        string = f"{mantissa}…{mark}{exponent}"
    return Text(string, _SIGN if value < 0 else _ATOM)


def negated(operand: Text) -> Text:
    if operand.binding == _SIGN:
        return Text(operand.string[1:], _PRODUCT if set("*/") & set(operand.string) else _POWER)
    return Text(f"-{operand.within(_PRODUCT)}", _SIGN)


def infix(operator: str, left: Text, right: Text) -> Text:
    binding = _BINDING[operator]
    left, right = _shortened([left, right])
    first = left.within(_ATOM if operator == "^" else binding)
    second = right.within(_ATOM if right.binding == _SIGN else binding + 1)
    return Text(first + (f" {operator} " if binding == _SUM else operator) + second, binding)


def applied(function: str, *arguments: Text) -> Text:
    return Text(f"{function}({', '.join(part.string for part in _shortened(list(arguments)))})")


def written(node: Expression) -> Text:
    """A part of a checked formula. It is spelled afresh, so none of the user's text is in it."""
    match node:
        case Literal():
            return number(Fraction(node.value))
        case Name():
            return Text(node.name)
        case Unary():
            return negated(written(node.operand))
        case Binary():
            return infix(node.operator, written(node.left), written(node.right))
        case Comparison():
            left, right = map(written, node.operands)
            return Text(f"{left.string} {node.operators[0]} {right.string}", _SUM)
    assert isinstance(node, Call)
    return applied(node.function.name, *map(written, node.arguments))


def _shortened(parts: list[Text]) -> list[Text]:
    while sum(len(part.string) for part in parts) > LONGEST:
        parts[parts.index(max(parts, key=lambda part: len(part.string)))] = Text("(…)")
    return parts
