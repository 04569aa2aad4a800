"""Traces as files: a page, a value change dump, or Perfetto's JSON."""

from collections.abc import Callable, Sequence
from pathlib import Path

from decsim.errors import DecsimError
from decsim.lab.trace import Trace
from decsim.views.trace.page import page
from decsim.views.trace.perfetto import perfetto
from decsim.views.trace.vcd import vcd

Writer = Callable[[Sequence[Trace]], str]

_WRITERS: dict[str, Writer] = {".html": page, ".htm": page, ".vcd": vcd, ".json": perfetto}


def writer(path: Path) -> Writer:
    """The function that writes the format which a file's suffix names."""
    if found := _WRITERS.get(path.suffix.lower()):
        return found
    raise DecsimError(f"{path}: a trace file's name ends in .html, .vcd or .json")
