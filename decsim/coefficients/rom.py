"""Coefficient ROMs: TOML files of approximants R(y) = y·P(y²)/Q(y²) for the common block."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from pathlib import Path
from typing import Any

from decsim.coefficients.jacobi import jacobi_fraction, storey_sizes
from decsim.errors import DecsimError, unknown
from decsim.functions.catalogue import canonical
from decsim.text.files import check_format, display_name, read_text
from decsim.text.numbers import parse_number
from decsim.text.toml import Document

FORMAT = 1
MAX_ORDER = 40
MAX_JACOBI_WORK = 30_000  # the order times the bits of its longest coefficient
_FILE_KEYS = ("format", "source", "approximant")
_KEYS = ("name", "of", "interval", "max_abs", "max_rel", "numerator", "denominator", "jacobi")

_At = Callable[..., AbstractContextManager[None]]  # `Document.at`, within some table


@dataclass(frozen=True)
class Approximant:
    """Both polynomials ascend in z = y² and have `order` + 1 coefficients; Q's last is 1."""

    name: str
    numerator: tuple[Fraction, ...]
    denominator: tuple[Fraction, ...]
    stored_jacobi: tuple[Fraction, ...] = ()
    max_rel: Fraction | None = None
    interval: tuple[str, ...] = ()

    @property
    def order(self) -> int:
        return len(self.denominator) - 1

    @cached_property
    def jacobi(self) -> tuple[Fraction, ...]:
        """c₀, u₁, v₁, u₂, v₂, … of P/Q = c₀ + u₁/(z + v₁ + u₂/(z + v₂ + …))."""
        if self.stored_jacobi:
            return self.stored_jacobi
        parts = (part for c in self.numerator + self.denominator for part in c.as_integer_ratio())
        if self.order * max(part.bit_length() for part in parts) > MAX_JACOBI_WORK:
            raise DecsimError(
                f"the coefficients of {self.name!r} are too long to derive a Jacobi fraction from; "
                "round them, or give the key 'jacobi'"
            )
        return tuple(jacobi_fraction(self.numerator, self.denominator))

    @cached_property
    def reach(self) -> Fraction:
        """The greatest z on the interval, with a margin for arguments that were rounded."""
        import mpmath

        from decsim.functions.endpoints import read_end

        if len(self.interval) != 2:
            raise DecsimError(f'{self.name!r} needs its interval, such as interval = ["-1", "1"]')
        context = mpmath.MPContext()
        try:
            ends = [abs(read_end(end, context)) for end in self.interval]
        except DecsimError as error:
            raise DecsimError(f"the interval of {self.name!r} needs real ends: {error}") from None
        if not max(ends):
            raise DecsimError(f"the interval of {self.name!r} needs real ends, not both 0")
        return Fraction(str(max(ends))) ** 2 * Fraction(1001, 1000)

    @cached_property
    def sizes(self) -> list[Fraction]:
        try:
            return storey_sizes(self.jacobi, self.reach)
        except DecsimError as error:
            raise DecsimError(f"no fixed-point form: {error}") from None


def read_rom(path: Path) -> list[Approximant]:
    return list(parse_rom(read_text(path), display_name(path)))


