"""The errors and warnings that users see. Each is a message that names the cause and the place."""

from collections.abc import Iterable
from decimal import Decimal
from difflib import get_close_matches


class DecsimError(Exception):
    """Wrong usage or an unusable file."""


class MachineFault(DecsimError):
    """A microprogram broke a rule of the machine, or ran past the cycle limit."""

    arguments: tuple[Decimal, ...] = ()  # of the call


class Notice(UserWarning):
    """A warning for the user; the work continues."""


def suggest(name: str, choices: Iterable[str]) -> str:
    """Return "did you mean 'x'?" for the choice nearest to `name`, or "" if none is near."""
    spelled = {choice.lower(): choice for choice in choices if choice != name}
    nearest = get_close_matches(name.lower(), spelled, n=1)
    return f"did you mean '{spelled[nearest[0]]}'?" if nearest else ""


def unknown(what: str, name: str, choices: Iterable[str]) -> DecsimError:
    """The error for a name that is none of `choices`: it suggests one, or else lists them."""
    choices = list(choices)
    hint = suggest(name, choices) or f"choose from {', '.join(choices)}"
    return DecsimError(f"unknown {what} {name!r}; {hint}")
