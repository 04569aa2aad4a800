"""`.role` and `.claims`: what a profile, a sweep or a proof may assume of a firmware's routines."""

import re
from collections.abc import Collection

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.expand import Expansion
from decsim.asm.scope import Scope
from decsim.errors import suggest
from decsim.machine.image import Roles
from decsim.text.expressions import Expression, Name, SourceError

# Each role, with a pattern for the labels that have it if no `.role` gives it to any routine.
DEFAULT_LABELS = {
    "block": "block|kernel_.*",
    "rounding": "round",
    "addition": "f_add",
    "division": "f_div",
    "square_root": "f_sqrt",
    "accurate": "",
}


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
            named = declared.setdefault((role.name, scope.outside_copy()), set())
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
            names = (name for each in (scope, *scope.copies.values()) for name in each.names)
            labels = expansion.routines.keys() & names
            default = (label for label in labels if re.fullmatch(DEFAULT_LABELS[role], label))
            found -= labels if role == "accurate" else set()  # those that a loaded file hides
            found.update(declared.get((role, scope), default))
        return frozenset(found)

    return Roles(**{role: having(role) for role in DEFAULT_LABELS}, paper=bool(expansion.claims))


def _routine(node: Expression, expansion: Expansion) -> str:
    if isinstance(node, Name) and node.name in expansion.routines:
        return node.name
    hint = suggest(node.span.excerpt, expansion.routines)
    raise SourceError(node.span, f"no routine named '{node.span.excerpt}'", hint)
