"""Every microword of the shipped firmware is executed, in at least one configuration.

A word is known by the lines that made it, so each use of a macro and each turn of a loop counts.
"""

import random
from collections import Counter
from pathlib import Path

import pytest
from ieee_cases import OPERATIONS, SPECIAL, context, operands
from machines import clocks, computer

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.asm.syntax import Directive, WordLine, parse
from decsim.machine.description import ROUNDINGS
from decsim.machine.numbers.columns import Numbers

BENCHMARKS = tuple(sorted((SHIPPED_FIRMWARE / "benchmarks").glob("*.uasm")))
FALLING = Path(__file__).with_name("falling.toml")
GENERAL = Path(__file__).with_name("general.uasm")
POLYNOMIAL_SINE = Path(__file__).parents[1] / "samples/rom-2.toml"
SET_ROUNDING = Path(__file__).with_name("set_rounding.uasm")
UNUSED = Path(__file__).with_name("unused.uasm")
ANY_FIRMWARE = Path(__file__).with_name("inverse.uasm")
TABLE_MACROS = ("coefficients", "modulo_ten", "kernel_table", "divisor", "long_constant")
TABLE_MACROS += ("general_table", "quotient_table", "lower_terms")
PARTS = {
    "fetch",
    "compare_exponents",
    "compare_mantissas",
    "select_zero",
}  # of words that have their users' lines

SIX = ", ".join(
    f"{f} {x}" for f in ("log10", "exp10", "sin", "tan", "atan", "asin") for x in ("0.12", "0.4")
)
CORNERS = "div 1 0, div 0 0, cmp 1 1, pow 0 0, pow 0 2, pow 0 -2, pow 2 0, pow 9e99 9"
OTHER_KINDS = "tall 0.1, tall 1.3, tall 3, tall 10, tall 2, flat 0, flat 0.2, flat 9"
RATIONAL = (
    "floor 1.5, ceil 1.5, trunc 1.5, min 1 2, max 1 2, roundto 1.25 1, roundto 1e-30 1, "
    "fma 0 1 1, fma 1 1 1e60, fma 2 3 -7, fma 9.9 9.9 9, fma 1.000000001 1 -1, "
    "fma 1.000000001 1.000000001 -1.000000002"
)
IEEE_ARGUMENTS = "0.5", "1.5", "0E+9"
IEEE_PAIRS = "atan2 1 2, hypot 1 2, pow 2 0.3, inverse 0, inverse inf, sqrt -inf, "
IEEE_PAIRS += "nexttoward 9.999999999999999e384 inf, roundto inf 0.5"
IEEE_DEGREES = "tan 90, tan 1, atan inf, inverse 0, inverse 1e-398"
CALLS = [
    (
        {"emax": 20, "load": BENCHMARKS},
        "acosh 0, atan 1e9, atanh 0, cmp 0 1, cos 0, cosh 0, exp 0, exp10 1e9, fixed_mul 0 0, "
        "ln 1, mul 0 0, pow 1 1, sin 10, sin_over_cos 7, sinh 0, sqrt 0, sub 0 0, "
        "tan -3083975227, tan 1e9, tan 3, tan 30, acos 0.9, acos 0.1, asin 0.9, asin 1, atan 1",
    ),
    (
        {"emax": 20, "scheme": "horner", "angle": "deg", "divider": "digit"},
        "asinh 1, cos 0, sin 0, tan 0, tanh 1, acos 0.9, asin 0.1, asin 0.9, atan 0.1, atan 0.3, "
        "acos 0.99, acos 0.1, asin 0.99, atan 1",
    ),
    (
        {"emax": 20, "firmware": "precise", "guard": 3},
        "acos 0.999, acos 1, acosh 1, acosh 5, asin 1e-4, asin 1e-9, asinh -50, asinh 0, "
        "asinh 1e-9, atan 0, atan 1e-9, atan 3e-5, atan2 1 0, atan2 1.000000001 1e3, "
        "atan2 1e-18 2, atan2 4 9.9, atan2 9.9 -1, atanh -0.7, atanh 1.5, atanh 1e-4, "
        "atanh 1e-9, cbrt -0.9999999999, cbrt 1, cos 1.5, cos 1e-9, cos 3.141592654, cos 3e-5, "
        "cosh 1e-18, cosh 3e-5, exp 1.5, exp 1e-18, exp 1e-9, exp 4e4, exp10 -0.9999999999, "
        "exp10 1e-18, exp2 -1e-9, exp2 -2, exp2 1e-18, expm1 -1e-9, expm1 -1e9, expm1 -50, "
        "expm1 30, fmod 1 0.1, hypot 0 0, hypot 1e-18 1, hypot 1e-18 1e-18, ln 1, ln 1e-18, "
        "log10 0.999, log10 1, log1p -0.9999999999, log1p 0.1, log1p 1e-18, log2 1, log2 10, "
        "pow -1 1, pow 1.21 0.5, pow 1e3 1e-18, pow 9.9 1e18, remainder 3 2, sin 1e-9, "
        "sin 3.141592654, sinh 0, sinh 3e-5, tan -3083975227, tan 0.1, tan 1.570796327, "
        "tan 1e-9, tan 3e-5, tanh -27, tanh 3e-5",
    ),
    (
        {"emax": 20, "firmware": "precise", "guard": 3, "angle": "deg"},
        "acos 0.5, asin 0.5, asin 1e-18, atan 1, atan 9e19, atan2 1.234567 1e18, atan2 1e-18 -2, "
        "sin 1e-18, sin 90, sin 9e19, tan 1e-18, tan 45, tan 90",
    ),
    ({"firmware": "precise"}, "asin 1e-9, log2 2.000000001, hypot 0.1 1e-18, pow 1.234567 3"),
    ({"emax": 20, "firmware": "precise", "digits": 7, "guard": 2}, "pow 23 0.3"),
    ({"emax": 20, "firmware": "precise", "guard": 2}, "tan -3083975227"),
    (
        {"emax": 20, "firmware": "precise-small", "angle": "deg"},
        "acos 0.5, acosh 1, asin 0.5, asinh 1e-18, atan 0, atan2 0 0, atanh 0, cbrt 0, cos 0, "
        "cosh 0, exp 0, exp10 0, exp2 0, expm1 0, ln 1, log10 1, log1p 0, log2 1, sin 0, "
        "sinh 1e-18, tan 0, tanh 0",
    ),
    (
        {"emax": 20, "firmware": "cordic"},
        "acos -1, asin 1, cos 0, cos 1e-9, exp -1e9, exp -2e4, exp 0, exp 0.5, exp 1, exp10 -0.5, "
        "exp10 0.5, ln 0.5, ln 1.1, ln 2, log10 0.1, log10 1, log10 2, tan 1",
    ),
    (
        {"emax": 20, "firmware": "cordic", "angle": "deg"},
        "acos -1e-9, acos 0.1, asin 0.1, cos 1, sin 30, tan 180, tan 60",
    ),
    *(({"rounding": mode}, "div 2 3, div -2 3, add 1 1.5e-9") for mode in ROUNDINGS),
    *(({"firmware": firmware}, CORNERS) for firmware in ("paper", "precise")),
    ({"firmware": "precise"}, RATIONAL),
    ({"firmware": "precise-small"}, RATIONAL),
    ({"rounding": "dynamic", "load": SET_ROUNDING}, ", ".join(f"third {k}" for k in range(7))),
    ({"load": BENCHMARKS}, "fixed_add 0.9 0.9, fixed_sub 0.1 0.9, fixed_div 0.1 0.9"),
    ({"load": UNUSED}, "constants 0, branches 0.7, long_integer 0, sqrt 2, sqrt 4"),
    ({"firmware": "precise", "emax": 999}, "pow 1e999 16"),
    ({"firmware": "cordic"}, "sin 1e50, acos 0, acos 0.5"),
    ({"firmware": "cordic", "divider": "digit"}, "atan 0.3, atan 1e-9"),
    ({"scheme": "jacobi"}, SIX),
    *(({"scheme": s, "load": GENERAL}, OTHER_KINDS) for s in ("horner", "parallel", "jacobi")),
    ({"coeffs": POLYNOMIAL_SINE}, "sin 0.5"),
    ({"scheme": "jacobi-fixed", "coeffs": FALLING}, "sin 0.5"),
    ({"scheme": "jacobi-fixed", "precision": "enhanced"}, SIX),
    ({"scheme": "jacobi-fixed", "divider": "digit"}, SIX),
]


