"""The register file: mantissas, exponents and counters, single bits, and the store."""

from __future__ import annotations

from dataclasses import dataclass

from decsim.machine.isa import (
    BIT_NAMES,
    EXPONENT_NAMES,
    FLAG_BITS,
    REGISTERS,
    Bit,
    Exponent,
    Flag,
    Register,
)
from decsim.machine.number import Number, Tetrads


@dataclass(slots=True)
class Registers:
    """Register k is `bits[k]`, `exponents[k]` and `mantissas[k]`."""

    mantissas: list[Tetrads]
    exponents: list[int]
    bits: list[bool]
    saved: tuple[Number, ...] = ()  # the words of the store

    @staticmethod
    def cleared(length: int, store_words: int = 0) -> Registers:
        mantissas = [(0,) * length] * REGISTERS
        saved = (Number(False, 0, mantissas[0]),) * store_words
        return Registers(mantissas, [0] * len(EXPONENT_NAMES), [False] * len(BIT_NAMES), saved)

    def copy(self) -> Registers:
        return Registers(self.mantissas.copy(), self.exponents.copy(), self.bits.copy(), self.saved)

    def mantissa(self, register: Register) -> Tetrads:
        return self.mantissas[register.index]

    def integer(self, operand: Exponent | int) -> int:
        return operand if isinstance(operand, int) else self.exponents[operand.index]

    def bit(self, bit: Bit) -> bool:
        return self.bits[bit.index] != bit.inverted

    def number(self, index: int) -> Number:
        return Number(self.bits[index], self.exponents[index], self.mantissas[index])

    def store(self, index: int, number: Number) -> None:
        self.bits[index], self.exponents[index], self.mantissas[index] = number

    def save(self, place: int, number: Number) -> None:
        self.saved = (*self.saved[:place], number, *self.saved[place + 1 :])

    @property
    def flags(self) -> frozenset[Flag]:
        return frozenset(flag for flag, index in FLAG_BITS.items() if self.bits[index])
