"""Expressions over the machine's state: `X > 0.5 and not sticky`, `U.e`, `stack[3]`, `cycles`."""

from __future__ import annotations

import decimal
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

from decsim.errors import suggest
from decsim.functions import fraction_operators
from decsim.functions.record import VARIABLES
from decsim.machine.core import State
from decsim.machine.image import Image
from decsim.machine.isa import PLACES, Address, Bit, Exponent, Register
from decsim.machine.modes import MODE_COUNTERS, MODE_COUNTS, MODE_NUMBERS
from decsim.machine.number import Number, signed
from decsim.machine.numbers import operands
from decsim.text.decimal_context import wide_context
from decsim.text.expressions import (
    Angle,
    Binary,
    Call,
    Comparison,
    Expression,
    Literal,
    Name,
    SourceError,
    Span,
    Unary,
    parse_expression,
)
from decsim.text.numbers import is_special
from decsim.text.walk import COMPARISONS, LogicalWalk, subexpressions

Value = Decimal | int | bool | tuple[Decimal, ...] | None  # a tuple is a whole array of state
Probe = Callable[[State], Value]
_Exact = (
    Decimal | int | bool | Fraction | None
)  # the value of a part of an expression, not yet rounded

_ROUNDED = wide_context(120)  # holds the product of two of the longest registers
_ROUNDED.traps.update(
    dict.fromkeys([decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow], True)
)
_PLAIN_DIGITS = 16  # an integer up to this length is shown with all its zeros
_ON_DECIMALS: dict[str, Callable[..., Decimal]] = {  # for numbers too long to be fractions
    "+": _ROUNDED.add,
    "-": _ROUNDED.subtract,
    "*": _ROUNDED.multiply,
    "/": _ROUNDED.divide,
    "//": lambda a, b: _floor_divmod(a, b)[0],
    "%": lambda a, b: _floor_divmod(a, b)[1],
    "^": _ROUNDED.power,
    "abs": _ROUNDED.abs,
}
_UNTRAPPED = wide_context(_ROUNDED.prec)
_UNTRAPPED.clear_traps()
_ON_SPECIALS: dict[str, Callable[..., Decimal]] = {  # for infinities and NaNs
    "+": _UNTRAPPED.add,
    "-": _UNTRAPPED.subtract,
    "*": _UNTRAPPED.multiply,
    "/": _UNTRAPPED.divide,
    "abs": _UNTRAPPED.copy_abs,
}
_COUNTS: dict[str, Probe] = {
    "cycles": lambda state: state.cycles,
    "microinstructions": lambda state: state.microinstructions,
    "depth": lambda state: len(state.sequencer.stack),
}


class NameWithoutValue(SourceError):
    """A part of an expression has no value, as `ans` after a call without a result."""


