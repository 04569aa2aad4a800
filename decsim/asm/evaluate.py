"""The values of microassembly expressions. Numbers are exact fractions, as far as they can be."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from enum import StrEnum
from fractions import Fraction
from itertools import islice

from decsim.asm.approximant_functions import (
    ANY_GENERAL,
    OF_APPROXIMANTS,
    OF_CONTINUED_FRACTION,
    OF_KIND,
    OF_PAPER_FORM,
    FirstGeneralApproximant,
)
from decsim.asm.diagnostics import AlreadyReported, Fatal
from decsim.asm.scope import (
    CodeAddress,
    Deferred,
    Scope,
    StateAddress,
    Unreadable,
    Value,
    as_written,
)
from decsim.coefficients.approximant import Approximant
from decsim.errors import DecsimError, suggest
from decsim.functions import fraction_operators
from decsim.functions.fraction_operators import PRECISION, bits
from decsim.machine.isa import ADDRESS_BITS, Address, Bit, Exponent, Register
from decsim.machine.number import Number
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
from decsim.text.walk import COMPARISONS, LogicalWalk

MAX_STEPS = 1_000_000  # of evaluation in one assembly; long numbers take more than one

_STEP_BITS = 1500  # arithmetic on numbers of this length takes about a step
_REAL_STEPS = 40  # what a real function takes at `PRECISION`
_SUGGESTED_FROM = 1000  # names, the innermost first
_PLACES = (Address, Exponent, CodeAddress)  # what can be displaced
# Functions, each with the number of its arguments.
_ARITIES = {
    **fraction_operators.arities(),
    "is_register": 1,
    "select": 3,
    "stored_integer": 1,
    **{name: arity for name, (arity, _) in OF_APPROXIMANTS.items()},
}


class UndefinedName(SourceError):
    """A name that nothing has defined, so far."""


def describe(value: Value) -> str:
    kinds = {
        Fraction: "a number",
        str: "a string",
        Register: "a register",
        Exponent: "an exponent or a counter",
        Bit: "a bit",
        Address: "a constant's address",
        CodeAddress: "a label",
        StateAddress: "a word of state",
    }
    return next(phrase for kind, phrase in kinds.items() if isinstance(value, kind))


class Evaluator(LogicalWalk[Value, Scope]):
    def __init__(self, approximant: Callable[[str], Approximant], constants: Sequence[Number] = ()):
        self.used_approximants: dict[Span, Approximant] = {}  # by where each was named
        self.used_as_fractions: set[str] = set()  # by name
        self._approximant = approximant
        self._constants = constants
        self._precision = PRECISION
        self._resolving: list[Deferred] = []
        self._steps = 0
        self._probing = 0  # within `is_register`, where an unknown name needs no suggestion

    def with_more_digits(self, node: Expression, scope: Scope, digits: int) -> Fraction:
        """A number, with irrational values computed to `digits` more digits than usual."""
        self._precision += digits
        try:
            return self.number(node, scope)
        finally:
            self._precision -= digits

    def value(self, node: Expression, scope: Scope) -> Value:
        value = super().value(node, scope)
        self._steps += 1 + (bits(value) // _STEP_BITS) ** 2 if isinstance(value, Fraction) else 1
        if self._steps > MAX_STEPS:
            message = f"the source's expressions take more than {MAX_STEPS:,} steps to work out"
            raise Fatal(node.span, message)
        return value

    def number(self, node: Expression, scope: Scope) -> Fraction:
        return _as_number(node, self.value(node, scope))

    def integer(self, node: Expression, scope: Scope) -> int:
        return _as_integer(node, self.value(node, scope))

    def string(self, node: Expression, scope: Scope) -> str:
        hint = f'write "{node.span.excerpt}"'
        try:
            value = self.value(node, scope)
        except UndefinedName:
            if isinstance(node, Call):
                raise
            raise SourceError(node.span, "expected a string in quotes", hint) from None
        if not isinstance(value, str):
            message = f"expected a string in quotes, not {describe(value)}"
            raise SourceError(node.span, message, hint * isinstance(node, Name))
        return value

    def literal(self, node: Literal) -> Value:
        return node.value

    def name(self, node: Name, scope: Scope) -> Value:
        found = scope.find(node.name)
        if isinstance(found, Deferred):
            return self._resolve(node, found)
        if isinstance(found, Unreadable):
            raise AlreadyReported(node.span, f"'{node.span.excerpt}' has no value")
        if found is not None:
            return found
        if node.name.startswith("@"):
            return Address(int(node.name[1:]), table=int(node.name[1:]))
        if node.name in fraction_operators.PI:
            return self._apply(node, "pi")
        stem, _, part = node.name.rpartition(".")
        if part in ("e", "s") and stem:
            register = self.name(Name(node.span._replace(end=node.span.end - 2), stem), scope)
            if not isinstance(register, Register):
                raise SourceError(node.span, f"expected a register, not {describe(register)}")
            return Exponent(register.index) if part == "e" else Bit(register.index)
        near = () if self._probing else ("pi", *islice(scope.visible(), _SUGGESTED_FROM))
        hint = suggest(node.name, near)
        raise UndefinedName(node.span, f"nothing is named '{node.span.excerpt}'", hint)

    def _resolve(self, node: Name, deferred: Deferred) -> Value:
        if self._precision not in deferred.values:
            if deferred in self._resolving:
                raise SourceError(node.span, f"'{node.span.excerpt}' is defined by itself")
            self._resolving.append(deferred)
            try:
                deferred.values[self._precision] = self.value(deferred.expression, deferred.scope)
            except RecursionError:
                raise SourceError(node.span, "definitions are nested too deeply") from None
            finally:
                self._resolving.pop()
        return deferred.values[self._precision]

    def negate(self, node: Unary, operand: Value) -> Value:
        return -_as_number(node.operand, operand)

    def invert(self, node: Unary, operand: Value) -> Value:
        if isinstance(operand, Bit):
            return Bit(operand.index, not operand.inverted)
        return super().invert(node, operand)

    def truth(self, node: Expression, value: Value) -> bool:
        return bool(_as_number(node, value))

    def boolean(self, truth: bool) -> Value:
        return Fraction(truth)

    def index(self, node: Binary, scope: Scope) -> Value:
        array = self.value(node.left, scope)
        if not (isinstance(array, StateAddress) and array.words.is_array):
            hint = "write 'table + i0'" * (not isinstance(array, StateAddress))
            raise SourceError(node.span, "only an array of state takes brackets", hint)
        return _within_state(replace(node, operator="+"), array, self.value(node.right, scope))

    def binary(self, node: Binary, left: Value, right: Value) -> Value:
        if node.operator == "+" and isinstance(right, StateAddress):
            node, left, right = Binary(node.span, "+", node.right, node.left), right, left
        is_step = node.operator == "+" or (node.operator == "-" and isinstance(right, Fraction))
        if isinstance(left, StateAddress) and is_step:
            return _within_state(node, left, right)
        if node.operator == "+" and isinstance(left, Fraction) and isinstance(right, _PLACES):
            return _displaced(Binary(node.span, "+", node.right, node.left), right, left)
        if node.operator in ("+", "-") and isinstance(left, _PLACES):
            return _displaced(node, left, right)
        a, b = _as_number(node.left, left), _as_number(node.right, right)
        return self._apply(node, node.operator, a, b)

    def compare(self, link: Comparison, left: Value, right: Value) -> bool:
        (operator,), (before, after) = link.operators, link.operands
        if operator in ("==", "!="):
            _check_choice(before, left, after, right)
            return COMPARISONS[operator](_comparable(left), _comparable(right))
        return COMPARISONS[operator](_as_number(before, left), _as_number(after, right))

    def _apply(self, node: Expression, operation: str, *operands: Fraction) -> Fraction:
        if not fraction_operators.is_rational(operation, *operands):
            self._steps += _REAL_STEPS * self._precision // PRECISION
        return fraction_operators.apply(node.span, operation, *operands, precision=self._precision)

    def call(self, node: Call, scope: Scope) -> Value:
        name, arguments = fraction_operators.called(node, _ARITIES), node.arguments
        if name == "is_register":
            self._probing += 1
            try:
                return Fraction(isinstance(self.value(arguments[0], scope), Register))
            except UndefinedName:
                # It may be a table further down. A misspelling is reported where it is used.
                return Fraction(False)
            finally:
                self._probing -= 1
        if name == "select":
            return self.value(arguments[1 if self.number(arguments[0], scope) else 2], scope)
        if name == "stored_integer":
            place = self.value(arguments[0], scope)
            stored = range(len(self._constants))
            if isinstance(place, Address) and not place.base and place.offset in stored:
                return Fraction(self._constants[place.offset].exponent)
            return Fraction(0)
        if name in OF_APPROXIMANTS:
            value = self._coefficient(node, scope)
            if name in OF_KIND and value and scope.outermost().find(ANY_GENERAL) == 0:
                raise FirstGeneralApproximant("the general block has not been assembled")
            return value
        return self._apply(node, name, *(self.number(argument, scope) for argument in arguments))

    def _coefficient(self, node: Call, scope: Scope) -> Fraction | str:
        function, name = node.function.name, self.string(node.arguments[0], scope)
        indices = [self.integer(argument, scope) for argument in node.arguments[1:]]
        try:
            if any(index < 0 for index in indices):
                raise IndexError
            approximant = self._approximant(name)
            self.used_approximants[as_written(node.arguments[0], scope).span] = approximant
            if function in OF_PAPER_FORM and approximant.is_general:
                raise DecsimError(
                    f"'{name}' is {approximant.kind}, but this microcode knows only the paper's "
                    "y·P(y²)/Q(y²); fit that form, or take block/ from a new 'decsim asm --export'"
                )
            if function in OF_CONTINUED_FRACTION:
                self.used_as_fractions.add(approximant.name)
            value = OF_APPROXIMANTS[function][1](approximant, *indices)
            return value if isinstance(value, str) else Fraction(value)
        except IndexError:
            raise SourceError(
                node.arguments[-1].span, f"'{name}' has no such coefficient"
            ) from None
        except DecsimError as error:
            raise SourceError(node.span, str(error)) from None


def _as_number(node: Expression, value: Value) -> Fraction:
    if not isinstance(number := _comparable(value), Fraction):
        hint = "expressions are worked out by the assembler, before anything runs"
        raise SourceError(node.span, f"expected a number, not {describe(value)}", hint)
    return number


def _as_integer(node: Expression, value: Value) -> int:
    number = _as_number(node, value)
    if number.denominator != 1:
        raise SourceError(node.span, "expected a whole number", "'//' divides and rounds down")
    return number.numerator


def _comparable(value: Value) -> Value:
    """A string in lower case, `true` and `false` as 1 and 0, and a word of state as its number."""
    if isinstance(value, StateAddress) and not value.counter:
        return Fraction(value.place)
    if isinstance(value, Bit) and value.index == 0:
        return Fraction(value.inverted)
    return value.lower() if isinstance(value, str) else value


def _check_choice(key: Expression, value: Value, other: Expression, word: Value) -> None:
    """Refuse to compare a key of the machine with a word that is none of its choices."""
    if isinstance(value, StrEnum) and isinstance(word, str):
        choices = list(type(value))
        if word.lower() not in choices:
            message = f"'{key.span.excerpt}' is never \"{word}\""
            raise SourceError(other.span, message, suggest(word, choices))


def _within_state(node: Binary, word: StateAddress, by: Value) -> StateAddress:
    """A word of state, plus or minus a number; or plus a counter."""
    if isinstance(by, Address) and by.base and by.table is None:  # as in stack[i6 + 1]
        word, by = replace(word, offset=word.offset + by.offset), Exponent(by.base)
    if isinstance(by, Exponent) and not word.counter:
        return replace(word, counter=by)
    step = _as_integer(node.right, by) * (1 if node.operator == "+" else -1)
    return replace(word, offset=word.offset + step)


def _displaced(node: Binary, place: Address | Exponent | CodeAddress, by: Value) -> Value:
    """A label or an address, plus or minus a number; or an address plus a counter."""
    if isinstance(place, Exponent):
        place = Address(0, place.index)
    if isinstance(place, Address) and node.operator == "+":
        other = Address(0, by.index) if isinstance(by, Exponent) else by
        if isinstance(other, Address) and not (place.base and other.base):
            table = other.table if place.table is None else place.table
            return Address(place.offset + other.offset, place.base + other.base, table)
    step = _as_integer(node.right, by) * (1 if node.operator == "+" else -1)
    if abs(step) >> ADDRESS_BITS:
        raise SourceError(node.right.span, f"an offset is at most {(1 << ADDRESS_BITS) - 1}")
    if isinstance(place, CodeAddress):
        return CodeAddress(place.address + step)
    return Address(place.offset + step, place.base, place.table)
