"""A compiled file: its header, what it refuses, and its use beside other microcode."""

import json
import pickle
from decimal import Decimal

import pytest

import decsim


@pytest.fixture
def compiled(bare, small_samples, tmp_path):
    def make(formula, name, computer=bare, **options):
        path = tmp_path / f"{name}.uasm"
        options = {"route": "composition", "low": 1, "high": 3, "output": path} | options
        return decsim.compile(computer, formula, name=name, **options), path

    return make


def test_the_header_is_true_of_the_file(bare, compiled):
    report, path = compiled("x^3 +\n 2.5", "cubic")
    text, loaded = path.read_text("utf-8"), bare.replace(load=path)
    assert text == report.source == compiled("x^3 + 2.5", "cubic")[0].source
    assert text.startswith("; cubic(x) = x^3 + 2.5\n") and path.parent.parent.name not in text
    assert "bare firmware, 8 + 4 digits" in text and not loaded.warnings
    words = len(loaded.image.words) - len(bare.image.words)
    constants = len(loaded.image.constants) - len(bare.image.constants)
    assert (report.words, report.constants) == (words, constants)
    assert f"{words} microwords and {constants} constants" in text
    worst = loaded.call("cubic", *report["worst"])
    error = abs(worst.value - (worst.args[0] ** 3 + Decimal("2.5")))
    assert float(error.scaleb(7 - worst.value.adjusted())) == pytest.approx(report.max_ulp, 1e-5)
    mean = decsim.profile(loaded, "cubic", count=300).rows[0].cycles.mean
    assert report.cycles.mean == pytest.approx(mean, rel=0.03)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"digits": 9}, "at most 8 digits"),
        ({"guard": 3}, "guard=4 or more"),
        ({"emax": 21}, "emax=20 or less"),
    ],
)
def test_it_refuses_a_machine_that_it_was_not_made_for(bare, compiled, settings, message):
    _, path = compiled("x^3 + 2.5", "cubic")
    made_for = bare.options["settings"]
    assert bare.replace(load=path, settings=made_for | {"digits": 7}).call("cubic", 2).value == 10.5
    with pytest.raises(decsim.DecsimError, match=f"cubic was compiled for {message}"):
        bare.replace(load=path, settings=made_for | settings)


@pytest.mark.slow
def test_it_refuses_another_angle_unit_if_it_calls_a_circular_routine(compiled):
    computer = decsim.Computer(firmware="precise-small", angle="deg")
    _, path = compiled("x*atan(x)", "g", computer)
    assert computer.replace(load=path).call("g", 1).value == Decimal("0.7853981634")
    with pytest.raises(decsim.DecsimError, match="compiled for --angle deg"):
        computer.replace(load=path, angle="rad")


def test_two_files_load_together_and_other_microcode_calls_them(bare, compiled, tmp_path):
    paths = [compiled("x^3 + 2.5", "cubic")[1], compiled("x/y", "ratio")[1], tmp_path / "own.uasm"]
    paths[2].write_text(".entry own(X, Y)\nmove H, Y | call f_ratio\ncall f_cubic\ngoto round\n")
    computer = bare.replace(load=paths)
    assert computer.call("own", 3, 2).value == Decimal("5.875")
    for outside in ((3, "0.9"), ("3.0000001", 2), (1, 2)):
        assert computer.call("own", *outside).flags == {"invalid"}
    with pytest.raises(decsim.DecsimError, match="a loaded file has that name"):
        compiled("x", "own", computer, output=None)


def test_a_routine_of_the_firmware_is_not_hidden(bare, compiled):
    with pytest.warns(decsim.Notice, match="this div replaces the firmware's"):
        report, path = compiled("1/x", "div")
    assert report.routine == "f_div_compiled"
    assert bare.replace(load=path).call("div", 2).value == Decimal("0.5")


def test_the_report_is_json_and_shows_itself(compiled):
    report, _ = compiled("x/y", "ratio")
    assert json.loads(report.to_json()) == report == pickle.loads(pickle.dumps(report))
    assert (report.low, report.high, report.pieces) == ("1", "3", [])
    assert repr(report).startswith("<CompileReport: ratio by composition, 0.5 ulp")
    assert "<img" in report._repr_html_()
