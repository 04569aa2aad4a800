"""What is declared of each entry point: its results, its operands' ranges, and what it computes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.evaluate import Evaluator, UndefinedName, describe
from decsim.asm.expand import EntryPoint, Expansion
from decsim.asm.scope import Scope, as_written
from decsim.functions.fraction_operators import PRECISION, mpmath_context
from decsim.functions.record import VARIABLES, operand_places
from decsim.machine.image import Computes, Entry, Parameter
from decsim.machine.isa import MAX_RESULTS, RESULT, Register
from decsim.text.decimal_context import wide_context
from decsim.text.expressions import Expression, Literal, Name, SourceError
from decsim.text.notation import counted
from decsim.text.walk import names_in


@dataclass
class Declared:
    """The fields of an `Image` that have a value for each entry point."""

    entries: dict[str, Entry] = field(default_factory=dict)
    computes: dict[str, Computes] = field(default_factory=dict)
    parameters: dict[str, tuple[Parameter, ...]] = field(default_factory=dict)


def declared(expansion: Expansion, diagnostics: Diagnostics) -> Declared:
    found, evaluator = Declared(), expansion.evaluator
    first_at: dict[int, str] = {}
    for name, point in expansion.entries.items():
        title, *operands = point.directive.names
        with diagnostics.collecting():
            if point.address == len(expansion.drafts):
                raise SourceError(title.span, f"no microword follows the entry point '{name}'")
            results = _results(point, evaluator)
            found.entries[name] = Entry(point.address, len(operands), results)
            other = first_at.setdefault(point.address, name)
            if found.entries[other].results != results:
                message = f"'{name}' begins at the same word as '{other}', but has other results"
                raise SourceError(title.span, message, "begin one of them with a 'goto'")
            found.parameters[name] = _parameters(point, evaluator)
            if point.computes:
                by_angle = {
                    unit: _computes(each, len(results), evaluator).formulas if each.computes else ()
                    for unit, each in point.copies.items()
                }
                computes = _computes(point, len(results), evaluator)
                found.computes[name] = computes._replace(by_angle=by_angle)
            if point.computes or point.ranges:
                _warn_of_misplaced(operands, diagnostics)
    return found


def _warn_of_misplaced(operands: Sequence[Name], diagnostics: Diagnostics) -> None:
    for place, operand in enumerate(operands):
        for usual, ordinal in enumerate(("first", "second")):
            if operand.name == VARIABLES[usual] and place != usual:
                message = f"in '.computes' and '.range', {operand.name} is the {ordinal} operand"
                diagnostics.warn(operand.span, message, "give this one another name")


def _results(point: EntryPoint, evaluator: Evaluator) -> tuple[int, ...]:
    match nodes := point.directive.values:
        case ():
            return (RESULT,)
        case (Name(name="none"),):
            return ()
    if len(nodes) > MAX_RESULTS:
        message = f"too many results: an entry point gives at most {MAX_RESULTS}"
        raise SourceError(nodes[MAX_RESULTS].span, message)
    registers = []
    for node in nodes:
        try:
            value = evaluator.value(node, point.scope)
        except UndefinedName as error:
            hint = "a result is an operand, or a register such as X, Y or r11"
            raise SourceError(node.span, error.message, hint) from None
        if not isinstance(value, Register):
            raise SourceError(node.span, f"a result is a register, not {describe(value)}")
        registers.append(value.index)
    return tuple(registers)


def _parameters(point: EntryPoint, evaluator: Evaluator) -> tuple[Parameter, ...]:
    names = [operand.name for operand in point.directive.names[1:]]
    places, intervals = operand_places(names), {}
    for directive in point.ranges:
        operand, *ends = directive.values
        if (place := places.get(operand.span.excerpt.lower())) is None:
            hint = f"it has {', '.join(names) or 'none'}"
            message = f"the entry point has no operand named '{operand.span.excerpt}'"
            raise SourceError(operand.span, message, hint)
        if place in intervals:
            raise SourceError(operand.span, f"'{operand.span.excerpt}' has a second '.range'")
        low, high = _interval(ends, evaluator, point.scope, may_be_point=True)
        intervals[place] = low, high
    return tuple(Parameter(name, intervals.get(place)) for place, name in enumerate(names))


def _computes(point: EntryPoint, results: int, evaluator: Evaluator) -> Computes:
    """The leading strings are formulas, and two values after them an interval."""
    assert point.computes
    scope, (first, *rest) = point.scope, point.computes.values
    formulas = [first]
    while rest and _is_string(rest[0], evaluator, scope) and results > 1:
        formulas.append(rest.pop(0))
    if len(formulas) > results:
        message = f"the entry point has {counted(results, 'result')}, so this formula has none"
        raise SourceError(formulas[results].span, message)
    if len(rest) not in (0, 2):
        message = (
            "'.computes' takes a formula for each result, and then both ends of an interval or "
            "neither"
        )
        raise SourceError(point.computes.span, message, 'write: .computes "erf(x)", -6, 6')
    names = [operand.name for operand in point.directive.names[1:]]
    texts = tuple(_formula(node, names, evaluator, scope) for node in formulas)
    written = tuple(evaluator.string(node, scope) for node in formulas)
    low, high = [*_interval(rest, evaluator, scope), None, None][:2]
    return Computes(written, texts, low, high)


def _is_string(node: Expression, evaluator: Evaluator, scope: Scope) -> bool:
    with suppress(SourceError):
        return isinstance(evaluator.value(node, scope), str)
    return False


def _formula(node: Expression, operands: list[str], evaluator: Evaluator, scope: Scope) -> str:
    """The text of a formula. An error in it points between the quotes."""
    from decsim.functions.inlining import inlined

    if not (isinstance(node, Literal) or scope.find(node.span.excerpt.lower())):
        hint = f'write: .computes "{node.span.excerpt}"'
        raise SourceError(node.span, "expected a formula in quotes", hint)
    text = evaluator.string(node, scope)
    try:
        return inlined(text, operands, {})
    except SourceError as error:
        place, message, hint = as_written(node, scope).span, error.message, error.hint
        if place.excerpt == f'"{text}"':
            start = place.start + 1
            place = place._replace(start=start + error.span.start, end=start + error.span.end)
        if error.span.excerpt.lower() == "y" and len(operands) == 1:
            message, hint = "the formula uses y, but the entry point has one operand", "that is x"
        raise SourceError(place, message, hint) from None


def _interval(
    ends: list[Expression], evaluator: Evaluator, scope: Scope, *, may_be_point: bool = False
) -> list[str]:
    """Both ends as constant formulas, or neither."""
    from decsim.functions.formula import Formula

    texts, values, mp = [], [], mpmath_context(PRECISION)
    for node in ends:
        text, value = node.span.excerpt, mp.nan
        if all(scope.find(name) is None for name in names_in(node)):
            with suppress(SourceError):
                value = Formula(text, ())(context=mp)
        if mp.isnan(value):  # it needs the assembler's names or operators, or is an error
            ratio = evaluator.number(node, scope).as_integer_ratio()
            text, value = str(wide_context(PRECISION).divide(*ratio)), mp.fdiv(*ratio)
        texts.append(text)
        values.append(value)
    if values and (values[0] > values[1] if may_be_point else values[0] >= values[1]):
        raise SourceError(ends[0].span, "the interval's lower end must be below its upper end")
    return texts
