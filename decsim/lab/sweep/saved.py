"""The sweeps that a checkpoint holds, read without a computer: their microcode may be long gone."""

from dataclasses import dataclass
from decimal import Decimal

from decsim.errors import DecsimError
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sampling import Interval, Plan
from decsim.lab.sampling.scale import Scale
from decsim.lab.sweep.checkpoint import SUPERSEDED, Identity, damaged, load
from decsim.lab.sweep.result import Sweep
from decsim.machine.description import describe
from decsim.text.files import PathLike


@dataclass(frozen=True)
class SavedSweep:
    """A sweep as far as it got. Its plan describes the arguments, but has no rows."""

    sweep: Sweep
    planned: int  # calls, edges included
    superseded: bool  # the function has since been swept with other microcode
    microcode: str  # its fingerprint
    design: str | None  # the firmware's name, its precision and its scheme, where they were saved
    machine: dict[str, str]  # the description's keys, as `--set` takes them
    angle: str
    judge: str
    argument_file: str | None  # the digest of its rows

    @property
    def finished(self) -> bool:
        return self.sweep.tally.count == self.planned


def saved_sweeps(path: PathLike) -> list[SavedSweep]:
    """All that a checkpoint holds: the latest sweep of each function, then the superseded."""
    held = load(path)
    try:
        found = [_saved(name, *entry) for name, entry in held.items()]
    except (ValueError, TypeError, ArithmeticError, DecsimError):
        raise damaged(path) from None
    return sorted(found, key=lambda saved: saved.superseded)


def _saved(name: str, identity: Identity, tally: Tally) -> SavedSweep:
    function, superseded, _ = name.partition(SUPERSEDED)
    machine = dict(pair.split("=") for pair in identity["machine"].split(", "))
    intervals = tuple(map(_interval, identity["interval"].split(" and ")))
    plan = Plan(
        function,
        identity["sampling"],
        intervals,
        parts=(),
        axis=Scale(describe({}, None, machine), intervals[0]),
        edges=int(identity["number of edges"]),
        seed=int(identity["seed"]),
        listed=None,
    )
    return SavedSweep(
        Sweep(plan, tally, None, _unless_none(identity["reference"])),
        planned=int(identity["count"]),
        superseded=bool(superseded),
        microcode=identity["firmware"],
        design=identity.get("design"),
        machine=machine,
        angle=identity["angle"],
        judge=identity["judge"],
        argument_file=_unless_none(identity["argument file"]),
    )


def _interval(text: str) -> Interval:
    low, high = map(Decimal, text.split(" to "))
    if not (low.is_finite() and high.is_finite()):
        raise ValueError(text)
    return Interval(low, high)


def _unless_none(text: str) -> str | None:
    return None if text == "none" else text
