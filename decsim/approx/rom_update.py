"""Adding an approximant to a ROM file, with all else in it kept as it was written."""

import re
import warnings
from pathlib import Path

from decsim.approx.fit import Fit
from decsim.approx.rom import rom_table, rom_text
from decsim.coefficients.rom import Approximant, parse_rom
from decsim.errors import DecsimError, Notice
from decsim.text.files import PathLike, read_text
from decsim.text.toml import Document

_HEADER = re.compile(r"""^[^\S\n]*\[\[\s*["']?approximant["']?\s*\]\]""", re.I | re.M)
_STRING_OR_COMMENT = re.compile(r""""(?:\\.|[^\\"\n])*"|'[^'\n]*'|(#.*)""")


class RomFile:
    """A ROM that may exist already. Any other file that is not empty is refused."""

    def __init__(self, path: PathLike) -> None:
        self._name, path = str(path), Path(path)
        is_stream = path.parent in (Path("/dev"), Path("/dev/fd"))
        self._held: tuple[Approximant, ...] = ()
        try:
            self._text = read_text(path) if path.is_file() and not is_stream else ""
            if set(Document(self._text, self._name)) - {"format", "source"}:
                self._held = parse_rom(self._text, self._name)
        except (DecsimError, OSError) as error:
            raise DecsimError(
                f"cannot add to {self._name}, which is not a coefficient ROM: {error}"
            ) from None

    def text_with(self, name: str, fit: Fit, digits: int) -> str:
        """The file's text with one more approximant, which replaces the one of its name.

        Where the file has that name at several orders, it replaces only that of its own order.
        """
        if not self._text.strip():
            return rom_text([(name, fit)], digits)
        table = rom_table(name, fit, digits)
        (new,) = parse_rom(table, self._name)
        family = [k for k, each in enumerate(self._held) if each.name == new.name]
        same = [k for k in family if len(family) == 1 or self._held[k].order == new.order]
        expected = list(self._held)
        starts = [*(header.start() for header in _HEADER.finditer(self._text)), len(self._text)]
        if len(starts) != len(expected) + 1:
            raise self._refusal("its approximants are not each under a line [[approximant]]")
        if same:
            start, end = starts[same[0] : same[0] + 2]
            text = self._text[:start] + _replaced(self._text[start:end], table) + self._text[end:]
            expected[same[0]] = new
        else:
            text = f"{self._text.rstrip()}\n\n{table}\n"
            expected.append(new)
        try:
            if list(parse_rom(text, self._name)) != expected:
                raise DecsimError("its other approximants would change")
        except DecsimError as error:
            raise self._refusal(str(error)) from None
        if len(expected) > 1 or (same and self._held[same[0]].order != new.order):
            done = f"replaced {name!r} of order {self._held[same[0]].order}" if same else None
            warnings.warn(
                f"{self._name}: {done or f'added {name!r}'}; it now holds "
                + ", ".join(dict.fromkeys(each.name for each in expected)),
                Notice,
                stacklevel=2,
            )
        return text

    def _refusal(self, cause: str) -> DecsimError:
        return DecsimError(f"cannot add to {self._name}: {cause}; write to another file")


def _replaced(old: str, table: str) -> str:
    """`table` in the place of `old`, whose comments go under its header or stay after it."""
    lines = old.split("\n")
    end = max(k for k, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#"))
    comments = filter(None, _STRING_OR_COMMENT.findall("\n".join(lines[:end])))
    header, body = table.split("\n", 1)
    return "\n".join([header, *comments, body, *(lines[end:] or [""])])
