"""Best approximants near singularities and at large errors, judged with mpmath alone."""

import random
import re
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise

import mpmath
import pytest
from mpmath import mpf

from decsim.approx import Rational, fit
from decsim.errors import DecsimError

slow = pytest.mark.slow


@dataclass(frozen=True)
class Case:
    text: str
    function: object = field(repr=False)  # the same on mpmath's numbers
    low: int
    high: int
    num: int
    den: int
    form: str = "general"
    error: str = "absolute"
    singularity: str = "0"  # samples crowd towards it

    def solve(self):
        options = {key: getattr(self, key) for key in ("num", "den", "form", "error")}
        return fit(self.text, self.low, self.high, **options)

    def __str__(self):
        return f"{self.text} on [{self.low}, {self.high}] {self.form} {self.num},{self.den}"


def measure(case, rational, hints, level=1e-6):
    """The largest error, and by how many its alternations exceed those that make it the least.

    The hints only add to the points, so wrong ones can lose alternations but gain none.
    """
    p, q = ([mpf(c) for c in side] for side in (rational.numerator, rational.denominator))
    low, high = mpf(0 if case.form == "even" else case.low), mpf(case.high)
    centre, hints = mpf(case.singularity), sorted({low, high, *map(mpf, hints)})
    points = [*hints, centre, *mpmath.linspace(low, high, 200)]
    points += [centre + side * mpmath.ldexp(1, -k) for k in range(0, 200, 2) for side in (1, -1)]
    points += [a + (b - a) * t for a, b in pairwise(hints) for t in (0.01, 0.3, 0.7, 0.99)]
    errors, signs = [], set()
    for x in sorted(x for x in points if low <= x <= high):
        z = x * x if case.form == "even" else x
        top, bottom = (mpmath.polyval(side, z, asc=True) for side in (p, q))
        value = case.function(x)
        errors.append((value - top / bottom) / (value if case.error == "relative" else 1))
        signs.add(mpmath.sign(bottom))
    assert len(signs) == 1, "a pole"
    largest = max(map(abs, errors))
    alternations = len(list(groupby(e > 0 for e in errors if abs(e) > largest * (1 - level))))
    num, den = (max((k for k, c in enumerate(side) if c), default=None) for side in (p, q))
    defect = case.den if num is None else min(case.num - num, case.den - den)
    return largest, alternations - (case.num + case.den + 2 - defect)


def best_error(case, level=1e-6):
    """The error of the case's approximant, which must be best by Chebyshev's theorem."""
    found = case.solve()
    with mpmath.workdps(2 * found.problem.digits):
        largest, spare = measure(case, found.rational, [e.x for e in found.evidence.extrema], level)
        assert spare >= 0
        assert largest <= mpf(found.evidence.max_error) <= largest * (1 + 1e-6)
    assert found.evidence.alternation
    return float(largest)


def wiggle(x):
    return mpmath.sin(x) ** 2 + mpmath.sin(x * x)


ROOT = Case("sqrt(x)", mpmath.sqrt, 0, 1, 16, 16)
WIGGLE = Case("sin(x)^2 + sin(x^2)", wiggle, 0, 15, 40, 0)
KNOWN = [
    (ROOT, 1.2449e-7),
    (replace(ROOT, num=30, den=30), 1.857e-10),
    (Case("abs(x)", abs, -1, 1, 28, 28), 3.8676e-7),
    (Case("abs(x)", abs, -1, 1, 20, 20, "even"), 1.561e-8),
    (Case("abs(x)^0.7", lambda x: abs(x) ** mpf("0.7"), -1, 1, 20, 20, "even"), 2.970e-7),
    (Case("exp(x)", mpmath.exp, 0, 20, 2, 2, error="relative"), 0.99626),
    pytest.param(Case("exp(x)", mpmath.exp, 0, 100, 17, 17, error="relative"), 0.17720, marks=slow),
    pytest.param(WIGGLE, 1, marks=slow),
    pytest.param(replace(WIGGLE, num=110), 1, marks=slow),
]


