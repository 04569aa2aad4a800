"""Reads a line, which is a call or a formula, into the calls that the machine must make.

Each operation of a formula is one call with its own rounding, as on a pocket calculator. A `Line`
is checked in full before any call runs. `Calculator.run` makes the calls, and tools that clock the
machine themselves ask `Line.next_call` for each in turn. A calculator's calls are one session.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from decsim.computer import Computer, Result
from decsim.errors import DecsimError, suggest
from decsim.functions.catalogue import COMMON_WORDS, canonical
from decsim.machine.isa import NO_RESULT, Flag
from decsim.machine.modes import Mode
from decsim.machine.numbers.arguments import join_words
from decsim.machine.numbers.operands import Argument
from decsim.text.display import Displayed
from decsim.text.expressions import (
    Angle,
    Binary,
    Call,
    Expression,
    Literal,
    Name,
    SourceError,
    Unary,
    explain_formula_error,
    parse_expression,
)
from decsim.text.notation import counted
from decsim.text.numbers import MINUS_SIGNS, is_special, parse_number
from decsim.text.walk import Walk, names_in

LAST_RESULT = "ans"
CONSTANTS = ("pi", "π", "e")
OPERATORS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow"}
MAX_WHOLE_POWER = 10**9  # that multiplications stand in for

COMMENT = re.compile("[#;].*")
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_ASSIGNMENT = re.compile(r"\s*([^\W\d]\w*(?:\s*,\s*[^\W\d]\w*)*)\s*=(?!=)\s*")
_MODE_LINE = re.compile(r"\s*mode\b(?!\s*=)(.*)", re.IGNORECASE | re.DOTALL)
_SETS_MODE = re.compile(r"\s+\w+\s*=")
_OPERATOR_FIRST = re.compile(r"[(*/^]|[-+]$")
_PRINTED_SIGNS = str.maketrans("×·÷", "**/")


class WrittenNumber(NamedTuple):
    """A number in a line: as the machine holds it, and exactly, as a number or a formula."""

    value: Decimal
    exact: Decimal | str


Operand = WrittenNumber | int  # an integer is the index of the step whose result is meant
Variables = Mapping[str, Decimal | None]


class Step(NamedTuple):
    """One call of a line, and the part of the line's text that it works out."""

    function: str
    operands: tuple[Operand, ...]
    text: str


@dataclass(frozen=True)
class Line:
    """A call or a formula, ready to run."""

    text: str  # without `NAME =`
    names: tuple[str, ...]  # under which the results are to be kept
    is_call: bool  # it was written as `sin 0.5`, and has one step
    steps: tuple[Step, ...]
    answer: Operand
    notices: tuple[str, ...]  # one for each number that had to be rounded

    @property
    def name(self) -> str | None:
        return ", ".join(self.names) or None

    def next_call(self, results: Sequence[Result]) -> tuple[str, tuple[Decimal, ...]] | None:
        """The function and arguments that follow these results; None at the end or at a stop."""
        if len(results) == len(self.steps) or (results and results[-1].failed):
            return None
        step = self.steps[len(results)]
        return step.function, tuple(_value(operand, results) for operand in step.operands)


@dataclass(frozen=True, repr=False)
class LineResult(Displayed):
    """A formula that has run. `steps` has the result of each call, up to one that gave none."""

    line: Line
    steps: tuple[Result, ...]
    computer: Computer = field(compare=False)

    @property
    def expression(self) -> str:
        return self.line.text

    @property
    def value(self) -> Decimal | None:
        return self.values[0] if self.values else None

    @property
    def values(self) -> tuple[Decimal | None, ...]:
        """All the results of the outermost call."""
        answer = self.line.answer
        if not isinstance(answer, int):
            return (answer.value,)
        return self.steps[answer].values if answer < len(self.steps) else (None,)

    @property
    def failed(self) -> bool:
        return bool(self.steps) and self.steps[-1].failed

    @property
    def flags(self) -> frozenset[Flag]:
        return frozenset().union(*(step.flags for step in self.steps))

    @property
    def cycles(self) -> int:
        return sum(step.cycles for step in self.steps)

    @property
    def microinstructions(self) -> int:
        return sum(step.microinstructions for step in self.steps)

    @property
    def stopped(self) -> str | None:
        """Which step had no result, and by what flag; None if all had one."""
        if not self.failed:
            return None
        number, flags = len(self.steps), ", ".join(sorted(self.steps[-1].flags & NO_RESULT))
        return f"step {number}, {self.line.steps[number - 1].text}, has no result: {flags}"

    def __repr__(self) -> str:
        outcome = f": {self.stopped}" if self.stopped else f" = {self.value}"
        return f"<Calculation {self.expression}{outcome}, {counted(self.cycles, 'cycle')}>"


