"""Expressions over the machine's state: `X > 0.5 and not sticky`, `U.e`, `X[3]`, `cycles`."""

from __future__ import annotations

import decimal
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any

from decsim.errors import suggest
from decsim.functions.catalogue import canonical
from decsim.machine.core import State
from decsim.machine.image import Image
from decsim.machine.isa import PLACES, Address, Bit, Exponent, Register
from decsim.machine.number import signed
from decsim.numbers import operands
from decsim.text import arithmetic
from decsim.text.context import wide_context
from decsim.text.expressions import (
    Binary,
    Call,
    Comparison,
    Expression,
    Literal,
    Name,
    SourceError,
    Span,
    Unary,
)

Value = Decimal | int | bool | None
Probe = Callable[[State], Value]
_Term = Callable[[State], Value | Fraction]  # a part of an expression, whose value is still exact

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
_COUNTS: dict[str, Probe] = {
    "cycles": lambda state: state.cycles,
    "microinstructions": lambda state: state.microinstructions,
    "depth": lambda state: len(state.sequencer.stack),
}


class Probes:
    """Compiles expressions with the names that one routine sees, and some values of the session."""

    def __init__(self, image: Image, routine: str, extras: Mapping[str, Callable[[], Value]]):
        self._machine = image.description
        self._extras = extras
        named = {n: place for n, place in image.names.items() if not isinstance(place, Address)}
        own = {n.removeprefix(f"{routine}."): place for n, place in named.items()}
        self.spellings = [*own, *PLACES, *_COUNTS, *extras]
        local = {n: place for n, place in own.items() if n not in named or named[n] != place}
        self._places = {n.lower(): place for n, place in (PLACES | named | local).items()}

    def compile(self, node: Expression) -> Probe:
        term = self._term(node)
        return lambda state: _rounded(term(state))

    def _term(self, node: Expression) -> _Term:
        match node:
            case Literal(value=Fraction() as number):
                return lambda state: number
            case Literal():
                raise SourceError(node.span, "expected a number")
            case Name(name=name) if name in arithmetic.PI and name not in self._places:
                return _computed(node.span, "pi")
            case Name(name=name) if name in _COUNTS and name not in self._places:
                return _COUNTS[name]
            case Name(name=name) if name in self._extras and name not in self._places:
                return lambda state: self._extras[name]()
            case Name():
                return self._read(self._place(node))
            case Binary(operator="[]"):
                register, place = self._tetrad(node)
                return lambda state: state.registers.mantissas[register][place]
            case Binary():
                return self._binary(node)
            case Comparison():
                return _compared(node, [self._term(operand) for operand in node.operands])
            case Unary(operator="not"):
                operand = self._term(node.operand)
                return lambda state: not operand(state)
            case Unary():
                return _computed(node.span, "-", lambda state: 0, self._term(node.operand))
            case Call():
                return self._call(node)

    def assign(self, target: Expression, value: Value, state: State) -> None:
        """Set a register, an exponent, a counter, a bit or a tetrad."""
        registers = state.registers
        if value is None:
            raise SourceError(target.span, "there is no value to set")
        if isinstance(target, Binary) and target.operator == "[]":
            index, place = self._tetrad(target)
            if value not in range(10):
                raise SourceError(target.span, "a tetrad holds 0 to 9")
            old = registers.mantissas[index]
            registers.mantissas[index] = (*old[:place], int(value), *old[place + 1 :])
        elif not isinstance(target, Name) or (where := self._place(target)).index == 0:
            raise SourceError(target.span, "this cannot be set")
        elif isinstance(where, Register):
            rounded = wide_context(self._machine.width).plus(Decimal(value))
            number = operands.to_number(rounded, self._machine)
            if signed(number.exponent) != number.exponent:
                raise SourceError(target.span, "the value's exponent does not fit in 16 bits")
            registers.store(where.index, number)
        elif isinstance(where, Exponent):
            if not -32768 <= value <= 32767 or value != int(value):
                raise SourceError(target.span, "this holds an integer from -32768 to 32767")
            registers.exponents[where.index] = int(value)
        elif value in (0, 1):
            registers.bits[where.index] = bool(value) != where.inverted
        else:
            raise SourceError(target.span, "a bit is 0 or 1")

    def _place(self, node: Name) -> Register | Exponent | Bit:
        stem, _, part = node.name.rpartition(".")
        if isinstance(place := self._places.get(node.name), Register | Exponent | Bit):
            return place
        if part in ("e", "s") and isinstance(register := self._places.get(stem), Register):
            return Exponent(register.index) if part == "e" else Bit(register.index)
        hint = suggest(node.name, self.spellings)
        raise SourceError(node.span, f"nothing is named '{node.span.excerpt}'", hint)

    def _read(self, place: Register | Exponent | Bit) -> Probe:
        if isinstance(place, Register):
            return lambda state: operands.to_decimal(
                state.registers.number(place.index), self._machine
            )
        if isinstance(place, Exponent):
            return lambda state: state.registers.integer(place)
        return lambda state: state.registers.bit(place)

    def _tetrad(self, node: Binary) -> tuple[int, int]:
        register = self._place(node.left) if isinstance(node.left, Name) else None
        if not isinstance(register, Register):
            raise SourceError(node.left.span, "only a register has tetrads")
        index, last = node.right.span.excerpt, self._machine.width
        if not (index.isdecimal() and int(index) <= last):
            raise SourceError(node.right.span, f"tetrads run from 0, the carry tetrad, to {last}")
        return register.index, int(index)

    def _binary(self, node: Binary) -> _Term:
        left, right = self._term(node.left), self._term(node.right)
        if node.operator == "and":
            return lambda state: bool(left(state) and right(state))
        if node.operator == "or":
            return lambda state: bool(left(state) or right(state))
        return _computed(node.span, node.operator, left, right)

    def _call(self, node: Call) -> _Term:
        name = canonical(node.function.name)
        arithmetic.check_call(node, name, arithmetic.ARITIES)
        return _computed(node.span, name, *map(self._term, node.arguments))


def _compared(node: Comparison, operands: list[_Term]) -> _Term:
    tests = [arithmetic.COMPARISONS[operator] for operator in node.operators]

    def holds(state: State) -> bool:
        pairs = pairwise(operand(state) for operand in operands)
        try:
            return all(test(*pair) for test, pair in zip(tests, pairs, strict=True))
        except TypeError:  # `ans` before any result
            raise _no_value(node.span) from None

    return holds


def _computed(span: Span, operation: str, *operands: _Term) -> _Term:
    def value(state: State) -> Fraction | Decimal:
        values = [operand(state) for operand in operands]
        if any(each is None for each in values):
            raise _no_value(span)
        try:
            return arithmetic.apply(span, operation, *(_fraction(span, each) for each in values))
        except arithmetic.TooLarge:
            if operation not in _ON_DECIMALS:
                raise
        except SourceError:
            raise _no_value(span) from None
        with suppress(ArithmeticError):
            if (rounded := _ON_DECIMALS[operation](*map(_rounded, values))).is_finite():
                return rounded
        raise _no_value(span)

    return value


def _no_value(span: Span) -> SourceError:
    return SourceError(span, f"'{span.excerpt}' has no value")


def _fraction(span: Span, value: Any) -> Fraction:
    if isinstance(value, Decimal):
        arithmetic.check_size(span, 3 * abs(value.adjusted()))
    return Fraction(value)


def _rounded(value: Value | Fraction) -> Value:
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
