"""A user's formula, such as `exp(-x^2)/2`: parsed, and evaluated by mpmath or on flint's balls."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

import mpmath

from decsim.errors import DecsimError, suggest
from decsim.functions import fraction_operators
from decsim.functions.catalogue import FORMULA_FUNCTIONS, POWER, canonical
from decsim.functions.exact import ARITHMETIC
from decsim.functions.record import Function
from decsim.text.expressions import (
    IF,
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
    explain_formula_error,
    parse_expression,
)
from decsim.text.notation import counted
from decsim.text.walk import COMPARISONS, Walk, choice, names_in

MAX_BITS = 1 << 16  # of a constant's magnitude
CONSTANTS = {"pi": "pi", "π": "pi", "e": "e"}
_IF_HINT = "write, say, if(x < 1, x, 1/x)"

Values = Sequence[Any]
Code = Callable[[Any, Values], Any]  # from a numerical library and the variables' values
Test = Callable[[Any, Any], bool]


class FormulaError(SourceError):
    """Something wrong in a formula, shown with a caret under it."""

    def __str__(self) -> str:
        text = "".join(c if c.isprintable() else " " for c in self.span.text)
        carets = " " * self.span.start + "^" * max(1, self.span.end - self.span.start)
        return f"{self.message}\n    {text}\n    {carets} {self.hint}".rstrip()


class NoBall(FormulaError):
    """flint lacks a function that the formula uses."""


class Formula:
    """A real function of some variables.

    >>> float(Formula("lg(x) + y^2", ("x", "y"))(1000, 0.5))
    3.25

    With `angle`, which is a unit, it may hold angles such as 30deg, and takes them to that
    unit. Its functions work in radians all the same.
    """

    def __init__(
        self, text: str, variables: Sequence[str] = ("x",), angle: str | None = None
    ) -> None:
        self.text, self.variables, self.angle = text, tuple(variables), angle
        self.tree = checked_tree(text, self.variables, angle)
        self._on_floats, self._on_balls, self._on_clipped_balls = (
            compiler.value(self.tree, self.variables)
            for compiler in (_OnFloats(), _OnBalls(), _OnBalls(clipped=True))
        )

    def __repr__(self) -> str:
        return f"Formula({self.text!r}, {self.variables!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.text, self.variables, self.angle)

    def __call__(self, *args: Any, context: Any = None) -> Any:
        """The value at the context's precision; NaN at a pole or outside the real domain.

        The context is by default that of the first argument, or else mpmath's global one.
        """
        mp = context or getattr(args[0] if args else None, "context", mpmath.mp)
        try:
            value = self._on_floats(mp, [mp.convert(arg) for arg in self._counted(args)])
        except (ZeroDivisionError, ValueError):
            return mp.nan
        return value if mp.isfinite(value) else mp.nan

    def ball(self, *args: Any) -> Any:
        """An enclosure at flint's precision, of `arb` or `arb_series` arguments.

        It is not finite where the formula may be undefined. A constant formula gives an `arb`.
        """
        from flint import arb

        try:
            return self._on_balls(arb, self._counted(args))
        except (ZeroDivisionError, ValueError):  # how flint refuses a series at a singularity
            return args[0] * 0 + arb.nan() if args else arb.nan()

    def clipped_ball(self, *args: Any) -> Any:
        """An enclosure of the values at those points of the balls where the formula is defined.

        Unlike `ball`, it stays finite at the edge of a domain, as for sqrt(1 - x^2) around 1.
        """
        from flint import arb

        return self._on_clipped_balls(arb, self._counted(args))

    def _counted(self, args: Values) -> Values:
        if len(args) != len(self.variables):
            raise DecsimError(f"{self!r} takes {len(self.variables)} values, not {len(args)}")
        return args


def checked_tree(
    text: str, variables: Sequence[str], angle: str | None = None, own: Mapping[str, int] = {}
) -> Expression:
    """A formula's tree. `own` gives the arities of any further functions that it may call."""
    try:
        tree = parse_expression(text)
        if (rest := text.find(";")) >= 0:
            raise SourceError(Span("", 1, text, rest, rest + 1), "unexpected ';'")
        return _Checker(angle, own).value(tree, variables)
    except SourceError as error:
        raise FormulaError(error.span, *explain_formula_error(error)) from None


