"""The routines that a computer offers to a formula, and the user's registers that they change."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from decsim.compiler.convention import ARITHMETIC, FAILURES, PREFIX, ROUTINE_UNITS, USER_PLACES
from decsim.compiler.spelling import line
from decsim.compiler.task import NotApplicable, Task
from decsim.functions.analysis.values import power_of_ten
from decsim.functions.catalogue import FORMULA_FUNCTIONS, canonical
from decsim.functions.formula import Formula
from decsim.functions.record import VARIABLES, Function
from decsim.machine.flow import reachable
from decsim.machine.image import Image
from decsim.machine.isa import PLACES, parts
from decsim.machine.microword import writes
from decsim.text.expressions import HALF_TURNS


@dataclass(frozen=True)
class Routine:
    """It replaces X by a function of its `ARGUMENTS`.

    It is taken to change all of the firmware's registers, as the library allows it to, so that
    the compiled file serves under another scheme too.
    """

    label: str
    clobbers: frozenset[str] = frozenset()  # of `USER_PLACES`
    unit: str = "rad"  # of its angles, if it has any
    error: Decimal | None = None  # relative, if it is declared or proved
    formula: Formula | None = field(default=None, compare=False)  # what it computes
    record: Function | None = None  # of that, if it is a function of the catalogue as it stands
    takes_angle: bool = False
    decades: int = 0  # of its argument, up to which `error` holds; 0 is for any
    body: tuple[str, ...] = ()  # its lines, if the compiled file holds them
    obstacle: str = ""  # to a proof that relies on it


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
    routine = Routine(label, _clobbered(image, label))
    if label in image.roles.accurate:
        routine = replace(routine, error=ROUTINE_UNITS * power_of_ten(1 - image.description.width))
    else:
        routine = replace(routine, obstacle=f"no bound is declared for the error of {label}")
    if own := task.computer.definitions.get(name):
        return replace(routine, formula=Formula(own.formula, own.variables))
    record, unit = function_named("pow" if name == "power" else name), task.computer.angle
    variables = VARIABLES[: record.arity]
    text = f"{record.name}({', '.join(variables)})"
    if record.angle and (half := HALF_TURNS.get(unit)):
        text = f"{text}*{half}/pi" if record.angle == "result" else f"{record.name}(x*pi/{half})"
    return replace(
        routine,
        unit=unit,
        formula=Formula(text, variables),
        record=None if record.angle and unit != "rad" and record.arity == 1 else record,
        takes_angle=record.angle == "argument",
    )


def choosing_routine(name: str, width: int) -> Routine:
    """`min` or `max`, for a firmware without it. It may miss a difference of a last place."""
    body = (
        "",
        f".{name}:",
        line("operands X, H", "call f_sub"),
        line(f"return if {'not ' * (name == 'max')}U.s"),
        line("move X, H", "return"),
    )
    formula, error = Formula(f"{name}(x, y)", ("x", "y")), 2 * power_of_ten(1 - width)
    return Routine(f".{name}", error=error, formula=formula, record=function_named(name), body=body)


def _clobbered(image: Image, label: str) -> frozenset[str]:
    """Those of the user's places of which the words reached from a label write any part."""
    words = (image.program[address] for address in reachable(image.program, [image.labels[label]]))
    written = {place for word in words for each in word.values() for place in writes(each)}
    return frozenset(name for name in USER_PLACES if written & set(parts(PLACES[name])))
