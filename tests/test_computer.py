import json
import re
from decimal import Decimal
from pathlib import Path

import pytest

import decsim
from decsim import Computer, DecsimError


@pytest.fixture(scope="module")
def computer():
    return Computer()


@pytest.mark.parametrize("argument", ["25", 25, Decimal("2.5E1"), "0.25D 02", "+25."])
def test_arguments(computer, argument):
    assert computer.call("sqrt", argument).value == 5


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (("mul", 10, 100), "1000"),
        (("div", 1, 8), "0.125"),
        (("mul", "1e20", "2.5"), "2.5E+20"),
        (("sub", -3, -3), "0"),
    ],
)
def test_a_value_prints_plainly(computer, call, text):
    assert str(computer.call(*call).value) == text


def test_a_long_argument_is_rounded_first(computer):
    assert computer.call("add", "1.23456789055", 0).args == (Decimal("1.234567891"), 0)


@pytest.mark.parametrize(("spelled", "name"), [("LG", "log10"), ("10^X", "exp10"), ("Tg", "tan")])
def test_the_papers_names(computer, spelled, name):
    assert computer.call(spelled, 1).function == name


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (("sine", 1), "unknown function 'sine'; did you mean 'sin'?"),
        (("sin", 1, 2), "sin takes 1 argument, not 2"),
        (("sin", 0.5), "not the float 0.5"),
        (("sin", Decimal("NaN")), "NaN is not a number"),
        (("sin", "1e100"), "outside the machine's range"),
        (("sin", "9.99999999999e99"), "outside the machine's range"),
        (("sin", "1e-100"), "outside the machine's range"),
    ],
)
def test_bad_calls(computer, call, message):
    with pytest.raises(DecsimError, match=re.escape(message)):
        computer.call(*call)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"settings": {"digit": 9}}, "unknown machine key 'digit'; did you mean 'digits'?"),
        ({"settings": {"digits": 35}}, "digits must be a whole number from 7 to 34, not '35'"),
        ({"settings": {"guard": "x"}}, "guard must be a whole number from 2 to 14"),
        ({"settings": {"summator_digits": 15}}, "summator_digits must be from 1 to 14"),
        ({"settings": {"rounding": "halfeven"}}, "did you mean 'half-even'?"),
        ({"scheme": "jakobi"}, "did you mean 'jacobi'?"),
        ({"firmware": "papers"}, "did you mean 'paper'?"),
        ({"max_cycles": 0}, "the cycle limit must be from 1"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(DecsimError, match=re.escape(message)):
        Computer(**options)


def test_settings_go_before_the_machine_file_and_that_before_the_precision(tmp_path):
    path = tmp_path / "machine.toml"
    path.write_text('digits = 12\nemax = 9\nshifter = "serial"\n')
    machine = Computer(precision="enhanced", machine=path, settings={"emax": 50}).description
    assert (machine.digits, machine.guard, machine.emax, machine.shifter) == (12, 3, 50, "serial")


def test_a_bad_machine_file_is_named(tmp_path):
    path = tmp_path / "machine.toml"
    path.write_text("gaurd = 4\n")
    with pytest.raises(DecsimError, match=r"machine\.toml.*did you mean 'guard'"):
        Computer(machine=path)


def test_the_engines_have_no_host_arithmetic_to_answer_with():
    package = Path(decsim.__file__).parent
    for path in [*package.glob("machine/*.py"), *package.glob("native/*.py")]:
        source = path.read_text(encoding="utf-8")
        assert not re.search(r"(import|from) (decimal|mpmath|fractions)|\bfloat\(", source), path


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("rounding", "down"),
        ("summator_digits", 1),
        ("multiplier", "digit"),
        ("divider", "digit"),
        ("shifter", "serial"),
    ],
)
def test_the_lengthened_machine_takes_the_same_branch_of_the_source(tmp_path, key, value):
    source = f".entry f(X)\n.if {key} == {json.dumps(value)}\nset invalid, true\n.end\nreturn\n"
    (tmp_path / "main.uasm").write_text(source, encoding="utf-8")
    longer = Computer(firmware=tmp_path, settings={key: value}).lengthened()
    assert longer.call("f", 1).flags == {"invalid"}
