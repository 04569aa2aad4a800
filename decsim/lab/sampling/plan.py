"""`Sampling` holds the user's choice of arguments, and makes each function's `Plan` of rows."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

from decsim.computer import Computer
from decsim.errors import DecsimError, unknown
from decsim.functions.record import operand_places
from decsim.lab.sampling.argument_sources import (
    Arguments,
    Exhaustive,
    Listed,
    Part,
    Rows,
    Sample,
    WithCohorts,
    WithWholeOperand,
)
from decsim.lab.sampling.batch_calls import BatchFile, is_batch
from decsim.lab.sampling.edges import edges
from decsim.lab.sampling.interval_map import Scale, Spacing
from decsim.lab.sampling.intervals import (
    Bound,
    Interval,
    domain,
    interval_for,
    own_interval,
    record_of,
    whole_range,
)
from decsim.lab.sampling.rng import Rng
from decsim.lab.sampling.whole_domain import whole_domain

METHODS = ("uniform", "log", "random")
MAX_COUNT = 10**18

Progress = Callable[[int, int], None]  # is called with the calls made so far, and their total


@dataclass(frozen=True)
class Chunk:
    """Some rows of one part. If it `overlaps`, its first row is the last of the chunk before."""

    part: Part
    start: int
    stop: int
    overlaps: bool

    @property
    def count(self) -> int:
        return self.stop - self.start - self.overlaps

    def rows(self) -> Rows:
        return self.part.rows(self.start, self.stop)


@dataclass(frozen=True)
class Plan:
    """The arguments of one function."""

    function: str
    method: str  # one of METHODS, or "exhaustive", "whole domain" or "listed"
    intervals: tuple[Interval, ...]  # of each argument, where they are known
    parts: tuple[Part, ...]
    axis: Scale  # along which the first argument is best plotted
    edges: int  # rows that are edges; they come last
    seed: int
    listed: Listed | None
    y_axis: Scale | None = None  # the like of `axis` for a second argument
    operands: tuple[str, ...] = ()  # their names, if x and y do not serve
    result: int = 0  # which of the function's results is judged

    @property
    def label(self) -> str:
        """The function's name; for a later result, with its index."""
        return f"{self.function}[{self.result}]" if self.result else self.function

    @property
    def count(self) -> int:
        return sum(part.count for part in self.parts)

    def chunks(self, size: int, done: int = 0) -> Iterator[Chunk]:
        """The rows after the first `done`. Ordered chunks overlap, so no step goes unseen."""
        for part in self.parts:
            for first in range(done, part.count, size):
                overlaps = part.ordered and first > 0
                start, stop = first - overlaps, min(first + size, part.count)
                if isinstance(part, Listed):
                    yield Chunk(part.load(start, stop), 0, stop - start, overlaps)
                else:
                    yield Chunk(part, start, stop, overlaps)
            done = max(done - part.count, 0)


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """How to choose arguments. Each field is the option of `decsim sweep` of that name."""

    low: Bound = None
    high: Bound = None
    y_low: Bound = None
    y_high: Bound = None
    ranges: Mapping[str, str | Sequence[Bound]] | None = None
    count: int | None = None
    sampling: str | None = None
    seed: int = 0
    exhaustive: bool = False
    whole_domain: bool = False
    args: Arguments | None = None
    edges: bool = False
    # Standard input can be read only once, however many functions share it.
    _read: dict[tuple[str, int], Listed] = field(default_factory=dict, init=False, compare=False)
    _batch: list[BatchFile | None] = field(default_factory=list, init=False, compare=False)

    @classmethod
    def among(cls, options: Mapping[str, Any]) -> Self:
        """From those of some keywords that are its fields."""
        return cls(**{name: options[name] for name in options.keys() & cls.keywords()})

    @classmethod
    def keywords(cls) -> set[str]:
        return {each.name for each in fields(cls) if each.init}

    def batch(self, computer: Computer) -> BatchFile | None:
        """`args`, if it is a batch file and not a table."""
        if not self._batch:
            path = self.args if isinstance(self.args, str | os.PathLike) else None
            self._batch.append(BatchFile(path) if path and is_batch(computer, path) else None)
        return self._batch[0]

    def plans(self, computer: Computer, functions: Iterable[str]) -> list[Plan]:
        """A plan for each function. Each of the `ranges` must be that of an operand of some."""
        names = list(dict.fromkeys(map(computer.resolve, functions)))
        for operand in self.ranges or ():
            if not any(operand.strip().lower() in _places(computer, name) for name in names):
                known = [each.name for name in names for each in computer.image.parameters[name]]
                raise DecsimError(
                    f"--range names {operand!r}, which is no operand of {' or '.join(names)}; "
                    f"the operands are {', '.join(dict.fromkeys(known)) or 'none'}"
                )
        return [self.plan(computer, name) for name in names]

    def plan(self, computer: Computer, function: str) -> Plan:
        record, machine = record_of(computer, function), computer.description
        function, arity = computer.resolve(function), record.arity
        batch = self.batch(computer)
        if not arity:
            return _plan_without_operands(computer, function, batch)
        if arity == 1 and (self.y_low, self.y_high) != (None, None):
            raise DecsimError(
                f"--y-from and --y-to bound a second argument, and {function} has none"
            )
        usual = 100_000 if computer.bulk_engine == "native" else 200
        count = usual if self.count is None else self.count
        rng, listed = Rng(str(self.seed)), None
        parts: list[Part]
        intervals: tuple[Interval, ...]

        ends = self._ends(computer, function)

        if self.args is not None:
            key = computer.image.fingerprint, arity
            if batch:
                rows = [call.args for call in batch.calls_of(computer, function)]
                listed = Listed(computer, rows, arity)
            else:
                listed = self._read[key] = self._read.get(key) or Listed(computer, self.args, arity)
            method, intervals, parts = "listed", listed.intervals[:1], [listed]
        elif self.whole_domain:
            method, intervals = "whole domain", (domain(record, machine),) * arity
            parts = whole_domain(record, machine, count, rng)
        else:
            method = "exhaustive" if self.exhaustive else (self.sampling or "uniform").lower()
            intervals = tuple(
                interval_for(computer, function, *each, k) for k, each in enumerate(ends)
            )
            spacing = Spacing.LOG if method == "log" else Spacing.LINEAR
            scales = tuple(Scale(machine, interval, spacing) for interval in intervals)
            parts = [
                Exhaustive(scales)
                if self.exhaustive
                else Sample(scales, count, rng, method != "random")
            ]

        if record.whole_operand is not None and not (listed or self.exhaustive):
            parts = [WithWholeOperand(part, record.whole_operand) for part in parts]
        if machine.ieee and not listed:
            parts = [WithCohorts(part, rng / "cohort") for part in parts]
        spans = listed.intervals if listed else intervals
        if self.whole_domain and record.is_power:
            spans = intervals[0], whole_range(machine)
        axes = [
            Scale(machine, span, Spacing.LOG if _spans_decades(method, span) else Spacing.LINEAR)
            for span in spans
        ]
        if self.edges:
            # The ends that the user gave confine the edges; a usual interval does not.
            limits = [
                whole_range(machine)
                if each == (None, None)
                else interval_for(computer, function, *each, k)
                for k, each in enumerate(ends)
            ]
            parts.append(edges(computer, record, limits, intervals[0]))
            axes = [
                axis if limit == axis.interval else Scale(machine, limit, Spacing.LOG)
                for axis, limit in zip(axes, limits, strict=True)
            ]
        added = parts[-1].count if self.edges else 0
        y_axis = axes[1] if arity == 2 else None
        names = tuple(each.name for each in computer.image.parameters[function]) * (arity > 2)
        return Plan(
            function,
            method,
            intervals,
            tuple(parts),
            axes[0],
            added,
            self.seed,
            listed,
            y_axis,
            names,
        )

    def _ends(self, computer: Computer, function: str) -> list[tuple[Bound, Bound]]:
        """The ends that were given for each operand.

        `low` and `high` serve the later ones too, but for those with an interval of their own.
        """
        ends: list[tuple[Bound, Bound]] = [(self.low, self.high)]
        for operand in range(1, computer.functions[function]):
            low, high = (None, None) if own_interval(computer, function, operand) else ends[0]
            ends.append(
                (
                    low if self.y_low is None else self.y_low,
                    high if self.y_high is None else self.y_high,
                )
            )
        places = _places(computer, function)
        for name, given in (self.ranges or {}).items():
            if (place := places.get(name.strip().lower())) is not None:
                ends[place] = _read_range(name, given)
        return ends

    def __post_init__(self) -> None:
        """Refuse options that cannot go together."""
        if isinstance(self.args, Iterator):  # it may have to serve several functions
            object.__setattr__(self, "args", tuple(self.args))
        wanted = isinstance(self.args, Iterable | os.PathLike | None)
        if not wanted or isinstance(self.args, Mapping | bytes):
            raise DecsimError(
                f"args must be a table's file, or a list of numbers or of tuples, not {self.args!r}"
            )
        given = {
            "--args": self.args is not None,
            "--exhaustive": self.exhaustive,
            "--whole-domain": self.whole_domain,
            "--sampling": self.sampling is not None,
            "--count": self.count is not None,
            "--from or --to": {self.low, self.high, self.y_low, self.y_high} != {None},
            "--range": bool(self.ranges),
        }
        bounds = "--from or --to", "--range"
        excluded = {
            "--args": ("--exhaustive", "--whole-domain", "--sampling", "--count", *bounds),
            "--exhaustive": ("--whole-domain", "--sampling", "--count"),
            "--whole-domain": ("--sampling", *bounds),
        }
        for option, others in excluded.items():
            for other in others:
                if given[option] and given[other]:
                    raise DecsimError(
                        f"{option} chooses the arguments, so {other} cannot go with it"
                    )
        if self.sampling is not None and self.sampling.lower() not in METHODS:
            raise unknown("sampling", self.sampling, METHODS)
        least = 0 if self.edges else 1
        if self.count is not None and not least <= self.count <= MAX_COUNT:
            raise DecsimError(
                f"the count must be at least {least} and at most 10^18, not {self.count}"
            )


