"""The order of a graph's steps and the home of each term, for the routine and for each branch."""

from collections.abc import Mapping, Set
from contextlib import suppress
from typing import NamedTuple

from decsim.compiler.composition.order import evaluation_orders
from decsim.compiler.composition.registers import Home, TooFewRegisters, allocate
from decsim.compiler.composition.schedule import ScheduledTerm, in_sequence, overlapped
from decsim.compiler.composition.terms import Term
from decsim.compiler.convention import FIRMWARE_REGISTERS
from decsim.machine.description import Description


class RoutinePlan(NamedTuple):
    result: Term
    steps: list[ScheduledTerm]
    homes: dict[Term, Home]  # those of the branches' terms too
    branches: dict[Term, list["RoutinePlan"]]  # of each choice


def plan(
    machine: Description,
    result: Term,
    arriving: Mapping[Term, Home],
    reserved: Set[Home] = frozenset(),
    *,
    spills: bool,
    scheduled: bool = True,
) -> RoutinePlan:
    """With the order that takes the fewest of the user's registers. Raises `TooFewRegisters`."""
    fitting = []
    for order in evaluation_orders(result):
        with suppress(TooFewRegisters):
            homes = allocate(arriving, in_sequence(order), reserved, spills=spills).homes
            fitting.append((len({*homes.values()} - {*FIRMWARE_REGISTERS, "U"}), order))
    if not fitting:
        raise TooFewRegisters
    _, order = min(fitting, key=lambda pair: pair[0])
    steps = overlapped(machine, order, len(FIRMWARE_REGISTERS)) if scheduled else in_sequence(order)
    try:
        homes, taken = allocate(arriving, steps, reserved, spills=spills)
    except TooFewRegisters:  # the values that last across calls now overlap more
        homes, taken = allocate(arriving, steps := in_sequence(order), reserved, spills=spills)
    branches: dict[Term, list[RoutinePlan]] = {}
    for term, kept in taken.items():
        for branch in term.branches:
            given = {own: homes[outer] for own, outer in branch.parameters}
            inner = plan(machine, branch.result, given, kept, spills=spills, scheduled=scheduled)
            branches.setdefault(term, []).append(inner)
            homes |= inner.homes
    return RoutinePlan(result, steps, homes, branches)
