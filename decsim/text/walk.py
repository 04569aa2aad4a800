"""The expression-tree evaluator that the assembler, the debugger and formulas subclass.

The assembler, the debugger and formulas differ in what a name stands for and in what kind of number
they compute with. Each subclasses `Walk` to say so.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, Generic, NoReturn, TypeVar

from decsim.text.expressions import (
    Angle,
    Binary,
    Call,
    Comparison,
    Expression,
    Literal,
    Name,
    SourceError,
    Unary,
)

V = TypeVar("V")  # a value
E = TypeVar("E")  # the environment in which names are looked up

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Walk(ABC, Generic[V, E]):
    """Evaluates arithmetic and calls, from left to right."""

    def value(self, node: Expression, env: E, /) -> V:
        # Tests of the exact type are faster than `match`, and this is the assembler's inner loop.
        if type(node) is Name:
            return self.name(node, env)
        if type(node) is Literal:
            return self.literal(node)
        if type(node) is Binary and node.operator not in ("and", "or", "[]"):
            return self.binary(node, self.value(node.left, env), self.value(node.right, env))
        if type(node) is Call:
            return self.call(node, env)
        if type(node) is Unary and node.operator == "-":
            return self.negate(node, self.value(node.operand, env))
        if type(node) is Angle:
            return self.angle(node, env)
        return self.non_arithmetic(node, env)

    @abstractmethod
    def literal(self, node: Literal) -> V: ...

    @abstractmethod
    def name(self, node: Name, env: E, /) -> V: ...

    @abstractmethod
    def negate(self, node: Unary, operand: V) -> V: ...

    @abstractmethod
    def binary(self, node: Binary, left: V, right: V) -> V:
        """The value of `+ - * / // % ^`."""

    @abstractmethod
    def call(self, node: Call, env: E, /) -> V:
        """The value of a function. It evaluates the arguments that it needs."""

    def angle(self, node: Angle, env: E, /) -> V:
        """The value of `30deg`, which only a walk that knows the unit of angles has."""
        raise SourceError(node.span, "an angle cannot have a unit here", "leave the unit out")

    def non_arithmetic(self, node: Expression, env: E) -> V:
        """The value of a condition or of `a[i]`, which only a `LogicalWalk` has."""
        self.refuse(node)

    def refuse(self, node: Expression) -> NoReturn:
        raise SourceError(node.span, "not part of a formula", "use + - * / ^ and functions")


class LogicalWalk(Walk[V, E]):
    """A walk that also has indexing and conditions, which stop once their answer is known."""

    def non_arithmetic(self, node: Expression, env: E) -> V:
        match node:
            case Unary():
                return self.invert(node, self.value(node.operand, env))
            case Comparison():
                return self.boolean(self._holds(node, env))
            case Binary(operator="[]"):
                return self.index(node, env)
        assert isinstance(node, Binary)
        sides = (self.truth(side, self.value(side, env)) for side in (node.left, node.right))
        return self.boolean(all(sides) if node.operator == "and" else any(sides))

    def invert(self, node: Unary, operand: V) -> V:
        return self.boolean(not self.truth(node.operand, operand))

    @abstractmethod
    def truth(self, node: Expression, value: V) -> bool:
        """Whether a node's value counts as true."""

    @abstractmethod
    def boolean(self, truth: bool) -> V:
        """True or false, as a value."""

    @abstractmethod
    def compare(self, link: Comparison, left: V, right: V) -> bool:
        """Whether one link of a chain holds: a comparison with a single operator."""

    @abstractmethod
    def index(self, node: Binary, env: E, /) -> V: ...

    def _holds(self, node: Comparison, env: E) -> bool:
        values = pairwise(self.value(operand, env) for operand in node.operands)
        return all(
            self.compare(Comparison(node.span, (sign,), operands), *next(values))
            for sign, operands in zip(node.operators, pairwise(node.operands), strict=True)
        )


def subexpressions(node: Expression) -> Iterator[Expression]:
    """A node and all that it contains, from left to right. A function's name is not among them."""
    yield node
    match node:
        case Unary() | Angle():
            yield from subexpressions(node.operand)
        case Binary():
            yield from subexpressions(node.left)
            yield from subexpressions(node.right)
        case Call(arguments=parts) | Comparison(operands=parts):
            for part in parts:
                yield from subexpressions(part)


def names_in(node: Expression) -> set[str]:
    """The variables and constants that an expression uses."""
    return {part.name for part in subexpressions(node) if isinstance(part, Name)}


def choice(node: Call) -> tuple[str, Expression, Expression, Expression, Expression]:
    """The operator, both sides and both branches of a checked `if`, which has one comparison."""
    condition, first, second = node.arguments
    assert isinstance(condition, Comparison)
    return condition.operators[0], condition.operands[0], condition.operands[1], first, second
