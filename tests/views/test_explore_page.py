"""The page of an exploration, in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright
from rivals import explore, firmware

from decsim.views.explore.page import explore_page

NAME = "<img src=x>$a$-->"


@pytest.mark.workbench
@pytest.mark.needs("chromium")
def test_the_page_stands_alone_and_its_points_find_their_rows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    firmware(tmp_path / NAME)
    options = {"low": "0.5", "high": "0.5", "count": 1, "engine": "reference"}
    found = explore(["mul"], {"summator_digits": "1,whole"}, firmware=NAME, **options)
    file, complaints, requests = tmp_path / "grid.html", [], []
    file.write_text(explore_page(found), encoding="utf-8")
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium")
        tab = playwright.chromium.launch(executable_path=chromium).new_page(offline=True)
        tab.on("console", lambda message: complaints.append(message.text))
        tab.on("request", lambda request: requests.append(request.url))
        tab.goto(file.as_uri())
        assert tab.locator("svg").count() == 2
        assert tab.locator("img").count() == 0
        assert tab.text_content("li") == f"summator_digits 1 → whole: {NAME} idles → {NAME} adds"
        tab.locator('a[*|href="#design-3"] use').first.click()
        row = tab.locator("tr.unbeaten:target td").all_text_contents()
        assert row[:4] == ["3", "whole", "adds", "3.0"]
    assert (complaints, requests) == ([], [file.as_uri()])
    assert "mathdefault" not in file.read_text(encoding="utf-8")
