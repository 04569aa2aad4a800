"""One HTML page that holds its traces, its style and its script, and needs no network."""

import json
from collections.abc import Sequence
from importlib.resources import files
from string import Template

from decsim.lab.trace import Trace
from decsim.views.trace.data import trace_data

__all__ = ["page", "trace_data"]


def page(traces: Sequence[Trace]) -> str:
    data = trace_data(traces)
    # With no "<" in the data, nothing in users' source can end the element that holds it.
    return Template(_asset("page.html")).substitute(
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
        style=_asset("page.css"),
        script="\n".join(
            map(_asset, ("data.js", "timeline.js", "panels.js", "units.js", "player.js"))
        ),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
