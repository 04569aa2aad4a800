"""Writing approximants as the text of a coefficient ROM, new or existing."""

import json
import re
import warnings
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import Any

from decsim.approx.analysis.conversions import rounded_up, to_decimal
from decsim.approx.analysis.problem import Problem
from decsim.approx.analysis.zeros import gap_note
from decsim.approx.certificates.certificate import verified
from decsim.approx.fit import Fit
from decsim.approx.output.centre import centre_of, coefficients_about, with_coefficients_about
from decsim.coefficients.approximant import Approximant, is_paper_form
from decsim.coefficients.rom import FORMAT, format_of, parse_rom
from decsim.errors import DecsimError, Notice
from decsim.host.typecheck import checked
from decsim.text.files import PathLike, read_to_update
from decsim.text.toml import TomlDocument

ROM_DIGITS = 50  # more than the longest register holds
_HEADER = re.compile(r"""^[^\S\n]*\[\[\s*["']?approximant["']?\s*\]\]""", re.I | re.M)
_STRING_OR_COMMENT = re.compile(r""""(?:\\.|[^\\"\n])*"|'[^'\n]*'|(#.*)""")
_VERSION = re.compile(r"""^([^\S\n]*["']?format["']?\s*=)[^#\n]*?(?=\s*(?:#|$))""", re.I | re.M)
_LEGENDS = {
    1: """\
# R(x) = x·P(x²)/Q(x²), with coefficients in ascending order. `max_abs` and `max_rel` are the errors
# of R against `of` on `interval`, measured with the coefficients as written, and rounded up.""",
    2: """\
# With t = x − `centre`, R(x) is P(t)/Q(t) in the general `form`, P(t²)/Q(t²) in the even, and
# t·P(t²)/Q(t²) in the odd, which is meant where none is named. Coefficients ascend.
# `max_abs` and `max_rel` are the errors of R against `of` on `interval`, measured with the
# coefficients and the centre as written, and rounded up.""",
}
_NO_BOUNDS = "# Each is the worst of the arguments tried by a search, and is no proved bound."


@checked
def rom_text(
    fits: Iterable[Sequence[Any]], digits: int, source: str = "decsim fit", *, centre: Any = None
) -> str:
    """A ROM of named approximants, whose coefficients have at most `digits` significant digits.

    Q gets the leading coefficient 1, so a set from `rounded(..., monic=True)` is kept as it is,
    about the `centre` 0. By default each approximant gets a centre with which it cancels little.
    """
    if not (fits := list(fits)):
        raise DecsimError("a coefficient ROM needs at least one approximant")
    for pair in fits:
        if len(pair) != 2 or not (isinstance(pair[0], str) and isinstance(pair[1], Fit)):
            raise DecsimError('rom_text takes pairs of a name and a Fit, as in [("sin", fit)]')
    return _whole_file([rom_table(name, fit, digits, centre) for name, fit in fits], source)


def _whole_file(tables: Sequence[str], source: str) -> str:
    version = _least_format(map(_read_table, tables))
    head = f"format = {version}\nsource = {_quoted(source)}"
    return "\n\n".join([head, f"{_LEGENDS[version]}\n{_NO_BOUNDS}", *tables]) + "\n"


def _read_table(table: str) -> Approximant:
    return parse_rom(f"format = {FORMAT}\n{table}", "the new approximant")[0]


def _least_format(approximants: Iterable[Approximant]) -> int:
    return 2 if any(each.is_general for each in approximants) else 1


