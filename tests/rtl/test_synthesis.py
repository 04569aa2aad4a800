"""Yosys on designs small enough to count by hand, and on the default machine."""

import random

import pytest

from decsim import Computer
from decsim.errors import DecsimError
from decsim.host import programs
from decsim.rtl.synthesis import Size, synthesize, synthesize_files

_WORDS = "".join(
    f"rom[{at}] = {w};" for at, w in enumerate(random.Random(1).sample(range(1 << 16), 256))
)

COUNTED = rf"""
module decsim(input clk, input [7:0] a, b, output [7:0] y, output [15:0] word, output parity);
  \decsim.gate gate(clk, a, b, y);
  \decsim.store store(clk, a, word);
  assign parity = ^b[3:0];
endmodule
module \decsim.gate (input clk, input [7:0] a, b, output reg [7:0] y);
  wire [7:0] late;
  \decsim.gate.delay delay(clk, a, late);
  always @(posedge clk) y <= late ^ b;
endmodule
module \decsim.gate.delay (input clk, input [7:0] a, output reg [7:0] y);
  always @(posedge clk) y <= a;
endmodule
module \decsim.store (input clk, input [7:0] at, output reg [15:0] word);
  reg [15:0] rom [0:255];
  initial begin {_WORDS} end
  always @(posedge clk) word <= rom[at];
endmodule
"""
LATCHED = COUNTED.replace("always @(posedge clk) y <= a;", "always @* if (clk) y = a;")


def synthesize_verilog(source):
    return synthesize_files({"decsim.v": source})


@pytest.mark.slow
@pytest.mark.usefixtures("every_yosys")
def test_every_cell_is_counted_in_its_unit():
    found = synthesize_verilog(COUNTED)
    assert found.units == {
        "gate": Size(logic_cells=16, luts=8, flip_flops=16),  # 8 flip-flops share a table's cell
        "store": Size(rom_bits=4096, block_rams=1),
        "top": Size(logic_cells=1, luts=1),
    }
    assert found.size("gate.delay") == Size(logic_cells=8, flip_flops=8)
    assert (found.total, found.latches) == (Size(17, 9, 16, 4096, 1), 0)


@pytest.mark.slow
@pytest.mark.usefixtures("every_yosys")
def test_a_planted_latch_is_found():
    assert synthesize_verilog(LATCHED).latches == 8


@pytest.mark.slow
@pytest.mark.needs("yosys")
def test_a_design_is_mapped_once_unless_its_file_is_damaged(monkeypatch, tmp_path):
    monkeypatch.setenv("DECSIM_CACHE", str(tmp_path))
    runs, folder = [], programs.scratch_folder
    monkeypatch.setattr(
        programs, "scratch_folder", lambda files: runs.append(files) or folder(files)
    )
    first = synthesize_verilog(COUNTED)
    assert (synthesize_verilog(COUNTED), len(runs)) == (first, 1)
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes().replace(b"4096", b"4097"))
    assert (synthesize_verilog(COUNTED), len(runs)) == (first, 2)


@pytest.mark.usefixtures("every_yosys")
def test_a_failure_quotes_its_reason():
    with pytest.raises(DecsimError, match=r"yosys failed: syntax error"):
        synthesize_verilog("module decsim(; endmodule")


def test_a_missing_yosys_is_named_with_its_package():
    with pytest.raises(DecsimError, match=r"yosys is not installed.*apt install yosys"):
        synthesize(Computer().image)


@pytest.mark.hardware
@pytest.mark.usefixtures("every_yosys")
def test_the_default_machine_has_no_latches():
    image = Computer().image
    found = synthesize(image)
    assert found.latches == 0
    assert {"summator", "multiplier", "shifter", "exponent", "sequencer"} <= set(found.units)
    assert found.units["summator"].luts >= 14 * 4  # a table at least for each bit of a sum
    assert found.units["multiplier"].flip_flops >= 3 * 13 * 4  # a factor and a double product
    assert found.total.rom_bits == (
        len(image.words) * image.word_bits + len(image.constants) * image.constant_bits
    )
    if found.tool.startswith("yosys 0.23"):  # each release maps in its own way
        assert found.total.logic_cells <= 4200
