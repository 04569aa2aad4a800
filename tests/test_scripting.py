"""Machine numbers, `map` and the meter, against `decimal` and the reference engine."""

import copy
import math
import operator
import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import ROUND_UP, Context, Decimal, Inexact, localcontext
from random import Random

import numpy as np
import pytest

from decsim import Computer, DecsimError, MachineFault, NoResult, calculate

ENTRIES = """
.entry double(X)
        add X, X, X | return
.entry difference(X, r2)
        sub X, X, r2 | return
.entry spin(X)
again:  goto again if X.s
        return
"""


@pytest.fixture(scope="module")
def computer(tmp_path_factory):
    path = tmp_path_factory.mktemp("entries") / "entries.uasm"
    path.write_text(ENTRIES)
    return Computer(engine="native", load=path, max_cycles=20_000)


def samples(digits, count, seed, spread=3):
    rng = Random(seed)
    lengths = [rng.choice([1, 2, digits, digits]) for _ in range(count)]
    return [
        Decimal(f"{rng.randint(-(10**n), 10**n)}e{rng.randint(-spread, spread) - n}")
        for n in lengths
    ]


@pytest.mark.slow
@pytest.mark.parametrize("digits", [7, 16, 34])
def test_call_and_map_give_the_reference_engines_very_digits(digits, computer):
    fast = computer.replace(settings={"digits": digits})
    slow = fast.replace(engine="reference")
    edges = [0, "-0.00", 1000, 10 ** (digits - 1), 10**digits, "9e99", "1e-99", "9" * 40, "5.0"]
    xs = [*map(Decimal, edges), *samples(digits + 2, 12, digits, 40)]
    xs.append(Decimal(10**digits + 10))  # less 10^digits, it leaves an unnormalised register
    unrounded = ("double", [xs]), ("difference", [xs, 10**digits])
    for name, columns in ("mul", [xs, xs]), ("add", [xs, 0]), *unrounded:
        rows = zip(*(c if c is xs else [c] * len(xs) for c in columns), strict=True)
        for row, mapped in zip(rows, fast.map(name, *columns), strict=True):
            expected, called = slow.call(name, *row), fast.call(name, *row)
            assert expected == called == mapped
            assert repr(expected) == repr(called) == repr(mapped)


@pytest.mark.parametrize("name", ["add", "sub", "mul", "truediv", "floordiv", "mod", "lt", "ge"])
def test_operators_agree_with_decimal(computer, name):
    apply, number = getattr(operator, name), computer.number
    for x, y in zip(samples(10, 150, 1), samples(10, 150, 2), strict=True):
        if y:
            with localcontext(Context(10)):
                expected = apply(x, y)
            for pair in (number(x), number(y)), (x, number(y)), (number(x), str(y)):
                found = apply(*pair)
                assert getattr(found, "value", found) == expected, (x, y)


def test_a_remainder_is_exact_or_refused(computer):
    number = computer.number
    assert divmod(number("50.00000001"), "9.000000001") == (5, Decimal("5.000000005"))
    assert divmod(-7, number(2)) == (-3, -1)
    with pytest.raises(DecsimError, match="more than 10 digits"):
        number("1e10") // 1
    with computer.meter() as meter:
        assert number("9.000000002e-95") % "9.000000001e-95" == 0
    assert "underflow" in meter.flags
    with pytest.raises(NoResult, match="divide-by-zero"):
        number(1) % 0


def test_equal_numbers_hash_alike(computer):
    third = computer.number(1) / 3
    assert {third: 1}[Decimal("0.3333333333")] == {2: 1}[computer.number("2.0")] == 1
    assert third != Decimal("0.33333333333") and third < Decimal("0.33333333333")
    assert third != "0.3333333333" and third != "1/3"
    assert third not in (None, "many", 10**200, Decimal("NaN"))


def test_conversions_ignore_the_callers_context(computer):
    with localcontext(Context(2, ROUND_UP, traps=[Inexact])):
        x = -computer.number("2.545")
        assert (int(x), math.floor(x), math.ceil(x), round(x), float(x)) == (-2, -3, -2, -3, -2.545)
        assert (f"{x:7.2f}", str(abs(x)), str(round(x, 2))) == ("  -2.54", "2.545", "-2.54")
        assert (round(x, 500), round(x, -500), bool(x - x)) == (x, 0, False)
        assert x % "0.7" == Decimal("-0.445")