class Calculator:
    """A session of a computer, and the results that lines have named. `ans` is the last result.

    A name is None once its line has ended without a result, so that no older value passes for it.
    """

    def __init__(self, computer: Computer) -> None:
        self.computer, self.session = computer, computer.session()
        self.variables: dict[str, Decimal | None] = {}

    def mode_line(self, line: str) -> Mode | None:
        """Obey a line such as `mode angle=deg`, and return the modes; None for any other line."""
        if not (match := _MODE_LINE.fullmatch(line)):
            return None
        is_users = "mode" in self.variables or "mode" in self.computer.offered
        if is_users and not _SETS_MODE.match(match[1]):
            return None
        self.session.mode = match[1]
        return self.session.current_mode

    def read(self, line: str | Sequence[str]) -> Line:
        """Read a line without a comment, or the words that a shell has split one into."""
        words = line.split() if isinstance(line, str) else [word.strip() for word in line]
        text, names = " ".join(words), []
        if assignment := _ASSIGNMENT.match(text):
            names = [self.check_name(name.strip()) for name in assignment[1].split(",")]
            text = text[assignment.end() :]
        if names or len(words) == 1:
            words = text.split()
        if not text:
            raise DecsimError("expected a call such as 'sin 0.5', or a formula such as '1/3 + 2'")
        read = self._call(words, text) if self._is_call(words) else self._formula(text)
        if not names:
            return read
        what, results = "a number", 1
        if isinstance(read.answer, int):
            what = read.steps[read.answer].function
            results = len(self.computer.image.entries[what].results)
        if len(names) > results:
            raise DecsimError(
                f"{what} gives {counted(results, 'result')}, so {names[results]!r} has none"
            )
        return replace(read, names=tuple(names))

    def _call(self, words: Sequence[str], text: str) -> Line:
        function, args, mode = words[0], join_words(words[1:]), self.session.current_mode
        if any(self._uses_variable(arg) and arg.lower() not in self.variables for arg in args):
            return self._formula(f"{function}({', '.join(args)})")
        if any(arg in OPERATORS for arg in args):
            raise DecsimError(
                f"{text!r} is neither a call nor a formula; in a formula, write {function}(...)"
            )
        given = [
            _kept(self.variables, arg.lower()) if arg.lower() in self.variables else arg
            for arg in args
        ]
        function, values = self.computer.prepare(function, given, mode)
        step = Step(function, tuple(WrittenNumber(value, value) for value in values), text)
        return Line(text, (), True, (step,), 0, tuple(rounding_notices(self.computer, given, mode)))

    def run(self, line: Line) -> LineResult:
        """Make a line's calls, and keep its result."""
        results: list[Result] = []
        while call := line.next_call(results):
            results.append(self.session.call(call[0], *call[1]))
        return self.finish(line, results)

    def finish(self, line: Line, results: Sequence[Result]) -> LineResult:
        """Keep the result of a line whose calls have run."""
        done = LineResult(line, tuple(results), self.computer)
        self.keep(line.names, done.values)
        return done

    def keep(self, names: Sequence[str], values: Sequence[Decimal | None] = ()) -> None:
        """Record what a line gave, which may be nothing."""
        self.variables[LAST_RESULT] = values[0] if values else None
        for place, name in enumerate(names):
            self.variables[name] = values[place] if place < len(values) else None

    def fail(self, line: str) -> None:
        """Record that a line could not be read, or that it faulted."""
        assignment = _ASSIGNMENT.match(line)
        names = _names(assignment[1]) if assignment else []
        self.keep([name for name in names if not self._is_reserved(name)])

    def check_name(self, name: str) -> str:
        """A variable's name in lower case. It may hide a constant, but few functions."""
        if self._is_reserved(name):
            raise DecsimError(f"{name!r} is a function, so it cannot name a result")
        if not (_NAME.fullmatch(name) and _is_formula(name)):
            raise DecsimError(f"{name!r} cannot name a result")
        return name.lower()

    def _is_function(self, word: str) -> bool:
        return not {word.lower(), canonical(word)}.isdisjoint(self.computer.offered)

    def _is_reserved(self, word: str) -> bool:
        return self._is_function(word) and word.lower() not in COMMON_WORDS

    def _uses_variable(self, text: str) -> bool:
        return any(name in self.variables or name == LAST_RESULT for name in _names(text))

    def _is_call(self, words: Sequence[str]) -> bool:
        """A misspelt function counts too, so that its error is that of a call."""
        first, second = words[0], words[1] if len(words) > 1 else ""
        if self._is_function(first):
            may_be_formula = second.startswith("(") or first.lower() in self.variables
            return not (may_be_formula and _is_formula(" ".join(words)))
        if not _NAME.fullmatch(first) or self._uses_variable(first):
            return False
        if _is_constant(first.lower(), self.computer):
            return False
        return not _OPERATOR_FIRST.match(second.translate(MINUS_SIGNS | _PRINTED_SIGNS))

    def _formula(self, text: str) -> Line:
        planner = _Planner(self.computer, self.session.current_mode)
        try:
            tree = parse_expression(text.translate(_PRINTED_SIGNS))
            if ";" in text:
                raise DecsimError(f"unexpected ';' in {text!r}; a batch has a formula a line")
            answer = planner.value(tree, self.variables)
        except SourceError as error:
            span = error.span._replace(text=text)
            raise SourceError(span, *explain_formula_error(error)) from None
        notices = tuple(dict.fromkeys(planner.notices))
        return Line(text, (), False, tuple(planner.steps), answer, notices)


