"""What the project's description promises of other platforms, and what its documents must hold."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize(
    ("system", "processor", "python", "release"),
    [
        ("darwin", "x86_64", "3.13", "0.45.1"),
        ("darwin", "x86_64", "3.14", None),
        ("darwin", "x86_64", "3.15", None),
        ("darwin", "arm64", "3.14", "0.50"),
        ("linux", "x86_64", "3.11", "0.50"),
    ],
)
def test_llvmlite_is_asked_for_only_where_it_has_a_wheel(system, processor, python, release):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    host = {"sys_platform": system, "platform_machine": processor, "python_version": python}
    asked = [
        r for r in map(Requirement, listed) if r.name == "llvmlite" and r.marker.evaluate(host)
    ]
    assert [release in each.specifier for each in asked] == ([True] if release else [])


@pytest.mark.parametrize("page", ["README.md", "docs/install.md"])
def test_the_extra_for_hardware_is_named(page):
    assert "`rtl`" in (ROOT / page).read_text("utf-8")


@pytest.mark.parametrize("page", ["docs/rtl.md", "decsim/rtl/export/decsim_wishbone.v"])
def test_the_datasheet_has_what_rule_2_15_of_wishbone_asks_for(page):
    text = (ROOT / page).read_text("utf-8").lower()
    items = "revision level", "type of interface", "signal names", "err_o", "rty_o", "tags"
    items += "port size", "granularity", "maximum operand size", "ordering", "sequencing", "clk_i"
    assert [item for item in items if item not in text] == []
