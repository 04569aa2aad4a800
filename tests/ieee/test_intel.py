"""Encodings and arithmetic against Intel's Decimal Floating-Point Math Library."""

import random
import subprocess
from pathlib import Path

import pytest
from ieee_cases import FORMATS, context, number, operands
from machines import computer
from programs import unavailable

pytestmark = [pytest.mark.slow, pytest.mark.needs("gcc")]

MODES = "half-even", "floor", "ceiling", "down", "half-up"  # in the order of Intel's numbers
FLAGS = {"invalid": 1, "divide-by-zero": 4, "overflow": 8, "underflow": 16, "inexact": 32}
NAMES = ["add", "sub", "mul", "div", "quantize", "fma", "sqrt", "remainder", "nextplus"]
# The sum is exactly 0, for which version 2.0u2 raises `underflow` and `inexact`.
INTELS_OWN = {"decimal32": ["fma 9.000000E-93 -1.00000E-8 9E-101"]}


@pytest.fixture(params=FORMATS)
def firmware(request):
    return request.param


@pytest.fixture
def intel(firmware, tmp_path):
    """Takes (operation, mode, words) for each call, and gives its word and its flags."""
    source, program = Path(__file__).with_name("intel.c"), tmp_path / "intel"
    build = ["gcc", f"-DBITS={firmware[7:]}", source, "-o", program, "-lbidgcc000", "-lm"]
    errors = subprocess.run(build, capture_output=True, text=True).stderr
    if "cannot find -lbidgcc000" in errors:
        unavailable("not installed: libintelrdfpmath-dev")

    def ask(calls):
        lines = (
            f"{name} {mode} " + " ".join(f"{word:032x}" for word in (*words, 0, 0)[:3])
            for name, mode, words in calls
        )
        done = subprocess.run([program], input="\n".join(lines), capture_output=True, text=True)
        answers = [[int(part, 16) for part in line.split()] for line in done.stdout.splitlines()]
        assert len(answers) == len(calls)
        return answers

    return ask


def test_arithmetic_gives_the_same_words_and_flags(firmware, intel):
    machine = computer(firmware=firmware, rounding="dynamic", engine="native")
    chance, c, session = random.Random(1), context(firmware), machine.session()
    cases = [(f, k % 5, operands(chance, c, f)) for f in NAMES for k in range(10_000)]
    answers = intel([(f, m, [machine.encode(x, "bid") for x in args]) for f, m, args in cases])
    wrong = []
    for (name, mode, args), (word, raised) in zip(cases, answers, strict=True):
        session.mode.rounding = MODES[mode]
        result = session.call(name, *args)
        if name == "fma" and args[2].is_qnan():  # §7.2 leaves 0·∞ + NaN open
            continue
        is_open = sum(x.is_nan() for x in args) > 1  # and §6.2.3 the choice among NaNs
        is_same = is_open or machine.encode(result.value, "bid") == word
        if not is_same or sum(map(FLAGS.get, result.flags)) != raised & ~2:
            wrong.append(f"{name} {' '.join(map(str, args))}")
    assert wrong == INTELS_OWN.get(firmware, [])


def test_encodings_agree_also_on_words_that_are_not_canonical(firmware, intel):
    machine, chance, bits = computer(firmware=firmware), random.Random(2), int(firmware[7:])
    values = [number(chance, context(firmware)) for _ in range(20_000)]
    packed = intel([("to_dpd", 0, [machine.encode(x, "bid")]) for x in values])
    assert [word for word, _ in packed] == [machine.encode(x, "dpd") for x in values]

    words = [chance.getrandbits(bits) for _ in range(20_000)]
    binary = [word for word, _ in intel([("from_dpd", 0, [word]) for word in words])]
    for encoding, given, same in ("bid", words, words), ("dpd", words, binary):
        # To quantize a number to itself makes it canonical, and a NaN quiet.
        due = [word for word, _ in intel([("quantize", 0, [word, word]) for word in same])]
        read = (machine.decode(word, encoding) for word in given)
        assert [machine.encode(str(x).replace("sNaN", "NaN"), "bid") for x in read] == due
