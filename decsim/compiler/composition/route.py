"""`compose`: runs the stages of the composition route, and describes what came of them."""

from collections import Counter
from contextlib import suppress
from decimal import localcontext
from typing import NamedTuple

from decsim.compiler.composition.constants import Constant, value_at_zero
from decsim.compiler.composition.emit import Emitter
from decsim.compiler.composition.lowering import Groupings, Lowering
from decsim.compiler.composition.order import evaluation_orders
from decsim.compiler.composition.registers import allocate
from decsim.compiler.composition.routines import require_arithmetic
from decsim.compiler.composition.schedule import ScheduledTerm, clocks, in_sequence, overlapped
from decsim.compiler.composition.terms import Op, Term
from decsim.compiler.convention import ARGUMENTS, FIRMWARE_REGISTERS, USER_PLACES, USER_REGISTERS
from decsim.compiler.task import Candidate, NotApplicable, Task
from decsim.functions.fraction_operators import decade
from decsim.text.decimal_context import wide_context
from decsim.text.notation import counted

# Other groupings are tried for so many quotients, divided by the number of terms.
REGROUPING_EFFORT = 150
_RANGE_DIGITS = 60

_NOUNS = {
    Op.MULTIPLY: "product",
    Op.ADD: "addition",
    Op.SUBTRACT: "addition",
    Op.DIVIDE: "division",
    Op.ROOT: "square root",
}


class _Ordering(NamedTuple):
    graph: Lowering
    order: list[Term]
    steps: list[ScheduledTerm]  # the terms of `order`, scheduled
    clocks: float


def compose(task: Task, *, scheduled: bool = True) -> Candidate:
    """The formula as a routine over the arithmetic and the computer's routines.

    Unless `scheduled`, the same operations run one after another, with the same result and flags.
    """
    require_arithmetic(task)
    if len(task.formula.variables) > len(ARGUMENTS):
        raise NotApplicable("a routine takes at most two arguments; write the formula in x and y")
    machine = task.computer.description
    with localcontext(wide_context(_RANGE_DIGITS)):
        graph, order, steps, _ = _quickest_plan(task)
        steps = steps if scheduled else in_sequence(order)
        homes = allocate(graph.variables, steps)
        at_zero = _exact_at_zero(task, graph, order)
        body = Emitter(machine, graph.variables, graph.result, steps, homes, at_zero).lines
    _check_constants(task, [graph.result, *(each for term in order for each in term.operands)])
    changed = set(homes.values()).union(*(term.routine.clobbers for term in order if term.routine))
    clobbers = tuple(place for place in USER_PLACES if place in changed)
    return Candidate("composition", _method(steps), body, task.low, task.high, clobbers)


def _quickest_plan(task: Task) -> _Ordering:
    groupings: Groupings = {}
    best = _plan(task, groupings)
    outermost_first = best.graph.regroupable[::-1]
    for place in outermost_first[: REGROUPING_EFFORT // max(1, len(best.order))]:
        for tried in [{**groupings, place: first} for first in (0, 1)]:
            with suppress(NotApplicable):
                if (plan := _plan(task, tried)).clocks < best.clocks - 1:
                    best, groupings = plan, tried
    return best


def _plan(task: Task, groupings: Groupings, share_powers: bool = True) -> _Ordering:
    machine, graph = task.computer.description, Lowering(task, groupings, share_powers)
    fitting, shortages = [], []
    for order in evaluation_orders(graph.result):
        try:
            homes = allocate(graph.variables, in_sequence(order))
            fitting.append((len(set(homes.values()).intersection(USER_REGISTERS)), order))
        except NotApplicable as shortage:
            shortages.append(shortage)
    if not fitting:
        if share_powers:
            return _plan(task, groupings, share_powers=False)
        raise shortages[0]
    _, order = min(fitting, key=lambda pair: pair[0])
    steps = overlapped(machine, order, len(FIRMWARE_REGISTERS))
    try:
        allocate(graph.variables, steps)
    except NotApplicable:  # the values that last across calls now overlap more
        steps = in_sequence(order)
    return _Ordering(graph, order, steps, clocks(machine, steps))


def _exact_at_zero(task: Task, graph: Lowering, order: list[Term]) -> Constant | None:
    """The value at x = 0, if it is exact though a term may not be, as in x·cos(x + 1)."""
    if len(graph.variables) != 1 or not graph.variables[0].range.has_zero:
        return None
    inner = any(term.routine or term.op in (Op.DIVIDE, Op.ROOT) for term in order[:-1])
    if inner or any(each.rounded for term in order for each in term.operands):
        with suppress(NotApplicable):
            value = value_at_zero(task.formula, task.formula.tree)
            machine = task.computer.description
            if value.fits(machine.width) and abs(decade(value.value)) < machine.emax:
                return value
    return None


def _check_constants(task: Task, terms: list[Term]) -> None:
    needed = len({term for term in terms if term.constant})
    if task.max_constants is not None and needed > task.max_constants:
        raise NotApplicable(
            f"the formula has {counted(needed, 'constant')}, and at most {task.max_constants} "
            "are allowed; allow more"
        )


def _method(steps: list[ScheduledTerm]) -> str:
    counts: Counter[str] = Counter()
    routines: dict[str, None] = {}
    hidden, under = 0, False
    for term, finishes in steps:
        if term.routine:
            routines[term.routine.label] = None
        elif term.op in _NOUNS and not finishes:
            counts[_NOUNS[term.op]] += 1
            hidden += under
        under = not finishes if term.op is Op.MULTIPLY else under
    parts = [counted(counts[noun], noun) for noun in dict.fromkeys(_NOUNS.values()) if counts[noun]]
    parts += routines
    if not parts:
        return "The formula needs no arithmetic."
    listed = " and ".join(filter(None, (", ".join(parts[:-1]), parts[-1])))
    overlap = f", with {counted(hidden, 'operation')} under products" if hidden else ""
    return f"Composed of {listed}{overlap}."
