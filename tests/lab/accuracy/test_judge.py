"""The judge, on made-up outcomes: true values rounded by `decimal`, and then spoiled."""

import decimal
import json
import pickle
import random
from collections import Counter
from dataclasses import replace
from decimal import Context, Decimal
from functools import cache, partial, reduce
from operator import add
from types import SimpleNamespace

import flint
import mpmath
import numpy as np
import pytest

from decsim import Computer
from decsim.computer import Result
from decsim.errors import DecsimError
from decsim.functions.catalogue import CATALOGUE
from decsim.functions.reference import true_value
from decsim.lab.accuracy import fast_reference
from decsim.lab.accuracy.chunk import Oracle
from decsim.lab.accuracy.error_columns import TrueKind
from decsim.lab.accuracy.judge import Judge
from decsim.lab.accuracy.single_result import judge
from decsim.lab.accuracy.tally import Tally
from decsim.machine.description import Description, Rounding
from decsim.machine.image import Entry, Parameter
from decsim.machine.isa import Flag
from decsim.machine.modes import Mode
from decsim.machine.numbers.columns import FLAG_MASKS, Numbers, Outcomes

MODES = ("half-even", "half-up", "half-down", "down", "up", "floor", "ceiling")
ARITY = {name: record.arity for name, record in CATALOGUE.items()}
ANGULAR = ("sin", "cos", "tan", "asin", "acos", "atan", "atan2")
CALLS = [(name, "rad") for name in ARITY] + [(f, unit) for f in ANGULAR for unit in ("deg", "grad")]
SPECIAL = "0 1 -1 2 -2 3 0.5 -0.5 4 10 1000 0.01 30 45 90 180 1.5 2.5 1e22 1e-30 1e384 1e-384 885"


def stand_in(digits=10, rounding="half-even", angle="rad"):
    """All that the judge asks of a computer when it makes no split."""
    machine = Description(digits=digits, guard=3, emax=384, rounding=Rounding(rounding))
    functions, mode = ARITY | {"own": 1}, Mode(rounding, angle)
    computer = SimpleNamespace(
        description=machine, mode=mode, resolve=str, in_mode=lambda _: machine
    )
    computer.image = SimpleNamespace(
        computes={},
        sources={},
        entries={name: Entry(0, arity) for name, arity in functions.items()},
        parameters={name: [*map(Parameter, "xyz"[:arity])] for name, arity in functions.items()},
    )
    computer.record = partial(Computer.record, computer)
    return computer


@cache
def arguments(digits, seed, count):
    rng, fit = random.Random(seed), Context(digits)
    values = [Decimal(text) for text in SPECIAL.split()]
    values += [fit.next_plus(Decimal(1)), fit.next_minus(Decimal(1)), Decimal(f"5e-{digits}")]
    values.append(fit.plus(Decimal("1.570796326794896619231321691639751442")))
    while len(values) < count:
        exponent = rng.randint(*rng.choice([(0, 1), (-3, 3), (-50, 50), (-383, 384)])) - digits
        head = rng.randrange(10 ** (digits - 1), 10**digits) * rng.choice([1, 1, -1])
        values.append(Decimal(f"{head}e{exponent}"))
    rng.shuffle(values)
    return values


def calls_of(function, digits, count=70):
    columns = [arguments(digits, seed, count) for seed in range(ARITY[function])]
    return sorted(zip(*columns, strict=True))


def rounded(computer, function, args):
    """The right result and flags, but that `invalid` stands for `divide-by-zero` too."""
    machine = computer.description
    true = true_value(computer.record(function), args, machine.digits, machine.emax).value
    if true is None:
        return None, {Flag.INVALID}
    mode = getattr(decimal, "ROUND_" + machine.rounding.upper().replace("-", "_"))
    value = Context(machine.digits, mode, -(10**7), 10**7).plus(true)
    if value and value.adjusted() > machine.emax:
        return None, {Flag.OVERFLOW}
    if value and value.adjusted() < -machine.emax:
        return Decimal(0), {Flag.UNDERFLOW, Flag.INEXACT}
    return value, {Flag.INEXACT} if value != true else set()


