"""A command that cannot write leaves every file as it was."""

import os
from pathlib import Path

import pytest

OWN = "--firmware own --engine reference"
SAMPLE = f"same {OWN} --from 1 --to 2 --count 2"
FIT = "fit sin(x) --from -1 --to 1 --num 0 --den 1 --form odd --method pade"
OLD = ("a.hex", "a.vcd", "a.json", "a.html", "a.c", "a.toml", "a.svg", "twin/microcode.hex")


@pytest.mark.parametrize(
    ("command", "room"),  # the disk is full after `room` files
    [
        (f"asm {OWN} -o a.hex", 0),
        ("asm --export copy/of/it", 3),
        (f"trace same 1 {OWN} -o a.vcd", 0),
        (f"profile {SAMPLE} --flame a.json --plot a.svg", 1),
        (f"sweep {SAMPLE} --reference x --jobs 1 --checkpoint new.json", 0),
        (f"explore {SAMPLE} --reference x --jobs 1 --vary shifter -o a.html", 0),
        (f"{FIT} --source a.c --rom a.toml", 1),
        (f"rtl {OWN} --set digits=7 -o twin", 2),
    ],
)
def test_a_full_disk_destroys_nothing(decsim, monkeypatch, command, room):
    def files():
        return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}

    def sync(descriptor):
        nonlocal room
        if not os.readlink(f"/proc/self/fd/{descriptor}").startswith(os.environ["DECSIM_CACHE"]):
            room -= 1
            if room < 0:
                raise OSError(28, "No space left on device")

    for folder in "own", "twin":
        Path(folder).mkdir()
    Path("own/main.uasm").write_text(".entry same(X)\n return\n")
    for name in OLD:
        Path(name).write_text("old")
    Path("a.toml").write_text("format = 1\n")  # `fit --rom` adds only to a ROM
    before = files()
    monkeypatch.setattr(os, "fsync", sync)
    status, _, err = decsim(command)
    assert status == 2 and "no space left" in err
    assert files() == before
