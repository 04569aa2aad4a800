"""A compilation as JSON."""

from decimal import Decimal

from decsim.compiler.compilation import Attempt, Compilation
from decsim.compiler.entry import routine_name
from decsim.compiler.source_file import ends_of
from decsim.compiler.task import Piece
from decsim.compiler.verification import Verification
from decsim.text.notation import number_text, worst_of


def compile_json(done: Compilation) -> dict[str, object]:
    task, candidate = done.task, done.kept.program.candidate
    return {
        "name": task.name,
        "formula": task.text,
        "routine": routine_name(task),
        "from": _end(candidate.low),
        "to": _end(candidate.high),
        "ranges": [
            {"name": name, "from": _end(low), "to": _end(high)}
            for name, (low, high) in zip(task.names, ends_of(task, candidate), strict=True)
        ],
        "route": candidate.route,
        "method": candidate.method,
        "limit_ulp": task.max_ulp,
        "limit_abs": task.max_abs,
        **_figures(done.kept),
        "cycles_from": _end(done.usual[0].low),
        "cycles_to": _end(done.usual[0].high),
        "pieces": [_piece(piece) for piece in candidate.pieces],
        "routes": [_attempt(attempt) for attempt in done.attempts],
        "source": done.source,
    }


def _figures(found: Verification) -> dict[str, object]:
    cycles = found.cycles
    return {
        "proved": found.is_proved,
        "bound_ulp": found.proof.bound_ulp,
        "unproved": None if found.is_proved else found.proof.obstacle or "it fails its sweep",
        "assumptions": list(found.proof.assumptions),
        "count": found.count,
        "unjudged": int(found.found.unjudged.sum()),
        "max_ulp": found.max_ulp,
        "basis": worst_of(found.count),
        "worst": [number_text(arg) for arg in found.worst],
        "unrounded_ulp": found.unrounded_ulp,
        "cycles": {"min": cycles.least, "mean": cycles.mean, "max": cycles.most},
        "words": found.program.words,
        "constants": found.program.constants,
    }


def _attempt(attempt: Attempt) -> dict[str, object]:
    unmeasured = "count", "unjudged", "max_ulp", "worst", "unrounded_ulp", "cycles", "words"
    unproved = "bound_ulp", "unproved", "assumptions"
    figures = attempt.verification and _figures(attempt.verification)
    return {
        "route": attempt.route,
        "passed": attempt.failure is None,
        "failure": attempt.failure,
        **(
            figures
            or dict.fromkeys((*unmeasured, "constants", "basis", *unproved)) | {"proved": False}
        ),
    }


def _piece(piece: Piece) -> dict[str, object]:
    return {
        "from": _end(piece.low),
        "to": _end(piece.high),
        "form": piece.form,
        "degrees": list(piece.degrees),
        "variable": piece.variable,
        "factor": piece.factor,
        "constants": piece.constants,
    }


def _end(end: Decimal | None) -> str | None:
    return None if end is None or end.is_infinite() else number_text(end)
