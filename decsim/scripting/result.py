"""The result of one call."""

from dataclasses import dataclass
from decimal import Decimal

from decsim.errors import DecsimError
from decsim.machine.isa import Flag
from decsim.scripting.meter import flag_names
from decsim.text.notation import counted

HEADINGS = ("call", "value", "flags", "cycles")


@dataclass(frozen=True, init=False, repr=False)
class Result:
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

    def _repr_html_(self) -> str:
        from decsim.text import html

        return html.table(HEADINGS, [table_row(self)], left=(0, 2))


class NoResult(DecsimError, ArithmeticError):
    """An operation on machine numbers raised a flag that leaves no result."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return f"{call_text(self.result)} has no result: {', '.join(flag_names(self.result.flags))}"


def call_text(result: Result) -> str:
    return f"{result.function}({', '.join(map(str, result.args))})"


def table_row(result: Result) -> list[str]:
    """A result's cells under `HEADINGS`."""
    value = "no result" if result.value is None else str(result.value)
    return [call_text(result), value, ", ".join(flag_names(result.flags)), f"{result.cycles:,}"]
