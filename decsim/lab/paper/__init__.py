"""The quantitative claims of Litvinov's paper, each measured and judged by a stated rule."""

from decsim.lab.paper.appendix import DEFAULT_COUNT
from decsim.lab.paper.claim_rules import Finding, Rule, Topic
from decsim.lab.paper.topics import TOPICS, check

__all__ = ["DEFAULT_COUNT", "TOPICS", "Finding", "Rule", "Topic", "check"]
