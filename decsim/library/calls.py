"""Runs calls and formulas given as text, and compares their results with true values."""

import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import repeat
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

from decsim.computer import Computer, Result
from decsim.errors import DecsimError, Notice
from decsim.host.typecheck import checked
from decsim.lab import calculator
from decsim.lab.calculator import COMMENT, Calculator
from decsim.lab.calculator import rounding_notices as rounding_notices
from decsim.machine.modes import Mode
from decsim.machine.numbers.operands import Argument
from decsim.text.decimal_context import in_own_context

if TYPE_CHECKING:
    from decsim.lab.accuracy.calculation import CalculationVerdict
    from decsim.lab.accuracy.single_result import Verdict

Reference = Annotated[str | Callable[..., Any] | None, "a formula such as 'erf(x)', or a function"]

_PLAIN_NUMBER = r"-?[0-9]{1,99}(?:\.[0-9]{0,99})?(?:[eE][-+]?[0-9]{1,4})?"
_PLAIN_CALL = re.compile(rf"\w+(?:[ \t]+{_PLAIN_NUMBER})+\s*")
_ROWS_WORTH_A_MAP = 128


class Calculation(calculator.LineResult):
    """A formula that has run: its `value`, `flags` and `cycles`, and a `Result` for each step."""

    def judge(self) -> "CalculationVerdict":
        """A verdict for each of the `steps`, on its error so far, and one for the `total`."""
        from decsim.lab.accuracy import calculation

        return calculation.judge(self.computer, self)

    @in_own_context
    def to_text(self) -> str:
        """What `decsim run` prints."""
        from decsim.views.calculation import formula_report

        return formula_report(self, self.judge(), self.computer.description)

    @in_own_context
    def to_json(self) -> str:
        """What `decsim run --json` prints."""
        from decsim.views.run import formula_json
        from decsim.views.serialize import to_json

        return to_json(formula_json(self))


class FinishedLine(NamedTuple):
    """What a line gave, the name that it was given, and a notice for each number rounded."""

    result: Result | Calculation | Mode  # a line such as `mode angle=deg` gives the modes
    name: str | None = None
    notices: tuple[str, ...] = ()


@checked
def calculate(computer: Computer, formula: str, /, **variables: Any) -> Calculation:
    """Run a formula on the machine, each operation a call with its own rounding.

    >>> calculate(Computer(), "1/x * x", x=3).value
    Decimal('0.9999999999')
    """
    pocket = Calculator(computer)
    given: dict[str, Argument] = {pocket.check_name(name): x for name, x in variables.items()}
    pocket.variables = {name: computer.operand(x) for name, x in given.items()}
    line = pocket.read(formula)
    warn([*rounding_notices(computer, given.values()), *line.notices])
    return Calculation(line, pocket.run(line).steps, computer)


@checked
def judge(
    computer: Computer, result: Result, reference: Reference = None, *, index: int = 0
) -> "Verdict":
    """Gives `true`, `error`, `relative`, `ulp`, and whether the result is `correct`.

    `reference` gives the true value, in place of the function's own. `index` chooses among
    several `values`.
    """
    from decsim.lab.accuracy import single_result

    if index and not 0 < index < len(result.values):
        raise DecsimError(f"{result.function} has no result with the index {index}")
    return single_result.judge(computer, result, reference, index)


def judge_all(computer: Computer, result: Result, reference: Reference) -> list["Verdict"]:
    """A verdict on each of a call's results that has a true value, in order."""
    from decsim.lab.accuracy import single_result

    function, mode = result.function, result.mode
    if reference is None and not (result.values and computer.record(function, mode=mode)):
        return []
    judged = single_result.judged_results(computer, function, reference, mode)
    return [single_result.judge(computer, result, reference, index) for index in judged]


def check_encoding(computer: Computer, encoding: str | None) -> None:
    """Refuse an unknown encoding, or any on a computer that has none, before a line runs."""
    if encoding is not None:
        computer.encode(0, encoding)


