"""The two interchange encodings of IEEE 754 §3.5: densely packed decimal, and binary integer.

From the top, a word has the sign, five bits that tell the kind of number, more of the exponent,
and the trailing significand. Any word can be read; only canonical ones are written.
"""

from decimal import Decimal
from typing import NamedTuple

from decsim.errors import DecsimError, unknown
from decsim.machine.description import Description
from decsim.machine.numbers import ieee

ENCODINGS = ("dpd", "bid")

_INFINITY, _NAN = 0b11110, 0b11111


class WordFields(NamedTuple):
    bits: int
    continuation: int  # bits of the exponent that follow the five
    trailing: int
    bias: int  # what the word's exponent is above the register's


def word_fields(machine: Description) -> WordFields:
    bits = 32 * (machine.digits + 2) // 9
    if not machine.ieee or machine.digits % 9 != 7 or machine.emax != 3 << bits // 16 + 3:
        raise DecsimError("only decimal32, decimal64 and decimal128 have encodings")
    return WordFields(bits, bits // 16 + 4, 15 * bits // 16 - 10, machine.emax - 2)


def _declet_value(declet: int) -> int:
    """Table 3.3. A digit of 8 or 9 keeps one bit, and its other two say where such digits are."""
    a, b, c = declet >> 8, declet >> 5 & 3, declet >> 1 & 3  # the digits' upper two bits, or codes
    big = 4
    if declet & 8:
        uppers = [(a, b, big), (a, big, b), (big, b, a)][c] if c < 3 else None
        a, b, c = uppers or [(big, big, a), (big, a, big), (a, big, big), (big, big, big)][b]
    return 100 * (2 * a + (declet >> 7 & 1)) + 10 * (2 * b + (declet >> 4 & 1)) + 2 * c + declet % 2


_VALUES = [*map(_declet_value, range(1024))]
_DECLETS = {value: declet for declet, value in reversed([*enumerate(_VALUES)])}  # the least of each


def read_encoding(encoding: str) -> str:
    if (name := encoding.strip().lower()) not in ENCODINGS:
        raise unknown("encoding", encoding, ENCODINGS)
    return name


def encode(value: Decimal, machine: Description, encoding: str) -> int:
    """The word of a number of the format."""
    bits, continuation, trailing, bias = word_fields(machine)
    negative, exponent, coefficient = ieee.parts(ieee.operand(value, machine), machine)
    if is_packed := read_encoding(encoding) == "dpd":
        groups = (_DECLETS[coefficient // 1000**k % 1000] << 10 * k for k in range(trailing // 10))
        first, rest = coefficient // 10 ** (machine.digits - 1), sum(groups)
    else:
        first, rest = divmod(coefficient, 1 << trailing)
    # The first digit follows the whole exponent in BID, and its first two bits in DPD.
    after = continuation * is_packed
    top, exponent = divmod(exponent + bias, 1 << after)
    if not value.is_finite():
        combination = (_NAN if value.is_nan() else _INFINITY) << 1 | value.is_snan()
        combination <<= continuation - 1
    else:
        big = 0b11 << continuation - after + 3 | top << 1 | first % 2
        combination = (top << 3 | first if first < 8 else big) << after | exponent
    return negative << bits - 1 | combination << trailing | rest


def decode(word: int, machine: Description, encoding: str) -> Decimal:
    bits, continuation, trailing, bias = word_fields(machine)
    if not 0 <= word < 1 << bits:
        raise DecsimError(f"{word:#x} is not a word of {bits} bits")
    negative, combination = divmod(word >> trailing, 1 << continuation + 5)
    kind, rest = combination >> continuation, word % (1 << trailing)
    if is_packed := read_encoding(encoding) == "dpd":
        rest = sum(_VALUES[rest >> 10 * k & 1023] * 1000**k for k in range(trailing // 10))
    if kind == _INFINITY:
        return ieee.value(negative, ieee.INFINITE, 0, 0, machine)
    if kind == _NAN:
        exponent = ieee.SIGNALLING if combination >> continuation - 1 & 1 else ieee.QUIET
        return ieee.value(
            negative, exponent, rest * (rest < 10 ** (machine.digits - 1)), 0, machine
        )
    field, spare = (kind, 2) if is_packed else (combination, continuation + 2)
    is_big = kind >> 3 == 3
    exponent, first = divmod(field % (2 << spare) if is_big else field, 2 if is_big else 8)
    first += 8 * is_big
    if is_packed:
        exponent = exponent << continuation | combination % (1 << continuation)
    coefficient = first * (10 ** (machine.digits - 1) if is_packed else 1 << trailing) + rest
    is_canonical = coefficient < 10**machine.digits
    return ieee.value(negative, exponent - bias, coefficient * is_canonical, 0, machine)


def spelled(value: Decimal, machine: Description, encoding: str) -> str:
    """A number as an argument may be written: `dpd:22500001`."""
    digits = word_fields(machine).bits // 4
    return f"{read_encoding(encoding)}:{encode(value, machine, encoding):0{digits}x}"


def read_spelled(text: str, machine: Description) -> Decimal | None:
    """The inverse of `spelled`; None for a text of another form."""
    encoding, colon, word = text.strip().lower().partition(":")
    if not colon or encoding not in ENCODINGS:
        return None
    digits, word = word_fields(machine).bits // 4, word.removeprefix("0x").replace("_", "")
    if len(word) != digits or word.strip("0123456789abcdef"):
        raise DecsimError(f"after '{encoding}:' come {digits} hexadecimal digits, not {word!r}")
    return decode(int(word, 16), machine, encoding)
