"""Between mpmath's numbers, which users see, and flint's, which are many times faster."""

from typing import Any

from flint import arb


def to_ball(value: Any) -> Any:
    """A finite mpf as an exact ball."""
    sign, mantissa, exponent, _ = value._mpf_
    return arb((-int(mantissa) if sign else int(mantissa), int(exponent)))


def to_mpf(mp: Any, ball: Any) -> Any:
    """The midpoint of a finite ball, rounded to the context's precision."""
    mantissa, exponent = ball.mid().man_exp()
    return mp.mpf((int(mantissa), int(exponent)))
