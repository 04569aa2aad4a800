from decimal import Context, Decimal

import mpmath
import pytest

from decsim.approx import fit
from decsim.approx.output.rounding import rounded
from decsim.errors import DecsimError

mp = mpmath.MPContext()
mp.dps = 50


def sampled_error(numerator, denominator):
    top, bottom = ([mp.mpf(str(c)) for c in side] for side in (numerator, denominator))
    return max(
        abs(mp.exp(x) - mp.polyval(top, x, asc=True) / mp.polyval(bottom, x, asc=True))
        for x in mp.linspace(0, 1, 500)
    )


@pytest.mark.parametrize("monic", [False, True])
def test_short_coefficients_beat_rounding_each_by_itself(monic):
    best = fit("exp(x)", 0, 1, num=3, den=3)
    short = rounded(best, 6, monic=monic)
    assert all(len(c.as_tuple().digits) <= 6 for c in short.numerator + short.denominator)
    assert short.denominator[-1 if monic else 0] == 1

    sides = best.rational.numerator, best.rational.denominator
    unit = sides[1][-1 if monic else 0]
    naive = sampled_error(*([Context(6).plus(Decimal(str(c / unit))) for c in s] for s in sides))
    chosen = sampled_error(short.numerator, short.denominator)
    assert short.naive.evidence.max_abs == pytest.approx(naive, rel=1e-3)
    assert short.fit.evidence.max_abs == pytest.approx(chosen, rel=1e-3)
    assert chosen < naive / 10


def test_a_short_function_is_found_as_it_is():
    short = rounded(fit("(1 + 0.3*x)/(1 + 0.25*x)", 0, 1, num=1, den=1), 4)
    assert (short.numerator, short.denominator) == ((1, Decimal("0.3")), (1, Decimal("0.25")))


@pytest.mark.parametrize("digits", [0, -1, 2.5, 998, 1001])
def test_an_impossible_length_is_refused(digits):
    with pytest.raises(DecsimError, match="digits"):
        rounded(fit("exp(x)", 0, 1, num=1, den=1), digits)


def test_rounding_with_a_free_scale_gains_as_much_as_for_a_rom():
    best = fit("erf(x)", -1, 1, num=4, den=4, form="odd", error="relative")
    short = rounded(best, 11, monic=None)
    assert all(len(c.as_tuple().digits) <= 11 for c in short.numerator + short.denominator)
    top, bottom = ([mp.mpf(str(c)) for c in side] for side in (short.numerator, short.denominator))
    for x in mp.linspace("1e-9", 1, 200):
        value = x * mp.polyval(top, x * x, asc=True) / mp.polyval(bottom, x * x, asc=True)
        assert abs(value / mp.erf(x) - 1) <= short.fit.evidence.max_rel < 7e-15
