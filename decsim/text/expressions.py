"""The expression syntax shared by everything that reads formulas. It parses; callers evaluate.

Every token and node keeps its span, so that an error can point at it. Names ignore case.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from decsim.errors import DecsimError
from decsim.text.numbers import DASHES, MINUS_SIGNS, looks_like_number, parse_number
from decsim.text.typeset import plain_spelling

IF = "if"  # the name of the call if(condition, a, b)
MAX_TOKENS = 400  # in one line; it also bounds the depth of a tree
MAX_NESTING = 40
MAX_LITERAL_DIGITS = 1000
MAX_LITERAL_EXPONENT = 9999

# Each spelling of an angle's unit. Some keyboards have the ordinal sign º for the degree sign.
ANGLE_UNITS = {
    **dict.fromkeys(("deg", "degree", "degrees", "°", "º"), "deg"),
    **dict.fromkeys(("grad", "grads", "gon"), "grad"),
    **dict.fromkeys(("rad", "radian", "radians"), "rad"),
}
HALF_TURNS = {"deg": 180, "grad": 200}
UNIT_NAMES = {"rad": "radians", "deg": "degrees", "grad": "grads"}
# A text with none of these signs of a formula is a mistyped number, and deserves the error of one.
_FORMULA_SIGN = re.compile(
    rf"[*/^(π]|pi\b|\be\b|[\d.]\s*([-+{DASHES}]|{'|'.join(ANGLE_UNITS)})", re.IGNORECASE
)


class Span(NamedTuple):
    """A stretch of one line of text. `line` counts from 1, `start` and `end` from 0."""

    file: str
    line: int
    text: str
    start: int
    end: int

    def through(self, other: Span) -> Span:
        return self._replace(end=other.end)

    @property
    def excerpt(self) -> str:
        return self.text[self.start : self.end]


class SourceError(DecsimError):
    """Something wrong at a place in a line, with a hint on how to go on."""

    def __init__(self, span: Span, message: str, hint: str = "") -> None:
        super().__init__(span, message, hint)
        self.span, self.message, self.hint = span, message, hint

    def __str__(self) -> str:
        place = f"at column {self.span.start + 1} of {self.span.text!r}"
        return f"{self.message} {place}" + (f"; {self.hint}" if self.hint else "")


@dataclass(frozen=True, slots=True)
class Literal:
    span: Span
    value: Fraction | str


@dataclass(frozen=True, slots=True)
class Name:
    span: Span
    name: str  # in lower case


@dataclass(frozen=True, slots=True)
class Unary:
    span: Span
    operator: str  # "-" or "not"
    operand: Expression


@dataclass(frozen=True, slots=True)
class Binary:
    span: Span
    operator: str  # arithmetic, with "**" spelled "^"; "and", "or"; or "[]" for left[right]
    left: Expression
    right: Expression


@dataclass(frozen=True, slots=True)
class Comparison:
    """A chain such as a < b <= c. It holds if each operator holds between its two neighbours."""

    span: Span
    operators: tuple[str, ...]
    operands: tuple[Expression, ...]  # one more than the operators


@dataclass(frozen=True, slots=True)
class Call:
    span: Span
    function: Name
    arguments: tuple[Expression, ...]


@dataclass(frozen=True, slots=True)
class Angle:
    """A value with its unit, such as 30deg or pi/4 rad."""

    span: Span
    operand: Expression
    unit: str  # "rad", "deg" or "grad"

    def in_unit(self, unit: str) -> Expression:
        """The same angle as a plain expression, in another unit."""
        if unit == self.unit:
            return self.operand
        half_turn: dict[str, Expression] = {
            **{name: Literal(self.span, Fraction(size)) for name, size in HALF_TURNS.items()},
            "rad": Name(self.span, "pi"),
        }
        scaled = Binary(self.span, "*", self.operand, half_turn[unit])
        return Binary(self.span, "/", scaled, half_turn[self.unit])


Expression = Literal | Name | Unary | Binary | Comparison | Call | Angle


class Token(NamedTuple):
    kind: str  # "number", "name", "string", "stray", "end", or the symbol or keyword itself
    text: str
    span: Span


_DIGITS = r"\d+(?:_\d+)*"
_TOKEN = re.compile(
    rf"""\s*(?:
      (?P<number>(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})
                 (?:[deDE][-+\ {DASHES}]?{_DIGITS})?)
    | (?P<name>\.?[^\W\d][\w.]*|@[0-9]{{1,9}})
    | (?P<string>"[^"]*")
    | (?P<symbol>\*\*|//|[=!<>]=|[-+*/%^<>()\[\],=:|{DASHES}])
    | (?P<end>;.*|$)
    | (?P<stray>.)
    )""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = {"and", "or", "not", "if"}
