"""The machine description: the keys that size and time the hardware."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, fields
from enum import StrEnum
from functools import cached_property
from typing import Any

from decsim.errors import DecsimError, unknown
from decsim.text.files import PathLike, check_format, read_toml
from decsim.text.numbers import without_underscores

FORMAT = 1


class Rounding(StrEnum):
    HALF_EVEN = "half-even"
    HALF_UP = "half-up"
    HALF_DOWN = "half-down"
    DOWN = "down"
    UP = "up"
    FLOOR = "floor"
    CEILING = "ceiling"
    DYNAMIC = "dynamic"  # no mode itself: the mode register holds one of the others


ROUNDINGS = tuple(mode for mode in Rounding if mode is not Rounding.DYNAMIC)


class MultiplierKind(StrEnum):
    SHIFT_ADD = "shift-add"
    DIGIT = "digit"
    SIGNED = "signed"
    ARRAY = "array"


class DividerKind(StrEnum):
    MICROCODE = "microcode"
    DIGIT = "digit"


class ShifterKind(StrEnum):
    BARREL = "barrel"
    SERIAL = "serial"


@dataclass(frozen=True)
class Description:
    """The first four keys may change a result. The others change clocks alone."""

    digits: int = 10
    guard: int = 3
    emax: int = 99
    rounding: Rounding = Rounding.HALF_EVEN
    summator_digits: int | None = None  # None: the whole register
    multiplier: MultiplierKind = MultiplierKind.SHIFT_ADD
    divider: DividerKind = DividerKind.MICROCODE
    shifter: ShifterKind = ShifterKind.BARREL
    multiplier_clocks: int = 4  # of the array multiplier; the other kinds ignore it
    ieee: bool = False  # no key: a firmware's `.ieee` gives its numbers the form of `numbers.ieee`

    def __post_init__(self) -> None:
        if self.adder_tetrads > self.length:
            raise DecsimError(
                f"summator_digits must be from 1 to {self.length}, the whole register "
                f"(digits + guard + 1), not {self.summator_digits}"
            )

    def __repr__(self) -> str:
        keys = ", ".join(f"{key}={value!r}" for key, value in self.keys_in_use().items())
        return f"Description({keys}{', ieee=True' * self.ieee})"

    def keys_in_use(self) -> dict[str, Any]:
        """The keys that mean anything on this machine. Checkpoints identify it by them."""
        unused = () if self.multiplier is MultiplierKind.ARRAY else ("multiplier_clocks",)
        return {key: getattr(self, key) for key in KEYS if key not in unused}

    @cached_property
    def first_rounding(self) -> Rounding:
        """The mode in which a plain call, or a new session, rounds."""
        return ROUNDINGS[0] if self.rounding is Rounding.DYNAMIC else self.rounding

    @cached_property
    def width(self) -> int:
        """Tetrads after the point."""
        return self.digits + self.guard

    @cached_property
    def length(self) -> int:
        """Tetrads in a register: the mantissa, and the carry tetrad before its point."""
        return self.width + 1

    @cached_property
    def adder_tetrads(self) -> int:
        """Tetrads that every adder takes in one clock."""
        return self.summator_digits or self.length

    @cached_property
    def pass_clocks(self) -> int:
        """Clocks in one pass of a register through an adder."""
        return -(-self.length // self.adder_tetrads)

    @cached_property
    def array_rows(self) -> int:
        """Digits that the array multiplier takes in one clock."""
        return -(-self.width // self.multiplier_clocks)


KEYS = tuple(field.name for field in fields(Description) if field.name != "ieee")
RANGES = {
    "digits": (7, 34),
    "guard": (2, 14),
    "emax": (9, 6144),
    "summator_digits": (1, 49),
    "multiplier_clocks": (1, 1000),
}
CHOICES: dict[str, type[StrEnum]] = {
    "rounding": Rounding,
    "multiplier": MultiplierKind,
    "divider": DividerKind,
    "shifter": ShifterKind,
}
# Options of the computer, which people take for keys of the machine.
_NOT_KEYS = ("precision", "firmware", "scheme", "angle", "engine", "max_cycles", "load", "coeffs")


def describe(
    defaults: Mapping[str, Any], path: PathLike | None, settings: Mapping[str, object]
) -> Description:
    """The machine of a TOML file, if there is one. `settings` go before it, `defaults` after."""
    overrides = read_settings(settings)
    if path is None:
        return Description(**{**defaults, **overrides})
    document = read_toml(path)
    with document.at("format"):
        check_format(document.pop("format", FORMAT), FORMAT)
    keys: dict[str, Any] = {}
    spelled: dict[str, str] = {}
    for written, value in document.items():
        with document.at(written):
            key = _read_key(written, value, (*KEYS, "format"))
            if spelled.setdefault(key, written) != written:
                raise DecsimError(f"key {key!r} is given twice")
            keys[key] = _read_value(key, str(value).strip())
    # The width of the summator is the one key that can be at odds with the others.
    blamed = None if "summator_digits" in overrides else spelled.get("summator_digits")
    with document.at(blamed) if blamed else nullcontext():
        return Description(**{**defaults, **keys, **overrides})


def read_settings(settings: Mapping[str, object]) -> dict[str, Any]:
    """Check keys and values as users write them, and return arguments for `Description`."""
    checked: dict[str, Any] = {}
    for written, value in settings.items():
        key = _read_key(written, value, KEYS)
        checked[key] = _read_value(key, str(value).strip())
    return checked


def _read_key(written: str, value: object, suggested: Sequence[str]) -> str:
    key = written.strip().lower().replace("-", "_")
    if key in _NOT_KEYS:
        option = f"--{key.replace('_', '-')} {value}"
        raise DecsimError(f"unknown machine key {written!r}; it is an option of its own: {option}")
    if key not in KEYS:
        raise unknown("machine key", written, suggested)
    return key


def _read_value(key: str, text: str) -> int | StrEnum | None:
    if key in CHOICES:
        try:
            return CHOICES[key](text.lower().replace("_", "-"))
        except ValueError:
            raise unknown(key, text, [str(choice) for choice in CHOICES[key]]) from None
    if key == "summator_digits" and text.lower() == "whole":
        return None
    low, high = RANGES[key]
    text = without_underscores(text)
    if not (text.isdecimal() and len(text) < 10 and low <= int(text) <= high):
        top = "the whole register" if key == "summator_digits" else high
        raise DecsimError(f"{key} must be a whole number from {low} to {top}, not {text!r}")
    return int(text)
