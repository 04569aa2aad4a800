"""The text report of a compilation."""

from collections.abc import Sequence

from decsim.compiler.compilation import Attempt, Compilation
from decsim.compiler.entry import routine_name
from decsim.compiler.source_file import domain_text, interval_text, signature
from decsim.compiler.task import Piece
from decsim.text.notation import counted, number_text, ulp_text, wrapped
from decsim.views.computer import design
from decsim.views.document import joined, table

_SHOWN_PIECES = 30  # half of them from each end; the JSON has all
_WITHOUT_DEGREES = ("constant", "underflow", "overflow")


def heading(done: Compilation) -> str:
    """The function, its formula and its interval."""
    task, candidate = done.task, done.kept.program.candidate
    where = f"on {interval_text(candidate.low, candidate.high)}"
    where = f"for {domain_text(task, candidate)}" if task.names[1:] else where
    return wrapped(f"{signature(task)} = {task.text} {where}", "    ")


def compile_report(done: Compilation) -> str:
    candidate = done.kept.program.candidate
    rows = [
        ("route", f"{candidate.route}. {candidate.method}"),
        *((key if key.isupper() else key.lower(), text) for key, text in done.figures),
        ("routine", routine_name(done.task)),
    ]
    sections = [
        f"{heading(done)}\n{design(done.task.computer)}",
        "\n".join(wrapped(f"{key:9}{text}", " " * 9) for key, text in rows),
        _pieces(candidate.pieces),
        _routes(done) if len(done.attempts) > 1 else "",
        "\n".join(_why_not(each) for each in done.attempts if each.failure),
    ]
    return joined(sections)


def _why_not(attempt: Attempt) -> str:
    """Another route has passed, so the advice after the cause is left out."""
    if attempt.verification:
        return wrapped(f"The {_noun(attempt)} was not kept: {attempt.failure}.", "  ")
    cause = str(attempt.failure).partition("; ")[0]
    verdict = "was given up" if attempt.is_cut_short else "was not needed, and does not apply"
    return wrapped(f"The {_noun(attempt)} {verdict}: {cause}.", "  ")


def _noun(attempt: Attempt) -> str:
    return "mixed route" if attempt.route == "mixed" else attempt.route


def _pieces(pieces: Sequence[Piece]) -> str:
    if not pieces:
        return ""
    rows = [
        [
            number_text(piece.low),
            number_text(piece.high),
            piece.form,
            "" if piece.form in _WITHOUT_DEGREES else "{}, {}".format(*piece.degrees),
            piece.variable,
            piece.factor,
            str(piece.constants),
        ]
        for piece in pieces
    ]
    if (hidden := len(rows) - _SHOWN_PIECES) > 1:
        rows[_SHOWN_PIECES // 2 : -_SHOWN_PIECES // 2] = [
            ["…", "…", counted(hidden, "more", "more"), "", "", "", ""]
        ]
    headings = "from", "to", "form", "degrees", "in", "times", "constants"
    return table(headings, rows, left=range(6))


def _routes(done: Compilation) -> str:
    def cells(attempt: Attempt) -> list[str]:
        if not (found := attempt.verification):
            return [
                attempt.route,
                "-",
                "-",
                "-",
                "-",
                "too large" if attempt.is_cut_short else "does not apply",
            ]
        outcome = "kept" if found is done.kept else "fails" if attempt.failure else "slower"
        if outcome == "slower" and found.cycles.mean < done.kept.cycles.mean:
            outcome = "unproved"
        sizes = str(found.program.words), str(found.program.constants)
        return [attempt.route, ulp_text(found.max_ulp), f"{found.cycles.mean:.1f}", *sizes, outcome]

    headings = "route", "worst ulp", "mean cycles", "words", "constants", "outcome"
    return table(headings, map(cells, done.attempts), left=(0, 5))