_SYNONYMS = {"**": "^"} | dict.fromkeys(DASHES, "-")
_NOT, _COMPARISON, _PRODUCT, _MINUS = 3, 4, 6, 7
_BINDING = (
    {"or": 1, "and": 2}
    | dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARISON)
    | dict.fromkeys(("+", "-"), 5)
    | dict.fromkeys(("*", "/", "//", "%"), _PRODUCT)
    | {"^": 8}
)


def _tokens(text: str, file: str, line: int) -> list[Token]:
    tokens: list[Token] = []
    for match in _TOKEN.finditer(text):
        kind = match.lastgroup or "end"
        word, span = match[kind], Span(file, line, text, *match.span(kind))
        if kind == "end":
            last = tokens[-1].span.end if tokens else 0
            tokens.append(Token("end", "", Span(file, line, text, last, last + 1)))
            break
        if len(tokens) == MAX_TOKENS:
            raise SourceError(span, f"more than {MAX_TOKENS} tokens in one line")
        if kind == "symbol" or (kind == "name" and word.lower() in _KEYWORDS):
            kind = _SYNONYMS.get(word, word.lower())
        tokens.append(Token(kind, word, span))
    return tokens


def _number(span: Span, text: str) -> Literal:
    if len(text) > MAX_LITERAL_DIGITS:
        raise SourceError(span, f"a number has at most {MAX_LITERAL_DIGITS} digits")
    plain = text.lower().translate(MINUS_SIGNS).replace("d", "e").replace(" ", "")
    if abs(int(plain.partition("e")[2] or 0)) > MAX_LITERAL_EXPONENT:
        raise SourceError(span, f"an exponent is at most {MAX_LITERAL_EXPONENT}")
    return Literal(span, Fraction(plain))


