"""The sizes of step. Each is a test of where it may end, so it serves in both directions."""

from collections.abc import Callable
from enum import Enum, auto

from decsim.machine.core import State
from decsim.machine.image import Image

Goal = Callable[[State, bool], bool]  # of a state, and whether a word has just been reached in it


class Step(Enum):
    CLOCK = auto()
    WORD = auto()
    LINE = auto()  # over a macro and whatever it calls, but into a plain `call`
    OVER = auto()  # a line, over every call
    OUT = auto()
    CONTINUE = auto()


def goal(step: Step, image: Image, start: State) -> Goal:
    origins, stack = image.origins, start.sequencer.stack

    def starts_line(state: State) -> bool:
        address = state.sequencer.address
        return address == 0 or origins[address].statement != origins[address - 1].statement

    def inside_macro(state: State) -> bool:
        """Whether it is within a call that a macro made, other than those open at the start."""
        calls = state.sequencer.stack
        new = (back for depth, back in enumerate(calls) if calls[: depth + 1] != stack[: depth + 1])
        return any(len(origins[back - 1].spans) > 1 for back in new)

    def depth(state: State) -> int:
        return len(state.sequencer.stack) - len(stack)

    goals: dict[Step, Goal] = {
        Step.CLOCK: lambda state, reached: True,
        Step.WORD: lambda state, reached: reached,
        Step.LINE: lambda state, reached: (
            reached and starts_line(state) and not inside_macro(state)
        ),
        Step.OVER: lambda state, reached: reached and starts_line(state) and depth(state) <= 0,
        Step.OUT: lambda state, reached: reached and depth(state) < 0,
        Step.CONTINUE: lambda state, reached: False,
    }
    return goals[step]
