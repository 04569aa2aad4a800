"""Notices that arguments had more digits than the machine."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from decsim.cli.console import notice

if TYPE_CHECKING:
    from decsim.computer import Computer
    from decsim.lab.sampling import Plan


def notice_rounded(computer: "Computer", written: Iterable[str], place: str = "decsim") -> None:
    """Name each argument that the machine does not hold as it was written."""
    from decsim.text.numbers import parse_number

    for text in written:
        if (used := computer.operand(text)) != parse_number(text):
            notice(f"{text} was rounded to {computer.description.digits} digits: {used}", place)


def notice_rounded_table(computer: "Computer", plan: "Plan") -> None:
    """Count them, where they came from a table."""
    if plan.listed and (count := plan.listed.rounded):
        digits = computer.description.digits
        notice(f"{count:,} of the arguments had to be rounded to {digits} digits")
