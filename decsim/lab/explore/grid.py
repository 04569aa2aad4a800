"""The grid of designs: every combination of the values of the keys that are varied."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from decsim.asm import hints
from decsim.asm.assembler import find_firmware
from decsim.asm.sources import shipped_firmwares
from decsim.computer.options import PRECISIONS, firmware_name, shipped_schemes
from decsim.errors import DecsimError, unknown
from decsim.machine.description import CHOICES, KEYS, RANGES, read_settings
from decsim.machine.modes import DYNAMIC

MICROCODE_KEYS = ("firmware", "scheme")
RESULT_KEYS = KEYS[:4]
TIMING_KEYS = KEYS[4:]  # they change a result only if the microassembly reads them
AXES = ("precision", *KEYS, *MICROCODE_KEYS)
MAX_DESIGNS = 2000

_USUAL_HARDWARE = "multiplier"
_RANGE = re.compile(r"(.+)\.\.(.+)")

Value = str | int
Point = Mapping[str, Value | None]  # the scheme is None in a firmware that has none
Vary = Mapping[str, object]  # each key's values: one, a list, a text, or None for all


@dataclass(frozen=True)
class Grid:
    """`axes` ends with the firmware and the scheme, even if they have one value."""

    axes: Mapping[str, tuple[Value, ...]]
    points: tuple[Point, ...]
    fixed: Mapping[str, Any]  # options of `Computer`

    @property
    def varied(self) -> list[str]:
        """The keys in which the points differ."""
        return [key for key in self.axes if len({point[key] for point in self.points}) > 1]

    def options(self, point: Point) -> dict[str, Any]:
        """The options of the `Computer` at a point."""
        own = {key: value for key, value in point.items() if key not in KEYS and value is not None}
        settings = {key: value for key, value in point.items() if key in KEYS}
        options = {**self.fixed, **own, "settings": {**self.fixed.get("settings", {}), **settings}}
        if point["scheme"] is None and self._scheme_is_user_defined:
            del options["scheme"]
        return options

    @cached_property
    def _scheme_is_user_defined(self) -> bool:
        """Whether the fixed scheme is one that only a user's firmware in the grid declares."""
        declared = any(point["scheme"] for point in self.points)
        return (
            declared and "scheme" in self.fixed and self.axes["scheme"][0] not in shipped_schemes()
        )


def make_grid(vary: Vary, options: Mapping[str, Any]) -> Grid:
    """Every combination of the values, under each scheme unless `options` names one."""
    if not isinstance(vary, Mapping):
        example = {"digits": [8, 12], "multiplier": None}
        raise DecsimError(f"vary must be a mapping such as {example}, not {vary!r}")
    taken = {*options, *read_settings(options.get("settings", {}))}
    axes: dict[str, tuple[Value, ...]] = {}
    for written, values in (vary or _usual(taken)).items():
        key = str(written).strip().lower().replace("-", "_")
        if key not in AXES:
            raise unknown("key to vary", str(written), AXES)
        if key in taken:
            raise DecsimError(f"{key} cannot be both fixed and varied")
        if key in axes:
            raise DecsimError(f"{key} is varied twice; give its values together, as {key}=A,B")
        if values is not None or key != "scheme":
            axes[key] = _values(key, values)

    firmwares = axes.pop("firmware", (firmware_name(options.get("firmware", "paper")),))
    offered = {name: find_firmware(str(name)).schemes for name in firmwares}
    known = tuple(dict.fromkeys(scheme for schemes in offered.values() for scheme in schemes))
    asked = _values("scheme", [options["scheme"]]) if "scheme" in options else None
    asked = axes.pop("scheme", asked)
    if known or "scheme" not in options:  # otherwise `Computer` checks it
        allowed = known or shipped_schemes()
        for scheme in asked or ():
            if scheme not in allowed:
                raise hints.unknown_scheme(str(scheme), allowed, " or ".join(map(str, firmwares)))
    microcodes: list[tuple[Value, Value | None]] = [
        (name, scheme)
        for name, schemes in offered.items()
        for scheme in ((asked or schemes) if schemes else [None])
    ]

    size = len(microcodes) * math.prod(map(len, axes.values()))
    if size > MAX_DESIGNS:
        factors = [f"{len(values)} of {key}" for key, values in axes.items()]
        raise DecsimError(
            f"the grid has {size:,} designs ({' × '.join(factors)} × {len(microcodes)} of firmware "
            f"and scheme), and each costs a translation; the limit is {MAX_DESIGNS:,}"
        )
    settings = list(product(*axes.values()))
    axes |= {"firmware": firmwares, "scheme": asked or known}
    points = (
        dict(zip(axes, (*setting, *microcode), strict=True))
        for setting in settings
        for microcode in microcodes
    )
    return Grid(axes, tuple(points), options)


def _usual(taken: set[str]) -> Vary:
    """A machine file describes all the hardware, so none of it is then varied by default."""
    keys = ["firmware"] if "machine" in taken else [_USUAL_HARDWARE, "firmware"]
    return dict.fromkeys(key for key in keys if key not in taken)


def _values(key: str, given: object) -> tuple[Value, ...]:
    if given is None:
        return _all_values(key)
    if isinstance(given, str):
        given = given.split(",")
    words = [str(word).strip() for word in (given if isinstance(given, Iterable) else [given])]
    if not words or not all(words):
        raise DecsimError(f"a value of {key} is missing")
    values: list[Value] = []
    for word in words:
        if key in RANGES and (ends := _RANGE.fullmatch(word)):
            low, high = (_value(key, end) for end in ends.groups())
            if not (isinstance(low, int) and isinstance(high, int) and low <= high):
                raise DecsimError(f"a range of {key} must rise from number to number, not {word!r}")
            values += range(low, high + 1)
        else:
            values.append(_value(key, word))
    if key in RANGES:  # so that neighbours in the grid are neighbours in size
        values.sort(key=lambda value: value if isinstance(value, int) else math.inf)
    return tuple(dict.fromkeys(values))


def _all_values(key: str) -> tuple[Value, ...]:
    if key in RANGES:
        low = RANGES[key][0]
        raise DecsimError(f"{key} needs values, as in {key}={low},{low + 3} or {low}..{low + 3}")
    if key in CHOICES:
        return tuple(str(choice) for choice in CHOICES[key] if choice != DYNAMIC)
    if key == "precision":
        return tuple(PRECISIONS)
    # An IEEE firmware has its own digits and range, so it is explored only where it is named.
    return tuple(name for name in shipped_firmwares() if not find_firmware(name).ieee)


def _value(key: str, word: str) -> Value:
    if key in KEYS:
        value = read_settings({key: word})[key]
        return value if isinstance(value, int) else str(value or "whole")
    if key == "precision" and word.lower() not in PRECISIONS:
        raise hints.unknown_choice(key, word, PRECISIONS)
    return firmware_name(word) if key == "firmware" else word.lower()
