"""An exported core in Verilator, driven through today's C header and through the released one."""

import subprocess
from binascii import crc_hqx
from pathlib import Path

from decsim.lab.bound.worst_case import checked_bound
from decsim.rtl.export.driver import c_header
from decsim.rtl.export.files import design_files

PROGRAMS = "verilator", "make", "g++", "gcc"
RELEASED_HEADER = Path(__file__).with_name("released") / "decsim.h"

# As docs/rtl.md has them
DONE, ABORTED, INEXACT, DIVIDE_BY_ZERO, INVALID = 2, 4, 0x100, 0x1000, 0x2000
FLAGS = "inexact", "underflow", "precision-loss", "overflow", "divide-by-zero", "invalid"
NOT_A_NUMBER, TOO_LONG, OTHER_CORE, WRONG_COUNT, OUT_OF_RANGE = range(-1, -6, -1)
TIMEOUT, UNKNOWN_FUNCTION, INTERRUPTED, FAULTED = range(-7, -11, -1)

_RELEASED_DRIVER = f"""\
#include <stdint.h>
uint32_t transfer(uint32_t offset, int write, uint32_t value);
#define DECSIM_READ(base, offset) transfer((uint32_t)((base) + (offset)), 0, 0)
#define DECSIM_WRITE(base, offset, value) transfer((uint32_t)((base) + (offset)), 1, value)
#include "{RELEASED_HEADER}"

int32_t released_call(uint32_t code, const char *x, const char *y, char *result)
{{
    return decsim_call(0, code, x, y, result);
}}
"""
_STRICT_C = "gcc -std=c99 -pedantic -Wall -Wextra -Wconversion -Werror -O2 -c"
_BUILD = (
    "verilator --cc --exe --build -j 2 --output-split 0 "
    "-MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0"
)


def code(name):
    return f"{crc_hqx(name.encode(), 0xFFFF):x}"


def status_of(flags):
    return DONE | sum(0x100 << k for k, flag in enumerate(FLAGS) if flag in flags)


def run(command, folder, given=None):
    done = subprocess.run(
        command.split(), cwd=folder, input=given, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


class Host:
    """`number` is the C type of the core's numbers. The core has `fma`, and passes the lint."""

    def __init__(self, computer, folder, number):
        self.computer, self.folder, image = computer, folder, computer.image
        self.bounds = {name: checked_bound(computer, name) for name in computer.functions}
        files = {
            **design_files(image, "wishbone"),
            "decsim.h": c_header(image, computer.max_cycles, self.bounds),
            "strict.c": '#include "decsim.h"\n',
            "released.c": _RELEASED_DRIVER,
            "host.cpp": Path(__file__).with_suffix(".cpp").read_text(),
        }
        for name, text in files.items():
            (folder / name).write_text(text)
        run(f"{_STRICT_C} strict.c released.c", folder)
        sources = "decsim.v decsim_wishbone.v host.cpp -LDFLAGS ../released.o"
        options = f"-Wall --top-module decsim_wishbone -CFLAGS -DNAMED_FMA={number}_fma -o host"
        run(f"{_BUILD} {options} {sources}", folder)

    def __call__(self, *lines):
        """The words of each answer that has any, from a core that was just reset."""
        answers = run("obj_dir/host", self.folder, "\n".join(lines)).splitlines()
        return [words for words in map(str.split, answers) if words]

    def calls(self, *lines):
        """Likewise, where each answer begins with a status."""
        return [(int(status), *rest) for status, *rest in self(*lines)]
