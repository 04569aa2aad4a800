"""Builds, verifies and proves the routes that may serve, and keeps the fastest that passes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from decsim.compiler import routes
from decsim.compiler.advice import advice
from decsim.compiler.arguments import Arguments
from decsim.compiler.batches import Batch
from decsim.compiler.compilation import Attempt, Compilation
from decsim.compiler.program import assemble_candidate, check_loadable
from decsim.compiler.source_file import signature
from decsim.compiler.task import NotApplicable, Task
from decsim.compiler.verification import Verification, proved, verify
from decsim.errors import DecsimError, MachineFault, unknown
from decsim.functions.analysis.values import NoValue, Pole
from decsim.host.time_limit import Progress, TimeLimitError, limited_time, report_stage
from decsim.lab.sampling import Interval
from decsim.text.decimal_context import in_own_context
from decsim.text.notation import wrapped

DEFAULT_SECONDS = 55  # so that the command ends within the minute
PROOF_WORTH = 1.05  # a proved route is kept, unless it takes more than so many times the clocks
_REFITS = 6


@in_own_context
def compile_task(
    task: Task,
    route: str | None = None,
    time_limit: float | None = None,
    progress: Progress | None = None,
) -> Compilation:
    """Try one route, or choose. It is an error if none passes, or if the time runs out."""
    if route is not None and (route := route.strip().lower()) not in routes.ROUTES:
        raise unknown("route", route, routes.ROUTES)
    attempts: dict[str, Attempt] = {}
    try:
        with limited_time(DEFAULT_SECONDS if time_limit is None else time_limit, progress):
            arguments = Arguments(task)
            check_loadable(task, arguments.usual)
            trials = _Trials(arguments, attempts, [])
            trials.attempt(route, task) if route else trials.attempt_all()
            if not (passed := _passed(attempts)):
                raise DecsimError(_refusal(task, [*attempts.values()], arguments.usual))
    except TimeLimitError as error:
        # To keep a route that has passed would make the file depend on the host's speed.
        ways = [
            f"--route {each.program.candidate.route}, which has passed"
            for each in _passed(attempts)
        ]
        cause, way = str(error).rpartition(";")[0], ways[0] if ways else "a shorter interval"
        raise TimeLimitError(f"{cause}; raise --time-limit, or try {way}") from None
    kept = min(passed, key=lambda each: each.cycles.mean * (1 if each.is_proved else PROOF_WORTH))
    return Compilation(task, kept, tuple(attempts.values()), arguments.usual, arguments.whole)


def _passed(attempts: dict[str, Attempt]) -> list[Verification]:
    return [
        each.verification for each in attempts.values() if each.verification and not each.failure
    ]


@dataclass
class _Trials:
    """`batches` has the seams, zeros and suspects of each route so far, which all must pass."""

    arguments: Arguments
    attempts: dict[str, Attempt]
    batches: list[Batch]

    def attempt_all(self) -> None:
        """The formula as it is written comes first. A large table is the last resort."""
        task = self.arguments.task
        written = self.attempt("composition", task)
        lacks_routine = not written.verification
        if written.verification and (written.failure or not written.verification.is_proved):
            self.attempt("rewriting", task)
        has_other_way = bool(written.failure) and (lacks_routine or bool(_passed(self.attempts)))
        is_frugal = has_other_way and task.max_constants is None
        table = self.attempt("approximation", replace(task, is_frugal=is_frugal))
        if table.failure and lacks_routine:
            self.attempt("mixed", task)
        if table.is_cut_short and not _passed(self.attempts):
            self.attempt("approximation", task)
        for route in "rewriting", "mixed":  # where they have nothing to add
            with suppress(KeyError):
                if self.attempts[route].failure in (written.failure, _THE_SAME):
                    del self.attempts[route]

    def attempt(self, route: str, task: Task) -> Attempt:
        """Where a proof finds an approximation wrong, it is fitted again with that place in it."""
        for _ in range(_REFITS):
            self.attempts[route] = found = self._built(route, task)
            if route != "approximation" or not (found.verification and found.failure):
                break
            suspects = found.verification.proof.suspects
            if not (suspects or task.suspects):
                break
            places = (*task.suspects, *(x for (x,) in (*suspects, found.verification.worst)))
            task = replace(task, suspects=places)
        return found

    def _built(self, route: str, task: Task) -> Attempt:
        arguments = self.arguments
        report_stage(f"building the {route}")
        try:
            candidate = routes.build(route, task)
            earlier = (each.verification for each in self.attempts.values() if each.route != route)
            if route == "rewriting" and "Rewritten" not in candidate.method and any(earlier):
                return Attempt(route, None, _THE_SAME)
            program = assemble_candidate(task, candidate, arguments.usual)
        except (NotApplicable, NoValue) as error:
            if (
                isinstance(error, Pole)
                and route != "mixed"
                and (task.low, task.high) != (None, None)
            ):
                raise
            return Attempt.refused(route, error)
        report_stage("working out true values")
        self._add(arguments.of_program(program))
        try:
            found = verify(arguments, program, self.batches)
            if not found.failure:
                found, suspects = proved(arguments, found)
                self._add(suspects)
        except MachineFault as fault:
            return _faulted(route, fault)
        return Attempt(route, found, found.failure)

    def _add(self, batch: Batch | None) -> None:
        if not batch:
            return
        self.batches.append(batch)
        for route, earlier in self.attempts.items():
            if earlier.verification and not earlier.failure:
                try:
                    again = earlier.verification.extended(self.arguments, batch)
                    self.attempts[route] = Attempt(route, again, again.failure)
                except MachineFault as fault:
                    self.attempts[route] = _faulted(route, fault)


_THE_SAME = "it finds no better form"


def _faulted(route: str, fault: MachineFault) -> Attempt:
    """The fault's place is left out, since it lies in a temporary file."""
    return Attempt(route, None, f"the machine faults on {str(fault).split(': ', 1)[-1]}")


def _refusal(task: Task, attempts: Sequence[Attempt], usual: Sequence[Interval]) -> str:
    report_stage("finding what would help")
    lines = [f"no route compiles {signature(task)} within {task.max_ulp:g} ulp; nothing is written"]
    for each in attempts:
        helps = f"; {advice(each.verification, usual)}" if each.verification else ""
        lines.append(wrapped(f"  {each.route}: {each.failure}{helps}", "    "))
    if len(attempts) == 1:
        lines.append("  the other routes were not tried, because of --route")
    return "\n".join(lines)
