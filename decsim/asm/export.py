"""An editable copy of a firmware, with all the shared sources and coefficients that it can use."""

import os
from pathlib import Path

from decsim.asm.assembler import find_firmware, shipped_firmwares
from decsim.asm.sources import SHIPPED_COEFFS, SHIPPED_FIRMWARE
from decsim.errors import DecsimError
from decsim.text.files import read_text, write_text


def export_firmware(firmware: str, directory: str | os.PathLike[str]) -> list[str]:
    """Fill a new or empty directory, and return the names of its files."""
    target, own = Path(directory), find_firmware(firmware).directory
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise DecsimError(f"{target} is in use; export to a new or empty directory")
    others = shipped_firmwares()
    files = {f"coeffs/{name}": path for name, path in _files(SHIPPED_COEFFS).items()}
    files |= {
        n: path for n, path in _files(SHIPPED_FIRMWARE).items() if n.split("/")[0] not in others
    }
    files |= _files(own)
    for name, path in files.items():
        (target / name).parent.mkdir(parents=True, exist_ok=True)
        write_text(target / name, read_text(path))
    return sorted(files)


def _files(root: Path) -> dict[str, Path]:
    paths = (path for path in root.rglob("*") if path.suffix.lower() in (".uasm", ".toml"))
    return {path.relative_to(root).as_posix(): path for path in paths}
