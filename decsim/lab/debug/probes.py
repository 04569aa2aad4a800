"""Expressions over the machine's state: `X > 0.5 and not sticky`, `U.e`, `X[3]`, `cycles`."""

from __future__ import annotations

import decimal
import operator
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from decsim import operands
from decsim.errors import suggest
from decsim.machine.core import State
from decsim.machine.image import Image
from decsim.machine.isa import PLACES, Address, Bit, Exponent, Register
from decsim.machine.number import signed
from decsim.text.expressions import Binary, Call, Expression, Literal, Name, SourceError, Unary
from decsim.text.numbers import wide_context

Value = Decimal | int | bool | None
Probe = Callable[[State], Value]

_EXACT = wide_context(120)  # holds the product of two of the longest registers
_EXACT.traps.update(
    dict.fromkeys([decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow], True)
)
_OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": _EXACT.add,
    "-": _EXACT.subtract,
    "*": _EXACT.multiply,
    "/": _EXACT.divide,
    "//": _EXACT.divide_int,
    "%": _EXACT.remainder,
    "^": _EXACT.power,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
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
        match node:
            case Literal(value=str()):
                raise SourceError(node.span, "expected a number")
            case Literal():
                number = Decimal(node.span.excerpt)
                return lambda state: number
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
            case Unary(operator="not"):
                operand = self.compile(node.operand)
                return lambda state: not operand(state)
            case Unary():
                return _guarded(node, _EXACT.minus, self.compile(node.operand))
            case Call(function=Name(name="abs"), arguments=(argument,)):
                return _guarded(node, _EXACT.abs, self.compile(argument))
        raise SourceError(node.span, "the only function here is abs(x)")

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

    def _binary(self, node: Binary) -> Probe:
        left, right = self.compile(node.left), self.compile(node.right)
        if node.operator == "and":
            return lambda state: bool(left(state) and right(state))
        if node.operator == "or":
            return lambda state: bool(left(state) or right(state))
        return _guarded(node, _OPERATORS[node.operator], left, right)


def _guarded(node: Expression, operation: Callable[..., Value], *arguments: Probe) -> Probe:
    def probe(state: State) -> Value:
        try:
            return operation(*(argument(state) for argument in arguments))
        except (ArithmeticError, TypeError):  # such as 1/0, or `ans` before any result
            raise SourceError(node.span, f"'{node.span.excerpt}' has no value") from None

    return probe