def rounding_notices(
    computer: Computer, args: Iterable[Argument], mode: Mode | None = None
) -> list[str]:
    """Name each argument that the machine does not hold as it was written."""
    readings = (computer.reading(arg, mode) for arg in args)
    return [reading.notice for reading in readings if reading.notice]


@dataclass
class _Planner(Walk[Operand, Variables]):
    """Lists a formula's calls from left to right. A node's value says where its number will be."""

    computer: Computer
    mode: Mode
    steps: list[Step] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def value(self, node: Expression, variables: Variables) -> Operand:
        """A minus sign is part of the number that it stands before, and is rounded with it."""
        try:
            if isinstance(node, Unary) and node.operator == "-":
                inner = node.operand
                if isinstance(inner, Literal):
                    return self.literal(inner, "-")
                if isinstance(inner, Angle) and names_in(inner).isdisjoint(variables):
                    return self._constant(f"-{inner.span.excerpt}")
                if (
                    isinstance(inner, Name)
                    and inner.name not in variables
                    and _is_constant(inner.name, self.computer)
                ):
                    return self._constant(f"-{inner.name}")
            return super().value(node, variables)
        except SourceError:
            raise
        except DecsimError as error:
            cause, _, hint = str(error).partition("; ")
            raise SourceError(node.span, cause, hint) from None

    def literal(self, node: Literal, sign: str = "") -> Operand:
        if not isinstance(node.value, Fraction):
            self.refuse(node)
        written = sign + node.span.excerpt
        return WrittenNumber(
            self._constant(written).value, parse_number(written, self.computer.description.ieee)
        )

    def name(self, node: Name, variables: Variables) -> Operand:
        name = node.name
        if name in variables:
            value = _kept(variables, name)
            return WrittenNumber(value, value)
        if _is_constant(name, self.computer):
            return self._constant(name)
        if name == LAST_RESULT:
            raise SourceError(node.span, f"no result yet for {name!r}")
        is_function = canonical(name) in self.computer.functions
        hint = f"write {name}(...)" if is_function else suggest(name, [*variables, "pi"])
        raise SourceError(node.span, f"unknown name {name!r}", hint)

    def angle(self, node: Angle, variables: Variables) -> Operand:
        if names_in(node).isdisjoint(variables):
            return self._constant(node.span.excerpt)
        operand = self.value(node.operand, variables)
        if node.unit == self.mode.angle:
            return operand
        unit = f"1{node.unit}"
        factor = WrittenNumber(self.computer.operand(unit, self.mode), unit)
        return self._step(node.span.excerpt, "mul", operand, factor)

    def negate(self, node: Unary, operand: Operand) -> Operand:
        if self.computer.description.ieee and "copynegate" in self.computer.offered:
            return self._step(node.span.excerpt, "copynegate", operand)
        return self._step(node.span.excerpt, "sub", _whole(0), operand)

    def binary(self, node: Binary, left: Operand, right: Operand) -> Operand:
        if node.operator not in OPERATORS:
            self.refuse(node)
        if node.operator == "^" and "pow" not in self.computer.offered:
            power = _whole_power(right)
            if power is not None:
                return self._multiplied(node, left, power)
        return self._step(node.span.excerpt, OPERATORS[node.operator], left, right)

    def call(self, node: Call, variables: Variables) -> Operand:
        operands = [self.value(argument, variables) for argument in node.arguments]
        return self._step(node.span.excerpt, node.function.name, *operands)

    def _constant(self, text: str) -> WrittenNumber:
        self.notices += rounding_notices(self.computer, [text], self.mode)
        value = self.computer.operand(text, self.mode)
        return WrittenNumber(value, value if is_special(text) else text)

    def _step(self, text: str, function: str, *operands: Operand) -> int:
        name, _ = self.computer.prepare(function, [0] * len(operands))
        for inner in (self.steps[each] for each in operands if isinstance(each, int)):
            if not self.computer.image.entries[inner.function].results:
                raise DecsimError(f"{inner.text} gives no result to compute with")
        self.steps.append(Step(name, operands, text))
        return len(self.steps) - 1

    def _multiplied(self, node: Binary, base: Operand, power: int) -> Operand:
        """A whole power without `pow`: square and multiply, from the leading bit down."""
        if not power:
            return self._step(node.span.excerpt, "div", base, base)  # 0^0 is invalid, as in pow
        written = node.left.span.excerpt
        if isinstance(node.left, Unary | Binary):
            written = f"({written})"
        product, reached = base, 1
        for bit in f"{abs(power):b}"[1:]:
            reached *= 2
            product = self._step(f"{written}^{reached}", "mul", product, product)
            if bit == "1":
                reached += 1
                product = self._step(f"{written}^{reached}", "mul", product, base)
        return product if power > 0 else self._step(node.span.excerpt, "div", _whole(1), product)


def _is_constant(name: str, computer: Computer) -> bool:
    return name in CONSTANTS or (computer.description.ieee and is_special(name))


def _value(operand: Operand, results: Sequence[Result]) -> Decimal:
    value = results[operand].value if isinstance(operand, int) else operand.value
    assert value is not None
    return value


def _kept(variables: Variables, name: str) -> Decimal:
    if (value := variables[name]) is None:
        line = "the last line" if name == LAST_RESULT else "the line that named it"
        raise DecsimError(f"{name!r} has no value; {line} had no result")
    return value


def _whole(number: int) -> WrittenNumber:
    return WrittenNumber(Decimal(number), Decimal(number))


def _whole_power(exponent: Operand) -> int | None:
    if isinstance(exponent, int) or isinstance(power := exponent.exact, str):
        return None
    is_small = power.is_finite() and power.copy_abs() <= MAX_WHOLE_POWER
    return int(power) if is_small and power == int(power) else None


def _names(text: str) -> list[str]:
    return _NAME.findall(text.lower())


def _is_formula(text: str) -> bool:
    with suppress(DecsimError):
        return bool(parse_expression(text.translate(_PRINTED_SIGNS)))
    return False
