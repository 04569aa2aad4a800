"""nextpnr on a core with its bus, and on components far smaller than the twin."""

import pytest
from amaranth.back import verilog
from amaranth.hdl import Module
from amaranth.lib import memory, wiring
from amaranth.lib.wiring import In, Out
from machines import computer

import decsim
from decsim import Computer
from decsim.rtl.placement import ScanWrapper, place, place_component
from decsim.rtl.synthesis import synthesize_files

CORE = "add,sub,mul,div,cmp,sqrt,sin,cos,ln,exp"


class Sum(wiring.Component):
    def __init__(self, bits):
        super().__init__({"a": In(bits), "b": In(bits), "sum": Out(bits)})

    def elaborate(self, platform):
        m = Module()
        m.d.sync += self.sum.eq(self.a + self.b)
        return m


class Store(wiring.Component):
    """40 block RAMs of 256 × 16 bits."""

    at: In(8)
    given: In(640)
    found: Out(640)

    def elaborate(self, platform):
        m = Module()
        m.submodules.store = store = memory.Memory(shape=640, depth=256, init=[])
        read, write = store.read_port(), store.write_port()
        m.d.comb += [write.addr.eq(self.at), write.data.eq(self.given), write.en.eq(self.at[0])]
        m.d.comb += [read.addr.eq(~self.at), self.found.eq(read.data)]
        return m


@pytest.mark.hardware
@pytest.mark.needs("yosys", "nextpnr-ice40")
def test_a_twelve_digit_core_with_its_bus_is_placed_on_an_hx8k():
    core = computer(firmware="precise-small", digits=12, only=CORE)
    report = decsim.synthesize(core, place=True, bus="wishbone")
    assert report["placement"]["obstacle"] is None
    assert report["placement"]["megahertz"] > 12
    assert {"wishbone", "registers", "multiplier"} < {row["unit"] for row in report["units"]}


@pytest.mark.hardware
@pytest.mark.needs("yosys")
def test_twelve_digits_with_second_tries_are_within_the_size_of_an_hx8k():
    """Routing so full a device takes long, so tools/figures/measure_hardware.py does it."""
    core = computer(firmware="precise", digits=12, only=CORE)
    total = decsim.synthesize(core, bus="wishbone")["total"]
    assert total["logic_cells"] <= 7680
    assert total["block_rams"] <= 32


@pytest.mark.hardware
@pytest.mark.needs("nextpnr-ice40")
@pytest.mark.usefixtures("every_yosys")
def test_more_ports_than_pins_are_placed_and_a_longer_carry_is_slower():
    short, long = (place_component(Sum(bits)) for bits in (8, 128))
    assert long.logic_cells >= 3 * 128  # nothing is lost: a flip-flop for each bit of a port
    assert 20 < long.megahertz < short.megahertz / 2


@pytest.mark.hardware
@pytest.mark.needs("nextpnr-ice40")
@pytest.mark.usefixtures("every_yosys")
def test_logic_cells_are_packed_as_nextpnr_packs_them():
    mapped = synthesize_files({"decsim.v": verilog.convert(ScanWrapper(Sum(128)), name="decsim")})
    packed = place_component(Sum(128))
    assert mapped.total.logic_cells == pytest.approx(packed.logic_cells, rel=0.02)


@pytest.mark.hardware
@pytest.mark.needs("nextpnr-ice40")
@pytest.mark.usefixtures("every_yosys")
def test_a_design_that_does_not_fit_says_why():
    found = place_component(Store())
    assert found.megahertz is None
    assert found.obstacle.endswith("needs 40 block RAMs, and the largest iCE40, the HX8K, has 32")


def test_a_missing_nextpnr_is_named_with_its_package():
    assert "apt install nextpnr-ice40" in place(Computer().image).obstacle
