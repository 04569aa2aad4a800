"""How a pickled machine number finds its computer again.

The pickle holds the computer's options and its `identity`, and not its ROMs. An equal computer of
this process serves if there is one; else one is assembled when the number first needs it.
"""

import pickle
import threading
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any
from weakref import WeakSet

from decsim.errors import DecsimError

_computers: WeakSet[Any] = WeakSet()
_lock = threading.Lock()


def remember(computer: Any) -> None:
    """Let unpickled numbers find a computer for as long as it lives."""
    with _lock:
        _computers.add(computer)


def recipe(computer: Any) -> tuple[str, int, bytes]:
    """What `find` takes. Paths are made absolute, so that it serves in any directory."""
    if isinstance(computer, Unassembled):
        return computer.identity, 0, computer.builder
    options = dict(computer.options)
    for key in ("load", "coeffs"):
        options[key] = [str(path.absolute()) for path in options[key]]
    if options["machine"] is not None:
        options["machine"] = str(Path(options["machine"]).absolute())
    if not computer.has_shipped_firmware:
        options["firmware"] = str(Path(options["firmware"]).absolute())
    return computer.identity, id(computer), pickle.dumps((type(computer), options))


def find(identity: str, address: int, builder: bytes) -> Any:
    """The very computer that a number was pickled from, an equal one, or one yet to assemble."""
    return _equal(identity, address) or _unassembled(identity, builder)


def _equal(identity: str, address: int = 0) -> Any:
    with _lock:
        living = sorted(_computers, key=lambda computer: id(computer) != address)
    return next((computer for computer in living if computer.identity == identity), None)


class Unassembled:
    """Stands for a pickled number's computer, and assembles it at the first use."""

    def __init__(self, identity: str, builder: bytes) -> None:
        self.identity, self.builder = identity, builder
        self.number_class: type | None = None

    @cached_property
    def computer(self) -> Any:
        if computer := _equal(self.identity):
            return computer
        kind, options = pickle.loads(self.builder)
        advice = "convert the number with computer.number(x)"
        try:
            computer = kind(**options)
        except DecsimError as error:
            message = f"the computer of a pickled number cannot be assembled: {error}\n{advice}"
            raise DecsimError(message) from None
        if computer.identity != self.identity:
            raise DecsimError(f"the computer of a pickled number has changed since; {advice}")
        return computer

    def __getattr__(self, name: str) -> Any:
        return getattr(self.computer, name)


_unassembled = lru_cache(maxsize=8)(Unassembled)
