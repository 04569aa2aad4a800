"""The first release's manual showed `synthesize`, `place` and `Computer.image` by these paths."""

import pytest
from machines import bare

import decsim
from decsim.rtl.placement import place
from decsim.rtl.synthesis import synthesize

SHIFT = "shr X, X, Y.e | return"


@pytest.mark.hardware
@pytest.mark.needs("yosys")
def test_synthesize_takes_an_image_and_gives_the_size_of_each_unit():
    computer = bare(SHIFT, digits=7, guard=2)
    found, report = synthesize(computer.image), decsim.synthesize(computer)
    cells = {row["unit"]: row["logic_cells"] for row in report["units"]}
    assert found.units["shifter"].logic_cells == cells["shifter"] > 0
    assert found.total.logic_cells == sum(size.logic_cells for size in found.units.values())
    assert (found.latches, found.tool) == (0, report["tool"])


def test_place_takes_an_image_and_says_why_it_has_no_clock_rate():
    placed = place(bare(SHIFT).image)
    assert (placed.device, placed.megahertz, placed.logic_cells) == ("iCE40 HX8K", None, None)
    assert "nextpnr-ice40 is not installed" in placed.obstacle


@pytest.mark.hardware
@pytest.mark.needs("yosys", "nextpnr-ice40")
def test_place_takes_an_image_and_gives_a_clock_rate():
    assert 1 < place(bare(SHIFT, digits=7, guard=2).image).megahertz < 500
