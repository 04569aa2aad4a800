"""A user's formula, such as `exp(-x^2)/2`: parsed, and evaluated by mpmath or on flint's balls."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum, auto
from fractions import Fraction
from functools import cached_property
from typing import Any

import mpmath

from decsim.errors import DecsimError, suggest
from decsim.functions.catalogue import canonical
from decsim.functions.special import FUNCTIONS
from decsim.text import arithmetic
from decsim.text.expressions import (
    Binary,
    Call,
    Expression,
    Literal,
    Name,
    SourceError,
    Span,
    Unary,
    parse_expression,
)

MAX_BITS = 1 << 16  # of a constant's magnitude
CONSTANTS = {"pi": "pi", "π": "pi", "e": "e"}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}

Step = Callable[[Any, Sequence[Any]], Any]  # from a context, or flint's `arb`, and the variables


class _On(Enum):
    FLOATS = auto()
    BALLS = auto()
    CLIPPED_BALLS = auto()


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
    """

    def __init__(self, text: str, variables: Sequence[str] = ("x",)) -> None:
        self.text, self.variables = text, tuple(variables)
        try:
            self._tree = parse_expression(text)
            if (rest := text.find(";")) >= 0:
                raise SourceError(Span("", 1, text, rest, rest + 1), "unexpected ';'")
        except SourceError as error:
            hint = "write * to multiply" if "an operator" in error.message else ""
            raise FormulaError(error.span, error.message, error.hint or hint) from None
        self._check(self._tree, mpmath.MPContext())
        self._tree = _folded(self._tree)
        self._on_floats = self._compile(self._tree, _On.FLOATS)

    def __repr__(self) -> str:
        return f"Formula({self.text!r}, {self.variables!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self.text, self.variables)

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

    @cached_property
    def _on_clipped_balls(self) -> Step:
        return self._compile(self._tree, _On.CLIPPED_BALLS)

    @cached_property
    def _on_balls(self) -> Step:
        return self._compile(self._tree, _On.BALLS)

    def _counted(self, args: Sequence[Any]) -> Sequence[Any]:
        if len(args) != len(self.variables):
            raise DecsimError(f"{self!r} takes {len(self.variables)} values, not {len(args)}")
        return args

    def _check(self, node: Expression, mp: Any) -> bool:
        """Refuse what has no meaning, and tell whether the node is constant."""
        parts: Sequence[Expression] = ()
        match node:
            case Name(name=name) if name in self.variables:
                return False
            case Name(span, name) if name not in CONSTANTS:
                known = [*self.variables, "pi", "e"]
                hint = (
                    f"write {name}(...)" if canonical(name) in FUNCTIONS else suggest(name, known)
                )
                raise FormulaError(
                    span, f"unknown name {name!r}", hint or f"use {', '.join(known)}"
                )
            case Name() | Literal(value=Fraction()):
                pass
            case Unary(operator="-"):
                parts = (node.operand,)
            case Binary(operator="+" | "-" | "*" | "/" | "^"):
                parts = node.left, node.right
            case Call(span, Name(place, name), parts):
                if canonical(name) not in FUNCTIONS:
                    raise FormulaError(
                        place, f"unknown function {name!r}", suggest(name, FUNCTIONS)
                    )
                if len(parts) != (arity := FUNCTIONS[canonical(name)].arity):
                    takes = f"{arity} argument{'s' * (arity > 1)}"
                    raise FormulaError(span, f"{name} takes {takes}, not {len(parts)}")
            case _:
                raise FormulaError(
                    node.span, "not part of a formula", "use + - * / ^ and functions"
                )
        if constant := all([self._check(part, mp) for part in parts]):  # noqa: C419
            try:
                size = mp.mag(self._compile(node, _On.FLOATS)(mp, ()))
            except (ZeroDivisionError, ValueError):
                return constant  # at 53 bits that proves nothing
            if mp.isfinite(size) and abs(size) > MAX_BITS:
                raise FormulaError(
                    node.span, f"this number is too {'large' if size > 0 else 'small'}"
                )
        return constant

    def _compile(self, node: Expression, on: _On) -> Step:
        match node:
            case Literal(value=Fraction(numerator=top, denominator=bottom)):
                if on is not _On.FLOATS:
                    return lambda arb, _: arb(top) / bottom
                return lambda mp, _: mp.fdiv(top, bottom)
            case Name(name=name) if name in self.variables:
                place = self.variables.index(name)
                return lambda _, values: values[place]
            case Name(name=name):
                if on is not _On.FLOATS:
                    return lambda arb, _: arb.const_e() if name == "e" else arb.pi()
                return lambda mp, _: +getattr(mp, CONSTANTS[name])
            case Unary():
                inner = self._compile(node.operand, on)
                return lambda kit, values: -inner(kit, values)
            case Binary(operator="^"):
                return self._call(node.span, "pow", (node.left, node.right), on)
            case Binary():
                apply = _ARITHMETIC[node.operator]
                left, right = self._compile(node.left, on), self._compile(node.right, on)
                return lambda kit, values: apply(left(kit, values), right(kit, values))
        assert isinstance(node, Call)
        return self._call(node.span, canonical(node.function.name), node.arguments, on)

    def _call(self, span: Span, name: str, arguments: Sequence[Expression], on: _On) -> Step:
        function = FUNCTIONS[name]
        steps = [self._compile(argument, on) for argument in arguments]
        enclose = (on is _On.CLIPPED_BALLS and function.clipped) or function.on_balls

        def on_balls(arb: Any, values: Sequence[Any]) -> Any:
            args = [step(arb, values) for step in steps]
            try:
                return enclose(*args)
            except (AttributeError, TypeError):
                kind = "balls" if all(isinstance(arg, arb) for arg in args) else "power series"
                raise NoBall(span, f"flint has no {name} for {kind}") from None

        def on_floats(mp: Any, values: Sequence[Any]) -> Any:
            args = [step(mp, values) for step in steps]
            if not all(map(mp.isfinite, args)):
                raise ValueError(name)
            for node, arg, bits in zip(arguments, args, function.bits, strict=True):
                if mp.mag(arg) > bits:
                    most = mp.nstr(mp.ldexp(1, bits), 3).removesuffix(".0")
                    message = f"this is too large for {name}, which takes less than {most}"
                    raise FormulaError(node.span, message)
            try:
                value = function.on_floats(mp, *args)
            except (mp.NoConvergence, OverflowError):
                raise FormulaError(span, f"mpmath cannot evaluate {name} here") from None
            if mp.im(value):
                raise ValueError(name)
            return mp.re(value)

        return on_floats if on is _On.FLOATS else on_balls


def _folded(node: Expression) -> Expression:
    """The tree with its rational constants worked out exactly, so that x^(0.1*30) is x³."""
    match node:
        case Call():
            return replace(node, arguments=tuple(map(_folded, node.arguments)))
        case Unary():
            node = replace(node, operand=_folded(node.operand))
        case Binary():
            node = replace(node, left=_folded(node.left), right=_folded(node.right))
    match node:
        case Unary(span, _, Literal(value=Fraction() as a)):
            return Literal(span, -a)
        case Binary(span, sign, Literal(value=Fraction() as a), Literal(value=Fraction() as b)):
            with suppress(SourceError):  # 1/0, or too long: it is left to mpmath and flint
                if arithmetic.is_rational(sign, a, b):
                    return Literal(span, arithmetic.apply(span, sign, a, b))
    return node
