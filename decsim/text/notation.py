"""How numbers and counts are written, in every report and message."""

from decimal import ROUND_CEILING, Decimal

PAGE = 80  # the columns that listings and reports are laid out for


def counted(count: int, noun: str) -> str:
    """`1 word`, `1,024 words`."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def number(value: Decimal, digits: int) -> str:
    """Every digit of a value: positional, unless that needs zeros beyond `digits` places."""
    return f"{value:f}" if -5 <= value.adjusted() < digits else f"{value:e}"


def figure(value: Decimal | None) -> str:
    """An error, to three digits."""
    if value is None:
        return "-"
    return f"{value:.2e}" if value else "0"


def ulps(value: Decimal | None) -> str:
    """An error in units of the last place.

    Near ½ and 1, the bounds of correct rounding, it has five places and is rounded up, so that an
    error beyond the bound never reads as the bound.
    """
    if value is None or not Decimal("0.01") <= value < 100_000:
        return figure(value)
    if f"{value:.2f}" in ("0.50", "1.00"):
        return str(value.quantize(Decimal("1e-5"), ROUND_CEILING))
    return f"{value:.2f}" if value < 100 else f"{value:.0f}"
