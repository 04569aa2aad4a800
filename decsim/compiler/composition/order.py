"""Orders in which to compute a graph's terms one after another, with few registers in use."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from decsim.compiler.composition.terms import Term


def evaluation_orders(result: Term) -> Iterator[list[Term]]:
    """The terms that need computing, each after its operands. The likely best order is first.

    That is Sethi and Ullman's: of two operands, the one that needs more registers is computed
    first. Shared terms can defeat it, so the formula's own order and its reverse follow.
    """

    @cache
    def need(term: Term) -> tuple[int, int]:
        """The registers that it needs across calls, plus one if it has a call; and in all."""
        needs = sorted((need(each) for each in term.inputs if each.operands), reverse=True)
        kept = max((n + k for k, (n, _) in enumerate(needs) if n), default=0)
        total = max((n + k for k, (_, n) in enumerate(needs)), default=1)
        return max(kept, term.routine is not None), total

    yield _depth_first(result, lambda terms: sorted(terms, key=need, reverse=True))
    yield _depth_first(result, lambda terms: terms)
    yield _depth_first(result, lambda terms: terms[::-1])


def _depth_first(result: Term, arrange: Callable[[Sequence[Term]], Sequence[Term]]) -> list[Term]:
    order: dict[Term, None] = {}

    def visit(term: Term) -> None:
        if term.operands and term not in order:
            for operand in arrange(term.inputs):
                visit(operand)
            order[term] = None

    visit(result)
    return list(order)
