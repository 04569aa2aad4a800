"""Approximants as the text of a coefficient ROM, which `decsim.coefficients.rom` reads."""

import json
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from decsim.approx.decimals import from_decimals, rounded_up, scaled, to_decimal
from decsim.approx.evidence import examine
from decsim.approx.fit import Fit
from decsim.approx.problem import Problem
from decsim.approx.proof_check import checked
from decsim.coefficients.rom import FORMAT, MAX_ORDER
from decsim.errors import DecsimError

_LEGEND = """\
# R(x) = x·P(x²)/Q(x²), with coefficients in ascending order. `max_abs` and `max_rel` are the errors
# of R against `of` on `interval`, measured with the coefficients as written, and rounded up."""


def rom_text(fits: Sequence[tuple[str, Fit]], digits: int, source: str = "decsim fit") -> str:
    """A ROM of named approximants, whose coefficients have at most `digits` significant digits.

    Q gets the leading coefficient 1, so a set from `rounded(..., monic=True)` is kept as it is.
    """
    if not fits:
        raise DecsimError("a coefficient ROM needs at least one approximant")
    head = f"format = {FORMAT}\nsource = {_quoted(source)}"
    tables = [rom_table(name, fit, digits) for name, fit in fits]
    return "\n\n".join([head, _LEGEND, *tables]) + "\n"


def check_block(form: str, num: int, den: int) -> None:
    """Refuse a shape of approximant that the common block cannot compute."""
    if form != "odd":
        raise DecsimError(
            f"the common block computes x·P(x²)/Q(x²), so a ROM needs the odd form, not the {form}"
        )
    if not 1 <= den <= MAX_ORDER or num > den:
        raise DecsimError(
            f"the common block needs a denominator of degree 1 to {MAX_ORDER} in x², and a "
            f"numerator of no higher degree; here they have degrees {den} and {num}"
        )


def rom_table(name: str, fit: Fit, digits: int) -> str:
    """One [[approximant]], with the errors of its coefficients as they are written."""
    problem = fit.problem
    if not (name.isascii() and name.isidentifier()):
        raise DecsimError(f"microcode cannot name an approximant {name!r}; use letters, digits, _")
    top, bottom = ([to_decimal(c, digits) for c in side] for side in scaled(fit.rational, True))
    for side in top, bottom:
        while len(side) > 1 and not side[-1]:
            side.pop()
    check_block(problem.form, len(top) - 1, len(bottom) - 1)
    checked(fit)  # notes any narrow peak, which `examine` then meets
    evidence = examine(problem, from_decimals(problem, top, bottom))
    if evidence.poles:
        raise DecsimError(
            f"with coefficients of {digits} digits, {name!r} has a pole at "
            f"x = {float(evidence.poles[0]):.6g}; it cannot go into a ROM"
        )
    errors = {"max_abs": evidence.max_abs, "max_rel": evidence.max_rel}
    lines = [
        "[[approximant]]",
        f"name = {_quoted(name)}",
        f"of = {_quoted(problem.name)}",
        f"interval = [{', '.join(_end(problem, end) for end in problem.interval)}]",
        *(f"{key} = {rounded_up(e)}" for key, e in errors.items() if problem.mp.isfinite(e)),
        _column("numerator", top),
        _column("denominator", bottom),
    ]
    return "\n".join(lines)


def _end(problem: Problem, given: Any) -> str:
    return _quoted(
        problem.mp.nstr(given, problem.digits) if hasattr(given, "_mpf_") else str(given)
    )


def _column(key: str, coefficients: Sequence[Decimal]) -> str:
    rows = (f'  "{c:e}",\n'.replace("e+0", "").replace("e+", "e") for c in coefficients)
    return f"{key} = [\n{''.join(rows)}]"


def _quoted(text: str) -> str:
    """A TOML string. JSON's escapes are TOML's too."""
    return json.dumps("".join(c if c.isprintable() else " " for c in text), ensure_ascii=False)
