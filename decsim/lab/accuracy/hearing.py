"""One chunk of a sweep under judgement, with mpmath's word on single rows."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from decsim.computer import Computer, Result
from decsim.lab.accuracy.comparison import RowErrors, results_of, scaled
from decsim.lab.accuracy.oracle import Oracle
from decsim.lab.accuracy.tally import ULP_EDGES, Case
from decsim.lab.accuracy.truths import Integers, Truths, signs
from decsim.lab.accuracy.verdict import compare
from decsim.numbers.columns import NO_RESULT_MASK, Numbers, Outcomes

# An error of just 0.3 ulp belongs below that edge, whichever way its float was rounded.
_EDGES = np.array(ULP_EDGES) * (1 + 1e-12)


class Hearing:
    def __init__(
        self, computer: Computer, oracle: Oracle, args: Sequence[Numbers], outcomes: Outcomes
    ) -> None:
        self.computer, self.oracle, self.args, self.outcomes = computer, oracle, args, outcomes
        self.machine = computer.description
        self.results = results_of(outcomes, self.machine)
        self._cases: dict[int, Case] = {}

        truths = oracle.quick(args)
        self._compare(truths)
        for better in (oracle.fine, oracle.settled):
            if len(rows := self._astride_an_edge()):
                truths[rows] = better(self.args_at(rows))
                self._compare(truths)

    def _compare(self, truths: Truths) -> None:
        self.comparison = RowErrors(self.results, truths, self.machine)

    def _astride_an_edge(self) -> Integers:
        ulps = self.comparison.ulps
        low, high = self.histogram_bins(-ulps.doubt), self.histogram_bins(ulps.doubt)
        return np.flatnonzero(ulps.counts & (low != high))

    def histogram_bins(self, margin: Any = 0.0) -> Integers:
        ulps = self.comparison.ulps
        return np.searchsorted(_EDGES, scaled(abs(ulps.size) + margin, ulps.power))

    def args_at(self, rows: Any) -> list[Numbers]:
        return [arg[rows] for arg in self.args]

    def refined(self, rows: Integers) -> RowErrors:
        """Some rows compared more finely. The batch's own figures stay as they are."""
        truths = self.comparison.truths[rows]
        if len(rough := np.flatnonzero(truths.doubt > 1e-14)):
            truths[rough] = self.oracle.fine(self.args_at(rows[rough]))
        return RowErrors(self.results[rows], truths, self.machine)

    def order(self, rows: Integers, *before: NDArray[Any]) -> Integers:
        """The permutation that sorts rows by the given keys, and then by their arguments."""
        keys = list(before)
        for arg in self.args_at(rows):
            sign = signs(arg.negative) * (arg.head != 0)
            keys += [sign, sign * arg.exponent]
            keys += [
                sign * part.astype(np.int64) for part in (arg.head // 10**17, arg.head % 10**17)
            ]
        return np.lexsort(keys[::-1])

    def args_of(self, row: int) -> tuple[Decimal, ...]:
        return tuple(arg.decimal(row) for arg in self.args)

    def case(self, row: int) -> Case:
        if row not in self._cases:
            args, flags = self.args_of(row), self.outcomes.flags_of(row)
            absent = self.outcomes.flags[row] & NO_RESULT_MASK
            value = None if absent else self.outcomes.values.decimal(row)
            result = Result(self.oracle.function, args, value, flags, 0, 0)
            seen = compare(self.computer, result, self.oracle.value(args))
            self._cases[row] = Case(args, value, seen.true, seen.error, seen.relative, seen.ulp)
        return self._cases[row]