class _Compiler(Walk[Code, Sequence[str]]):
    """Turns a checked formula into nested closures, which are twice as fast as a walk."""

    def name(self, node: Name, variables: Sequence[str]) -> Code:
        if node.name not in variables:
            return self.constant(CONSTANTS[node.name])
        index = variables.index(node.name)
        return lambda library, args: args[index]

    def negate(self, node: Unary, operand: Code) -> Code:
        return lambda library, args: -operand(library, args)

    def binary(self, node: Binary, left: Code, right: Code) -> Code:
        if node.operator == "^":
            return self._call(node, POWER, [left, right])
        operate = ARITHMETIC[node.operator]
        return lambda library, args: operate(left(library, args), right(library, args))

    def call(self, node: Call, variables: Sequence[str]) -> Code:
        if node.function.name == IF:
            sign, *nodes = choice(node)
            return self.choose(COMPARISONS[sign], *(self.value(each, variables) for each in nodes))
        parts = [self.value(argument, variables) for argument in node.arguments]
        return self._call(node, FORMULA_FUNCTIONS[canonical(node.function.name)], parts)

    def _call(self, node: Binary | Call, function: Function, parts: Sequence[Code]) -> Code:
        apply = partial(self.apply, node, function)
        return lambda library, args: apply(library, [part(library, args) for part in parts])

    @abstractmethod
    def constant(self, name: str) -> Code: ...

    @abstractmethod
    def choose(self, holds: Test, left: Code, right: Code, first: Code, second: Code) -> Code: ...

    @abstractmethod
    def apply(self, node: Binary | Call, function: Function, library: Any, args: Values) -> Any: ...


class _OnFloats(_Compiler):
    """The library is an mpmath context."""

    def literal(self, node: Any) -> Code:
        top, bottom = node.value.as_integer_ratio()
        return lambda mp, args: mp.fdiv(top, bottom)

    def constant(self, name: str) -> Code:
        return lambda mp, args: +getattr(mp, name)

    def choose(self, holds: Test, left: Code, right: Code, first: Code, second: Code) -> Code:
        def code(mp: Any, args: Values) -> Any:
            return (first if holds(left(mp, args), right(mp, args)) else second)(mp, args)

        return code

    def apply(self, node: Binary | Call, function: Function, mp: Any, args: Values) -> Any:
        name = function.name
        if not (function.mpmath and all(map(mp.isfinite, args))):
            raise ValueError(name)
        arguments = node.arguments if isinstance(node, Call) else (node.left, node.right)
        for argument, arg, bits in zip(arguments, args, function.bits, strict=True):
            if mp.mag(arg) > bits:
                most = mp.nstr(mp.ldexp(1, bits), 3).removesuffix(".0")
                message = f"this is too large for {name}, which takes less than {most}"
                raise FormulaError(argument.span, message)
        try:
            value = function.mpmath(mp, *args)
        except (mp.NoConvergence, OverflowError):
            raise FormulaError(node.span, f"mpmath cannot evaluate {name} here") from None
        if mp.im(value):
            raise ValueError(name)
        return mp.re(value)


@dataclass
class _OnBalls(_Compiler):
    """The library is flint's class of balls."""

    clipped: bool = False

    def literal(self, node: Any) -> Code:
        top, bottom = node.value.as_integer_ratio()
        return lambda arb, args: arb(top) / bottom

    def constant(self, name: str) -> Code:
        return lambda arb, args: arb.const_e() if name == "e" else arb.pi()

    def choose(self, holds: Test, left: Code, right: Code, first: Code, second: Code) -> Code:
        """Where the condition may change, a ball holds both branches, and there is no series."""

        def code(arb: Any, args: Values) -> Any:
            difference = left(arb, args) - right(arb, args)
            value = difference if isinstance(difference, arb) else difference[0]
            if value > 0 or value < 0 or (value is difference and value.is_zero()):
                return (first if holds(value, 0) else second)(arb, args)
            if value is difference and value.is_finite():
                return first(arb, args).union(second(arb, args))
            return difference + arb.nan()

        return code

    def apply(self, node: Binary | Call, function: Function, arb: Any, args: Values) -> Any:
        if enclose := (self.clipped and function.clipped) or function.flint:
            try:
                return enclose(*args)
            except (AttributeError, TypeError):
                pass  # how flint shows that it lacks the function for this kind of argument
        kind = "balls" if all(isinstance(arg, arb) for arg in args) else "power series"
        raise NoBall(node.span, f"flint has no {function.name} for {kind}")


