"""Runs a program on a batch, and judges its results, its flags and its unrounded results.

Rounding hides most of a routine's error: a result is only wrong if the true value is also near a
tie. So the error is measured before rounding too, where each argument shows how far the rounded
result could have been out.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from decimal import Decimal
from math import ceil

import numpy as np

from decsim.compiler.batches import Batch, BatchMaker, Ordinals
from decsim.compiler.program import UNROUNDED, Program
from decsim.compiler.task import Task
from decsim.lab.accuracy.chunk import put_limits
from decsim.lab.accuracy.error_columns import (
    Floats,
    Integers,
    Mask,
    RowErrors,
    TrueKind,
    TrueValues,
    powers_of_ten,
    results_of,
    scaled,
    signs,
)
from decsim.lab.sampling.ordinals import normalised, value_at
from decsim.machine.description import Description
from decsim.machine.isa import Flag
from decsim.machine.numbers.columns import FLAG_MASKS

# What can be wrong with a call, other than the size of its error. The gravest is first.
FAULTS = (
    "invalid is not raised outside the interval",
    "a result is missing",
    "a result is given where none is due",
    "a true zero is missed",
    "the wrong flag is raised for want of a result",
    "underflow is wrongly raised or missed",
    "inexact is not raised",
    "the absolute error is above --max-abs",
)


@dataclass(frozen=True)
class Measurement:
    """A row for each call. Errors are in ulps, and NaN where there is none to measure."""

    ordinals: Ordinals
    ulps: Floats  # result − true
    unrounded: Floats  # the same before rounding
    excess: Floats  # the most that `unrounded` could add to the rounding's own error
    absolute: Floats  # result − true, as a number
    is_near_zero: Mask  # so that --max-abs allows more than --max-ulp
    cycles: Integers
    fault: Integers  # an index of FAULTS, or −1
    unjudged: Mask  # the true value could not be worked out

    def __len__(self) -> int:
        return len(self.cycles)

    def __add__(self, other: Measurement) -> Measurement:
        names = (field.name for field in fields(self))
        return Measurement(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    def args(self, row: int, machine: Description) -> tuple[Decimal, ...]:
        return tuple(value_at(place, machine) for place in self.ordinals[row].tolist())


def largest(errors: Floats) -> tuple[float, int]:
    """The greatest size among some errors, and its row. NaN counts as 0."""
    sizes = np.nan_to_num(abs(errors))
    row = int(np.argmax(sizes))
    return float(sizes[row]), row


def measure(task: Task, program: Program, maker: BatchMaker, batch: Batch) -> Measurement:
    """Raises `MachineFault` if the microcode faults."""
    machine, computer = maker.machine, program.computer
    outcomes = computer.call_many(task.name, *batch.args)
    results = results_of(outcomes, machine)
    true = batch.true[np.arange(len(batch))]  # a copy, since the limits are this program's alone
    args = [normalised(each) for each in batch.args]
    limits = put_limits(maker.oracle, args, results.kind <= TrueKind.HIGH, true)
    errors = RowErrors(results, true, machine)
    raised = {flag: outcomes.flags & mask != 0 for flag, mask in FLAG_MASKS.items()}

    unjudged, defined = true.kind == TrueKind.UNDECIDED, true.kind <= TrueKind.HIGH
    borderline = defined & _at_range_ends(true, machine, task.max_ulp)
    # With --max-abs, an ulp counts as at least `unit`.
    unit = float(task.max_abs or 0) / task.max_ulp
    ulp = np.where(true.whole == 0, 0, powers_of_ten(true.exponent - machine.digits))
    is_near_zero = defined & errors.present & (ulp < unit)
    absolute = _absolute(errors)
    sure = defined & ~borderline & ~is_near_zero & ~(machine.ieee & (true.kind == TrueKind.EXACT))
    inexact = ~errors.exact & ~true.near
    inexact[list(limits)] = False
    no_value = raised[Flag.INVALID] | raised[Flag.DIVIDE_BY_ZERO]
    faults = [
        (true.kind == TrueKind.INVALID) & ~raised[Flag.INVALID],
        errors.due & ~errors.present & ~(borderline & raised[Flag.OVERFLOW]),
        errors.present & ~errors.due & ~unjudged & ~borderline & ~(machine.ieee & errors.overflow),
        errors.present & defined & (true.whole == 0) & (results.whole != 0) & ~is_near_zero,
        ~errors.present & ~unjudged & np.where(defined, no_value, ~no_value),
        sure & ~(true.near & (true.whole == 0)) & (raised[Flag.UNDERFLOW] != errors.underflow),
        errors.present & defined & inexact & ~raised[Flag.INEXACT],
        is_near_zero & (abs(absolute) > float(task.max_abs or 0)),
    ]

    in_range = defined & (true.whole != 0) & ~errors.overflow & ~is_near_zero
    in_range &= errors.ulps.counts if machine.ieee else ~errors.underflow
    before = RowErrors(
        results_of(computer.call_many(UNROUNDED, *batch.args), machine), true, machine
    )
    unrounded = _ulps(before, in_range & errors.present)
    # A result that is cut off at the last guard digit, with `sticky`, still rounds correctly.
    outwards = unrounded * signs(true.negative)
    excess = np.maximum(np.maximum(outwards, -outwards - 10.0**-machine.guard), 0)
    if unit:
        reach = abs(_absolute(before)) + task.rounding_ulp * ulp
        excess[is_near_zero] = np.maximum(reach[is_near_zero] / unit - task.rounding_ulp, 0)
    flushed = borderline & raised[Flag.UNDERFLOW] & (not machine.ieee)
    ulps = _ulps(errors, in_range & errors.present & ~flushed)
    ulps[errors.present & defined & (true.whole == 0) & (results.whole == 0)] = 0
    return Measurement(
        batch.ordinals,
        ulps,
        unrounded,
        excess,
        absolute,
        is_near_zero,
        outcomes.cycles.astype(np.int64),
        np.select(faults, list(range(len(FAULTS))), -1),
        unjudged,
    )


def worst_rows(found: Measurement, groups: int) -> Sequence[int]:
    """The row with the greatest excess in each of so many ranges of x, the worst first."""
    excess = np.nan_to_num(found.excess)
    order = np.argsort(found.ordinals[:, 0], kind="stable")
    parts = np.array_split(order[~np.isnan(found.excess[order])], groups)
    rows = [int(part[np.argmax(excess[part])]) for part in parts if len(part)]
    return sorted(rows, key=lambda row: -excess[row])


def _ulps(errors: RowErrors, measured: Mask) -> Floats:
    return np.where(measured, scaled(errors.ulps.size, errors.ulps.power), np.nan)


def _absolute(errors: RowErrors) -> Floats:
    return np.where(errors.absolute.counts, scaled(errors.absolute.size, errors.absolute.power), 0)


def _at_range_ends(true: TrueValues, machine: Description, max_ulp: float) -> Mask:
    """Where the allowed error reaches across the threshold of overflow or of underflow."""
    least = 10 ** (machine.digits - 1)
    reach = min(ceil(max_ulp), least)
    below, above = true.whole >= 10 * least - reach, true.whole < least + reach
    near = np.zeros(len(true.kind), np.bool_)
    for exponent in (machine.emax + 1, machine.ieee - machine.emax):
        near |= (below & (true.exponent == exponent)) | (above & (true.exponent == exponent + 1))
    return near
