"""The directives that describe a program and make no words: `.computes`, `.role` and `.claims`."""

import re
from collections.abc import Collection
from contextlib import suppress

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.evaluate import Evaluator
from decsim.asm.expand import Expansion
from decsim.asm.scope import Scope, as_written
from decsim.errors import suggest
from decsim.functions.fraction_operators import PRECISION, mpmath_context
from decsim.functions.record import VARIABLES
from decsim.machine.image import Computes, Roles
from decsim.text.decimal_context import wide_context
from decsim.text.expressions import Expression, Literal, Name, SourceError
from decsim.text.walk import names_in

# Each role, with a pattern for the labels that have it if no `.role` gives it to any routine.
DEFAULT_LABELS = {
    "block": "block|kernel_.*",
    "rounding": "round",
    "addition": "f_add",
    "division": "f_div",
    "square_root": "f_sqrt",
}


def computes(expansion: Expansion, diagnostics: Diagnostics) -> dict[str, Computes]:
    """The checked formula and interval of each entry point that has a `.computes`."""
    found, evaluator = {}, expansion.evaluator
    for name, (directive, scope) in expansion.computes.items():
        if entry := expansion.entries.get(name):  # if not, its error has been reported
            with diagnostics.collecting():
                formula, *ends = directive.values
                text = _formula(formula, entry.arity, evaluator, scope)
                found[name] = Computes(text, *_interval(ends, evaluator, scope))
    return found


def roles(
    expansion: Expansion,
    firmware: Scope,
    loaded: Scope,
    firmware_files: Collection[str],
    diagnostics: Diagnostics,
) -> Roles:
    """The roles of all routines. The firmware and the loaded files each have their own defaults."""
    declared: dict[tuple[str, Scope], set[str]] = {}
    for directive, scope in expansion.roles:
        with diagnostics.collecting():
            role = directive.names[0]
            if role.name not in DEFAULT_LABELS:
                hint = suggest(role.name, DEFAULT_LABELS) or f"use {', '.join(DEFAULT_LABELS)}"
                raise SourceError(role.span, f"no role named '{role.span.excerpt}'", hint)
            named = declared.setdefault((role.name, scope), set())
            named.update(_routine(node, expansion) for node in directive.values)
    for directive, scope in expansion.claims:
        with diagnostics.collecting():
            if directive.span.file not in firmware_files:
                raise SourceError(directive.span, "only a firmware can have '.claims'")
            if expansion.evaluator.string(directive.values[0], scope).lower() != "paper":
                raise SourceError(directive.values[0].span, 'the only claims known are "paper"')

    def having(role: str) -> frozenset[str]:
        found: set[str] = set()
        for scope in (firmware, loaded):
            labels = expansion.routines.keys() & scope.names
            default = (label for label in labels if re.fullmatch(DEFAULT_LABELS[role], label))
            found.update(declared.get((role, scope), default))
        return frozenset(found)

    return Roles(**{role: having(role) for role in DEFAULT_LABELS}, paper=bool(expansion.claims))


def _routine(node: Expression, expansion: Expansion) -> str:
    if isinstance(node, Name) and node.name in expansion.routines:
        return node.name
    hint = suggest(node.span.excerpt, expansion.routines)
    raise SourceError(node.span, f"no routine named '{node.span.excerpt}'", hint)


def _formula(node: Expression, arity: int, evaluator: Evaluator, scope: Scope) -> str:
    """The text of a formula. An error in it points between the quotes."""
    from decsim.functions.formula import Formula

    if not (isinstance(node, Literal) or scope.find(node.span.excerpt.lower())):
        hint = f'write: .computes "{node.span.excerpt}"'
        raise SourceError(node.span, "expected a formula in quotes", hint)
    text = evaluator.string(node, scope)
    try:
        Formula(text, VARIABLES[:arity])
    except SourceError as error:
        place, message, hint = as_written(node, scope).span, error.message, error.hint
        if place.excerpt == f'"{text}"':
            start = place.start + 1
            place = place._replace(start=start + error.span.start, end=start + error.span.end)
        if error.span.excerpt.lower() == "y" and arity == 1:
            message, hint = "the formula uses y, but the entry point has one operand", "that is x"
        raise SourceError(place, message, hint) from None
    return text


def _interval(ends: list[Expression], evaluator: Evaluator, scope: Scope) -> list[str]:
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
    if values and values[0] >= values[1]:
        raise SourceError(ends[0].span, "the interval's lower end must be below its upper end")
    return texts
