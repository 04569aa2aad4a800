"""Formulas with an entry's own names for its operands, and with calls of a user's own functions."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from decsim.functions.catalogue import COMMON_WORDS, FORMULA_FUNCTIONS, canonical
from decsim.functions.formula import CONSTANTS, checked_tree
from decsim.functions.record import VARIABLES, operand_places
from decsim.text.expressions import Call, Expression, Name, parse_expression
from decsim.text.walk import names_in, subexpressions


class Definition(NamedTuple):
    variables: Sequence[str]
    formula: str


def own_functions(definitions: Mapping[str, Definition]) -> dict[str, int]:
    """The arities of those whose names no built-in function has."""
    return {
        name: len(each.variables)
        for name, each in definitions.items()
        if canonical(name) not in FORMULA_FUNCTIONS or name in COMMON_WORDS
    }


def inlined(text: str, operands: Sequence[str], definitions: Mapping[str, Definition]) -> str:
    """A formula in `VARIABLES`, with each call of one of the `definitions` written out.

    It is checked first. An operand named e or pi leaves that name to the constant, if the formula
    calls the operand x or y.
    """
    own, places = own_functions(definitions), operand_places(operands)
    checked_tree(text, [*places], own=own)
    used = names_in(parse_expression(text))
    names = {
        name: VARIABLES[place]
        for name, place in places.items()
        if name != VARIABLES[place] and not (name in CONSTANTS and VARIABLES[place] in used)
    }
    text = renamed(text, names)

    def call(node: Expression) -> str | None:
        if not (isinstance(node, Call) and node.function.name in own):
            return None
        own_names, formula = definitions[node.function.name]
        args = {
            n: _rewritten(a.span.excerpt, call)
            for n, a in zip(own_names, node.arguments, strict=True)
        }
        return renamed(formula, args)

    return _rewritten(text, call)


def renamed(text: str, names: Mapping[str, str]) -> str:
    """The text, with some of its variables replaced by other names or by formulas."""
    return _rewritten(text, lambda node: names.get(node.name) if type(node) is Name else None)


def _rewritten(text: str, replacement: Callable[[Expression], str | None]) -> str:
    """The text, with the outermost nodes that have a replacement replaced by it."""
    parts: list[str] = []
    done = 0
    for node in subexpressions(parse_expression(text)):
        if node.span.start >= done and (new := replacement(node)) is not None:
            is_bare = new.isidentifier() or node.span.excerpt == text
            parts += text[done : node.span.start], new if is_bare else f"({new})"
            done = node.span.end
    return "".join([*parts, text[done:]])