def _places(computer: Computer, function: str) -> dict[str, int]:
    return operand_places([each.name for each in computer.image.parameters[function]])


def _read_range(name: str, given: str | Sequence[Bound]) -> tuple[Bound, Bound]:
    ends = [end.strip() for end in given.split(":")] if isinstance(given, str) else given
    if not (isinstance(ends, Sequence) and len(ends) == 2) or "" in ends:
        raise DecsimError(f"the range of {name} has two ends, as in {name}=0:1, not {given!r}")
    return ends[0], ends[1]


def _plan_without_operands(computer: Computer, function: str, batch: BatchFile | None) -> Plan:
    """One call, or those of a batch. Only a profile can use it."""
    listed = Listed(computer, [()] * (len(batch.calls_of(computer, function)) if batch else 1), 0)
    axis = Scale(computer.description, whole_range(computer.description))
    return Plan(function, "listed", (), (listed,), axis, 0, 0, listed)


def _spans_decades(method: str, interval: Interval) -> bool:
    """Whether the rows lie evenly enough by decade that a linear axis would crowd them."""
    if method in ("uniform", "random"):
        return False
    if method in ("log", "whole domain"):
        return True
    if interval.low <= 0 <= interval.high:
        return method == "exhaustive"
    return abs(interval.high.adjusted() - interval.low.adjusted()) > 2
