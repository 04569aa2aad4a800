"""What a batch did wrong besides its errors: its flags, and breaks of monotonicity."""

import numpy as np

from decsim.lab.accuracy.comparison import difference
from decsim.lab.accuracy.hearing import Hearing
from decsim.lab.accuracy.tally import Incidents
from decsim.lab.accuracy.truths import Floats, Integers, Mask, TrueKind, Truths
from decsim.machine.isa import Flag
from decsim.numbers.columns import FLAG_MASKS

_RISING = "sqrt ln log10 exp exp10 asin atan sinh tanh asinh acosh atanh"
_DIRECTIONS = dict.fromkeys(_RISING.split(), 1) | {"acos": -1}


def flag_faults(
    hearing: Hearing, counted: Mask
) -> tuple[dict[Flag, Incidents], dict[Flag, Incidents]]:
    """The flags that were raised wrongly, and those that were missed."""
    seen, kind = hearing.comparison, hearing.comparison.truths.kind
    raised = {flag: hearing.outcomes.flags & mask != 0 for flag, mask in FLAG_MASKS.items()}
    as_pole = (kind == TrueKind.UNDEFINED) & raised[Flag.DIVIDE_BY_ZERO]
    due = {
        Flag.INEXACT: np.where(seen.due & seen.present, ~seen.exact, raised[Flag.INEXACT]),
        Flag.UNDERFLOW: seen.underflow,
        Flag.OVERFLOW: seen.overflow,
        Flag.DIVIDE_BY_ZERO: (kind == TrueKind.POLE) | as_pole,
        Flag.INVALID: (kind >= TrueKind.INVALID) & ~as_pole,
    }

    def faults(wrongly: bool) -> dict[Flag, Incidents]:
        rows = {f: counted & (raised[f] == wrongly) & (due[f] != wrongly) for f in due}
        return {f: incidents(hearing, np.flatnonzero(rows[f]), 1) for f in due if rows[f].any()}

    return faults(True), faults(False)


def breaks(hearing: Hearing) -> tuple[int, Incidents]:
    """How many neighbours both have results, and where those step against the true values."""
    seen = hearing.comparison
    usable = seen.present & (seen.truths.kind <= TrueKind.HIGH)
    steps = usable[:-1] & usable[1:]
    rows = np.flatnonzero(steps & ~(seen.correct[:-1] & seen.correct[1:]))  # rounding is monotonic
    taken = np.sign(_step(seen.results, rows)[0])
    rows, taken = rows[taken != 0], taken[taken != 0]
    against = rows[taken * _direction(hearing, rows) < 0]
    return int(steps.sum()), incidents(hearing, against, 2)


def _step(values: Truths, rows: Integers) -> tuple[Floats, Mask]:
    """From each row to the next: a number with the sign of the step, and whether it is in doubt."""
    before, after = values[rows], values[rows + 1]
    size, _, doubt = difference(after, before)
    return size, ~(abs(size) > doubt + 10 * after.doubt)


def _direction(hearing: Hearing, rows: Integers) -> Floats | int:
    oracle = hearing.oracle
    if oracle.function in _DIRECTIONS and not oracle.formula:
        return _DIRECTIONS[oracle.function]
    size, doubtful = _step(hearing.comparison.truths, rows)
    for place in np.flatnonzero(doubtful):
        pair = [hearing.args_of(row) for row in (rows[place], rows[place] + 1)]
        more = hearing.machine.digits + 2 * max(0, *(-args[0].adjusted() for args in pair))
        before, after = (oracle.value(args, more) for args in pair)
        size[place] = 0 if before is None or after is None else after.compare(before)
    return np.sign(size)


def incidents(hearing: Hearing, rows: Integers, calls: int) -> Incidents:
    """The count of `rows`, with so many calls from the least of them on as the example."""
    if not len(rows):
        return Incidents()
    first = int(rows[hearing.order(rows)[0]])
    return Incidents(len(rows), tuple(hearing.case(first + k) for k in range(calls)))
