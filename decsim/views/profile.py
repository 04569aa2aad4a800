"""The schemes side by side."""

from collections.abc import Sequence
from dataclasses import asdict

from decsim.computer import Computer
from decsim.lab.profile import Profile
from decsim.views.notation import design
from decsim.views.table import table


def profile_report(computer: Computer, profiles: Sequence[Profile]) -> str:
    """Mean cycles with the winner and its margin; for a lone scheme, the distribution."""
    schemes, count = list(profiles[0].cycles), profiles[0].count
    if len(schemes) == 1:
        title = f"Cycles of {count} calls, scheme {schemes[0]}"
        return f"{title}\n{design(computer)}\n\n{_distribution(profiles)}"
    rows = [
        [
            profile.function,
            *(f"{cycles.mean:.1f}" for cycles in profile.cycles.values()),
            profile.winner or "tie",
            f"{profile.margin:.1%}" if profile.winner else "",
        ]
        for profile in profiles
    ]
    grid = table(["function", *schemes, "winner", "margin"], rows)
    return (
        f"Mean cycles by scheme, on the same {count} arguments\n{design(computer)}\n\n{grid}\n\n"
        "The margin is the share of the runner-up's cycles that the winner saves."
    )


def profile_json(profiles: Sequence[Profile]) -> dict[str, object]:
    rows = [
        {
            "function": profile.function,
            "scheme": scheme,
            "from": str(profile.interval.low),
            "to": str(profile.interval.high),
            "count": profile.count,
            "cycles": asdict(cycles),
        }
        for profile in profiles
        for scheme, cycles in profile.cycles.items()
    ]
    winners = [
        {"function": profile.function, "scheme": profile.winner, "margin": profile.margin}
        for profile in profiles
    ]
    return {"rows": rows, "winners": winners}


def _distribution(profiles: Sequence[Profile]) -> str:
    rows = [
        [profile.function, str(c.min), f"{c.median:.1f}", f"{c.mean:.1f}", str(c.max)]
        for profile in profiles
        for c in profile.cycles.values()
    ]
    return table(["function", "min", "median", "mean", "max"], rows)
