"""What the workbench's page holds before Python has started: choices, help, sources, examples."""

import json
import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from typing import Any

from decsim.asm.encode import spelling
from decsim.asm.hints import shipped_offers
from decsim.asm.sources import SHIPPED_COEFFS, SHIPPED_EXAMPLES, SHIPPED_FIRMWARE, shipped_firmwares
from decsim.computer import Computer
from decsim.errors import DecsimError
from decsim.library.workbench.backend import answer
from decsim.machine.description import CHOICES, KEYS, RANGES
from decsim.machine.isa import OPERATIONS
from decsim.text.files import PathLike, read_text

Data = dict[str, Any]

_FIRST_LINE, _FIRST_SCHEMES = "sin 0.7853981634", ["horner", "parallel", "jacobi"]
_DEFAULT: Data = {"firmware": "paper", "settings": {}, "load": []}


def catalogue(
    load: Sequence[PathLike] = (),
    tests: Sequence[PathLike] | PathLike | None = None,
    computer_options: Mapping[str, Any] | None = None,
) -> Data:
    """A `Catalogue`. A teacher's files, with the options of their `Computer`, are an example."""
    suites = [tests] if isinstance(tests, str | os.PathLike) else [*(tests or ())]
    options = {key: value for key, value in (computer_options or {}).items() if value}
    teachers = [_teachers(load, suites, options)] if load or suites or options else []
    return {**_shipped(), "examples": [*teachers, *_course(), _calculator()]}


@cache
def _shipped() -> Data:
    first = {"computer": _DEFAULT, "files": {}, "line": _FIRST_LINE}
    return {
        "version": version("decsim"),
        "firmwares": [{"name": name, **_firmware(name)} for name in shipped_firmwares()],
        "keys": {
            key: {"range": RANGES[key]} if key in RANGES else {"choices": [*CHOICES[key]]}
            for key in KEYS
        },
        "help": [*help_entries()],
        "shipped": _texts(SHIPPED_FIRMWARE.rglob("*.uasm"), SHIPPED_FIRMWARE),
        "first": {
            "line": _FIRST_LINE,
            "schemes": _FIRST_SCHEMES,
            "trace": _asked(first | {"kind": "trace", "schemes": _FIRST_SCHEMES}),
            "calculated": _asked(first | {"kind": "calculate", "judge": True}),
        },
    }


def _firmware(name: str) -> Data:
    """An IEEE firmware is long, and its sources tell all of this without being assembled."""
    if (offer := shipped_offers()[name]).ieee:
        schemes, digits, functions = tuple(offer.schemes), int(offer.ieee[0]), offer.entries
    else:
        built = Computer(firmware=name)
        schemes, digits, functions = built.schemes, built.description.digits, [*built.functions]
    return {"schemes": schemes, "digits": digits, "functions": functions, "ieee": bool(offer.ieee)}


def help_entries() -> Iterator[dict[str, str]]:
    kinds = tomllib.loads(files(__package__).joinpath("help.toml").read_text("utf-8"))
    for kind, items in kinds.items():
        for name, item in items.items():
            if kind == "operation":
                operation = OPERATIONS[name]
                item = spelling(operation), f"{operation.unit}: {operation.does}", item
            yield {"name": name, "kind": kind} | dict(
                zip(("usage", "does", "example"), item, strict=True)
            )


def _asked(request: Data) -> Any:
    reply = json.loads(answer(json.dumps(request)))
    if "refusal" in reply:
        raise DecsimError(reply["refusal"]["message"])
    return reply["answer"]


def _texts(paths: Iterable[Path], root: Path) -> dict[str, str]:
    return {path.relative_to(root).as_posix(): read_text(path) for path in sorted(paths)}


def _example(title: str, group: str, texts: Mapping[str, str], computer: Data, **more: Any) -> Data:
    """Its line to try is the first case of its tests, if it has any."""
    cases = (line.partition("->") for line in texts.get(more.get("tests", ""), "").splitlines())
    calls = (call.strip() for call, arrow, _ in cases if arrow and call[:1].isalpha())
    call = next((each for each in calls if not each.startswith("state ")), _FIRST_LINE)
    opened = next(iter([*computer["load"], *texts]), "")
    usual = {"about": "", "open": opened, "tests": None, "call": call}
    return {"title": title, "group": group, "files": texts, "computer": computer, **usual, **more}


def _course() -> Iterator[Data]:
    for folder in sorted(path.parent for path in SHIPPED_EXAMPLES.glob("course/*/start.uasm")):
        title, _, about = read_text(folder / "README.md").partition("\n")
        texts = _texts([folder / "start.uasm", folder / "tests.txt"], folder)
        computer = _DEFAULT | {"load": ["start.uasm"]}
        yield _example(
            title.lstrip("# "), "course", texts, computer, about=about, tests="tests.txt"
        )


def _calculator() -> Data:
    folder = SHIPPED_EXAMPLES / "calculator"
    computer = {"firmware": "precise", "angle": "dynamic", "load": ["calculator.uasm"]}
    about = "An RPN scientific and financial calculator. Each key is an entry of its microcode."
    texts = _texts(folder.glob("*.uasm"), folder)
    title = "An RPN calculator"
    return _example(title, "calculator", texts, _DEFAULT | computer, about=about, call="key 2")


def _teachers(load: Sequence[PathLike], tests: Sequence[PathLike], options: Data) -> Data:
    """The files that were named, and those that they include, as they lie beside each other."""
    if unusable := {"coeffs", "only", "engine", "max_cycles"} & options.keys():
        raise DecsimError(f"the workbench has no --{min(unusable).replace('_', '-')}")
    machine = Computer(**{key: value for key, value in options.items() if key != "load"})
    if not machine.has_shipped_firmware:
        raise DecsimError("the workbench runs a shipped firmware; give your own files with --load")
    loaded, suites = ([Path(path).resolve() for path in paths] for paths in (load, tests))
    inputs = {*map(Path, machine.replace(load=load).inputs - machine.inputs), *loaded, *suites}
    own = [p for p in inputs if not any(map(p.is_relative_to, (SHIPPED_FIRMWARE, SHIPPED_COEFFS)))]
    own = [*{*own, *loaded, *suites}]
    root = Path(os.path.commonpath([path.parent for path in own] or [Path()]))
    names = [[path.relative_to(root).as_posix() for path in paths] for paths in (loaded, suites)]
    usual = Computer(firmware=machine.firmware, precision=machine.precision).description
    settings = {
        key: str(value or "whole")
        for key in KEYS
        if (value := getattr(machine.description, key)) != getattr(usual, key)
    }
    computer: Data = {
        key: machine.options[key] for key in ("scheme", "precision", "angle") if key in options
    }
    computer |= {"firmware": machine.firmware, "settings": settings, "load": names[0]}
    title = ", ".join(names[0] or names[1]) or "The teacher's machine"
    example = _example(
        title, "teacher", _texts(own, root), computer, tests=next(iter(names[1]), None)
    )
    _asked({"kind": "assemble", **example})
    return example
