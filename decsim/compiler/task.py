"""What the compiler is asked for, and what each route gives back."""

from dataclasses import dataclass
from decimal import Decimal

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.formula import Formula


@dataclass(frozen=True)
class Task:
    """A formula in x, or in x and y, to become the entry `name` of a computer.

    `low` and `high` are machine numbers, both included, and bound each variable. None leaves that
    side open. `max_ulp` counts the final rounding too.
    """

    formula: Formula
    name: str
    computer: Computer
    max_ulp: float
    low: Decimal | None = None
    high: Decimal | None = None
    max_constants: int | None = None
    written: str | None = None  # if it calls loaded functions, which `formula` has written out

    @property
    def rounding_ulp(self) -> float:
        """The most that the final rounding errs by."""
        return 0.5 if self.computer.description.first_rounding.startswith("half") else 1.0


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
    """Microassembly for a routine that replaces X by the formula of X, or of X and H, unrounded.

    `body` follows the routine's label. It has local labels only, holds its own constants, and ends
    by `return` or by a jump to `fail_invalid` or `fail_pole`. It is entered only with arguments
    from `low` to `high`: the task's ends, or those of the domain that the route found.
    """

    route: str  # composition or approximation
    method: str  # a sentence for the file's header and the report
    body: tuple[str, ...]
    low: Decimal | None
    high: Decimal | None
    clobbers: tuple[str, ...] = ()  # those of the user's registers that it changes
    pieces: tuple[Piece, ...] = ()
    seams: tuple[Decimal, ...] = ()  # the arguments at which the code changes its path
    zeros: tuple[Decimal, ...] = ()  # machine numbers next to the formula's zeros


class NotApplicable(DecsimError):
    """A route cannot serve a task. The message gives the cause, and what would help."""