def test_functions_are_methods(computer):
    x = computer.number("0.25")
    assert (x.sqrt().value, x.double().value) == (Decimal("0.5"), Decimal("0.5"))
    assert (2**x).value == computer.call("pow", 2, x).value
    assert np.sqrt(np.array([x]) * np.int64(4))[0] == 1
    with pytest.raises(AttributeError, match="sqrt"):
        x.sqroot()


def test_what_numbers_refuse(computer):
    x = computer.number(-1)
    with pytest.raises(NoResult, match=r"^sqrt\(-1\) has no result: invalid$") as caught:
        x.sqrt()
    assert pickle.loads(pickle.dumps(caught.value)).result.flags == {"invalid"}
    for apply in operator.add, operator.truediv:
        with pytest.raises(DecsimError, match="round_floats=True"):
            apply(0.5, x)
    with pytest.raises(DecsimError, match="two computers"):
        x + Computer().number(1)
    with pytest.raises(TypeError):
        x + None


def test_copies_go_on_working(computer):
    x = computer.number(2) * 1
    with computer.meter() as meter:
        assert (pickle.loads(pickle.dumps(x)) + 1).value == (copy.deepcopy(x) + 1).value == 3
    assert meter.calls == {"add": 2}


def test_meters_nest_and_count_everything(computer):
    root, total = computer.call("sqrt", 2), computer.call("add", 1, 2)
    with computer.meter() as outer:
        computer.number(2).sqrt()
        with computer.meter() as inner:
            computer.map("add", [1, 1], 2)
            calculate(computer, "1 + 2")
    computer.call("div", 1, 0)
    assert (inner.calls, inner.cycles, inner.flags) == ({"add": 3}, 3 * total.cycles, set())
    assert (outer.calls, outer.flags) == ({"sqrt": 1, "add": 3}, {"inexact"})
    assert outer.cycles == outer.cycles_by_function.total() == root.cycles + inner.cycles


def test_threads_share_a_computer_and_its_meter(computer):
    with computer.meter() as meter, ThreadPoolExecutor(4) as threads:
        squares = list(threads.map(lambda k: computer.call("mul", k, k).value, range(3000)))
    assert squares == [k * k for k in range(3000)]
    assert meter.calls == {"mul": 3000}


@pytest.mark.parametrize(
    "column",
    [[4, 9], ("4", "9.0"), np.array([4, 9]), np.array(["4", "3*3"]), [np.int64(4), Decimal(9)]],
)
def test_map_takes_any_column(computer, column):
    assert computer.map("sqrt", column).values == [2, 3]


def test_map_repeats_a_single_argument_and_goes_on_past_a_flag(computer):
    found = computer.map("div", np.int64(1), range(3))
    assert found.values == [None, 1, Decimal("0.5")]
    assert found.flags == [{"divide-by-zero"}, set(), set()]
    assert found.cycles.tolist() == [computer.call("div", 1, k).cycles for k in np.arange(3)]
    assert computer.map("sin", []).values == []


def test_floats_are_rounded_on_request(computer):
    xs = np.linspace(0, 1, 4)
    found = computer.map("add", xs, np.float32(0), round_floats=True)
    assert found.values == [*map(Context(10).create_decimal_from_float, xs)]
    with pytest.raises(DecsimError, match="index 0: nan is not a number"):
        computer.map("sin", [math.nan], round_floats=True)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (([1, 0.5], 1), "column 1, index 1: .* not the float 0.5"),
        ((1, [True]), "column 2, index 0: .* not the bool"),
        (([1, 10**100], 1), "index 1: .* outside the machine's range"),
        (([Decimal("NaN")], 1), "NaN is not a number"),
        (([1], [1, 2]), "one length, not 1 and 2"),
        ((np.eye(2), 1), "one dimension"),
        (([1],), "takes 2 arguments"),
    ],
)
def test_map_names_what_is_wrong(computer, columns, message):
    with pytest.raises(DecsimError, match=message):
        computer.map("add", *columns)


def test_a_quick_call_still_explains_its_fault(computer):
    computer.call("spin", 1)
    with pytest.raises(MachineFault, match="spin -1: still running"):
        computer.call("spin", -1)


def test_results_show_themselves_briefly(computer):
    result, many = computer.call("div", 1, 3), computer.map("add", range(1000), 1)
    assert repr(result) == f"<Result div(1, 3) = 0.3333333333: inexact, {result.cycles} cycles>"
    assert repr(many).startswith("<MapResult add [1, 2, ..., 1000]: 1,000 calls")
    assert "add(999, 1)" in many._repr_html_() and "add(500, 1)" not in many._repr_html_()
