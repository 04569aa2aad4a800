"""Compare a chunk of results with true values; mpmath settles the doubtful rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.computer import Result
from decsim.functions.record import Function
from decsim.functions.reference import TrueValue, outside_domain, true_value
from decsim.lab.accuracy.error_columns import (
    Floats,
    Integers,
    Mask,
    RowErrors,
    TrueKind,
    TrueValues,
    results_of,
    scaled,
    selection,
    signs,
)
from decsim.lab.accuracy.fast_reference import (
    by_balls,
    by_floats,
    by_integers,
    by_limits,
    by_series,
)
from decsim.lab.accuracy.single_result import compare, due_value, removable_limit
from decsim.lab.accuracy.special_values import ieee_value, is_invalid, reach
from decsim.lab.accuracy.tally import EXACT, ULP_EDGES, Case
from decsim.lab.sampling.ordinals import normalised
from decsim.machine.description import Description
from decsim.machine.isa import Flag
from decsim.machine.numbers import ieee
from decsim.machine.numbers.columns import FLAG_MASKS, NO_RESULT_MASK, Numbers, Outcomes

Args = Sequence[Numbers]
Screen = Callable[[Function, Args], TrueValues]

_ZERO = Decimal(0)
# An error of just 0.3 ulp belongs below that edge, whichever way its float was rounded.
_EDGES = np.array(ULP_EDGES) * (1 + 1e-12)
_LOWER_EDGES, _UPPER_EDGES = np.append(-np.inf, _EDGES), np.append(_EDGES, np.inf)


@dataclass(frozen=True)
class Oracle:
    """The source of true values. Each comes from the quickest screen that can decide it.

    Which screen that is depends on the arguments alone, never on the rest of the chunk.
    """

    record: Function
    machine: Description
    screened: bool = True

    def value(self, args: Sequence[Decimal], more_digits: int = 0) -> TrueValue:
        return true_value(self.record, args, self.machine.digits + more_digits, reach(self.machine))

    def quick(self, args: Args) -> TrueValues:
        """Values good enough to round, and to measure errors to a small part of an ulp."""
        return self._first_of(
            [by_limits, *[by_series] * bool(self.record.series), by_floats, by_balls], args
        )

    def fine(self, args: Args) -> TrueValues:
        """Values good to 10^−14 ulp, wherever they are within reach of the machine's range."""
        return self._first_of([by_limits, by_balls], args)

    def settled(self, args: Args) -> TrueValues:
        """Values computed one by one, with no screen."""
        true = TrueValues.unknown(len(args[0]), self.machine)
        for row in range(len(args[0])):
            values = [_decimal_at(arg, row) for arg in args]
            found = self.value(values)
            if found.value is not None:
                true.put_decimal(row, found.value, self.machine.digits)
                true.near[row] = not found.decided
            else:
                true.kind[row] = self._undefined(values) if found.decided else TrueKind.UNDECIDED
        return true

    def _undefined(self, args: Sequence[Decimal]) -> TrueKind:
        """Why there is no value, if the record says."""
        if self.record.formula or self.record.python:
            return TrueKind.UNDEFINED
        if self.record.pole(*args):
            return TrueKind.POLE
        return TrueKind.INVALID if outside_domain(self.record, args) else TrueKind.UNDEFINED

    def _first_of(self, screens: list[Screen], args: Args) -> TrueValues:
        record = self.record
        if not self.screened:
            return self.settled(args)
        if record.formula or record.python:
            screens = [by_balls]
        elif record.operator:
            screens = [by_integers]
        elif record.half_turn and record.angle == "argument":
            # 10^k is the same modulo 360, and modulo 400, for every k from 4 on.
            exponent = np.minimum(args[0].exponent, self.machine.digits + 4)
            args = [replace(args[0], exponent=exponent)]
        elif record.levels_off and not record.half_turn:
            # Values this far out differ by less than 10^−18 ulp, so one argument serves for all.
            x, digits = args[0], self.machine.digits
            head = x.head.copy()
            head[x.exponent >= digits + 20] = 10 ** (digits - 1)
            args = [replace(x, head=head, exponent=np.minimum(x.exponent, digits + 20))]
        screens = [*screens, lambda _, rest: self.settled(rest)]
        true = screens[0](record, args)
        for screen in screens[1:]:
            unknown = true.kind == TrueKind.UNKNOWN
            if unknown.all():
                true = _once_each(screen, record, args)
            elif unknown.any():
                rows = selection(unknown)
                true[rows] = _once_each(screen, record, [arg[rows] for arg in args])
        return true


