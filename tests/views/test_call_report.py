from decimal import Decimal

import pytest
from machines import computer

from decsim.lab.accuracy.single_result import Verdict
from decsim.views.run import call_json, call_report


@pytest.mark.parametrize(
    ("true", "decided", "text"),
    [
        (None, True, "undefined"),
        (None, False, "undecided"),
        (Decimal(2), True, "2"),
        (Decimal(2), False, "2 (undecided: too near to tell)"),
    ],
)
def test_an_undecided_true_value_is_shown_as_such(true, decided, text):
    result = computer().call("add", 1, 1)
    verdict = Verdict(result, true, correct=True, decided=decided)
    assert (
        f"  true    {text}" in call_report(result, [verdict], computer().description).splitlines()
    )
    assert call_json(result, verdict)["verdict"]["decided"] is decided
    assert "verdict" not in call_json(result)
