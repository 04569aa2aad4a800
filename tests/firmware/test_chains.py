"""The documented macros and routines, on whatever one of them can leave behind for the next.

A chain runs them one after another in the same registers. Each step is judged by mpmath at the very
numbers that it found there: long ones, ones beyond `emax`, and zeros of any sign and exponent.
"""

import math
import random
import re
import tempfile
from fractions import Fraction
from functools import cache
from pathlib import Path

import mpmath
import pytest

from decsim import Computer
from decsim.machine import core
from decsim.machine.isa import BIT_NAMES, EXPONENT_NAMES, Flag, Status
from decsim.machine.number import Number, tetrads

mp = mpmath.MPContext()
mp.dps = 400

PAGE = Path(__file__).parents[2] / "docs/microassembly.md"
X, Y, USER = 1, 2, 11  # registers; the chain's second operand lives in one of the user's
N, DIGIT, WHOLE = map(EXPONENT_NAMES.index, ("i0", "i1", "i4"))
TAKEN = BIT_NAMES.index("b4")

ARITHMETIC = {
    "fadd X, X, r11": lambda x, y: x + y,
    "fsub X, X, r11": lambda x, y: x - y,
    "fsub X, X, X": lambda x, y: 0,
    "fsub X, 1, X": lambda x, y: 1 - x,
    "fmul X, X, r11": lambda x, y: x * y,
    "fmul X, X, X": lambda x, y: x * x,
    "fmul X, -1e40, X": lambda x, y: -(10**40) * x,
    "fmul X, X, 0": lambda x, y: 0,
    "fdiv X, X, -3": lambda x, y: x / -3,
    "fdiv X, r11, 7e-30": lambda x, y: y * 10**30 / 7,
    "fsub X, 1, 1e-30": lambda x, y: 1 - Fraction(1, 10**30),
    "fadd X, 1, 2": lambda x, y: 3,
    "fmul X, 2, -3": lambda x, y: -6,
    "fdiv X, 1, 3": lambda x, y: Fraction(1, 3),
    "operands 2, 5\ncall f_div\nresult X": lambda x, y: Fraction(2, 5),
    "fetch U, X\ncall f_normalize\nresult X": lambda x, y: x,
}
BRANCHES = {
    "if_at_most X, 1": lambda x: abs(x) <= 1,
    "if_at_most X, 3e-20": lambda x: abs(x) <= Fraction(3, 10**20),
    "if_at_most X, 0": lambda x: x == 0,
    "if_at_most X, 1 - 1e-60": lambda x: abs(x) <= 1,  # as the limit is stored
    "fetch V, X\nif_at_most V, 0.5": lambda x: abs(x) <= 0.5,
    "if_exactly X, 1": lambda x: abs(x) == 1,
    "if_exactly X, 0": lambda x: x == 0,
    "fetch V, X\nif_exactly V, 3": lambda x: abs(x) == 3,
}
OTHERS = {
    "sqrt": "fsqrt X, X",
    "split": "fetch U, X\ncall f_split\nresult X",
    "fraction": "fetch U, X\ncall f_fraction\nresult X",
    "float": "eset N, r11.e\ncall f_float\nresult X",
    "round": "call round",
}
ODD = ("sin", "tan", "asin", "atan", "sinh", "atanh", "cbrt")
EXACT_AT_ZERO = (*ODD, "exp", "exp10", "exp2", "expm1", "log1p")
QUOTIENTS = {"fmod": int, "remainder": round}
RATIONAL = {
    "floor": lambda x, h: math.floor(x),
    "ceil": lambda x, h: math.ceil(x),
    "trunc": lambda x, h: int(x),
    "min": min,
    "max": max,
    "fma": lambda x, h: x * h + h,
}
UNLIKE_MPMATH = {
    "exp10": lambda x: mp.power(10, x),
    "exp2": lambda x: mp.power(2, x),
    "log2": lambda x: mp.log(x, 2),
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
}


