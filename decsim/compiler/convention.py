"""The firmware's calling convention, as the compiler relies on it. docs/microassembly.md has it."""

from decsim.asm.scope import machine_scope
from decsim.computer import Computer
from decsim.machine.isa import Address

ACCUMULATOR = "U"  # where a sum, a quotient or a root is left
FIRMWARE_REGISTERS = ("P", "Q", "Z", "Y", "H", "X")  # free between calls, in the order of taking
USER_REGISTERS = ("r11", "r12", "r13", "r14", "r15")  # these outlast the firmware's routines
ARGUMENTS = (
    "X",
    "H",
    *USER_REGISTERS,
)  # where a routine takes them; its result leaves in the first
USER_PLACES = (*USER_REGISTERS, "i6", "i7", "b4", "b5", "b6", "b7")

PREFIX = "f_"  # of a routine that replaces X by a function of it, unrounded
ARITHMETIC = (
    "f_add",
    "f_sub",
    "f_div",
    "f_sqrt",
    "f_normalize",
    "f_float",
    "f_split",
    "f_fraction",
)
FAILURES = ("fail_invalid", "fail_pole")  # each ends the call with a flag
_IEEE_ROUTINES, _IEEE_NAMES = ("pass_nan", "infinity"), ("infinite", "signalling", "quiet")
_KEYWORDS = ("and", "or", "not", "if", "pi", "precision", "scheme", "angle", "any_general")

MAX_EXPONENT = 16000  # of an operand of the macros and routines
MAX_EXPONENTIAL = 8000  # beyond this exponent, a result is only sure to overflow or underflow

# The relative errors of the routines whose role is `accurate`, in units of u = 10^(1 − width).
ROUTINE_UNITS = 100
POWER_UNITS, POWER_UNITS_PER_DECADE = 272, 44  # the second for each decade of the result from 1
ARGUMENT_UNITS = 2  # by which one may miss an argument that is longer than a machine number


def is_taken(name: str, computer: Computer) -> str:
    """What a name means in microassembly, if a file that hid it would break; or else nothing."""
    image = computer.image
    if any(name == key.lower() and not isinstance(at, Address) for key, at in image.names.items()):
        return "a register, a counter or a bit"
    if name in _KEYWORDS or name in machine_scope(computer.description, {}).names:
        return "a reserved word"
    is_library = name in ("round", "block", *FAILURES, *_IEEE_ROUTINES) or name.startswith(PREFIX)
    if (is_library and name in image.labels) or (computer.description.ieee and name in _IEEE_NAMES):
        return "a routine of the firmware"
    return ""
