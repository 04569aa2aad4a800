"""Loops that count a counter down, whose turns need not be followed one by one."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from decsim.machine.flow import branch, reachable, successors, target
from decsim.machine.isa import Bit, Exponent, Status, Unit
from decsim.machine.microword import Microword, writes

_NOT_NEGATIVE = Bit(Status.LESS, inverted=True), Bit(Status.GREATER), Bit(Status.EQUAL)
_NEGATIVE = Bit(Status.LESS), Bit(Status.GREATER, inverted=True)


class Countdown(NamedTuple):
    counter: Exponent
    step: int


def countdown(program: Sequence[Microword], loop: Collection[int]) -> Countdown | None:
    """A counter that only one word writes, which every turn passes: it takes a constant from the
    counter, and leaves the loop if the rest is negative."""
    called = [target(program[at]) or 0 for at in loop if branch(program[at]) == "call"]
    run = {*loop, *reachable(program, called)}
    for address in loop:
        word = program[address]
        name, operands = word.get(Unit.EXPONENT, ("", {}))
        if name != "esub" or operands["e"] != operands["x"] or branch(word) != "goto":
            continue
        step, when = operands["y"], word[Unit.SEQUENCER].operands["when"]
        leaves = (when in _NOT_NEGATIVE and address + 1 not in loop) or (
            when in _NEGATIVE and target(word) not in loop
        )
        others = (op for at in run - {address} for op in program[at].values())
        if (
            leaves
            and isinstance(step, int)
            and step > 0
            and not any(operands["e"] in writes(op) for op in others)
            and not _turns_without(program, loop, address)
        ):
            return Countdown(operands["e"], step)
    return None


def _turns_without(program: Sequence[Microword], loop: Collection[int], avoided: int) -> bool:
    seen: set[int] = set()
    frontier = [min(loop)]
    while frontier:
        if (address := frontier.pop()) != avoided:
            onward = {*successors(program[address], address)}.intersection(loop) - seen
            seen |= onward
            frontier += onward
    return min(loop) in seen
