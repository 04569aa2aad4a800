"""The assembler's symbol tables, in nested scopes.

Scopes nest: the machine's own names, the firmware, the loaded files, a routine, a loop. An inner
name hides an outer one, so a name that the firmware gains never breaks a user's file.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from decsim.machine.description import KEYS, Description
from decsim.machine.isa import (
    PLACES,
    Address,
    Bit,
    Exponent,
    Register,
)
from decsim.text.expressions import Expression, Name, SourceError, Span


@dataclass(frozen=True)
class CodeAddress:
    """A place in the control ROM."""

    address: int


Value = Fraction | str | Register | Exponent | Bit | Address | CodeAddress


@dataclass(eq=False)
class Deferred:
    """An expression with the scope in which it was written. It may use names defined later."""

    expression: Expression
    scope: Scope
    is_argument: bool = False  # of a macro
    values: dict[int, Value] = field(default_factory=dict)  # by the precision that was asked for


class Unreadable:
    """Stands for a definition whose line has an error."""


@dataclass(eq=False)
class Scope:
    parent: Scope | None = None
    names: dict[str, Value | Deferred | Unreadable] = field(default_factory=dict)
    spans: dict[str, Span] = field(default_factory=dict)

    def declare(self, name: Name) -> None:
        if name.name.startswith("@"):
            raise SourceError(name.span, f"'{name.name}' is an address, and cannot be defined")
        if earlier := self.spans.get(name.name):
            hint = f"it was first defined at {earlier.file}:{earlier.line}"
            if earlier.excerpt != name.span.excerpt:
                hint += f" as '{earlier.excerpt}'; names ignore case"
            raise SourceError(name.span, f"'{name.span.excerpt}' is defined twice", hint)
        self.spans[name.name] = name.span

    def define(self, name: Name, value: Value | Deferred | Unreadable) -> None:
        self.declare(name)
        self.names[name.name] = value

    def find(self, name: str) -> Value | Deferred | Unreadable | None:
        scope: Scope | None = self
        while scope and name not in scope.names:
            scope = scope.parent
        return scope.names[name] if scope else None

    def within(self, outer: Scope) -> bool:
        return self is outer or (self.parent is not None and self.parent.within(outer))

    def outermost(self) -> Scope:
        return self.parent.outermost() if self.parent else self

    def visible(self) -> Iterator[str]:
        yield from (self.spans[name].excerpt if name in self.spans else name for name in self.names)
        if self.parent:
            yield from self.parent.visible()


def as_written(node: Expression, scope: Scope) -> Expression:
    """What the user of a macro wrote for this parameter, if it is one."""
    while isinstance(node, Name):
        argument = scope.find(node.name)
        if not (isinstance(argument, Deferred) and argument.is_argument):
            break
        node, scope = argument.expression, argument.scope
    return node


def machine_scope(description: Description, options: Mapping[str, str]) -> Scope:
    """The outermost scope: the hardware's places, the description's keys, and the options."""
    parameters = {key: getattr(description, key) for key in (*KEYS, "width")}
    parameters["summator_digits"] = description.adder_tetrads
    return Scope(
        names={
            **PLACES,
            **{key: Fraction(v) if isinstance(v, int) else v for key, v in parameters.items()},
            **options,
        }
    )
