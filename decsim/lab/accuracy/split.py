"""The approximant's error, told from rounding's by the same firmware on longer registers."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.accuracy.comparison import difference, results_of
from decsim.lab.accuracy.hearing import Hearing
from decsim.lab.accuracy.spreads import exact_sum
from decsim.lab.accuracy.tally import Errors, ErrorShare, Extreme, Split
from decsim.lab.accuracy.truths import Floats, Integers, Mask
from decsim.lab.accuracy.verdict import FIGURES
from decsim.numbers.columns import NO_RESULT_MASK, Numbers, Outcomes, head_type

_LEAST_GAIN = 4  # digits; with fewer, the longer machine's own rounding would show
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def lengthen(computer: Computer) -> Computer | None:
    try:
        longer = computer.lengthened()
    except DecsimError:  # the firmware is written for the shorter registers alone
        return None
    gain = longer.description.digits - computer.description.digits
    return longer if gain >= _LEAST_GAIN else None


def sampled_split(hearing: Hearing, longer: Computer, one_in: int, counted: Mask) -> Split:
    seen = hearing.comparison
    usable = counted & seen.ulps.counts & seen.due & ~seen.underflow & (seen.truths.whole != 0)
    rows = np.flatnonzero(usable & _chosen(hearing.args, one_in))
    if not len(rows):
        return Split()
    ideal = results_of(
        _call(longer, hearing.oracle.function, hearing.args_at(rows)), hearing.machine
    )
    rows, ideal = rows[ideal.whole != 0], ideal[ideal.whole != 0]
    seen = hearing.refined(rows)
    approximant = difference(ideal, seen.truths)[:2]
    size, scale, _ = difference(seen.results, ideal)
    rounding = size, scale + ideal.exponent - seen.truths.exponent
    places = seen.truths.exponent - hearing.machine.digits
    parts = approximant, rounding
    return Split(*(_part(ulps, powers, seen.lead, places) for ulps, powers in parts))


def with_approximants(errors: Errors, longer: Computer, function: str) -> Errors:
    """The same errors, with the approximant's share of each extreme."""
    spreads = vars(errors).values()
    cases = {each.case.args: each.case for spread in spreads for each in spread.extremes}
    if not cases:
        return errors
    columns = (Numbers.of(column, longer.description) for column in zip(*cases, strict=True))
    outcomes = longer.call_many(function, *columns)
    for row, case in enumerate(list(cases.values())):
        if case.true is not None and not outcomes.flags[row] & NO_RESULT_MASK:
            share = FIGURES.subtract(outcomes.values.decimal(row), case.true)
            cases[case.args] = replace(case, approximant=share)

    def shared(extremes: Sequence[Extreme]) -> tuple[Extreme, ...]:
        return tuple(replace(each, case=cases[each.case.args]) for each in extremes)

    return Errors(*(replace(spread, extremes=shared(spread.extremes)) for spread in spreads))


def _chosen(args: Sequence[Numbers], one_in: int) -> Mask:
    """A subsample that depends on each row's own digits, and so not on how rows are chunked."""
    mixed = np.zeros(len(args[0]), np.uint64)
    for arg in args:
        for part in (arg.head % (2**61 - 1), arg.exponent):
            mixed = (mixed + part.astype(np.uint64)) * _MIXER
            mixed ^= mixed >> np.uint64(32)
    chosen: Mask = mixed % np.uint64(one_in) == 0
    return chosen


def _call(longer: Computer, function: str, args: Sequence[Numbers]) -> Outcomes:
    machine = longer.description
    factor = 10 ** (machine.digits - args[0].machine.digits)
    heads = (arg.head.astype(head_type(machine)) * factor for arg in args)
    columns = (replace(arg, machine=machine, head=h) for arg, h in zip(args, heads, strict=True))
    return longer.call_many(function, *columns)


def _part(errors: Floats, powers: Integers, lead: Floats, places: Integers) -> ErrorShare:
    """From errors·10^powers ulps, in true values of `lead` ulps, each ulp being 10^places."""
    if not len(sizes := abs(errors)):
        return ErrorShare()
    max_abs, max_rel = _largest(sizes, powers + places), _largest(sizes / lead, powers)
    return ErrorShare(
        len(sizes), max_abs, max_rel, _largest(sizes, powers), exact_sum(sizes, powers)
    )


def _largest(sizes: Floats, powers: Integers) -> Decimal:
    """The greatest size·10^power, which may lie beyond the range of floats."""
    by_power = np.lexsort((sizes, powers))
    peaks = by_power[np.append(np.diff(powers[by_power]) != 0, True)]
    found = (FIGURES.scaleb(Decimal.from_float(sizes[row]), int(powers[row])) for row in peaks)
    return FIGURES.normalize(max(found))
