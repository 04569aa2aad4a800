"""What the compiler is asked for, and what each route gives back."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from decsim.compiler.proof.search import Box, ProofRegion
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.formula import Formula
from decsim.lab.accuracy.special_values import reach
from decsim.lab.sampling.intervals import whole_range
from decsim.machine.description import Description
from decsim.text.notation import number_text

Ends = tuple[Decimal | None, Decimal | None]  # machine numbers, both included; None is open


@dataclass(frozen=True)
class Task:
    """A formula in the first of `VARIABLES`, to become the entry `name` of a computer.

    `low` and `high` bound the first variable; and the others too, but for those in `later_ends`.
    `max_ulp` counts the final rounding too. An error up to `max_abs` passes whatever its ulps.
    """

    formula: Formula
    name: str
    computer: Computer
    max_ulp: float
    low: Decimal | None = None
    high: Decimal | None = None
    max_constants: int | None = None
    written: str | None = None  # if `formula` has other names, or has loaded functions written out
    own_names: tuple[str, ...] = ()  # of the variables in `written`
    later_ends: tuple[Ends, ...] = ()
    max_abs: Decimal | None = None
    suspects: tuple[Decimal, ...] = ()  # where a proof has found an approximation wrong
    decades: int = (
        0  # that its argument and its value may span each way, if more than the machine's
    )
    constants_per_digit: int = 16  # that an approximation spends on speed, without `max_constants`
    is_frugal: bool = False  # an approximation gives up if it needs more than those

    @property
    def names(self) -> tuple[str, ...]:
        return self.own_names or self.formula.variables

    @property
    def text(self) -> str:
        return self.written or self.formula.text

    @property
    def ends(self) -> tuple[Ends, ...]:
        first = self.low, self.high
        return first, *(self.later_ends or (first,) * (len(self.names) - 1))

    @property
    def box(self) -> Box:
        """The ends, with each open one at the end of the machine's range."""
        whole = whole_range(self.computer.description)
        return tuple(
            (whole.low if low is None else low, whole.high if high is None else high)
            for low, high in self.ends
        )

    @property
    def numbers(self) -> Description:
        """A machine with no subnormals, whose range holds every argument and result."""
        machine = self.computer.description
        return replace(machine, ieee=False, emax=max(reach(machine), self.decades))

    @property
    def rounding_ulp(self) -> float:
        """The most that the final rounding errs by."""
        return 0.5 if self.computer.description.first_rounding.startswith("half") else 1.0

    @property
    def spare_ulp(self) -> Decimal:
        """What the routine may err by before rounding."""
        return Decimal(str(self.max_ulp)) - Decimal(str(self.rounding_ulp))

    def place(self, args: Sequence[Decimal]) -> str:
        """Such as `x = 1, y = 2.5`."""
        return ", ".join(f"{k} = {number_text(x)}" for k, x in zip(self.names, args, strict=True))


@dataclass(frozen=True)
class Piece:
    """A range of arguments that one approximant serves, with its mirror image if f is symmetric."""

    low: Decimal
    high: Decimal
    form: str  # constant, polynomial, fraction, jacobi, underflow or overflow
    degrees: tuple[int, int]
    variable: str  # of the approximant, such as "x - 2.5" or "1/x^2"
    factor: str  # what it is multiplied by, such as "x"; empty if nothing
    constants: int


@dataclass(frozen=True)
class Candidate:
    """Microassembly for a routine that replaces X by the formula of its `ARGUMENTS`, unrounded.

    `body` follows the routine's label. It has local labels only, holds its own constants, and
    ends by `return` or by a jump to `fail_invalid` or `fail_pole`. It is entered only with
    arguments within the task's ends; `low` and `high` may narrow the first to the formula's domain.
    """

    route: str
    method: str  # a sentence for the file's header and the report
    body: tuple[str, ...]
    low: Decimal | None
    high: Decimal | None
    clobbers: tuple[str, ...] = ()  # those of the user's registers that it changes
    pieces: tuple[Piece, ...] = ()
    seams: tuple[Decimal, ...] = ()  # the arguments at which the code changes its path
    zeros: tuple[Decimal, ...] = ()  # machine numbers next to the formula's zeros
    state: tuple[str, ...] = ()  # the arrays of the store that it needs, as `.state` takes them
    regions: tuple[ProofRegion, ...] = ()  # which bound its result at all its arguments
    obstacle: str = ""  # or why there are none
    assumptions: tuple[str, ...] = ()  # on which the regions' bounds rest


class NotApplicable(DecsimError):
    """A route cannot serve a task. The message gives the cause, and what would help."""


class TooManyConstants(NotApplicable):
    """An approximation has passed the constants at which it was told to stop."""
