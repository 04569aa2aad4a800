"""One HTML page that holds its traces, its style and its script, and needs no network."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from string import Template

from decsim.lab.trace import Trace
from decsim.views.trace.data import trace_data

__all__ = ["page", "trace_data"]

_PACKAGE = Path(__file__).resolve().parents[2]
_IN_WHEEL = _PACKAGE / "data" / "player"
_PLAYER = _IN_WHEEL if _IN_WHEEL.is_dir() else _PACKAGE.parent / "web" / "player"
_STYLES = ("theme.css", "timeline.css", "player.css", "datapath.css", "page.css")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', re.MULTILINE)


def page(traces: Sequence[Trace]) -> str:
    # With no "<" in the data, nothing in users' source can end the element that holds it.
    return Template(_asset("page.html")).substitute(
        data=json.dumps(trace_data(traces), separators=(",", ":")).replace("<", "\\u003c"),
        style="".join(map(_asset, _STYLES)),
        script="\n".join(_modules("page.js").values()),
    )


def _asset(name: str) -> str:
    return (_PLAYER / name).read_text(encoding="utf-8")


def _modules(name: str) -> dict[str, str]:
    """A module after all that it imports, each without its imports. They share one scope, so no
    two may declare the same name."""
    source = _asset(name)
    imported = (_modules(each) for each in _IMPORT.findall(source))
    return {key: text for each in imported for key, text in each.items()} | {
        name: _IMPORT.sub("", source)
    }