def spoiled(answer, digits, rng):
    (value, flags), fit = answer, Context(digits)
    if rng.random() < 0.6:
        return answer
    if not value or abs(value.adjusted()) > 380:
        return Decimal(7), set()
    wrong = [fit.next_plus(value), fit.next_minus(value)] * 3
    return rng.choice([*wrong, value.copy_negate(), Decimal(0), fit.scaleb(value, 2)]), flags


def tally(computer, function, calls, answers, skip_first=False, **options):
    machine = computer.description
    args = tuple(Numbers.of(column, machine) for column in zip(*calls, strict=True))
    values = Numbers.of([value or Decimal(0) for value, _ in answers], machine)
    flags = np.array([sum(FLAG_MASKS[flag] for flag in flags) for _, flags in answers], np.int64)
    outcomes = Outcomes((values,), flags, args[0].exponent % 7 + 10, flags * 0)
    chosen = Judge(computer, function, split_one_in=0, **options)
    bins = args[0].exponent % 5
    return chosen.tally(args, outcomes, ordered=True, bins=bins, skip_first=skip_first)


def by_hand(function, lines, **options):
    """Lines such as "1 3 0.3333333333 inexact"; "-" is no result."""
    arity = ARITY.get(function, 1)
    rows = [line.split() for line in lines]
    calls = [tuple(map(Decimal, row[:arity])) for row in rows]
    answers = [
        (None if row[arity] == "-" else Decimal(row[arity]), map(Flag, row[arity + 1 :]))
        for row in rows
    ]
    return tally(stand_in(angle="deg"), function, calls, answers, **options)


def test_a_verdict_shows_itself_briefly():
    third = Result("div", (Decimal(1), Decimal(3)), Decimal("0.3333333333"), frozenset(), 0, 0)
    verdict = judge(stand_in(10, "half-even", "rad"), third)
    assert repr(verdict) == "<Verdict div(1, 3): 0.33 ulp, correct>"
    assert "1.00e-10" in verdict._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize("digits", [7, 10, 16, 34])
@pytest.mark.parametrize(("function", "angle"), CALLS)
def test_screening_and_mpmath_give_the_same_verdicts(function, angle, digits):
    mode = MODES[(CALLS.index((function, angle)) + digits) % len(MODES)]
    computer, rng = stand_in(digits, mode, angle), random.Random(1)
    calls = calls_of(function, digits)
    answers = [spoiled(rounded(computer, function, args), digits, rng) for args in calls]
    quick = tally(computer, function, calls, answers)
    slow = tally(computer, function, calls, answers, method="mpmath")
    assert replace(quick, errors=slow.errors, envelope=slow.envelope) == slow

    verdicts = [
        judge(computer, Result(function, args, value, frozenset(), 0, 0))
        for args, (value, _) in zip(calls, answers, strict=True)
    ]
    assert quick.misrounded == sum(not verdict.correct for verdict in verdicts)
    kept = [v for v in verdicts if not (v.correct and v.true and v.result.value == 0)]
    wide = Context(Emin=-(10**7), Emax=10**7)
    for name, figure in (("absolute", "error"), ("relative", "relative"), ("ulps", "ulp")):
        sizes = [getattr(v, figure).copy_abs() for v in kept if getattr(v, figure) is not None]
        spread = getattr(quick.errors, name)
        assert (spread.count, spread.extremes) == (len(sizes), getattr(slow.errors, name).extremes)
        assert float(wide.divide(spread.largest, max(sizes))) == pytest.approx(1, 1e-9)
        if name != "absolute":  # whose sum is that of one or two rows, each good to its doubt
            total = reduce(wide.add, sizes)
            assert float(wide.divide(spread.total, total)) == pytest.approx(1, 1e-4)


@pytest.mark.parametrize("digits", [7, 12, 16])
@pytest.mark.parametrize(("function", "angle"), CALLS[5:])
def test_the_screens_stay_within_their_bound(function, angle, digits):
    computer = stand_in(digits, angle=angle)
    columns = zip(*calls_of(function, digits, 100), strict=True)
    args = [Numbers.of(column, computer.description) for column in columns]
    oracle = Oracle(computer.record(function), computer.description, screened=True)
    quick, true = oracle.quick(args), oracle.settled(args)
    invalid = quick.kind == TrueKind.INVALID
    assert (true.kind == TrueKind.INVALID)[invalid].all()
    far = np.isinf(quick.error_bound) & ~invalid  # these are only claimed to be out of range
    side = np.sign(quick.exponent)
    assert (side * true.exponent > computer.description.emax + 1)[far].all()
    assert (quick.negative == true.negative)[far].all()
    near = (true.kind <= TrueKind.HIGH) & (abs(true.exponent) < 7000) & ~far
    for name in ("kind", "negative", "exponent", "whole"):
        assert (getattr(quick, name) == getattr(true, name))[near].all(), name
    assert (abs(quick.fraction - true.fraction) <= quick.error_bound / 2)[near].all()


