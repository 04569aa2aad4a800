"""The ticks of a sweep's plots."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from typing import TYPE_CHECKING

from decsim.lab.sampling.interval_map import Scale, Spacing
from decsim.lab.sampling.ordinals import least_decade
from decsim.text.notation import compact

if TYPE_CHECKING:
    from matplotlib.axis import Axis


def mark_arguments(side: Axis, axis: Scale, name: str, most: int = 8) -> None:
    """Label a side with the argument's name and about `most` of its values.

    They are worked out in decimal: an interval may be too wide or too narrow for floats.
    """
    low, high = axis.interval.low, axis.interval.high
    origin = Decimal(0)
    if low == high:
        values = [low]
    elif axis.spacing is Spacing.LOG and (low <= 0 <= high or not 0.05 < high / low < 20):
        values = _powers_of_ten(low, high, least_decade(axis.machine), most)
    else:
        power = (high - low).adjusted()
        if low.adjusted() - power > 4:
            name, origin = f"{name} − ({low})" if low < 0 else f"{name} − {low}", low
        start, end = (float((x - origin).scaleb(-power)) for x in (low, high))
        values = [
            Decimal(f"{tick:.7f}").scaleb(power) for tick in _round_values(most - 1, start, end)
        ]
    values = [value for value in values if low - origin <= value <= high - origin]
    side.set_ticks(axis.places_of(values, origin), [tick_label(value) for value in values])
    side.set_label_text(name)


def _powers_of_ten(low: Decimal, high: Decimal, lowest: int, most: int) -> list[Decimal]:
    crosses = low <= 0 <= high
    top = max(abs(low), abs(high)).adjusted()
    bottom = lowest if crosses else min(abs(low), abs(high)).adjusted()
    bins = most // 2 if low < 0 < high else most
    powers = _round_values(bins, bottom, top, integer=True)
    least = bottom + (top - bottom) / (2 * bins) * crosses  # leaves room for the label of 0
    sizes = [Decimal(1).scaleb(int(power)) for power in powers if least <= power <= top]
    return [*(-size for size in sizes), Decimal(0), *sizes]


def _round_values(bins: int, low: float, high: float, integer: bool = False) -> Sequence[float]:
    from matplotlib.ticker import MaxNLocator

    return MaxNLocator(bins, integer=integer, steps=[1, 2, 5, 10]).tick_values(low, high)


def tick_label(value: Decimal) -> str:
    return compact(value, 5, zeros=3).replace("-", "−")
