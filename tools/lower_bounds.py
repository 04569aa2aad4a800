"""Print pip constraints that hold each library that users get at its lower bound."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

PROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"

if __name__ == "__main__":
    project = tomllib.loads(PROJECT.read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for library in map(Requirement, project["dependencies"] + extras["cluster"] + extras["rtl"]):
        (lowest,) = (bound.version for bound in library.specifier if bound.operator == ">=")
        print(f"{library.name}=={lowest}" + (f"; {library.marker}" if library.marker else ""))
