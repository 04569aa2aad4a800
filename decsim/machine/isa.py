"""The instruction set: the one table of micro-operations, and the places that they name.

The assembler, the listing, the engines' decoders and the manual's reference all come from here.
"""

from dataclasses import dataclass, field
from enum import Enum, IntEnum, StrEnum
from typing import Any

REGISTERS = 16  # r0 always reads zero
COUNTERS = 8  # i0…i7, which follow the registers' exponents in the exponent file
SWITCHES = 8  # b0…b7, free bits for microprograms
STACK_DEPTH = 8
MAX_STORE_WORDS = 64  # those of `.store` and of `.state` together
ADDRESS_BITS = 12  # of the control ROM, and of the constant ROM
ARGUMENTS = (1, 2, 11, 12, 13, 14, 15)  # the registers in which a call's operands arrive
RESULT = 1  # and that of its result, unless its `.entry` names others
MAX_RESULTS = 7


class Unit(StrEnum):
    SUMMATOR = "summator"
    MULTIPLIER = "multiplier"
    DIVIDER = "divider"
    SHIFTER = "shifter"
    EXPONENT = "exponent"
    ROM = "rom"
    BUS = "bus"
    LOGIC = "logic"
    SEQUENCER = "sequencer"


class Flag(StrEnum):
    """What a call reports beside its result."""

    INEXACT = "inexact"
    UNDERFLOW = "underflow"
    PRECISION_LOSS = "precision-loss"
    OVERFLOW = "overflow"
    DIVIDE_BY_ZERO = "divide-by-zero"
    INVALID = "invalid"


NO_RESULT = frozenset({Flag.OVERFLOW, Flag.DIVIDE_BY_ZERO, Flag.INVALID})


class Status(IntEnum):
    """Places in the bit file. The registers' signs come before them, the switches after."""

    CARRY = REGISTERS  # summator: a carry, or a borrow, left the register
    ZERO = 17  # summator: every tetrad of the result is 0
    SPILL = 18  # summator: the result's carry tetrad is not 0
    NORMAL = 19  # multiplier: the product is at least 0.1
    LESS = 20  # exponent unit: the result, against 0
    EQUAL = 21
    GREATER = 22
    LOST = 23  # shifter: the last right shift dropped a digit other than 0
    STICKY = 24  # some unit has dropped such a digit since this bit was cleared


FLAG_BITS = {flag: Status.STICKY + 1 + offset for offset, flag in enumerate(Flag)}

REGISTER_NAMES = tuple(f"r{index}" for index in range(REGISTERS))
EXPONENT_NAMES = (*(f"{r}.e" for r in REGISTER_NAMES), *(f"i{k}" for k in range(COUNTERS)))
# The mode register's fields follow the counters, on a machine that has one.
MODE_NAMES = ("mode.rounding", "mode.angle")
FIRST_MODE = len(EXPONENT_NAMES)
BIT_NAMES = (
    "false",  # the sign of r0
    *(f"{register}.s" for register in REGISTER_NAMES[1:]),
    *(status.name.lower() for status in Status),
    *(flag.name.lower() for flag in Flag),
    *(f"b{index}" for index in range(SWITCHES)),
)


@dataclass(frozen=True, slots=True)
class Register:
    index: int


@dataclass(frozen=True, slots=True)
class Exponent:
    """A register's exponent, or a counter."""

    index: int


@dataclass(frozen=True, slots=True)
class Bit:
    index: int
    inverted: bool = False


@dataclass(frozen=True, slots=True)
class Address:
    """A place in the constant ROM: `offset` plus the exponent or counter numbered `base`."""

    offset: int
    base: int = 0
    # For the assembler: the address of the label from which `offset` was reckoned, if any.
    table: int | None = field(default=None, compare=False, repr=False)


Operand = Register | Exponent | Bit | Address | int
FALSE, TRUE = Bit(0), Bit(0, inverted=True)

Place = Register | Exponent | Bit  # what an operation can write; a register stands for its mantissa


def parts(place: Place) -> tuple[Place, ...]:
    """A register's mantissa, exponent and sign; any other place by itself."""
    is_register = isinstance(place, Register)
    return (place, Exponent(place.index), Bit(place.index)) if is_register else (place,)


# The hardware's own names. A register's exponent and sign are its name with `.e` and `.s`.
PLACES: dict[str, Place] = {
    **{name: Register(k) for k, name in enumerate(REGISTER_NAMES)},
    **{name: Exponent(k) for k, name in enumerate(EXPONENT_NAMES) if k >= REGISTERS},
    **{name: Bit(k) for k, name in enumerate(BIT_NAMES) if not 0 < k < REGISTERS},
    "true": TRUE,
    "borrow": Bit(Status.CARRY),
}


class Kind(Enum):
    """What an operand may be, and the bits that encode it."""

    REGISTER = "a register", 4
    EXPONENT = "an exponent or a counter", 5
    BIT = "a bit", 7
    SHORT = "an exponent, a counter or an integer from -64 to 63", 8
    LONG = "an exponent, a counter or an integer from -32768 to 32767", 17
    ADDRESS = "a constant or its address", 5 + ADDRESS_BITS
    LABEL = "a label", ADDRESS_BITS
    ARRAY = "the first word of an array of state, and its size", 13

    def __init__(self, phrase: str, bits: int) -> None:
        self.phrase, self.bits = phrase, bits


