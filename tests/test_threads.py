"""Threads and the calling program share flint, mpmath and LLVM with us, and change no result."""

import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Context, Decimal

import mpmath
import pytest
from flint import ctx

from decsim import Computer
from decsim.approx import certify, fit
from decsim.functions.catalogue import CATALOGUE
from decsim.lab.accuracy.reference import true_value
from decsim.lab.sweep import sweep
from decsim.native import engine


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
