"""Errors and warnings: collected as they are met, and shown with the line and a caret."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from decsim.errors import DecsimError
from decsim.text.expressions import SourceError, Span

MAX_ERRORS = 100
_MAX_REPEATS = 300  # of errors that are noted already, as in a loop
_SHOWN_COLUMNS = 160


class Diagnostic(str):
    """An error or a warning as it is printed, with its parts for an editor."""

    span: Span
    severity: str
    message: str


class AssemblyError(DecsimError):
    """Its text is the whole report."""

    diagnostics: Sequence[Diagnostic] = ()


class AlreadyReported(SourceError):
    """The use of a name whose definition could not be read. It would only repeat that error."""


class Fatal(SourceError):
    """It ends the assembly, since whatever followed would only be its consequences."""


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\t" else "?" for c in text)


def render(span: Span, severity: str, message: str, hint: str = "", note: str = "") -> Diagnostic:
    skipped = max(span.start - _SHOWN_COLUMNS // 2, 0) if len(span.text) > _SHOWN_COLUMNS else 0
    shown = span.text[skipped : skipped + _SHOWN_COLUMNS]
    text = _printable(shown)
    start, end = (len(text[: k - skipped].expandtabs()) for k in (span.start, span.end))
    carets = " " * start + "^" * max(end - start, 1)
    report = Diagnostic(
        f"{_printable(span.file)}:{span.line}:{span.start + 1}: {severity}: {_printable(message)}\n"
        f"{span.line:5} | {text.expandtabs()}\n"
        f"      | {carets} {_printable(hint)}".rstrip()
        + note
    )
    report.span, report.severity = span, severity
    report.message = "; ".join(filter(None, [message, hint]))
    return report


class Diagnostics:
    def __init__(self) -> None:
        self._errors: dict[Span, Diagnostic] = {}
        self._from_macros: set[Span] = set()
        self._repeats = 0
        self.warnings: dict[str, None] = {}  # a set that keeps its order
        self.macro_lines: set[tuple[str, int]] = set()  # by file and number

    def error(self, error: SourceError, uses: tuple[Span, ...] = ()) -> None:
        """Note an error, met inside the macros whose uses are given, outermost first.

        It is reported in the line that the user wrote, and once, however many words it spoils.
        """
        if isinstance(error, AlreadyReported):
            return
        place, note = error.span, ""
        if uses and place[:2] in self.macro_lines:
            self._from_macros.add(uses[0])
            place, note = uses[0], "\n" + render(error.span, "note", "in this line of the macro")
        self._repeats += place in self._errors
        self._errors.setdefault(place, render(place, "error", error.message, error.hint, note))
        if isinstance(error, Fatal) or self._is_full:
            self.check()

    @property
    def _is_full(self) -> bool:
        return len(self._errors) >= MAX_ERRORS or self._repeats >= _MAX_REPEATS

    def warn(self, span: Span, message: str, hint: str = "") -> None:
        self.warnings[render(span, "warning", message, hint)] = None

    def warn_of_file(self, file: str, message: str) -> None:
        self.warnings[_printable(f"{file}: warning: {message}")] = None

    @contextmanager
    def collecting(self, uses: tuple[Span, ...] = ()) -> Iterator[None]:
        """Note an error in the block, and go on after it."""
        try:
            yield
        except SourceError as error:
            self.error(error, uses)

    def check(self) -> None:
        """Raise the report, if there were errors."""
        found = [text for at, text in sorted(self._errors.items()) if not self._is_duplicate(at)]
        if found:
            total = [f"{len(found)} errors" + "; stopped" * self._is_full] * (len(found) > 1)
            error = AssemblyError("\n".join([*found, *total]))
            error.diagnostics = found
            raise error

    def _is_duplicate(self, use: Span) -> bool:
        """Whether this error came from a macro's body, and one of its operands is blamed too."""
        return use in self._from_macros and any(
            span != use and span[:2] == use[:2] and use.start <= span.start and span.end <= use.end
            for span in self._errors
        )