@dataclass
class _Checker(Walk[Expression, Sequence[str]]):
    """Refuses what has no meaning, and folds rational constants exactly: x^(0.1*30) is x³."""

    unit: str | None  # of angles
    own: Mapping[str, int]

    @cached_property
    def mp(self) -> Any:
        """An mpmath context, to estimate the size of constants. It takes milliseconds to make."""
        return mpmath.MPContext()

    def value(self, node: Expression, variables: Sequence[str]) -> Expression:
        checked = super().value(node, variables)
        if not self.own and names_in(checked).isdisjoint(variables):
            with suppress(ZeroDivisionError, ValueError):  # at 53 bits these prove nothing
                size = self.mp.mag(_OnFloats().value(checked, ())(self.mp, ()))
                if self.mp.isfinite(size) and abs(size) > MAX_BITS:
                    extreme = "large" if size > 0 else "small"
                    raise FormulaError(node.span, f"this number is too {extreme}")
        return checked

    def literal(self, node: Literal) -> Expression:
        return node if isinstance(node.value, Fraction) else self.refuse(node)

    def name(self, node: Name, variables: Sequence[str]) -> Expression:
        name, known = node.name, [*variables, "pi", "e"]
        if name in variables or name in CONSTANTS:
            return node
        is_function = canonical(name) in FORMULA_FUNCTIONS
        hint = f"write {name}(...)" if is_function else suggest(name, known)
        raise FormulaError(node.span, f"unknown name {name!r}", hint or f"use {', '.join(known)}")

    def angle(self, node: Angle, variables: Sequence[str]) -> Expression:
        if self.unit is None:
            return super().angle(node, variables)
        return self.value(node.in_unit(self.unit), variables)

    def negate(self, node: Unary, operand: Expression) -> Expression:
        if isinstance(operand, Literal):
            return Literal(node.span, -Fraction(operand.value))
        return replace(node, operand=operand)

    def binary(self, node: Binary, left: Expression, right: Expression) -> Expression:
        if node.operator not in (*ARITHMETIC, "^"):
            self.refuse(node)
        if isinstance(left, Literal) and isinstance(right, Literal):
            operands = Fraction(left.value), Fraction(right.value)
            with suppress(SourceError):  # 1/0, or too long: it is left to mpmath and flint
                if fraction_operators.is_rational(node.operator, *operands):
                    return Literal(
                        node.span, fraction_operators.apply(node.span, node.operator, *operands)
                    )
        return replace(node, left=left, right=right)

    def call(self, node: Call, variables: Sequence[str]) -> Expression:
        name, given = node.function.name, len(node.arguments)
        if name == IF:
            if given != 3:
                raise FormulaError(node.span, f"if takes 3 arguments, not {given}", _IF_HINT)
            first, second = (self.value(each, variables) for each in node.arguments[1:])
            return self._choice(node, node.arguments[0], first, second, variables)
        function = FORMULA_FUNCTIONS.get(canonical(name))
        if (arity := self.own.get(name, function.arity if function else None)) is None:
            hint = suggest(name, [*FORMULA_FUNCTIONS, *self.own])
            raise FormulaError(node.function.span, f"unknown function {name!r}", hint)
        if given != arity:
            wanted = counted(arity, "argument")
            raise FormulaError(node.span, f"{name} takes {wanted}, not {given}")
        return replace(node, arguments=tuple(self.value(arg, variables) for arg in node.arguments))

    def _choice(
        self, node: Call, test: Expression, yes: Expression, no: Expression, names: Sequence[str]
    ) -> Expression:
        """A chain, or a condition with `and`, `or` or `not`, takes an `if` a comparison."""
        match test:
            case Unary(operator="not"):
                return self._choice(node, test.operand, no, yes, names)
            case Binary(operator="and"):
                rest = self._choice(node, test.right, yes, no, names)
                return self._choice(node, test.left, rest, no, names)
            case Binary(operator="or"):
                rest = self._choice(node, test.right, yes, no, names)
                return self._choice(node, test.left, yes, rest, names)
            case Comparison():
                sides = pairwise(self.value(each, names) for each in test.operands)
                for sign, pair in reversed(list(zip(test.operators, sides, strict=True))):
                    yes = replace(node, arguments=(Comparison(test.span, (sign,), pair), yes, no))
                return yes
        raise FormulaError(test.span, "expected a comparison", _IF_HINT)
