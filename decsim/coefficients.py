"""Coefficient ROMs: TOML files of approximants R(y) = y·P(y²)/Q(y²) for the common block."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import Any

from decsim.continued import jacobi_fraction, storey_sizes
from decsim.errors import DecsimError, unknown
from decsim.functions import canonical
from decsim.text.files import check_format, read_toml
from decsim.text.numbers import parse_number

FORMAT = 1
MAX_ORDER = 40
_FILE_KEYS = ("format", "source", "approximant")
_KEYS = ("name", "of", "interval", "max_abs", "max_rel", "numerator", "denominator", "jacobi")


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
        return self.stored_jacobi or tuple(jacobi_fraction(self.numerator, self.denominator))

    @cached_property
    def reach(self) -> Fraction:
        """The greatest z on the interval, with a margin for arguments that were rounded."""
        import mpmath

        from decsim.formula import Formula

        if len(self.interval) != 2:
            raise DecsimError(f'{self.name!r} needs its interval, such as interval = ["-1", "1"]')
        context = mpmath.MPContext()
        ends = [abs(Formula(end, ())(context=context)) for end in self.interval]
        if not (all(map(context.isfinite, ends)) and max(ends)):
            raise DecsimError(f"the interval of {self.name!r} needs real ends, not both 0")
        return Fraction(str(max(ends))) ** 2 * Fraction(1001, 1000)

    @cached_property
    def sizes(self) -> list[Fraction]:
        try:
            return storey_sizes(self.jacobi, self.reach)
        except DecsimError as error:
            raise DecsimError(f"no fixed-point form: {error}") from None


def read_rom(path: Path) -> list[Approximant]:
    document = read_toml(path)
    try:
        _check_keys(document, _FILE_KEYS)
        check_format(document.get("format", FORMAT), FORMAT)
        tables = document.get("approximant")
        if not (tables and isinstance(tables, list) and all(isinstance(t, dict) for t in tables)):
            raise DecsimError("a coefficient ROM needs one or more [[approximant]] tables")
        approximants = [_approximant(table, number) for number, table in enumerate(tables, 1)]
        for name, family in _families(approximants).items():
            if len(family) > 1 and any(each.max_rel is None for each in family):
                raise DecsimError(f"{name!r} is given twice; to choose, each needs its 'max_rel'")
        return approximants
    except DecsimError as error:
        raise DecsimError(f"{path}: {error}") from None


def _families(approximants: Sequence[Approximant]) -> dict[str, list[Approximant]]:
    families: dict[str, list[Approximant]] = {}
    for approximant in approximants:
        families.setdefault(approximant.name, []).append(approximant)
    return families


def _check_keys(table: Mapping[str, Any], known: Sequence[str]) -> None:
    for key in table:
        if key not in known:
            raise unknown("key", key, known)


def _approximant(table: Mapping[str, Any], number: int) -> Approximant:
    name = table.get("name")
    if not isinstance(name, str):
        raise DecsimError(f'approximant {number} needs a name, such as name = "sin"')
    try:
        _check_keys(table, _KEYS)
        numerator, denominator = _numbers(table, "numerator"), _numbers(table, "denominator")
        order = len(denominator) - 1
        if not (1 <= order <= MAX_ORDER and len(numerator) <= order + 1 and denominator[-1]):
            raise DecsimError(
                f"the common block needs a denominator of degree 1 to {MAX_ORDER} in y², "
                "and a numerator of no higher degree"
            )
        jacobi = _numbers(table, "jacobi") if "jacobi" in table else ()
        if jacobi and len(jacobi) != 2 * order + 1:
            raise DecsimError(f"'jacobi' needs {2 * order + 1} numbers, not {len(jacobi)}")
        max_rel = Fraction(parse_number(str(table["max_rel"]))) if "max_rel" in table else None
    except DecsimError as error:
        raise DecsimError(f"approximant {name!r}: {error}") from None
    numerator += (Fraction(0),) * (order + 1 - len(numerator))
    monic = (tuple(c / denominator[-1] for c in side) for side in (numerator, denominator))
    ends = table.get("interval")
    interval = tuple(map(str, ends)) if isinstance(ends, list) else ()
    return Approximant(canonical(name), next(monic), next(monic), jacobi, max_rel, interval)


def _numbers(table: Mapping[str, Any], key: str) -> tuple[Fraction, ...]:
    values = table.get(key)
    if not (values and isinstance(values, list)):
        raise DecsimError(f"{key!r} must be a list of numbers")
    return tuple(Fraction(parse_number(str(value))) for value in values)


class Shelf:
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
        known = self._own | {key: a for key, (a, _) in self._preferred.items()}
        if (key := canonical(name)) not in known:
            raise unknown("approximant", name, known)
        if key not in self.used:
            found = known[key]  # one that stands in for the firmware's gets the same arguments
            interval = self._own.get(key, found).interval or found.interval
            self.used[key] = replace(found, interval=interval)
        return self.used[key]

    def warnings(self) -> list[str]:
        return [
            f"{path}: warning: no microcode uses the approximant {name!r}"
            for name, (_, path) in self._preferred.items()
            if name not in self.used
        ]
