"""What a notebook shows. `make test-notebook` executes the example."""

import json
import pickle
from html.parser import HTMLParser
from pathlib import Path

import pytest
from IPython.core.formatters import DisplayFormatter
from matplotlib.figure import Figure

import decsim
from decsim import Computer, DecsimError, approx
from decsim.views.document import joined, table
from decsim.views.html import document

EXAMPLE = Path(__file__).parents[1] / "examples" / "tour.ipynb"
MARKUP = "<script>alert(1)</script>"

MAKERS = {
    "sweep": lambda: decsim.sweep(Computer(), "sin", count=20),
    "profile": lambda: decsim.profile(Computer(), "sin", count=5),
    "explore": lambda: decsim.explore("sin", vary={"digits": [8, 9]}, scheme="horner", count=5),
    "trace": lambda: decsim.trace(Computer(), "mul", 2, 3),
    "fit": lambda: approx.fit("exp(x)", -1, 1, num=1, den=1),
}


class Elements(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.texts = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes.append(dict(attributes))

    def handle_data(self, data):
        self.texts.append(data)


def shown(value):
    return DisplayFormatter().format(value)[0]


@pytest.mark.slow
@pytest.mark.parametrize("kind", MAKERS)
def test_each_kind_has_a_short_repr_a_display_and_a_figure(kind):
    value = MAKERS[kind]()
    forms = shown(value)
    assert forms["text/plain"] == repr(value)
    assert len(repr(value)) < 100
    expected = {"iframe"} if kind == "trace" else {"table", "img"}
    assert expected <= set(Elements(forms["text/html"]).tags)
    figure = value.plot()
    assert isinstance(figure, Figure) and figure.axes
    assert figure.canvas.manager is None  # or pyplot would show it a second time


def test_a_figure_shows_as_a_picture():
    assert shown(MAKERS["trace"]().plot()).keys() == {"text/plain", "image/png"}


def test_a_report_is_still_its_dict():
    report = decsim.sweep(Computer(), "div", args=[(2, 3)], max_ulp="0.1")
    assert repr(report) == "<SweepReport: failed, 1 call; max ulp: div 0.333>"
    assert report == json.loads(report.to_json())
    assert str(report) == str(dict(report))
    assert repr(pickle.loads(pickle.dumps(report))) == repr(report)


def test_reports_with_no_plot_show_their_text(tmp_path):
    computer, path = Computer(), tmp_path / "sweep.json"
    decsim.sweep(computer, "sin", count=5, checkpoint=path)
    for report in decsim.rom(computer), decsim.read_checkpoint(path):
        assert len(repr(report)) < 200
        assert report.to_text().split()[0] in shown(report)["text/html"]
        with pytest.raises(DecsimError, match="cannot be shown as plot"):
            report.plot()


def test_the_player_is_the_whole_page_in_a_sandbox(tmp_path):
    report = decsim.trace(Computer(), "mul", 2, 3, output=tmp_path / "page.html")
    (frame,) = Elements(report._repr_html_()).attributes
    assert frame["srcdoc"] == (tmp_path / "page.html").read_text("utf-8")
    assert frame["sandbox"] == "allow-scripts"


def test_the_bars_of_a_traces_plot_are_its_clocks():
    report = MAKERS["trace"]()
    (axes,) = report.plot().axes
    rows = [label.get_text().split(" ")[0] for label in axes.get_yticklabels()]
    bars = axes.collections[rows.index("multiplier")].get_paths()
    assert sum(bar.get_extents().width for bar in bars) == report.rows[0].busy["multiplier"]


def test_the_plot_of_a_formula_names_its_steps():
    (axes,) = decsim.trace(Computer(), "sqrt(2) / 3").plot().axes
    assert [text.get_text() for text in axes.texts[:2]] == ["1: sqrt(2)", "2: sqrt(2) / 3"]


def test_a_reports_tables_become_tables_and_its_text_stays_text():
    short, long = (table([MARKUP, "n"], [[MARKUP, "1"]] * rows) for rows in (1, 2))
    found = Elements(document(joined([MARKUP, joined([long, "", short]), "end"])))
    assert "script" not in found.tags
    row = [MARKUP, "1"]
    assert found.texts == [MARKUP, MARKUP, "n", *row, *row, MARKUP, "n", *row, "end"]


def test_a_text_table_is_the_same_under_a_kernel(monkeypatch):
    outside = table(["x"], [["1"]])
    shell = type("ZMQInteractiveShell", (), {})  # the name by which rich knows Jupyter
    monkeypatch.setattr("builtins.get_ipython", shell, raising=False)
    assert table(["x"], [["1"]]) == outside


def test_a_users_name_stays_text():
    def function(x):
        return 1 / (2 + x * x)

    function.__name__ = '">' + MARKUP
    found = Elements(approx.fit(function, 0, 1, num=1, den=0)._repr_html_())
    assert "script" not in found.tags
    assert function.__name__ in found.texts[0]


def test_the_example_is_stored_without_outputs():
    cells = [c for c in json.loads(EXAMPLE.read_text("utf-8"))["cells"] if c["cell_type"] == "code"]
    assert cells
    for cell in cells:
        assert (cell["outputs"], cell["execution_count"], cell["metadata"]) == ([], None, {})