class StateEvaluator(LogicalWalk[_Exact, State]):
    """Evaluates with the names that one routine sees, and some values of the session."""

    def __init__(self, image: Image, routine: str, extras: Mapping[str, Probe]):
        self._machine = image.description
        self._store_words, self._state = image.store_words, image.state
        self._computes = image.computes
        self._arities = {name: image.entries[name].arity for name in image.computes}
        self._values: dict[str, Callable[[State], Any]] = {**extras, **_COUNTS}
        modes = {f"mode.{key}": Exponent(MODE_COUNTERS[key]) for key in image.dynamic}
        for name, number in MODE_NUMBERS.items() if modes else ():
            self._values[name] = partial(_constant, number)
        named = {n: place for n, place in image.names.items() if not isinstance(place, Address)}
        own = {n.removeprefix(f"{routine}."): place for n, place in named.items()}
        self.spellings = [*own, *image.state, *modes, *PLACES, *self._values]
        local = {n: place for n, place in own.items() if n not in named or named[n] != place}
        outer = {n.lower(): place for n, place in (PLACES | modes | named).items()}
        self._places = {n: place for n, place in outer.items() if n not in image.state}
        self._places |= {n.lower(): place for n, place in local.items()}

    def compile(self, text: str) -> Probe:
        """An expression as a function of the state. A wrong name is refused at once."""
        tree = parse_expression(text)
        if isinstance(tree, Name) and self._in_store(tree) and self._state[tree.name].is_array:
            first, size, _ = self._state[tree.name]
            return lambda state: tuple(self._saved(state, first + k) for k in range(size))
        pairs = (node for node in subexpressions(tree) if isinstance(node, Binary))
        indexed = [node.left for node in pairs if self._in_store(node)]
        for node in subexpressions(tree):
            match node:
                case Name() if node in indexed or self._is_special(node):
                    pass
                case Name() | Binary() if self._in_store(node):
                    self._store_word(node)
                case Literal():
                    self.literal(node)
                case Name(name=name) if name not in (*self._values, *fraction_operators.PI):
                    self._place(node)
                case Binary(operator="[]"):
                    self._tetrad(node)
                case Call():
                    fraction_operators.called(node, self._arities)
        return lambda state: _rounded(self.value(tree, state))

    def is_machine_name(self, name: str) -> bool:
        """Whether a name means a part of the machine, and so hides a value of the session."""
        return name in self._places or name in _COUNTS or name in self._state

    def literal(self, node: Literal) -> _Exact:
        if isinstance(node.value, str):
            raise SourceError(node.span, "expected a number")
        return node.value

    def name(self, node: Name, state: State) -> _Exact:
        if self._in_store(node):
            return self._saved(state, self._store_word(node))
        if node.name not in self._places:
            if node.name in self._values:
                value: _Exact = self._values[node.name](state)
                return value
            if node.name in fraction_operators.PI:
                return _computed(node.span, "pi")
            if self._is_special(node):
                return operands.operand(node.name, self._machine)
        place, registers = self._place(node), state.registers
        if isinstance(place, Register):
            return operands.to_decimal(registers.number(place.index), self._machine)
        return registers.integer(place) if isinstance(place, Exponent) else registers.bit(place)

    def angle(self, node: Angle, state: State) -> _Exact:
        return self.value(node.in_unit("rad"), state)

    def index(self, node: Binary, state: State) -> _Exact:
        if self._in_store(node):
            return self._saved(state, self._store_word(node))
        register, place = self._tetrad(node)
        return state.registers.mantissas[register][place]

    def negate(self, node: Unary, operand: _Exact) -> _Exact:
        if self._machine.ieee and isinstance(operand, Decimal):
            return operand.copy_negate()
        return _computed(node.span, "-", 0, operand)

    def binary(self, node: Binary, left: _Exact, right: _Exact) -> _Exact:
        return _computed(node.span, node.operator, left, right)

    def call(self, node: Call, state: State) -> _Exact:
        name = fraction_operators.called(node, self._arities)
        args = [self.value(argument, state) for argument in node.arguments]
        if name in self._computes:
            return _true_value(node.span, self._computes[name].formulas[0], args)
        return _computed(node.span, name, *args)

    def truth(self, node: Expression, value: _Exact) -> bool:
        if value is None:
            raise _no_value(node.span)
        return bool(value)

    def boolean(self, truth: bool) -> _Exact:
        return truth

    def compare(self, link: Comparison, left: _Exact, right: _Exact) -> bool:
        """A name without a value is neither equal nor unequal to anything."""
        for operand, value in zip(link.operands, (left, right), strict=True):
            if value is None:
                raise _no_value(operand.span)
        if any(isinstance(each, Decimal) and each.is_nan() for each in (left, right)):
            return link.operators[0] == "!="
        return COMPARISONS[link.operators[0]](left, right)

    def assign(self, target: Expression, value: Value, state: State) -> None:
        """Set a register, an exponent, a counter, a bit, a tetrad or a word of the store."""
        registers = state.registers
        if value is None or isinstance(value, tuple):
            raise SourceError(target.span, f"there is no {'single ' * bool(value)}value to set")
        if isinstance(target, Name | Binary) and self._in_store(target):
            registers.save(self._store_word(target), self._number(target, value))
        elif isinstance(target, Binary) and target.operator == "[]":
            index, place = self._tetrad(target)
            if not _is_finite(value) or value not in range(10):
                raise SourceError(target.span, "a tetrad holds 0 to 9")
            old = registers.mantissas[index]
            registers.mantissas[index] = (*old[:place], int(value), *old[place + 1 :])
        elif not isinstance(target, Name) or (where := self._place(target)).index == 0:
            raise SourceError(target.span, "this cannot be set")
        elif isinstance(where, Register):
            registers.store(where.index, self._number(target, value))
        elif isinstance(where, Exponent):
            if not (_is_finite(value) and -32768 <= value <= 32767) or value != int(value):
                raise SourceError(target.span, "this holds an integer from -32768 to 32767")
            if where.index in MODE_COUNTS and value not in range(MODE_COUNTS[where.index]):
                raise SourceError(target.span, "unknown mode", "write, say, 'mode angle=deg'")
            registers.exponents[where.index] = int(value)
        elif _is_finite(value) and value in (0, 1):
            registers.bits[where.index] = bool(value) != where.inverted
        else:
            raise SourceError(target.span, "a bit is 0 or 1")

    def _number(self, target: Expression, value: Decimal | int) -> Number:
        if self._machine.ieee:
            return operands.to_number(Decimal(value), self._machine)
        rounded = wide_context(self._machine.width).plus(Decimal(value))
        number = operands.to_number(rounded, self._machine)
        if signed(number.exponent) != number.exponent:
            raise SourceError(target.span, "the value's exponent does not fit in 16 bits")
        return number

    def _is_special(self, node: Name) -> bool:
        """Whether this is `inf` or a NaN, on a machine that has them and no state of that name."""
        return self._machine.ieee and is_special(node.name) and node.name not in self._state

    def _in_store(self, node: Expression) -> bool:
        """Whether this is state, or `store[n]`, unless the source has a place of that name."""
        match node:
            case Binary(operator="[]", left=Name(name=name)):
                return (name == "store" or name in self._state) and name not in self._places
            case Name(name=name):
                return name in self._state and name not in self._places
        return False

    def _saved(self, state: State, place: int) -> Decimal:
        return operands.to_decimal(state.registers.saved[place], self._machine)

    def _store_word(self, node: Name | Binary) -> int:
        if isinstance(node, Name):
            if self._state[node.name].is_array:
                raise SourceError(node.span, "this is an array", f"write {node.name}[0]")
            return self._state[node.name].first
        index, name = node.right.span.excerpt, node.left.span.excerpt.lower()
        first, words, _ = self._state.get(name, (0, self._store_words, True))
        if not words:
            raise SourceError(node.left.span, "this machine has no store")
        if not (index.isdecimal() and int(index) < words):
            whose = (
                f"index out of range: the words of {name}"
                if name in self._state
                else "the store's words"
            )
            raise SourceError(node.right.span, f"{whose} run from 0 to {words - 1}")
        return first + int(index)

    def _place(self, node: Name) -> Register | Exponent | Bit:
        stem, _, part = node.name.rpartition(".")
        if isinstance(place := self._places.get(node.name), Register | Exponent | Bit):
            return place
        if part in ("e", "s") and isinstance(register := self._places.get(stem), Register):
            return Exponent(register.index) if part == "e" else Bit(register.index)
        hint = suggest(node.name, self.spellings)
        raise SourceError(node.span, f"nothing is named '{node.span.excerpt}'", hint)

    def _tetrad(self, node: Binary) -> tuple[int, int]:
        register = self._place(node.left) if isinstance(node.left, Name) else None
        if not isinstance(register, Register):
            raise SourceError(node.left.span, "only a register has tetrads")
        index, last = node.right.span.excerpt, self._machine.width
        if not (index.isdecimal() and int(index) <= last):
            raise SourceError(node.right.span, f"tetrads run from 0, the carry tetrad, to {last}")
        return register.index, int(index)