def _once_each(screen: Screen, record: Function, args: Args) -> TrueValues:
    """Screen a run of equal arguments once. Beside 1 a large sample repeats each many times."""
    first = _run_starts(column for arg in args for column in _columns(arg))
    if first.all():
        return screen(record, args)
    return screen(record, [arg[first] for arg in args])[np.cumsum(first) - 1]


def _columns(x: Numbers) -> tuple[NDArray[Any], ...]:
    return x.negative, x.exponent, x.head, x.tail


def _run_starts(columns: Iterable[NDArray[Any]]) -> Mask:
    """The rows that differ from the one before in any of the columns."""
    leading, *others = columns
    starts = np.ones(len(leading), np.bool_)
    starts[1:] = leading[1:] != leading[:-1]
    for column in others:
        starts[1:] |= column[1:] != column[:-1]
    return starts


def put_limits(oracle: Oracle, args: Args, present: Mask, true: TrueValues) -> dict[int, Decimal]:
    """Where a result is `present` at a removable singularity, make the limit its true value.

    Returns those limits, by row.
    """
    limits: dict[int, Decimal] = {}
    if oracle.record.formula:
        for row in np.flatnonzero(present & (true.kind == TrueKind.UNDEFINED)).tolist():
            values = [_decimal_at(arg, row) for arg in args]
            if (limit := removable_limit(oracle.record, values, oracle.machine)) is not None:
                limits[row] = limit
                true.put_decimal(row, limit, oracle.machine.digits)
    return limits


def one_result(outcomes: Outcomes, index: int) -> Outcomes:
    """As `Outcomes.of_result`. A later result that an IEEE call lacks stands as a NaN."""
    first, values = outcomes.values, outcomes.results[index]
    if index and first.machine.ieee:
        at_pole = outcomes.flags & FLAG_MASKS[Flag.DIVIDE_BY_ZERO] != 0
        ended = at_pole | (first.exponent > ieee.INFINITE)
        values = replace(values, exponent=np.where(ended, ieee.QUIET, values.exponent))
    return replace(outcomes, results=(values,))


