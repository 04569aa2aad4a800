"""`Tally`: the statistics of a sweep, and their JSON form in a checkpoint.

Tallies add exactly, so that a sum does not depend on its order.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from decimal import MAX_PREC, Decimal
from enum import Enum
from functools import cache
from types import UnionType
from typing import Any, Self, cast, get_args, get_origin, get_type_hints

from decsim.lab.accuracy.single_result import FIGURES
from decsim.machine.isa import Flag
from decsim.text.decimal_context import wide_context

WORST_KEPT = 5
MAP_SIDE = 40  # cells along each side of the map of a function of two arguments
EXACT = wide_context(MAX_PREC)

# Bin k of the histogram counts errors of up to ULP_EDGES[k] ulps; a last bin counts the rest.
_POWERS_OF_TEN = tuple(10.0**k for k in range(1, 10))
ULP_EDGES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.501, 0.51, 0.6, 1.0, 2.0, 5.0, *_POWERS_OF_TEN)

_MAX_INTEGER_DIGITS, _MAX_EXPONENT = 60, 3_000_000  # beyond all that a sweep stores
_MAY_BE_SPECIAL = ("args", "result", "true")  # the fields of a case on an IEEE machine
_annotations = cache(get_type_hints)


@dataclass(frozen=True)
class ErrorFigures:
    """The largest and the mean of the paper's Δ (absolute) and δ (relative); None where unknown."""

    max_abs: Decimal | None
    mean_abs: Decimal | None
    max_rel: Decimal | None
    mean_rel: Decimal | None


@dataclass(frozen=True)
class Case:
    """One call, as mpmath judged it. The figures are those of `Verdict`."""

    args: tuple[Decimal, ...]
    result: Decimal | None
    true: Decimal | None
    error: Decimal | None = None
    relative: Decimal | None = None
    ulp: Decimal | None = None
    approximant: Decimal | None = None  # the part of `error` that longer registers leave

    @property
    def key(self) -> tuple[tuple[bool, Decimal], ...]:
        return args_key(self.args)


def args_key(args: Iterable[Decimal]) -> tuple[tuple[bool, Decimal], ...]:
    """Arguments in a form that can be sorted and hashed. NaNs come last."""
    return tuple((True, Decimal(x.is_qnan())) if x.is_nan() else (False, x) for x in args)


@dataclass(frozen=True)
class Extreme:
    """A case with the magnitude of its error, and that magnitude as it is ranked."""

    rank: int
    size: Decimal
    case: Case


@dataclass(frozen=True)
class ErrorStats:
    """The mean and the largest few of one measure of error."""

    count: int = 0
    total: Decimal = Decimal(0)
    extremes: tuple[Extreme, ...] = ()

    def __add__(self, other: ErrorStats) -> ErrorStats:
        total = EXACT.normalize(EXACT.add(self.total, other.total))
        return ErrorStats(self.count + other.count, total, ranked(self.extremes + other.extremes))

    @property
    def largest(self) -> Decimal | None:
        return self.extremes[0].size if self.extremes else None

    @property
    def mean(self) -> Decimal | None:
        return FIGURES.divide(self.total, self.count) if self.count else None


def ranked(extremes: Iterable[Extreme]) -> tuple[Extreme, ...]:
    """The worst few, each argument once."""
    distinct = {extreme.case.key: extreme for extreme in extremes}.values()
    order = sorted(distinct, key=lambda extreme: (-extreme.rank, extreme.case.key))
    return tuple(order[:WORST_KEPT])


class _Summed:
    """A dataclass that adds field by field."""

    def __add__(self, other: Self) -> Self:
        names = (each.name for each in fields(cast(Any, self)))
        return type(self)(*(_add(getattr(self, n), getattr(other, n)) for n in names))


def _add(a: Any, b: Any) -> Any:
    if a is None or b is None:
        return b if a is None else a
    if isinstance(a, dict):
        return a | b | {key: a[key] + b[key] for key in a.keys() & b.keys()}
    return tuple(map(_add, a, b)) if isinstance(a, tuple) else a + b


@dataclass(frozen=True)
class Errors(_Summed):
    absolute: ErrorStats = ErrorStats()
    relative: ErrorStats = ErrorStats()
    ulps: ErrorStats = ErrorStats()


