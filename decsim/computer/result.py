"""The result of one call."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from decsim.computer.meter import flag_names
from decsim.errors import DecsimError
from decsim.machine.description import Description
from decsim.machine.isa import NO_RESULT, Flag
from decsim.machine.modes import Mode
from decsim.text.display import Displayed
from decsim.text.notation import counted


@dataclass(frozen=True, init=False, repr=False)
class Result(Displayed):
    function: str
    args: tuple[Decimal, ...]  # as the machine got them: rounded to `digits`
    value: Decimal | None  # the first result
    flags: frozenset[Flag]
    cycles: int
    microinstructions: int
    values: tuple[Decimal | None, ...]  # one for each result of the entry; all None if it `failed`
    mode: Mode | None = None  # at the start of the call, if the machine has a mode register

    def __init__(
        self,
        function: str,
        args: tuple[Decimal, ...],
        value: Decimal | None,
        flags: frozenset[Flag],
        cycles: int,
        microinstructions: int,
        values: tuple[Decimal | None, ...] | None = None,
        mode: Mode | None = None,
    ) -> None:
        """A frozen dataclass's own `__init__` would take longer than the native engine's sine."""
        own = self.__dict__
        own["function"], own["args"], own["value"] = function, args, value
        own["flags"], own["cycles"], own["microinstructions"] = flags, cycles, microinstructions
        own["values"] = (value,) if values is None else values
        if mode:
            own["mode"] = mode

    @property
    def failed(self) -> bool:
        """Whether a flag leaves it without results. An entry that has none need not fail."""
        return self.value is None and not NO_RESULT.isdisjoint(self.flags)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Result) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        """A NaN goes by its text, so that two runs of a call are equal and an sNaN never raises."""
        numbers = (
            tuple(str(x) if x is not None and x.is_nan() else x for x in each)
            for each in (self.args, (self.value,), self.values)
        )
        return self.function, *numbers, self.flags, self.cycles, self.microinstructions, self.mode

    def __repr__(self) -> str:
        values = ", ".join(map(str, self.values))
        outcome = " has no result" if self.value is None else f" = {values}"
        details = ", ".join([*flag_names(self.flags), counted(self.cycles, "cycle")])
        return f"<Result {call_text(self)}{outcome}: {details}>"


class NoResult(DecsimError, ArithmeticError):
    """An operation on machine numbers raised a flag that leaves no result."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        why = ", ".join(flag_names(self.result.flags)) if self.result.failed else "it gives none"
        return f"{call_text(self.result)} has no result: {why}"


def given(
    values: Sequence[Decimal], flags: frozenset[Flag], machine: Description
) -> tuple[Decimal | None, ...]:
    """What a call's result registers stand for, with these flags.

    An IEEE call always has its first result. It lacks the others if it was ended early, by a NaN
    or at a pole.
    """
    if not machine.ieee:
        return tuple(values) if NO_RESULT.isdisjoint(flags) else (None,) * len(values)
    if values and (values[0].is_nan() or Flag.DIVIDE_BY_ZERO in flags):
        return values[0], *(None,) * (len(values) - 1)
    return tuple(values)


def call_text(result: Result) -> str:
    return f"{result.function}({', '.join(map(str, result.args))})"
