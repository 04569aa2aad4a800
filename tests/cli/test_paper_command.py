import json
import re

import pytest

from decsim.lab.paper import approximations
from decsim.lab.paper.topics import TOPICS


@pytest.mark.slow
def test_a_failed_claim_is_named_and_is_no_failure_of_the_command(decsim, monkeypatch):
    monkeypatch.setitem(approximations.TABLE_2_ERROR_APPROXIMANTS, (25, 35), 0.7e-9)
    status, out, _ = decsim("paper table2 table4")
    assert status == 0
    assert re.search(r"N = 25 and 35, ΔP/ΔQ abs +near +7e-10 +6.76e-9 +NO", out)
    listed = out.partition("25 of 26 claims hold here. These do not:")[2]
    assert re.findall(r"^table\d +(.*?)  ", listed, re.MULTILINE) == ["N = 25 and 35, ΔP/ΔQ abs"]
    assert "near   within 10%" in out
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.slow
def test_brief_leaves_out_what_holds(decsim):
    out = decsim("paper table2 --brief").out
    assert "15 of 15" in out and "Every claim holds here." in out and "cond" not in out


@pytest.mark.slow
def test_json(decsim):
    report = json.loads(decsim("paper table2 --json").out)
    first = report["rows"][0]
    assert (first["topic"], first["claim"], first["claimed"]) == ("table2", "N = 15, cond", 0.76e7)
    assert first["holds"] is True and 7.5e6 < first["measured"] < 7.7e6
    assert report["rules"][first["rule"]].startswith("within 10%")


def test_the_help_names_every_topic(decsim):
    assert set(TOPICS) <= set(re.findall(r"[\w-]+", decsim("paper --help").out))


def test_a_wrong_key_is_refused(decsim):
    status, _, err = decsim("paper floating --set divder=digit")
    assert status == 2 and "did you mean 'divider'" in err
