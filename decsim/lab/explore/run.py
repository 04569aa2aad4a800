"""Running a grid: draw the arguments, hand out the designs, and gather their costs."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import Any

from decsim.asm.assembler import find_firmware
from decsim.asm.sources import shipped_firmwares
from decsim.computer import Computer
from decsim.computer.options import PRECISIONS
from decsim.errors import DecsimError
from decsim.functions.record import Reference
from decsim.host.pool import Pool, check_jobs
from decsim.host.programs import require_synthesis
from decsim.lab.accuracy.judge import Judge
from decsim.lab.explore.findings import CELLS, USUAL_COSTS, Exploration
from decsim.lab.explore.grid import TIMING_KEYS, Grid, Point, Vary, make_grid
from decsim.lab.explore.measure import Design, Workload, entry_points, measure, measure_packed
from decsim.lab.sampling import Sampling
from decsim.lab.sampling.plan import Progress
from decsim.lab.sweep.job import pack, usable_jobs
from decsim.lab.sweep.result import Limit, read_limit
from decsim.lab.sweep.run import judged_plans

MAX_COUNT = 100_000


def explore(
    functions: Sequence[str],
    vary: Vary | None,
    sampling: Sampling,
    options: Mapping[str, Any],
    *,
    reference: Reference | None = None,
    max_rel: Limit = None,
    synth: bool = False,
    jobs: int = 1,
    progress: Progress = lambda done, total: None,
) -> Exploration:
    """Measure every design of a grid on the same arguments.

    `vary` gives each key its values, or None for all of them. `synth` adds the logic cells of each
    design's twin as a cost. Those `options` of `Computer` that are not None hold for every design.
    """
    check_jobs(jobs)
    count = sampling.count
    if count is not None and not 1 <= count <= MAX_COUNT:
        raise DecsimError(f"the count must be from 1 to {MAX_COUNT:,}, not {count}")
    if not functions:
        raise DecsimError("there is no function to explore")
    if synth:
        require_synthesis()
    fixed = {key: value for key, value in options.items() if value is not None}
    limit, grid = read_limit(max_rel), make_grid({} if vary is None else vary, fixed)
    widest, names = _widest(grid, functions)
    count = count or (1000 if widest.bulk_engine == "native" else 10)
    sampling = replace(sampling, count=count)
    plans = {plan.function: plan for plan in judged_plans(widest, names, sampling)}
    for name in names:
        Judge(widest, name, reference=reference)  # refuses what it cannot judge, before any work
    args = {name: next(plan.chunks(count)).rows() for name, plan in plans.items()}

    workload = Workload(args, reference, synth)
    measured = _measure_all(grid, workload, usable_jobs(jobs, reference), progress)
    done = [each for each in measured if isinstance(each, Design)]
    left_out: dict[str, list[Point]] = {}
    for point, each in zip(grid.points, measured, strict=True):
        if isinstance(each, DecsimError):
            if not done:
                raise each
            left_out.setdefault(str(each), []).append(point)
    accuracy = {each.results_digest: each.accuracy for each in done if each.accuracy}
    designs = [replace(each, accuracy=accuracy[each.results_digest]) for each in done]
    intervals = {name: plan.intervals[0] for name, plan in plans.items()}
    warnings = list(dict.fromkeys(warning for each in done for warning in each.warnings))
    costs = (*USUAL_COSTS, CELLS) if synth else USUAL_COSTS
    return Exploration(
        grid, intervals, count, sampling.seed, designs, left_out, warnings, limit, costs
    )


def _widest(grid: Grid, functions: Sequence[str]) -> tuple[Computer, list[str]]:
    """A computer of the most digits that has the functions, and its names for them.

    Arguments drawn for a narrower one would end in zeros here, and multiply too fast.
    """

    def size(point: Point) -> tuple[int, ...]:
        usual = PRECISIONS.get(str(point.get("precision")), 0)
        fixed = find_firmware(str(point["firmware"])).ieee
        digits, emax = (point.get(key) or fixed.get(key) for key in ("digits", "emax"))
        return int(digits or usual), int(emax or 0)

    errors, lacking, shipped = [], set(), shipped_firmwares()
    for point in sorted(grid.points, key=size, reverse=True):
        if point["firmware"] not in lacking:
            computer = None
            try:
                computer = Computer(**grid.options(point))
                return computer, entry_points(computer, functions)
            except DecsimError as error:
                errors.append(error)
                # Users' microcode may have a function on some machines only.
                if computer and computer.firmware in shipped and not computer.options["load"]:
                    lacking.add(point["firmware"])
    raise errors[0]


def _measure_all(
    grid: Grid, workload: Workload, jobs: int, progress: Progress
) -> list[Design | DecsimError]:
    """Measure every design, and judge at least one of each `results_digest`.

    A digest is known only once its design is built. So the first round judges one of the designs
    that differ in timing keys alone, and later rounds one of each digest that is still unjudged.
    """
    points = grid.points
    measured: dict[int, Design | DecsimError] = {}
    places = list(range(len(points)))
    to_judge = _first_of_each({place: _without_timing(points[place]) for place in places})
    progress(0, len(points))
    jobs = min(jobs, len(points))
    with ExitStack() as stack:
        pool = stack.enter_context(closing(Pool(jobs))) if jobs > 1 else None
        while places:
            calls = [
                (points[at], grid.options(points[at]), workload, at in to_judge) for at in places
            ]
            answers = [
                pool.submit(measure_packed, pack(call)) if pool else partial(measure, *call)
                for call in calls
            ]
            for place, wait in zip(places, answers, strict=True):
                measured[place] = wait()
                progress(len(measured), len(points))
            done = {at: each for at, each in measured.items() if isinstance(each, Design)}
            judged = {each.results_digest for each in done.values() if each.accuracy}
            digests = {at: each.results_digest for at, each in done.items()}
            to_judge = {at for at in _first_of_each(digests) if digests[at] not in judged}
            places = sorted(to_judge)
    return list(measured.values())


def _without_timing(point: Point) -> tuple[object, ...]:
    return tuple(value for key, value in point.items() if key not in TIMING_KEYS)


def _first_of_each(groups: Mapping[int, Hashable]) -> set[int]:
    """The first place in each group, given the group of each place."""
    return set({group: place for place, group in reversed(list(groups.items()))}.values())
