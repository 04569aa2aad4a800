"""Many operands or results at once, as numpy arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.errors import DecsimError
from decsim.machine.description import Description
from decsim.machine.isa import NO_RESULT, Flag
from decsim.machine.number import Number, tetrads
from decsim.machine.numbers import ieee, operands
from decsim.machine.outcome import Outcome

FLAG_MASKS = {flag: 1 << place for place, flag in enumerate(Flag)}
NO_RESULT_MASK = sum(FLAG_MASKS[flag] for flag in NO_RESULT)
FLAG_SETS = [  # the flags that each sum of masks stands for
    frozenset(flag for flag, mask in FLAG_MASKS.items() if masks & mask)
    for masks in range(1 << len(Flag))
]
INT64_DIGITS = 18
LOG_WORDS = 100_000  # a log ends with about this many, so memory does not grow with a batch
LONGEST_LOGGED_CALL = 2_000_000  # words


def head_type(machine: Description) -> Any:
    """int64 where a head and its carry tetrad fit in one, and otherwise Python's integers."""
    return np.int64 if machine.digits < INT64_DIGITS else object


@dataclass(frozen=True)
class Numbers:
    """Registers, each worth ±(head + tail/10^guard)·10^(exponent − digits).

    A machine number has a head of exactly `digits` digits and a tail of 0; zero is all zeros. Only
    a microprogram that does not round leaves anything else. But see `ieee` for such a machine.
    """

    machine: Description
    negative: NDArray[np.bool_]
    exponent: NDArray[np.int64]
    head: NDArray[Any]
    tail: NDArray[np.int64]

    @staticmethod
    def of(values: Iterable[Decimal], machine: Description) -> Numbers:
        """From values of at most `width` digits."""
        return Numbers.held([operands.to_number(value, machine) for value in values], machine)

    @staticmethod
    def of_operands(values: Sequence[Decimal], machine: Description) -> Numbers:
        """As `of`, and far sooner, for values that leave the guard digits empty."""
        if machine.ieee:
            rows = np.array([ieee.parts(x, machine) for x in values], object).reshape(-1, 3).T
            signs, powers = rows[0].astype(np.bool_), rows[1].astype(np.int64)
            heads = rows[2].astype(head_type(machine))
            return Numbers(machine, signs, powers, heads, np.zeros_like(powers))
        exponent = np.array(list(map(Decimal.adjusted, values)), np.int64) + 1
        scaled = map(operands.EXACT.scaleb, values, (machine.digits - exponent).tolist())
        signed = np.array(list(map(int, scaled)), head_type(machine))
        exponent[signed == 0] = 0
        return Numbers(machine, signed < 0, exponent, abs(signed), np.zeros_like(exponent))

    @staticmethod
    def held(numbers: list[Number], machine: Description) -> Numbers:
        """From the contents of registers."""
        parts = [divmod(int("".join(map(str, n.mantissa))), 10**machine.guard) for n in numbers]
        return Numbers(
            machine,
            np.array([number.negative for number in numbers], np.bool_),
            np.array([number.exponent for number in numbers], np.int64),
            np.array([head for head, _ in parts], head_type(machine)),
            np.array([tail for _, tail in parts], np.int64),
        )

    def __len__(self) -> int:
        return len(self.head)

    def __getitem__(self, which: Any) -> Numbers:
        """The rows that a slice, a mask or an array of indices selects."""
        columns = self.negative, self.exponent, self.head, self.tail
        return Numbers(self.machine, *(column[which] for column in columns))

    def number(self, index: int) -> Number:
        mantissa = int(self.head[index]) * 10**self.machine.guard + int(self.tail[index])
        held = tetrads(mantissa, self.machine.length)
        return Number(bool(self.negative[index]), int(self.exponent[index]), held)

    def decimal(self, index: int) -> Decimal:
        return operands.to_decimal(self.number(index), self.machine)

    def decimals(self) -> list[Decimal]:
        """What `decimal` gives for each row, worked out a column at a time."""
        if self.machine.ieee:
            columns = self.negative, self.exponent, self.head, self.tail
            lists = (column.tolist() for column in columns)
            return [*map(partial(ieee.value, machine=self.machine), *lists)]
        digits = self.machine.digits
        head, power = self.head.copy(), np.where(self.head == 0, 0, self.exponent - digits)
        normal = (head == 0) | (head // 10 ** (digits - 1) > 0) & (head < 10**digits)
        rows = np.flatnonzero(head)  # stripped of zeros, but for those before an integer's point
        while len(rows := rows[(head[rows] % 10 == 0) & (power[rows] != 0)]):
            head[rows] //= 10
            power[rows] += 1
        signed = np.where(self.negative, -head, head)
        values = list(map(operands.EXACT.scaleb, signed.tolist(), power.tolist()))
        for row in np.flatnonzero((self.tail != 0) | ~normal).tolist():  # no machine numbers
            values[row] = self.decimal(row)
        return values


@dataclass(frozen=True)
class Outcomes:
    """How each call of a batch ended. A value means nothing where a flag says there is none."""

    results: tuple[Numbers, ...]
    flags: NDArray[np.int64]  # sums of FLAG_MASKS
    cycles: NDArray[np.int64]
    microinstructions: NDArray[np.int64]

    @property
    def values(self) -> Numbers:
        """The first result of each call."""
        return self.results[0]

    def of_result(self, index: int) -> Outcomes:
        """The same calls, with just one of their results."""
        return replace(self, results=(self.results[index],))

    @staticmethod
    def of(outcomes: Sequence[Outcome], machine: Description, results: int = 1) -> Outcomes:
        flags = [sum(FLAG_MASKS[flag] for flag in outcome.flags) for outcome in outcomes]
        return Outcomes(
            tuple(
                Numbers.held([outcome.results[k] for outcome in outcomes], machine)
                for k in range(results)
            ),
            np.array(flags, np.int64),
            np.array([outcome.cycles for outcome in outcomes], np.int64),
            np.array([outcome.microinstructions for outcome in outcomes], np.int64),
        )

    def flags_of(self, index: int) -> frozenset[Flag]:
        return FLAG_SETS[int(self.flags[index])]

    def outcome(self, index: int) -> Outcome:
        counts = int(self.cycles[index]), int(self.microinstructions[index])
        results = tuple(column.number(index) for column in self.results)
        return Outcome(results, self.flags_of(index), *counts)


def count_calls(args: Sequence[Numbers]) -> int:
    """The rows of some columns of operands. A function without operands is called once."""
    return len(args[0]) if args else 1


@dataclass(frozen=True)
class Log:
    """Every word that some whole calls ran, in order."""

    words: NDArray[np.int64]  # how many each call ran
    readings: NDArray[np.int64]  # a row for each field of `meter.Reading`, a column for each word


def check_loggable(words: int) -> None:
    if words > LONGEST_LOGGED_CALL:
        raise DecsimError(f"cannot profile a call of more than {LONGEST_LOGGED_CALL:,} words")