@pytest.mark.parametrize("mode", MODES)
def test_ties_and_the_ends_of_the_range(mode):
    computer = stand_in(7, mode)
    pairs = "1.000001 1.5,1.000003 1.5,-1.000001 1.5,9.999999e384 1,3.333333e384 3.000001"
    pairs += ",3.333333e-384 0.3,1.000001e-384 0.999999,9.999990e384 1.000001"
    calls = [tuple(map(Decimal, pair.split())) for pair in pairs.split(",")]
    found = tally(computer, "mul", calls, [rounded(computer, "mul", args) for args in calls])
    assert (found.misrounded, found.missed, found.wrongly_raised) == (0, {}, {})


@pytest.mark.parametrize("function", ["sin", "exp", "add", "cmp"])
def test_chunks_merge_alike_in_any_order(function):
    computer, rng = stand_in(), random.Random(2)
    calls = calls_of(function, 10, 150)
    answers = [spoiled(rounded(computer, function, args), 10, rng) for args in calls]
    whole = tally(computer, function, calls, answers)
    cuts = [slice(max(start - 1, 0), start + 20) for start in range(0, 150, 20)]
    parts = [tally(computer, function, calls[cut], answers[cut], cut.start > 0) for cut in cuts]
    rng.shuffle(parts)
    assert reduce(add, parts, Tally.empty()).to_json() == whole.to_json()
    assert Tally.from_json(json.loads(json.dumps(whole.to_json()))) == whole
    assert pickle.loads(pickle.dumps(whole)) == whole


@pytest.mark.parametrize("damage", [{"count": "1"}, {"errors": None}, {"histogram": [1]}])
def test_a_damaged_tally_is_refused(damage):
    with pytest.raises(ValueError):
        Tally.from_json(Tally.empty().to_json() | damage)


def test_figures_by_hand():
    found = by_hand("div", ["1 3 0.3333333335 inexact", "1 4 0.25", "2 3 0.6666666667 inexact"])
    assert (found.count, found.misrounded) == (3, 1)
    assert float(found.errors.ulps.largest) == pytest.approx(5 / 3)
    assert float(found.errors.ulps.mean) == pytest.approx(2 / 3)
    assert float(found.errors.relative.mean) * 1e10 == pytest.approx(5.5 / 3)
    assert float(found.errors.absolute.mean) * 1e10 == pytest.approx(2 / 3)
    assert found.histogram[:10] == (1, 0, 0, 1, 0, 0, 0, 0, 0, 1)
    assert found.envelope[1].ulps == pytest.approx((0, 5 / 3))
    assert [case.args for case in found.worst] == [(1, 3), (2, 3), (1, 4)]


def test_flags():
    right = ["0 0 - invalid", "0 -1 - divide-by-zero", "-2 3 -8", "1e-300 2 0 underflow inexact"]
    wrong = ["2 2 4 inexact", "2 0.5 1.414213562", "-2 0.5 - overflow", "1e-300 3 0 inexact"]
    found = by_hand("pow", right + wrong)
    counts = {flag: each.count for flag, each in found.missed.items()}
    assert counts == {"inexact": 1, "invalid": 1, "underflow": 1}
    examples = {flag: each.example[0].args for flag, each in found.wrongly_raised.items()}
    assert examples == {"inexact": (2, 2), "overflow": (-2, 0.5)}
    found = by_hand("tan", ["45 1", "90 - divide-by-zero", "1.8e99 0 precision-loss"])
    assert (found.misrounded, found.missed, found.no_result, found.precision_loss) == (0, {}, 1, 1)


def test_a_missed_zero_has_only_an_absolute_error():
    errors = by_hand("sin", ["180 1e-12 inexact"]).errors
    assert errors.absolute.largest == errors.absolute.mean == Decimal("1e-12")
    assert errors.ulps.count == errors.relative.count == 0


