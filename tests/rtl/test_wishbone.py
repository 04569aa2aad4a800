"""What drops into a design: the Wishbone wrapper, the two headers and the ROM files' directory."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from find_libpython import find_libpython
from machines import bare, computer
from programs import unavailable

import decsim
from decsim.rtl.export.interface import function_code, port_widths
from decsim.rtl.export.interface import options as options_of

RUNAWAY = ".entry spin(X)\n.again: goto .again\n.entry deep(X)\n.again: call .again\n"
KEPT = ["add", "mul", "div", "sqrt", "spin", "deep"]
CORE = "add,sub,mul,div,cmp,sqrt,sin,cos,ln,exp"

CALCULATOR = Path(__file__).parents[2] / "examples" / "calculator" / "calculator.uasm"

C_CALLER = """\
#include <stdint.h>
static uint32_t (*reader)(uint32_t);
static void (*writer)(uint32_t, uint32_t);
#define DECSIM_READ(base, offset) reader((uint32_t)((base) + (offset)))
#define DECSIM_WRITE(base, offset, value) writer((uint32_t)((base) + (offset)), value)
#include "decsim.h"

int32_t call(uint32_t (*r)(uint32_t), void (*w)(uint32_t, uint32_t), uint32_t code,
             const char *x, const char *y, char *result)
{
    reader = r, writer = w;
    return decsim_call(0, code, x, y, result);
}
""" + "".join(f"uint32_t code_{name} = DECSIM_CODE_{name.upper()};\n" for name in KEPT)
STRICT_C = "gcc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror"

USER = """\
`include "decsim.vh"
module user;
    reg clk = 0, start = 1;
    wire done;
    wire [`DECSIM_NUMBER_BITS-1:0] result;
    wire [`DECSIM_FLAG_BITS-1:0] flags;
    decsim #(.ROM_DIR("roms/decimal")) core (
        .clk(clk), .rst(1'b0), .start(start), .entry(`DECSIM_ENTRY_DIV),
        .x(73'h0_0001_02000000000000), .y(73'h0_0001_03000000000000),
        .done(done), .result(result), .flags(flags));
    always #1 clk = !clk;
    initial begin
        #2 start = 0;
        #1000 $display("%b %h %b", done, result, flags[`DECSIM_FLAG_INEXACT]);
        $finish;
    end
