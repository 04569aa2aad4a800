"""State, modes, and many operands and results, from C through the bus to the twin in Verilator."""

import subprocess

import pytest

import decsim

MICROCODE = """\
.state total, seen[2]
.entry tally(A) -> none
        recall  V, total
        fadd    X, X, V
        save    X, total        | return
.entry so_far()
        recall  X, total        | goto round
.entry reversed(A, B, C, D, E, F, G) -> G, F, E, D, C, B, A
        save    G, seen[1]      | return
"""

HOST = r"""
#include <cstdio>
#include "Vdecsim_wishbone.h"
static Vdecsim_wishbone *bus;
static void tick() { bus->clk_i = 1; bus->eval(); bus->clk_i = 0; bus->eval(); }
static uint32_t transfer(uint32_t offset, bool write, uint32_t value)
{
    bus->adr_i = offset >> 2, bus->we_i = write, bus->dat_i = value, bus->sel_i = 15;
    bus->cyc_i = bus->stb_i = 1;
    do tick(); while (!bus->ack_o);
    value = bus->dat_o, bus->cyc_i = bus->stb_i = 0;
    tick();
    return value;
}
#define DECSIM_READ(base, offset) transfer((base) + (offset), false, 0)
#define DECSIM_WRITE(base, offset, value) transfer((base) + (offset), true, value)
#include "decsim.h"

int main()
{
    char text[DECSIM_TEXT_SIZE], out[7][DECSIM_TEXT_SIZE];
    const char *seven[] = {"1", "0.02", "3", "-4", "5", "0006", "7e9"};
    const char *bad[] = {"1", "2", "1e999"};
    bus = new Vdecsim_wishbone;
    bus->rst_i = 1, tick(), tick(), bus->rst_i = 0;

    decsim_call(0, DECSIM_CODE_TALLY, "1.5", 0, text);
    decsim_call_with(0, DECSIM_CODE_TALLY, 1, seven + 2, 0, out);
    decsim_call(0, DECSIM_CODE_DIV, "1", "0", text);
    decsim_call(0, DECSIM_CODE_SO_FAR, 0, 0, text), printf("total %s\n", text);
    decsim_call_with(0, DECSIM_CODE_REVERSED, 7, seven, 7, out);
    for (auto &each : out) printf("%s ", each);
    decsim_get_state(0, DECSIM_STATE_OF_SEEN + 1, text), printf("\nseen %s\n", text);
    decsim_call_with(0, DECSIM_CODE_FMA, 3, seven + 1, 1, out), printf("fma %s\n", out[0]);
    int32_t status = decsim_call_with(0, DECSIM_CODE_FMA, 3, bad, 1, out);
    printf("invalid %d\n", !!(status & DECSIM_INVALID));

    decsim_set_mode(0, DECSIM_ROUNDING_FLOOR, -1);
    decsim_set_mode(0, -1, DECSIM_ANGLE_GRAD);
    DECSIM_WRITE(0, DECSIM_MODE, 0x1f);
    decsim_call(0, DECSIM_CODE_DIV, "2", "3", text), printf("floor %s\n", text);
    decsim_call(0, DECSIM_CODE_ATAN, "1", 0, text), printf("grads %s\n", text);
    printf("errors %d %d %d %d\n", decsim_set_mode(0, 7, -1), decsim_get_state(0, 3, text),
           decsim_call(0, DECSIM_CODE_FMA, "1", "2", text),
           decsim_call_with(0, DECSIM_CODE_DIV, 3, seven, 1, out));

    decsim_clear(0);
    decsim_call(0, DECSIM_CODE_SO_FAR, 0, 0, text), printf("cleared %s", text);
    decsim_call(0, DECSIM_CODE_DIV, "2", "3", text), printf(" %s\n", text);
}
"""

EXPECTED = """\
total 4.5
7e9 6 5 -4 3 2e-2 1
seen 7e9
fma -3.94
invalid 1
floor 6.666666666e-1
grads 5e1
errors -5 -5 -4 -4
cleared 0 6.666666667e-1
"""


def run(command, folder):
    done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def exported(tmp_path):
    (source := tmp_path / "own.uasm").write_text(MICROCODE)
    computer = decsim.Computer(
        firmware="precise-small",
        angle="dynamic",
        settings={"rounding": "dynamic"},
        load=source,
        only="tally,so_far,reversed,fma,div,atan",
    )
    decsim.write_rtl(computer, tmp_path, bus="wishbone")
    return tmp_path


@pytest.mark.slow
@pytest.mark.needs("iverilog", "vvp")
def test_the_bench_passes(exported):
    run("iverilog -o bench decsim.v bench.v", exported)
    assert "PASS" in run("vvp bench", exported)


@pytest.mark.hardware
@pytest.mark.needs("verilator", "make", "g++")
def test_a_c_program_keeps_a_session(exported):
    (exported / "host.cpp").write_text(HOST)
    build = "verilator --cc --exe --build -j 2 -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0"
    run(f"{build} --top-module decsim_wishbone decsim.v decsim_wishbone.v host.cpp", exported)
    assert run("obj_dir/Vdecsim_wishbone", exported).split() == EXPECTED.split()
