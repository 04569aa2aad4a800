"""Coefficient ROMs: TOML files of approximants for the common block.

Format 1 holds the paper's form, R(y) = y·P(y²)/Q(y²). Format 2 adds every other form and degree,
and a centre.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from decsim.coefficients.approximant import FORMS, MAX_DEGREE, MAX_ORDER, Approximant, is_paper_form
from decsim.errors import DecsimError, unknown
from decsim.functions.catalogue import canonical
from decsim.text.decimal_context import wide_context
from decsim.text.files import check_format, display_name, read_text
from decsim.text.numbers import parse_number
from decsim.text.toml import TomlDocument

FORMAT = 2  # the latest
_FILE_KEYS = ("format", "source", "approximant")
_KEYS = ("name", "of", "interval", "max_abs", "max_rel", "numerator", "denominator", "jacobi")
_KEYS_OF_FORMAT_2 = ("form", "centre")
_COVERED = Fraction(999, 1000)  # the share of an interval that passes for all of it

_At = Callable[..., AbstractContextManager[None]]  # `TomlDocument.at`, within some table


def read_rom(path: Path) -> list[Approximant]:
    return list(parse_rom(read_text(path), display_name(path)))


@lru_cache(maxsize=8)  # a firmware's ROM is read for every computer that is built
def parse_rom(text: str, name: str) -> tuple[Approximant, ...]:
    """The approximants in a ROM's text; `name` is what errors call the file."""
    document = TomlDocument(text, name)
    version = format_of(document)
    _check_keys(document.at, document, _FILE_KEYS)
    tables: Any = document.get("approximant")
    with document.at("approximant"):
        if not (tables and isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
            raise DecsimError("a coefficient ROM needs one or more [[approximant]] tables")
    approximants: list[Approximant] = []
    firsts: dict[str, Approximant] = {}
    for index, table in enumerate(tables):
        at = partial(document.at, "approximant", index)
        approximants.append(new := _approximant(at, table, version))
        first = firsts.setdefault(new.name, new)
        with at("name"):
            if first is not new and None in (first.max_rel, new.max_rel):
                raise DecsimError(
                    f"{new.name!r} is given twice; to choose, each needs its 'max_rel'"
                )
    return tuple(approximants)


def format_of(document: TomlDocument) -> int:
    """The version of a ROM, which is 1 if it names none."""
    with document.at("format"):
        check_format(given := document.get("format", 1), FORMAT, earliest=1)
    return int(str(given))


def _families(approximants: Sequence[Approximant]) -> dict[str, list[Approximant]]:
    families: dict[str, list[Approximant]] = {}
    for approximant in approximants:
        families.setdefault(approximant.name, []).append(approximant)
    return families


def _check_keys(at: _At, table: Mapping[str, Any], known: Sequence[str]) -> None:
    for key in table:
        if key not in known:
            with at(key):
                raise unknown("key", key, known)


def _approximant(at: _At, table: Mapping[str, Any], version: int) -> Approximant:
    _check_keys(at, table, _KEYS + _KEYS_OF_FORMAT_2)
    with at("name"):
        if not (isinstance(name := table.get("name"), str) and name.strip()):
            raise DecsimError('an approximant needs a name, such as name = "sin"')
    form, centre = _form_and_centre(at, table, version)
    numerator, denominator = _polynomials(at, table, version)
    order = len(denominator) - 1
    paper_form = is_paper_form(form, len(numerator) - 1, order, centre)
    jacobi = _numbers(at, table, "jacobi") if "jacobi" in table else ()
    with at("jacobi"):
        if jacobi and not paper_form:
            raise DecsimError("'jacobi' is for the paper's odd form; any other's is derived")
        if jacobi and len(jacobi) != 2 * order + 1:
            raise DecsimError(f"'jacobi' needs {2 * order + 1} numbers, not {len(jacobi)}")
    with at("max_rel"):
        max_rel = _number(table["max_rel"]) if "max_rel" in table else None
    with at("interval"):
        ends = table.get("interval", [])
        if "interval" in table and not (isinstance(ends, list) and len(ends) == 2):
            raise DecsimError('an interval has two ends, such as interval = ["-1", "1"]')
    if paper_form:
        numerator += (Fraction(0),) * (order + 1 - len(numerator))
    top, bottom = (tuple(c / denominator[-1] for c in side) for side in (numerator, denominator))
    interval = tuple(map(str, ends))
    return Approximant(canonical(name), top, bottom, jacobi, max_rel, interval, form, centre)


def _form_and_centre(at: _At, table: Mapping[str, Any], version: int) -> tuple[str, Fraction]:
    for key in _KEYS_OF_FORMAT_2:
        with at(key):
            if key in table and version == 1:
                raise DecsimError(f"the key {key!r} needs 'format = 2' at the top of the file")
    with at("form"):
        if (form := str(table.get("form", "odd")).strip().lower()) not in FORMS:
            raise unknown("form", form, FORMS)
    with at("centre"):
        return form, _number(table.get("centre", 0))


def _polynomials(
    at: _At, table: Mapping[str, Any], version: int
) -> tuple[tuple[Fraction, ...], tuple[Fraction, ...]]:
    numerator = _numbers(at, table, "numerator")
    if version > 1 and "denominator" not in table:
        with at("numerator"):
            if "form" not in table:
                raise DecsimError('a polynomial needs its form, such as form = "general"')
        return numerator, (Fraction(1),)
    denominator = _numbers(at, table, "denominator")
    usable = 1 < len(denominator) <= MAX_ORDER + 1 and denominator[-1]
    with at("numerator" if usable else "denominator"):
        if version == 1 and (not usable or len(numerator) > len(denominator)):
            raise DecsimError(
                f"format 1 needs a denominator of degree 1 to {MAX_ORDER} in y², "
                "and a numerator of no higher degree; 'format = 2' takes other degrees"
            )
    with at("denominator"):
        if not denominator[-1]:
            raise DecsimError("the denominator's last coefficient must not be 0")
    return numerator, denominator


def _numbers(at: _At, table: Mapping[str, Any], key: str) -> tuple[Fraction, ...]:
    values = table.get(key)
    with at(key):
        if not (values and isinstance(values, list)):
            raise DecsimError(f"{key!r} must be a list of numbers")
        if len(values) > MAX_DEGREE + 1:
            raise DecsimError(f"{key!r} is too long: the greatest degree is {MAX_DEGREE}")
    numbers = []
    for index, value in enumerate(values):
        with at(key, index):
            numbers.append(_number(value))
    return tuple(numbers)


def _number(written: object) -> Fraction:
    return Fraction(parse_number(str(written)))


def for_width(family: Sequence[Approximant], width: int) -> Approximant:
    """The one that is taken of a name's several orders.

    It is the lowest whose error is no more than that of a single operation on registers of `width`
    digits; failing that, the most accurate.
    """
    tolerance = Fraction(10, 10**width)
    return min(family, key=lambda each: (max(each.max_rel or tolerance, tolerance), each.order))


def _check_replacement(new: Approximant, old: Approximant) -> None:
    """Refuse another kind in the place of a symmetric one, if it was made for fewer arguments."""
    if old.form == "general" or (new.form, new.centre) == (old.form, old.centre):
        return
    if new.ends and old.ends:
        (low, high), (first, last) = old.ends, new.ends
        if min(high, last) - max(low, first) < _COVERED * (high - low):
            raise DecsimError(
                f"{new.name!r} is made for [{', '.join(new.interval)}], but the {old.form} "
                f"approximant that it replaces serves [{', '.join(old.interval)}]; "
                "fit it on all of that"
            )


class ApproximantTable:
    """The approximants that a program can name. Those of the user's ROMs come first."""

    def __init__(self, width: int, preferred: Sequence[Path] = ()) -> None:
        self._width = width
        self._preferred = {a.name: (a, path) for path in preferred for a in self._chosen(path)}
        self._own: dict[str, Approximant] = {}
        self.used: dict[str, Approximant] = {}

    def read(self, path: Path) -> None:
        for approximant in self._chosen(path):
            self._own[approximant.name] = approximant
            if approximant.name not in self._preferred:
                self.used.pop(approximant.name, None)

    def _chosen(self, path: Path) -> list[Approximant]:
        return [for_width(family, self._width) for family in _families(read_rom(path)).values()]

    def approximant(self, name: str) -> Approximant:
        if (key := canonical(name)) not in self.used:
            known = self._own | {each: a for each, (a, _) in self._preferred.items()}
            if key not in known:
                raise unknown("approximant", name, known)
            found, own = known[key], self._own.get(key)
            if own and own is not found and own.interval:  # a replacement gets the same arguments
                _check_replacement(found, own)
                found = replace(found, interval=own.interval)
            if found.form == "general":  # about a centre that the registers hold exactly
                held = wide_context(self._width).divide(*found.centre.as_integer_ratio())
                found = found.about(Fraction(held))
            self.used[key] = found
        return self.used[key]

    def warnings(self) -> list[str]:
        return [
            f"{path}: warning: no microcode uses the approximant {name!r}"
            for name, (_, path) in self._preferred.items()
            if name not in self.used
        ]
