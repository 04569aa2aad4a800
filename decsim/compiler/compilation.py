"""What a compilation gives: the route that was kept, those that were tried, and their figures."""

from __future__ import annotations

from dataclasses import dataclass

from decsim.compiler.source_file import interval_text, source_text
from decsim.compiler.task import Task, TooManyConstants
from decsim.compiler.verification import Verification
from decsim.errors import DecsimError
from decsim.lab.sampling import Interval
from decsim.text.notation import counted, number_text, ulp_text, worst_of


@dataclass(frozen=True)
class Attempt:
    """One route: its measurements if it got so far, and why it failed if it did."""

    route: str
    verification: Verification | None
    failure: str | None
    is_cut_short: bool = False  # it was given up for its size, as another route might serve

    @staticmethod
    def refused(route: str, error: DecsimError) -> Attempt:
        return Attempt(route, None, str(error), isinstance(error, TooManyConstants))


@dataclass(frozen=True)
class Compilation:
    """Cycles are measured on `usual`. `whole` is the task's, within the machine's range."""

    task: Task
    kept: Verification
    attempts: tuple[Attempt, ...]
    usual: tuple[Interval, ...]
    whole: tuple[Interval, ...]

    @property
    def figures(self) -> list[tuple[str, str]]:
        """The figures in words, for the file's header and the report."""
        task, kept, cycles, program = self.task, self.kept, self.kept.cycles, self.kept.program
        proof, unjudged = kept.proof, int(kept.found.unjudged.sum())
        allowance = near_zero = ""
        if task.max_abs:
            allowance = f", or {number_text(task.max_abs)} in absolute error"
            near_zero = f"; or {kept.max_abs:.2g} in absolute error, where that is allowed"
        verdict = f"none: {proof.obstacle}"
        if proof.bound_ulp is not None:
            verdict = f"proved to err by at most {number_text(proof.bound_ulp)} ulp{allowance}"
        intervals = dict.fromkeys(interval_text(each.low, each.high) for each in self.usual)
        where = "the usual intervals" if len(intervals) > 1 else next(iter(intervals))
        unit = f"; u is 1e{1 - task.computer.description.width}" * any(
            " u" in a for a in proof.assumptions
        )
        return [
            ("Proof", verdict),
            *[("Assumes", "; ".join(proof.assumptions) + unit)] * bool(proof.assumptions),
            (
                "Error",
                f"{ulp_text(kept.max_ulp)} ulp, {worst_of(kept.count)} "
                f"({kept.unrounded_ulp:.2g} before rounding){near_zero}; "
                f"the limit is {task.max_ulp:g}"
                + f". At {unjudged:,} more, no true value could be worked out"
                * bool(unjudged),
            ),
            (
                "Cycles",
                f"{cycles.mean:.1f} as a mean on {where}, "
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
