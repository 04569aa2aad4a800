"""The four operations and comparison, exactly, in Python's integers."""

import numpy as np

from decsim.lab.accuracy.truths import FINE, TrueKind, Truths, signs
from decsim.numbers.columns import Numbers

OPERATIONS = ("add", "sub", "mul", "div", "cmp")
_APART = 40  # an addend this many digits below the last place need only be there, not be right


def operate(function: str, x: Numbers, y: Numbers) -> Truths:
    digits = x.machine.digits
    tens = np.array([10**power for power in range(3 * digits + _APART + 2)], object)
    a, b = (n.head.astype(object) * signs(n.negative) for n in (x, y))
    divisor = np.ones(len(x), object)
    if function == "mul":
        top, power = a * b, x.exponent + y.exponent - 2 * digits
    elif function == "div":
        top, power = a * signs(y.negative) * tens[digits], x.exponent - y.exponent - digits
        divisor = np.where(y.head == 0, 1, abs(b))
    else:
        left = np.where(x.head == 0, y.exponent, x.exponent)
        right = np.where(y.head == 0, left, y.exponent)
        low = np.maximum(np.minimum(left, right), np.maximum(left, right) - digits - _APART)
        a, b = a * tens[np.maximum(left - low, 0)], b * tens[np.maximum(right - low, 0)]
        top, power = a + b if function == "add" else a - b, low - digits
        if function == "cmp":
            top, power = np.sign(top), np.zeros_like(power)

    size = abs(top)
    length = np.searchsorted(tens, size // divisor, side="right")
    size = size * tens[np.maximum(digits - length, 0)]
    divisor = divisor * tens[np.maximum(length - digits, 0)]
    whole, rest = size // divisor, size % divisor
    exact = rest == 0
    kind = np.where(exact, TrueKind.EXACT, TrueKind.TIE + np.sign(2 * rest - divisor))
    exponent = np.where(length == 0, 0, power + length)

    truths = Truths.unknown(len(x), x.machine)
    truths.put(..., kind, top < 0, exponent, whole, rest / divisor, FINE * ~exact)
    if function == "div":
        truths.kind[y.head == 0] = TrueKind.UNKNOWN
    return truths
