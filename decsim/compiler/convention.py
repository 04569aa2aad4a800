"""The firmware's calling convention, as the compiler relies on it. docs/microassembly.md has it."""

ARGUMENTS = ("X", "H")  # where a routine takes x and y; its result leaves in the first
ACCUMULATOR = "U"  # where a sum, a quotient or a root is left
FIRMWARE_REGISTERS = ("P", "Q", "Z", "Y", "H", "X")  # free between calls, in the order of taking
USER_REGISTERS = ("r11", "r12", "r13", "r14", "r15")  # these outlast the firmware's routines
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

MAX_EXPONENT = 16000  # of an operand of the macros and routines
MAX_EXPONENTIAL = 8000  # beyond this exponent, a result is only sure to overflow or underflow


def is_library_routine(label: str) -> bool:
    """Whether any loaded file may rely on a label."""
    return label in ("round", "block", *FAILURES) or label.startswith(PREFIX)
