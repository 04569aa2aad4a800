"""The routes that compose a formula of the machine's arithmetic and its firmware's routines.

    lowering ─▶ plan (order, schedule, registers) ─▶ emit

`lowering` makes a graph of `terms` by the rules in `algebra`. `rewriting` replaces the terms that
`error_bounds` cannot bound, and `parts` approximates the functions that have no routine.
"""

from decsim.compiler.composition.route import compose

__all__ = ["compose"]
