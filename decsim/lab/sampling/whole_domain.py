"""Samples of a function's whole domain.

Logarithmic sampling alone would spend nearly every call on arguments so small or so large that
the answer is trivial. So it gets a share, and moderate arguments and those near ±1 get theirs.
"""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from decsim.functions.record import Function
from decsim.lab.sampling.argument_sources import Part, Rows, Sample
from decsim.lab.sampling.interval_map import Scale, Spacing
from decsim.lab.sampling.intervals import Interval, domain, whole_range
from decsim.lab.sampling.ordinals import (
    integers,
    least_decade,
    numbers_at,
    ordinal,
    ordinals_of,
    per_decade,
)
from decsim.lab.sampling.rng import Rng
from decsim.machine.description import Description
from decsim.machine.numbers.columns import Numbers

_LEADING = 7  # digits of a power that come from a float; every machine has as many


def whole_domain(record: Function, machine: Description, count: int, rng: Rng) -> list[Part]:
    whole = domain(record, machine)

    def within(low: str, high: str, spacing: Spacing) -> list[Scale]:
        ends = max(Decimal(low), whole.low), min(Decimal(high), whole.high)
        return [Scale(machine, Interval(*ends), spacing)] if ends[0] < ends[1] else []

    moderate = within("-1e4", "-1e-4", Spacing.LOG) + within("1e-4", "1e4", Spacing.LOG)
    near_one = within("-2", "-0.9", Spacing.NEAR_ONE) + within("0.9", "2", Spacing.NEAR_ONE)
    least = Decimal(f"1e{least_decade(machine)}")
    if record.is_power:
        positive = Scale(machine, Interval(least, whole.high), Spacing.LOG)
        bases = [positive, *moderate, near_one[1]]
        return [
            PowerSamples(Sample((base,), share, rng / k))
            for k, (base, share) in enumerate(zip(bases, _shares(count, [3, 2, 3, 2]), strict=True))
        ]

    normal = Decimal(f"1e{1 - machine.emax}")
    subnormal = within(f"-{normal}", f"-{least}", Spacing.LOG)
    subnormal += within(f"{least}", f"{normal}", Spacing.LOG)
    groups = [
        (8, [Scale(machine, whole, Spacing.LOG)]),
        (6, moderate),
        (2, within("-400", "400", Spacing.LINEAR)),
        (4, near_one if record.special_at_one else []),
        (2, subnormal if machine.ieee else []),
    ]
    weighted = [(weight // len(group), scale) for weight, group in groups for scale in group]
    shares = _shares(count, [weight for weight, _ in weighted])
    return [
        Sample((scale,) * record.arity, share, rng / k)
        for k, ((_, scale), share) in enumerate(zip(weighted, shares, strict=True))
    ]


@dataclass(frozen=True)
class PowerSamples:
    """Bases, each with a power that mostly keeps the result in range: an integer if x < 0."""

    bases: Sample
    ordered = False

    @property
    def count(self) -> int:
        return self.bases.count

    def rows(self, start: int, stop: int) -> Rows:
        (base,) = self.bases.rows(start, stop)
        machine, rng, row = (
            base.machine,
            self.bases.rng / "power",
            np.arange(start, stop, dtype=np.int64),
        )
        # The result's decade: cubing favours modest ones, and a few lie just out of range.
        decade = 1.05 * (1 - least_decade(machine)) * (2 * rng.uniform(row) - 1) ** 3
        size = _log10(base)
        power = decade / np.where(size, size, 1)
        whole = np.clip(np.ceil(np.abs(power)), 1, 10**_LEADING - 1)
        magnitude = np.where(base.negative, whole, np.maximum(np.abs(power), 1e-9))
        exponent = np.floor(np.log10(magnitude)).astype(np.int64)
        leading = np.rint(magnitude * 10.0 ** (_LEADING - 1 - exponent)).astype(np.int64)
        grain = integers([10 ** (machine.digits - _LEADING)], machine)
        rest = (rng / "digits").below(grain, row) * ~base.negative
        decades = integers(np.minimum(exponent, machine.emax), machine) * per_decade(machine)
        ordinals = (
            ordinal(Decimal(1), machine) + decades + (leading - 10 ** (_LEADING - 1)) * grain + rest
        )
        ordinals = np.minimum(ordinals, ordinal(whole_range(machine).high, machine))
        return base, numbers_at(np.where(power < 0, -ordinals, ordinals), machine)


def _log10(x: Numbers) -> NDArray[np.float64]:
    """lg |x|, with its relative accuracy kept near 1."""
    steps = (np.abs(ordinals_of(x)) - ordinal(Decimal(1), x.machine)).astype(np.float64)
    unit = 10.0**-x.machine.digits
    near = np.abs(steps) * unit < 0.01
    distance = np.where(near, steps, 0) * np.where(steps > 0, 10 * unit, unit)
    far = np.log10(x.head.astype(np.float64) * unit) + x.exponent
    return np.where(near, np.log1p(distance) / math.log(10), far)


def _shares(count: int, weights: list[int]) -> list[int]:
    shares = [count * weight // sum(weights) for weight in weights[1:]]
    return [count - sum(shares), *shares]
