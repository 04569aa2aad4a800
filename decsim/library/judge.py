"""One result against its true value, as `decsim run` shows it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from decsim.computer import Computer, Result

if TYPE_CHECKING:
    from decsim.lab.accuracy.verdict import Verdict


def judge(computer: Computer, result: Result) -> Verdict:
    """Gives `true`, `error`, `relative`, `ulp`, and whether the result is `correct`."""
    from decsim.lab.accuracy import verdict as accuracy

    return accuracy.judge(computer, result)
