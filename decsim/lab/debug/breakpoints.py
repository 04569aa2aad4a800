"""Breakpoints and watchpoints, and their places: a label, `file:line`, a line, or `@address`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from difflib import SequenceMatcher
from pathlib import PurePath

from decsim.errors import DecsimError, suggest, unknown
from decsim.functions.catalogue import canonical
from decsim.lab.debug.expressions import Probe, StateEvaluator, Value
from decsim.machine.core import State
from decsim.machine.image import Image
from decsim.machine.modes import ANGLES, MODES


@dataclass
class Point:
    number: int
    watch: bool
    place: str  # of a breakpoint; the expression, of a watchpoint
    condition: str | None
    routine: str = ""  # whose names its expressions use
    pending: bool = False  # its place or its names are not in the current source
    addresses: frozenset[int] = frozenset()
    _watched: Probe | None = None
    _holds: Probe | None = None
    _by_text: bool = False  # so that a cohort or a zero's sign is a change, and a lasting NaN none

    @property
    def address(self) -> int | None:
        return min(self.addresses, default=None)

    def bind(self, image: Image, here: int, evaluator: Callable[[str], StateEvaluator]) -> None:
        """Find it in an image. If that fails, it stays pending."""
        self.pending, self.addresses = True, frozenset()
        self._by_text = image.description.ieee
        if self.watch:
            self._watched = evaluator(self.routine).compile(self.place)
        else:
            self.place, self.addresses = locate(image, self.place, here)
            self.routine = image.origins[min(self.addresses)].routine
        if self.condition is not None:
            self._holds = evaluator(self.routine).compile(self.condition)
        self.pending = False

    def hit(self, previous: State | None, state: State) -> str | None:
        """What to say if it stops the machine in `state`, which has just reached a word."""
        try:
            if self.pending or not self._met(previous, state):
                return None
            if self._holds and not self._holds(state):
                return None
            if self._watched and previous:
                return self._change(self._watched(previous), self._watched(state))
        except DecsimError as error:  # stopping is safer than running past it
            return str(error)
        return ""

    def _change(self, old: Value, new: Value) -> str:
        if isinstance(old, tuple) and isinstance(new, tuple):
            pairs = enumerate(zip(old, new, strict=True))
            return ", ".join(
                f"[{place}] {a} → {b}" for place, (a, b) in pairs if self._differ(a, b)
            )
        names = MODES.get(self.place.strip().lower().removeprefix("mode."))
        if names and "." in self.place and isinstance(old, int) and isinstance(new, int):
            return f"{names[old]} → {names[new]}"
        return f"{old} → {new}"

    def _differ(self, old: Value, new: Value) -> bool:
        return str(old) != str(new) if self._by_text else old != new

    def _met(self, previous: State | None, state: State) -> bool:
        if self._watched:
            return previous is not None and self._differ(
                self._watched(previous), self._watched(state)
            )
        return state.sequencer.address in self.addresses and not state.sequencer.halted


def locate(image: Image, place: str, here: int) -> tuple[str, frozenset[int]]:
    """A place's full name and its addresses, seen from the word at `here`.

    A line in a macro or a loop has an address for each time that it was assembled.
    """
    file, colon, line = place.rpartition(":")
    if line.isdecimal() and len(line) < 10:
        return _line(
            image, _file(image, file) if colon else image.origins[here].spans[0].file, int(line)
        )
    if place[:1] == "@" and place[1:6].isdecimal() and len(place) < 7:
        if int(place[1:]) >= len(image.words):
            raise DecsimError(f"the ROM ends at @{len(image.words) - 1}")
        return place, frozenset({int(place[1:])})
    label = canonical(image.origins[here].routine + place if place[:1] == "." else place)
    copies = (label, *(f"{label}.{unit}" for unit in ANGLES if "angle" in image.dynamic))
    addresses = [image.labels[name] for name in copies if name in image.labels]
    if not addresses:
        hint = suggest(label, image.labels) or "give a label, or FILE:LINE"
        raise DecsimError(f"no label named {place!r}; {hint}")
    return label, frozenset(addresses[1:] if len(addresses) > len(ANGLES) else addresses)


def follow(place: str, old: Image, new: Image) -> str:
    """Where a line has moved to in edited source. Other places keep their names."""
    file, colon, line = place.rpartition(":")
    if not (colon and file in old.sources and file in new.sources):
        return place
    was, now = (image.sources[file].split("\n") for image in (old, new))
    index = int(line) - 1
    for _, start, end, new_start, new_end in SequenceMatcher(None, was, now, False).get_opcodes():
        if start <= index < end:
            return f"{file}:{max(min(new_start + index - start, new_end - 1), new_start) + 1}"
    return place


def _file(image: Image, name: str) -> str:
    if name in image.sources:
        return name
    parts = PurePath(name.lower().removesuffix(".uasm") + ".uasm").parts
    found = [file for file in image.sources if PurePath(file.lower()).parts[-len(parts) :] == parts]
    if len(found) > 1:
        raise DecsimError(f"{name!r} could be {' or '.join(found)}")
    if not found:
        raise unknown("file", name, image.sources)
    return found[0]


def _line(image: Image, file: str, line: int) -> tuple[str, frozenset[int]]:
    """The first word of each use of the line, or of the next line that has words."""
    firsts: dict[int, dict[object, int]] = {}
    for address, origin in enumerate(image.origins):
        for depth, span in enumerate(origin.spans):
            if span.file == file and span.line >= line:
                use = origin.statement, origin.spans[:depth]
                firsts.setdefault(span.line, {}).setdefault(use, address)
    if not firsts:
        raise DecsimError(f"{file} has no microword at or after line {line}")
    return f"{file}:{min(firsts)}", frozenset(firsts[min(firsts)].values())
