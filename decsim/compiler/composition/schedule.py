"""Puts the summator's work under the multiplier's, by a beam search on estimated clocks.

Every order has the same operations on the same operands, so it gives the same digits. It gives the
same flags too: no term passes a call, as a routine may read `sticky`, and the terms that can end
the call keep their order.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from decsim.compiler.composition.terms import Op, Term
from decsim.compiler.timing import FINISH, Timing
from decsim.machine.description import Description

BEAM = 48  # partial schedules that are kept at each step
WINDOW = 20  # how far a term may move ahead of the first one that is still to do


class ScheduledTerm(NamedTuple):
    """The computing of a term. A product has two steps: its start, and its finish."""

    term: Term
    finishes: bool = False


def in_sequence(order: Sequence[Term]) -> list[ScheduledTerm]:
    """The steps with nothing under any product."""
    steps = []
    for term in order:
        steps += (
            [ScheduledTerm(term), ScheduledTerm(term, True)]
            if term.op is Op.MULTIPLY
            else [ScheduledTerm(term)]
        )
    return steps


def clocks(machine: Description, steps: Sequence[ScheduledTerm]) -> float:
    """An estimate of their time, without that of the routines."""
    now = ready = 0.0
    for term, finishes in steps:
        now = max(now, ready) + FINISH if finishes else now + term.sequencer_clocks(Timing(machine))
        if term.op is Op.MULTIPLY and not finishes:
            ready = now + term.operands[1].multiplier_clocks(Timing(machine))
    return now


def across_calls(order: Sequence[Term]) -> set[Term]:
    """The terms and variables that are used after a call that follows them."""
    made: dict[Term, int] = {}
    kept, calls = set(), 0
    for term in order:
        kept |= {each for each in term.inputs if made.get(each, 0) < calls}
        calls += term.routine is not None
        made[term] = calls
    return kept


def overlapped(machine: Description, order: Sequence[Term], registers: int) -> list[ScheduledTerm]:
    """The quickest steps that the search finds.

    Besides what lasts across calls, they hold at most `registers` values at a time, or as many as
    `order` does if that is more.
    """
    found = _BeamSearch(machine, order, registers).run()
    return min(in_sequence(order), found, key=lambda steps: round(clocks(machine, steps), 6))


class _Partial(NamedTuple):
    """The first steps of a schedule. Terms are known by their places in the order."""

    bound: float  # no schedule that begins so ends sooner
    now: float
    places: tuple[int, ...]  # a product's is there twice
    begun: int  # a bit for each term
    product: int | None  # in the multiplier
    ready: float  # when that can be collected
    live: int  # values in registers
    sequencer_left: float
    multiplier_left: float


class _BeamSearch:
    def __init__(self, machine: Description, order: Sequence[Term], registers: int) -> None:
        self.order = order
        self.issue = [term.sequencer_clocks(Timing(machine)) for term in order]
        self.busy = [
            term.operands[1].multiplier_clocks(Timing(machine)) if term.op is Op.MULTIPLY else 0.0
            for term in order
        ]
        self.after = _predecessors(order)
        self.latency = [0.0] * len(order)  # from a term's start to the end, by the longest path
        for k in reversed(range(len(order))):
            later = (self.latency[j] for j in range(k + 1, len(order)) if self.after[j] >> k & 1)
            self.latency[k] = self.issue[k] + self.busy[k] + max(later, default=0.0)

        kept = across_calls(order)
        users: dict[Term, int] = {}
        for k, term in enumerate(order):
            for each in term.inputs:
                users[each] = users.get(each, 0) | 1 << k
        self.takes = [term not in kept for term in order]
        self.frees = [[users[each] for each in term.inputs if each not in kept] for term in order]
        self.arguments = sum(not each.operands and each not in kept for each in users)
        self.registers = max(registers, self._peak(0, self.arguments, len(order)))

    def run(self) -> list[ScheduledTerm]:
        work = sum(self.issue), sum(self.busy)
        beam = [_Partial(0.0, 0.0, (), 0, None, 0.0, self.arguments, *work)]
        for _ in in_sequence(self.order):
            best: dict[tuple[int, int | None], _Partial] = {}
            for partial in sorted(longer for each in beam for longer in self._extended(each)):
                key, end = (partial.begun, partial.product), partial.begun.bit_length()
                # If the rest fits in its own order, the search cannot run out of registers.
                if (
                    key not in best
                    and self._peak(partial.begun, partial.live, end) <= self.registers
                ):
                    best[key] = partial
                    if len(best) == BEAM:
                        break
            beam = list(best.values())
        places = beam[0].places
        return [ScheduledTerm(self.order[k], k in places[:n]) for n, k in enumerate(places)]

    def _extended(self, partial: _Partial) -> Iterator[_Partial]:
        _, now, places, begun, product, ready, live, sequencer, multiplier = partial
        if product is not None:
            end = max(now, ready) + FINISH
            yield self._bounded(
                partial._replace(now=end, places=(*places, product), product=None, ready=end)
            )
        done = begun if product is None else begun ^ 1 << product
        for k in self._waiting(begun):
            if self.after[k] & ~done or (self.busy[k] and product is not None):
                continue
            end, started = now + self.issue[k], begun | 1 << k
            unit = (k, end + self.busy[k]) if self.busy[k] else (product, ready)
            left = sequencer - self.issue[k], multiplier - self.busy[k]
            held = live + self._growth(k, started)
            yield self._bounded(_Partial(0.0, end, (*places, k), started, *unit, held, *left))

    def _bounded(self, partial: _Partial) -> _Partial:
        now, free = partial.now, max(partial.now, partial.ready)
        ends = [now + partial.sequencer_left, free + partial.multiplier_left]
        ends += [
            (free if self.busy[k] else now) + self.latency[k] for k in self._waiting(partial.begun)
        ]
        if (k := partial.product) is not None:
            ends.append(free + self.latency[k] - self.issue[k] - self.busy[k])
        return partial._replace(bound=round(max(ends), 6), now=round(now, 6))

    def _waiting(self, begun: int) -> Iterator[int]:
        first = (~begun & begun + 1).bit_length() - 1
        return (k for k in range(first, min(first + WINDOW, len(self.order))) if not begun >> k & 1)

    def _growth(self, k: int, begun: int) -> int:
        """The change in the registers in use at term k, which may take over an operand's."""
        return self.takes[k] - sum(not users & ~begun for users in self.frees[k])

    def _peak(self, begun: int, live: int, end: int) -> int:
        """The most registers in use if the terms before `end` are now computed in their order."""
        peak = live
        for k in range((~begun & begun + 1).bit_length() - 1, end):
            if not begun >> k & 1:
                begun |= 1 << k
                live += self._growth(k, begun)
                peak = max(peak, live)
        return peak


def _predecessors(order: Sequence[Term]) -> list[int]:
    """For each term, a bit for each that must be complete before it starts."""
    bits = {term: 1 << k for k, term in enumerate(order)}
    masks, last_call, last_test = [], 0, 0
    for term, bit in bits.items():
        mask = last_call | sum(bits.get(each, 0) for each in term.inputs)
        if term.routine:
            mask, last_call = bit - 1, bit
        elif term.tests_operand:
            mask, last_test = mask | last_test, bit
        masks.append(mask)
    return masks
