"""The hand-written Verilog and C beside this module, and the filling of their blanks."""

import re
from collections.abc import Mapping, Sequence
from importlib.resources import files

from decsim.machine.description import Description

_BLANK = re.compile(r"^( *)(.*?)@(\w+)@$", re.MULTILINE)


def filled(name: str, parts: Mapping[str, Sequence[str]]) -> str:
    """A file in which a line that ends in `@part@` is repeated for each line of that part."""
    return _BLANK.sub(
        lambda blank: "\n".join((blank[1] + blank[2] + line).rstrip() for line in parts[blank[3]]),
        _text(name),
    )


def fragment(name: str) -> list[str]:
    """The lines of a file that fills a blank of another."""
    return _text(name).splitlines()


def _text(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="ascii")


def aligned(form: str, values: Mapping[str, object]) -> list[str]:
    """A line for each name and its value, in a form such as `localparam {} = {};`."""
    width = max(map(len, values), default=0)
    return [form.format(name.ljust(width), value) for name, value in values.items()]


def machine_lines(machine: Description) -> list[str]:
    """The machine's keys, for a comment."""
    keys = [f"{key} = {value or 'whole'}" for key, value in machine.keys_in_use().items()]
    return ["The machine: " + ", ".join(keys[:4]) + ",", ", ".join(keys[4:])]
