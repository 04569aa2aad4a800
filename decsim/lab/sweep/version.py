"""Which decsim this is. Many commits share a release's number, so the source tells them apart."""

import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path


@cache
def exact_version() -> str:
    """Such as "0.1.0+3f9c2a7be014". A wheel and a checkout of one commit have the same."""
    return f"{version('decsim')}+{source_digest(Path(__file__).parents[2])}"


def source_digest(package: Path) -> str:
    """A digest of a package's modules, whatever their line endings and wherever they lie."""
    modules = sorted(
        (path.relative_to(package).as_posix(), path.read_bytes().splitlines())
        for path in package.rglob("*.py")
        if path.stem.isidentifier()  # an editor's lock file is no module
    )
    return hashlib.sha256(repr(modules).encode()).hexdigest()[:12]
