"""An exploration for the terminal."""

from collections.abc import Sequence

from decsim.lab.explore.findings import Exploration
from decsim.lab.explore.grid import Point
from decsim.text.notation import wrapped
from decsim.views.document import fits, joined, table
from decsim.views.explore import wording


def explore_report(found: Exploration) -> str:
    rows = [
        (each.point, [*amounts, *wording.worst_case(each), wording.standing(found, each)])
        for each in found.designs
        for amounts in [[wording.amount(cost, each) for cost in found.costs]]
    ]
    headings = [*(cost.name for cost in found.costs), *wording.WORST_CASE, ""]
    parts = [
        _paragraphs(wording.title(found), wording.common(found)),
        _keyed_table(found.grid.varied, headings, rows, text=-1),
        _paragraphs(*wording.legend(found)),
    ]
    if refusal := wording.none_admitted(found):
        return joined([*parts, _paragraphs(*refusal)])
    if found.contests:
        keys = wording.setting_keys(found)
        rows = [
            (each.setting, [_winner(each.winners), wording.margin(each)]) for each in found.contests
        ]
        parts += [
            _paragraphs(f"{wording.rule(found)}; the margin is over the runner-up"),
            _keyed_table(keys, ["winner", "margin"], rows, text=0),
        ]
        if found.changes:
            parts.append(_paragraphs("The winner changes:", *wording.changes(found)))
        elif len(found.contests) > 1:
            parts.append("The winner is the same throughout.")
    if within := wording.scheme_changes(found):
        parts.append(_paragraphs(wording.SCHEME_CHANGES, *within))
    return joined(parts)


def _winner(names: Sequence[str]) -> str:
    return "tie" if len(names) > 1 else wording.short(names[0]) if names else "none"


def _keyed_table(
    keys: Sequence[str],
    headings: Sequence[str],
    rows: Sequence[tuple[Point, Sequence[str]]],
    text: int,
) -> str:
    """A column for each key, then those of `headings`: figures, but for the one at `text`.

    Keys that do not fit become headings over groups of rows.
    """
    for lifted in range(len(keys) + 1):
        shown = keys[lifted:]
        cells = [[*(wording.short(point[key]) for key in shown), *rest] for point, rest in rows]
        left = [*range(len(shown)), len(shown) + text % len(headings)]
        grid = table([*shown, *headings], cells, left=left)
        if fits(grid):
            break
    if not lifted:
        return grid
    lines = grid.splitlines()
    page, above = lines[:2], ""
    for (point, _), line in zip(rows, lines[2:], strict=True):
        group = wording.spelled({key: point[key] for key in keys[:lifted]})
        page += [line] if group == above else ["", _paragraphs(f"{group}:"), line]
        above = group
    return "\n".join(page)


def _paragraphs(*paragraphs: str) -> str:
    return "\n".join(wrapped(text, indent="  ") for text in paragraphs)
