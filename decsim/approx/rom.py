"""Writing approximants as the text of a coefficient ROM, new or existing."""

import json
import re
import warnings
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from decsim.approx.certificate import verified
from decsim.approx.conversions import rounded_up, to_decimal
from decsim.approx.fit import Fit
from decsim.approx.problem import Problem
from decsim.coefficients.rom import FORMAT, MAX_ORDER, Approximant, parse_rom
from decsim.errors import DecsimError, Notice
from decsim.host.typecheck import checked
from decsim.text.files import PathLike, read_text
from decsim.text.toml import Document

ROM_DIGITS = 50  # more than the longest register holds
_HEADER = re.compile(r"""^[^\S\n]*\[\[\s*["']?approximant["']?\s*\]\]""", re.I | re.M)
_STRING_OR_COMMENT = re.compile(r""""(?:\\.|[^\\"\n])*"|'[^'\n]*'|(#.*)""")
_LEGEND = """\
# R(x) = x·P(x²)/Q(x²), with coefficients in ascending order. `max_abs` and `max_rel` are the errors
# of R against `of` on `interval`, measured with the coefficients as written, and rounded up."""


@checked
def rom_text(fits: Iterable[Sequence[Any]], digits: int, source: str = "decsim fit") -> str:
    """A ROM of named approximants, whose coefficients have at most `digits` significant digits.

    Q gets the leading coefficient 1, so a set from `rounded(..., monic=True)` is kept as it is.
    """
    if not (fits := list(fits)):
        raise DecsimError("a coefficient ROM needs at least one approximant")
    for pair in fits:
        if len(pair) != 2 or not (isinstance(pair[0], str) and isinstance(pair[1], Fit)):
            raise DecsimError('rom_text takes pairs of a name and a Fit, as in [("sin", fit)]')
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
    top, bottom = (
        [to_decimal(c, digits) for c in side] for side in fit.rational.scaled(monic=True)
    )
    for side in top, bottom:
        while len(side) > 1 and not side[-1]:
            side.pop()
    check_block(problem.form, len(top) - 1, len(bottom) - 1)
    verified(fit)  # records any narrow peak, so that the evidence below includes it
    evidence = fit.with_coefficients(top, bottom).evidence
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


class RomFile:
    """A ROM file to add to, keeping its comments and layout. It may be absent or empty."""

    @checked
    def __init__(self, path: PathLike) -> None:
        self._name, path = str(path), Path(path)
        is_stream = path.parent in (Path("/dev"), Path("/dev/fd"))
        self._held: tuple[Approximant, ...] = ()
        try:
            self._text = read_text(path) if path.is_file() and not is_stream else ""
            if set(Document(self._text, self._name)) - {"format", "source"}:
                self._held = parse_rom(self._text, self._name)
        except (DecsimError, OSError) as error:
            raise DecsimError(
                f"cannot add to {self._name}, which is not a coefficient ROM: {error}"
            ) from None

    @checked
    def text_with(self, name: str | None, fit: Fit, digits: int = ROM_DIGITS) -> str:
        """The file's text with one more approximant, which replaces the one of its name.

        Where the file has that name at several orders, it replaces only that of its own order.
        With no name, a fit of `sin(x)` is called `sin`, and any other is named after the file.
        """
        if not name:
            call = re.fullmatch(r"(\w+)\(x\)", fit.problem.name.strip())
            name = call[1] if call else re.sub(r"\W", "_", Path(self._name).stem)
        if not self._text.strip():
            return rom_text([(name, fit)], digits)
        table = rom_table(name, fit, digits)
        (new,) = parse_rom(table, self._name)
        family = [k for k, each in enumerate(self._held) if each.name == new.name]
        same = [k for k in family if len(family) == 1 or self._held[k].order == new.order]
        expected = list(self._held)
        starts = [*(header.start() for header in _HEADER.finditer(self._text)), len(self._text)]
        if len(starts) != len(expected) + 1:
            raise self._refusal("its approximants are not each under a line [[approximant]]")
        if same:
            start, end = starts[same[0] : same[0] + 2]
            text = self._text[:start] + _replaced(self._text[start:end], table) + self._text[end:]
            expected[same[0]] = new
        else:
            text = f"{self._text.rstrip()}\n\n{table}\n"
            expected.append(new)
        try:
            if list(parse_rom(text, self._name)) != expected:
                raise DecsimError("its other approximants would change")
        except DecsimError as error:
            raise self._refusal(str(error)) from None
        if len(expected) > 1 or (same and self._held[same[0]].order != new.order):
            done = f"replaced {name!r} of order {self._held[same[0]].order}" if same else None
            warnings.warn(
                f"{self._name}: {done or f'added {name!r}'}; it now holds "
                + ", ".join(dict.fromkeys(each.name for each in expected)),
                Notice,
                stacklevel=4,
            )
        return text

    def _refusal(self, cause: str) -> DecsimError:
        return DecsimError(f"cannot add to {self._name}: {cause}; write to another file")


def _replaced(old: str, table: str) -> str:
    """`table` in the place of `old`, whose comments go under its header or stay after it."""
    lines = old.split("\n")
    end = max(k for k, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#"))
    comments = filter(None, _STRING_OR_COMMENT.findall("\n".join(lines[:end])))
    header, body = table.split("\n", 1)
    return "\n".join([header, *comments, body, *(lines[end:] or [""])])
