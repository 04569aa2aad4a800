"""The result of one call."""

from dataclasses import dataclass
from decimal import Decimal

from decsim.computer.meter import flag_names
from decsim.errors import DecsimError
from decsim.machine.isa import Flag
from decsim.text.display import Displayed
from decsim.text.notation import counted


@dataclass(frozen=True, init=False, repr=False)
class Result(Displayed):
    function: str
    args: tuple[Decimal, ...]  # as the machine got them: rounded to `digits`
    value: Decimal | None
    flags: frozenset[Flag]
    cycles: int
    microinstructions: int

    def __init__(
        self,
        function: str,
        args: tuple[Decimal, ...],
        value: Decimal | None,
        flags: frozenset[Flag],
        cycles: int,
        microinstructions: int,
    ) -> None:
        """A frozen dataclass's own `__init__` would take longer than the native engine's sine."""
        own = self.__dict__
        own["function"], own["args"], own["value"] = function, args, value
        own["flags"], own["cycles"], own["microinstructions"] = flags, cycles, microinstructions

    def __repr__(self) -> str:
        outcome = " has no result" if self.value is None else f" = {self.value}"
        details = ", ".join([*flag_names(self.flags), counted(self.cycles, "cycle")])
        return f"<Result {call_text(self)}{outcome}: {details}>"


class NoResult(DecsimError, ArithmeticError):
    """An operation on machine numbers raised a flag that leaves no result."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"{call_text(self.result)} has no result: {', '.join(flag_names(self.result.flags))}"


def call_text(result: Result) -> str:
    return f"{result.function}({', '.join(map(str, result.args))})"
