"""Every microword of the shipped firmware is executed, in at least one configuration.

A word is known by the lines that made it, so each use of a macro and each turn of a loop counts.
"""

from collections import Counter
from pathlib import Path

from machines import computer

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.sources import SHIPPED_FIRMWARE
from decsim.asm.syntax import Directive, Line, parse
from decsim.lab.profile import ledger, profile
from decsim.machine.description import Rounding

BENCHMARKS = tuple(sorted((SHIPPED_FIRMWARE / "benchmarks").glob("*.uasm")))
FALLING = Path(__file__).with_name("falling.toml")
TABLE_MACROS = ("coefficients", "modulo_ten")

# These are run on every function, over its whole domain.
SWEPT = [
    {"load": BENCHMARKS},
    {"scheme": "horner", "angle": "deg", "divider": "digit"},
    {"firmware": "precise", "guard": 2},
    {"firmware": "precise", "angle": "deg"},
    {"firmware": "cordic"},
    {"firmware": "cordic", "angle": "deg"},
]
SIX = [
    f"{f} {x}" for f in ("log10", "exp10", "sin", "tan", "atan", "asin") for x in ("0.12", "0.4")
]
CORNERS = [
    "div 1 0",
    "div 0 0",
    "cmp 1 1",
    "pow 0 0",
    "pow 0 2",
    "pow 0 -2",
    "pow 2 0",
    "pow 9e99 9",
]
CALLED = [
    *(({"rounding": mode}, ["div 2 3", "div -2 3", "add 1 1.5e-9"]) for mode in Rounding),
    *(({"firmware": firmware}, CORNERS) for firmware in ("paper", "precise")),
    ({"load": BENCHMARKS}, ["fixed_add 0.9 0.9", "fixed_sub 0.1 0.9", "fixed_div 0.1 0.9"]),
    ({"firmware": "cordic"}, ["sin 1e50"]),
    ({"firmware": "cordic", "divider": "digit"}, ["atan 0.3", "atan 1e-9"]),
    ({"scheme": "jacobi"}, SIX),
    ({"scheme": "jacobi-fixed", "coeffs": FALLING}, ["sin 0.5"]),
    ({"scheme": "jacobi-fixed", "precision": "enhanced"}, SIX),
    ({"scheme": "jacobi-fixed", "divider": "digit"}, SIX),
]


def ledgers():
    for keys in SWEPT:
        machine = computer(emax=20, **keys)
        for name, arity in machine.functions.items():
            sample = {"whole_domain": True, "edges": arity == 1, "count": 200}
            yield from profile([machine], name, **sample).ledgers.values()
    for keys, texts in CALLED:
        for name, *args in map(str.split, texts):
            yield ledger(computer(engine="reference", **keys), name, [tuple(args)])


def identities(image):
    seen = Counter()
    for origin in image.origins:
        lines = tuple((span.file, span.line) for span in origin.spans)
        seen[lines] += 1
        yield lines, seen[lines]


def lines_of_microcode(statements):
    for statement in statements:
        if isinstance(statement, Directive) and [n.name for n in statement.names[:1]] == ["fetch"]:
            continue  # it makes only parts of words, which have their users' lines
        if isinstance(statement, Line) and statement.uses[0].name.name not in TABLE_MACROS:
            yield statement.span.line
        while isinstance(statement, Directive):
            yield from lines_of_microcode(statement.body)
            statement = statement.otherwise


def test_every_word_and_every_line_is_executed():
    assembled, executed = set(), set()
    for account in ledgers():
        words = list(identities(account.image))
        assembled.update(words)
        executed.update(words[address] for address in account.by_address())
    assert not sorted(assembled - executed)

    reached = {(Path(file).parts[-2:], line) for lines, _ in executed for file, line in lines}
    written = {
        (path.parts[-2:], line)
        for path in SHIPPED_FIRMWARE.glob("*/*.uasm")
        for line in lines_of_microcode(parse(path.read_text("utf-8"), path.name, Diagnostics()))
    }
    assert len(written) > 500
    assert not sorted(written - reached)
