import re
from pathlib import Path

import pytest

from decsim import Computer
from decsim.asm.listing import Disassembler, fold, listing, rom_image, symbols
from decsim.machine.image import Image

SOURCE = """\
.define total = r11
.macro two
    move total, r1
    load r1, 0.5
.end
.entry f(X)
    two
.out: return
"""


@pytest.fixture
def image(tmp_path):
    (tmp_path / "main.uasm").write_text(SOURCE)
    return Computer(firmware=tmp_path).image


def test_source_map_leads_from_the_use_into_the_macro(image):
    assert [[span.line for span in o.spans] for o in image.origins] == [[7, 3], [7, 4], [8]]
    assert {(o.routine, Path(o.spans[0].file).name) for o in image.origins} == {("f", "main.uasm")}


def test_listing_shows_what_a_macro_became(image):
    rows = [line.split() for line in listing(image).split("\n")]
    assert [row[2:] for row in rows if "+" in row] == [
        ["move", "total,", "r1"],
        ["load", "r1,", "@0"],
    ]
    assert rows[-1] == ["@0", "+0.5000000000000", "e0"]


def test_symbols_and_rom_image(image):
    rows = [line.split() for line in symbols(image).split("\n")]
    assert rows[:3] == [["f", "0", "entry"], ["f.out", "2"], ["total", "r11"]]
    assert tuple(int(line, 16) for line in rom_image(image).split("\n")[2:5]) == image.words


@pytest.mark.parametrize("scheme", ["horner", "parallel", "jacobi"])
def test_disassembly_reassembles_to_the_same_bits(tmp_path, scheme):
    image = Computer(scheme=scheme).image
    nameless = Disassembler(Image(image.description, image.words, (), {}, {}, {}, (), {}))
    (tmp_path / "main.uasm").write_text("\n".join(map(nameless.word, range(len(image.words)))))
    assert Computer(firmware=tmp_path).image.words == image.words


def test_listing_fits_the_page_and_loses_no_text():
    image = Computer().image
    rows = listing(image, bits=True).split("\n")
    assert max(map(len, rows)) <= 80
    words = [int(row[11:], 16) for row in rows if row[:9].strip() == "="]
    assert sorted(words) == sorted(image.words)
    for line in "\n".join(image.sources.values()).split("\n"):
        folded = "".join(fold(" " * 37, line))
        assert re.sub(r"[\s;]", "", folded) == re.sub(r"[\s;]", "", line)
