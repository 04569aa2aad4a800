"""Running sweeps: cut each plan into chunks, hand them out, and add up the tallies."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.functions.record import Reference
from decsim.host.locks import updating
from decsim.host.pool import Pool, check_jobs, cores
from decsim.lab.accuracy.single_result import judged_results
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sampling import Plan, Sampling
from decsim.lab.sampling.plan import MAX_COUNT, Chunk, Progress
from decsim.lab.sweep.checkpoint import Checkpoint
from decsim.lab.sweep.cluster import Cluster
from decsim.lab.sweep.job import InformedChunk, SweepJob, reference_name, run_packed, usable_jobs
from decsim.lab.sweep.result import Sweep
from decsim.text.files import PathLike

_CHUNKS_A_SECOND = 10
_CHUNKS_AHEAD = 4  # for each worker
_POOL_SECONDS = 2  # a shorter sweep starts no workers
_DAY = 86_400
_TOO_LONG = 7 * _DAY


class _LocalWorkers:
    """Worker processes on this host, with the interface of `Cluster`. One job needs no process."""

    def __init__(self, jobs: int) -> None:
        self.width, self._pool = jobs, Pool(jobs) if jobs > 1 else None

    def submit(self, task: SweepJob, chunk: Chunk) -> Callable[[], Tally]:
        """Start a chunk, and return a function that waits for its tally."""
        if self._pool:
            return self._pool.submit(run_packed, task.packed, chunk)
        return partial(task.run, chunk)

    def close(self) -> None:
        if self._pool:
            self._pool.close()


def sweeps(
    computer: Computer,
    functions: Iterable[str],
    sampling: Sampling,
    *,
    judge: str = "screened",
    reference: Reference | None = None,
    jobs: int | None = None,
    checkpoint: PathLike | None = None,
    scheduler: str | None = None,
    progress: Progress = lambda done, total: None,
) -> list[Sweep]:
    """Judge some functions on one set of workers."""
    if jobs is not None:
        check_jobs(jobs)
    if jobs is not None and scheduler is not None:
        raise DecsimError("--jobs cannot go with --scheduler, whose workers do all the work")
    plans = [
        replace(plan, result=result)
        for plan in judged_plans(computer, functions, sampling)
        for result in judged_results(computer, plan.function, reference)
    ]
    tasks = [
        SweepJob(computer, p.function, judge, reference, p.axis, p.y_axis, p.count, p.result)
        for p in plans
    ]
    for task in tasks:
        _ = task.judge  # refuses what it cannot judge, before any work starts
    total, rate = sum(plan.count for plan in plans), _rate(computer, judge)
    confirmed = checkpoint is not None or scheduler is not None
    _refuse_if_too_long(total, total / rate / min(jobs or cores(), cores()), confirmed)

    with ExitStack() as stack:
        store, tallies = None, {plan.label: Tally() for plan in plans}
        if checkpoint is not None:
            stack.enter_context(updating(checkpoint, wait=False))
            store = Checkpoint(checkpoint)
            tallies = store.resume(zip(tasks, plans, strict=True))
            stack.callback(store.close)
        done = sum(tally.count for tally in tallies.values())
        size = rate // _CHUNKS_A_SECOND
        work = (
            (plan.label, task, InformedChunk(**vars(chunk), known=tallies[plan.label].errors))
            for task, plan in zip(tasks, plans, strict=True)
            for chunk in plan.chunks(size, tallies[plan.label].count)
        )
        if jobs is None and total - done < _POOL_SECONDS * rate:
            jobs = 1
        jobs = min(jobs or cores(), -(-(total - done) // size))
        workers = (
            Cluster(scheduler)
            if scheduler is not None and done < total
            else _LocalWorkers(usable_jobs(jobs, reference))
        )
        stack.callback(workers.close)
        progress(done, total)
        for function, tally in _in_order(workers, work):
            tallies[function] += tally
            if store:
                store.record(function, tallies[function])
            done += tally.count
            progress(done, total)
    name = reference_name(reference)
    return [Sweep(plan, tallies[plan.label], None, name) for plan in plans]


def judged_plans(computer: Computer, functions: Iterable[str], sampling: Sampling) -> list[Plan]:
    for plan in (plans := sampling.plans(computer, functions)):
        if not plan.intervals:
            raise DecsimError(f"{plan.function} takes no argument, so there is nothing to sample")
    return plans


def sweep(computer: Computer, function: str, /, **options: Any) -> Sweep:
    """Judge one function. The keywords are the fields of `Sampling`, and those of `sweeps`."""
    others = {name: options[name] for name in options.keys() - Sampling.keywords()}
    return sweeps(computer, [function], Sampling.among(options), **others)[0]


def _in_order(
    workers: _LocalWorkers | Cluster, work: Iterator[tuple[str, SweepJob, Chunk]]
) -> Iterator[tuple[str, Tally]]:
    """Each chunk's tally, with only a few chunks handed out ahead."""
    pending: deque[tuple[str, Callable[[], Tally]]] = deque()
    ahead = 0
    for number, (label, task, chunk) in enumerate(work):
        if number % 64 == 0:
            ahead = _CHUNKS_AHEAD * workers.width
        pending.append((label, workers.submit(task, chunk)))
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


def _refuse_if_too_long(count: int, seconds: float, confirmed: bool) -> None:
    if count <= MAX_COUNT and (confirmed or seconds < _TOO_LONG):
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
