"""Writes steps as microassembly, with the term that each line computes in its comment."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import count

from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.schedule import ScheduledTerm
from decsim.compiler.composition.term_text import decimal_text
from decsim.compiler.composition.terms import Op, Term
from decsim.compiler.convention import ARGUMENTS, USER_REGISTERS
from decsim.compiler.spelling import line
from decsim.functions.fraction_operators import decade
from decsim.machine.description import Description

_line = partial(line, name_width=len("fmul.finish"))
LONGEST_OPERAND = 8  # characters of a number; a longer one gets a name

_MACROS = {Op.ADD: "fadd", Op.SUBTRACT: "fsub", Op.DIVIDE: "fdiv", Op.ROOT: "fsqrt"}

Word = tuple[str, ...]  # the operations of a microword


class Emitter:
    """`lines` is the routine's body. `at_zero` is a result to return at once for x = 0."""

    def __init__(
        self,
        machine: Description,
        variables: Sequence[Term],
        result: Term,
        steps: Sequence[ScheduledTerm],
        homes: Mapping[Term, str],
        at_zero: Constant | None,
    ) -> None:
        self._machine, self._result, self._homes = machine, result, homes
        self._names = {r: f"saved{k}" for k, r in enumerate(USER_REGISTERS, 1)}
        self._constants: dict[str, tuple[str, str]] = {}  # by their digits: a name and a comment
        self._code: list[str] = []
        self._stubs: dict[str, list[Word]] = {}  # the rare paths, which follow the last `return`
        self._label = ""  # for the next word
        self._numbers = count(1)
        self._clamps = False
        self._holds = dict(zip(ARGUMENTS, variables, strict=False))  # of each register
        self._never_zero = set(variables) if at_zero else set()
        self._always_inexact = result.rounded or any(
            self._rounds(term) and self._zero_factor(term) is None for term, _ in steps
        )

        if at_zero:
            self._return_at_zero(at_zero)
        for variable, register in zip(variables, ARGUMENTS, strict=False):
            self._keep(variable, register)
        self._steps(steps)
        self._return()
        self.lines = (*self._declarations(), *self._code)

    def _steps(self, steps: Sequence[ScheduledTerm]) -> None:
        under = False  # whether a product is running
        for k, (term, finishes) in enumerate(steps):
            comment = ("meanwhile: " if under else "") + term.text.string
            if finishes:
                if under:
                    self._word(f"fmul.finish {self._operand(term)}")
                under = False
            else:
                self._note_rounding(term)
                if term.op is Op.MULTIPLY:
                    under = not steps[k + 1].finishes
                    self._macro("fmul.start" if under else "fmul", term, comment)
                elif term.op in _MACROS:
                    self._test_operand(term)
                    self._macro(_MACROS[term.op], term, comment)
                elif term.routine:
                    self._call(term)
                else:
                    self._sign_and_exponent(term, comment)
                self._holds[self._homes[term]] = term
            if finishes or not (term.op is Op.MULTIPLY or term.routine):
                self._limit(term, self._operand(term))

    def _macro(self, name: str, term: Term, comment: str) -> None:
        operands = ", ".join(map(self._operand, (term, *term.operands)))
        self._word(f"{name} {operands}", comment=comment)

    def _test_operand(self, term: Term) -> None:
        if not term.tests_operand:
            return
        tested = self._operand(term.operands[-1])
        if term.op is Op.ROOT:
            self._word(f"compare {tested}, 0", comment="a zero may have either sign")
            self._word(f"both b0, {tested}.s, not zero", "goto fail_invalid if b0")
            return
        dividend = term.operands[0]
        if not dividend.range.has_zero:
            failure = "fail_pole"
        elif dividend.constant:
            failure = "fail_invalid"
        else:
            name = self._operand(dividend)
            failure = f".{name}_by_zero"
            self._stubs[failure] = [
                (f"compare {name}, 0", "goto fail_invalid if zero"),
                ("goto fail_pole",),
            ]
        self._word(f"compare {tested}, 0", f"goto {failure} if zero")

    def _sign_and_exponent(self, term: Term, comment: str) -> None:
        d, a = self._operand(term), self._operand(term.operands[0])
        factor = term.operands[-1].constant
        negates = term.op is Op.NEGATE or (factor is not None and factor.value < 0)
        sign = "false" if term.op is Op.ABSOLUTE else f"not {a}.s" if negates else f"{a}.s"
        operations = [f"shl {d}, {a}, 0"] if d != a else []
        if factor:
            operations.append(f"eadd {d}.e, {a}.e, {decade(factor.value) - 1}")
        elif d != a:
            operations.append(f"eset {d}.e, {a}.e")
        if sign != f"{d}.s":
            operations.append(f"set {d}.s, {sign}")
        self._word(*operations, comment=comment)

    def _call(self, term: Term) -> None:
        assert term.routine
        moves = self._arguments(term)
        if term.op is Op.POWER:
            for move in moves:
                self._word(move)
            self._power(term)
        else:
            for move in moves[:-1]:
                self._word(move)
            self._word(*moves[-1:], f"call {term.routine.label}", comment=term.text.string)
        if term is not self._result:  # `round` finds such a result beyond the machine's range
            self._limit(term, "X")
        self._holds = {}
        self._keep(term, "X")

    def _arguments(self, term: Term) -> list[str]:
        """The words that bring a routine's arguments to X and H."""
        sources = {
            register: self._operand(operand)
            for operand, register in zip(term.operands, ARGUMENTS, strict=False)
            if self._holds.get(register) is not operand
        }
        if sources == {"X": "H", "H": "X"}:
            return ["move U, X", "move X, H", "move H, U"]
        loads = {r for each, r in zip(term.operands, ARGUMENTS, strict=False) if each.constant}
        order = sorted(sources, reverse=sources.get("H") != "X")
        return [f"{'load' if r in loads else 'move'} {r}, {sources[r]}" for r in order]

    def _power(self, term: Term) -> None:
        """X = Xᴴ, where `f_power` takes only X > 0. As in any formula, 0⁰ is 1."""
        assert term.routine
        base, exponent = term.operands
        label = f".power{next(self._numbers)}"
        done = f"{label}_done"
        if exponent.range.has_zero:
            self._word("compare H, 0", f"goto {label}_of_0 if zero")
            self._stubs[f"{label}_of_0"] = [("load X, 1", f"goto {done}")]
        if base.range.has_zero:
            self._word("compare X, 0", f"goto {label}_zero_base if zero")
            self._stubs[f"{label}_zero_base"] = [("goto fail_pole if H.s",), (f"goto {done}",)]
        constant = exponent.constant
        fractional = constant is not None and (exponent.rounded or constant.value.denominator > 1)
        signed = base.range.low < 0 and not fractional
        if signed:
            self._word("set b1, false", f"goto {label} if not X.s")
            self._word("move U, H", "call f_fraction", comment="a negative base: an integer power")
            self._word("compare U, 0", "set X.s, false", "goto fail_invalid if not zero")
            self._word("eand digit, digit, 1")
            self._word("set b1, not equal", comment="an odd one is negative")
            self._label = label
        elif base.range.low < 0:
            self._word("goto fail_invalid if X.s")
        self._word(f"call {term.routine.label}", comment=term.text.string)
        if signed:
            self._word("set X.s, b1")
        if exponent.range.has_zero or base.range.has_zero:
            self._label = done

    def _limit(self, term: Term, name: str) -> None:
        """Clamp an exponent that could go on to wrap round, and flag the result."""
        for exponent, beyond in zip(term.limits, ("less", "greater"), strict=True):
            if exponent is not None:
                stub = f".{name}_{'tiny' if exponent < 0 else 'huge'}_{abs(exponent)}"
                self._word(f"ecompare {name}.e, {exponent}", f"call {stub} if {beyond}")
                self._stubs[stub] = [
                    (f"compare {name}, 0", f"eset {name}.e, {exponent}", "goto .clamped")
                ]
                self._clamps = True

    def _note_rounding(self, term: Term) -> None:
        factor = self._zero_factor(term)
        if factor and self._rounds(term) and not self._always_inexact:
            self._word(f"compare {self._operand(factor)}, 0")
            self._word("either sticky, sticky, not zero", comment="the constant is rounded")

    @staticmethod
    def _rounds(term: Term) -> bool:
        return any(each.rounded for each in term.operands)

    def _zero_factor(self, term: Term) -> Term | None:
        """The operand, if any, that may be zero and so make a rounded constant of no account."""
        factors = {Op.MULTIPLY: term.operands, Op.DIVIDE: term.operands[:1]}.get(term.op, ())
        if term.op is Op.POWER:
            factors = term.operands
        zeros = (each for each in factors if each.range.has_zero and not each.constant)
        return next((each for each in zeros if each not in self._never_zero), None)

    def _keep(self, term: Term, register: str) -> None:
        if self._homes.get(term, register) != register:
            self._word(
                f"move {self._operand(term)}, {register}", comment=f"keep {term.text.string}"
            )
            self._holds[self._homes[term]] = term
        self._holds[register] = term

    def _return_at_zero(self, value: Constant) -> None:
        if value.value:
            self._word("compare X, 0", "goto .at_zero if zero")
            exact = decimal_text(value.value, self._machine.width)
            self._stubs[".at_zero"] = [(f"load X, {exact}", "return")]
        else:
            self._word("compare X, 0", "return if zero", comment="exact, whatever the other terms")

    def _return(self) -> None:
        name = self._operand(self._result)
        fetch = "load" if self._result.constant else "move"
        operations = [f"{fetch} X, {name}"] if name != "X" else []
        if self._always_inexact:
            self._word(*operations, "set sticky, true", "return", comment="a constant is rounded")
        else:
            self._word(*operations, "return")
        if self._stubs:
            self._code.append("")
        for label, words in self._stubs.items():
            self._label = label
            for word in words:
                self._word(*word)
        if self._clamps:
            self._code.append("; A term was beyond the exponents that the arithmetic takes.")
            self._label = ".clamped"
            self._word("either precision_loss, precision_loss, not zero")
            self._word("either sticky, sticky, not zero", "return")

    def _operand(self, term: Term) -> str:
        if not term.constant:
            return self._names.get(self._homes[term], self._homes[term])
        digits = decimal_text(term.constant.value, self._machine.width)
        if len(digits) <= LONGEST_OPERAND:
            return digits
        comment = term.text.string if term.rounded and "…" not in term.text.string else ""
        return self._constants.setdefault(digits, (f"c{len(self._constants) + 1}", comment))[0]

    def _declarations(self) -> list[str]:
        used = [register for register in USER_REGISTERS if register in self._homes.values()]
        lines = [_line(f".local {self._names[r]} = {r}") for r in used]
        for digits, (name, comment) in self._constants.items():
            lines.append(_line(f".local {name} = {digits}", comment=comment))
        return lines

    def _word(self, *operations: str, comment: str = "") -> None:
        label = f"{self._label}:" if self._label else ""
        if len(label) > 7:
            self._code.append(label)
            label = ""
        self._code.append(_line(*operations, label=label, comment=comment))
        self._label = ""
