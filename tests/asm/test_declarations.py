"""`.computes`, `.role` and `.claims`."""

import re
from decimal import Decimal

import pytest

from decsim import Computer
from decsim.asm.export import export_firmware
from decsim.errors import DecsimError
from decsim.lab.debug.session import DebugSession

SQUARE = ".entry square(X)\n{}\n        fmul X, X, X\n        goto round\n"


@pytest.fixture
def load(tmp_path):
    def computer(text):
        (tmp_path / "user.uasm").write_text(text)
        return Computer(load=[tmp_path / "user.uasm"], engine="reference")

    return computer


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('.computes "x^2"', ("x^2", None, None)),
        ('.computes "x^2", -pi/2, e ; why', ("x^2", "-pi/2", "e")),
        ('.computes "x^2", -end, 7 // 2\n.define end = 1/4', ("x^2", "-0.25", "3")),
        ('.computes text\n.local text = "x*x"', ("x*x", None, None)),
    ],
)
def test_computes_is_recorded_and_changes_no_word(load, line, expected):
    image = load(SQUARE.format(line)).image
    formula, *ends = expected
    assert image.computes == {"square": ((formula,), (formula,), *ends, {})}
    assert image.fingerprint == load(SQUARE.format("")).image.fingerprint


@pytest.mark.parametrize(
    ("line", "message", "marked"),
    [
        ('.computes "1 + erff(x)"', "unknown function 'erff'", "erff"),
        ('.computes "x * y"', "uses y, but the entry point has one operand", "y"),
        ('.computes "2 * sin(x, x)"', "sin takes 1 argument, not 2", "sin(x, x)"),
        ('.computes "x *"', "expected a value", '"'),
        (".computes sin(x)", "expected a formula in quotes", "sin(x)"),
        ('.computes "x", 1', "both ends of an interval or neither", '.computes "x", 1'),
        ('.computes "x", pi, 3', "lower end must be below", "pi"),
        ('.computes "x", 0, 1/0', "division by zero", "1/0"),
        ('.computes "x", 0, top', "nothing is named 'top'", "top"),
        ('.computes "x", 0, X', "expected a number, not a register", "X"),
        ('.computes "x"\n.computes "1"', "second '.computes'", '.computes "1"'),
        ('other:\n.computes "x"', "outside any entry point", '.computes "x"'),
        (".role blok = square", "no role named 'blok'", "blok"),
        (".role block = square, sqare", "no routine named 'sqare'", "sqare"),
        ('.claims "paper"', "only a firmware", '.claims "paper"'),
    ],
)
def test_an_error_has_its_caret(load, line, message, marked):
    with pytest.raises(DecsimError) as caught:
        load(SQUARE.format(line))
    heading, source, carets = str(caught.value).split("\n")
    assert f"user.uasm:{2 + line.count(chr(10))}:" in heading
    assert message in heading
    assert source[slice(*re.search(r"\^+", carets).span())] == marked


def test_a_loaded_file_cannot_describe_the_last_entry_of_the_firmware(load):
    with pytest.raises(DecsimError, match="outside any entry point"):
        load('.computes "x"\n')


def test_the_debugger_calls_the_formula(load):
    session = DebugSession(load('.entry f(A, B)\n.computes "sqrt(x) - y"\n return\n'))
    assert session.evaluate("f(0.01, 1)") == Decimal("-0.9")
    with pytest.raises(DecsimError, match="has no value"):
        session.evaluate("f(-1, 1)")
    with pytest.raises(DecsimError, match="takes two arguments"):
        session.add_break("f", "false and f(1)")


@pytest.mark.parametrize("firmware", ["paper", "precise", "cordic"])
def test_a_firmware_without_declarations_has_its_roles_by_label(tmp_path, firmware):
    declared = Computer(firmware=firmware).image
    export_firmware(firmware, tmp_path)
    for path in tmp_path.rglob("*.uasm"):
        path.write_text(re.sub(r"(?m)^\.(role|claims) .*", "", path.read_text()))
    bare = Computer(firmware=tmp_path).image
    assert declared.roles.paper == (firmware == "paper")
    # No default label covers the tests by which `precise` decides on a second try.
    checks = {"check_rounding", "check_strictly"} if firmware == "precise" else set()
    # And a proof assumes no routine to be accurate by its label alone.
    declared_roles = declared.roles._replace(paper=False, accurate=frozenset())
    assert bare.roles._replace(rounding=bare.roles.rounding | checks) == declared_roles
    assert bare.fingerprint == declared.fingerprint


def test_a_declared_role_replaces_the_default_labels(load):
    routines = "kernel_a: return\nloop: return\n"
    assert load(routines).image.roles.block == {"block", "kernel_a"}
    assert load(routines + ".role block = loop").image.roles.block == {"block", "loop"}


def test_expressions_have_the_functions_of_the_catalogue(load):
    session = DebugSession(load('.if pow(2, 3) != 8 or arcsin(1) != pi/2\n.error "wrong"\n.end'))
    assert session.evaluate("floor(1e6 * sinh(1))") == 1175201
    assert session.evaluate("tanh(1e9) + exp10(2)") == 101
    for text in ("sinh(1e9)", "exp10(1e9)", "atanh(1)", "acos(2)"):
        with pytest.raises(DecsimError, match=r"more than 100,000 bits|has no value"):
            session.evaluate(text)
