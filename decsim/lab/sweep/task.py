"""The work on one chunk, the same in this process, in a worker and on a cluster."""

import pickle
import threading
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from decsim.computer import Computer
from decsim.lab.accuracy.judge import Judge
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sampling.plan import Chunk
from decsim.lab.sampling.scale import Scale

COLUMNS = 500  # of the plot


@dataclass(frozen=True)
class Task:
    computer: Computer
    function: str
    method: str
    reference: str | None
    axis: Scale

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.computer, self.function, method=self.method, reference=self.reference)

    @cached_property
    def packed(self) -> bytes:
        """For `run_packed`. A worker needs no source file."""
        fields = self.computer, self.function, self.method, self.reference, self.axis
        return pickle.dumps(fields)

    def run(self, chunk: Chunk) -> Tally:
        args = chunk.rows()
        outcomes = self.computer.call_many(self.function, *args)
        bins = np.minimum((self.axis.places(args[0]) * COLUMNS).astype(np.int64), COLUMNS - 1)
        return self.judge.tally(
            args, outcomes, ordered=chunk.part.ordered, bins=bins, skip_first=chunk.overlaps
        )


class _Latest(threading.local):
    """Each thread of a worker keeps its task, and so its translated firmware and its judge."""

    packed = b""
    task: Task


_latest = _Latest()


def run_packed(packed: bytes, chunk: Chunk) -> Tally:
    if packed != _latest.packed:
        _latest.task, _latest.packed = Task(*pickle.loads(packed)), packed
    return _latest.task.run(chunk)
