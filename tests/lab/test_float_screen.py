"""The floats that settle most of a sweep err by no more than the bound that they claim."""

from decimal import Decimal

import mpmath
import pytest

from decsim.functions.catalogue import CATALOGUE
from decsim.lab.accuracy.error_columns import TrueKind
from decsim.lab.accuracy.fast_reference import by_floats
from decsim.machine.description import Description
from decsim.machine.numbers.columns import Numbers


@pytest.mark.parametrize("name", ["exp", "tan", "asinh"])
def test_the_claimed_bound_holds(name):
    args = [Decimal(123456789012 + 7654321987 * k).scaleb(-11) for k in range(100)]
    true = by_floats(CATALOGUE[name], [Numbers.of(args, Description(digits=12))])
    settled = [row for row in range(100) if true.kind[row] != TrueKind.UNKNOWN]
    assert len(settled) > 50
    with mpmath.workdps(40):
        for row in settled:
            value = abs(getattr(mpmath, name)(mpmath.mpf(str(args[row]))))
            rest = value * mpmath.mpf(10) ** (12 - int(true.exponent[row])) - int(true.whole[row])
            assert abs(rest - true.fraction[row]) <= true.error_bound[row]