def routines(firmware):
    table = PAGE.read_text("utf-8").partition("| firmware | routines |")[2]
    rows = re.findall(rf"(?m)^\| (?:all|[^|]*`{firmware}`[^|]*) \|(.*)", table)
    return re.findall(r"`f_(\w+)`", "".join(rows))


@cache
def build(firmware, angle):
    """A computer with an entry point for each step, and their addresses by the steps' names."""
    bodies = {text: text for text in ARITHMETIC} | OTHERS
    bodies |= {text: f"set b4, true\n{text}, .taken\nset b4, false\n.taken:" for text in BRANCHES}
    bodies |= {name: f"move H, r11 | call f_{name}" for name in routines(firmware)}
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "steps.uasm")
        entries = (f".entry step{k}(X)\n{body}\nreturn\n" for k, body in enumerate(bodies.values()))
        source.write_text("".join(entries))
        computer = Computer(firmware=firmware, angle=angle, load=source)
    return computer, {
        name: computer.image.entries[f"step{k}"].address for k, name in enumerate(bodies)
    }


def real(fraction):
    return mp.mpf(fraction.numerator) / fraction.denominator


def true_value(name, x, h, angle):
    """The function's value, or the flag that says why it has none."""
    if name in ("ln", "log10", "log2", "log1p") and (inner := x + (name == "log1p")) <= 0:
        return Flag.INVALID if inner else Flag.DIVIDE_BY_ZERO
    if name == "roundto":
        return real(round(x, max(-9000, min(int(h), 9000)))) if h == int(h) else Flag.INVALID
    if name in RATIONAL:
        return real(Fraction(RATIONAL[name](x, h)))
    if name in QUOTIENTS:
        return real(x - h * QUOTIENTS[name](x / h)) if h else Flag.INVALID
    if (name in ("asin", "acos", "atanh") and abs(x) > 1) or (name == "acosh" and x < 1):
        return Flag.INVALID
    if (name == "atanh" and abs(x) == 1) or (name, angle, x % 180) == ("tan", "deg", 90):
        return Flag.DIVIDE_BY_ZERO
    if angle == "deg" and name in ("sin", "cos", "tan"):
        sine, cosine = (
            mp.sinpi(turn := real(x % 360 / 180 if abs(x) > 360 else x / 180)),
            mp.cospi(turn),
        )
        return sine if name == "sin" else cosine if name == "cos" else sine / cosine
    args = (x, h) if name in ("power", "hypot", "atan2") else (x,)
    unit = 180 / mp.pi if angle == "deg" and name in ("asin", "acos", "atan", "atan2") else 1
    return (UNLIKE_MPMATH.get(name) or getattr(mp, name))(*map(real, args)) * unit


