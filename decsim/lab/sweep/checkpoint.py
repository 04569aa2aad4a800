"""Checkpoints. Chunks are summed in order, so a function's whole state is the tally so far.

A function's latest sweep is stored under its name, and one that other microcode has superseded
under NAME@FINGERPRINT, which any reader of format 1 carries along as if it were another function.
"""

import hashlib
import json
import os
import time
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from decsim.asm.parameters import reads_parameter
from decsim.errors import DecsimError, Notice
from decsim.functions.reference import true_value
from decsim.lab.accuracy.single_result import known_record
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sampling import Interval, Plan
from decsim.lab.sampling.interval_map import Scale
from decsim.lab.sweep.job import SweepJob, reference_name
from decsim.lab.sweep.result import Sweep
from decsim.machine.description import describe
from decsim.text.files import PathLike, check_format, read_to_update
from decsim.text.writing import write_text

FORMAT = 1
SUPERSEDED = "@"
_KIND = "decsim sweep checkpoint"
_SECONDS_BETWEEN_SAVES = 2.0
_PROBES = 32  # values of a Python reference that identify it
# What decides a result. The first difference is reported, so causes come before effects.
_DECISIVE = (
    *("machine", "angle", "firmware", "sampling", "argument file", "interval"),
    *("number of edges", "count", "seed", "reference", "judge"),
)

Identity = dict[str, str]


class Checkpoint:
    """A checkpoint file: for each function, the sweep's identity and its tally."""

    def __init__(self, path: PathLike) -> None:
        self.path = os.path.abspath(path) if path == "-" else os.fspath(path)
        # An empty file is what mktemp leaves.
        started = os.path.exists(self.path) and os.path.getsize(self.path) > 0
        self.sweeps = _load(self.path) if started else {}
        self._attempted = time.monotonic()
        self._failing = False

    def resume(self, sweeps: Iterable[tuple[SweepJob, Plan]]) -> dict[str, Tally]:
        """Each function's tally so far. If the file is that of another sweep, it is left alone."""
        asked = {plan.label: _identity(task, plan) for task, plan in sweeps}
        afresh = [name for name, identity in asked.items() if self._select(name, identity)]
        self._save()  # a file that cannot be written is better known now than in an hour
        if afresh:
            _notify(
                f"{self.path} was made with other microcode than this "
                f"({asked[afresh[0]]['firmware']}), so the sweep of {', '.join(afresh)} starts "
                f"afresh; the old tally stays in the file, and {self._show} reports it"
            )
        return {name: self.sweeps[name][1] for name in asked}

    def record(self, function: str, tally: Tally) -> None:
        """Take a function's new tally, and save if it is time to."""
        self.sweeps[function] = self.sweeps[function][0], tally
        if time.monotonic() - self._attempted < _SECONDS_BETWEEN_SAVES:
            return
        try:
            self._save()
        except DecsimError as error:
            if not self._failing:
                _notify(f"{error}; the sweep goes on, and will try again")
            self._failing = True

    def close(self) -> None:
        """Save a last time. A failure must not cost the result, nor hide why the sweep stopped."""
        try:
            self._save()
        except DecsimError as error:
            _notify(f"{error}; the work since the last save is not in the checkpoint")

    @property
    def _show(self) -> str:
        return f"`decsim sweep --show {self.path}`"

    def _select(self, function: str, asked: Identity) -> bool:
        """Put this microcode's tally under the function's name. True if it starts afresh."""
        fresh = asked, Tally()
        kept, _ = latest = self.sweeps.setdefault(function, fresh)
        afresh = False
        if kept["firmware"] != asked["firmware"]:
            self._require_same(function, _without_microcode(kept), _without_microcode(asked))
            self.sweeps[f"{function}{SUPERSEDED}{kept['firmware']}"] = latest
            self.sweeps[function] = self.sweeps.pop(
                f"{function}{SUPERSEDED}{asked['firmware']}", fresh
            )
            afresh = self.sweeps[function] is fresh
        self._require_same(function, self.sweeps[function][0], asked)
        return afresh

    def _require_same(self, function: str, kept: Identity, asked: Identity) -> None:
        for key in _DECISIVE:
            if kept[key] != asked[key]:
                raise DecsimError(
                    f"{self.path} is the checkpoint of a sweep of {function} with a different "
                    f"{key}: {_difference(kept[key], asked[key])}; "
                    f"name another file, or see what this one holds with {self._show}"
                )

    def _save(self) -> None:
        sweeps = {
            name: {"of": identity, "tally": tally.to_json()}
            for name, (identity, tally) in self.sweeps.items()
        }
        document = {"kind": _KIND, "format": FORMAT, "sweeps": sweeps}
        try:
            write_text(self.path, json.dumps(document) + "\n")
        finally:
            self._attempted = time.monotonic()
        self._failing = False


