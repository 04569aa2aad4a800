"""The shape of the tree. import-linter holds its layers."""

import ast
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = sorted((ROOT / "decsim").rglob("*.py"))


def test_no_folder_is_crowded():
    files = Counter(path.parent for path in (*SOURCES, *(ROOT / "tools").rglob("*.py")))
    assert [folder for folder, count in files.items() if count > 22] == []
    assert len([*(ROOT / "decsim").glob("*/__init__.py")]) <= 16


def test_a_class_name_has_one_meaning():
    trees = (ast.parse(path.read_text("utf-8")) for path in SOURCES)
    classes = (node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef))
    names = Counter(node.name.lstrip("_") for node in classes)
    assert [name for name, count in names.items() if count > 1] == []


def test_nothing_below_the_views_names_them():
    below = (path for path in SOURCES if {"approx", "lab", "compiler"} & {*path.parts})
    assert [path for path in below if "decsim.views" in path.read_text("utf-8")] == []
