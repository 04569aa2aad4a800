"""The assembler's symbol tables, in nested scopes.

Scopes nest: the machine's own names, the firmware, the loaded files, a routine, a loop. An inner
name hides an outer one, so a name that the firmware gains never breaks a user's file.

With `--angle dynamic`, what `.per_angle` holds is assembled once for each unit. A scope then has a
*copy* for each, whose names are seen only from within a copy for the same unit.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from decsim.machine.description import KEYS, Description
from decsim.machine.image import StateWords
from decsim.machine.isa import (
    PLACES,
    Address,
    Bit,
    Exponent,
    Register,
)
from decsim.machine.modes import ANGLES, DYNAMIC, MODE_COUNTERS, MODE_NUMBERS, MODES
from decsim.text.expressions import Expression, Name, SourceError, Span


@dataclass(frozen=True)
class CodeAddress:
    """A place in the control ROM."""

    address: int


@dataclass(frozen=True)
class StateAddress:
    """A word of state: `offset` words into those of a name, and then as many as a counter says."""

    name: str
    words: StateWords
    offset: int = 0
    counter: Exponent | None = None

    @property
    def place(self) -> int:
        return self.words.first + self.offset


Value = Fraction | str | Register | Exponent | Bit | Address | CodeAddress | StateAddress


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
    unit: str | None = None  # of the copy that it lies in
    copies: dict[str, Scope] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.unit = self.unit or (self.parent.unit if self.parent else None)

    def copy_for(self, unit: str) -> Scope:
        return self.copies.setdefault(unit, Scope(self, unit=unit))

    def outside_copy(self) -> Scope:
        """The scope of which this is a copy, or else itself."""
        parent = self.parent
        return parent if parent and self in parent.copies.values() else self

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
        unit = self.unit
        while scope:
            if unit and unit in scope.copies and name in scope.copies[unit].names:
                return scope.copies[unit].names[name]
            if name in scope.names:
                return scope.names[name]
            scope = scope.parent
        return None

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
    parameters = {key: getattr(description, key) for key in (*KEYS, "width", "ieee")}
    parameters["summator_digits"] = description.adder_tetrads
    scope = Scope(
        names={
            **PLACES,
            **{key: Fraction(v) if isinstance(v, int) else v for key, v in parameters.items()},
            **options,
        }
    )
    scope.names |= {name: Fraction(number) for name, number in MODE_NUMBERS.items()}
    for key, modes in MODES.items():
        chosen = str(scope.names.get(key, modes[0]))
        scope.names[f"mode.{key}"] = (
            Exponent(MODE_COUNTERS[key]) if chosen == DYNAMIC else Fraction(modes.index(chosen))
        )
    for unit in ANGLES:
        scope.copy_for(unit).names["angle"] = unit
    return scope
