"""Coverage as an annotated listing, and in LCOV's format."""

from collections.abc import Iterable, Iterator

from decsim.asm.listing import fold
from decsim.lab.testing.coverage import Coverage, CoverageTotals, CoveredFile, CoveredWord
from decsim.views.document import joined
from decsim.views.testing.data import file_totals, line_runs, printable


def coverage_line(totals: CoverageTotals) -> str:
    if totals.percent is None:
        return "no word of your own to cover; add --load or --cover-firmware"
    ways = f", {totals.ways_taken:,} of {totals.ways:,} branch ways" * bool(totals.ways)
    return f"{totals.percent}% covered: {totals.words_run:,} of {totals.words:,} words{ways}"


def listing(coverage: Coverage) -> str:
    return joined("\n".join(_listing(file)) for file in coverage.files.values())


def _listing(file: CoveredFile) -> Iterator[str]:
    yield f"{printable(file.name)}: {coverage_line(file_totals(file))}"
    yield from _row("runs", "line", "")
    for number, text in enumerate(file.source.removesuffix("\n").split("\n"), 1):
        words = file.lines.get(number, [])
        runs = line_runs(words) if words else None
        yield from _row("" if runs is None else f"{runs:,}" if runs else "never", number, text)
        for word in words if runs else ():
            if missed := _missed(word):
                yield from _row(missed, "+", f"          {word.text}")


def _missed(word: CoveredWord) -> str | None:
    if not word.runs:
        return "never"
    if word.is_branch and not (word.taken and word.onward):
        return "always taken" if word.taken else "never taken"
    return None


def _row(runs: str, line: object, source: str) -> list[str]:
    return fold(f"{runs:>12} {line:>4}  ", source)


def lcov(coverages: Iterable[Coverage]) -> str:
    """A word is a block, and its two ways are the branches 0 (taken) and 1."""
    return "".join(
        f"{line}\n" for each in coverages for file in each.files.values() for line in _record(file)
    )


def _record(file: CoveredFile) -> Iterator[str]:
    lines = sorted(file.lines.items())
    ways = [
        (f"{line},{block},{way}", count if word.runs else "-")
        for line, words in lines
        for block, word in enumerate(words)
        if word.is_branch
        for way, count in enumerate((word.taken, word.onward))
    ]
    yield from ("TN:", f"SF:{printable(file.path)}")
    yield from (f"BRDA:{way},{count}" for way, count in ways)
    yield from (f"BRF:{len(ways)}", f"BRH:{sum(count not in (0, '-') for _, count in ways)}")
    yield from (f"DA:{line},{line_runs(words)}" for line, words in lines)
    yield from (f"LF:{len(lines)}", f"LH:{sum(line_runs(words) > 0 for _, words in lines)}")
    yield "end_of_record"