@lru_cache(maxsize=8)  # a firmware's ROM is read for every computer that is built
def parse_rom(text: str, name: str) -> tuple[Approximant, ...]:
    """The approximants in a ROM's text; `name` is what errors call the file."""
    document = Document(text, name)
    with document.at("format"):
        check_format(document.get("format", FORMAT), FORMAT)
    _check_keys(document.at, document, _FILE_KEYS)
    tables: Any = document.get("approximant")
    with document.at("approximant"):
        if not (tables and isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
            raise DecsimError("a coefficient ROM needs one or more [[approximant]] tables")
    approximants: list[Approximant] = []
    firsts: dict[str, Approximant] = {}
    for index, table in enumerate(tables):
        at = partial(document.at, "approximant", index)
        approximants.append(new := _approximant(at, table))
        first = firsts.setdefault(new.name, new)
        with at("name"):
            if first is not new and None in (first.max_rel, new.max_rel):
                raise DecsimError(
                    f"{new.name!r} is given twice; to choose, each needs its 'max_rel'"
                )
    return tuple(approximants)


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


def _approximant(at: _At, table: Mapping[str, Any]) -> Approximant:
    _check_keys(at, table, _KEYS)
    with at("name"):
        if not (isinstance(name := table.get("name"), str) and name.strip()):
            raise DecsimError('an approximant needs a name, such as name = "sin"')
    numerator, denominator = _numbers(at, table, "numerator"), _numbers(at, table, "denominator")
    order = len(denominator) - 1
    usable = 1 <= order <= MAX_ORDER and denominator[-1]
    with at("numerator" if usable else "denominator"):
        if not usable or len(numerator) > order + 1:
            raise DecsimError(
                f"the common block needs a denominator of degree 1 to {MAX_ORDER} in y², "
                "and a numerator of no higher degree"
            )
    jacobi = _numbers(at, table, "jacobi") if "jacobi" in table else ()
    with at("jacobi"):
        if jacobi and len(jacobi) != 2 * order + 1:
            raise DecsimError(f"'jacobi' needs {2 * order + 1} numbers, not {len(jacobi)}")
    with at("max_rel"):
        max_rel = _number(table["max_rel"]) if "max_rel" in table else None
    with at("interval"):
        ends = table.get("interval", [])
        if "interval" in table and not (isinstance(ends, list) and len(ends) == 2):
            raise DecsimError('an interval has two ends, such as interval = ["-1", "1"]')
    numerator += (Fraction(0),) * (order + 1 - len(numerator))
    top, bottom = (tuple(c / denominator[-1] for c in side) for side in (numerator, denominator))
    return Approximant(canonical(name), top, bottom, jacobi, max_rel, tuple(map(str, ends)))


def _numbers(at: _At, table: Mapping[str, Any], key: str) -> tuple[Fraction, ...]:
    values = table.get(key)
    with at(key):
        if not (values and isinstance(values, list)):
            raise DecsimError(f"{key!r} must be a list of numbers")
        if len(values) > 2 * MAX_ORDER + 1:
            raise DecsimError(f"{key!r} is too long: the greatest degree is {MAX_ORDER}")
    numbers = []
    for index, value in enumerate(values):
        with at(key, index):
            numbers.append(_number(value))
    return tuple(numbers)


def _number(written: object) -> Fraction:
    return Fraction(parse_number(str(written)))


class ApproximantTable:
    """The approximants that a program can name. Those of the user's ROMs come first.

    A ROM may give one name at several orders. The lowest is taken whose error is no more than that
    of a single operation on registers of `width` digits; failing that, the most accurate.
    """

    def __init__(self, width: int, preferred: Sequence[Path] = ()) -> None:
        self._tolerance = Fraction(10, 10**width)
        self._preferred = {a.name: (a, path) for path in preferred for a in self._chosen(path)}
        self._own: dict[str, Approximant] = {}
        self.used: dict[str, Approximant] = {}

    def read(self, path: Path) -> None:
        for approximant in self._chosen(path):
            self._own[approximant.name] = approximant
            if approximant.name not in self._preferred:
                self.used.pop(approximant.name, None)

    def _chosen(self, path: Path) -> list[Approximant]:
        def rank(approximant: Approximant) -> tuple[Fraction, int]:
            return max(approximant.max_rel or self._tolerance, self._tolerance), approximant.order

        return [min(family, key=rank) for family in _families(read_rom(path)).values()]

    def approximant(self, name: str) -> Approximant:
        if (key := canonical(name)) not in self.used:
            known = self._own | {each: a for each, (a, _) in self._preferred.items()}
            if key not in known:
                raise unknown("approximant", name, known)
            found, own = known[key], self._own.get(key)
            if own and own is not found and own.interval:  # a replacement gets the same arguments
                found = replace(found, interval=own.interval)
            self.used[key] = found
        return self.used[key]

    def warnings(self) -> list[str]:
        return [
            f"{path}: warning: no microcode uses the approximant {name!r}"
            for name, (_, path) in self._preferred.items()
            if name not in self.used
        ]
