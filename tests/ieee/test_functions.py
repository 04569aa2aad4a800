"""The IEEE firmwares' functions: §9.2's special cases, and mpmath down into the subnormals."""

import random
from decimal import Decimal

import mpmath
import pytest
from ieee_cases import FLAGS, MODES, context
from machines import computer

from decsim import Computer
from decsim.lab.bound.analysis import clock_bound

PI, HALF_PI = "3.141592653589793", "1.570796326794897"
ODD = ["sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "expm1", "log1p", "cbrt"]
LOGARITHMS, EXPONENTIALS = ("ln", "log2", "log10"), ("exp", "exp2", "exp10")
SPECIAL = [
    *(f"{f} {zero} -> {zero[:-3]}" for f in ODD for zero in ("0E+9", "-0E-9")),
    *(f"{f} -0E+99 -> 1" for f in (*EXPONENTIALS, "cos", "cosh")),
    *(f"{f} {x} -> -Infinity divide-by-zero" for f in LOGARITHMS for x in ("0", "-0E+5")),
    *(f"{f} {x} -> NaN invalid" for f in (*LOGARITHMS, "log1p", "acosh") for x in ("-2", "-inf")),
    *(f"{f} inf -> Infinity" for f in (*LOGARITHMS, *EXPONENTIALS, "log1p", "expm1", "acosh")),
    *(f"{f} 1.000 -> 0" for f in (*LOGARITHMS, "acos", "acosh")),
    *(f"{f} -inf -> 0" for f in EXPONENTIALS),
    *(f"{f} -inf -> -Infinity" for f in ("sinh", "asinh", "cbrt")),
    *(f"{f} inf -> NaN invalid" for f in ("sin", "cos", "tan", "asin", "acos", "atanh")),
    *(f"{f} -NaN7 -> -NaN7" for f in (*ODD, *LOGARITHMS, *EXPONENTIALS, "cos", "cosh", "acosh")),
    *(f"{f} -sNaN7 -> -NaN7 invalid" for f in (*ODD, *LOGARITHMS, *EXPONENTIALS, "acos", "cosh")),
    *f"""expm1 -inf -> -1; cosh -inf -> Infinity; tanh -inf -> -1; atan -inf -> -{HALF_PI} inexact
    log1p -1 -> -Infinity divide-by-zero; atanh 1 -> Infinity divide-by-zero
    atanh -1.0 -> -Infinity divide-by-zero; asin 1.1 -> NaN invalid; acos -0 -> {HALF_PI} inexact
    log10 1E+300 -> 300; log10 1E-398 -> -398; log2 0.125 -> -3; exp10 -398 -> 1E-398
    exp10 20 -> 1.000000000000000E+20; exp2 10 -> 1024; cbrt -27.000 -> -3
    exp 886.5 -> Infinity overflow inexact; exp -1E+300 -> 0E-398 underflow inexact
    sinh -900 -> -Infinity overflow inexact; sin -1E-398 -> -1E-398 underflow inexact
    atan2 0 1 -> 0; atan2 -0 0 -> -0; atan2 -0 -0 -> -{PI} inexact; atan2 0 -5 -> {PI} inexact
    atan2 -3 0 -> -{HALF_PI} inexact; atan2 3 -0 -> {HALF_PI} inexact; atan2 -3 inf -> -0
    atan2 3 -inf -> {PI} inexact; atan2 -inf 7 -> -{HALF_PI} inexact; atan2 1 NaN2 -> NaN2
    atan2 inf inf -> 0.7853981633974483 inexact; atan2 -inf -inf -> -2.356194490192345 inexact
    atan2 -1E-300 1E+300 -> -0E-398 underflow inexact
    hypot 3.0 -4.00 -> 5.00; hypot -0 0E-3 -> 0.000; hypot -inf NaN -> Infinity
    hypot NaN1 inf -> Infinity; hypot inf sNaN3 -> NaN3 invalid; hypot 1 NaN4 -> NaN4
    hypot 3E-398 4E-398 -> 5E-398; hypot 9E+384 9E+384 -> Infinity overflow inexact
    pow NaN 0 -> 1; pow inf -0 -> 1; pow 0 0 -> 1; pow sNaN 0 -> NaN invalid; pow 1.0 NaN -> 1
    pow -1 NaN5 -> NaN5; pow NaN6 2 -> NaN6; pow 1 sNaN -> NaN invalid; pow -1 -inf -> 1
    pow -0 -3 -> -Infinity divide-by-zero; pow -0 -2 -> Infinity divide-by-zero
    pow -0 -0.5 -> Infinity divide-by-zero; pow -0 -inf -> Infinity; pow -0 inf -> 0
    pow -0 3 -> -0; pow -0 2.5 -> 0; pow 0 4 -> 0; pow -0.5 inf -> 0; pow 0.5 -inf -> Infinity
    pow -2 inf -> Infinity; pow 2 -inf -> 0; pow -inf inf -> Infinity; pow inf -1 -> 0
    pow inf 0.5 -> Infinity; pow -inf -3 -> -0; pow -inf 3 -> -Infinity; pow -inf 2 -> Infinity
    pow -inf -0.5 -> 0; pow -inf 1E+20 -> Infinity; pow -2 0.5 -> NaN invalid; pow -2 3 -> -8
    pow 2.50 2 -> 6.2500; pow 4.00 0.5 -> 2.0; pow 1E+3 2 -> 1E+6; pow 2.0 -1 -> 0.5
    pow 16.0 0.25 -> 2.0; pow -10 385 -> -Infinity overflow inexact; pow 0.1 398 -> 1E-398
    pow -0.1 399 -> -0E-398 underflow inexact; pow 2 1E+300 -> Infinity overflow inexact""".replace(
        "\n", ";"
    ).split(";"),
]


def test_the_special_cases():
    machine, wrong = computer(firmware="decimal64", engine="reference"), []
    for case in SPECIAL:
        call, (value, *flags) = (side.split() for side in case.split("->"))
        result = machine.call(*call)
        if (str(result.value), result.flags) != (value, {*flags}):
            wrong.append((case, result))
    assert wrong == []


def test_degrees_keep_their_exact_values_and_poles():
    machine = Computer(firmware="decimal32", angle="deg", engine="reference")
    calls = "sin 30.00", "cos 90", "tan 90", "tan 270", "tan -90", "atan inf", "atan2 -0 -1"
    values = [str(machine.call(*call.split()).value) for call in calls]
    assert values == ["0.5", "0", "Infinity", "-Infinity", "-Infinity", "90", "-180"]


TRUE = {
    "exp10": lambda mp, x: mp.power(10, x),
    "exp2": lambda mp, x: mp.power(2, x),
    "log2": lambda mp, x: mp.log(x, 2),
    "cbrt": lambda mp, x: mp.sign(x) * mp.cbrt(abs(x)),
    "pow": lambda mp, x, y: mp.power(x, y),
}


def hard_arguments(chance, c, name):
    """Ordinary ones, tiny ones, and those whose results are subnormal or next to overflow."""

    def number(low, high, signs="+-"):
        digits = str(chance.randrange(1, 10 ** chance.choice([c.prec, c.prec, 3])) * 10 + 3)
        text = f"{chance.choice(signs)}.{digits[-c.prec :]}E{chance.randint(low, high)}"
        return c.create_decimal(text)

    def between(low, high):
        return c.create_decimal(Decimal(chance.uniform(low, high)))

    ends = chance.choice([(c.Etiny() - 2, c.Emin + 2), (c.Emax - 1, c.Emax + 2)])
    is_ordinary, subnormal = chance.random() < 0.3, (c.Etiny() + 3, c.Emin + 2)
    if name in ("atan2", "hypot"):
        second = (0, 1) if name == "atan2" else subnormal
        return (
            (number(-1, 2), number(-1, 2)) if is_ordinary else (number(*subnormal), number(*second))
        )
    if name == "pow":
        x = between(1.5, 99)
        return x, between(-9, 9) if is_ordinary else c.divide(between(*ends), c.log10(x))
    if name in (*LOGARITHMS, "acosh"):
        return (
            number(2, c.Emax, "+") if is_ordinary or name == "acosh" else number(*subnormal, "+"),
        )
    if name in (*EXPONENTIALS, "cosh") and not is_ordinary:
        scale = {"exp10": 1, "exp2": 3.3219281}.get(name, 2.3025851)
        return (between(ends[0] * scale, ends[1] * scale),)
    return (number(-3, 0) if is_ordinary else number(*subnormal),)


@pytest.mark.parametrize(
    ("firmware", "count"),
    [
        ("decimal64", 3),
        pytest.param("decimal32", 60, marks=pytest.mark.slow),
        pytest.param("decimal64", 30, marks=pytest.mark.slow),
        pytest.param("decimal128", 2, marks=pytest.mark.slow),
    ],
)
def test_functions_are_correctly_rounded_at_the_ends_of_the_range(firmware, count):
    session = computer(firmware=firmware, rounding="dynamic", engine="native").session()
    chance, mp, wrong = random.Random(count), mpmath.mp.clone(), []
    for name in (
        *ODD,
        *LOGARITHMS,
        *EXPONENTIALS,
        *["cos", "cosh", "acos", "acosh", "atan2", "hypot", "pow"],
    ):
        for _ in range(count):
            c = context(firmware)
            args = hard_arguments(chance, c, name)
            is_tiny = name not in LOGARITHMS and name not in ("hypot", "acos")
            mp.dps = 3 * c.prec + 2 * max(-args[0].adjusted(), 0) * is_tiny + 20
            exact = [mp.fdiv(*arg.as_integer_ratio()) for arg in args]
            true = TRUE[name](mp, *exact) if name in TRUE else getattr(mp, name)(*exact)
            true = Decimal(mp.nstr(true, mp.dps - 9))
            for mode in MODES:
                session.mode.rounding, c = mode, context(firmware, mode)
                value, result = c.create_decimal(true), session.call(name, *args)
                flags = {flag for signal, flag in FLAGS.items() if c.flags[signal]}
                is_right = str(result.value) == str(value) if flags else result.value == value
                if not is_right or result.flags != flags:
                    wrong.append((mode, result, value, flags))
    assert wrong[:9] == []


@pytest.mark.slow
def test_functions_take_little_more_than_precises_clocks():
    ieee, plain = computer(firmware="decimal64"), computer(firmware="precise", digits=16, emax=384)
    chance = random.Random(0)
    for name in (*ODD, *LOGARITHMS, *EXPONENTIALS, "cos", "cosh", "acos", "atan2", "hypot", "pow"):
        columns = [
            [Decimal(chance.randrange(10**15, 10**16)).scaleb(-16) for _ in range(300)]
            for _ in range(plain.functions[name])
        ]
        ours, theirs = (each.map(name, *columns) for each in (ieee, plain))
        assert ours.values == theirs.values
        assert ours.cycles.sum() <= 1.15 * theirs.cycles.sum(), name


@pytest.mark.slow
@pytest.mark.parametrize("firmware", ["decimal32", "decimal64", "decimal128"])
def test_every_entry_has_a_bound(firmware):
    image = computer(firmware=firmware).image
    assert [name for name in image.entries if clock_bound(image, name).clocks is None] == []


def test_microcode_for_any_firmware_runs_here_too(tmp_path):
    (path := tmp_path / "own.uasm").write_text(
        ".entry ratios(X, Y) -> X, Y\nfdiv Z, Y, X\nfdiv X, X, Y\nmove Y, Z | goto round\n"
        ".operands\n.entry raw(X)\neset N, X.e | call f_float\nmove X, U | goto round\n"
    )
    machine = Computer(firmware="decimal32", load=path)
    calls = "2.00 -8", "-1 0", "1 NaN3", "inf 1"
    found = [[*map(str, machine.call("ratios", *call.split()).values)] for call in calls]
    assert found == [
        ["-0.25", "-4.000000"],
        ["-Infinity", "None"],
        ["NaN3", "None"],
        ["NaN", "None"],
    ]
    assert machine.call("raw", "2.50").value == -2 + 7