endmodule
"""


def run(command, folder):
    done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.slow
@pytest.mark.needs("iverilog", "vvp", "gcc")
@pytest.mark.filterwarnings("ignore:the bench leaves out spin")
@pytest.mark.parametrize(
    ("firmware", "settings", "more"),
    [
        ("paper", {}, []),
        pytest.param("paper", {"digits": 16, "emax": 6144}, ["sin"], marks=pytest.mark.hardware),
        pytest.param("paper", {"digits": 7, "emax": 9}, [], marks=pytest.mark.hardware),
        pytest.param("paper", {"digits": 34, "guard": 14}, [], marks=pytest.mark.hardware),
        pytest.param("precise", {"digits": 12}, CORE.split(","), marks=pytest.mark.hardware),
    ],
    ids=str,
)
def test_an_outside_master_and_the_c_header_drive_the_wrapper(
    tmp_path, monkeypatch, firmware, settings, more
):
    if not find_libpython():
        unavailable("cocotb needs Python as a shared library, which Debian's libpython3-dev brings")
    (tmp_path / "runaway.uasm").write_text(RUNAWAY)
    options = {"firmware": firmware, "settings": settings, "load": str(tmp_path / "runaway.uasm")}
    options |= {"only": KEPT + more, "engine": "reference", "max_cycles": 3000}
    decsim.write_rtl(decsim.Computer(**options), tmp_path, bus="wishbone")
    (tmp_path / "caller.c").write_text(C_CALLER)
    run(f"{STRICT_C} -shared -fPIC -o caller.so caller.c", tmp_path)

    monkeypatch.syspath_prepend(Path(__file__).parent)
    monkeypatch.delitem(os.environ, "PYTEST_CURRENT_TEST")  # or the runner exits in our place
    runner, top = get_runner("icarus"), "decsim_wishbone"
    sources = [tmp_path / "decsim.v", tmp_path / f"{top}.v"]
    runner.build(sources=sources, includes=[tmp_path], hdl_toplevel=top, build_dir=tmp_path)
    given = {"COMPUTER": json.dumps(options), "C_LIBRARY": str(tmp_path / "caller.so")}
    results = runner.test("wishbone_bench", top, extra_env=given)
    assert get_results(results) == (7, 0)


@pytest.mark.slow
@pytest.mark.needs("iverilog", "vvp")
def test_a_design_finds_its_entry_in_the_header_and_its_roms_elsewhere(tmp_path):
    decsim.write_rtl(computer(only="add,div"), tmp_path)
    (roms := tmp_path / "roms" / "decimal").mkdir(parents=True)
    for file in tmp_path.glob("*.hex"):
        file.rename(roms / file.name)
    (tmp_path / "user.v").write_text(USER)
    run("iverilog -o user user.v decsim.v", tmp_path)
    assert run("vvp user", tmp_path).splitlines()[0] == "1 0000006666666667000 1"
    released = "entry, x, y, clk, rst, busy, done, result, flags, fault, address, retire, start"
    assert f"module decsim({released});" in (tmp_path / "decsim.v").read_text()


def test_a_functions_code_is_the_crc_of_its_name():
    assert function_code("123456789") == 0x29B1  # the published check value of CCITT-FALSE


def test_two_functions_with_one_code_and_an_unknown_bus_are_refused(tmp_path):
    by_code = {}
    names = (f"g{k * k * k}" for k in range(9999))
    other = next(n for n in names if by_code.setdefault(function_code(n), n) != n)
    one = by_code[function_code(other)]
    machine = bare(f"return\n.entry {one}(X)\nreturn\n.entry {other}(X)\nreturn")
    with pytest.raises(decsim.DecsimError, match=f"{one} and {other} have the same code"):
        decsim.write_rtl(machine, tmp_path, bus="wishbone")
    with pytest.raises(decsim.DecsimError, match=r"unknown bus 'axi'.*wishbone"):
        decsim.write_rtl(machine, tmp_path, bus="axi")
    assert not list(tmp_path.iterdir())


@pytest.mark.hardware
@pytest.mark.needs("verilator")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"firmware": "precise", "digits": 16, "multiplier": "digit", "divider": "digit"},
        {"firmware": "cordic", "digits": 7, "shifter": "serial", "summator_digits": 3},
        {"digits": 34, "guard": 14, "multiplier": "signed", "only": "mul"},
        {"digits": 8, "multiplier": "array", "only": "cmp"},
        {"only": "add,sub,mul,div"},
        {
            "firmware": "precise",
            "angle": "dynamic",
            "load": CALCULATOR,
            "only": "polar,sto,fma,deg",
        },
        {"rounding": "dynamic", "only": "add"},
    ],
    ids=str,
)
def test_verilator_has_nothing_to_say(tmp_path, options):
    machine = computer(**options)
    decsim.write_rtl(machine, tmp_path, bus="wishbone")
    macros = port_widths(machine.image) | options_of(machine.image) | {"CYCLE_LIMIT": 1}
    defines = " ".join(f"-D{name}={value}" for name, value in macros.items())
    driver = Path(decsim.__file__).parent / "rtl" / "simulation" / "driver.v"
    (tmp_path / "driver.v").write_text(driver.read_text())
    for rest in "decsim_wishbone.v", "bench.v --timing", f"driver.v {defines}":
        assert run(f"verilator --lint-only -Wall decsim.v {rest}", tmp_path) == ""


def test_an_ieee_format_with_no_encoding_gets_no_bus(tmp_path):
    (tmp_path / "main.uasm").write_text(".ieee 9, 99\n.entry f(X)\nreturn\n")
    with pytest.raises(decsim.DecsimError, match="takes DPD words on its bus, and only decimal32"):
        decsim.write_rtl(decsim.Computer(firmware=tmp_path), tmp_path / "core", bus="wishbone")
