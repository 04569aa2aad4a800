"""Warnings about coefficient ROMs: one name in two files; a coarse or a cancelling approximant."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import Path

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.evaluate import Evaluator
from decsim.asm.sources import SHIPPED_COEFFS
from decsim.coefficients.approximant import Approximant
from decsim.coefficients.rom import read_rom
from decsim.coefficients.roundoff import roundoff
from decsim.machine.description import Description
from decsim.text.decimal_context import wide_context
from decsim.text.expressions import Span
from decsim.text.files import display_name


def warn_of_clashes(
    directives: Sequence[tuple[Path, Span]], coeffs: Sequence[Path], diagnostics: Diagnostics
) -> None:
    """Warn where a `.rom` directive, or one of `coeffs`, hides an earlier file's approximant."""
    for index, name, earlier in _clashes(coeffs):
        message = f"the approximant {name!r} replaces the one in {display_name(earlier)}"
        diagnostics.warn_of_file(display_name(coeffs[index]), message)
    overridden = {approximant.name for path in coeffs for approximant in read_rom(path)}
    for index, name, earlier in _clashes([path for path, _ in directives]):
        if name not in overridden:
            shipped = earlier.resolve().is_relative_to(SHIPPED_COEFFS)
            shown = earlier.name if shipped else display_name(earlier)
            message = f"the approximant {name!r} hides the one in {shown}"
            hint = "tables above this line keep that one; rename one of the two"
            diagnostics.warn(directives[index][1], message, hint)


def warn_if_coarse(
    uses: Iterable[tuple[Span, Approximant]], digits: int, diagnostics: Diagnostics
) -> None:
    """Warn, once for each approximant, if its stated error can exceed a unit in the last place."""
    warned: list[Approximant] = []
    for use, approximant in uses:
        error = approximant.max_rel
        if error is not None and error > Fraction(1, 10**digits) and approximant not in warned:
            warned.append(approximant)
            shown = wide_context(3).divide(error.numerator, error.denominator)
            message = (
                f"the approximant {approximant.name!r} is too coarse for {digits} digits: "
                f"its relative error reaches {shown:e}"
            )
            diagnostics.warn(use, message, "fit it with higher degrees, or on a shorter interval")


def warn_if_cancelling(evaluator: Evaluator, model: Description, diagnostics: Diagnostics) -> None:
    """Warn of each general approximant whose evaluation loses a digit more than the guard has."""
    general = {a: use for use, a in evaluator.used_approximants.items() if a.is_general}
    for approximant, use in general.items():
        as_fraction = approximant.name in evaluator.used_as_fractions
        error = roundoff(approximant, model.width, as_fraction)
        if error > Fraction(10, 10 ** min(model.digits, model.width - 1)):
            message = (
                f"the terms of {approximant.name!r} cancel: in {model.width} digits, "
                f"round-off reaches about {error:.0e} of its size"
            )
            other = "another scheme" if as_fraction else "another centre"
            diagnostics.warn(use, message, f"use {other}, or more guard digits")


def is_shipped(approximant: Approximant) -> bool:
    """Whether it is one of decsim's own, or a copy of one."""
    return any(approximant in read_rom(path) for path in SHIPPED_COEFFS.glob("*.toml"))


def _clashes(paths: Iterable[Path]) -> Iterator[tuple[int, str, Path]]:
    """The index of each file that gives a name anew, the name, and the file that gave it before."""
    latest: dict[str, tuple[Path, list[Approximant]]] = {}
    for index, path in enumerate(paths):
        approximants = read_rom(path)
        for name in dict.fromkeys(approximant.name for approximant in approximants):
            family = [approximant for approximant in approximants if approximant.name == name]
            if name in latest and latest[name][1] != family:
                yield index, name, latest[name][0]
            latest[name] = path, family
