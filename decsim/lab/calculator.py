"""Reads a line, which is a call or a formula, into the calls that the machine must make.

Each operation of a formula is one call with its own rounding, as on a pocket calculator. A `Line`
is checked in full before any call runs. `Calculator.run` makes the calls, and tools that clock the
machine themselves ask `Line.next_call` for each in turn.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from decsim.computer import Computer, Result
from decsim.errors import DecsimError, suggest
from decsim.functions.catalogue import canonical
from decsim.machine.isa import NO_RESULT, Flag
from decsim.machine.numbers.arguments import join_words, read_argument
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
from decsim.text.numbers import MINUS_SIGNS, parse_number
from decsim.text.walk import Walk, names_in

LAST_RESULT = "ans"
CONSTANTS = ("pi", "π", "e")
OPERATORS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "^": "pow"}
MAX_WHOLE_POWER = 10**9  # that multiplications stand in for

_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
_ASSIGNMENT = re.compile(r"\s*([^\W\d]\w*)\s*=(?!=)\s*")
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
    name: str | None  # under which the result is to be kept
    is_call: bool  # it was written as `sin 0.5`, and has one step
    steps: tuple[Step, ...]
    answer: Operand
    notices: tuple[str, ...]  # one for each number that had to be rounded

    def next_call(self, results: Sequence[Result]) -> tuple[str, tuple[Decimal, ...]] | None:
        """The function and arguments that follow these results; None at the end or at a stop."""
        if len(results) == len(self.steps) or (results and results[-1].value is None):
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
        return None if self.stopped else _value(self.line.answer, self.steps)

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
        if not self.steps or (last := self.steps[-1]).value is not None:
            return None
        number, flags = len(self.steps), ", ".join(sorted(last.flags & NO_RESULT))
        return f"step {number}, {self.line.steps[number - 1].text}, has no result: {flags}"

    def __repr__(self) -> str:
        outcome = f": {self.stopped}" if self.stopped else f" = {self.value}"
        return f"<Calculation {self.expression}{outcome}, {counted(self.cycles, 'cycle')}>"


class Calculator:
    """A computer, and the results that lines have named. `ans` is the last result.

    A name is None once its line has ended without a result, so that no older value passes for it.
    """

    def __init__(self, computer: Computer) -> None:
        self.computer = computer
        self.variables: dict[str, Decimal | None] = {}

    def read(self, line: str | Sequence[str]) -> Line:
        """Read a line without a comment, or the words that a shell has split one into."""
        words = line.split() if isinstance(line, str) else [word.strip() for word in line]
        text, name = " ".join(words), None
        if assignment := _ASSIGNMENT.match(text):
            name, text = self.check_name(assignment[1]), text[assignment.end() :]
        if name or len(words) == 1:
            words = text.split()
        if not text:
            raise DecsimError("expected a call such as 'sin 0.5', or a formula such as '1/3 + 2'")
        if not self._is_call(words):
            return self._formula(text, name)
        function, args = words[0], join_words(words[1:])
        if any(self._uses_variable(arg) and arg.lower() not in self.variables for arg in args):
            return self._formula(f"{function}({', '.join(args)})", name)
        if any(arg in OPERATORS for arg in args):
            raise DecsimError(
                f"{text!r} is neither a call nor a formula; in a formula, write {function}(...)"
            )
        given = [
            _kept(self.variables, arg.lower()) if arg.lower() in self.variables else arg
            for arg in args
        ]
        function, values = self.computer.prepare(function, given)
        step = Step(function, tuple(WrittenNumber(value, value) for value in values), text)
        return Line(text, name, True, (step,), 0, tuple(rounding_notices(self.computer, given)))

    def run(self, line: Line) -> LineResult:
        """Make a line's calls, and keep its result."""
        results: list[Result] = []
        while call := line.next_call(results):
            results.append(self.computer.call(call[0], *call[1]))
        return self.finish(line, results)

    def finish(self, line: Line, results: Sequence[Result]) -> LineResult:
        """Keep the result of a line whose calls have run."""
        done = LineResult(line, tuple(results), self.computer)
        self.keep(line.name, done.value)
        return done

    def keep(self, name: str | None, value: Decimal | None) -> None:
        """Record what a line gave, or with None that it gave nothing."""
        self.variables[LAST_RESULT] = self.variables[name or LAST_RESULT] = value

    def fail(self, line: str) -> None:
        """Record that a line could not be read, or that it faulted."""
        assignment = _ASSIGNMENT.match(line)
        named = assignment and not self._is_function(assignment[1])
        self.keep(assignment[1].lower() if assignment and named else None, None)

    def check_name(self, name: str) -> str:
        """A variable's name in lower case. It may hide a constant, but not a function."""
        if self._is_function(name):
            raise DecsimError(f"{name!r} is a function, so it cannot name a result")
        if not (_NAME.fullmatch(name) and _is_formula(name)):
            raise DecsimError(f"{name!r} cannot name a result")
        return name.lower()

    def _is_function(self, word: str) -> bool:
        return not {word.lower(), canonical(word)}.isdisjoint(self.computer.offered)

    def _uses_variable(self, text: str) -> bool:
        return any(name in self.variables or name == LAST_RESULT for name in _names(text))

    def _is_call(self, words: Sequence[str]) -> bool:
        """A misspelt function counts too, so that its error is that of a call."""
        first, second = words[0], words[1] if len(words) > 1 else ""
        if self._is_function(first):
            return not (second.startswith("(") and _is_formula(" ".join(words)))
        if not _NAME.fullmatch(first) or first.lower() in CONSTANTS or self._uses_variable(first):
            return False
        return not _OPERATOR_FIRST.match(second.translate(MINUS_SIGNS | _PRINTED_SIGNS))

    def _formula(self, text: str, name: str | None) -> Line:
        planner = _Planner(self.computer)
        try:
            tree = parse_expression(text.translate(_PRINTED_SIGNS))
            if ";" in text:
                raise DecsimError(f"unexpected ';' in {text!r}; a batch has a formula a line")
            answer = planner.value(tree, self.variables)
        except SourceError as error:
            span = error.span._replace(text=text)
            raise SourceError(span, *explain_formula_error(error)) from None
        notices = tuple(dict.fromkeys(planner.notices))
        return Line(text, name, False, tuple(planner.steps), answer, notices)