@dataclass(frozen=True)
class Violations:
    """How often something happened, and the calls that show it at the least arguments."""

    count: int = 0
    example: tuple[Case, ...] = ()  # one call; for a break of monotonicity, the two neighbours

    def __add__(self, other: Violations) -> Violations:
        examples = [example for example in (self.example, other.example) if example]
        first = min(examples, key=lambda cases: [case.key for case in cases], default=())
        return Violations(self.count + other.count, first)


@dataclass(frozen=True)
class CycleRange:
    least: int
    most: int
    total: int
    count: int

    def __add__(self, other: CycleRange) -> CycleRange:
        least, most = min(self.least, other.least), max(self.most, other.most)
        return CycleRange(least, most, self.total + other.total, self.count + other.count)

    @property
    def mean(self) -> float:
        return self.total / self.count


@dataclass(frozen=True)
class Band:
    """The least and the greatest signed error in one column of a plot, held within ±1e300."""

    absolute: tuple[float, float]
    relative: tuple[float, float]
    ulps: tuple[float, float]

    def __add__(self, other: Band) -> Band:
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Band(*((min(a[0], b[0]), max(a[1], b[1])) for a, b in pairs))


@dataclass(frozen=True)
class MapCell:
    """The calls in one cell of the map over x and y, and their largest errors, up to 1e300."""

    count: int
    relative: float
    ulps: float

    def __add__(self, other: MapCell) -> MapCell:
        relative, ulps = max(self.relative, other.relative), max(self.ulps, other.ulps)
        return MapCell(self.count + other.count, relative, ulps)


@dataclass(frozen=True)
class ErrorShare:
    """One source of error: its largest magnitudes, and its mean in ulps."""

    count: int = 0
    max_abs: Decimal = Decimal(0)
    max_rel: Decimal = Decimal(0)
    max_ulp: Decimal = Decimal(0)
    total_ulp: Decimal = Decimal(0)

    def __add__(self, other: ErrorShare) -> ErrorShare:
        return ErrorShare(
            self.count + other.count,
            max(self.max_abs, other.max_abs),
            max(self.max_rel, other.max_rel),
            max(self.max_ulp, other.max_ulp),
            EXACT.normalize(EXACT.add(self.total_ulp, other.total_ulp)),
        )

    @property
    def mean_ulp(self) -> Decimal | None:
        return FIGURES.divide(self.total_ulp, self.count) if self.count else None


@dataclass(frozen=True)
class Split(_Summed):
    """The error of the approximant, and what rounding adds to it."""

    approximant: ErrorShare = ErrorShare()
    rounding: ErrorShare = ErrorShare()


