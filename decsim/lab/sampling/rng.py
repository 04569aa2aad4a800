"""A counter-based random number generator: each number is a hash of its key."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Rng:
    """SplitMix64 (Steele, Lea and Flood, 2014), seeded by a name."""

    name: str

    def __truediv__(self, use: object) -> "Rng":
        """An independent stream."""
        return Rng(f"{self.name}/{use}")

    def bits(self, keys: NDArray[np.int64]) -> NDArray[np.int64]:
        """63 bits for each key."""
        start = int.from_bytes(hashlib.sha256(self.name.encode()).digest()[:8])
        z = keys.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15) + np.uint64(start)
        z = (z ^ z >> 30) * np.uint64(0xBF58476D1CE4E5B9)
        z = (z ^ z >> 27) * np.uint64(0x94D049BB133111EB)
        return np.asarray((z ^ z >> 31) >> 1).astype(np.int64)

    def uniform(self, keys: NDArray[np.int64]) -> NDArray[np.float64]:
        """Floats in [0, 1)."""
        return (self.bits(keys) >> 10) * 2.0**-53

    def below(self, limits: NDArray[Any], keys: NDArray[np.int64]) -> NDArray[Any]:
        """Integers from 0 up to `limits`, which may be Python integers of up to 34 digits."""
        bits: NDArray[Any] = self.bits(keys)
        if limits.dtype == object:
            bits = bits.astype(object) << 63 | (self / "low").bits(keys).astype(object)
        return np.asarray(bits % limits)
