"""The IEEE firmwares' functions: §9.2's special cases, and mpmath down into the subnormals."""

import random
from decimal import Decimal

import mpmath
import pytest
from ieee_cases import EXPONENTIALS, FLAGS, LOGARITHMS, MODES, ODD, SPECIAL, context
from machines import computer

from decsim import Computer
from decsim.lab.bound.analysis import clock_bound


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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("firmware", "count"),
    [
        ("decimal32", 60),
        ("decimal64", 30),
        ("decimal128", 2),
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
