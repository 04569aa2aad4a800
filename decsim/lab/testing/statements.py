"""What a test file says, whichever its format: sections of statements."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from decsim.machine.isa import Flag


class Expectation(NamedTuple):
    """What stands after `->`. No `values` is `none`."""

    text: str
    values: tuple[Decimal, ...]
    flags: frozenset[Flag] | None = None  # None: any
    ulps: Decimal = Decimal(0)
    ignored: frozenset[Flag] = frozenset()  # flags that may be raised or not


@dataclass(frozen=True)
class FileLine:
    file: str
    line: int
    text: str

    @property
    def is_case(self) -> bool:
        """Whether it expects anything. Other lines are reported only if they fail."""
        return True


@dataclass(frozen=True)
class CallCase(FileLine):
    """A line of a batch, with what is due."""

    call: str
    due: Expectation | None = None
    max_cycles: int | None = None
    needs: str | None = None  # an entry without which it is skipped

    @property
    def is_case(self) -> bool:
        return self.due is not None or self.max_cycles is not None


@dataclass(frozen=True)
class FormatCase(FileLine):
    """A published case for an IEEE machine, whose result is compared as it is written."""

    function: str
    args: tuple[Decimal, ...]
    due: str
    flags: frozenset[Flag]
    spell: Callable[[Decimal], str]


@dataclass(frozen=True)
class StateCase(FileLine):
    name: str
    due: Expectation


@dataclass(frozen=True)
class CyclesCase(FileLine):
    """A limit on the clocks of the last call or sweep."""

    max_cycles: int


@dataclass(frozen=True)
class SweepCase(FileLine):
    function: str
    options: Mapping[str, Any]  # keywords of `decsim.sweep`
    max_cycles: int | None = None


@dataclass(frozen=True)
class SkippedCase(FileLine):
    reason: str


@dataclass
class Section:
    """The lines of one session, and the keywords of its `Computer`."""

    place: str = ""  # of the line that gives the options
    options: dict[str, Any] = field(default_factory=dict)
    lines: list[FileLine] = field(default_factory=list)


class Suite(NamedTuple):
    """One test file. A `.decTest` file is `published`: all its cases may be for other machines."""

    name: str
    sections: list[Section]
    published: bool = False
