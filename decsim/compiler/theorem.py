"""From bounds on a routine's result to a bound in ulps on the entry's, or the reason for none."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal

from decsim.compiler.proof.bounds import FAR, Bounds
from decsim.compiler.proof.search import Bisection, Point, ProofRegion
from decsim.compiler.ranges import ONE, ZERO
from decsim.compiler.task import Candidate, Task
from decsim.functions.analysis.values import power_of_ten
from decsim.host.time_limit import report_stage
from decsim.lab.sampling.ordinals import least_decade
from decsim.text.decimal_context import wide_context

WORK = 400_000  # operations on bounds; some ten seconds
_TIGHTENING = 8000
_AWAY_FROM_ZERO = ("up", "floor", "ceiling")

Judge = Callable[[Sequence[Point]], Sequence[float]]  # the machine's errors in ulps; inf if wrong


@dataclass(frozen=True)
class Proof:
    """No result errs by more than `bound_ulp`. Without one, `obstacle` says why there is no proof.

    `suspects` are arguments at which it failed, and where the routine may be wrong.
    """

    bound_ulp: Decimal | None = None
    obstacle: str = ""
    assumptions: tuple[str, ...] = ()
    suspects: tuple[Point, ...] = ()


def prove(task: Task, candidate: Candidate, judge: Judge) -> Proof:
    if not candidate.regions:
        return Proof(obstacle=candidate.obstacle or "the route gives no bounds")
    report_stage(f"proving the {candidate.route}")
    search = search_for(task, candidate.regions, WORK)
    errors = judge(search.points) if search.points else []
    wrong = [p for p, error in zip(search.points, errors, strict=True) if error > task.max_ulp]
    suspects = (*wrong[:: 1 + len(wrong) // 20], *(place for place, _ in search.stuck))
    if wrong:
        return Proof(obstacle=f"it fails at {task.place(wrong[0])}", suspects=suspects)
    if search.stuck:
        place, cause = max(search.stuck, key=lambda each: bool(each[1]))
        cause = cause or "the proof ran out of its allowance of work"
        return Proof(obstacle=f"near {task.place(place)}, {cause}", suspects=suspects)
    search.tighten(_TIGHTENING)
    tried = Decimal(f"{max(errors, default=0) * (1 + 1e-12):.15e}")
    bound = min(max(Decimal(task.rounding_ulp) + search.worst, tried), Decimal(str(task.max_ulp)))
    rounded_up = wide_context(max(bound.adjusted(), 0) + 5, ROUND_CEILING).normalize(bound)
    return Proof(min(rounded_up, Decimal(str(task.max_ulp))), assumptions=candidate.assumptions)


def search_for(task: Task, regions: Sequence[ProofRegion], work: int) -> Bisection:
    """A search of the regions for where the error before rounding is more than the task allows."""
    machine = task.computer.description
    least = power_of_ten(least_decade(machine))
    search = Bisection(machine.digits, least, lambda each: excess(task, each), task.spare_ulp, work)
    for region in regions:
        search.cover(region)
    return search


def excess(task: Task, result: Bounds) -> Decimal:
    """The most ulps by which the rounded result's error can pass that of the rounding itself.

    With `max_abs`, an ulp counts as at least `max_abs` ÷ `max_ulp`.
    """
    machine, found = task.computer.description, result.range
    least = power_of_ten(least_decade(machine))
    if found.most < least * (4 if machine.ieee else 9) / 10:
        return ZERO  # both underflow
    if found.nearest > power_of_ten(machine.emax + 1):
        return ZERO
    ulp = power_of_ten(found.nearest.adjusted() + 1 - machine.digits) if found.nearest else 1 / FAR
    ulps = min(result.relative.scaleb(machine.digits), result.absolute / ulp)
    rounding = Decimal(task.rounding_ulp)
    # Rounded to the coarser places above a power of ten, a result errs by more ulps of one below.
    if ulps and (not found.nearest or found.nearest.adjusted() < found.most.adjusted()):
        ulps += 9 * rounding * (machine.first_rounding in _AWAY_FROM_ZERO or ulps >= 5)
    if task.max_abs and (unit := task.max_abs / Decimal(str(task.max_ulp))) > ulp:
        coarsest = power_of_ten(found.most.adjusted() + 1 - machine.digits)
        is_fine = machine.first_rounding not in _AWAY_FROM_ZERO and 2 * result.absolute < unit
        rounded = rounding * (min(coarsest / unit, ONE) if is_fine else coarsest / unit)
        ulps = min(ulps, max(result.absolute / unit + rounded - rounding, ZERO))
    return ulps
