"""The library gives the same answers whatever `decimal` context its caller has, and keeps it."""

import decimal
import subprocess
import sys
from decimal import Context, Decimal

import pytest

import decsim
from decsim import approx

ODD = {"prec": 2, "rounding": decimal.ROUND_UP, "Emin": -3, "Emax": 3, "capitals": 0, "clamp": 1}


def computer(**options):
    return decsim.Computer(engine="reference", **options)


def call(folder):
    machine = computer(scheme="jacobi-fixed", angle="deg")
    return [decsim.judge(machine, machine.call(name, "12.3456789012")) for name in ("tan", "exp")]


def refuse(folder):
    with pytest.raises(decsim.DecsimError) as caught:
        computer().call("sin", "1.234e200")
    return str(caught.value)


def sweep(folder):
    options = {"low": "0.123456", "high": "12345.6", "count": 200, "edges": True}
    return decsim.sweep(computer(), "sqrt", reference="x^0.5", plot=folder / "a.svg", **options)


def profile(folder):
    return decsim.profile(computer(), "sin", count=3, sampling="log", low="1e-9", high=12345)


def explore(folder):
    vary = {"scheme": ["horner"]}
    return decsim.explore("sin", vary=vary, count=3, max_rel="1.234e-8", engine="reference", jobs=1)


def trace(folder):
    report = decsim.trace(computer(), "atan", "1.2345", output=folder / "a.json")
    return report, (folder / "a.json").read_bytes()


def rom(folder):
    return decsim.rom(computer(firmware="cordic"))


def debug(folder):
    run = decsim.Debugger(computer(), "atan", "4.321")
    run.break_at("block", "Y > 0.2314")
    return run.move("continue"), run.evaluate("Y * 1.2345"), run.move("continue"), run.result


def fit(folder):
    spline = approx.Spline([(Decimal(k), Decimal(f"{k * k}.12345")) for k in range(6)])
    best = approx.fit("sin(x)", "-0.12345", "0.12345", num=1, den=1, form="odd")
    short = approx.rounded(best, 6).numerator
    return spline(1.5), short, approx.rom_text([("e", best)], 10), approx.source(best, "c")


@pytest.mark.parametrize("use", [call, refuse, sweep, profile, explore, trace, rom, debug, fit])
@pytest.mark.slow
def test_an_odd_context_with_every_trap_changes_nothing(use, tmp_path):
    with decimal.localcontext(Context(**ODD, traps=list(Context().traps))) as odd:
        before = repr(odd)
        found = use(tmp_path)
        assert repr(decimal.getcontext()) == before
    assert found == use(tmp_path)


@pytest.mark.slow
def test_nor_does_an_odd_default_for_new_contexts():
    program = """
import decimal, decsim
for signal in decimal.DefaultContext.traps:
    decimal.DefaultContext.traps[signal] = True
decimal.DefaultContext.prec = 2
machine = decsim.Computer(engine="reference")
(row,) = decsim.sweep(machine, "sin", count=5)["rows"]
print(machine.call("sin", "0.123456789012").args[0], row["count"])
"""
    ran = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (ran.stderr, ran.stdout) == ("", "0.1234567890 5\n")
