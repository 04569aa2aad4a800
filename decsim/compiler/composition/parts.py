"""The mixed route's *parts*: functions that the computer has no routine for, approximated.

Where such a function grows or dies away as exp(a·xᵖ), that factor is left to the firmware.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from fractions import Fraction
from math import log, log2
from typing import NamedTuple

from flint import arb

from decsim.compiler.composition.algebra import Algebra
from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.routines import Routine
from decsim.compiler.composition.term_text import Text
from decsim.compiler.composition.terms import Branch, Term
from decsim.compiler.convention import MAX_EXPONENTIAL
from decsim.compiler.piecewise import approximate
from decsim.compiler.proof.search import Bisection
from decsim.compiler.ranges import Range
from decsim.compiler.task import Task
from decsim.compiler.theorem import WORK
from decsim.functions.analysis.values import power_of_ten
from decsim.functions.formula import Formula, NoBall
from decsim.functions.precision_lock import workprec
from decsim.text.decimal_context import wide_context
from decsim.text.notation import number_text

CONSTANTS_PER_DIGIT = 4  # that a part may spend on speed
_FITTED, _PROVED = 40, 3  # a part is fitted to this share of the task's error, and proved to that
_WORTH = 12  # the least change of ln |f| for which a factor is taken out
_FAR_OUT = 1 << 20  # where a function's growth is measured


class Growth(NamedTuple):
    """On one side of 0, ln |f| goes as `rate`·|x|^`power`."""

    sign: int
    rate: Fraction
    power: Fraction

    def factor(self, power: int = 1) -> str:
        """The exponential as a formula, or with `power` −1 its reciprocal."""
        rate, x = self.rate * power, "x" if self.sign > 0 or self.power == 2 else "(-x)"
        exponent = f"^{self.power}" if self.power.denominator == 1 else f"^({self.power})"
        times = f"{rate}*" if abs(rate) != 1 else "-" * (rate < 0)
        return f"exp({times}{x}{exponent * (self.power != 1)})"

    def reaching(self, logarithm: float) -> Decimal:
        """A short |x| at about which the factor's logarithm is so large."""
        return wide_context(1).create_decimal_from_float(
            (logarithm / float(abs(self.rate))) ** float(1 / self.power)
        )