def identities(image):
    seen = Counter()
    for origin in image.origins:
        lines = tuple((span.file, span.line) for span in origin.spans)
        seen[lines] += 1
        yield lines, seen[lines]


def lines_of_microcode(statements):
    for statement in statements:
        if isinstance(statement, Directive) and PARTS & {n.name for n in statement.names[:1]}:
            continue
        if isinstance(statement, WordLine) and statement.uses[0].name.name not in TABLE_MACROS:
            yield statement.span.line
        while isinstance(statement, Directive):
            yield from lines_of_microcode(statement.body)
            statement = statement.otherwise


def ieee_words():
    """The words of decimal64 that are assembled, and those that run."""
    chance, c = random.Random(0), context("decimal64")
    machine = computer(firmware="decimal64", guard=3, load=ANY_FIRMWARE)
    calls = [case.split("->")[0].split() for case in SPECIAL]
    calls += [[name, *operands(chance, c, name)] for name in OPERATIONS for _ in range(400)]
    calls += [
        [f, x] for f, arity in machine.functions.items() for x in IEEE_ARGUMENTS if arity == 1
    ]
    calls += [call.split() for call in IEEE_PAIRS.split(", ")]
    units = computer(
        firmware="decimal64",
        divider="digit",
        rounding="down",
        angle="deg",
        only="tan,atan,inverse",
        load=ANY_FIRMWARE,
    )
    runs = [(machine, calls), (units, [call.split() for call in IEEE_DEGREES.split(", ")])]
    assembled, executed = set(identities(machine.image)), set()
    for each, made in runs:
        words = list(identities(each.image))
        for name, *args in made:
            columns = (Numbers.of([each.operand(x)], each.description) for x in args)
            for log in each.log_many(name, *columns):
                executed.update(words[address] for address in {*log.readings[0].tolist()})
    return assembled, executed


@pytest.mark.slow
def test_every_word_and_every_line_is_executed():
    assembled, executed = ieee_words()
    for keys, calls in CALLS:
        machine = computer(**keys)
        words = list(identities(machine.image))
        assembled.update(words)
        for call in calls.split(", "):
            executed.update(words[clock.address] for clock in clocks(machine, *call.split()))
    missed = sorted(assembled - executed)
    assert not missed, f"add a call that reaches each of these words: {missed}"

    reached = {(Path(file).parts[-2:], line) for lines, _ in executed for file, line in lines}
    written = {
        (path.parts[-2:], line)
        for path in SHIPPED_FIRMWARE.rglob("*.uasm")
        for line in lines_of_microcode(parse(path.read_text("utf-8"), path.name, Diagnostics()))
    }
    assert len(written) > 500
    assert not (unreached := sorted(written - reached)), f"no word comes of these: {unreached}"
