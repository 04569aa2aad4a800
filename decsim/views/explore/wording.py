"""The cells and sentences that an exploration's text report and HTML page share."""

from collections.abc import Mapping
from decimal import Decimal

from decsim.lab.explore.findings import ERROR, Contest, Cost, Design, Exploration, Standing
from decsim.lab.explore.grid import AXES, MICROCODE_KEYS, Point
from decsim.text.notation import counted, figure, worst_of
from decsim.views.bound import bound_text

_LONGEST_NAME = 24
_EXAMPLES = 3

WORST_CASE = ("worst found", "bound")
SCHEME_CHANGES = "Within one firmware, the fastest scheme changes:"


def title(found: Exploration) -> str:
    return (
        f"{counted(len(found.designs), 'design')} on the same "
        f"{counted(found.count, 'argument')} of {', '.join(found.intervals)}"
    )


def common(found: Exploration) -> str:
    """What all the designs have in common."""
    facts = [
        {**{key: each.point[key] for key in MICROCODE_KEYS}, "precision": each.precision}
        | each.description.keys_in_use()
        | {"summator_digits": each.description.summator_digits or "whole"}
        for each in found.designs
    ]
    shared = {
        key: facts[0][key]
        for key in AXES
        if facts[0].get(key) and all(each.get(key) == facts[0][key] for each in facts)
    }
    angle = found.grid.fixed.get("angle")
    readers = {str(each.point["firmware"]) for each in found.designs if each.reads_precision}
    precision = ""
    if "precision" in shared and not all(each.reads_precision for each in found.designs):
        value = shared.pop("precision")
        precision = f" The precision of {', '.join(sorted(readers))} is {value}." * bool(readers)
    return f"All have {spelled(shared | ({'angle': angle} if angle else {}))}.{precision}"


def none_admitted(found: Exploration) -> list[str]:
    """A sentence if the limit on the error rules out every design."""
    if any(map(found.may_win, found.designs)):
        return []
    best = min(found.designs, key=lambda design: design.max_rel)
    which = spelled(_varied(found, best.point)) or "the only design"
    return [
        f"No design meets the limit of {found.max_rel:g}. The least error is "
        f"{figure(best.max_rel)}, with {which}"
        + ", but calls are undecided" * bool(best.unmeasured)
        + "."
    ]


def spelled(point: Mapping[str, object]) -> str:
    return ", ".join(f"{key}={value}" for key, value in point.items() if value is not None)


def short(value: object) -> str:
    """A key's value for a cell or a legend. A long path keeps its end."""
    text = "-" if value is None else " ".join(str(value).splitlines())
    return text if len(text) <= _LONGEST_NAME else "…" + text[1 - _LONGEST_NAME :]


def amount(cost: Cost, design: Design) -> str:
    value = cost.of(design)
    if isinstance(value, Decimal):
        return figure(value, 2)
    return f"{value:,}" if isinstance(value, int) else f"{value:,.1f}"


def worst_case(design: Design) -> list[str]:
    """The cells under `WORST_CASE`."""
    return [f"{design.worst_found:,}", bound_text(design.bound)]


def standing(found: Exploration, design: Design) -> str:
    """A design's standing for its row. Most are beaten, and those get no word."""
    word = found.standing(design)
    return "" if word is Standing.BEATEN else word.value


def legend(found: Exploration) -> list[str]:
    """The meaning of each cost, and of each standing that occurs."""
    limit, limited = found.max_rel or 0, found.max_rel is not None
    rival = "design that is accurate enough" if limited else "design"
    meanings = {
        Standing.UNBEATEN: f"no {rival} beats it on all costs",
        Standing.UNBEATEN_LOCALLY: "only other hardware beats it, and no cost charges for that",
        Standing.TOO_INACCURATE: f"its unrounded error is above {limit:g}, so it cannot win",
        Standing.UNDECIDED: "its error leaves out calls that are undecided"
        + ", so it cannot win" * limited,
    }
    present = set(map(found.standing, found.designs))
    return [
        *(
            f"{cost.name}: {cost.meaning}" + f", the {worst_of(found.count)}" * (cost is ERROR)
            for cost in found.costs
        ),
        "worst found, bound: the most cycles of a call here, and with any arguments",
        *(f"{word}: {meaning}" for word, meaning in meanings.items() if word in present),
    ]


def setting_keys(found: Exploration) -> list[str]:
    """The varied keys other than the firmware and the scheme."""
    return [key for key in found.grid.varied if key not in MICROCODE_KEYS]


def rule(found: Exploration) -> str:
    """The criterion by which a design wins."""
    within = "" if found.max_rel is None else f" with no error found above {found.max_rel:g}"
    return f"Fewest cycles{within}"


def winner(contest: Contest) -> str:
    return " = ".join(contest.winners) or "none"


def margin(contest: Contest) -> str:
    return "-" if contest.margin is None else f"{contest.margin:.1%}"


def changes(found: Exploration) -> list[str]:
    """A sentence for each change of winner, saying where it holds unless that is everywhere."""
    places: dict[tuple[str, object, object, str, str], list[Point]] = {}
    for change in found.changes:
        key, before, after = change.key, change.before, change.after
        step = key, before.setting[key], after.setting[key], winner(before), winner(after)
        rest = {k: v for k, v in before.setting.items() if k != key and k in found.grid.varied}
        places.setdefault(step, []).append(rest)
    sentences = []
    for (key, old, new, loser, gainer), rests in places.items():
        everywhere = len(rests) == sum(each.setting[key] == old for each in found.contests)
        where = "" if everywhere else f" (with {_examples(rests)})"
        sentences.append(f"{key} {old} → {new}: {loser} → {gainer}{where}")
    return sentences


def scheme_changes(found: Exploration) -> list[str]:
    return [sentence for alone in found.by_firmware for sentence in changes(alone)]


def left_out(found: Exploration) -> list[str]:
    return [
        f"left out {_examples([_varied(found, point) for point in points])}: {reason}"
        for reason, points in found.left_out.items()
    ]


def _varied(found: Exploration, point: Point) -> Point:
    return {key: point[key] for key in found.grid.varied}


def _examples(points: list[Point]) -> str:
    more = len(points) - _EXAMPLES
    return "; ".join(map(spelled, points[:_EXAMPLES])) + f"; and {more:,} more" * (more > 0)
