"""The second screen: flint's balls, which carry a proved bound on their own error."""

from collections.abc import Callable, Sequence
from functools import cache
from math import floor, inf, isfinite, log, log10
from typing import Any

import numpy as np
from flint import arb

from decsim.functions.precision import workprec
from decsim.lab.accuracy.truths import FINE, TrueKind, Truths, signs
from decsim.numbers.columns import Numbers

_SPARE_BITS = 90, 400  # a second try serves arguments beside a zero or a pole
_MAX_DECADE = 20_000


@cache
def _ten(power: int) -> Any:
    """An exact ball: it is made without rounding, whatever the precision."""
    return arb(10**power)


def ball_function(function: str, degrees: bool) -> Callable[..., Any]:
    if degrees:
        if function.startswith("a"):
            inverse = getattr(arb, function)
            return lambda x: inverse(x) * 180 / arb.pi()
        of_half_turns = getattr(arb, f"{function}_pi")
        return lambda x: of_half_turns(x / 180)
    others: dict[str, Callable[..., Any]] = {
        "ln": arb.log,
        "log10": lambda x: x.log() / arb.const_log10(),
        "exp10": lambda x: (x * arb.const_log10()).exp(),
        "pow": pow,
    }
    return others.get(function) or getattr(arb, function)


def enclose(evaluate: Callable[..., Any], args: Sequence[Numbers]) -> Truths:
    """Every value that is neither a machine number nor a tie, nor all but one."""
    machine = args[0].machine
    truths = Truths.unknown(len(args[0]), machine)
    rows = np.arange(len(args[0]))
    for spare in _SPARE_BITS:
        with workprec(machine.digits * 10 // 3 + spare):
            values = map(evaluate, *(_balls(arg[rows]) for arg in args))
            placed = [_place(value, machine.digits) for value in values]
        known = np.array([each is not None for each in placed], np.bool_)
        if known.any():
            negative, exponent, whole, fraction = zip(*filter(None, placed), strict=True)
            kind = np.where(np.array(fraction) < 0.5, TrueKind.LOW, TrueKind.HIGH)
            truths.put(rows[known], kind, negative, exponent, whole, fraction, FINE)
        rows = rows[~known]
    return truths


def _balls(numbers: Numbers) -> list[Any]:
    """Whole numbers are exact, so that flint reduces a huge angle at no loss."""
    heads = (numbers.head * signs(numbers.negative)).tolist()
    powers = (numbers.exponent - numbers.machine.digits).tolist()
    return [
        arb(head) / _ten(-power) if power < 0 else arb(head * 10**power)
        for head, power in zip(heads, powers, strict=True)
    ]


def _place(value: Any, digits: int) -> tuple[bool, int, int, float] | None:
    """The sign, exponent, whole ulps and fraction of an ulp, if the ball leaves no doubt."""
    rough = float(value)
    if 1e-300 < abs(rough) < inf:
        negative, decades = rough < 0, log10(abs(rough))
    else:
        negative, decades = value < 0, float(abs(value).log()) / log(10)
        if not (isfinite(decades) and abs(decades) < _MAX_DECADE):
            return None
    if negative:
        value = -value
    exponent = floor(decades + 1e-11) + 1  # right, or beside a power of ten one too many
    for _ in range(2):
        shift = digits - exponent
        scaled = value * _ten(shift) if shift >= 0 else value / _ten(-shift)
        whole = scaled.floor().unique_fmpz()
        if whole is None:
            return None
        rest, whole = scaled - whole, int(whole)
        if whole >= _least(digits):
            fraction = float(rest)
            sure = rest.rel_accuracy_bits() > 54 or (rest > 0 and float(rest.rad()) < FINE / 2)
            if sure and fraction > 0 and abs(fraction - 0.5) > FINE:
                return negative, exponent, whole, fraction
            return None
        exponent -= 1
    return None


@cache
def _least(digits: int) -> int:
    return int(10 ** (digits - 1))
