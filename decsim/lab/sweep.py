"""The accuracy of a function over an interval."""

from dataclasses import dataclass
from decimal import Decimal
from heapq import nlargest

from decsim.computer import Computer
from decsim.lab.accuracy import FIGURES, Verdict, judge
from decsim.lab.appendix import ErrorFigures, claims
from decsim.lab.sampling import Bound, Interval, Progress, interval_for, sample

WORST_KEPT = 5


@dataclass(frozen=True)
class Sweep:
    """What a sweep measured. `paper` has the printed figures, if the interval is the paper's."""

    function: str
    interval: Interval
    count: int
    errors: ErrorFigures
    max_ulp: Decimal | None
    misrounded: int
    no_result: int
    worst: tuple[Verdict, ...]
    paper: ErrorFigures | None


@dataclass
class _Tally:
    """The largest and the mean of some magnitudes, in constant memory."""

    count: int = 0
    total: Decimal = Decimal(0)
    largest: Decimal | None = None

    def add(self, value: Decimal | None) -> None:
        if value is not None:
            size = value.copy_abs()
            self.count += 1
            self.total = FIGURES.add(self.total, size)
            self.largest = max(self.largest or size, size)

    @property
    def mean(self) -> Decimal | None:
        return FIGURES.divide(self.total, self.count) if self.count else None


def sweep(
    computer: Computer,
    function: str,
    *,
    low: Bound = None,
    high: Bound = None,
    count: int,
    seed: int = 0,
    progress: Progress = lambda: None,
) -> Sweep:
    """Judge `function` at `count` seeded arguments from `low` to `high`."""
    function = computer.resolve(function)
    interval = interval_for(computer, function, low, high)
    absolute, relative = _Tally(), _Tally()
    misrounded = no_result = 0
    worst: list[Verdict] = []
    for args in sample(computer, function, interval, count, seed):
        verdict = judge(computer, computer.call(function, *args))
        misrounded += not verdict.correct
        no_result += verdict.result.value is None
        # A rightful underflow is wholly wrong in relative terms, and would hide every other error.
        if not (verdict.correct and verdict.true and verdict.result.value == 0):
            absolute.add(verdict.error)
            relative.add(verdict.relative)
            if verdict.ulp is not None:
                worst = nlargest(WORST_KEPT, [*worst, verdict], key=lambda kept: kept.ulp or 0)
        progress()
    return Sweep(
        function=function,
        interval=interval,
        count=count,
        errors=ErrorFigures(absolute.largest, absolute.mean, relative.largest, relative.mean),
        max_ulp=worst[0].ulp if worst else None,
        misrounded=misrounded,
        no_result=no_result,
        worst=tuple(worst),
        paper=_printed(computer, function, interval),
    )


def _printed(computer: Computer, function: str, interval: Interval) -> ErrorFigures | None:
    claim = claims(computer.precision).get(function)
    if claim is None or (computer.angle != "rad" and function not in ("log10", "exp10")):
        return None
    same = interval == interval_for(computer, function, claim.low, claim.high)
    return claim.printed if same else None
