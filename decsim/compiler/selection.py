"""Builds and verifies each route, and keeps the fastest that passes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from decsim.compiler import routes
from decsim.compiler.advice import advice
from decsim.compiler.arguments import Arguments
from decsim.compiler.batches import Batch
from decsim.compiler.program import assemble_candidate, check_loadable
from decsim.compiler.source_file import interval_text, signature, source_text
from decsim.compiler.task import NotApplicable, Task
from decsim.compiler.verification import Verification, verify
from decsim.errors import DecsimError, MachineFault, unknown
from decsim.functions.analysis.values import NoValue, Pole
from decsim.host.time_limit import Progress, TimeLimitError, limited_time, report_stage
from decsim.lab.sampling import Interval
from decsim.text.decimal_context import in_own_context
from decsim.text.notation import counted, ulp_text, worst_of, wrapped

DEFAULT_SECONDS = 50  # so that the command ends within the minute


@dataclass(frozen=True)
class Attempt:
    """One route: its measurements if it got so far, and why it failed if it did."""

    route: str
    verification: Verification | None
    failure: str | None


@dataclass(frozen=True)
class Compilation:
    """The route that was kept, and every one that was tried.

    Cycles are measured on `usual`. `whole` is the task's interval within the machine's range.
    """

    task: Task
    kept: Verification
    attempts: tuple[Attempt, ...]
    usual: Interval
    whole: Interval

    @property
    def figures(self) -> list[tuple[str, str]]:
        """The measured figures in words, for the file's header and the report."""
        kept, cycles, program = self.kept, self.kept.cycles, self.kept.program
        unjudged = int(kept.found.unjudged.sum())
        return [
            (
                "Error",
                f"{ulp_text(kept.max_ulp)} ulp, {worst_of(kept.count)} "
                f"({kept.unrounded_ulp:.2g} before rounding); the limit is {self.task.max_ulp:g}"
                + f". At {unjudged:,} more, no true value could be worked out"
                * bool(unjudged),
            ),
            (
                "Cycles",
                f"{cycles.mean:.1f} as a mean on {interval_text(self.usual.low, self.usual.high)}, "
                f"from {cycles.least} to {cycles.most} among those tried",
            ),
            (
                "ROM",
                f"{counted(program.words, 'microword')} and "
                f"{counted(program.constants, 'constant')} more",
            ),
        ]

    @property
    def source(self) -> str:
        """The file. But for its comments, it is the text that was verified."""
        return source_text(self.task, self.kept.program.candidate, self.usual, self.figures)


@in_own_context
def compile_task(
    task: Task,
    route: str | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Compilation:
    """Try one route, or all. It is an error if none passes, or if the time runs out."""
    if route is not None and (route := route.strip().lower()) not in routes.ROUTES:
        raise unknown("route", route, routes.ROUTES)
    attempts: list[Attempt] = []
    try:
        with limited_time(DEFAULT_SECONDS if time_limit is None else time_limit, progress):
            arguments = Arguments(task)
            check_loadable(task, arguments.usual)
            batches: list[Batch] = []
            for each in routes.ROUTES if route is None else (route,):
                _try_route(each, arguments, batches, attempts)
            passed = [each.verification for each in attempts if not each.failure]
            if not passed:
                raise DecsimError(_refusal(task, attempts, arguments.usual))
    except TimeLimitError as error:
        # To keep a route that has passed would make the file depend on the host's speed.
        ways = [f"--route {each.route}, which has passed" for each in attempts if not each.failure]
        cause, way = str(error).rpartition(";")[0], ways[0] if ways else "a shorter interval"
        raise TimeLimitError(f"{cause}; raise --time-limit, or try {way}") from None
    kept = min(filter(None, passed), key=lambda each: each.cycles.mean)
    return Compilation(task, kept, tuple(attempts), arguments.usual, arguments.whole)


def _try_route(
    route: str, arguments: Arguments, batches: list[Batch], attempts: list[Attempt]
) -> None:
    """Add a route to `attempts`, and its seams and zeros to `batches`, which all must pass."""
    task = arguments.task
    report_stage(f"building the {route}")
    try:
        program = assemble_candidate(task, routes.build(route, task), arguments.usual)
    except (NotApplicable, NoValue) as error:
        if isinstance(error, Pole) and (task.low, task.high) != (None, None):
            raise
        attempts.append(Attempt(route, None, str(error)))
        return
    report_stage("working out true values")
    batches.append(arguments.of_program(program))
    for place, earlier in enumerate(attempts):
        if earlier.verification and not earlier.failure:
            try:
                again = earlier.verification.extended(arguments, batches[-1])
                attempts[place] = replace(earlier, verification=again, failure=again.failure)
            except MachineFault as fault:
                attempts[place] = _faulted(earlier.route, fault)
    try:
        verification = verify(arguments, program, batches)
        attempts.append(Attempt(route, verification, verification.failure))
    except MachineFault as fault:
        attempts.append(_faulted(route, fault))


def _faulted(route: str, fault: MachineFault) -> Attempt:
    """The fault's place is left out, since it lies in a temporary file."""
    return Attempt(route, None, f"the machine faults on {str(fault).split(': ', 1)[-1]}")


def _refusal(task: Task, attempts: Sequence[Attempt], usual: Interval) -> str:
    report_stage("finding what would help")
    lines = [f"no route compiles {signature(task)} within {task.max_ulp:g} ulp; nothing is written"]
    for each in attempts:
        helps = f"; {advice(each.verification, usual)}" if each.verification else ""
        lines.append(wrapped(f"  {each.route}: {each.failure}{helps}", "    "))
    if len(attempts) == 1 and len(task.formula.variables) == 1:
        (other,) = set(routes.ROUTES) - {attempts[0].route}
        lines.append(f"  {other}: not tried, because of --route")
    return "\n".join(lines)