class Chain:
    def __init__(self, firmware, angle):
        self.computer, self.addresses = build(firmware, angle)
        self.firmware, self.angle = firmware, angle
        self.width = self.computer.description.width
        self.registers = core.start(self.computer.image, 0, []).registers

    def store(self, register, negative, exponent, mantissa):
        self.registers.store(
            register, Number(negative, exponent, tetrads(mantissa, self.width + 1))
        )

    def value(self, register):
        negative, exponent, mantissa = self.registers.number(register)
        assert mantissa[0] == 0 and (mantissa[1] or not any(mantissa)), "not a floating number"
        size = int("".join(map(str, mantissa))) * Fraction(10) ** (exponent - self.width)
        return -size if negative else size

    def run(self, name):
        """X and the user's register before the step; X, the flags and inexactness after it."""
        x, y = self.value(X), self.value(USER)
        state = core.start(self.computer.image, self.addresses[name], [])
        for bit in range(Status.STICKY, BIT_NAMES.index("b0")):
            self.registers.bits[bit] = False
        state.registers = self.registers
        flags = core.run(self.computer.image, state, self.computer.max_cycles).flags
        self.registers = state.registers
        assert self.value(USER) == y
        return (
            x,
            y,
            flags - {Flag.INEXACT},
            Flag.INEXACT in flags or self.registers.bits[Status.STICKY],
        )

    def check(self, name):
        if name in ARITHMETIC:
            self.check_arithmetic(name)
        elif name in BRANCHES:
            x, _, flags, inexact = self.run(name)
            assert (self.registers.bits[TAKEN], self.value(X)) == (BRANCHES[name](x), x), (name, x)
            assert not flags and not inexact
        elif name in OTHERS:
            getattr(self, f"check_{name}")()
        else:
            self.check_routine(name)

    def check_arithmetic(self, name):
        x, y, flags, inexact = self.run(name)
        exact, found = ARITHMETIC[name](x, y), self.value(X)
        terms = (
            (x, y)
            if name.endswith("X, r11") and "fmul" not in name
            else (x, 1)
            if "1, X" in name
            else ()
        )
        scale = Fraction(max(map(abs, (exact, *terms))))
        assert 0 <= abs(exact) - abs(found) <= scale / 10 ** (self.width - 1), (name, x, y)
        assert (found * exact >= 0, inexact, flags) == (True, found != exact, set()), (name, x, y)

    def check_sqrt(self):
        x, _, flags, inexact = self.run("sqrt")
        root = self.value(X)
        assert root >= 0 and abs(root**2 - abs(x)) <= 3 * abs(x) / 10 ** (self.width - 1), x
        assert (inexact, flags) == (root**2 != abs(x), set()), x

    def check_split(self):
        x, *_ = self.run("split")
        wanted = (int(x), x - int(x)) if abs(x) < 10000 else (10000 * x / abs(x), 0)
        assert (self.registers.exponents[WHOLE], self.value(X)) == wanted

    def check_fraction(self):
        x, *_ = self.run("fraction")
        assert (self.registers.exponents[DIGIT], self.value(X)) == (abs(int(x)) % 10, x - int(x))

    def check_float(self):
        *_, inexact = self.run("float")
        assert (self.value(X), inexact) == (self.registers.exponents[USER], False)

    def check_round(self):
        x, _, flags, inexact = self.run("round")
        rounded = Fraction(mp.nstr(real(x), 10))  # no tie: mpmath's would not go to even
        if abs(rounded) >= 10**100:
            assert flags == {Flag.OVERFLOW}
        elif 0 < abs(rounded) < Fraction(1, 10**99):
            assert (self.value(X), flags, inexact) == (0, {Flag.UNDERFLOW}, True)
        else:
            assert abs(self.value(X) - x) == abs(rounded - x)
            assert (flags, inexact) == (set(), rounded != x)

    def in_documented_range(self, name):
        x, y = self.value(X), self.value(USER)
        if name in ("exp", "exp10", "exp2", "expm1", "sinh", "cosh"):
            return abs(x) < 8000
        if name == "power":
            return x > 0 and abs(y) < 100 and abs(real(y) * mp.log10(real(x))) < 8000
        return name not in ("sin", "cos", "tan") or self.angle == "deg" or abs(x) < 10**100

    def check_routine(self, name):
        if not self.in_documented_range(name):
            return
        x, y, flags, inexact = self.run(name)
        true = true_value(name, x, y, self.angle)
        if isinstance(true, Flag):
            assert flags == {true}, (name, x)
            return
        if Flag.PRECISION_LOSS in flags:
            assert self.firmware != "precise" and abs(x) + abs(y) * (name == "power") > 1, (name, x)
            return
        assert not flags, (name, x)
        error, allowed = abs(real(self.value(X)) - true), abs(true) * 10.0 ** (4 - self.width)
        if self.firmware == "paper":  # its logarithm is bounded only absolutely
            allowed = 2e-7 * (
                abs(true) * (1 + abs(y) * (name == "power")) + (name in ("ln", "log10"))
            )
        assert error <= allowed, (name, x, y)
        assert inexact or error <= abs(true) * mp.mpf("1e-350"), (name, x, y)
        if name in QUOTIENTS or (x == 0 and name in EXACT_AT_ZERO):
            assert not inexact, (name, x, y)