_R = Kind.REGISTER
SLOTS: dict[Unit, dict[str, Kind]] = {
    Unit.SUMMATOR: {"d": _R, "a": _R, "b": _R, "c": Kind.BIT},
    Unit.MULTIPLIER: {"d": _R, "a": _R, "b": _R},
    Unit.DIVIDER: {"d": _R, "a": _R, "b": _R},
    Unit.SHIFTER: {"d": _R, "a": _R, "n": Kind.SHORT, "e": Kind.EXPONENT, "v": Kind.SHORT},
    Unit.EXPONENT: {"e": Kind.EXPONENT, "x": Kind.SHORT, "y": Kind.LONG},
    Unit.ROM: {"d": _R, "address": Kind.ADDRESS},
    Unit.BUS: {"d": _R, "a": _R, "n": Kind.SHORT, "array": Kind.ARRAY},
    Unit.LOGIC: {"t": Kind.BIT, "p": Kind.BIT, "q": Kind.BIT},
    Unit.SEQUENCER: {"label": Kind.LABEL, "when": Kind.BIT},
}
DESTINATIONS = ("d", "e", "t")
OPTIONAL: dict[str, Bit] = {"c": FALSE, "when": TRUE}


@dataclass(frozen=True)
class Operation:
    """It writes its `DESTINATIONS` and reads its other operands, but for what is said here."""

    unit: Unit
    name: str
    operands: tuple[str, ...]  # slots of its unit, in the order in which they are written
    does: str
    status: tuple[Status, ...] = ()  # the bits that it writes besides; `sticky` it can only set
    whole: bool = False  # its registers are read and written with their signs and exponents
    keeps: bool = False  # some or all of `d` may stay as it was, so that `d` is read too


def _operations(unit: Unit, *rows: tuple[Any, ...], **traits: Any) -> dict[str, Operation]:
    """Each row is a spelling, what it does, and perhaps traits in place of the unit's own."""
    operations = {}
    for spelling, does, *own in rows:
        name, *slots = spelling.split()
        operations[name] = Operation(unit, name, tuple(slots), does, **traits | dict(*own))
    return operations


_KEEPS = {"keeps": True}
_CUTS_PRODUCT = {"status": (Status.NORMAL, Status.STICKY)}


OPERATIONS: dict[str, Operation] = {
    **_operations(
        Unit.SUMMATOR,
        ("add d a b c", "d = a + b, plus one in the last place if c"),
        ("sub d a b c", "d = a − b, less one in the last place if c; a borrow wraps round"),
        ("trysub d a b", "d = a − b, unless that borrows", _KEEPS),
        ("compare a b", "a − b, for the status alone"),
        status=(Status.CARRY, Status.ZERO, Status.SPILL),
    ),
    **_operations(
        Unit.MULTIPLIER,
        ("multiply a b", "start a × b, without their carry tetrads; b's digits set the time"),
        ("high d", "d = the upper half of the product", _CUTS_PRODUCT),
        ("low d", "d = the lower half of the product", {"status": (Status.NORMAL,)}),
        ("tenfold d", "d = the upper half of ten times the product", _CUTS_PRODUCT),
    ),
    **_operations(
        Unit.DIVIDER,
        ("divide a b", "start a ÷ 10b, for a < 10b < 10"),
        ("quotient d", "d = the quotient", {"status": (Status.STICKY,)}),
    ),
    **_operations(
        Unit.SHIFTER,
        ("shl d a n", "d = a, shifted n tetrads left"),
        ("shr d a n", "d = a, shifted n tetrads right", {"status": (Status.LOST, Status.STICKY)}),
        ("get e a n", "e = tetrad n of a"),
        ("put d n v", "tetrad n of d = v", _KEEPS),
        ("zeros e a", "e = the number of zeros that follow a's point"),
    ),
    **_operations(
        Unit.EXPONENT,
        ("eset e y", "e = y"),
        ("eadd e x y", "e = x + y"),
        ("esub e x y", "e = x − y"),
        ("ecompare x y", "x − y, for the status alone"),
        ("eand e x y", "e = x and y, bit by bit"),
        ("ehalf e y", "e = y ÷ 2, rounded down"),
        status=(Status.LESS, Status.EQUAL, Status.GREATER),
    ),
    **_operations(
        Unit.ROM, ("load d address", "d = a constant, with its sign and exponent"), whole=True
    ),
    **_operations(
        Unit.BUS,
        ("move d a", "d = a, with its sign and exponent"),
        ("save a n", "word n of the store = a, with its sign and exponent"),
        ("recall d n", "d = word n of the store, with its sign and exponent"),
        whole=True,
    ),
    **_operations(
        Unit.LOGIC,
        ("set t p", "t = p"),
        ("both t p q", "t = p and q"),
        ("either t p q", "t = p or q"),
        ("differ t p q", "t = p exclusive-or q"),
    ),
    **_operations(
        Unit.SEQUENCER,
        ("goto label when", "go on at the label"),
        ("call label when", "push the next address, and go on at the label"),
        ("return when", "pop an address and go on there; with an empty stack, end the call"),
        ("halt when", "end the call, at any depth"),
    ),
}
STORE_OPERATIONS = ("save", "recall")  # only a machine with a store has them
# One with state has the slot `array` too. If that is not 0, their n counts within the array.
ARRAY_SIZE_BITS = MAX_STORE_WORDS.bit_length()
