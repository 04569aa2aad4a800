"""Writes steps as microassembly, with the term that each line computes in its comment."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from itertools import count

from decsim.compiler.composition import exact_sums
from decsim.compiler.composition.constants import Constant
from decsim.compiler.composition.exact_sums import Word
from decsim.compiler.composition.plan import RoutinePlan
from decsim.compiler.composition.registers import STAGING
from decsim.compiler.composition.term_text import decimal_text
from decsim.compiler.composition.terms import Op, Term, all_terms
from decsim.compiler.convention import ARGUMENTS, USER_REGISTERS
from decsim.compiler.spelling import line
from decsim.functions.fraction_operators import decade
from decsim.machine.description import Description
from decsim.text.notation import number_text
from decsim.text.walk import COMPARISONS

_line = partial(line, name_width=len("fmul.finish"))
LONGEST_OPERAND = 8  # characters of a number; a longer one gets a name

_MACROS = {Op.ADD: "fadd", Op.SUBTRACT: "fsub", Op.DIVIDE: "fdiv", Op.ROOT: "fsqrt"}


class Emitter:
    """`lines` is the routine's body, and `state` the arrays of the store that it needs.

    `at_zero` is a result to return at once for x = 0, and `limits` has more by their arguments.
    """

    def __init__(
        self,
        machine: Description,
        name: str,
        variables: Sequence[Term],
        plan: RoutinePlan,
        at_zero: Constant | None,
        limits: Mapping[Decimal, Decimal],
    ) -> None:
        self._machine, self._result, self._homes = machine, plan.result, plan.homes
        self._spilled, self._summed = f"{name}_spilled", f"{name}_summed"
        self._names = {r: f"saved{k}" for k, r in enumerate(USER_REGISTERS, 1)}
        self._constants: dict[str, tuple[str, str]] = {}  # by their digits: a name and a comment
        self._code: list[str] = []
        self._stubs: dict[str, list[Word]] = {}  # the rare paths, which follow the last `return`
        self._labels: list[str] = []  # for the next word
        self._numbers = count(1)
        self._clamps = False
        self._holds: dict[str | int, Term] = dict(zip(ARGUMENTS, variables, strict=False))
        self._staged: dict[Term, str] = {}  # the registers that spilled terms are passing through
        self._never_zero = set(variables) if at_zero else set()
        self._always_inexact = self._is_inexact(plan)

        if at_zero:
            self._return_at_zero(at_zero)
        self._return_limits(limits)
        arrivals = list(zip(variables, ARGUMENTS, strict=False))
        for variable, register in arrivals[2:] + arrivals[:2]:
            self._keep(variable, register)
        self._steps(plan)
        self._return()
        terms = all_terms(plan.result)
        bodies = dict.fromkeys(term.routine.body for term in terms if term.routine)
        sizes = {
            self._spilled: [home + 1 for home in plan.homes.values() if isinstance(home, int)],
            self._summed: [
                exact_sums.words_needed(t.monomials, machine) for t in terms if t.monomials
            ],
        }
        if sizes[self._summed]:
            bodies[(*exact_sums.ROUTINES.format(words=self._summed).rstrip().split("\n"),)] = None
        self.state = tuple(f"{array}[{max(each)}]" for array, each in sizes.items() if each)
        self.lines = (*self._declarations(), *self._code, *(row for body in bodies for row in body))

    def _is_inexact(self, plan: RoutinePlan) -> bool:
        """Whether a rounded constant always counts in its result."""
        rounding = (term for term, _ in plan.steps if self._rounds(term))
        return plan.result.rounded or any(self._zero_factor(term) is None for term in rounding)

    def _steps(self, plan: RoutinePlan) -> None:
        under = False  # whether a product is running
        for k, (term, finishes) in enumerate(plan.steps):
            comment = ("meanwhile: " if under else "") + term.text.string
            if finishes:
                if under:
                    self._word(f"fmul.finish {self._operand(term)}")
                under = False
            else:
                self._stage(term)
                self._note_rounding(term)
                if term.op is Op.MULTIPLY:
                    under = not plan.steps[k + 1].finishes
                    self._macro("fmul.start" if under else "fmul", term, comment)
                elif term.op in _MACROS:
                    self._test_operand(term)
                    self._macro(_MACROS[term.op], term, comment)
                elif term.routine:
                    self._call(term, plan)
                else:
                    self._sign_and_exponent(term, comment)
                self._holds[self._homes[term]] = term
                for each in term.inputs:
                    self._staged.pop(each, None)
            if finishes or not (term.op is Op.MULTIPLY or term.routine):
                self._limit(term, self._operand(term))
                if register := self._staged.pop(term, None):
                    self._word(f"save {register}, {self._operand(term)}")

    def _stage(self, term: Term) -> None:
        """Recall the operands that are in the store, and choose a register for a result that is."""
        is_spilled = {each: isinstance(self._homes[each], int) for each in (*term.inputs, term)}
        free = [r for r in ("U", "V") if r not in map(self._homes.get, term.inputs)]
        reads = term.inputs[:1] if term.choice else () if term.routine else term.inputs
        for each in filter(is_spilled.get, reads):
            self._word(self._fetch(free[0], each))
            self._staged[each] = free.pop(0)
        if is_spilled[term] and not term.routine:
            self._staged[term] = STAGING if term.op is Op.MULTIPLY else "U"

    def _fetch(self, register: str, term: Term) -> str:
        is_spilled = isinstance(self._homes.get(term), int) and term not in self._staged
        operation = "load" if term.constant else "recall" if is_spilled else "move"
        return f"{operation} {register}, {self._operand(term)}"

    def _macro(self, name: str, term: Term, comment: str) -> None:
        operands = ", ".join(map(self._operand, (term, *term.operands)))
        self._word(f"{name} {operands}", comment=comment)

    def _test_operand(self, term: Term) -> None:
        if not term.tests_operand or (
            self._machine.ieee and term.op is Op.DIVIDE
        ):  # `f_div` signs it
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

    def _call(self, term: Term, plan: RoutinePlan) -> None:
        assert term.routine
        if term.choice:
            self._choose(term, term.choice.operator, *plan.branches[term])
        elif term.monomials:
            self._exact_sum(term)
        elif term.op is Op.POWER:
            for move in self._arguments(term):
                self._word(move)
            self._power(term)
        else:
            moves = self._arguments(term)
            for move in moves[:-1]:
                self._word(move)
            self._word(*moves[-1:], f"call {term.routine.label}", comment=term.text.string)
        if term is not self._result:  # `round` finds such a result beyond the machine's range
            self._limit(term, "X")
        self._holds = {}
        self._keep(term, "X")

    def _choose(self, term: Term, operator: str, first: RoutinePlan, second: RoutinePlan) -> None:
        name, label = self._operand(term.operands[0]), f".if{next(self._numbers)}"
        self._staged.clear()
        below, zero, above = (COMPARISONS[operator](sign, 0) for sign in (-1, 0, 1))
        labels = {True: f"{label}_then", False: f"{label}_else"}
        comment = f"{term.operands[0].text.string} {operator} 0?"
        self._word(f"compare {name}, 0", f"goto {labels[zero]} if zero", comment=comment)
        if not (below and above):
            sign = f" if {'not ' * below}{name}.s" if below != above else ""
            self._word(f"goto {labels[False]}{sign}")
        for branch, own in zip((first, second), labels.values(), strict=True):
            self._labels += [own] * (branch is second or zero)
            self._holds = {}
            self._steps(branch)
            last = [self._fetch("X", branch.result)] * (self._operand(branch.result) != "X")
            last += ["set sticky, true"] * self._is_inexact(branch)
            if last := last + [f"goto {label}_done"] * (branch is first):
                self._word(*last)
        self._labels.append(f"{label}_done")

    def _exact_sum(self, term: Term) -> None:
        *words, last = exact_sums.code(term.monomials, self._machine, self._summed, self._fetch)
        for word in words:
            self._word(*word)
        self._word(*last, comment=term.text.string)
        if not all(each.coefficient.fits(2 * self._machine.width) for each in term.monomials):
            self._word("set sticky, true", comment="a constant is rounded")

    def _arguments(self, term: Term) -> list[str]:
        """The words that bring a routine's arguments to X and H."""
        pairs = zip(ARGUMENTS, term.operands, strict=False)
        moved = {
            register: each for register, each in pairs if self._holds.get(register) is not each
        }
        sources = {register: self._operand(each) for register, each in moved.items()}
        if sources == {"X": "H", "H": "X"}:
            return ["move U, X", "move X, H", "move H, U"]
        return [self._fetch(r, moved[r]) for r in sorted(sources, reverse=sources.get("H") != "X")]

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
            self._labels.append(label)
        elif base.range.low < 0:
            self._word("goto fail_invalid if X.s")
        self._word(f"call {term.routine.label}", comment=term.text.string)
        if signed:
            self._word("set X.s, b1")
        if exponent.range.has_zero or base.range.has_zero:
            self._labels.append(done)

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
            if (name := self._operand(factor)).endswith("]"):
                self._word(self._fetch(name := "U", factor))
            self._word(f"compare {name}, 0")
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
            name, is_spilled = self._operand(term), isinstance(self._homes[term], int)
            keep = f"save {register}, {name}" if is_spilled else f"move {name}, {register}"
            self._word(keep, comment=f"keep {term.text.string}")
            self._holds[self._homes[term]] = term
        self._holds[register] = term

    def _return_at_zero(self, value: Constant) -> None:
        if value.value:
            self._word("compare X, 0", "goto .at_zero if zero")
            exact = decimal_text(value.value, self._machine.width)
            self._stubs[".at_zero"] = [(f"load X, {exact}", "return")]
        else:
            self._word("compare X, 0", "return if zero", comment="exact, whatever the other terms")

    def _return_limits(self, limits: Mapping[Decimal, Decimal]) -> None:
        for number, (x, value) in enumerate(limits.items(), 1):
            self._word(f"if_exactly X, {number_text(abs(x))}, .limit{number}")
            inexact = ["set sticky, true"] * (len(value.as_tuple().digits) > self._machine.width)
            fetch = f"load X, {number_text(value)}" if value else "move X, 0"
            self._stubs[f".limit{number}"] = [(fetch, *inexact, "return")]

    def _return(self) -> None:
        operations = [self._fetch("X", self._result)] * (self._operand(self._result) != "X")
        if self._always_inexact:
            self._word(*operations, "set sticky, true", "return", comment="a constant is rounded")
        else:
            self._word(*operations, "return")
        if self._stubs:
            self._code.append("")
        for label, words in self._stubs.items():
            self._labels.append(label)
            for word in words:
                self._word(*word)
        if self._clamps:
            self._code.append("; A term was beyond the exponents that the arithmetic takes.")
            self._labels.append(".clamped")
            self._word("either precision_loss, precision_loss, not zero")
            self._word("either sticky, sticky, not zero", "return")

    def _operand(self, term: Term) -> str:
        if not term.constant:
            home = self._staged.get(term, self._homes[term])
            return (
                f"{self._spilled}[{home}]" if isinstance(home, int) else self._names.get(home, home)
            )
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
        labels, self._labels = [f"{label}:" for label in self._labels], []
        last = labels.pop() if labels and len(labels[-1]) <= 7 else ""
        self._code += *labels, _line(*operations, label=last, comment=comment)
