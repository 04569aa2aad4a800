"""Ranges as flint's balls, and back. Each conversion only widens."""

from decimal import Decimal
from typing import Any

from flint import arb

from decsim.compiler.proof.bounds import FAR, span
from decsim.compiler.ranges import Range

_DIGITS = 70
_LARGEST = arb(2) ** 3_000_000  # below `FAR`


def to_ball(low: Decimal, high: Decimal | None = None) -> Any:
    ball = arb(str(low))
    return ball if high is None or high == low else ball.union(arb(str(high)))


def upper(ball: Any) -> Decimal:
    """A number that no point of a ball is above."""
    if not ball.is_finite() or (end := ball.upper()) > _LARGEST:
        return FAR
    if abs(end) * _LARGEST < 1:
        return Decimal(0) if end == 0 else 1 / FAR.sqrt() if end > 0 else -1 / FAR
    middle, radius, exponent = max(end, -_LARGEST).mid_rad_10exp(_DIGITS)
    return Decimal(int(middle + radius)).scaleb(int(exponent))


def to_range(ball: Any) -> Range:
    return span(-upper(-ball), upper(ball))


def size(ball: Any) -> Decimal:
    """A number that no point of a ball is above in size."""
    return upper(ball.abs_upper()) if ball.is_finite() else FAR