class Parser:
    """Reads one line from left to right. A semicolon starts a comment."""

    def __init__(self, text: str, file: str = "", line: int = 1) -> None:
        self._tokens = _tokens(text, file, line)
        self._position = 0
        self._nesting = 0
        self._units: list[Span] = []  # of the angles read so far

    def peek(self, ahead: int = 0) -> Token:
        return self._tokens[min(self._position + ahead, len(self._tokens) - 1)]

    @property
    def last(self) -> Span:
        """The span of the token taken last."""
        return self._tokens[self._position - 1].span

    def take(self, kind: str) -> Token | None:
        token = self.peek()
        if token.kind != kind:
            return None
        self._position += kind != "end"
        return token

    def expect(self, kind: str, what: str = "", hint: str = "") -> Token:
        if token := self.take(kind):
            return token
        found = self.peek()
        if found.text == '"':
            raise SourceError(found.span, "unclosed string")
        if found.kind == "stray":
            hint = "';' starts a comment" if found.text == "#" else ""
            raise SourceError(found.span, f"unexpected {found.text!r}", hint)
        seen = f", not {found.text!r}" if found.text else ""
        raise SourceError(found.span, f"expected {what or repr(kind)}{seen}", hint)

    def name(self, what: str = "a name") -> Name:
        token = self.expect("name", what)
        return Name(token.span, token.text.lower())

    def expressions(self) -> tuple[Expression, ...]:
        """One or more expressions, with commas between them."""
        found = [self.expression()]
        while self.take(","):
            found.append(self.expression())
        return tuple(found)

    def expression(self, floor: int = 0) -> Expression:
        """An expression whose operators all bind tighter than `floor`."""
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise SourceError(self.peek().span, f"nested more than {MAX_NESTING} deep")
        start = self.peek().span
        left = self._with_unit(start, self._operand(), floor)
        while (binding := _BINDING.get(operator := self.peek().kind, 0)) > floor:
            if binding == _COMPARISON:
                left = self._comparison(start, left)
                continue
            self.take(operator)
            after = self.peek().span
            right = self.expression(_MINUS if operator == "^" else binding)  # 2^3^4 is 2^(3^4)
            if operator == "*":
                right = self._with_unit(after, right)
            left = Binary(start.through(self.last), operator, left, right)
            left = self._with_unit(start, left, floor)
        self._nesting -= 1
        return left

    def _with_unit(self, start: Span, value: Expression, floor: int = 0) -> Expression:
        """A value and the angle's unit after it, if any. In pi/4 rad it covers the quotient."""
        token = self.peek()
        if floor >= _PRODUCT or not (unit := ANGLE_UNITS.get(token.text.lower())):
            return value
        if any(earlier.start >= start.start for earlier in self._units):
            hint = "put each angle in parentheses, as in (60deg)/(30deg)"
            raise SourceError(token.span, "this angle already has a unit", hint)
        self.take(token.kind)
        self._units.append(token.span)
        return Angle(start.through(token.span), value, unit)

    def _comparison(self, start: Span, first: Expression) -> Comparison:
        operators, operands = [], [first]
        while _BINDING.get(operator := self.peek().kind) == _COMPARISON:
            self.take(operator)
            operators.append(operator)
            operands.append(self.expression(_COMPARISON))
        return Comparison(start.through(self.last), tuple(operators), tuple(operands))

    def _operand(self) -> Expression:
        if self.take("+"):
            return self.expression(_MINUS)
        if token := self.take("-") or self.take("not"):
            operand = self.expression(_MINUS if token.kind == "-" else _NOT)
            return Unary(token.span.through(self.last), token.kind, operand)
        if token := self.take("number"):
            return _number(token.span, token.text)
        if token := self.take("string"):
            return Literal(token.span, token.text[1:-1])
        if self.take("("):
            inner = self.expression()
            self.expect(")")
            return inner
        chooses = self.peek(1).kind == "(" and (token := self.take("if"))
        name = Name(token.span, IF) if chooses and token else self.name("a value")
        if self.take("("):
            arguments = () if self.peek().kind == ")" else self.expressions()
            return Call(name.span.through(self.expect(")").span), name, arguments)
        if self.take("["):
            index = self.expression()
            return Binary(name.span.through(self.expect("]").span), "[]", name, index)
        return name


def looks_like_formula(text: str) -> bool:
    """Whether a text that stands for a value is meant as a formula, and not as a number."""
    return not looks_like_number(text) and _FORMULA_SIGN.search(text) is not None


def explain_formula_error(error: SourceError) -> tuple[str, str]:
    """The message and the hint for an error in a formula, which may be typed as it is printed."""
    if plain_spelling(error.span.excerpt) != error.span.excerpt:
        return f"cannot read {error.span.excerpt!r}", f"write {plain_spelling(error.span.text)}"
    return error.message, error.hint or "write * to multiply" * ("an operator" in error.message)


def parse_expression(text: str) -> Expression:
    """Parse `text` as one whole expression. A number by itself may have any spelling, as `0,5`."""
    if looks_like_number(text):
        span = Span("", 1, text, len(text) - len(text.lstrip()), len(text.rstrip()))
        return _number(span, str(parse_number(text)))
    parser = Parser(text)
    expression = parser.expression()
    comma = parser.peek().kind == "," and parser.peek(1).kind == "number"
    parser.expect("end", "an operator", "write a decimal point here" if comma else "")
    return expression
