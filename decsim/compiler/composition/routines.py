"""The routines that a computer offers to a formula, and the user's registers that they change."""

from dataclasses import dataclass

from decsim.asm.flow import reachable
from decsim.compiler.task import NotApplicable, Task
from decsim.functions.catalogue import FORMULA_FUNCTIONS, canonical
from decsim.functions.record import Function
from decsim.machine.image import Image
from decsim.machine.isa import BIT_NAMES, DESTINATIONS, EXPONENT_NAMES, REGISTERS, Bit

USER_REGISTERS = ("r11", "r12", "r13", "r14", "r15")
USER_PLACES = (*USER_REGISTERS, "i6", "i7", "b4", "b5", "b6", "b7")
_ARITHMETIC = ("f_add", "f_sub", "f_div", "f_sqrt", "fail_invalid", "fail_pole")


@dataclass(frozen=True)
class Routine:
    """It replaces X by a function of X, or of X and H.

    It is taken to change all of the firmware's registers, as the library allows it to, so that
    the compiled file serves under another scheme too.
    """

    label: str
    clobbers: frozenset[str]  # of `USER_PLACES`
    in_degrees: bool  # whether its angles are, if it has any


def require_arithmetic(task: Task) -> None:
    if any(label not in task.computer.image.labels for label in _ARITHMETIC):
        raise NotApplicable(
            f"the firmware {task.computer.firmware} lacks the floating arithmetic; "
            'add .include "arithmetic/arithmetic.uasm" to it'
        )


def function_named(name: str) -> Function:
    """The record that a name in a formula means: that of `ln` for `log`."""
    return FORMULA_FUNCTIONS[canonical(name)]


def find_routine(task: Task, name: str) -> Routine | None:
    """The routine `f_name` of the firmware or of a loaded file, if there is one."""
    image, label = task.computer.image, f"f_{name}"
    if label not in image.labels:
        return None
    if name == task.name.lower():
        raise NotApplicable(
            f"the formula needs the routine {label}, which an entry named {name} would hide; "
            "choose another name"
        )
    in_degrees = task.computer.angle == "deg" and name not in image.computes
    return Routine(label, _written(image, label).intersection(USER_PLACES), in_degrees)


def _written(image: Image, label: str) -> frozenset[str]:
    """The registers, counters and bits that the words reached from a label write."""
    places = set()
    for address in reachable(image.program, [image.labels[label]]):
        for instruction in image.program[address].values():
            for slot in instruction.operands.keys() & DESTINATIONS:
                place = instruction.operands[slot]
                names = BIT_NAMES if isinstance(place, Bit) else EXPONENT_NAMES
                places.add(f"r{place.index}" if place.index < REGISTERS else names[place.index])
    return frozenset(places)
