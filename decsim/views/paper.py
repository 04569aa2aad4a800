"""The paper's claims beside what was measured, as text and as JSON."""

from collections.abc import Sequence
from decimal import Decimal

from decsim.lab.paper.claim_rules import Finding, Topic
from decsim.text.notation import compact, wrapped
from decsim.views.document import joined, table


def paper_report(topics: Sequence[Topic], *, brief: bool = False) -> str:
    """Every finding unless `brief`; then the score, the claims that fail, and the rules used."""
    failed = [(topic, finding) for topic in topics for finding in topic.failures]
    shown = [f for _, f in failed] if brief else [f for topic in topics for f in topic.findings]
    parts = [] if brief else [_section(topic) for topic in topics]
    if brief or len(topics) > 1:
        scores = ((topic.name, topic.title, _score([topic])) for topic in topics)
        parts.append(table(("topic", "on", "hold"), scores, left=(0, 1)))
    if not failed:
        parts.append("Every claim holds here.")
    elif brief or len(topics) > 1:
        rows = ((topic.name, *_cells(finding)) for topic, finding in failed)
        listed = table(("topic", "claim", "rule", "claimed", "measured"), rows, left=(0, 1, 2))
        parts += [f"{_score(topics)} claims hold here. These do not:", listed]
    else:
        parts.append(f"{_score(topics)} claims hold here.")
    if rules := dict.fromkeys(finding.rule for finding in shown):
        lines = (f"  {rule.name:5}  {rule.text}" for rule in rules)
        parts.append("\n".join(["A claim holds if what is measured is, by its rule:", *lines]))
    return joined(parts)


def paper_json(topics: Sequence[Topic]) -> dict[str, object]:
    return {
        "topics": [{"name": t.name, "title": t.title, "method": t.method} for t in topics],
        "rules": {f.rule.name: f.rule.text for topic in topics for f in topic.findings},
        "rows": [
            {
                "topic": topic.name,
                "claim": finding.claim,
                "rule": finding.rule.name,
                "claimed": finding.claimed,
                "measured": finding.measured,
                "ratio_of": finding.ratio_of,
                "holds": finding.holds,
            }
            for topic in topics
            for finding in topic.findings
        ],
    }


def _section(topic: Topic) -> str:
    ratios = any(finding.ratio_of for finding in topic.findings)
    headings = ("claim", "rule", "claimed", "measured", *["ratio of"] * ratios, "holds")
    rows = (
        (
            *_cells(finding),
            *[" ÷ ".join(map(_figure, finding.ratio_of or ()))] * ratios,
            "yes" if finding.holds else "NO",
        )
        for finding in topic.findings
    )
    grid = table(headings, rows, left=(0, 1))
    return joined([f"{topic.title} [{topic.name}]\n{wrapped(topic.method)}", grid])


def _cells(finding: Finding) -> tuple[str, ...]:
    return finding.claim, finding.rule.name, _figure(finding.claimed), _figure(finding.measured)


def _score(topics: Sequence[Topic]) -> str:
    holds = [finding.holds for topic in topics for finding in topic.findings]
    return f"{sum(holds)} of {len(holds)}"


def _figure(value: float) -> str:
    """Three significant digits, but every digit of a count of clocks."""
    return f"{value:.0f}" if 100 <= value < 1e6 else compact(Decimal(f"{value:.3g}"), 6, zeros=2)
