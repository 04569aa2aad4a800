"""A profile saved with `--json`, and what has changed since."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from decsim.errors import DecsimError
from decsim.lab.profile.attribution import Phase
from decsim.lab.profile.cycle_counts import CycleCounts
from decsim.lab.profile.rom_use import rom_use
from decsim.lab.profile.run import Profile
from decsim.text.files import PathLike, check_format, display_name, read_text

FORMAT = 1


class Figures(NamedTuple):
    """The figures of one scheme that a comparison uses. Cycles are means over the calls."""

    scheme: str
    arguments: str
    mean: float
    max: int
    phases: Mapping[Phase, float]
    routines: Mapping[str, float]  # own cycles
    words: int  # of ROM


class Change(NamedTuple):
    function: str
    old: Figures
    new: Figures

    @property
    def gain(self) -> float:
        """The share of the old mean cycles that is saved."""
        return 1 - self.new.mean / self.old.mean


class Baseline:
    def __init__(self, path: PathLike) -> None:
        self.name, text = display_name(path), read_text(path)
        self._rows: dict[str, dict[str, Figures]] = {}
        advice = "save one with 'decsim profile --json'"
        try:
            document = json.loads(text)
            check_format(document["format"], FORMAT)
            for row in document["rows"]:
                figures = _saved(row)
                self._rows.setdefault(str(row["function"]), {})[figures.scheme] = figures
        except json.JSONDecodeError as error:
            raise DecsimError(f"{self.name}:{error.lineno}: not valid JSON; {advice}") from None
        except KeyError as error:
            raise DecsimError(f"{self.name}: not a profile: no key {error}; {advice}") from None
        except (TypeError, ValueError, AttributeError, RecursionError):
            raise DecsimError(f"{self.name}: not a profile, or a damaged one; {advice}") from None
        except DecsimError as error:
            raise DecsimError(f"{self.name}: {error}") from None

    def changes(self, profiles: Sequence[Profile]) -> list[Change]:
        """Compare each scheme with itself or, if a function has none in common, every pair."""
        found = []
        for profile in profiles:
            old = self._rows.get(profile.function, {})
            new = [_measured(profile, scheme, each) for scheme, each in profile.by_scheme.items()]
            pairs = [(old[now.scheme], now) for now in new if now.scheme in old]
            pairs = pairs or [(then, now) for then in old.values() for now in new]
            found += [Change(profile.function, *pair) for pair in pairs]
        if not found:
            held = ", ".join(self._rows) or "none"
            raise DecsimError(f"{self.name} has none of the functions profiled; it has {held}")
        return found

    def warnings(self, profiles: Sequence[Profile]) -> Iterator[str]:
        """Functions that the baseline lacks, or has on other arguments."""
        for profile in profiles:
            old = {figures.arguments for figures in self._rows.get(profile.function, {}).values()}
            if not old:
                yield f"{self.name} has no profile of {profile.function}"
            for other in sorted(old - {profile.arguments}):
                yield f"{self.name} has {profile.function} on other arguments: {other}"


def _measured(profile: Profile, scheme: str, counts: CycleCounts) -> Figures:
    return Figures(
        scheme,
        profile.arguments,
        counts.cycles.mean,
        counts.cycles.max,
        {phase: part.clocks / counts.calls for phase, part in counts.by_phase().items()},
        {name: routine.own / counts.calls for name, routine in counts.routines().items()},
        rom_use(counts).words,
    )


def _saved(row: Any) -> Figures:
    calls = _integer(row["count"], least=1)
    return Figures(
        str(row["scheme"]),
        str(row["arguments"]),
        _integer(row["total_cycles"], least=1) / calls,
        _integer(row["cycles"]["max"]),
        {phase: _integer(row["phases"][phase.value]) / calls for phase in Phase},
        {str(each["name"]): _integer(each["own"]) / calls for each in row["routines"]},
        _integer(row["rom"]["words"]),
    )


def _integer(value: object, least: int = 0) -> int:
    if type(value) is not int or not least <= value < 10**40:
        raise ValueError(value)
    return value
