"""Calls for the test bench, with what the reference engine makes of them."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from decsim.machine import core
from decsim.machine.description import Description
from decsim.machine.image import Image
from decsim.machine.outcome import Outcome, Stopped
from decsim.numbers import operands

ALWAYS = 2  # calls of each function that are kept even if they go no new way


class Vector(NamedTuple):
    function: str
    args: tuple[Decimal, ...]
    ended: Outcome | Stopped
    cycles: int
    steps: frozenset[tuple[int, int]]  # the address in each clock, with that in the next


def choose(image: Image, max_cycles: int) -> list[Vector]:
    """Two ordinary calls of each function, and the edge cases that take a branch a new way.

    A function's calls end at the first to reach the cycle limit, which hardware does not have.
    """
    chosen: list[Vector] = []
    steps: set[tuple[int, int]] = set()
    for function, entry in image.entries.items():
        for number, args in enumerate(_candidates(image.description, entry.arity)):
            vector = _run(image, function, args, max_cycles)
            if vector is None:
                break
            if number < ALWAYS or not vector.steps <= steps:
                chosen.append(vector)
                steps |= vector.steps
    return chosen


def _candidates(machine: Description, arity: int) -> Iterator[tuple[Decimal, ...]]:
    huge, tiny, nines = f"9e{machine.emax}", f"1e-{machine.emax}", "0." + "9" * machine.digits
    pairs = [
        ("0.5", "3"),
        ("2.718281828459045235360287471352662", "-0.7853981633974483096156608458198757"),
        ("-0.9", "0.9"),
        ("0", "0"),
        ("1", "0"),
        ("-1", "-1"),
        ("-2", "3"),
        ("0.001", "-25"),
        ("-47.5", "0.5"),
        ("1234567", "1234567"),
        (nines, f"6e-{min(machine.digits + 1, machine.emax)}"),
        (huge, huge),
        (f"-{huge}", tiny),
        (tiny, huge),
    ]
    calls = (tuple(operands.operand(text, machine) for text in pair[:arity]) for pair in pairs)
    return iter(dict.fromkeys(calls))


def _run(image: Image, function: str, args: tuple[Decimal, ...], max_cycles: int) -> Vector | None:
    numbers = [operands.to_number(value, image.description) for value in args]
    state, steps = core.start(image, image.entries[function].address, numbers), set()
    while not state.sequencer.halted:
        if state.cycles == max_cycles:
            return None
        steps.add((core.clock(image, state).address, state.sequencer.address))
    return Vector(function, args, core.outcome(state), state.cycles, frozenset(steps))
