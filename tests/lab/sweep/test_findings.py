"""What a sweep reports, on sound microcode and on microcode with a planted fault."""

import random
from decimal import Context, Decimal
from pathlib import Path

import pytest

from decsim.computer import Computer
from decsim.lab.accuracy.tally import Tally
from decsim.lab.sweep import sweep
from decsim.lab.sweep.job import SweepJob

ROM = Path(__file__).parents[3] / "coeffs" / "paper-ordinary.toml"
SPOILED = """
.entry square(X)
        fetch   Y, 0.3141592
        fmul    Z, X, X
        compare X, Y            | goto .sound if not zero
        fsub    Z, Z, 0.0000005
.sound: move    X, Z
        goto    round
"""


def test_figures_agree_with_decimal():
    computer, wide = Computer(), Context(40)
    found = sweep(computer, "lg", low=2, high="2.000000049", exhaustive=True)
    errors = [
        float(abs(wide.subtract(computer.call("log10", x).value, wide.log10(x))))
        for x in (2 + k * Decimal("1e-9") for k in range(50))
    ]
    assert float(found.errors.max_abs) == pytest.approx(max(errors), rel=1e-9, abs=0)
    assert float(found.errors.mean_abs) == pytest.approx(sum(errors) / 50, rel=1e-4, abs=0)
    assert float(found.max_ulp) == pytest.approx(max(errors) * 1e10)
    assert found.tally.misrounded == sum(error > 0.5e-10 for error in errors)
    assert found.paper is None


@pytest.mark.slow
def test_the_machines_rounding_mode_is_the_judges():
    found = sweep(Computer(settings={"rounding": "floor"}), "div", count=200)
    assert found.tally.misrounded == 0
    assert 0.5 < found.max_ulp < 1


def test_chunks_of_any_size_add_up_in_any_order():
    computer = Computer()
    whole = sweep(computer, "tan", low=1, high=2, count=3000, edges=True)
    task = SweepJob(computer, "tan", "screened", None, whole.plan.axis)
    tallies = [task.run(chunk) for chunk in whole.plan.chunks(271)]
    random.Random(1).shuffle(tallies)
    assert sum(tallies, Tally.empty()) == whole.tally


@pytest.mark.slow
def test_one_wrong_digit_of_a_coefficient_is_found(tmp_path):
    rom = ROM.read_text(encoding="utf-8").replace("0.6635500992122553E1", "0.6635510992122553E1")
    (tmp_path / "rom.toml").write_text(rom, encoding="utf-8")
    sound, spoiled = (
        sweep(Computer(coeffs=coeffs), "sin", count=2000) for coeffs in ((), tmp_path / "rom.toml")
    )
    assert sound.failures(max_rel="6e-9") == []
    assert "the relative error is" in spoiled.failures(max_rel="6e-9")[0]
    assert spoiled.split.approximant.max_rel > 3 * sound.split.approximant.max_rel
    assert spoiled.split.rounding.max_rel < Decimal("5.1e-10")  # half a unit of the tenth digit


@pytest.mark.slow
def test_a_microprogram_wrong_at_a_single_argument_is_found(tmp_path):
    (tmp_path / "square.uasm").write_text(SPOILED)
    computer = Computer(settings={"digits": 7}, load=tmp_path / "square.uasm")
    options = {"low": "0.31", "high": "0.32", "reference": "x^2"}
    assert sweep(computer, "square", count=1000, **options).failures(max_ulp=1) == []
    found = sweep(computer, "square", exhaustive=True, **options)
    worst, next_worst = found.tally.worst[:2]
    assert (found.tally.count, worst.args) == (100_001, (Decimal("0.3141592"),))
    assert float(worst.ulp) == pytest.approx(50, abs=0.51)
    assert next_worst.ulp < 0.51
    assert found.tally.breaks.count == 1
    assert "at 0.3141592" in found.failures(max_ulp=1)[0]