def test_breaks_of_monotonicity():
    found = by_hand("sin", ["89 0.9998", "89.5 0.9997", "90 1", "91 0.9998", "92 0.9999"])
    assert (found.steps, found.breaks.count) == (4, 2)
    assert [case.args[0] for case in found.breaks.example] == [89, 89.5]
    assert by_hand("cos", ["1e-90 1", "2e-90 0.9999999999", "3e-90 1"]).breaks.count == 1


@pytest.mark.parametrize("method", ["screened", "mpmath"])
def test_a_reference(method):
    lines = ["-1 - invalid", "0 - divide-by-zero", "0.01 0", "0.04 -5", "2 -9.292893218 inexact"]
    found = by_hand("own", lines, reference="1/sqrt(x) - 10", method=method)
    assert (found.misrounded, found.missed, found.wrongly_raised) == (1, {}, {})
    assert float(found.errors.ulps.largest) == pytest.approx(0.8134524756)
    with pytest.raises(DecsimError, match="'own' is not known"):
        by_hand("own", lines)


@pytest.mark.parametrize("function", ["sin", "exp", "tanh", "acos", "pow", "add"])
def test_mpmath_sees_few_cases_over_the_whole_domain(function, monkeypatch):
    computer, asked, value = stand_in(16), Counter(), Oracle.value
    calls = calls_of(function, 16, 600)
    answers = [rounded(computer, function, args) for args in calls]
    monkeypatch.setattr(Oracle, "value", lambda *call: asked.update("n") or value(*call))
    assert tally(computer, function, calls, answers).misrounded == 0
    assert asked["n"] < 80


def test_neither_long_floats_nor_global_precisions_are_relied_on(monkeypatch):
    computer, calls = stand_in(16), calls_of("tan", 16)
    answers = [rounded(computer, "tan", args) for args in calls]
    usual = tally(computer, "tan", calls, answers)
    monkeypatch.setattr(fast_reference, "float_type", lambda digits: None)
    with mpmath.workprec(5), flint.ctx.workprec(5), decimal.localcontext(prec=3):
        found = tally(computer, "tan", calls, answers)
        assert (mpmath.mp.prec, flint.ctx.prec) == (5, 5)
    assert (found.worst, found.histogram) == (usual.worst, usual.histogram)


def test_the_split_tells_the_approximant_from_rounding():
    computer = Computer()
    x = Numbers.of([Decimal(k) / 20 for k in range(3, 15)], computer.description)

    def split(function, *args):
        outcomes = computer.call_many(function, *args)
        chosen = Judge(computer, function, split_one_in=1)
        return chosen.tally(args, outcomes, ordered=False, bins=None).split(10)

    quotient, sine = split("div", x, x[::-1]), split("sin", x)
    assert quotient.approximant.max_ulp < 1e-9 and 0.3 < quotient.rounding.max_ulp <= 0.5
    assert sine.approximant.max_ulp > 1 > sine.rounding.max_ulp
    assert sine.approximant.count == 12


@pytest.mark.parametrize("digits", [10, 16])
@pytest.mark.parametrize(
    ("function", "centre"),
    [
        ("log10", "1"),
        ("acos", "1"),
        ("atanh", "1"),
        ("acosh", "1"),
        ("tan", "1.5707963"),
        ("sin", "3.1415926"),
        ("exp10", "5"),
        ("cosh", "10"),
    ],
)
def test_floats_stay_within_their_bound_where_ill_conditioned(function, centre, digits):
    computer, rng, fit = stand_in(digits), random.Random(3), Context(digits)
    steps = [Decimal(rng.uniform(-1, 1) * 10 ** rng.uniform(-5, 0)) for _ in range(150)]
    xs = [fit.fma(Decimal(centre), step, Decimal(centre)) for step in steps]
    args = [Numbers.of(xs, computer.description)]
    quick = fast_reference.by_floats(CATALOGUE[function], args)
    true = Oracle(computer.record(function), computer.description, screened=False).settled(args)
    placed = quick.kind != TrueKind.UNKNOWN
    assert placed.any() or fast_reference.float_type(digits) is None
    assert ((quick.kind == true.kind) & (quick.whole == true.whole))[placed].all()
    assert (abs(quick.fraction - true.fraction) <= quick.error_bound * 0.6)[placed].all()
