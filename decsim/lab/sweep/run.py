"""Running sweeps: cut each plan into chunks, hand them out, and add up the tallies."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import Any, Protocol

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.host.pool import Pool, check_jobs, cores
from decsim.lab.accuracy.tally import Tally
from decsim.lab.appendix import ErrorFigures, claim_for
from decsim.lab.sampling import Plan, Sampling
from decsim.lab.sampling.intervals import interval_for
from decsim.lab.sampling.plan import MAX_COUNT, Chunk, Progress
from decsim.lab.sweep.checkpoint import Checkpoint
from decsim.lab.sweep.cluster import Cluster
from decsim.lab.sweep.result import Sweep
from decsim.lab.sweep.task import Task, run_packed
from decsim.text.files import PathLike

_CHUNKS_A_SECOND = 10
_CHUNKS_AHEAD = 4  # for each worker
_WORTH_A_POOL = 2  # seconds
_DAY = 86_400
_TOO_LONG = 7 * _DAY


class Workers(Protocol):
    @property
    def width(self) -> int:
        """How many chunks can be worked on at once."""

    def submit(self, task: Task, chunk: Chunk) -> Callable[[], Tally]:
        """Hand over a chunk. What is returned waits for its tally."""


class _ThisProcess:
    width = 1

    def submit(self, task: Task, chunk: Chunk) -> Callable[[], Tally]:
        return partial(task.run, chunk)


class _ThisHost:
    def __init__(self, jobs: int) -> None:
        self.width, self._pool = jobs, Pool(jobs)

    def submit(self, task: Task, chunk: Chunk) -> Callable[[], Tally]:
        return self._pool.submit(run_packed, task.packed, chunk)

    def close(self) -> None:
        self._pool.close()


def sweep(computer: Computer, function: str, **options: Any) -> Sweep:
    """Judge one function. The options are those of `sweeps`."""
    return sweeps(computer, [function], **options)[0]


def sweeps(
    computer: Computer,
    functions: Iterable[str],
    *,
    judge: str = "screened",
    reference: str | None = None,
    jobs: int | None = None,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
    **sampling: Any,
) -> list[Sweep]:
    """Judge some functions on one set of workers. The other options are `Sampling`'s fields."""
    if jobs is not None:
        check_jobs(jobs)
    if jobs is not None and scheduler is not None:
        raise DecsimError("--jobs cannot go with --scheduler, whose workers do all the work")
    choice = Sampling(**sampling)
    plans = [
        choice.plan(computer, name) for name in dict.fromkeys(map(computer.resolve, functions))
    ]
    tasks = [Task(computer, plan.function, judge, reference, plan.axis) for plan in plans]
    for task in tasks:
        _ = task.judge  # refuses what it cannot judge, before any work starts
    total, rate = sum(plan.count for plan in plans), _rate(computer, judge)
    meant = checkpoint is not None or scheduler is not None
    _refuse_if_endless(total, total / rate / min(jobs or cores(), cores()), meant)

    store = None if checkpoint is None else Checkpoint(checkpoint)
    tallies = {plan.function: Tally.empty() for plan in plans}
    if store:
        tallies = store.resume(zip(tasks, plans, strict=True))
    done = sum(tally.count for tally in tallies.values())
    size = rate // _CHUNKS_A_SECOND
    work = (
        (task, chunk)
        for task, plan in zip(tasks, plans, strict=True)
        for chunk in plan.chunks(size, tallies[plan.function].count)
    )
    if jobs is None and total - done < _WORTH_A_POOL * rate:
        jobs = 1
    jobs = min(jobs or cores(), -(-(total - done) // size))

    with ExitStack() as stack:
        if store:
            stack.callback(store.close)
        workers: Workers = _ThisProcess()
        if scheduler is not None and done < total:
            workers = stack.enter_context(closing(Cluster(scheduler)))
        elif jobs > 1:
            workers = stack.enter_context(closing(_ThisHost(jobs)))
        progress(done, total)
        for function, tally in _in_order(workers, work):
            tallies[function] += tally
            if store:
                store.record(function, tallies[function])
            done += tally.count
            progress(done, total)
    return [
        Sweep(
            plan, tallies[plan.function], None if reference else _printed(computer, plan), reference
        )
        for plan in plans
    ]


def _in_order(workers: Workers, work: Iterator[tuple[Task, Chunk]]) -> Iterator[tuple[str, Tally]]:
    """Each chunk's tally, with only a few chunks handed out ahead."""
    pending: deque[tuple[str, Callable[[], Tally]]] = deque()
    ahead = 0
    for number, (task, chunk) in enumerate(work):
        if number % 64 == 0:
            ahead = _CHUNKS_AHEAD * workers.width
        pending.append((task.function, workers.submit(task, chunk)))
        while len(pending) >= ahead:
            function, wait = pending.popleft()
            yield function, wait()
    for function, wait in pending:
        yield function, wait()


def _rate(computer: Computer, judge: str) -> int:
    """Roughly, the arguments that a core gets through in a second."""
    if computer.bulk_engine != "native":
        return 200
    if judge == "mpmath":
        return 5_000
    return 400_000 if computer.description.digits <= 16 else 50_000


def _refuse_if_endless(count: int, seconds: float, meant: bool) -> None:
    if count <= MAX_COUNT and (meant or seconds < _TOO_LONG):
        return
    days = seconds / _DAY
    time = f"{days:.0f} days" if days < 730 else f"{_rounded(days / 365)} years"
    advice = ", or show that you mean it with --checkpoint or --scheduler" * (count <= MAX_COUNT)
    raise DecsimError(
        f"{_rounded(count)} calls would take about {time} here; "
        f"narrow the interval or take a sample{advice}"
    )


def _rounded(number: float) -> str:
    return f"{number:,.0f}" if number < 1e6 else f"{number:.1e}"


def _printed(computer: Computer, plan: Plan) -> ErrorFigures | None:
    """The paper's figures, if the algorithm and the interval are those that they are for."""
    claim = claim_for(computer, plan.function)
    if claim is None:
        return None
    same = plan.axis.interval == interval_for(computer, plan.function, claim.low, claim.high)
    return claim.printed if same else None
