"""Test vectors that others published. They are kept beside the repository, and not in it."""

import csv
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[2] / "shared" / "vectors"


def rows(name):
    if not FOLDER.is_dir():
        pytest.skip("the vectors are in ../shared, which is absent")
    with (FOLDER / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))