@pytest.mark.parametrize(("case", "best"), KNOWN, ids=str)
@pytest.mark.slow
def test_known_best_errors(case, best):
    assert best_error(case) == pytest.approx(best, rel=1e-3, abs=0)


def test_the_judge_rejects_an_approximant_that_is_not_best():
    case = replace(ROOT, num=2, den=2)
    found = case.solve()
    first, *rest = found.rational.numerator
    moved = Rational((first * 1.001, *rest), found.rational.denominator)
    assert measure(case, moved, [e.x for e in found.evidence.extrema])[1] < 0


def cusp(rng, num, den):
    a, p = f"{rng.uniform(-0.9, 0.9):.2f}", f"{rng.uniform(0.2, 2.9):.2f}"
    text = f"abs(x - ({a}))^{p}"
    return Case(text, lambda x: abs(x - mpf(a)) ** mpf(p), -1, 1, num, den, singularity=a)


def power(rng, num, den):
    p = f"{rng.uniform(0.05, 3.5):.2f}5"
    return Case(f"x^{p}", lambda x: x ** mpf(p), 0, rng.choice([1, 2, 10]), num, den)


def sigmoid(rng, num, den):
    a, k = f"{rng.uniform(-0.8, 0.8):.2f}", round(10 ** rng.uniform(1, 3))
    name = rng.choice(["tanh", "atan", "erf"])
    text, function = f"{name}({k}*(x - ({a})))", getattr(mpmath, name)
    return Case(text, lambda x: function(k * (x - mpf(a))), -1, 1, num, den, singularity=a)


def oscillation(rng, num, den):
    j, k, c = rng.randint(1, 8), rng.randint(5, 30), f"{rng.uniform(0.1, 1):.2f}"
    text, high = f"sin({j}*x) + {c}*cos({k}*x)", rng.randint(1, 3)
    return Case(text, lambda x: mpmath.sin(j * x) + mpf(c) * mpmath.cos(k * x), 0, high, num, den)


FAMILIES = cusp, power, sigmoid, oscillation


def drawn(family, seed):
    rng = random.Random(f"{family.__name__} {seed}")
    num = rng.randint(0, 12)
    return family(rng, num, rng.choice([num, num, rng.randint(0, 12)]))


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=slow) for seed in range(1, 6))])
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.slow
def test_every_member_of_a_family_has_its_best_approximant(family, seed):
    assert best_error(drawn(family, seed)) > 0


@pytest.mark.parametrize(
    "seed",
    [
        53,  # the highest of many peaks is not among the highest samples
        pytest.param(1, marks=slow),  # poles beside an end
        pytest.param(57, marks=slow),  # and within the span
    ],
)
def test_oscillations_that_the_degrees_cannot_follow(seed):
    assert best_error(drawn(oscillation, seed)) > 0


@slow
def test_lower_degrees_stand_in_for_a_nearly_degenerate_approximant():
    case = drawn(oscillation, 32)
    assert case.text == "sin(3*x) + 0.92*cos(17*x)"
    assert best_error(case, level=1e-3) == pytest.approx(0.92, rel=1e-6)


@slow
def test_a_refusal_bounds_the_best_error_and_names_degrees_that_serve():
    case = drawn(oscillation, 75)
    with pytest.raises(DecsimError, match="nearly degenerate") as refusal:
        case.solve()
    pattern = r"between (\S+) and (\S+)\. Use degrees \((\d+), (\d+)\)"
    low, high, num, den = re.search(pattern, str(refusal.value)).groups()
    # With a constant numerator R keeps its sign, so it cannot lessen both extremes of f.
    values = [case.function(x) for x in mpmath.linspace(case.low, case.high, 20_000)]
    least = float(min(max(values), -min(values)))
    assert [float(low), float(high)] == pytest.approx([least, least], rel=1e-5)
    assert best_error(replace(case, num=int(num), den=int(den))) < least * 1.001


@pytest.mark.slow
def test_a_cusp_is_seen_between_samples_of_the_other_sign():
    def function(x):
        return abs(x - mpf("0.29")) ** mpf("0.27")

    assert best_error(Case("abs(x - 0.29)^0.27", function, -1, 1, 26, 26, singularity="0.29")) > 0