def _constant(value: int, state: State) -> int:
    return value


def _is_finite(value: _Exact) -> bool:
    return not isinstance(value, Decimal) or value.is_finite()


def _computed(span: Span, operation: str, *values: _Exact) -> Fraction | Decimal:
    if None in values:
        raise _no_value(span)
    if operation in _ON_SPECIALS and not all(map(_is_finite, values)):
        return _ON_SPECIALS[operation](*map(_rounded, values))
    try:
        return fraction_operators.apply(
            span, operation, *(_fraction(span, each) for each in values)
        )
    except fraction_operators.TooLarge:
        if operation not in _ON_DECIMALS:
            raise
    except SourceError:
        raise _no_value(span) from None
    with suppress(ArithmeticError):
        if (rounded := _ON_DECIMALS[operation](*map(_rounded, values))).is_finite():
            return rounded
    raise _no_value(span)


def _true_value(span: Span, formula: str, args: list[_Exact]) -> Fraction:
    """The value of an entry point's `.computes` formula."""
    from decsim.functions.formula import Formula

    if None not in args:
        mp = fraction_operators.mpmath_context(fraction_operators.PRECISION)
        floats = (mp.fdiv(*_fraction(span, arg).as_integer_ratio()) for arg in args)
        if mp.isfinite(value := Formula(formula, VARIABLES[: len(args)])(*floats, context=mp)):
            fraction_operators.check_size(span, abs(mp.mag(value or 1)))
            return fraction_operators.to_fraction(value, fraction_operators.PRECISION)
    raise _no_value(span)


def _no_value(span: Span) -> SourceError:
    return NameWithoutValue(span, f"'{span.excerpt}' has no value")


def _fraction(span: Span, value: Any) -> Fraction:
    if not _is_finite(value):
        raise _no_value(span)
    if isinstance(value, Decimal):
        fraction_operators.check_size(span, 3 * abs(value.adjusted()))
    return Fraction(value)


def _rounded(value: _Exact) -> Decimal | int | bool | None:
    """A fraction as a decimal, without the zeros that end a long integer."""
    if not isinstance(value, Fraction):
        return value
    quotient = _ROUNDED.divide(value.numerator, value.denominator)
    return quotient if quotient.adjusted() < _PLAIN_DIGITS else quotient.normalize(_ROUNDED)


def _floor_divmod(a: Decimal | int, b: Decimal | int) -> tuple[Decimal, Decimal]:
    """The quotient rounded down, where `decimal` cuts it off, and the remainder that is left."""
    quotient, rest = _ROUNDED.divmod(a, b)
    if rest and (rest < 0) != (b < 0):
        return _ROUNDED.subtract(quotient, 1), _ROUNDED.add(rest, b)
    return quotient, rest
