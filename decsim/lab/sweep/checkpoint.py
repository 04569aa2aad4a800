"""Checkpoints. Chunks are summed in order, so a function's whole state is the tally so far."""

import json
import os
import time
from dataclasses import asdict

from decsim.errors import DecsimError
from decsim.lab.judging.tally import Tally
from decsim.lab.sampling import Plan
from decsim.lab.sweep.task import Task
from decsim.text.files import PathLike, check_format, read_text, write_text

FORMAT = 1
_KIND = "decsim sweep checkpoint"
_SECONDS_BETWEEN_SAVES = 2.0

Identity = dict[str, str]


class Checkpoint:
    """The sweeps in a file, by function: what each is a sweep of, and its tally."""

    def __init__(self, path: PathLike) -> None:
        self.path = os.path.abspath(path) if path == "-" else os.fspath(path)
        # An empty file is what mktemp leaves.
        started = os.path.exists(self.path) and os.path.getsize(self.path) > 0
        self.sweeps: dict[str, tuple[Identity, Tally]] = _load(self.path) if started else {}
        self._saved = time.monotonic()

    def resume(self, task: Task, plan: Plan) -> Tally:
        """The tally so far, unless it is that of another sweep."""
        asked = _identity(task, plan)
        kept, tally = self.sweeps.setdefault(plan.function, (asked, Tally.empty()))
        for key, value in asked.items():
            if kept.get(key) != value:
                raise DecsimError(
                    f"{self.path} is the checkpoint of a sweep of {plan.function} with a different "
                    f"{key}: {_difference(kept.get(key, ''), value)}; "
                    "delete it, or name another file"
                )
        if not 0 <= tally.count <= plan.count:
            raise DecsimError(f"{self.path}: the checkpoint is damaged: its count is impossible")
        return tally

    def record(self, function: str, tally: Tally) -> None:
        self.sweeps[function] = self.sweeps[function][0], tally
        if time.monotonic() - self._saved >= _SECONDS_BETWEEN_SAVES:
            self.save()

    def save(self) -> None:
        sweeps = {
            function: {"of": identity, "tally": tally.to_json()}
            for function, (identity, tally) in self.sweeps.items()
        }
        write_text(
            self.path, json.dumps({"kind": _KIND, "format": FORMAT, "sweeps": sweeps}) + "\n"
        )
        self._saved = time.monotonic()


def _load(path: str) -> dict[str, tuple[Identity, Tally]]:
    try:
        document = json.loads(read_text(path))
        if document["kind"] != _KIND:
            raise ValueError
        try:
            check_format(document["format"], FORMAT)
        except DecsimError as error:
            raise DecsimError(f"{path}: {error}") from None
        return {
            function: ({k: str(v) for k, v in kept["of"].items()}, Tally.from_json(kept["tally"]))
            for function, kept in document["sweeps"].items()
        }
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DecsimError(f"{path}: not the checkpoint of a sweep, or a damaged one") from None


def _identity(task: Task, plan: Plan) -> Identity:
    """All that decides the result. A cause stands before its effects, to be the one reported."""
    computer = task.computer
    machine = asdict(computer.description)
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
        "reference": task.reference or "none",
        "judge": task.method,
    }


def _difference(kept: str, asked: str) -> str:
    there, here = kept.split(", "), asked.split(", ")
    return "{}, not {}".format(
        *(", ".join(x for x in a if x not in b) for a, b in ((there, here), (here, there)))
    )
