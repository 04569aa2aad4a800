"""How numbers, counts and paragraphs are written, in every report and message."""

import textwrap
from decimal import ROUND_CEILING, Decimal, localcontext

from decsim.text.decimal_context import wide_context

PAGE = 80  # the columns that listings and reports are laid out for


def wrapped(text: str, indent: str = "") -> str:
    """A paragraph as wide as the page, with `indent` before each line but the first."""
    return textwrap.fill(text, PAGE, subsequent_indent=indent, break_on_hyphens=False)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A count with its noun: `1 word`, `1,024 words`."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def worst_of(count: int) -> str:
    """What a largest figure is, if it comes from a sample and so is no bound."""
    return f"worst of {count:,} tried"


def number(value: Decimal, digits: int, zeros: int = 5) -> str:
    """Every digit of a value.

    It has an exponent if it would otherwise need more than `digits` places before the point, or
    more than `zeros` leading zeros.
    """
    if not value.is_finite():
        return str(value)
    return f"{value:f}" if -zeros <= value.adjusted() < digits else f"{value:e}"


def compact(value: Decimal, digits: int, zeros: int) -> str:
    """As `number`, without trailing zeros or an exponent's plus sign: `0.25`, `1e6`."""
    return number(value.normalize(), digits, zeros).replace("e+", "e") if value else "0"


def figure(value: Decimal | None, digits: int = 3) -> str:
    """An error or a bound, in scientific notation to so many digits: `1.25e-9`, `0` or `-`."""
    if value is None:
        return "-"
    return f"{value:.{digits - 1}e}" if value else "0"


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


def number_text(value: Decimal) -> str:
    """A number with all its digits, as microassembly and the commands read it."""
    with localcontext(wide_context(100)):
        return compact(value, 9, zeros=5)


def ulp_text(error: Decimal) -> str:
    """An error in ulps. Below 10 it is rounded up to four places, to be read against a limit."""
    return ulps(error) if error >= 10 else str(error.quantize(Decimal("1e-4"), ROUND_CEILING))
