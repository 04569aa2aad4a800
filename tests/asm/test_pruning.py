"""`only`: the words and the constants that some functions can reach."""

import json

import pytest
from machines import computer

import decsim
from decsim import DecsimError
from decsim.machine import core
from decsim.machine.numbers.operands import to_number

ARGS = "0.5", "-0.9", "3", "1e-7", "0.004", "47.5", "1.5", "1e22", "0", "0.999999", "3e-5"

TABLES = """\
        load    X, lone         | return
.entry pick(X)
        eset    i0, second - 1
        eadd    i0, i0, X.e
        load    X, i0           | return
.entry offset(X)
        load    X, first + X.e  | goto done
.entry literal(X)
        load    X, 77
done:   return
first:  .float  10, 11
lone:   .float  12
second: .float  20, 21, 22
        return
unused: .float  30, 31"""


def ending(machine, function, *args):
    result = machine.call(function, *args)
    return result.value, result.flags, result.cycles


@pytest.fixture
def tables(tmp_path):
    (tmp_path / "main.uasm").write_text(f".entry f(X)\n{TABLES}\n")
    return decsim.Computer(firmware=tmp_path, engine="reference")


@pytest.mark.parametrize(
    ("function", "words", "constants", "values"),
    [
        ("f", 1, 1, {"1": 12}),
        ("pick", 3, 6, {"0.005": 10, "0.5": 12, "5": 20, "500": 22}),
        ("offset", 2, 6, {"0.5": 10, "5": 11, "50": 12, "500": 20}),
        ("literal", 2, 1, {"1": 77}),
    ],
)
def test_a_table_is_kept_whole_and_a_lone_constant_alone(
    tables, function, words, constants, values
):
    kept = tables.replace(only=function)
    assert list(kept.functions) == [function]
    assert (len(kept.image.words), len(kept.image.constants)) == (words, constants)
    assert {x: kept.call(function, x).value for x in values} == values


def test_all_constants_stay_if_they_are_indexed_by_plain_numbers(tmp_path):
    (path := tmp_path / "f.uasm").write_text(
        ".entry f(X)\ncall f_sin\neset i6, 9\nload X, i6 | return\n"
    )
    whole = decsim.Computer(load=path)
    assert whole.replace(only="f").image.constants == whole.image.constants


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"scheme": "jacobi-fixed", "angle": "deg"},
        {"firmware": "cordic"},
        {"scheme": "horner", "precision": "enhanced"},
        {"firmware": "cordic", "angle": "deg"},
        {"firmware": "precise"},
        {"firmware": "precise", "guard": 2, "digits": 7},
        {"firmware": "precise-small", "scheme": "jacobi", "angle": "deg", "digits": 16},
    ],
    ids=str,
)
@pytest.mark.slow
def test_each_function_alone_gives_the_results_and_the_clocks_of_the_whole(options):

    whole = computer(engine="reference", **options)

    def run(image, function, args):
        numbers = [to_number(whole.operand(x), whole.description) for x in args]
        state = core.start(image, image.entries[function].address, numbers)
        core.run(image, state, whole.max_cycles)
        return core.outcome(state)

    for function, arity in whole.functions.items():
        image = whole.assembly.only([function]).image
        assert len(image.words) < len(whole.image.words)
        for args in zip(*(ARGS, ARGS[::-1])[:arity], strict=True):
            assert run(image, function, args) == run(whole.image, function, args), (function, args)


@pytest.mark.slow
def test_asm_explore_and_rtl_agree_to_the_bit(tmp_path):
    names = ["add", "mul", "div", "sin", "ln"]
    kept = computer(only="add, mul,div,SIN,ln")
    bits = decsim.rom(kept, tmp_path / "rom.hex")["bits"]
    fixed = {"vary": {"scheme": "parallel"}, "count": 3, "engine": "reference"}
    assert decsim.explore(*names, **fixed).rows[0].rom_bits == bits
    assert decsim.explore("sin", only=names, **fixed).rows[0].rom_bits == bits
    assert json.loads(decsim.write_rtl(kept, tmp_path).to_json())["bits"] == bits
    lines = [len((tmp_path / f"{r}.hex").read_text().split()) for r in ("microcode", "constants")]
    assert lines[0] * 179 + lines[1] * 73 == bits < decsim.rom(computer())["bits"] * 0.7


@pytest.mark.slow
def test_the_other_commands_take_the_functions_that_are_kept():
    kept = computer(only=("lg", "sqrt"))
    assert ending(kept, "log10", 2) == ending(computer(), "log10", 2)
    assert [row.function for row in decsim.sweep(kept, count=20).rows] == ["sqrt", "log10"]
    assert "f_sin" not in decsim.listing(kept, symbols=True)
    assert decsim.profile(kept, "sqrt", count=5).rows[0].cycles.mean > 0


def test_a_typed_line_gets_its_constants_but_no_routine_that_was_left_out():
    kept = computer(only="add")
    image = kept.assembly.with_line("fadd X, X, 1234.5", "add")
    assert image.words[: len(kept.image.words)] == kept.image.words
    assert image.constants[:-1] == kept.image.constants
    assert image.constants[-1].mantissa[:7] == (0, 1, 2, 3, 4, 5, 0)
    with pytest.raises(DecsimError, match="needs a routine that --only has left out"):
        kept.assembly.with_line("call f_sin", "add")
    with pytest.raises(DecsimError, match="needs a table that --only has left out"):
        kept.assembly.with_line("eset K, f_tan.table", "add")


def test_a_power_is_not_quietly_made_of_products():
    with pytest.raises(DecsimError, match="--only leaves out pow"):
        decsim.calculate(computer(only="add,mul"), "2^3")


@pytest.mark.parametrize("name", ["rom.mif", "ROM.COE", "rom.bin"])
def test_a_name_that_promises_another_format_gets_a_notice(tmp_path, name):
    with pytest.warns(decsim.Notice, match="holds decsim's own hex image of both ROMs, not "):
        decsim.rom(computer(only="add"), tmp_path / name)
    assert (tmp_path / name).read_text().startswith("// decsim ROM image")


@pytest.mark.parametrize(
    ("only", "message"),
    [
        ("sin,coss", "unknown function 'coss'; did you mean"),
        ("cbrt", "the firmware paper has no cbrt"),
        (",", "--only needs the names of functions"),
        ([], "--only needs the names of functions"),
        ("cos,tan", "--only leaves out sin; it keeps cos, tan"),
    ],
)
def test_a_wrong_name_is_explained(only, message):
    with pytest.raises(DecsimError, match=message):
        decsim.Computer(only=only).call("sin", 1)
