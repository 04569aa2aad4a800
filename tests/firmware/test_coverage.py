"""Every microword of the shipped firmware is executed, in at least one configuration.

A word is known by the lines that made it, so each use of a macro and each turn of a loop counts.
"""

from collections import Counter
from pathlib import Path

from machines import clocks, computer

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.asm.syntax import Directive, Line, parse
from decsim.machine.description import Rounding

BENCHMARKS = tuple(sorted((SHIPPED_FIRMWARE / "benchmarks").glob("*.uasm")))
FALLING = Path(__file__).with_name("falling.toml")
UNUSED = Path(__file__).with_name("unused.uasm")
TABLE_MACROS = ("coefficients", "modulo_ten")
PARTS = {"fetch", "compare_exponents", "compare_mantissas"}  # of words that have their users' lines

SIX = ", ".join(
    f"{f} {x}" for f in ("log10", "exp10", "sin", "tan", "atan", "asin") for x in ("0.12", "0.4")
)
CORNERS = "div 1 0, div 0 0, cmp 1 1, pow 0 0, pow 0 2, pow 0 -2, pow 2 0, pow 9e99 9"
CALLS = [
    (
        {"emax": 20, "load": BENCHMARKS},
        "acosh 0, atan 1e9, atanh 0, cmp 0 1, cos 0, cosh 0, exp 0, exp10 1e9, fixed_mul 0 0, "
        "ln 1, mul 0 0, pow 1 1, sin 10, sin_over_cos 7, sinh 0, sqrt 0, sub 0 0, "
        "tan -3083975227, tan 1e9, tan 3, tan 30",
    ),
    (
        {"emax": 20, "scheme": "horner", "angle": "deg", "divider": "digit"},
        "asinh 1, cos 0, sin 0, tan 0, tanh 1",
    ),
    (
        {"emax": 20, "firmware": "precise", "guard": 2},
        "acosh 1, asinh 1, asinh 2, atanh 0.01, atanh 0.9, cos 1, cos 1e-9, cosh 0, exp -2, "
        "ln 1, log10 1, pow -1 -2, pow 2 0.1, sin 2, sinh 1e-9, sinh 2, tan -3083975227, tan 1, "
        "exp10 0, sinh 0.5, tanh 1",
    ),
    (
        {"emax": 20, "firmware": "precise", "angle": "deg"},
        "acos 0.5, acos 1, atan 1, atan 1e9, cos 1, cos 9e20, sin 1, tan 10",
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
    *(({"rounding": mode}, "div 2 3, div -2 3, add 1 1.5e-9") for mode in Rounding),
    *(({"firmware": firmware}, CORNERS) for firmware in ("paper", "precise")),
    ({"load": BENCHMARKS}, "fixed_add 0.9 0.9, fixed_sub 0.1 0.9, fixed_div 0.1 0.9"),
    ({"load": UNUSED}, "constants 0, branches 0.7, long_integer 0, sqrt 2, sqrt 4"),
    ({"firmware": "precise", "emax": 999}, "pow 1e999 16"),
    ({"firmware": "cordic"}, "sin 1e50, acos 0, acos 0.5"),
    ({"firmware": "cordic", "divider": "digit"}, "atan 0.3, atan 1e-9"),
    ({"scheme": "jacobi"}, SIX),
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
        if isinstance(statement, Line) and statement.uses[0].name.name not in TABLE_MACROS:
            yield statement.span.line
        while isinstance(statement, Directive):
            yield from lines_of_microcode(statement.body)
            statement = statement.otherwise


def test_every_word_and_every_line_is_executed():
    assembled, executed = set(), set()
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
        for path in SHIPPED_FIRMWARE.glob("*/*.uasm")
        for line in lines_of_microcode(parse(path.read_text("utf-8"), path.name, Diagnostics()))
    }
    assert len(written) > 500
    assert not sorted(written - reached)
