"""The example calculator's keys, in `decimal` and mpmath. It shares no code with decsim."""

from decimal import Context, Decimal, DecimalException
from fractions import Fraction

import mpmath

mp = mpmath.MPContext()
mp.dps = 160  # an angle of 1e99 leaves 60
HALF_TURNS = {"rad": mp.pi, "deg": 180, "grad": 200}
MONEY = "n", "i", "pv", "pmt", "fv"
ROUND = Context(10, Emin=-(10**6), Emax=10**6)
ZERO = Decimal(0)


class Error(Exception):
    """The display would flash."""


def held(value):
    """A value as the machine holds it."""
    if not isinstance(value, Decimal):
        if not mp.isfinite(value) or mp.im(value) or abs(value) > 1e101:
            raise Error
        value = Decimal(mp.nstr(value, 50)) if abs(value) > 1e-101 else ZERO
    value = ROUND.plus(value)
    if not value.is_finite() or (value and value.adjusted() > 99):
        raise Error
    return value if value.adjusted() >= -99 else ZERO


def real(value):
    return mp.mpf(str(value))


def add(a, b):
    return held(ROUND.add(a, b))


def sub(a, b):
    return held(ROUND.subtract(a, b))


def mul(a, b):
    return held(ROUND.multiply(a, b))


def div(a, b):
    return held(ROUND.divide(a, b))


def sqrt(a):
    return held(ROUND.sqrt(a))


def power(y, x):
    if (not y and x <= 0) or (y < 0 and x != x.to_integral_value()):
        raise Error
    return held(real(abs(y)) ** real(x) * (-1 if y < 0 and int(x) % 2 else 1))


class Model:
    def __init__(self):
        self.stack, self.last_x, self.lifts, self.unit = [ZERO] * 4, ZERO, True, "rad"
        self.memory, self.money = [ZERO] * 10, dict.fromkeys(MONEY, ZERO)
        self.samples = self.average = self.spread = ZERO

    def press(self, key, *args):
        """Whether the key worked. If not, it has changed nothing."""
        try:
            self._press(key, *args)
        except (Error, DecimalException, ZeroDivisionError):
            return False
        return True

    def _press(self, key, *args):
        x, y, z, t = self.stack
        of_x = {
            "root": sqrt,
            "square": lambda x: mul(x, x),
            "inverse": lambda x: div(1, x),
            "log_e": lambda x: held(mp.ln(real(x))),
            "log_ten": lambda x: held(mp.log10(real(x))),
            "e_to_x": lambda x: held(mp.exp(real(x))),
            "ten_to_x": lambda x: power(Decimal(10), x),
            "sine": lambda x: held(self._sine(x)),
            "cosine": lambda x: held(self._cosine(x)),
            "tangent": lambda x: held(self._sine(x) / self._cosine(x)),
            "arcsine": lambda x: self._angle(mp.asin(real(x))),
            "arccosine": lambda x: self._angle(mp.acos(real(x))),
            "arctangent": lambda x: self._angle(mp.atan(real(x))),
        }
        of_y_and_x = {"plus": add, "minus": sub, "times": mul, "over": div, "power": power}
        if key in of_x:
            self._show([of_x[key](x), y, z, t], last_x=x)
        elif key in of_y_and_x:
            self._show([of_y_and_x[key](y, x), z, t, t], last_x=x)
        elif key in HALF_TURNS:
            self.unit = key
        elif key.startswith("set_"):
            self.money[key[4:]], self.lifts = x, True
        elif key.startswith("solve_"):
            self.money[key[6:]] = held(self._solve(key[6:]))
            self._push(self.money[key[6:]])
        else:
            self._other(key, *args)

    def _other(self, key, operand=None):
        x, y, z, t = self.stack
        match key:
            case "key":
                self._push(held(Decimal(operand)))
            case "enter":
                self._show([x, x, y, z], lifts=False)
            case "clx":
                self._show([ZERO, y, z, t], lifts=False)
            case "lastx":
                self._push(self.last_x)
            case "swap":
                self._show([y, x, z, t])
            case "roll":
                self._show([y, z, t, x])
            case "chs":
                self._show([sub(0, x), y, z, t])
            case "sto" | "sto_plus":
                self.memory[operand] = x if key == "sto" else add(self.memory[operand], x)
                self.lifts = True
            case "rcl":
                self._push(self.memory[operand])
            case "polar":
                a, b = real(x), real(y)
                self._show([held(mp.hypot(a, b)), self._angle(mp.atan2(b, a)), z, t], last_x=x)
            case "rect":
                across, up = (mul(held(part(y)), x) for part in (self._cosine, self._sine))
                self._show([across, up, z, t], last_x=x)
            case "sample":
                count, step = add(self.samples, 1), sub(x, self.average)
                average = add(div(step, count), self.average)
                self.spread = held(ROUND.fma(sub(x, average), step, self.spread))
                self.samples, self.average = count, average
                self._show([count, y, z, t], last_x=x, lifts=False)
            case "clear_samples":
                self.samples = self.average = self.spread = ZERO
            case "mean" if self.samples:
                self._push(self.average)
            case "deviation" if self.samples:
                self._push(sqrt(div(self.spread, sub(self.samples, 1))))
            case "mean" | "deviation":
                raise Error
            case _:
                raise AssertionError(key)

    def _show(self, stack, last_x=None, lifts=True):
        self.stack, self.lifts = stack, lifts
        self.last_x = self.last_x if last_x is None else last_x

    def _push(self, value):
        self._show([value, *(self.stack[:3] if self.lifts else self.stack[1:])])

    def _half_turns(self, x):
        return mp.fdiv(*(Fraction(x) / HALF_TURNS[self.unit] % 2).as_integer_ratio())

    def _sine(self, x):
        return mp.sin(real(x)) if self.unit == "rad" else mp.sinpi(self._half_turns(x))

    def _cosine(self, x):
        return mp.cos(real(x)) if self.unit == "rad" else mp.cospi(self._half_turns(x))

    def _angle(self, radians):
        return held(radians / mp.pi * HALF_TURNS[self.unit])

    def _solve(self, wanted):
        n, percent, pv, pmt, fv = (real(self.money[name]) for name in MONEY)
        rate = percent / 100

        def factors(i):
            v = (1 + i) ** -n
            return v, (1 - v) / i if i else n

        def balance(i):
            v, annuity = factors(i)
            return pv + pmt * annuity + fv * v

        v, annuity = factors(rate)
        match wanted:
            case "pv":
                return -(pmt * annuity + fv * v)
            case "pmt":
                return -(pv + fv * v) / annuity
            case "fv":
                return -(pv + pmt * annuity) / v
            case "n" if not rate:
                return -(pv + fv) / pmt
            case "n":
                return mp.ln((pmt - fv * rate) / (pmt + pv * rate)) / mp.ln(1 + rate)
        low, high = mp.mpf(-0.9), mp.mpf(10)
        above = balance(high) > 0
        if (balance(low) > 0) == above:
            raise Error
        for _ in range(90):
            middle = (low + high) / 2
            low, high = (low, middle) if (balance(middle) > 0) == above else (middle, high)
        return 100 * low
