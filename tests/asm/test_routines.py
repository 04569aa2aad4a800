"""The routines that docs/microassembly.md promises to loaded files."""

import math
import re
from pathlib import Path

import pytest

from decsim import Computer

PAGE = Path(__file__).parents[2] / "docs/microassembly.md"
WITH_H = ("power", "hypot", "atan2", "fmod", "remainder", "min", "max", "roundto", "fma")
UNLIKE_MATH = {"ln": math.log, "exp10": lambda x: 10**x, "power": math.pow}
UNLIKE_MATH |= {"min": min, "max": max, "roundto": lambda x, h: round(x, int(h))}
UNLIKE_MATH |= {"fma": lambda x, h: x * h + 7}
ARGUMENTS = {"acosh": "1.5", "fmod": "9.3", "remainder": "9.3", "roundto": "1.2345678"}


@pytest.mark.parametrize(("firmware", "count"), [("paper", 11), ("precise", 33), ("cordic", 10)])
def test_each_promised_routine_gives_its_function(tmp_path, firmware, count):
    table = PAGE.read_text("utf-8").partition("| firmware | routines |")[2]
    rows = re.findall(rf"(?m)^\| (?:all|[^|]*`{firmware}`[^|]*) \|(.*)", table)
    names = re.findall(r"`f_(\w+)`", "".join(rows))
    assert len(names) == count
    entry = ".entry my_{0}(X)\nload H, {1}\nload r11, 7\ncall f_{0}\ngoto round\n"
    seconds = {name: 3 if name == "roundto" else 2.5 for name in names}
    (tmp_path / "my.uasm").write_text("".join(entry.format(*each) for each in seconds.items()))
    computer = Computer(firmware=firmware, load=tmp_path / "my.uasm")
    for name in names:
        x = ARGUMENTS.get(name, "0.3")
        args = (float(x), seconds[name]) if name in WITH_H else (float(x),)
        wanted = (UNLIKE_MATH.get(name) or getattr(math, name))(*args)
        assert float(computer.call(f"my_{name}", x).value) == pytest.approx(wanted, rel=1e-7), name
