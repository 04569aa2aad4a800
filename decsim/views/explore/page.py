"""An exploration as one HTML page, which has no script and needs no network."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from html import escape
from importlib.resources import files
from string import Template

from decsim.lab.explore.findings import Design, Exploration, Standing
from decsim.text import notation
from decsim.text.decimal_context import wide_context
from decsim.views.explore import wording
from decsim.views.explore.plot import cost_plots, key_plots


def explore_page(found: Exploration) -> str:
    hint = "A click on a point finds its row. Points that would coincide are set side by side."
    sections = {
        "Costs": cost_plots(found) + _elements("p", [hint]),
        "Winners": _winners(found),
        "Designs": _designs(found) + _elements("p", wording.legend(found)),
        "Functions": _functions(found),
        "Left out": _list(wording.left_out(found)),
    }
    return Template(files(__package__).joinpath("page.html").read_text("utf-8")).substitute(
        title=escape(wording.title(found)),
        common=escape(wording.common(found)),
        refusal=_elements("p", wording.none_admitted(found), ' class="refusal"'),
        sections="\n".join(
            f"<section><h2>{name}</h2>\n{body}</section>" for name, body in sections.items() if body
        ),
    )


def _winners(found: Exploration) -> str:
    keys = wording.setting_keys(found)
    plots = key_plots(found, keys) if keys else ""
    if not found.contests or wording.none_admitted(found):
        return plots
    rows = [
        [
            *(str(each.setting[key]) for key in keys),
            wording.winner(each),
            each.ranking[1].microcode if len(each.winners) == 1 < len(each.ranking) else "-",
            wording.margin(each),
        ]
        for each in found.contests
    ]
    within = wording.scheme_changes(found)
    verdict = "It changes as follows; the plots mark that by dashes." if found.changes else ""
    return (
        _elements("p", [f"{wording.rule(found)} wins. {verdict or 'No key changes the winner.'}"])
        + _list(wording.changes(found))
        + (_elements("p", [wording.SCHEME_CHANGES]) + _list(within) if within else "")
        + plots
        + _table([*keys, "winner", "runner-up", "margin"], rows, len(keys) + 2)
    )


def _designs(found: Exploration) -> str:
    keys = found.grid.varied
    headings = [
        "design",
        *keys,
        *(cost.name for cost in found.costs),
        *wording.WORST_CASE,
        "standing",
        "words",
        "constants",
    ]
    rows = [
        [
            str(number),
            *(str(design.point[key] or "-") for key in keys),
            *(wording.amount(cost, design) for cost in found.costs),
            *wording.worst_case(design),
            wording.standing(found, design),
            f"{design.rom.words:,}",
            f"{design.rom.constants:,}",
        ]
        for number, design in enumerate(found.designs, 1)
    ]
    attributes = [
        f' id="design-{number}"' + _row_class(found, design)
        for number, design in enumerate(found.designs, 1)
    ]
    return _table(headings, rows, len(keys) + 1, attributes)


def _row_class(found: Exploration, design: Design) -> str:
    if not found.may_win(design):
        return ' class="ruled-out"'
    return ' class="unbeaten"' * (found.standing(design) is Standing.UNBEATEN)


def _functions(found: Exploration) -> str:
    keys, rows = found.grid.varied, []
    for number, design in enumerate(found.designs, 1):
        row = [str(number), *(wording.short(design.point[key]) for key in keys)]
        for name, cycles in design.cycles.items():
            row += f"{cycles:,.0f}", notation.figure(design.accuracy[name].max_rel)
        rows.append(row)
    ranges = "; ".join(
        f"{name} from {_end(ends.low)} to {_end(ends.high)}"
        for name, ends in found.intervals.items()
    )
    key = (
        "For each function, cycles is the mean of a call, and error the largest relative one, the "
        f"{notation.worst_of(found.count)}. Seed {found.seed}; {ranges}."
    )
    figures = [f"{name} {what}" for name in found.intervals for what in ("cycles", "error")]
    classes = [_row_class(found, design) for design in found.designs]
    return _elements("p", [key]) + _table(["design", *keys, *figures], rows, len(keys) + 1, classes)


def _end(value: Decimal) -> str:
    return notation.number(wide_context(6).normalize(value), 6)


def _table(
    headings: Sequence[str],
    rows: Sequence[Sequence[str]],
    words: int,
    attributes: Sequence[str] | None = None,
) -> str:
    """An HTML table. Its first `words` columns are text, and the rest are numbers."""

    def cells(tag: str, row: Sequence[str]) -> str:
        return _elements(tag, row[:words], ' class="text"') + _elements(tag, row[words:])

    body = "\n".join(
        f"<tr{more}>{cells('td', row)}</tr>"
        for row, more in zip(rows, attributes or [""] * len(rows), strict=True)
    )
    return f"<table><thead><tr>{cells('th', headings)}</tr></thead>\n{body}</table>\n"


def _list(items: Sequence[str]) -> str:
    return f"<ul>{_elements('li', items)}</ul>\n" if items else ""


def _elements(tag: str, texts: Iterable[str], attributes: str = "") -> str:
    return "".join(f"<{tag}{attributes}>{escape(text)}</{tag}>" for text in texts)
