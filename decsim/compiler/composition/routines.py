"""The routines that a computer offers to a formula, and the user's registers that they change."""

from dataclasses import dataclass

from decsim.compiler.convention import ARITHMETIC, FAILURES, PREFIX, USER_PLACES
from decsim.compiler.task import NotApplicable, Task
from decsim.functions.catalogue import FORMULA_FUNCTIONS, canonical
from decsim.functions.record import Function
from decsim.machine.flow import reachable
from decsim.machine.image import Image
from decsim.machine.isa import PLACES, parts
from decsim.machine.microword import writes


@dataclass(frozen=True)
class Routine:
    """It replaces X by a function of X, or of X and H.

    It is taken to change all of the firmware's registers, as the library allows it to, so that
    the compiled file serves under another scheme too.
    """

    label: str
    clobbers: frozenset[str]  # of `USER_PLACES`
    unit: str  # of its angles, if it has any


def require_arithmetic(task: Task) -> None:
    if any(label not in task.computer.image.labels for label in (*ARITHMETIC, *FAILURES)):
        raise NotApplicable(
            f"the firmware {task.computer.firmware} lacks the floating arithmetic; "
            'add .include "arithmetic/arithmetic.uasm" to it'
        )


def function_named(name: str) -> Function:
    """The record that a name in a formula means: that of `ln` for `log`."""
    return FORMULA_FUNCTIONS[canonical(name)]


def find_routine(task: Task, name: str) -> Routine | None:
    """The routine `f_name` of the firmware or of a loaded file, if there is one."""
    image, label = task.computer.image, PREFIX + name
    if label not in image.labels:
        return None
    if name == task.name.lower():
        raise NotApplicable(
            f"the formula needs the routine {label}, which an entry named {name} would hide; "
            "choose another name"
        )
    unit = "rad" if name in image.computes else task.computer.angle
    return Routine(label, _clobbered(image, label), unit)


def _clobbered(image: Image, label: str) -> frozenset[str]:
    """Those of the user's places of which the words reached from a label write any part."""
    words = (image.program[address] for address in reachable(image.program, [image.labels[label]]))
    written = {place for word in words for each in word.values() for place in writes(each)}
    return frozenset(name for name in USER_PLACES if written & set(parts(PLACES[name])))
