import pytest

from decsim.lab.paper.claim_rules import (
    ABOUT,
    BELOW,
    BOUND,
    EQUAL,
    LEAST,
    NEAR,
    ORDER,
    figure,
    ratio,
)


@pytest.mark.parametrize(
    ("rule", "holding", "failing"),
    [
        (NEAR, (91, 109), (89, 111)),
        (BOUND, (0, 109), (111,)),
        (ABOUT, (67, 149), (66, 151)),
        (ORDER, (32, 316), (31, 317)),
        (EQUAL, (100,), (99, 101)),
        (BELOW, (99,), (100,)),
        (LEAST, (100, 1000), (99,)),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_each_rule_draws_its_line_where_it_says(rule, holding, failing):
    assert all(figure("", rule, 100, measured).holds for measured in holding)
    assert not any(figure("", rule, 100, m).holds for m in (*failing, float("nan")))


def test_a_ratio_keeps_its_parts():
    finding = ratio("", BELOW, 1, 3, 4)
    assert (finding.measured, finding.ratio_of, finding.holds) == (0.75, (3, 4), True)
