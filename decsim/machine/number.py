"""The machine's number format: sign, exponent and decimal mantissa.

    sign   exponent       mantissa
     ±     16 bits,       t₀ . t₁ t₂ … t_width     tetrad k weighs 10⁻ᵏ
           binary         └ the carry tetrad

A floating number has t₀ = 0 and t₁ ≠ 0, or else a mantissa of zeros and any exponent. The carry
tetrad takes what a sum, or the remainder of a division, spills over the point.
"""

from __future__ import annotations

from typing import NamedTuple

Tetrads = tuple[int, ...]

EXPONENT_BITS = 16


class Number(NamedTuple):
    negative: bool
    exponent: int
    mantissa: Tetrads

    @property
    def packed(self) -> int:
        """Its bits, from the top: sign, exponent, and the tetrads in 8421 code."""
        head = self.negative << EXPONENT_BITS | self.exponent % (1 << EXPONENT_BITS)
        return head << 4 * len(self.mantissa) | int("".join(map(str, self.mantissa)), 16)

    @staticmethod
    def unpack(bits: int, length: int) -> Number:
        """The inverse of `packed`, for registers of `length` tetrads."""
        head = bits >> 4 * length
        mantissa = tuple(bits >> 4 * k & 15 for k in reversed(range(length)))
        return Number(bool(head >> EXPONENT_BITS), signed(head), mantissa)


def tetrads(integer: int, length: int) -> Tetrads:
    """The decimal digits of `integer`, with zeros in front."""
    return tuple(map(int, f"{integer:0{length}d}"))


def signed(value: int, bits: int = EXPONENT_BITS) -> int:
    """`value` as a two's-complement register of that many bits holds it."""
    half = 1 << bits - 1
    return (value + half) % (2 * half) - half
