"""Tables of expected values: those in published/, and a suite kept beside the repository."""

import csv
from pathlib import Path

from programs import unavailable

PUBLISHED = Path(__file__).parent / "published"
OUTSIDE = {"dectest.tsv": Path(__file__).parents[2] / "shared" / "vectors"}


def rows(name):
    path = OUTSIDE.get(name, PUBLISHED) / name
    if name in OUTSIDE and not path.is_file():
        unavailable(f"../shared/vectors/{name} is absent")
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t" if path.suffix == ".tsv" else ","))
