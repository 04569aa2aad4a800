"""`Judge`: from a chunk's arguments and outcomes to its tally of errors, flags and monotonicity."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from decsim.computer import Computer
from decsim.errors import DecsimError, unknown
from decsim.functions.record import Reference
from decsim.lab.accuracy.chunk import JudgedChunk, Oracle, one_result
from decsim.lab.accuracy.error_columns import (
    Floats,
    Integers,
    Mask,
    TrueKind,
    TrueValues,
    difference,
    selection,
)
from decsim.lab.accuracy.error_stats import (
    MEASURES,
    Lengthened,
    envelope,
    error_stats,
    map_cells,
    sampled_split,
    with_approximants,
)
from decsim.lab.accuracy.single_result import judged_results, known_record
from decsim.lab.accuracy.tally import ULP_EDGES, CycleRange, Errors, Tally, Violations
from decsim.machine.isa import NO_RESULT, Flag
from decsim.machine.numbers.columns import FLAG_MASKS, Numbers, Outcomes
from decsim.text.decimal_context import in_own_context

METHODS = ("screened", "mpmath")
SPLIT_ONE_IN = 128
_LEAST_GAIN = 4  # digits; with fewer, the longer machine's own rounding would show


class Judge:
    """Judges one result of a function, against its true values or a `reference`.

    One argument in `split_one_in` is also run on the lengthened machine, to tell the approximant's
    error from rounding's. A short sweep can afford 1; with 0 there is no split.
    """

    def __init__(
        self,
        computer: Computer,
        function: str,
        *,
        method: str = "screened",
        reference: Reference | None = None,
        split_one_in: int = SPLIT_ONE_IN,
        result: int = 0,
    ) -> None:
        if method not in METHODS:
            raise unknown("judge", method, METHODS)
        self.computer, self.function = computer, computer.resolve(function)
        self.split_one_in, self.result = split_one_in, result
        self._oracles = {
            index: Oracle(
                known_record(computer, self.function, reference, index),
                computer.description,
                method == "screened",
            )
            for index in judged_results(computer, self.function, reference)
        }

    @cached_property
    def _longer(self) -> Lengthened | None:
        if not self.split_one_in or self.computer.description.ieee:
            return None
        try:
            longer = self.computer.lengthened()
        except DecsimError:  # the firmware is written for the shorter registers alone
            return None
        gain = longer.description.digits - self.computer.description.digits
        return Lengthened(longer, self.function, self.result) if gain >= _LEAST_GAIN else None

    @in_own_context
    def tally(
        self,
        args: Sequence[Numbers],
        outcomes: Outcomes,
        *,
        ordered: bool,
        bins: Integers | None,
        skip_first: bool = False,
        cells: Integers | None = None,
        known: Errors | None = None,
    ) -> Tally:
        """Judge a chunk.

        `ordered` says that the arguments ascend, so that monotonicity can be checked. `skip_first`
        says that row 0 is the last of the chunk before, and serves for that check alone. `bins`
        gives each row's column of the plot, and `cells` its cell of the map over two arguments.
        `known` has the worst errors of a tally that this one will be added to; lesser ones need
        not be ranked.
        """
        counted = np.ones(len(args[0]), np.bool_)
        counted[:skip_first] = False
        if not counted.any():
            return Tally()
        chunk = JudgedChunk(self._oracles[self.result], args, one_result(outcomes, self.result))
        errors = chunk.errors
        worst = {name: getattr(known or Errors(), name).extremes for name in MEASURES}
        stats = Errors(
            *(error_stats(chunk, name, counted, worst[name], ordered) for name in MEASURES)
        )
        split = None
        if self._longer:
            stats = with_approximants(stats, self._longer)
            split = sampled_split(chunk, self._longer, self.split_one_in, counted)
        decided, excused = counted & ~errors.undecided, self._due_to_others(args, outcomes)
        for flag in NO_RESULT & excused.keys():
            decided &= ~excused[flag]
        steps, against = _breaks(chunk) if ordered and len(args) == 1 else (0, Violations())
        wrongly_raised, missed = _flag_faults(chunk, decided, excused)
        places = chunk.histogram_bins[selection(counted & errors.ulps.counts)]
        cycles = outcomes.cycles[int(skip_first) :]
        return Tally(
            count=len(cycles),
            errors=stats,
            histogram=tuple(np.bincount(places, minlength=len(ULP_EDGES) + 1).tolist()),
            misrounded=_count(decided & ~errors.correct),
            no_result=0 if chunk.machine.ieee else _count(counted & ~errors.present),
            precision_loss=_count(
                counted & (outcomes.flags & FLAG_MASKS[Flag.PRECISION_LOSS] != 0)
            ),
            steps=steps,
            breaks=against,
            wrongly_raised=wrongly_raised,
            missed=missed,
            cycles=CycleRange(int(cycles.min()), int(cycles.max()), int(cycles.sum()), len(cycles)),
            envelope={} if bins is None else envelope(errors, bins, counted),
            sampled_split=split,
            undecided=_violations(chunk, np.flatnonzero(counted & errors.undecided), 1),
            unmeasured=_count(counted & errors.unmeasured),
            cells={} if cells is None else map_cells(errors, cells, counted),
            wrong_special=_wrong_special(chunk, decided),
        )

    def _due_to_others(self, args: Sequence[Numbers], outcomes: Outcomes) -> dict[Flag, Mask]:
        """The rows in which another result accounts for a flag, since all share the flags."""
        excused: dict[Flag, Mask] = {}
        for index in set(range(len(outcomes.results))) - {self.result}:
            if oracle := self._oracles.get(index):
                due = _flags(JudgedChunk(oracle, args, one_result(outcomes, index)))[1]
            else:
                due = dict.fromkeys((Flag.INEXACT, Flag.UNDERFLOW), np.ones(len(args[0]), np.bool_))
            excused |= {flag: rows | excused.get(flag, False) for flag, rows in due.items()}
        return excused


def _count(rows: Mask) -> int:
    return int(np.count_nonzero(rows))


def _wrong_special(chunk: JudgedChunk, decided: Mask) -> Violations:
    """Wrong results of an IEEE machine that no error shows."""
    if not chunk.machine.ieee:
        return Violations()
    errors = chunk.errors
    wrong_sign = (errors.results.whole == 0) & (errors.results.negative != errors.true.negative)
    rows = decided & ~errors.correct & (wrong_sign | ~errors.absolute.counts)
    return _violations(chunk, np.flatnonzero(rows), 1)


def _flags(chunk: JudgedChunk) -> tuple[dict[Flag, Mask], dict[Flag, Mask]]:
    """The rows in which each flag was raised, and those in which it was due."""
    errors, kind = chunk.errors, chunk.errors.true.kind
    flags = chunk.outcomes.flags.astype(np.uint8)
    raised = {flag: flags & mask != 0 for flag, mask in FLAG_MASKS.items()}
    as_pole = (kind == TrueKind.UNDEFINED) & raised[Flag.DIVIDE_BY_ZERO]
    due = {
        Flag.INEXACT: np.where(errors.due & errors.present, ~errors.exact, raised[Flag.INEXACT]),
        Flag.UNDERFLOW: errors.underflow,
        Flag.OVERFLOW: errors.overflow,
        Flag.DIVIDE_BY_ZERO: (kind == TrueKind.POLE) | as_pole,
        Flag.INVALID: (kind >= TrueKind.INVALID) & (kind <= TrueKind.UNKNOWN) & ~as_pole,
    }
    if chunk.machine.ieee:
        due[Flag.INEXACT] = (kind <= TrueKind.HIGH) & ~errors.exact
    at_limits = list(chunk.limits)  # a limit is estimated, so it is not known to be exact
    due[Flag.INEXACT][at_limits] = raised[Flag.INEXACT][at_limits]
    return raised, due


def _flag_faults(
    chunk: JudgedChunk, counted: Mask, excused: dict[Flag, Mask]
) -> tuple[dict[Flag, Violations], dict[Flag, Violations]]:
    """The flags that were raised wrongly, and those that were missed."""
    raised, due = _flags(chunk)
    for flag, others in excused.items():
        due[flag] = due[flag] | others & raised[flag]

    def faults(wrongly: bool) -> dict[Flag, Violations]:
        rows = {f: counted & (raised[f] == wrongly) & (due[f] != wrongly) for f in due}
        return {f: _violations(chunk, np.flatnonzero(rows[f]), 1) for f in due if rows[f].any()}

    return faults(True), faults(False)


def _breaks(chunk: JudgedChunk) -> tuple[int, Violations]:
    """How many neighbours both have results, and where those step against the true values."""
    errors = chunk.errors
    usable = chunk.finite & errors.present & (errors.true.kind <= TrueKind.HIGH)
    steps = usable[:-1] & usable[1:]
    rows = np.flatnonzero(
        steps & ~(errors.correct[:-1] & errors.correct[1:])
    )  # rounding is monotonic
    taken = np.sign(_step(errors.results, rows)[0])
    rows, taken = rows[taken != 0], taken[taken != 0]
    against = rows[taken * _direction(chunk, rows) < 0]
    return _count(steps), _violations(chunk, against, 2)


def _step(values: TrueValues, rows: Integers) -> tuple[Floats, Mask]:
    """A number with the sign of the step from each row to the next, and whether it is unsure."""
    before, after = values[rows], values[rows + 1]
    size, _, error_bound = difference(after, before)
    return size, ~(abs(size) > error_bound + 10 * after.error_bound)


def _direction(chunk: JudgedChunk, rows: Integers) -> Floats | int:
    """The sign of the true values' step from each row to the next."""
    oracle = chunk.oracle
    if oracle.record.monotonic:
        return oracle.record.monotonic
    size, doubtful = _step(chunk.errors.true, rows)
    for place in np.flatnonzero(doubtful):
        pair = [chunk.args_of(row) for row in (rows[place], rows[place] + 1)]
        more = chunk.machine.digits + 2 * max(0, *(-args[0].adjusted() for args in pair))
        before, after = (oracle.value(args, more).value for args in pair)
        size[place] = 0 if before is None or after is None else after.compare(before)
    return np.sign(size)


def _violations(chunk: JudgedChunk, rows: Integers, calls: int) -> Violations:
    """The count of `rows`, with so many calls from the least of them on as the example."""
    if not len(rows):
        return Violations()
    first = int(rows[chunk.order(rows)[0]])
    return Violations(len(rows), tuple(chunk.case(first + k) for k in range(calls)))
