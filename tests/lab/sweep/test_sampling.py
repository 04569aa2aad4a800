from collections import Counter
from decimal import Context, Decimal
from itertools import product

import pytest

from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.lab.sampling import Sampling


@pytest.fixture(scope="module")
def computer():
    return Computer()


def rows(computer, function, size=1000, done=0, **options):
    found = []
    for chunk in Sampling(**options).plan(computer, function).chunks(size, done):
        columns = chunk.rows()
        places = range(chunk.overlaps, len(columns[0]))
        found += [tuple(column.decimal(k) for column in columns) for k in places]
    return found


def points(computer, function, **options):
    return [x for (x,) in rows(computer, function, **options)]


def test_uniform_has_both_ends_and_a_point_in_each_cell(computer):
    first, second = (points(computer, "sin", low=0, high=10, count=12, seed=k) for k in (1, 2))
    assert [int(x) for x in first] == [int(x) for x in second] == [0, *range(10), 10]
    assert first != second


def test_log_has_a_point_in_each_decade(computer):
    found = points(computer, "ln", low="1e-20", high="1e20", count=42, sampling="log")
    assert [x.adjusted() for x in found] == [-20, *range(-20, 20), 20]


def test_random_is_even_and_unordered(computer):
    found = points(computer, "sin", low=0, high=4, count=2000, sampling="random")
    cells = Counter(map(int, found))
    assert found != sorted(found)
    assert all(430 < cells[k] < 570 for k in range(4))


def test_the_last_digits_of_a_long_mantissa_are_random():
    found = points(Computer(settings={"digits": 34}), "sin", low="0.1", high="0.9", count=200)
    assert {f"{x:.34f}"[-1] for x in found} == set("0123456789")


@pytest.mark.parametrize(
    ("low", "high"), [("0.999999995", "1.00000002"), ("-1.00000001", "-0.999999999")]
)
def test_exhaustive_steps_as_decimal_does(computer, low, high):
    expected = [Decimal(low)]
    while expected[-1] < Decimal(high):
        expected.append(Context(10).next_plus(expected[-1]))
    assert points(computer, "sin", low=low, high=high, exhaustive=True, size=7) == expected


def test_exhaustive_crosses_the_one_zero(computer):
    found = points(computer, "sin", low="-1e-99", high="1e-99", exhaustive=True)
    assert found == [Decimal("-1e-99"), 0, Decimal("1e-99")]


def test_exhaustive_pairs(computer):
    ends = {"low": 1, "high": "1.000000002", "y_low": 2, "y_high": "2.000000001"}
    xs, ys = ([start + k * Decimal("1e-9") for k in range(n)] for start, n in ((1, 3), (2, 2)))
    assert rows(computer, "div", exhaustive=True, **ends) == list(product(xs, ys))


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        ("sin", "0 1e-99 -1e-99 1.570796326 1.570796327 3.141592654 9.999999999e99"),
        ("atan", "0.4142135623 0.4142135624 2.414213562 2.414213563 0.9999999999 1.000000001"),
        ("log10", "0 9.999999999e41 1e42 1.000000001e42"),
        ("exp", "230.2585092 230.2585093"),
    ],
)
def test_edges(computer, function, expected):
    found = points(computer, function, count=0, edges=True)
    assert set(map(Decimal, expected.split())) <= set(found)


def test_given_ends_confine_the_edges(computer):
    found = points(computer, "sin", low=1, high=2, count=0, edges=True)
    assert (min(found), max(found)) == (1, 2)


def test_the_whole_domain_reaches_the_tiny_and_the_ends(computer):
    found = points(computer, "asin", whole_domain=True, count=500)
    assert (len(found), min(found), max(found)) == (500, -1, 1)
    assert any(0 < x < Decimal("1e-80") for x in found)
    assert any(Decimal("0.9999999") < x < 1 for x in found)


def test_a_file_is_taken_in_its_order_and_rounded(computer, tmp_path):
    (tmp_path / "x").write_text("x\n3\n-0.12345678906\n0\n")
    assert points(computer, "sin", args=tmp_path / "x", size=2) == [3, Decimal("-0.1234567891"), 0]


@pytest.mark.parametrize("function", ["sin", "pow"])
@pytest.mark.parametrize(
    "options", [{}, {"sampling": "log"}, {"sampling": "random"}, {"whole_domain": True}]
)
def test_rows_do_not_depend_on_the_chunks(computer, function, options):
    whole = rows(computer, function, count=100, **options)
    assert rows(computer, function, size=7, done=45, count=100, **options) == whole[45:]


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (None, None, "-1.570796326 1.570796326"),
        ("-pi/2", "sqrt(2)+1", "-1.570796326 2.414213562"),
        ("1/10", "3/10", "0.1 0.3"),
        ("−π", "e", "-3.141592653 2.718281828"),
        ("1e-5", "1.E+3", "0.00001 1000"),
    ],
)
def test_ends_round_inwards(computer, low, high, expected):
    (interval,) = Sampling(low=low, high=high).plan(computer, "sin").intervals
    assert [interval.low, interval.high] == list(map(Decimal, expected.split()))


def test_an_interval_without_a_number(computer):
    with pytest.raises(DecsimError, match="no number of 10 digits"):
        Sampling(low="1.00000000001", high="1.00000000002").plan(computer, "sin")
