"""Errors for a name that this computer lacks, which say what firmware or option has it."""

import re
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from decsim.asm.diagnostics import Diagnostics
from decsim.asm.sources import MAIN, SHIPPED_FIRMWARE, Sources, shipped_firmwares
from decsim.errors import DecsimError, suggest, unknown
from decsim.functions.catalogue import FORMULA_FUNCTIONS, long_form
from decsim.machine.description import CHOICES
from decsim.machine.modes import ANGLES
from decsim.text.files import read_text

_DECLARATION = re.compile(r"^\s*\.(entry|include|schemes|ieee)\s+([^;\n(]*)", re.MULTILINE)

# The values of the computer's options that no firmware and no key of the machine declares.
_OPTION_VALUES = {
    "precision": ("ordinary", "enhanced"),
    "angle": ANGLES,
    "engine": ("auto", "reference", "native", "rtl"),
}
# What other languages and calculators call a function. They are only suggested, never accepted.
_OTHER_NAMES = {
    "log": ("ln", "log10"),
    "loge": ("ln",),
    "root": ("sqrt",),
    "√": ("sqrt",),
    **dict.fromkeys(("+", "plus", "sum"), ("add",)),
    **dict.fromkeys(("-", "minus", "subtract"), ("sub",)),
    **dict.fromkeys(("*", "×", "times", "multiply"), ("mul",)),
    **dict.fromkeys(("/", "÷", "divide"), ("div",)),
    **dict.fromkeys(("^", "**", "power"), ("pow",)),
    "compare": ("cmp",),
}


class Offer(NamedTuple):
    """What a shipped firmware declares."""

    entries: list[str]
    schemes: list[str]
    ieee: list[str]  # the operands of `.ieee`, if it has that

    @property
    def functions(self) -> set[str]:
        return set(self.entries)


@cache
def shipped_offers() -> dict[str, Offer]:
    """Each shipped firmware's functions and schemes, read from its sources without assembling."""
    offers = {}
    for name in shipped_firmwares():
        offers[name] = offer = Offer([], [], [])
        sources = Sources(SHIPPED_FIRMWARE / name, Diagnostics())
        _collect(SHIPPED_FIRMWARE / name / MAIN, sources, offer)
    return offers


@cache
def _declarations(path: Path) -> list[tuple[str, str]]:
    """The firmwares share most of their files, and each is read once."""
    return _DECLARATION.findall(read_text(path))


def _collect(path: Path, sources: Sources, offer: Offer) -> None:
    sources.paths[str(path)] = path
    for keyword, rest in _declarations(path):
        strings = re.findall('"([^"]*)"', rest)
        if keyword == "entry":
            offer.entries.append(rest.strip())
        elif keyword == "ieee":
            offer.ieee.extend(rest.split(","))
        elif keyword == "schemes":
            offer.schemes.extend(strings)
        elif len(strings) == 1 and rest.strip() == f'"{strings[0]}"':
            _collect(sources.find(strings[0], str(path)), sources, offer)


def unknown_function(name: str, functions: Collection[str], firmware: str) -> DecsimError:
    """The error for a function that is not among a computer's `functions`."""
    wanted = long_form(name)
    if meant := [repr(each) for each in _OTHER_NAMES.get(wanted, ()) if each in functions]:
        return DecsimError(f"unknown function {name!r}; did you mean {' or '.join(meant)}?")
    if having := [other for other, offer in shipped_offers().items() if wanted in offer.functions]:
        return DecsimError(f"the firmware {firmware} has no {wanted}; {_use_firmware(having)}")
    if wanted in FORMULA_FUNCTIONS:
        return DecsimError(
            f"unknown function {name!r}; no shipped firmware has microcode for it, though "
            "--reference and fit know it. --load adds microcode of your own"
        )
    if wanted == "help":
        return DecsimError(f"unknown function {name!r}; did you mean --help?")
    if wanted in shipped_offers():
        return DecsimError(f"unknown function {name!r}; {_belongs_to(wanted)}")
    usual = (offer for offer in shipped_offers().values() if not offer.ieee)
    elsewhere = {each for offer in usual for each in offer.functions}
    if hint := suggest(name, [*functions, *sorted(elsewhere)]):
        return DecsimError(f"unknown function {name!r}; {hint}")
    return DecsimError(f"{unknown('function', name, functions)}; or add it with --load")


def unknown_scheme(name: str, schemes: Collection[str], firmware: str) -> DecsimError:
    """The error for a scheme that is not among a firmware's `schemes`, which may be none."""
    wanted = name.strip().lower()
    if having := [other for other, offer in shipped_offers().items() if wanted in offer.schemes]:
        own = f", or choose from {', '.join(schemes)}" if schemes else ""
        return DecsimError(
            f"the firmware {firmware} has no scheme {wanted!r}; {_use_firmware(having)}{own}"
        )
    if schemes or _belongs_to(wanted):
        return unknown_choice("scheme", name, schemes)
    return DecsimError(f"unknown scheme {name!r}: the firmware {firmware} has no schemes")


def unknown_firmware(name: str) -> DecsimError:
    """The error for what is neither a shipped firmware nor a directory."""
    if Path(name).is_file():
        return DecsimError(f"{name} is a file, and a firmware is a directory; --load adds a file")
    return unknown_choice("firmware", name, [*shipped_firmwares(), "a directory"])


def unknown_choice(what: str, name: str, choices: Iterable[str]) -> DecsimError:
    """The error for an option's value. If it is a value of another option, that one is named."""
    word = name.strip().lower()
    if hint := _belongs_to(word):
        return DecsimError(f"unknown {what} {name!r}; {hint}")
    if what == "precision" and word.isdecimal():
        return DecsimError(f"unknown {what} {name!r}; for so many digits, use --digits {word}")
    return unknown(what, name, choices)


def option_for(word: str) -> str | None:
    """The option that takes a word as its value: `--firmware cordic` for `cordic`."""
    schemes = [scheme for offer in shipped_offers().values() for scheme in offer.schemes]
    options = {"firmware": shipped_offers(), "scheme": schemes, **_OPTION_VALUES}
    for option, values in options.items():
        if word in values:
            return f"--{option} {word}"
    keys = [f"--set {key}={word}" for key, values in CHOICES.items() if word in list(values)]
    return " or ".join(keys) or None


def _belongs_to(word: str) -> str | None:
    option = option_for(word)
    return option and f"did you mean {option}?"


def _use_firmware(names: Collection[str]) -> str:
    """IEEE firmwares have numbers of another kind, so they are named only if no other will do."""
    usual = [name for name in names if not shipped_offers()[name].ieee]
    return "use " + " or ".join(f"--firmware {name}" for name in usual or names)