def rounding_notices(computer: Computer, args: Iterable[Argument]) -> list[str]:
    """Name each argument that the machine does not hold as it was written."""
    readings = (read_argument(arg, computer.description, computer.angle) for arg in args)
    return [reading.notice for reading in readings if reading.notice]


@dataclass
class _Planner(Walk[Operand, Variables]):
    """Lists a formula's calls from left to right. A node's value says where its number will be."""

    computer: Computer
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
                if isinstance(inner, Name) and inner.name in {*CONSTANTS} - variables.keys():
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
        self.notices += rounding_notices(self.computer, [written])
        return WrittenNumber(self.computer.operand(written), parse_number(written))

    def name(self, node: Name, variables: Variables) -> Operand:
        name = node.name
        if name in variables:
            value = _kept(variables, name)
            return WrittenNumber(value, value)
        if name in CONSTANTS:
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
        if node.unit == self.computer.angle:
            return operand
        unit = f"1{node.unit}"
        factor = WrittenNumber(self.computer.operand(unit), unit)
        return self._step(node.span.excerpt, "mul", operand, factor)

    def negate(self, node: Unary, operand: Operand) -> Operand:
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
        self.notices += rounding_notices(self.computer, [text])
        return WrittenNumber(self.computer.operand(text), text)

    def _step(self, text: str, function: str, *operands: Operand) -> int:
        name, _ = self.computer.prepare(function, [0] * len(operands))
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
    return int(power) if power.copy_abs() <= MAX_WHOLE_POWER and power == int(power) else None


def _names(text: str) -> list[str]:
    return _NAME.findall(text.lower())


def _is_formula(text: str) -> bool:
    with suppress(DecsimError):
        return bool(parse_expression(text.translate(_PRINTED_SIGNS)))
    return False