def draw(rng, width):
    """A sign, an exponent and a mantissa."""
    first = 10 ** (width - 1)
    mantissa = rng.choice(
        [0, first, first + rng.randrange(9), 10 * first - 1 - rng.randrange(9), 3 * first]
        + [rng.randrange(first, 10 * first)] * 3
    )
    exponent = rng.choice([0, 0, 1, 1, 2, rng.randint(-20, 20), rng.randint(-200, 200)])
    return rng.random() < 0.3, exponent, mantissa


EVERY_FIRMWARE = pytest.mark.parametrize("firmware", ["paper", "precise", "cordic"])
BOTH_ANGLES = pytest.mark.parametrize("angle", ["rad", "deg"])


@EVERY_FIRMWARE
@BOTH_ANGLES
def test_each_step_of_a_random_chain_is_right(firmware, angle, steps=160):
    chain, rng = Chain(firmware, angle), random.Random(firmware + angle)
    for step in range(steps):
        failed = chain.registers.flags & {Flag.INVALID, Flag.DIVIDE_BY_ZERO, Flag.OVERFLOW}
        if step % 4 == 0 or failed or abs(chain.registers.exponents[X]) > 4000:
            chain.store(X, *draw(rng, chain.width))
            chain.store(USER, *draw(rng, chain.width))
        chain.check(rng.choice(list(chain.addresses)))


@pytest.mark.parametrize(
    "name", ["log2", "exp2", "log1p", "expm1", "cbrt", "hypot", "atan2", "fmod", "remainder"]
)
def test_a_further_routine_takes_numbers_of_full_length(name, steps=20):
    chain, rng = Chain("precise", "rad"), random.Random(name)
    for _ in range(steps):
        chain.store(X, *draw(rng, chain.width))
        chain.store(USER, *draw(rng, chain.width))
        chain.check(name)


@EVERY_FIRMWARE
@BOTH_ANGLES
def test_every_step_takes_every_zero(firmware, angle):
    chain = Chain(firmware, angle)
    for name in chain.addresses:
        for negative, exponent in ((False, 3), (True, 0), (True, 150), (False, -150)):
            chain.store(X, negative, exponent, 0)
            chain.store(USER, not negative, 2, 0)
            chain.check(name)


@EVERY_FIRMWARE
def test_the_last_digit_below_one_counts(firmware):
    chain = Chain(firmware, "rad")
    for name in {"acos", "ln", "log2", "log1p", "atanh", "acosh"} & chain.addresses.keys():
        chain.store(X, name == "log1p", 0, 10**chain.width - 1)
        chain.check(name)


@EVERY_FIRMWARE
def test_a_logarithm_takes_the_square_of_any_number(firmware):
    chain = Chain(firmware, "rad")
    for exponent in (10_000, 12_289, -10_050):
        chain.store(X, False, exponent, 3 * 10 ** (chain.width - 1))
        chain.check("log10")


def test_a_product_that_just_fills_the_register_is_exact():
    chain = Chain("paper", "rad")
    chain.store(X, False, 0, 1234567 * 10**6)
    chain.check("fmul X, X, X")
    assert not chain.registers.bits[Status.STICKY]


def test_an_angle_that_is_reduced_to_nothing_is_inexact():
    result = build("paper", "rad")[0].call("sin", "2e14")
    assert result.flags == {Flag.INEXACT, Flag.PRECISION_LOSS}


def test_a_root_that_leaves_no_remainder_may_be_inexact():
    chain = Chain("paper", "rad")
    chain.store(X, False, 1, 10 ** (chain.width - 1) + 2)
    chain.check("sqrt")


def test_a_power_may_leave_the_range_and_come_back():
    chain = Chain("precise", "rad")
    chain.store(X, False, 61, 10 ** (chain.width - 1))
    chain.store(USER, False, 1, 4 * 10 ** (chain.width - 1))
    chain.run("power")
    assert chain.value(X) == 10**240