@dataclass(frozen=True)
class Tally(_Summed):
    count: int = 0
    errors: Errors = Errors()
    histogram: tuple[int, ...] = (0,) * (len(ULP_EDGES) + 1)
    misrounded: int = 0
    no_result: int = 0
    precision_loss: int = 0
    steps: int = 0  # pairs of neighbours that were checked for monotonicity
    breaks: Violations = Violations()
    wrongly_raised: Mapping[Flag, Violations] = field(default_factory=dict)
    missed: Mapping[Flag, Violations] = field(default_factory=dict)
    cycles: CycleRange | None = None
    envelope: Mapping[int, Band] = field(default_factory=dict)  # by column of the plot
    sampled_split: Split | None = None  # over the subsample alone; see `split`
    undecided: Violations = Violations()  # calls that a reference formula left without a verdict
    unmeasured: int = 0  # those of them whose error is not known either
    cells: Mapping[int, MapCell] = field(default_factory=dict)  # by row · MAP_SIDE + column
    # Misrounded calls with no error to show for it: a wrong infinity, NaN or sign of a zero.
    wrong_special: Violations = Violations()

    @staticmethod
    def empty() -> Tally:
        return Tally()

    @property
    def worst(self) -> tuple[Case, ...]:
        """The calls with the most ulps of error, the worst first."""
        return tuple(extreme.case for extreme in self.errors.ulps.extremes)

    @property
    def is_mapped(self) -> bool:
        """Whether `cells` holds every error. It does not if a checkpoint began without them."""
        return sum(cell.count for cell in self.cells.values()) == self.errors.ulps.count

    def split(self, digits: int) -> Split | None:
        """The sources of error on a machine of `digits`, over the subsample and the extremes."""
        split = self.sampled_split
        for stats in vars(self.errors).values():
            for case in (extreme.case for extreme in stats.extremes):
                if split and case.true and case.error is not None and case.approximant is not None:
                    parts = case.approximant, FIGURES.subtract(case.error, case.approximant)
                    split += Split(*(_peak(part, case.true, digits) for part in parts))
        return split

    def to_json(self) -> Any:
        data = _serialize(self)
        if not self.wrong_special.count:
            del data["wrong_special"]
        return data

    @staticmethod
    def from_json(data: Any) -> Tally:
        """Raises ValueError if `data` is not what `to_json` gives."""
        if isinstance(data, dict):  # a stored tally may lack these
            none = _serialize(Violations())
            data = {"undecided": none, "wrong_special": none, "unmeasured": 0, "cells": []} | data
        try:
            tally: Tally = _deserialize(Tally, data)
        except (TypeError, LookupError, ArithmeticError) as error:
            raise ValueError(f"not a tally: {error!r}") from None
        if len(tally.histogram) != len(ULP_EDGES) + 1:
            raise ValueError("the histogram has other bins")
        if not tally._is_consistent():
            raise ValueError("its counts do not agree")
        return tally

    def _is_consistent(self) -> bool:
        violations = (
            self.breaks,
            self.undecided,
            self.wrong_special,
            *self.wrongly_raised.values(),
            *self.missed.values(),
        )
        stats, cycles = vars(self.errors).values(), self.cycles
        shares = vars(self.sampled_split).values() if self.sampled_split else ()
        counts = self.misrounded, self.no_result, self.precision_loss, self.steps, self.unmeasured
        parts = *violations, *stats, *shares, *self.cells.values()
        cases = [case for each in violations for case in each.example]
        cases += [extreme.case for each in stats for extreme in each.extremes]
        return (
            all(0 <= n <= self.count for n in (*counts, *self.histogram, *(p.count for p in parts)))
            and all(bool(each.count) == bool(each.example) for each in violations)
            and all(each.count or not each.extremes for each in stats)
            and len(self.breaks.example) in (0, 2)
            and all(case.args for case in cases)
            and all(0 <= place < MAP_SIDE**2 for place in self.cells)
            and (
                not cycles
                or (cycles.count > 0 and 0 <= cycles.least <= cycles.most <= cycles.total)
            )
        )


def _peak(error: Decimal, true: Decimal, digits: int) -> ErrorShare:
    """An extreme raises the maxima, but is no fair sample for the mean."""
    size = error.copy_abs()
    ulp = FIGURES.scaleb(size, digits - 1 - true.adjusted())
    return ErrorShare(0, size, FIGURES.divide(size, true.copy_abs()), ulp)


def _serialize(value: Any) -> Any:
    """A value in JSON's types, without loss."""
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, tuple):
        return [_serialize(item) for item in value]
    if isinstance(value, Mapping):
        return sorted([_serialize(key), _serialize(item)] for key, item in value.items())
    if is_dataclass(value):
        return {name: _serialize(item) for name, item in vars(value).items()}
    return value


def _deserialize(kind: Any, data: Any, special: bool = False) -> Any:
    """The value of type `kind` that `data` stands for; if `special`, perhaps not finite."""
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if data is None else _deserialize(inner[0], data, special)
    if origin is tuple:
        kinds = inner[:1] * len(data) if inner[-1] is ... else inner
        return tuple(_deserialize(*pair, special) for pair in zip(kinds, data, strict=True))
    if origin is Mapping:
        return {_deserialize(inner[0], key): _deserialize(inner[1], item) for key, item in data}
    if issubclass(kind, Enum):
        return kind(data)
    if kind not in (int, float, Decimal):
        hints = _annotations(kind).items()
        return kind(
            **{
                name: _deserialize(hint, data[name], kind is Case and name in _MAY_BE_SPECIAL)
                for name, hint in hints
            }
        )
    if type(data) is not (str if kind is Decimal else kind):
        raise TypeError(data)
    size, most = Decimal(str(data)), _MAX_INTEGER_DIGITS if kind is int else _MAX_EXPONENT
    if not (special or size.is_finite()) or abs(size.adjusted()) > most:
        raise TypeError(data)
    return kind(data)
