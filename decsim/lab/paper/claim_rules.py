"""A claim of the paper, its measured value, and the rules for whether the claim holds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import SupportsFloat


@dataclass(frozen=True)
class Rule:
    """When a measured figure bears out the claimed one."""

    name: str
    text: str
    test: Callable[[float, float], bool]  # of the claimed figure and the measured one


def _within(factor: float) -> Callable[[float, float], bool]:
    return lambda claimed, measured: claimed / factor <= measured <= claimed * factor


NEAR = Rule("near", "within 10% of the paper's figure", lambda c, m: 0.9 * c <= m <= 1.1 * c)
BOUND = Rule("bound", "at most 10% above the paper's figure", lambda c, m: m <= 1.1 * c)
ABOUT = Rule("about", "within a factor of 1.5 of the paper's figure", _within(1.5))
ORDER = Rule("order", "within half a decimal order of the paper's figure", _within(10**0.5))
EQUAL = Rule("equal", "exactly the figure", lambda c, m: m == c)
BELOW = Rule("below", "less than the figure", lambda c, m: m < c)
LEAST = Rule("least", "no less than the figure", lambda c, m: m >= c)


@dataclass(frozen=True)
class Finding:
    """`claimed` is the printed figure or, for a claim made in words, the limit that they imply."""

    claim: str
    rule: Rule
    claimed: float
    measured: float
    ratio_of: tuple[float, float] | None = None

    @property
    def holds(self) -> bool:
        return self.rule.test(self.claimed, self.measured)


@dataclass(frozen=True)
class Topic:
    """The findings on one part of the paper."""

    name: str
    title: str
    method: str
    findings: tuple[Finding, ...]

    @property
    def failures(self) -> tuple[Finding, ...]:
        return tuple(finding for finding in self.findings if not finding.holds)


def figure(claim: str, rule: Rule, claimed: SupportsFloat, measured: SupportsFloat) -> Finding:
    return Finding(claim, rule, float(claimed), float(measured))


def ratio(
    claim: str, rule: Rule, claimed: float, above: SupportsFloat, below: SupportsFloat
) -> Finding:
    """A finding whose measured figure is above ÷ below."""
    parts = float(above), float(below)
    return Finding(claim, rule, claimed, parts[0] / parts[1], parts)
