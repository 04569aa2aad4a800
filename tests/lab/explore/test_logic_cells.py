"""Logic cells as a cost."""

import pytest
from rivals import explore, firmware

from decsim.errors import DecsimError
from decsim.views.explore.data import explore_json


@pytest.mark.hardware
@pytest.mark.needs("yosys")
def test_a_slower_design_is_unbeaten_if_it_is_smaller(tmp_path):
    source = ".entry mul(X, Y)\nshr X, X, 3\nreturn\n"
    found = explore(
        ["mul"],
        {"shifter": None},
        low="0.5",
        high="0.5",
        count=1,
        synth=True,
        firmware=firmware(tmp_path / "shifts", source),
        settings={"digits": 7, "guard": 2},
        engine="reference",
    )
    barrel, serial = explore_json(found)["rows"]
    assert (barrel["cycles"], serial["cycles"]) == (2, 4)
    assert barrel["logic_cells"] > serial["logic_cells"] > 0
    assert barrel["unbeaten"] and serial["unbeaten"]


def test_a_missing_yosys_is_told_before_any_work():
    with pytest.raises(DecsimError, match="apt install yosys"):
        explore(["sin"], synth=True, progress=lambda *_: pytest.fail("the work began"))
