"""The source with counts beside it, as `--annotate` shows it."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from decsim.asm.listing import Disassembler, fold
from decsim.lab.profile import CycleCounts
from decsim.lab.profile.cycle_counts import LineCounts, line_counts
from decsim.machine.image import Image
from decsim.views.document import joined
from decsim.views.profile.report import mean

_HEADING = "runs", "own", "stalls", "total", "line"


def annotated(functions: Sequence[CycleCounts], scheme: str) -> str:
    """Each routine that some functions of one computer can reach."""
    image, calls = functions[0].image, sum(each.calls for each in functions)
    found = line_counts(functions)
    parts = [f"The source in {scheme}, with means over {calls:,} calls"]
    for (file, routine), group in groupby(found, lambda line: (line.file, line.routine)):
        rows = _routine(image, {line.number: line for line in group}, file, calls)
        parts.append("\n".join([_row(*_HEADING, f"{routine}, in {file}"), *rows]))
    unused, words = sum(len(line.unused) for line in found), sum(len(x.addresses) for x in found)
    return joined([*parts, f"Never executed: {unused} of the {words} words within reach."])


def _routine(image: Image, found: dict[int, LineCounts], file: str, calls: int) -> Iterator[str]:
    source, spell = image.sources[file].split("\n"), Disassembler(image)
    for number in range(min(found), max(found) + 1):
        text = source[number - 1].expandtabs()
        if number not in found:
            yield _row("", "", "", "", str(number), text)
        elif not (line := found[number]).runs:
            yield _row("never", "", "", "", str(number), text)
        else:
            counts = line.runs, line.counts.clocks, sum(line.counts.stalls.values()), line.total
            yield _row(*(mean(n, calls) if n else "" for n in counts), str(number), text)
            for address in line.unused:
                yield _row("never", "", "", "", "", f"        @{address}: {spell.word(address)}")


def _row(*cells: str) -> str:
    *counts, source = cells
    return "\n".join(fold("{:>6} {:>7} {:>7} {:>7} {:>4}  ".format(*counts), source))
