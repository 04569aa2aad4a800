"""The options of a test file's `computer` and `sweep` lines, and those given beside the file."""

import os
import re
import shlex
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from decsim.asm.sources import shipped_firmwares
from decsim.errors import DecsimError, unknown
from decsim.machine.description import KEYS, read_settings
from decsim.text.files import read_text
from decsim.text.numbers import DASHES, parse_number

Options = dict[str, Any]

_COMPUTER = (
    *("precision", "firmware", "scheme", "machine", "set", "load", "coeffs", "only", "angle"),
    *("deg", "engine", "max-cycles", *(key.replace("_", "-") for key in KEYS)),
)
_SWEEP = (
    *("from", "to", "y-from", "y-to", "range", "count", "sampling", "seed", "whole-domain"),
    *("args", "edges", "exhaustive", "reference", "judge", "max-ulp", "max-rel"),
)
_KEYWORDS = {"from": "low", "to": "high", "y-from": "y_low", "y-to": "y_high"}
_SWITCHES = ("deg", "whole-domain", "edges", "exhaustive")
_PRINTED = str.maketrans("“”„‘’\N{NO-BREAK SPACE}", '"""\'\' ')
_ENTRY = re.compile(r"^\s*\.entry\s+(\w+)", re.IGNORECASE | re.MULTILINE)


def computer_keywords(text: str, folder: Path) -> Options:
    """What follows `computer`, as `Computer` takes it. Paths start from `folder`."""
    found: Options = {}
    for key, value in _pairs(text, _COMPUTER, "computer"):
        if key in ("load", "coeffs", "only"):
            found[key] = (*found.get(key, ()), value if key == "only" else _path(folder, value))
        elif key == "set" or key.replace("-", "_") in KEYS:
            name, value = _key_and_value(key, value) if key == "set" else (key, value)
            for spelled, setting in read_settings({name: value}).items():
                _put(found.setdefault("settings", {}), spelled, str(setting or "whole"))
        elif key == "machine" or (key == "firmware" and value.lower() not in shipped_firmwares()):
            _put(found, key, _path(folder, value))
        elif key == "max-cycles":
            _put(found, "max_cycles", whole_number(value))
        else:
            _put(found, *(("angle", "deg") if key == "deg" else (key, value)))
    return found


def sweep_keywords(text: str, folder: Path) -> Options:
    """What follows `sweep FUNC`, as `decsim.sweep` takes it."""
    found: Options = {}
    for key, value in _pairs(text, _SWEEP, "sweep"):
        if key == "range":
            _put(found.setdefault("ranges", {}), *_key_and_value(key, value))
            continue
        read: object = key in _SWITCHES or value
        if key in ("count", "seed"):
            read = whole_number(value)
        elif key in ("max-ulp", "max-rel") and parse_number(value) < 0:
            raise DecsimError(f"--{key} cannot be negative")
        elif key == "args":
            read = _path(folder, value)
        _put(found, _KEYWORDS.get(key, key.replace("-", "_")), read)
    return found


def whole_number(text: str) -> int:
    value = parse_number(text)
    if not 0 <= value <= 10**18 or value != int(value):
        raise DecsimError(f"{text!r} is not a whole number, such as 500 or 1e6")
    return int(value)


def merged(own: Mapping[str, Any], given: Mapping[str, Any]) -> Options:
    """A test file's options with those given beside it, which win."""
    added = tuple(map(str, given.get("load", ())))
    kept = [path for path in own.get("load", ()) if not any(_replaces(a, path) for a in added)]
    return {
        **own,
        **given,
        "settings": {**own.get("settings", {}), **given.get("settings", {})},
        "load": (*kept, *added),
        "coeffs": (*map(str, given.get("coeffs", ())), *own.get("coeffs", ())),
    }


def option_words(options: Mapping[str, Any]) -> Iterator[str]:
    """`Computer`'s keywords as the words of a command line."""
    for key, value in options.items():
        if key == "settings":
            values = [f"{name}={setting}" for name, setting in value.items()]
        else:
            values = [*value] if isinstance(value, tuple) else [value]
        for each in values:
            yield from ("--set" if key == "settings" else f"--{key.replace('_', '-')}", str(each))


def _replaces(given: str, own: str) -> bool:
    """Whether a file stands for another: it has its name, or declares one of its entries."""
    return Path(given).name == Path(own).name or not _entries(given).isdisjoint(_entries(own))


def _entries(path: str) -> set[str]:
    with suppress(DecsimError):  # the assembler will report it
        return set(_ENTRY.findall(read_text(path).lower()))
    return set()


def _pairs(text: str, known: tuple[str, ...], line: str) -> Iterator[tuple[str, str]]:
    """Each `--key value`, `--key=value`, `key=value` or `--switch`."""
    lexer = shlex.shlex(re.sub(r"\s*=\s*", "=", text.translate(_PRINTED)), posix=True)
    lexer.whitespace_split, lexer.commenters, lexer.escape = True, "", ""
    try:
        words = iter(list(lexer))
    except ValueError:
        raise DecsimError("a quotation mark is not closed") from None
    for word in words:
        written, equals, value = word.partition("=")
        key = written.lstrip(f"-{DASHES}—").lower().replace("_", "-")
        if key not in known:
            raise unknown(f"option of a {line} line", written, [f"--{each}" for each in known])
        if key in _SWITCHES and equals:
            raise DecsimError(f"--{key} takes no value")
        if key not in _SWITCHES:
            value = value if equals else next(words, "")
            if not value or value.startswith("--"):
                raise DecsimError(f"--{key} needs a value")
        yield key, value


def _key_and_value(option: str, word: str) -> tuple[str, str]:
    key, _, value = word.partition("=")
    if not key or not value:
        raise DecsimError(f"--{option} takes KEY=VALUE, not {word!r}")
    return key.lower(), value


def _put(options: Options, key: str, value: object) -> None:
    if options.setdefault(key, value) != value:
        name = {keyword: name for name, keyword in _KEYWORDS.items()}.get(key, key)
        raise DecsimError(f"{name} is given twice, as {options[key]} and as {value}")


def _path(folder: Path, name: str) -> str:
    return os.fspath(folder / name.replace("\\", "/"))