def _load(path: PathLike) -> dict[str, tuple[Identity, Tally]]:
    """All that a file holds, by name."""
    try:
        document = json.loads(read_to_update(path))
        if document["kind"] != _KIND:
            raise ValueError
        try:
            check_format(document["format"], FORMAT)
        except DecsimError as error:
            raise DecsimError(f"{path}: {error}") from None
        return {name: _entry(kept) for name, kept in document["sweeps"].items()}
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise _damaged(path) from None


def _damaged(path: PathLike) -> DecsimError:
    return DecsimError(f"{path}: not the checkpoint of a sweep, or a damaged one")


def _entry(kept: Any) -> tuple[Identity, Tally]:
    identity = {key: str(value) for key, value in kept["of"].items()}
    tally = Tally.from_json(kept["tally"])
    counts = tally.count, int(identity["number of edges"])
    if _DECISIVE - identity.keys() or not all(0 <= n <= int(identity["count"]) for n in counts):
        raise ValueError
    return identity, tally


def _identity(task: SweepJob, plan: Plan) -> Identity:
    """All that decides the result; and the design, which tells a reader whose microcode it is."""
    computer = task.computer
    machine = computer.description.keys_in_use()
    precision = f", {computer.precision} precision" * reads_parameter(computer.image, "precision")
    scheme = f", scheme {computer.scheme}" if computer.uses_scheme else ""
    return {
        "machine": ", ".join(f"{key}={value or 'whole'}" for key, value in machine.items()),
        "angle": computer.angle,
        "firmware": computer.image.fingerprint[:16],
        "sampling": plan.method,
        "argument file": plan.listed.digest[:16] if plan.listed else "none",
        "interval": " and ".join(f"{each.low} to {each.high}" for each in plan.intervals),
        "number of edges": str(plan.edges),
        "count": str(plan.count),
        "seed": str(plan.seed),
        "reference": _reference_identity(task, plan),
        "judge": task.method,
        "design": f"{computer.firmware} firmware{precision}{scheme}",
    } | ({"numbers": "ieee"} if computer.description.ieee else {})


def _reference_identity(task: SweepJob, plan: Plan) -> str:
    """A formula's text; for a Python function, its name and a digest of some of its values."""
    if callable(task.reference):
        record = known_record(task.computer, task.function, task.reference)
        machine, values = task.computer.description, []
        # The edges vary with the microcode, so they serve only if there is nothing else.
        for part in plan.parts[:-1] if 0 < plan.edges < plan.count else plan.parts:
            for row in range(0, part.count, part.count // _PROBES + 1):
                args = [column.decimal(0) for column in part.rows(row, row + 1)]
                if all(map(Decimal.is_finite, args)):
                    values.append(true_value(record, args, machine.digits, machine.emax).value)
        digest = hashlib.sha256(repr(values).encode()).hexdigest()[:8]
        return f"{reference_name(task.reference)} ({digest})"
    declared = task.computer.image.computes.get(task.function)
    return task.reference or (declared.written[task.result] if declared else "none")


def _without_microcode(identity: Identity) -> Identity:
    """An identity less the microcode and the number of edges, which depends on its ROM."""
    edges = int(identity["number of edges"])
    return identity | {
        "firmware": "any",
        "number of edges": "some" if edges else "0",
        "count": str(int(identity["count"]) - edges),
    }


def _difference(kept: str, asked: str) -> str:
    there, here = kept.split(", "), asked.split(", ")
    return "{}, not {}".format(
        *(", ".join(x for x in a if x not in b) for a, b in ((there, here), (here, there)))
    )


def _notify(message: str) -> None:
    warnings.warn(Notice(message), stacklevel=1)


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
    """A checkpoint's sweeps, read without a computer: each function's latest, then the rest."""
    held = _load(path)
    try:
        found = [_saved(name, *entry) for name, entry in held.items()]
    except (ValueError, TypeError, ArithmeticError, DecsimError):
        raise _damaged(path) from None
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
        axis=Scale(replace(describe({}, None, machine), ieee="numbers" in identity), intervals[0]),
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
