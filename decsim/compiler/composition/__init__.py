"""The composition route: a formula as the machine's arithmetic and its firmware's routines.

    lowering ─▶ order ─▶ schedule ─▶ registers ─▶ emit

`lowering` makes a graph of `terms` by the rules in `algebra`, and bounds each with `ranges`.
"""

from decsim.compiler.composition.route import compose

__all__ = ["compose"]
