"""Modes at run time, grads, and the functions that are rational everywhere."""

import decimal
from decimal import Context, Decimal
from random import Random

import pytest
from machines import computer

import decsim
from decsim.machine.description import ROUNDINGS
from tools.correct_rounding import ANGULAR, correct
from tools.hard_arguments import cases

EXACT = Context(decimal.MAX_PREC, Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX)


def constant(mode):
    return f"ROUND_{mode.name}"


def rounded(exact, machine, mode):
    """The value and the flags that are due for an exact result."""
    value = Context(machine.digits, constant(mode), decimal.MIN_EMIN, decimal.MAX_EMAX).plus(exact)
    if value and value.adjusted() > machine.emax:
        return None, {"overflow"}
    if value and value.adjusted() < -machine.emax:
        return 0, {"underflow", "inexact"}
    return value, {"inexact"} if value != exact else set()


def number(random, machine, power):
    digits = machine.digits
    head = random.choice(
        [
            random.randrange(10**digits),
            10**digits - 1,
            1,
            5,
            random.randrange(100),
            10 ** (digits - 1) + 1,
        ]
    )
    value = Decimal(f"{random.choice('+-')}{head}")
    return EXACT.scaleb(value, max(-machine.emax, min(power, machine.emax)) - value.adjusted())


def fma_cases(machine, count):
    """A third cancel heavily, a third lie at the range's ends, and the rest are shifted apart."""
    random, emax = Random(5), machine.emax
    for row in range(count):
        power = random.choice((emax, -emax)) + random.randint(-2, 2) if row % 3 == 1 else 0
        x, y = (number(random, machine, part) for part in (power // 2, power - power // 2))
        product = EXACT.multiply(x, y)
        w = number(random, machine, power + random.randint(-3, 3) * random.choice((1, 7, 13, 99)))
        if row % 3 < 2 and random.random() < 0.8 and abs(product.adjusted()) < emax:
            near = Context(random.choice((machine.digits, random.randint(1, machine.digits))))
            w = random.choice((near.plus, near.next_plus, near.next_minus))(-1 * product or 1)
        yield x, y, w


def callers(mode, **size):
    fixed = computer(firmware="precise-small", rounding=mode, engine="native", only=NEW, **size)
    dynamic = computer(
        firmware="precise-small", rounding="dynamic", engine="native", only=NEW, **size
    )
    session = dynamic.session()
    session.mode.rounding = mode
    return fixed, session


NEW = "fma,floor,ceil,trunc,roundto,min,max,div"


@pytest.mark.slow
@pytest.mark.parametrize("mode", ROUNDINGS)
@pytest.mark.parametrize(
    "size",
    [
        {},
        {"digits": 7, "guard": 2, "emax": 9},
        {"digits": 34, "guard": 3, "emax": 6144},
    ],
    ids=str,
)
def test_fma_and_the_whole_parts_agree_with_decimal_fixed_and_dynamic(mode, size):
    fixed, session = callers(mode, **size)
    machine, random = fixed.description, Random(2)

    def check(function, exact, *args):
        for caller in fixed, session:
            result = caller.call(function, *args)
            assert (result.value, result.flags) == rounded(exact, machine, mode), (function, args)

    with decimal.localcontext(EXACT):
        for x, y, w in fma_cases(machine, 3000):
            check("fma", x * y + w, x, y, w)
        for _ in range(500):
            x, y = (number(random, machine, random.randint(-3, machine.digits + 1)) for _ in "xy")
            x = number(random, machine, random.choice((-1, 1)) * machine.emax) if _ % 9 == 0 else x
            for function, way in ("floor", "FLOOR"), ("ceil", "CEILING"), ("trunc", "DOWN"):
                check(function, x.to_integral_value(f"ROUND_{way}"), x)
            check("min", min(x, y), x, y)
            check("max", max(x, y), x, y)
            places = random.randint(-3, machine.digits + 1) - x.adjusted() * random.randint(0, 1)
            check("roundto", x.quantize(Decimal(1).scaleb(-places), constant(mode)), x, places)


def test_roundto_takes_a_whole_number_of_places_of_any_size():
    precise = computer(firmware="precise")
    assert precise.call("roundto", "2.675", 2).value == Decimal("2.68")
    assert precise.call("roundto", "1.5", "0.5").flags == {"invalid"}
    assert precise.call("roundto", "1.5", "12345.5").flags == {"invalid"}
    assert precise.call("roundto", "1.5", "1e50").value == Decimal("1.5")
    assert precise.call("roundto", "1.5", "-1e50").value == 0


def test_they_serve_in_formulas_and_machine_numbers():
    precise = computer(firmware="precise")
    done = decsim.calculate(precise, "fma(floor(2.5), max(3, 4), ceil(-1.5)) + roundto(1/3, 2)")
    assert done.value == done.judge().total.true == Decimal("7.33")
    x = precise.number("-2.5")
    assert [x.floor(), x.ceil(), x.trunc(), x.min(1), x.fma(2, 1)] == [-3, -2, -2, x, -4]


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["half-even", "floor"])
def test_hard_cases_in_grads_are_correctly_rounded(mode):
    grads = computer(firmware="precise", angle="grad", rounding=mode)
    for name in ANGULAR:
        drawn = [case.args for case in cases(name, 10, 99, "grad", 8)]
        for result in grads.map(name, *map(list, zip(*drawn, strict=True))):
            assert (result.value, result.flags) == correct(grads, name, result.args), result


@pytest.mark.parametrize("firmware", ["paper", "cordic", "precise"])
@pytest.mark.filterwarnings("ignore:45deg was converted")
def test_exact_angles_in_grads(firmware):
    grads = computer(firmware=firmware, angle="grad")
    assert grads.call("sin", "4e50").value == grads.call("cos", 300).value == 0
    assert grads.call("tan", 100).flags == {"divide-by-zero"}
    assert grads.call("acos", -1).value == 200
    assert grads.call("sin", "45deg").args == (50,)


@pytest.mark.slow
@pytest.mark.parametrize("firmware", ["paper", "cordic", "precise"])
@pytest.mark.parametrize(
    ("angle", "rounding"), [("rad", "up"), ("deg", "half-down"), ("grad", "ceiling")]
)
def test_a_dynamic_machine_gives_what_a_fixed_one_does(firmware, angle, rounding):
    fixed = computer(firmware=firmware, angle=angle, rounding=rounding, engine="native")
    dynamic = computer(firmware=firmware, angle="dynamic", rounding="dynamic", engine="native")
    session = dynamic.session()
    session.mode = {"angle": angle, "rounding": rounding}
    for name in {*ANGULAR, "ln", "exp"} & fixed.functions.keys():
        for case in cases(name, 10, 99, angle, 20):
            due, found = fixed.call(name, *case.args), session.call(name, *case.args)
            assert (found.value, found.flags) == (due.value, due.flags), due


def test_a_fixed_machine_has_no_mode_register():
    image = computer(firmware="precise").image
    assert (image.keeps, image.cleared.modes, "array" in image.layout.fields["bus"].slots) == (
        False,
        (),
        False,
    )
