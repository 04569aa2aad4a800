import tomllib
from functools import cache

import pytest

from decsim.approx import fit, rom_text
from decsim.approx.output.rom import RomFile
from decsim.errors import DecsimError, Notice

MINE = """\
# My own ROM
source = "a book"

[[approximant]]  # page 12
name = "Sin"
# checked twice
numerator = ["6"]  # so "far" so good
denominator = ["6", "1"]

# The next is rough.
[[approximant]]
name = "tan"
numerator = [-3]
denominator = [-3, 1]"""


@cache
def sine(order):
    return fit("sin(x)", -1, 1, num=order, den=order, form="odd")


@pytest.fixture
def rom(tmp_path):
    def holding(text):
        (tmp_path / "r.toml").write_text(text, encoding="utf-8")
        return RomFile(tmp_path / "r.toml")

    return holding


def held(text):
    return [(t["name"], len(t["denominator"]) - 1) for t in tomllib.loads(text)["approximant"]]


def test_a_new_name_is_appended(rom):
    with pytest.warns(Notice, match="added 'mine'; it now holds sin, tan, mine"):
        text = rom(MINE).text_with("mine", sine(2), 12)
    assert text.startswith(MINE)
    assert held(text) == [("Sin", 1), ("tan", 1), ("mine", 2)]


def test_a_known_name_is_replaced_and_every_comment_stays(rom):
    with pytest.warns(Notice, match="replaced 'sin' of order 1"):
        text = rom(MINE).text_with("sin", sine(2), 12)
    assert held(text) == [("sin", 2), ("tan", 1)]
    assert text.startswith('# My own ROM\nsource = "a book"\n')
    assert '# page 12\n# checked twice\n# so "far" so good\n' in text
    assert text.endswith(MINE[MINE.index("\n\n# The next") :])


@pytest.mark.parametrize(("order", "orders"), [(2, [1, 2]), (3, [1, 2, 3])])
def test_a_name_at_several_orders_keeps_the_other_orders(rom, order, orders):
    family = rom_text([("sin", sine(1)), ("sin", sine(2))], 12)
    with pytest.warns(Notice):
        assert held(rom(family).text_with("sin", sine(order), 20)) == [("sin", k) for k in orders]


@pytest.mark.parametrize("text", ["", "# for later\nformat = 1\n"])
def test_a_file_without_approximants_gets_its_first(rom, text):
    added = rom(text).text_with("sin", sine(1), 12)
    assert added.startswith(text)
    assert held(added) == [("sin", 1)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Dear diary", "not a coefficient ROM.*not valid TOML"),
        ("digits = 12", "not a coefficient ROM.*'digits'"),
        ("format = 3", "needs a newer decsim"),
        ('approximant = [{name="a", numerator=[1], denominator=[1, 1]}]', "under a line"),
    ],
)
def test_what_cannot_be_added_to_is_refused(rom, text, cause):
    with pytest.raises(DecsimError, match=cause):
        rom(text).text_with("sin", sine(1), 12)