def rom_table(name: str, fit: Fit, digits: int, centre: Any = None) -> str:
    """One [[approximant]], with the errors of its coefficients and centre as they are written."""
    problem = fit.problem
    if not (name.isascii() and name.isidentifier()):
        raise DecsimError(f"microcode cannot name an approximant {name!r}; use letters, digits, _")
    about = centre_of(fit, centre)
    top, bottom = ([to_decimal(c, digits) for c in side] for side in coefficients_about(fit, about))
    for side in top, bottom:
        while len(side) > 1 and not side[-1]:
            side.pop()
    paper_form = is_paper_form(problem.form, len(top) - 1, len(bottom) - 1, Fraction(about))
    verified(fit)  # records any narrow peak, so that the evidence below includes it
    evidence = with_coefficients_about(fit, top, bottom, about).evidence
    if evidence.poles:
        raise DecsimError(
            f"with coefficients of {digits} digits, {name!r} has a pole at "
            f"x = {float(evidence.poles[0]):.6g}; it cannot go into a ROM"
        )
    errors = {"max_abs": evidence.max_abs, "max_rel": evidence.max_rel}
    gap = problem.mp.isfinite(evidence.max_rel) and gap_note(problem, evidence.zeros)
    lines = [
        "[[approximant]]",
        f"name = {_quoted(name)}",
        f"of = {_quoted(problem.name)}",
        f"interval = [{', '.join(_end(problem, end) for end in problem.interval)}]",
        *(f"{key} = {rounded_up(e)}" for key, e in errors.items() if problem.mp.isfinite(e)),
        *([f"# max_rel holds except {gap}"] if gap else []),
        *([] if paper_form else [f"form = {_quoted(problem.form)}"]),
        *([f'centre = "{about:{"f" if abs(about.adjusted()) < 9 else "e"}}"'] if about else []),
        _column("numerator", top),
        *([_column("denominator", bottom)] if len(bottom) > 1 else []),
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
        self.added: list[Approximant] = []  # by the last `text_with`, as the assembler reads them
        try:
            self._text = read_to_update(path) if path.is_file() and not is_stream else ""
            if set(TomlDocument(self._text, self._name)) - {"format", "source"}:
                self._held = parse_rom(self._text, self._name)
        except (DecsimError, OSError) as error:
            raise DecsimError(
                f"cannot add to {self._name}, which is not a coefficient ROM: {error}"
            ) from None

    def default_name(self, fit: Fit) -> str:
        """`sin` for a fit of `sin(x)`, and for a longer formula the name of the file."""
        call = re.fullmatch(r"(\w+)\(x\)", fit.problem.name.strip())
        return call[1] if call else re.sub(r"\W", "_", Path(self._name).stem)

    @checked
    def text_with(
        self,
        name: str | None,
        fit: Fit | Sequence[Fit],
        digits: int = ROM_DIGITS,
        *,
        centre: Any = None,
    ) -> str:
        """The file's text with one more approximant, which replaces the one of its name.

        Where the file has that name at several orders, it replaces only that of its own order.
        A list of fits, as from `all_orders`, replaces them all.
        """
        fits = [fit] if isinstance(fit, Fit) else list(fit)
        if not (fits and all(isinstance(each, Fit) for each in fits)):
            raise DecsimError("a ROM takes a Fit, or a list of them")
        name = name or self.default_name(fits[0])
        tables = [rom_table(name, each, digits, centre) for each in fits]
        self.added = new = list(map(_read_table, tables))
        if not self._text.strip():
            return _whole_file(tables, "decsim fit")
        same = [k for k, each in enumerate(self._held) if each.name == new[0].name]
        if isinstance(fit, Fit) and len(same) > 1:
            same = [k for k in same if self._held[k].order == new[0].order][:1]
        text = self._with_format(self._spliced(same, "\n\n".join(tables)), _least_format(new))
        expected = [each for k, each in enumerate(self._held) if k not in same]
        place = same[0] if same else len(expected)
        expected[place:place] = new
        try:
            if list(parse_rom(text, self._name)) != expected:
                raise DecsimError("its other approximants would change")
        except DecsimError as error:
            raise self._refusal(str(error)) from None
        orders = [self._held[k].order for k in same]
        if len(expected) > len(new) or (same and orders != [each.order for each in new]):
            done = f"replaced {name!r} of order {', '.join(map(str, orders))}" if same else None
            warnings.warn(
                f"{self._name}: {done or f'added {name!r}'}; it now holds "
                + ", ".join(dict.fromkeys(each.name for each in expected)),
                Notice,
                stacklevel=4,
            )
        return text

    def _spliced(self, replaced: Sequence[int], tables: str) -> str:
        """The text with `tables` in the place of those at these indices, or else at its end."""
        starts = [*(header.start() for header in _HEADER.finditer(self._text)), len(self._text)]
        if len(starts) != len(self._held) + 1:
            raise self._refusal("its approximants are not each under a line [[approximant]]")
        if not replaced:
            return f"{self._text.rstrip()}\n\n{tables}\n"
        parts = [self._text[start:end] for start, end in pairwise(starts)]
        parts[replaced[0]] = _replaced(parts[replaced[0]], tables)
        for k in replaced[1:]:
            parts[k] = "".join(f"{c}\n" for c in _STRING_OR_COMMENT.findall(parts[k]) if c)
        return self._text[: starts[0]] + "".join(parts)

    def _with_format(self, text: str, version: int) -> str:
        """The text with its version raised to `version`, if it is lower."""
        if format_of(TomlDocument(self._text, self._name)) >= version:
            return text
        text, found = _VERSION.subn(rf"\1 {version}", text, count=1)
        text = text.replace(_LEGENDS[1], _LEGENDS[version])
        return text if found else f"format = {version}\n{text}"

    def _refusal(self, cause: str) -> DecsimError:
        return DecsimError(f"cannot add to {self._name}: {cause}; write to another file")


def _replaced(old: str, table: str) -> str:
    """`table` in the place of `old`, whose comments go under its header or stay after it."""
    lines = old.split("\n")
    end = max(k for k, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#"))
    comments = filter(None, _STRING_OR_COMMENT.findall("\n".join(lines[:end])))
    header, body = table.split("\n", 1)
    return "\n".join([header, *comments, body, *(lines[end:] or [""])])
