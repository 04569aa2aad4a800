import doctest
import re

import pytest

from tools import manual

PAGES = pytest.mark.parametrize("page", manual.pages(), ids=lambda page: page.name)


def pages(slow):
    """All the pages, with those that `slow` names marked so."""
    marked = [
        pytest.param(page, marks=[pytest.mark.slow] * (page.stem in slow.split()))
        for page in manual.pages()
    ]
    return pytest.mark.parametrize("page", marked, ids=lambda page: page.name)


@pytest.mark.needs("sh", "cat", "grep", "head", "sed", "tail")
@pages(slow="calculator commands compile explore fit ieee profile sweeps testing traces tutorial")
def test_commands_print_what_the_page_shows(page):
    assert manual.refreshed(page) == page.read_text(encoding="utf-8"), "run tools/manual.py"


@pages(slow="compile library")
def test_python_examples_give_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = "\n".join(re.findall(r"^```pycon\n(.*?)^```", page.read_text("utf-8"), re.S | re.M))
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner().run(test).failed == 0


@PAGES
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@PAGES
def test_anchors_are_headings(page):
    def anchors(path):
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
        return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}

    links = re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", page.read_text(encoding="utf-8"))
    assert [
        (to, at) for to, at in links if at not in anchors(page.parent / (to or page.name))
    ] == []
