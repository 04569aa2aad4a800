"""Gives each term a register, from its step to that of its last use."""

from collections.abc import Sequence

from decsim.compiler.composition.schedule import ScheduledTerm
from decsim.compiler.composition.terms import Op, Term
from decsim.compiler.convention import ACCUMULATOR, ARGUMENTS, FIRMWARE_REGISTERS, USER_REGISTERS
from decsim.compiler.task import NotApplicable

_LEFT_IN_U = (Op.ADD, Op.SUBTRACT, Op.DIVIDE, Op.ROOT)


def allocate(variables: Sequence[Term], steps: Sequence[ScheduledTerm]) -> dict[Term, str]:
    """The register of each variable that is used, and of each term.

    What lasts across a call is in one of the user's registers from the start. A sum, quotient or
    root that only the next operation reads stays in U.
    """
    terms = [term for term, finishes in steps if not finishes]
    last_use = {each: k for k, term in enumerate(terms) for each in term.inputs}
    wanted = {
        operand: register
        for term in terms
        if term.routine
        for operand, register in zip(term.operands, ARGUMENTS, strict=False)
    }
    wanted |= dict.fromkeys(terms[-1:], ARGUMENTS[0])
    homes: dict[Term, str] = {}

    def place(term: Term, k: int, preferred: Sequence[str | None]) -> None:
        live = [each for each in homes if last_use.get(each, k) > k]
        calls = [each.routine for each in terms[k + 1 : last_use.get(term, k)] if each.routine]
        clobbered = {register for routine in calls for register in routine.clobbers}
        allowed = [*(() if calls else FIRMWARE_REGISTERS), *USER_REGISTERS]
        free = [r for r in allowed if r not in clobbered and r not in map(homes.get, live)]
        if not free:
            raise NotApplicable(
                _shortage(term, bool(calls), len(allowed) - len(clobbered & {*allowed}))
            )
        firmware = (r for r in preferred if r in free and r in FIRMWARE_REGISTERS)
        homes[term] = next(firmware, None) or free[0]

    for variable, register in zip(variables, ARGUMENTS, strict=False):
        if variable in last_use or not terms:
            place(variable, -1, [register])
    for k, term in enumerate(terms):
        is_brief = last_use.get(term, k + 1) == k + 1
        if term.op in _LEFT_IN_U and is_brief and not any(t.routine for t in terms[k + 1 : k + 2]):
            homes[term] = ACCUMULATOR
        else:
            result = ARGUMENTS[0] if term.routine else None
            place(term, k, [wanted.get(term), result, *map(homes.get, term.inputs)])
    return homes


def _shortage(term: Term, across_calls: bool, count: int) -> str:
    where = "that outlast a routine's call" if across_calls else "that there are"
    return (
        f"too few registers: with {term.text.string}, the formula holds more values at once than "
        f"the {count} registers {where}; rewrite it so that fewer terms are used again later"
    )
