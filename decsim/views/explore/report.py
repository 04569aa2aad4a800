"""An exploration for the terminal."""

import textwrap
from collections.abc import Sequence

from decsim.lab.explore.findings import Exploration
from decsim.lab.explore.grid import MICROCODE_KEYS, Point
from decsim.text.notation import PAGE
from decsim.views.explore import wording
from decsim.views.table import table


def explore_report(found: Exploration) -> str:
    rows = [
        (each.point, [*(wording.amount(c, each) for c in found.costs), wording.mark(found, each)])
        for each in found.designs
    ]
    parts = [
        _wrapped(wording.title(found), wording.common(found)),
        _keyed_table(found.grid.varied, [*(cost.name for cost in found.costs), ""], rows),
        _wrapped(*wording.legend(found)),
    ]
    if found.contests:
        keys = [key for key in found.grid.varied if key not in MICROCODE_KEYS]
        rows = [
            (each.setting, [_winner(each.winners), wording.margin(each)]) for each in found.contests
        ]
        parts += [
            _wrapped(f"{wording.rule(found)}; the margin is over the runner-up"),
            _keyed_table(keys, ["winner", "margin"], rows, words=1),
        ]
        if found.changes:
            parts.append(_wrapped("The winner changes:", *wording.changes(found)))
        elif len(found.contests) > 1:
            parts.append("The winner is the same throughout.")
    if within := wording.scheme_changes(found):
        parts.append(_wrapped(wording.SCHEME_CHANGES, *within))
    return "\n\n".join(parts)


def _winner(names: Sequence[str]) -> str:
    return "tie" if len(names) > 1 else wording.short(names[0]) if names else "none"


def _keyed_table(
    keys: Sequence[str],
    headings: Sequence[str],
    rows: Sequence[tuple[Point, Sequence[str]]],
    words: int = 0,
) -> str:
    """A column for each key, then `words` columns of text, then figures.

    Keys that do not fit become headings over groups of rows.
    """
    for lifted in range(len(keys) + 1):
        shown = keys[lifted:]
        cells = [[*(wording.short(point[key]) for key in shown), *rest] for point, rest in rows]
        lines = table([*shown, *headings], cells, left=range(len(shown) + words)).splitlines()
        if max(map(len, lines)) <= PAGE:
            break
    page, above = lines[:2], ""
    for (point, _), line in zip(rows, lines[2:], strict=True):
        group = wording.spelled({key: point[key] for key in keys[:lifted]})
        page += [line] if group == above else ["", _wrapped(f"{group}:"), line]
        above = group
    return "\n".join(page)


def _wrapped(*paragraphs: str) -> str:
    return "\n".join(
        textwrap.fill(text, PAGE, subsequent_indent="  ", break_on_hyphens=False)
        for text in paragraphs
    )
