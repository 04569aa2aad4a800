from decsim.rtl.placement import Placement
from decsim.rtl.synthesis import Size, Synthesis
from decsim.views.rtl import synthesis_json, synthesis_report

MODULES = {
    "": Size(100, 100),
    "rom": Size(400, 400, 0, 50_000, 20),
    "summator": Size(500, 450, 60),
    "summator.adder": Size(1000, 1000),
}


def test_the_table_ranks_the_units_and_sums_them():
    placed = Placement("iCE40 HX8K", "nextpnr-ice40 0.4", 1900, 12.34)
    report = synthesis_report(Synthesis(MODULES, 0, "yosys 0.23"), placed)
    assert [" ".join(line.split()) for line in report.splitlines()[2:6]] == [
        "summator 1,500 1,450 60 - - 75%",
        "rom 400 400 - 50,000 20 20%",
        "top 100 100 - - - 5%",
        "in all 2,000 1,950 60 50,000 20 100%",
    ]
    assert "no latches" in report and "12.3 MHz" in report
    assert max(map(len, report.splitlines())) <= 80


def test_latches_and_an_obstacle_are_told():
    found, placed = Synthesis(MODULES, 3, "yosys"), Placement("HX8K", "nextpnr", obstacle="too big")
    assert synthesis_report(found, placed).endswith("3 latches.\nNo clock estimate: too big.")
    data = synthesis_json(found, placed)
    assert (data["latches"], data["total"]["logic_cells"]) == (3, 2000)
    assert (data["units"][1]["rom_bits"], data["placement"]["megahertz"]) == (50_000, None)
