"""`compose`: runs the stages of the composition route, and describes what came of them."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal, localcontext
from typing import NamedTuple

from decsim.compiler.composition.constants import Constant, value_at_zero
from decsim.compiler.composition.emit import Emitter
from decsim.compiler.composition.error_bounds import region
from decsim.compiler.composition.lowering import Groupings, Lowering
from decsim.compiler.composition.plan import RoutinePlan, plan
from decsim.compiler.composition.registers import TooFewRegisters
from decsim.compiler.composition.routines import require_arithmetic
from decsim.compiler.composition.schedule import clocks
from decsim.compiler.composition.terms import Op, Term, all_terms
from decsim.compiler.convention import (
    ARGUMENT_UNITS,
    ARGUMENTS,
    POWER_UNITS,
    POWER_UNITS_PER_DECADE,
    ROUTINE_UNITS,
    USER_PLACES,
)
from decsim.compiler.task import Candidate, NotApplicable, Task
from decsim.functions.analysis.values import NoValue, Values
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
    Op.EXACT_SUM: "exact sum",
    Op.CHOICE: "test",
}


class _Planned(NamedTuple):
    graph: Lowering
    plan: RoutinePlan
    clocks: float


def compose(task: Task, route: str = "composition", *, scheduled: bool = True) -> Candidate:
    """The formula as a routine over the arithmetic and the computer's routines.

    The route `rewriting` may change its form, and `mixed` may also approximate parts of it. Unless
    `scheduled`, the same operations run one after another, with the same result and flags.
    """
    require_arithmetic(task)
    machine = task.computer.description
    with localcontext(wide_context(_RANGE_DIGITS)):
        graph, planned, _ = _quickest_plan(task, route, scheduled)
        terms = all_terms(graph.result)
        limits = {} if route == "composition" else _limits(task)
        at_zero = _exact_at_zero(task, graph, [each for each in terms if each.operands])
        emitted = Emitter(machine, task.name, graph.variables, planned, at_zero, limits)
    _check_constants(task, terms)
    changed = {*planned.homes.values()}.union(*(t.routine.clobbers for t in terms if t.routine))
    obstacles = (each.obstacle for t in terms for each in (t.routine, t.choice) if each)
    obstacle = next(filter(None, obstacles), "")
    forms = graph.rewriter.used.values() if graph.rewriter else ()
    return Candidate(
        route,
        _method(planned, terms)
        + f" Rewritten with {_listed([*dict.fromkeys(forms)])}." * bool(forms),
        emitted.lines,
        task.low,
        task.high,
        tuple(place for place in USER_PLACES if place in changed),
        state=emitted.state,
        regions=() if obstacle else (region(machine, graph.result, graph.variables, task.box),),
        obstacle=obstacle,
        assumptions=tuple(_assumptions(terms)),
    )


def _quickest_plan(task: Task, route: str, scheduled: bool) -> _Planned:
    groupings: Groupings = {}
    best = _plan(task, route, groupings)
    outermost_first = best.graph.regroupable[::-1] if route == "composition" else []
    for place in outermost_first[: REGROUPING_EFFORT // max(1, len(all_terms(best.graph.result)))]:
        for tried in [{**groupings, place: first} for first in (0, 1)]:
            with suppress(NotApplicable):
                if (found := _plan(task, route, tried)).clocks < best.clocks - 1:
                    best, groupings = found, tried
    return best if scheduled else _plan(task, route, groupings, scheduled=False)


def _plan(task: Task, route: str, groupings: Groupings, *, scheduled: bool = True) -> _Planned:
    """In registers if that can be, though integer powers must be made afresh; or with the store."""
    machine, shared = task.computer.description, Lowering(task, route, groupings, True)

    def planned(graph: Lowering, spills: bool = False) -> _Planned:
        arriving = dict(zip(graph.variables, ARGUMENTS, strict=False))
        found = plan(machine, graph.result, arriving, spills=spills, scheduled=scheduled)
        return _Planned(graph, found, clocks(machine, found.steps))

    with suppress(TooFewRegisters):
        return planned(shared)
    with suppress(TooFewRegisters):
        if route == "composition":
            return planned(Lowering(task, route, groupings, False))
    return planned(shared, spills=True)


def _limits(task: Task) -> dict[Decimal, Decimal]:
    """The formula's limits at 0 and at the interval's ends, where it has no value itself."""
    found: dict[Decimal, Decimal] = {}
    if len(task.names) == 1:
        ((low, high),), values = task.box, Values(task.formula, task.numbers)
        for x in Decimal(0), *(end for end in (task.low, task.high) if end and low * high >= 0):
            with suppress(NoValue):
                if low <= x <= high and values.written(x) is None:
                    found |= {} if (limit := values.continued(x)) is None else {x: limit}
    return found


def _assumptions(terms: list[Term]) -> Iterator[str]:
    routines = (term.routine for term in terms if term.routine)
    called = {each.label: None for each in routines if each.label and not each.body}
    if plain := [label for label in called if label != "f_power"]:
        yield f"the relative error of {_listed(plain)} is at most {ROUTINE_UNITS} u"
    if "f_power" in called:
        yield (
            f"the relative error of f_power is at most {POWER_UNITS} u, and "
            f"{POWER_UNITS_PER_DECADE} u more for each decade between its result and 1"
        )
    if called:
        yield f"a routine reads an argument of more than `digits` to within {ARGUMENT_UNITS} u"
    if lows := [t.limits.low for t in terms if t.limits.low is not None and t.range.has_zero]:
        yield f"no term but 0 is below 1e{max(lows)} in size, which would raise precision-loss"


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


def _method(planned: RoutinePlan, terms: list[Term]) -> str:
    counts = Counter(_NOUNS[term.op] for term in terms if term.op in _NOUNS)
    hidden, under = 0, False
    for term, finishes in planned.steps:
        hidden += under and term.op in _NOUNS and not finishes
        under = not finishes if term.op is Op.MULTIPLY else under
    parts = [counted(counts[noun], noun) for noun in dict.fromkeys(_NOUNS.values()) if counts[noun]]
    for routine in dict.fromkeys(term.routine for term in terms):
        if routine and routine.body and routine.formula and not routine.record:
            parts.append(f"an approximation of {routine.formula.text}")
        elif routine and routine.label:
            parts.append(routine.label.lstrip("."))
    if not parts:
        return "The formula needs no arithmetic."
    overlap = f", with {counted(hidden, 'operation')} under products" if hidden else ""
    return f"Composed of {_listed(parts)}{overlap}."


def _listed(parts: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(parts[:-1]), *parts[-1:])))