class Parts:
    """`lower` makes a term of a formula in x and a term for x."""

    def __init__(self, task: Task, algebra: Algebra, lower: Callable[..., Term]) -> None:
        self._task, self._algebra, self._lower = task, algebra, lower

    def term(self, text: str, argument: Term, shown: Text) -> Term:
        """A formula in x at an argument."""
        for sign in 1, -1:
            reach = max(sign * end for end in argument.range[:2])
            if (growth := _growth(Formula(text), sign)) and reach > growth.reaching(_WORTH):
                return self._with_factor(text, argument, shown, growth)
        return self._approximated(text, argument, shown)

    def _with_factor(self, text: str, argument: Term, shown: Text, growth: Growth) -> Term:
        def tail(x: Term) -> Term:
            rest = self._approximated(f"{text}*{growth.factor(-1)}", x, Text(f"{shown.string}/…"))
            return self._algebra.multiply(self._lower(growth.factor(), x), rest)

        def far(x: Term) -> Term:
            found = self._lower(growth.factor(), x)
            return found if _is_positive(text, growth.sign * end) else self._algebra.negate(found)

        def beyond_start(x: Term) -> Term:
            if x.range.most <= growth.reaching(MAX_EXPONENTIAL * log(10) / 4):
                return tail(x)
            return self._either(x, growth.sign, end, tail, far, is_one_function=False)

        start = growth.reaching(2)
        end = growth.reaching((3 * self._task.numbers.emax // 2 + 100) * log(10))
        if min(growth.sign * each for each in argument.range[:2]) >= start / 2:
            return beyond_start(argument)
        return self._either(
            argument, growth.sign, start, lambda x: self.term(text, x, shown), beyond_start
        )

    def _either(
        self,
        x: Term,
        sign: int,
        seam: Decimal,
        near: Callable[[Term], Term],
        far: Callable[[Term], Term],
        *,
        is_one_function: bool = True,
    ) -> Term:
        """One term up to `seam` from 0 on the side of `sign`, and another beyond."""
        algebra, operator = self._algebra, "<=" if sign > 0 else ">="
        inner, outer = (
            algebra.parameter(x, operator, sign * seam, holds) for holds in (True, False)
        )
        if not (inner and outer):
            return near(x) if inner or not is_one_function else far(x)
        gap = algebra.subtract(x, algebra.constant(Constant(Fraction(sign * seam))))
        branches = Branch(near(inner), ((inner, x),)), Branch(far(outer), ((outer, x),))
        obstacle = f"beyond {number_text(sign * seam)}, its factor alone stands for a function"
        return algebra.choice(
            gap,
            operator,
            *branches,
            is_one_function=True,
            obstacle=obstacle * (not is_one_function),
        )

    def _approximated(self, text: str, argument: Term, shown: Text) -> Term:
        task, machine, known = self._task, self._task.computer.description, argument.range
        decades = min(
            max(2 * task.numbers.emax + 200, -known.least.adjusted()), MAX_EXPONENTIAL - 1000
        )
        low, high = (
            None if abs(end.adjusted()) > decades else wide_context(machine.digits, way).plus(end)
            for end, way in ((known.low, ROUND_FLOOR), (known.high, ROUND_CEILING))
        )
        limit = task.rounding_ulp + float(task.spare_ulp) / _FITTED
        own = replace(
            Task(Formula(text), task.name, task.computer, limit, low, high, decades=decades),
            constants_per_digit=CONSTANTS_PER_DIGIT,
        )
        found = approximate(own, digits=machine.width)
        allowed = task.spare_ulp.scaleb(-machine.digits) / _PROVED
        search = Bisection(
            machine.width, power_of_ten(-decades), lambda b: b.relative, allowed, WORK, few=0
        )
        for region in found.regions:
            search.cover(region)
        obstacle = ""
        if search.stuck or known.least.adjusted() < -decades:
            where = f" near x = {number_text(search.stuck[0][0][0])}" if search.stuck else " near 0"
            obstacle = f"the approximation of {text} has no proof{where}"
        label = self._algebra.new_label("part")
        body = (
            re.sub(r"(?<![\w.])\.(?!float|local)(?=[a-z])", f"{label}_", row) for row in found.body
        )
        rows = (re.sub(r"\bflip\b", "b1", row) for row in body if ".local" not in row)
        routine = Routine(
            label,
            error=max(search.worst, power_of_ten(1 - machine.width)),
            formula=own.formula,
            decades=decades,
            body=("", f"; X = {text}, for x in X.", f"{label}:", *rows),
            obstacle=obstacle,
        )
        return self._algebra.call(routine, (argument,), shown, Range.between(None, None), False)


def _is_positive(text: str, x: Decimal) -> bool:
    with workprec(128):
        return bool(Formula(text).ball(arb(str(x))) > 0)


def _growth(formula: Formula, sign: int) -> Growth | None:
    """From ln |f| at four far points. Second differences leave out any factor xᵏ."""
    try:
        with workprec(256):
            sizes = [float(abs(formula.ball(arb(sign * _FAR_OUT << k))).log()) for k in range(4)]
        first, second = (sizes[k] - 2 * sizes[k + 1] + sizes[k + 2] for k in (0, 1))
        power = Fraction(round(2 * log2(second / first)), 2)
        rate = first / (_FAR_OUT**power * (2**power - 1) ** 2)
        short = Fraction(rate).limit_denominator(24)
    except (NoBall, ArithmeticError, ValueError):
        return None
    is_exact = abs(second / first / 2**power - 1) < 1e-4 and abs(rate - short) < 1e-4
    return Growth(sign, short, power) if is_exact and short and power >= 1 else None
