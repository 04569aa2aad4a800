"""Gives each term a register, or a word of the store, from its step to that of its last use."""

from collections.abc import Mapping, Sequence, Set
from itertools import count
from typing import NamedTuple

from decsim.compiler.composition.schedule import ScheduledTerm
from decsim.compiler.composition.terms import Op, Term
from decsim.compiler.convention import ACCUMULATOR, ARGUMENTS, FIRMWARE_REGISTERS, USER_REGISTERS

Home = str | int  # a register, or the number of a word among those that are spilled

STAGING = "Z"  # where spilling is allowed, it takes a product on its way to the store
_LEFT_IN_U = (Op.ADD, Op.SUBTRACT, Op.DIVIDE, Op.ROOT)


class TooFewRegisters(Exception):
    pass


class Allocation(NamedTuple):
    homes: dict[Term, Home]  # of each variable that is used, and of each term
    taken: dict[Term, set[Home]]  # while each choice runs its branches


def allocate(
    arriving: Mapping[Term, Home],
    steps: Sequence[ScheduledTerm],
    reserved: Set[Home] = frozenset(),
    *,
    spills: bool = False,
) -> Allocation:
    """`arriving` says where each variable comes. One whose place is `reserved` stays there.

    What lasts across a call is in one of the user's registers from the start. A sum, quotient or
    root that only the next operation reads stays in U.
    """
    terms = [term for term, finishes in steps if not finishes]
    last_use = {each: k for k, term in enumerate(terms) for each in term.inputs}
    wanted: dict[Term, Home] = {
        operand: register
        for term in terms
        if term.op in (Op.CALL, Op.POWER)
        for operand, register in zip(term.operands, ARGUMENTS, strict=False)
    }
    wanted |= dict.fromkeys(terms[-1:], ARGUMENTS[0])
    homes = {variable: home for variable, home in arriving.items() if home in reserved}
    registers = [r for r in FIRMWARE_REGISTERS if not (spills and r == STAGING)]
    taken: dict[Term, set[Home]] = {}

    def in_use(k: int) -> set[Home]:
        return {*reserved, *(home for each, home in homes.items() if last_use.get(each, k) > k)}

    def place(term: Term, k: int, preferred: Sequence[Home | None], others: Set[Home]) -> None:
        end = last_use.get(term, k)
        end += end > k and term in terms[end].held
        calls = [each.routine for each in terms[k + 1 : end] if each.routine]
        barred = {*others, *in_use(k), *(r for routine in calls for r in routine.clobbers)}
        free: list[Home] = [
            r for r in (*(() if calls else registers), *USER_REGISTERS) if r not in barred
        ]
        if not (free or spills):
            raise TooFewRegisters
        free = free or [next(word for word in count() if word not in barred)]
        liked = (r for r in preferred if r in free and (r in registers or k < 0))
        homes[term] = next(liked, None) or free[0]

    unplaced = [x for x in arriving if x not in homes and (x in last_use or not terms)]
    unplaced.sort(key=lambda variable: arriving[variable] not in USER_REGISTERS)
    for variable in unplaced:
        others = {arriving[each] for each in unplaced if each not in homes and each is not variable}
        place(variable, -1, [arriving[variable]], others)
    for k, term in enumerate(terms):
        is_brief = last_use.get(term, k + 1) == k + 1
        if term.op is Op.CHOICE:
            taken[term] = in_use(k) | {homes[each] for each in term.held}
        if term.op in _LEFT_IN_U and is_brief and not any(t.routine for t in terms[k + 1 : k + 2]):
            homes[term] = ACCUMULATOR
        else:
            result = ARGUMENTS[0] if term.routine else None
            place(term, k, [wanted.get(term), result, *map(homes.get, term.inputs)], set())
    return Allocation(homes, taken)
