"""Whole turns taken off columns of large angles, so that floats can judge their functions."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.functions.fraction_operators import mpmath_context
from decsim.machine.numbers.columns import Numbers

LEAST_EXPONENT = 3  # a smaller angle needs no reduction
SLACK = 0.01  # radians; see `reduced`
_PI = "3.14159265358979323846264338327950288"


def pi(real: Any) -> Any:
    return real(_PI)


def reduced(x: Numbers, half_turn: int, real: Any) -> NDArray[Any]:
    """Angles r in radians, from about −π to π, of type `real` and good to 3ε·(|r| + SLACK).

    An angle is head·10^p, so only the fraction of a turn in 10^p counts. Its first 64 bits are
    multiplied in integers, whose overflow drops the whole turns, and the rest in floats.
    """
    high, low = _turns(x.machine.digits, x.machine.emax, half_turn, real)
    place = x.exponent - LEAST_EXPONENT
    wrapped = (x.head.view(np.uint64) * high[place]).view(np.int64)
    angle = (wrapped.astype(real) + x.head.astype(real) * low[place]) * (pi(real) / 2.0**63)
    signed: NDArray[Any] = np.where(x.negative, -angle, angle)
    return signed


@cache
def _turns(digits: int, emax: int, half_turn: int, real: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    """For each exponent, the fraction of a turn in an ulp, times 2^64: its whole part and rest."""
    decades = max(emax + 2, digits + 5)
    bits = 4 * decades + 256
    mp = mpmath_context(bits // 3)
    turns = int(mp.ldexp(1, bits) / (2 * (half_turn or mp.pi))) // 10 ** (digits - LEAST_EXPONENT)
    leading = []
    for _ in range(LEAST_EXPONENT, decades):
        leading.append(divmod(turns >> bits - 128, 2**64))
        turns = turns * 10 % (1 << bits)
    high, low = np.array(leading, np.uint64).T
    return high.copy(), low.astype(real) / 2.0**64
