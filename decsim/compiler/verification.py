"""Whether a program keeps the task's promise, and its measured figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Decimal

import numpy as np

from decsim.compiler.arguments import Arguments
from decsim.compiler.batches import Batch
from decsim.compiler.measurement import FAULTS, Measurement, largest, measure, worst_rows
from decsim.compiler.program import Program
from decsim.compiler.proof.search import Point
from decsim.compiler.task import Task
from decsim.compiler.theorem import Proof, prove
from decsim.host.time_limit import check_time, report_stage
from decsim.lab.sampling.ordinals import integers, ordinal
from decsim.text.decimal_context import wide_context
from decsim.text.notation import counted, ulp_text

# The error before rounding, times this, must fit within the limit. A composition's is a sum of
# round-offs, whose largest in a sample falls short of the largest that there is.
MARGIN = 1.25

_FLOAT_ERROR = Decimal("1e-12")
_GROUPS, _EACH = 12, 60  # a turn of the search tries so many rows around the worst of each group
_LEAST_TURNS, _MOST_TURNS = 2, 12
_GROWTH = 1.05  # the search goes on while a turn raises the error by this factor


@dataclass(frozen=True)
class CycleSummary:
    """Clocks of a call on the usual interval: a uniform sample's mean, and the extremes seen."""

    least: int
    mean: float
    most: int


@dataclass(frozen=True)
class Verification:
    """A program, and all that has been measured of it."""

    task: Task
    program: Program
    found: Measurement
    cycles: CycleSummary
    proof: Proof = Proof()  # noqa: RUF009 (immutable)

    @property
    def is_proved(self) -> bool:
        return self.proof.bound_ulp is not None

    @property
    def max_abs(self) -> float:
        """The worst absolute error where that is what counts."""
        return largest(self.found.absolute * self.found.is_near_zero)[0]

    @property
    def count(self) -> int:
        """The distinct calls that were judged."""
        return len({tuple(row) for row in self.found.ordinals[~self.found.unjudged].tolist()})

    @property
    def max_ulp(self) -> Decimal:
        return _figure(largest(self.found.ulps)[0])

    @property
    def worst(self) -> tuple[Decimal, ...]:
        """The arguments of `max_ulp`."""
        return self.found.args(largest(self.found.ulps)[1], self.task.computer.description)

    @property
    def unrounded_ulp(self) -> Decimal:
        return _figure(largest(self.found.unrounded)[0])

    @property
    def excess(self) -> float:
        """What the routine may add to the rounding's own error at fresh arguments, in ulps."""
        margin = 1 if self.program.candidate.route == "approximation" else MARGIN
        return margin * largest(self.found.excess)[0]

    @property
    def bound(self) -> Decimal:
        """The least `max_ulp` that the errors would pass."""
        return max(self.max_ulp, _figure(self.task.rounding_ulp + self.excess))

    @property
    def faults(self) -> list[str]:
        """What is wrong with results or flags, each with a place."""
        messages = []
        for number, text in enumerate(FAULTS):
            if len(rows := np.flatnonzero(self.found.fault == number)):
                calls = counted(len(rows), "call")
                messages.append(f"{text} in {calls}, such as at {self._place(int(rows[0]))}")
        if np.isnan(self.found.ulps).all() and not (messages or self.found.is_near_zero.any()):
            messages.append("the formula has no value in the machine's range at any argument tried")
        return messages

    @property
    def failure(self) -> str | None:
        """Why the program does not pass: where, and by how much."""
        task, (error, row) = self.task, largest(self.found.ulps)
        reasons = self.faults[:2]
        if error > task.max_ulp:
            reasons.insert(0, f"it errs by {ulp_text(self.max_ulp)} ulp at {self._place(row)}")
        elif self.proof.bound_ulp is not None and error > self.proof.bound_ulp * (1 + _FLOAT_ERROR):
            reasons.append(f"at {self._place(row)} it errs by more than its proof allows")
        elif task.rounding_ulp + self.excess > task.max_ulp:
            excess, row = largest(self.found.excess)
            reasons.append(
                f"before rounding it errs by {excess:.2g} ulp at {self._place(row)}, so other "
                f"arguments may reach {ulp_text(self.bound)} ulp"
            )
        return "; ".join(reasons) or None

    def extended(self, arguments: Arguments, batch: Batch) -> Verification:
        """With one more batch measured."""
        check_time()
        more = measure(self.task, self.program, arguments.maker, batch)
        machine, usual = self.task.computer.description, arguments.usual
        ends = [(ordinal(each.low, machine), ordinal(each.high, machine)) for each in usual]
        low, high = integers(ends, machine).T
        clocks = more.cycles[((low <= more.ordinals) & (more.ordinals <= high)).all(axis=1)]
        seen = [self.cycles.least, self.cycles.most, *clocks.tolist()]
        cycles = CycleSummary(min(seen), self.cycles.mean, max(seen))
        return replace(self, found=self.found + more, cycles=cycles)

    def _place(self, row: int) -> str:
        return self.task.place(self.found.args(row, self.task.computer.description))


def verify(arguments: Arguments, program: Program, batches: list[Batch]) -> Verification:
    """Measure a program on the common arguments and some `batches`, then seek its worst error."""
    task, uniform, common = arguments.task, arguments.uniform, arguments.common
    report_stage(f"verifying the {program.candidate.route}")
    found = measure(task, program, arguments.maker, uniform)
    clocks = found.cycles[uniform.in_range] if uniform.in_range.any() else found.cycles
    cycles = CycleSummary(int(clocks.min()), int(clocks.sum()) / len(clocks), int(clocks.max()))
    verification = Verification(task, program, found, cycles)
    for batch in (*common, *batches):
        verification = verification.extended(arguments, batch)
    return _searched(arguments, verification)


def proved(arguments: Arguments, found: Verification) -> tuple[Verification, Batch | None]:
    """With its proof; or else measured around the places where that failed, which are given too."""
    task, maker = found.task, arguments.maker

    def errors(points: Sequence[Point]) -> list[float]:
        tried = measure(task, found.program, maker, maker.at(points))
        is_wrong = (tried.fault >= 0) | tried.unjudged
        return [*np.where(is_wrong, np.inf, np.nan_to_num(abs(tried.ulps)))]

    found = replace(found, proof=prove(task, found.program.candidate, errors))
    if not found.proof.suspects:
        return found, None
    centres = maker.at(found.proof.suspects).ordinals
    batch = maker.distinct(
        [*centres.tolist(), *arguments.around(centres, _EACH, -1).ordinals.tolist()]
    )
    return _searched(arguments, found.extended(arguments, batch)), batch


def _searched(arguments: Arguments, verification: Verification) -> Verification:
    """Try arguments around the worst so far. That leads to a narrow place where terms cancel."""
    for turn in range(_MOST_TURNS):
        found, before = verification.found, verification.excess
        if not (rows := worst_rows(found, _GROUPS)):
            break
        centres = found.ordinals[[*rows, rows[0], rows[0]]]
        verification = verification.extended(arguments, arguments.around(centres, _EACH, turn))
        if turn >= _LEAST_TURNS and verification.excess <= _GROWTH * before:
            break
    return verification


def _figure(error: float) -> Decimal:
    """An error rounded up to six digits, once the float's own last digits are dropped."""
    return wide_context(6, ROUND_CEILING).normalize(Decimal(f"{error:.11e}"))