class JudgedChunk:
    """A chunk's results, their true values, and in `errors` the comparison of the two.

    The screens take `args`, which are normalised, and have 1 for an infinity or a NaN.
    """

    def __init__(self, oracle: Oracle, args: Args, outcomes: Outcomes) -> None:
        self.oracle, self._given, self.outcomes = oracle, args, outcomes
        self.machine, self.finite = oracle.machine, np.ones(len(args[0]), np.bool_)
        if self.machine.ieee:
            self.finite = np.logical_and.reduce([x.exponent < ieee.INFINITE for x in args])
            args = [
                replace(x, exponent=np.where(x.exponent < ieee.INFINITE, x.exponent, 1))
                for x in map(normalised, args)
            ]
        self.args = args
        self.results = results_of(outcomes, self.machine)
        self._cases: dict[int, Case] = {}

        true = oracle.quick(args)
        rows = self._compare(true)
        for better in (oracle.fine, oracle.settled):
            if len(rows):
                true[rows] = better(self.args_at(rows))
                rows = self._compare(true)
        if self.machine.ieee:
            self._put_special_values(true)
        self.limits = put_limits(oracle, args, self.errors.present, true)
        if self.machine.ieee:
            zeros = [row for row, limit in self.limits.items() if not limit]
            true.negative[zeros] = self.results.negative[zeros]
        if self.limits or self.machine.ieee:
            self._compare(true)

    def _put_special_values(self, true: TrueValues) -> None:
        """Take again, one by one, the rows with a zero, an infinity or a NaN, and the poles."""
        record, is_zero = self.oracle.record, (true.kind <= TrueKind.HIGH) & (true.whole == 0)
        rows = np.logical_or.reduce([~self.finite, is_zero, *(x.head == 0 for x in self.args)])
        for row in np.flatnonzero(rows | (true.kind == TrueKind.POLE)).tolist():
            args = self.args_of(row)
            found = ieee_value(record, args, self.machine, self.outcomes.values.decimal(row))
            value = found.value if found else None
            true.put_decimal(
                row, value if value and value.is_finite() else _ZERO, self.machine.digits
            )
            if found is None:
                true.kind[row] = TrueKind.UNSPECIFIED
            elif value is None:
                true.kind[row] = TrueKind.UNDEFINED if found.decided else TrueKind.UNDECIDED
            elif value.is_nan():
                true.kind[row] = TrueKind.INVALID if is_invalid(record, args) else TrueKind.QUIET
            else:
                true.negative[row], true.near[row] = value.is_signed(), not found.decided
                if value.is_infinite():
                    true.kind[row] = TrueKind.POLE if self.finite[row] else TrueKind.INFINITE

    def _compare(self, true: TrueValues) -> Integers:
        """Set the errors and their bins. Return the rows that may lie on either side of an edge."""
        self.errors = RowErrors(self.results, true, self.machine)
        ulps = self.errors.ulps
        size = abs(ulps.size)
        self.histogram_bins = bins = _bins(scaled(size, ulps.power))
        low, high = (
            scaled(size + margin, ulps.power) for margin in (-ulps.error_bound, ulps.error_bound)
        )
        return np.flatnonzero(
            ulps.counts & ((low <= _LOWER_EDGES[bins]) | (high > _UPPER_EDGES[bins]))
        )

    def args_at(self, rows: Any) -> list[Numbers]:
        return [arg[rows] for arg in self.args]

    def without_repeats(self, rows: Integers) -> Integers:
        """The rows, less each that has the arguments and the result of the one before it."""
        calls = *self._given, self.outcomes.values
        return rows[_run_starts(column[rows] for each in calls for column in _columns(each))]

    def refined(self, rows: Integers) -> RowErrors:
        """Some rows compared more finely. The chunk's own figures stay as they are."""
        true = self.errors.true[rows]
        if len(rough := np.flatnonzero(true.error_bound > 1e-14)):
            true[rough] = self.oracle.fine(self.args_at(rows[rough]))
        return RowErrors(self.results[rows], true, self.machine)

    def order(self, rows: Integers, *before: NDArray[Any]) -> Integers:
        """The permutation that sorts rows by the given keys, and then by their arguments."""
        keys = list(before)
        for arg in (normalised(each[rows]) for each in self._given):
            sign = signs(arg.negative & (arg.exponent <= ieee.INFINITE)) * (arg.head != 0)
            keys += [sign, sign * arg.exponent]
            keys += [
                sign * part.astype(np.int64) for part in (arg.head // 10**17, arg.head % 10**17)
            ]
        return np.lexsort(keys[::-1])

    def args_of(self, row: int) -> tuple[Decimal, ...]:
        return tuple(arg.decimal(row) for arg in self._given)

    def case(self, row: int) -> Case:
        if row not in self._cases:
            args, flags = self.args_of(row), self.outcomes.flags_of(row)
            absent = not self.machine.ieee and self.outcomes.flags[row] & NO_RESULT_MASK
            value = None if absent else self.outcomes.values.decimal(row)
            result = Result(self.oracle.record.name, args, value, flags, 0, 0)
            if self.machine.ieee:
                true = due_value(self.oracle.record, result, self.machine)
            else:
                true = (
                    TrueValue(self.limits[row]) if row in self.limits else self.oracle.value(args)
                )
            found = compare(self.machine, result, true)
            self._cases[row] = Case(args, value, found.true, found.error, found.relative, found.ulp)
        return self._cases[row]


def _bins(ulps: Floats) -> Integers:
    """Each error's bin of the histogram. A few comparisons are quicker than a binary search."""
    bins = np.zeros(len(ulps), np.uint8)
    for edge in _EDGES:
        if not (beyond := ulps > edge).any():
            break
        bins += beyond.view(np.uint8)
    return bins.astype(np.int64)


def _decimal_at(numbers: Numbers, row: int) -> Decimal:
    """A machine number, more quickly than by way of its tetrads."""
    sign, power = "-" * int(numbers.negative[row]), numbers.exponent[row] - numbers.machine.digits
    return EXACT.normalize(Decimal(f"{sign}{numbers.head[row]}E{power}"))
