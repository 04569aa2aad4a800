"""The types and the defaults of the keywords that several commands share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any

from decsim.computer import Computer, File
from decsim.functions.catalogue import PAPER_FUNCTIONS
from decsim.machine.numbers.operands import Argument

Bound = Annotated[Argument | float | None, "a number, or a formula such as 'pi/2'"]
Limit = Annotated[Argument | float | None, "a number"]
Arguments = Annotated[File | Iterable[Any] | None, "a file's path, or a list of numbers or pairs"]
Ranges = Annotated[
    Mapping[str, Any] | None, "a mapping of operands to their ends, such as {'w': (0, 1)}"
]
Files = Annotated[File | Iterable[File] | None, "a path, or a list of paths"]
Settings = Annotated[Mapping[str, object] | None, "a mapping such as {'digits': 12}"]
Vary = Annotated[
    Mapping[str, str | Iterable[object] | None] | None,
    "a mapping of keys to their values, such as {'digits': [8, 12], 'multiplier': None}",
]
Progress = Annotated[Callable[[int, int], None] | None, "a function of the work done and its total"]


def quiet(done: int, total: int) -> None:
    """A `progress` function that shows nothing."""


def default_functions(computer: Computer) -> list[str]:
    """Those of the six that the computer has; but all that `only` has kept, if it was given."""
    if computer.options["only"]:
        return [*computer.functions]
    return [name for name in PAPER_FUNCTIONS if name in computer.functions]


def rounded_rows(computer: Computer, table: Any) -> list[str]:
    if not table or not table.rounded:
        return []
    digits = computer.description.digits
    return [f"{table.rounded:,} of the arguments had to be rounded to {digits} digits"]
