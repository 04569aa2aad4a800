"""Places in the source, as users name them: a label, `file:line`, a line, or `@address`."""

from difflib import SequenceMatcher
from pathlib import PurePath

from decsim.errors import DecsimError, suggest, unknown
from decsim.functions.catalogue import canonical
from decsim.machine.image import Image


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
    if label not in image.labels:
        hint = suggest(label, image.labels) or "give a label, or FILE:LINE"
        raise DecsimError(f"no label named {place!r}; {hint}")
    return label, frozenset({image.labels[label]})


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
