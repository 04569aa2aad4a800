"""The loops of a program, and the count of their turns in a running call.

A *loop* is a largest set of words that can each lead to all the others, within one routine. It
*begins* at its first word in the ROM, and takes a *turn* each time that word runs. Its inner loops
are those that are left without that word.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from decsim.machine.flow import successors
from decsim.machine.microword import Microword

# For each loop that a call is in: the depth of its call stack, its first word, and its turns.
Turns = tuple[tuple[int, int, int], ...]


class Loops:
    """`words` has each loop's addresses, by its first.

    In `order` a loop's words stand together, its first before the others; and every branch leads
    forward, but for those to the first word of a loop from within it.
    """

    def __init__(self, program: Sequence[Microword]) -> None:
        following = [[*successors(word, address)] for address, word in enumerate(program)]
        self.order: list[int] = []
        self.words: dict[int, frozenset[int]] = {}
        left = [*_components(range(len(program)), following)]
        while left:
            first = min(component := left.pop())
            self.order.append(first)
            if len(component) > 1 or first in following[first]:
                self.words[first] = frozenset(component)
                left += _components({*component} - {first}, following)


def _components(nodes: Collection[int], following: Sequence[Sequence[int]]) -> Iterator[list[int]]:
    """The strongly connected components, each after all that it leads to (Tarjan, 1972)."""
    place: dict[int, int] = {}  # on the stack, or beyond any once its component is done
    low: dict[int, int] = {}
    stack: list[int] = []
    for root in sorted(nodes):
        path = [] if root in place else [(root, iter(following[root]))]
        while path:
            node, onward = path[-1]
            if node not in place:
                place[node] = low[node] = len(stack)
                stack.append(node)
            for other in onward:
                if other in nodes and other not in place:
                    path.append((other, iter(following[other])))
                    break
                low[node] = min(low[node], place.get(other, len(following)))
            else:
                path.pop()
                if low[node] == place[node]:
                    component, stack[low[node] :] = stack[low[node] :], []
                    place.update(dict.fromkeys(component, len(following)))
                    yield component
                else:
                    low[path[-1][0]] = min(low[path[-1][0]], low[node])


class TurnCounter(NamedTuple):
    """Counts the turns of the loops that have a `.bound`, word by word."""

    claims: Mapping[int, int]  # the most turns, by each loop's first word
    loops: Mapping[int, frozenset[int]]

    def after(self, turns: Turns, address: int, depth: int) -> Turns:
        """The turns, once a call has reached a word at that depth of its stack."""
        while turns and (
            (inner := turns[-1])[0] > depth
            or (inner[0] == depth and address not in self.loops[inner[1]])
        ):
            turns = turns[:-1]
        if address not in self.claims:
            return turns
        if turns and turns[-1][:2] == (depth, address):
            return (*turns[:-1], (depth, address, turns[-1][2] + 1))
        return (*turns, (depth, address, 1))

    def breaks(self, turns: Turns, address: int) -> bool:
        """Whether the word just reached begins the turn that is one too many."""
        return address in self.claims and bool(turns) and turns[-1][2] == self.claims[address] + 1
