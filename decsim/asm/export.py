"""An editable copy of a firmware, with the shared sources and coefficients that it can use."""

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from decsim.asm.assembler import find_firmware
from decsim.asm.diagnostics import Diagnostics
from decsim.asm.sources import SHIPPED_COEFFS, SHIPPED_FIRMWARE, Sources
from decsim.asm.syntax import Directive, Statement
from decsim.errors import DecsimError
from decsim.text.expressions import Literal
from decsim.text.files import read_text
from decsim.text.writing import TEMPORARY, write_directory


def export_firmware(firmware: str, directory: str | os.PathLike[str]) -> list[str]:
    """Fill a new or empty directory, and return the names of its files."""
    target, own = Path(directory), find_firmware(firmware).directory.resolve()
    held = (path for path in target.rglob("*") if not (path.is_dir() or path.match(TEMPORARY)))
    if target.exists() and (not target.is_dir() or any(held)):
        raise DecsimError(f"{target} is in use; export to a new or empty directory")
    paths = [path for path in own.rglob("*") if path.suffix.lower() in (".uasm", ".toml")]
    homes = {own: "", SHIPPED_FIRMWARE: "", SHIPPED_COEFFS: "coeffs/"}
    texts: dict[str, str] = {}
    for path in _with_dependencies(paths, own):
        if home := next((home for home in homes if path.is_relative_to(home)), None):
            texts.setdefault(homes[home] + path.relative_to(home).as_posix(), read_text(path))
    write_directory(target, texts)
    return sorted(texts)


def _with_dependencies(paths: Sequence[Path], firmware: Path) -> list[Path]:
    """The files, and then those that they name, in whichever branch of an `.if`."""
    sources, found = Sources(firmware, Diagnostics()), list(paths)
    for path in found:  # which grows meanwhile
        if path.suffix.lower() != ".toml":
            source, statements = sources.read(path)
            for name in _named_files(statements):
                with suppress(DecsimError):  # a missing file may be in a branch never taken
                    if (named := sources.find(name, beside=source).resolve()) not in found:
                        found.append(named)
    return found


def _named_files(statements: Sequence[Statement]) -> Iterator[str]:
    for statement in statements:
        branch = statement if isinstance(statement, Directive) else None
        while branch:
            match branch:
                case Directive(keyword=".include" | ".rom", values=(Literal(value=str(name)),)):
                    yield name
            yield from _named_files(branch.body)
            branch = branch.otherwise
