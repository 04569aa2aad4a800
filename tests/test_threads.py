"""Threads and the calling program share flint, mpmath and LLVM with us, and change no result."""

import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal

import highspy
import matplotlib
import mpmath
import numpy as np
import pytest
from flint import ctx

from decsim import Computer, judge
from decsim.approx import certify, fit
from decsim.approx.remez.differential_correction import _minimax
from decsim.engines.native import engine
from decsim.functions.catalogue import CATALOGUE
from decsim.functions.reference import true_value
from decsim.lab.sweep import sweep
from decsim.views.plot import drawing


@pytest.fixture
def together():
    """A `map` in threads that take over from each other as often as they can."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(4) as threads:
        yield lambda work, *columns: list(threads.map(work, *columns))
    sys.setswitchinterval(usual)


def proved(digits):
    found = fit(mpmath.exp if digits % 2 else "exp(x)", 0, 1, num=1, den=1, digits=digits)
    bound = None if digits % 2 else certify(found).bound
    return found.rational.numerator, found.evidence.max_abs, bound


def test_fits_keep_their_precision_and_leave_the_callers(together, monkeypatch):
    digits = [20, 21, 150, 151]
    alone = [*map(proved, digits)]
    monkeypatch.setattr(ctx, "prec", 7)
    monkeypatch.setattr(ctx, "cap", 2)
    monkeypatch.setattr(mpmath.mp, "prec", 9)
    assert together(proved, digits) == alone
    assert (ctx.prec, ctx.cap, mpmath.mp.prec) == (7, 2, 9)


def test_true_values_keep_their_precision(together):
    def agrees(digits):
        x, short = Decimal(digits) / 8, Context(digits)
        return short.plus(true_value(CATALOGUE["ln"], [x], digits, 99).value) == short.ln(x)

    assert all(together(agrees, [10, 200, 11, 300] * 25))


def test_sweeps_share_a_computer(together, monkeypatch):
    computer = Computer()

    def tally(reference):
        return sweep(computer, "sin", count=60, reference=reference).tally

    references = ["sin(x)", None, "tan(x)"]
    alone = [*map(tally, references)]
    monkeypatch.setattr(ctx, "prec", 7)
    assert together(tally, references) == alone
    assert ctx.prec == 7


def test_threads_translate_an_image_once(together, monkeypatch):
    monkeypatch.setattr(engine, "_engines", {})
    first, *others = together(engine.engine_for, [Computer().image] * 4)
    assert all(other is first for other in others)


def seen_by_another_thread(look):
    with ThreadPoolExecutor(1) as other:
        return other.submit(look).result()


@pytest.mark.parametrize("work", ["fit", "judge"])
def test_other_threads_never_see_the_precision_of_a_users_function(work):
    own, others = set(), set()

    def third():
        return mpmath.mp.prec, mpmath.mp.dps, (mpmath.mpf(1) / 3).bc, mpmath.sqrt(2).bc

    def function(x):
        if len(own) < 3 and third() not in own:
            own.add(third())
            others.add(other.submit(third).result())
        return mpmath.exp(x)

    with ThreadPoolExecutor(1) as other:
        usual = other.submit(third).result()
        if work == "fit":
            fit(function, 0, 1, num=0, den=0)
        else:
            assert judge(Computer(), Computer().call("exp", 1), function).ulp < 50
    assert others == {usual} == {third()} and all(min(each) > 53 for each in own)


def test_other_threads_never_see_the_style_of_a_plot(monkeypatch):
    monkeypatch.setitem(matplotlib.rcParams, "font.size", 17)
    monkeypatch.setitem(matplotlib.rcParams, "lines.linewidth", 8)

    def look():
        return matplotlib.rcParams["font.size"], matplotlib.rcParams["lines.linewidth"]

    with drawing(None, 2, 2):
        assert look() == (9, 1.5) and seen_by_another_thread(look) == (17, 8)
    assert look() == (17, 8) and type(matplotlib.rcParams) is matplotlib.RcParams


@pytest.mark.parametrize("order", ["theirs ours theirs", "ours theirs ours"])
def test_a_program_may_use_highs_with_threads_of_its_own(order):
    def theirs():
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 3)
        solver.addVar(0, 1)
        return solver.run() == highspy.HighsStatus.kOk

    def ours():  # the larger of x − 3 and 1 − x is least at 2
        return _minimax(np.array([[1.0], [-1.0]]), np.array([-3.0, 1.0])) == pytest.approx([2])

    steps = {"theirs": theirs, "ours": ours}
    assert seen_by_another_thread(lambda: [steps[name]() for name in order.split()]) == [True] * 3
