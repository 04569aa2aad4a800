"""Finding and reading the files that a program is made of.

A name in `.include` or `.rom` is looked for beside the file that gives it, then in the firmware's
directory, then among the shipped files.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from decsim.asm.diagnostics import AssemblyError, Diagnostics
from decsim.asm.syntax import Statement, parse
from decsim.errors import DecsimError, suggest
from decsim.text.files import read_text

_PACKAGE = Path(__file__).resolve().parent.parent
_DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent  # wheel, checkout
SHIPPED_FIRMWARE = _DATA / "firmware"
SHIPPED_COEFFS = _DATA / "coeffs"
SHIPPED_EXAMPLES = _DATA / "examples"
MAIN = "main.uasm"


class Sources:
    def __init__(self, firmware: Path, diagnostics: Diagnostics) -> None:
        self.texts: dict[str, str] = {}
        self.paths: dict[str, Path] = {}
        self._shipped: set[str] = set()
        self._trees: dict[str, list[Statement]] = {}
        self._roots = (firmware, firmware / "coeffs", SHIPPED_FIRMWARE, SHIPPED_COEFFS)
        self._diagnostics = diagnostics

    def find(self, name: str, beside: str) -> Path:
        """The file that the source file `beside` calls `name`."""
        roots = (self.paths[beside].parent, *self._roots)
        wanted = name.replace("\\", "/")
        for root in roots:
            if path := _in_any_case(root, wanted):
                return path
        for path in (root / wanted for root in roots):
            if os.path.lexists(path):
                what = "a directory" if os.path.isdir(path) else "not a file"
                what = what if os.path.exists(path) else "a link that leads to no file"
                raise DecsimError(f"{name!r} is {what}")
        folder = Path(wanted).parent
        near = (
            (folder / path.name).as_posix() for root in roots for path in _listed(root / folder)
        )
        raise DecsimError("; ".join(filter(None, [f"no file named {name!r}", suggest(name, near)])))

    def is_shipped(self, name: str) -> bool:
        """Whether the source file of that name is one of decsim's own."""
        return name in self._shipped

    def read(self, path: Path) -> tuple[str, list[Statement]]:
        """A file's name in messages, and its statements."""
        name = source_name(path)
        if name not in self._trees:
            self.texts[name], self.paths[name] = read_text(path), path
            if path.resolve().is_relative_to(SHIPPED_FIRMWARE):
                self._shipped.add(name)
            try:
                self._trees[name], macro_lines = _parse_cached(self.texts[name], name)
                self._diagnostics.macro_lines |= macro_lines
            except AssemblyError:  # once more, so that its errors join those of the other files
                self._trees[name] = parse(self.texts[name], name, self._diagnostics)
        return name, self._trees[name]


@lru_cache(maxsize=128)
def _parse_cached(text: str, name: str) -> tuple[list[Statement], set[tuple[str, int]]]:
    """A tree, and the lines of its macros. Every image shares them, and none changes them."""
    diagnostics = Diagnostics()
    statements = parse(text, name, diagnostics)
    diagnostics.check()
    return statements, diagnostics.macro_lines


def shipped_firmwares() -> list[str]:
    return sorted(main.parent.name for main in SHIPPED_FIRMWARE.glob(f"*/{MAIN}"))


def source_name(path: Path) -> str:
    """A shipped file goes by its name within the firmware, any other by the path that was given."""
    real = path.resolve()
    shipped = real.is_relative_to(SHIPPED_FIRMWARE)
    return real.relative_to(SHIPPED_FIRMWARE).as_posix() if shipped else str(path)


def _listed(folder: Path) -> Iterable[Path]:
    try:
        return sorted(folder.iterdir())
    except (OSError, ValueError):
        return ()


def _in_any_case(root: Path, name: str) -> Path | None:
    path = root
    try:
        for part in Path(name).parts:
            alike = (entry for entry in _listed(path) if entry.name.lower() == part.lower())
            path = path / part if (path / part).exists() else next(alike, path / part)
        return path if path.is_file() else None
    except (OSError, ValueError):
        return None