def run_line(pocket: Calculator, text: str | Iterable[str]) -> FinishedLine:
    """Run a call or a formula, given as a line or as a shell's words."""
    if mode := pocket.mode_line(text if isinstance(text, str) else " ".join(text := list(text))):
        return FinishedLine(mode)
    line = pocket.read(text if isinstance(text, str) else list(text))
    steps = pocket.run(line).steps
    result = steps[0] if line.is_call else Calculation(line, steps, pocket.computer)
    return FinishedLine(result, line.name, line.notices)


def batch(pocket: Calculator, lines: Sequence[str]) -> Iterator[FinishedLine | DecsimError | None]:
    """The result or the error of each line, in order; None for a comment or a blank line."""
    plain = _plain_calls(pocket.computer, lines)
    for index, line in enumerate(lines):
        result = plain[index].result if index in plain else None
        # With a variable of that name, `min -1 -2` is a difference.
        if isinstance(result, Result) and result.function not in pocket.variables:
            pocket.keep((), result.values)
            yield plain[index]
            continue
        try:
            text = COMMENT.sub("", line).strip()
            yield run_line(pocket, text) if text else None
        except DecsimError as error:
            pocket.fail(line)
            yield error


def _plain_calls(computer: Computer, lines: Sequence[str]) -> dict[int, FinishedLine]:
    """Run ahead the lines that are a function and plain numbers, which depend on no other line.

    A group with a line that fails is left out, for `run_line` to find and explain it.
    """
    if computer.engine not in ("auto", "native"):  # each answer is slow, so none should wait
        return {}
    if computer.image.keeps:  # any line may depend on those before it
        return {}
    groups: dict[tuple[str, int], dict[int, list[str]]] = defaultdict(dict)
    for index, line in enumerate(lines):
        if _PLAIN_CALL.fullmatch(line):
            function, *args = line.split()
            groups[function, len(args)][index] = args
    finished = {}
    for (function, _), rows in groups.items():
        exact = [tuple(map(Decimal, args)) for args in rows.values()]
        try:
            results: Iterable[Result] = (
                _mapped(computer, function, exact)
                if len(rows) >= _ROWS_WORTH_A_MAP
                else [computer.call(function, *args) for args in exact]
            )
        except DecsimError:
            continue
        for (index, args), written, result in zip(rows.items(), exact, results, strict=True):
            notices = () if result.args == written else tuple(rounding_notices(computer, args))
            finished[index] = FinishedLine(result, None, notices)
    return finished


def _mapped(computer: Computer, function: str, rows: list[tuple[Decimal, ...]]) -> Iterator[Result]:
    found = computer.map(function, *map(list, zip(*rows, strict=True)))
    args = zip(*found.args, strict=True)
    counts = found.cycles.tolist(), found.microinstructions.tolist()
    if len(found.results) != 1:
        return iter(found)
    return map(Result, repeat(found.function), args, found.values, found.flags, *counts)


def paper_accuracy_notice(computer: Computer, results: Iterable[Result]) -> str | None:
    """Explain the worst error beyond an ulp, if the paper's routines and coefficients made it."""
    from decsim.functions.catalogue import CATALOGUE
    from decsim.text.notation import ulps
    from decsim.views.run import call_text

    if not computer.image.roles.paper or computer.options["coeffs"]:
        return None
    errors = [
        (judge(computer, result).ulp or Decimal(0), call_text(result, computer.description))
        for result in results
        if result.values
        and (record := CATALOGUE.get(result.function))
        and not (record.decimal or "underflow" in result.flags)
        and result.function not in (*computer.image.computes, *computer.loaded_functions)
    ]
    ulp, call = max(errors, default=(Decimal(0), ""))
    if ulp <= 1:
        return None
    return (
        f"{call} errs by {ulps(ulp)} ulp, which is the paper's accuracy; "
        "--firmware precise is good to the last digit"
    )


def warn(notices: Iterable[str]) -> None:
    """Issue `Notice` warnings from a public function, at its caller's line."""
    for text in notices:
        warnings.warn(Notice(text), stacklevel=5)  # past the two wrappers of `checked`
