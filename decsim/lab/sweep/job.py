"""The work on one chunk, the same in this process, in a worker and on a cluster."""

import io
import pickle
import pkgutil
import threading
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from decsim.computer import Computer
from decsim.errors import DecsimError, Notice
from decsim.functions.record import Reference
from decsim.lab.accuracy.judge import SPLIT_ONE_IN, Judge
from decsim.lab.accuracy.tally import MAP_SIDE, Errors, Tally
from decsim.lab.sampling.interval_map import Scale
from decsim.lab.sampling.plan import Chunk

COLUMNS = 500  # of the plot
_LARGEST_SUBSAMPLE = 16_384  # calls, about, on which the error is split


@dataclass(frozen=True)
class InformedChunk(Chunk):
    """A chunk, with the worst errors that its sweep has found so far."""

    known: Errors


@dataclass(frozen=True)
class SweepJob:
    computer: Computer
    function: str
    method: str
    reference: Reference | None
    axis: Scale
    y_axis: Scale | None = None
    calls: int = 0  # in the whole plan
    result: int = 0

    @cached_property
    def judge(self) -> Judge:
        one_in = max(SPLIT_ONE_IN, self.calls // _LARGEST_SUBSAMPLE)
        return Judge(
            self.computer,
            self.function,
            method=self.method,
            reference=self.reference,
            split_one_in=one_in,
            result=self.result,
        )

    @cached_property
    def packed(self) -> bytes:
        """For `run_packed`. A worker needs no source file."""
        fields = self.computer, self.function, self.method, self.reference, self.axis, self.y_axis
        return pack((*fields, self.calls, self.result))

    def run(self, chunk: Chunk) -> Tally:
        args = chunk.rows()
        outcomes = self.computer.call_many(self.function, *args)
        bins, cells = self.axis.bins(args[0], COLUMNS), None
        if self.y_axis:
            row, column = self.y_axis.bins(args[1], MAP_SIDE), self.axis.bins(args[0], MAP_SIDE)
            cells = row * MAP_SIDE + column
        return self.judge.tally(
            args,
            outcomes,
            ordered=chunk.part.ordered,
            bins=bins,
            skip_first=chunk.overlaps,
            cells=cells,
            known=chunk.known if isinstance(chunk, InformedChunk) else None,
        )


def pack(work: object) -> bytes:
    """Pickle work for another process, with any lambda or local function that it holds."""
    import cloudpickle
    import mpmath

    # A copy of `mpmath.sin` would keep its own context, at a precision that nobody sets.
    names = {id(value): name for name, value in vars(mpmath).items()}

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, value: object) -> Any:
            if id(value) in names:
                return pkgutil.resolve_name, (f"mpmath:{names[id(value)]}",)
            return super().reducer_override(value)

    packed = io.BytesIO()
    try:
        Pickler(packed).dump(work)
    except (pickle.PicklingError, TypeError, AttributeError, ValueError) as error:
        raise DecsimError(f"the reference cannot be sent to another process: {error}") from None
    return packed.getvalue()


def usable_jobs(jobs: int, reference: Reference | None) -> int:
    """`jobs`, or 1 with a notice if the reference cannot be sent to a worker."""
    if jobs > 1 and callable(reference):
        try:
            pack(reference)
        except DecsimError as error:
            warnings.warn(Notice(f"{error}; this process does all the work"), stacklevel=1)
            return 1
    return jobs


def reference_name(reference: Reference | None) -> str | None:
    """What reports call a reference: a formula's text, or a Python function's name."""
    if reference is None or isinstance(reference, str):
        return reference
    return str(getattr(reference, "__name__", type(reference).__name__))


class _Latest(threading.local):
    """Each thread of a worker keeps its task, and so its translated firmware and its judge."""

    packed = b""
    task: SweepJob


_latest = _Latest()


def run_packed(packed: bytes, chunk: Chunk) -> Tally:
    if packed != _latest.packed:
        _latest.task, _latest.packed = SweepJob(*pickle.loads(packed)), packed
    return _latest.task.run(chunk)
