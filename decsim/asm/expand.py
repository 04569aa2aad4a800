"""The first pass: follow includes, conditions, loops and macros, and give everything its address.

Operands are left unevaluated, since they may name labels further down.
"""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from decsim.asm import constants, per_angle
from decsim.asm.diagnostics import AlreadyReported, AssemblyError, Diagnostics, Fatal
from decsim.asm.evaluate import Evaluator
from decsim.asm.scope import CodeAddress, Deferred, Scope, Unreadable
from decsim.asm.sources import Sources
from decsim.asm.store import StoreLayout
from decsim.asm.syntax import MAX_STATEMENTS, Directive, Label, Statement, Use, WordLine
from decsim.coefficients.rom import ApproximantTable
from decsim.errors import DecsimError, suggest
from decsim.machine.image import Origin
from decsim.machine.isa import (
    ADDRESS_BITS,
    ARGUMENTS,
    OPERATIONS,
    STORE_OPERATIONS,
    Address,
    Register,
)
from decsim.machine.modes import ANGLES, DYNAMIC
from decsim.machine.number import Number, signed
from decsim.text.expressions import Expression, Name, SourceError, Span
from decsim.text.notation import counted

MAX_DEPTH = 32  # of includes, macros and blocks within each other
MAX_STORED_DIGITS = 20_000
ROM_WORDS = 1 << ADDRESS_BITS


class Draft(NamedTuple):
    """A microword whose operands are still expressions."""

    uses: tuple[tuple[Use, Scope], ...]
    origin: Origin


@dataclass
class EntryPoint:
    """An `.entry` with the directives that describe it. They are evaluated later, as they may use
    names that are defined further down."""

    directive: Directive
    scope: Scope
    address: int
    computes: Directive | None = None
    ranges: list[Directive] = field(default_factory=list)
    copies: dict[str, EntryPoint] = field(default_factory=dict)  # by the unit of `.per_angle`


@dataclass(frozen=True)
class _Macro:
    directive: Directive
    scope: Scope  # in which it was defined: its body sees those names, never its user's


@dataclass
class _Context:
    """Where in the source the pass is."""

    file: Scope  # takes `.define` and global labels
    local: Scope  # takes `.local` and local labels
    uses: tuple[Span, ...] = ()  # of the macros being expanded
    depth: int = 0


class Expansion:
    def __init__(
        self, width: int, sources: Sources, approximants: ApproximantTable, diagnostics: Diagnostics
    ):
        self.drafts: list[Draft] = []
        self.rom = constants.ConstantPool()
        self.evaluator = Evaluator(approximants.approximant, self.rom.words)
        self.entries: dict[str, EntryPoint] = {}
        self.labels: dict[str, int] = {}
        self.routines: dict[str, Scope] = {}
        self.rom_files: list[tuple[Path, Span]] = []  # each with the place that named it
        self.roles: list[tuple[Directive, Scope]] = []
        self.claims: list[tuple[Directive, Scope]] = []
        self.bounds: dict[int, tuple[Directive, Scope]] = {}  # by the word that follows each
        self.store = StoreLayout()
        self.table_bounds: set[int] = set()  # the constants at which a new table surely begins
        self._width = width
        self._sources = sources
        self._approximants = approximants
        self._diagnostics = diagnostics
        self._macros: dict[str, _Macro] = {}
        self._included: set[tuple[Path, str | None]] = set()  # each with the unit of its copy
        self._open: list[Path] = []
        self._unplaced: list[tuple[Scope, str, bool]] = []  # labels, and whether each is public
        self._files = 0  # begun so far: the first is the firmware's main.uasm
        self._routine = ""
        self._in_entry = False  # whether the current routine began with `.entry`
        self._operand_macro: str | None = None  # with which an entry begins, for each operand
        self._statements = 0
        self._statement = 0

    def file(self, path: Path, scope: Scope) -> None:
        self._in_entry = False
        self._files += 1
        firmwares = self._operand_macro
        self._include(path, _Context(scope, Scope(scope)))
        if self._files > 1:
            self._operand_macro = firmwares
        self.table_bounds.add(len(self.rom.words))
        self._place_labels(CodeAddress(len(self.drafts)))

    def with_statements(
        self, statements: Sequence[Statement], scope: Scope, diagnostics: Diagnostics
    ) -> Expansion:
        """A copy of this finished pass, with a few more lines at its end."""
        more = copy(self)
        more.drafts, more.rom, more._diagnostics = [*self.drafts], deepcopy(self.rom), diagnostics
        more.table_bounds, more.bounds = {*self.table_bounds}, {}
        more.evaluator = Evaluator(self._approximants.approximant, more.rom.words)
        more._block(statements, _Context(scope, scope))
        more._place_labels(CodeAddress(len(more.drafts)))
        return more

    def is_shipped(self, draft: Draft) -> bool:
        """Whether a word is in a routine of decsim's own."""
        return self._sources.is_shipped(draft.origin.spans[0].file)

    def _include(self, path: Path, place: _Context) -> None:
        """Expand a file, unless it has been included already."""
        real = path.resolve()
        if real in self._open:
            circle = " → ".join(p.name for p in (*self._open[self._open.index(real) :], real))
            raise DecsimError(f"circular include: {circle}")
        if self._included.isdisjoint([(real, None), (real, place.file.unit)]):
            _, statements = self._sources.read(path)
            self._included.add((real, place.file.unit))
            self._open.append(real)
            self._block(statements, place)
            self._open.pop()

    def _block(self, statements: Sequence[Statement], place: _Context) -> None:
        place.depth += 1
        for statement in statements:
            span = statement.name.span if isinstance(statement, Label) else statement.span
            self._check_limits(span, place)
            with self._diagnostics.collecting(place.uses):
                match statement:
                    case Label():
                        self._label(statement.name, place)
                    case WordLine():
                        self._line(statement, place)
                    case Directive(broken=False):
                        self._directive(statement, place)
                    case Directive(names=(name, *_)):
                        self._declare_broken(statement, name, place)
        place.depth -= 1

    def _declare_broken(self, broken: Directive, name: Name, place: _Context) -> None:
        """Declare what an unreadable directive names, so that its uses are not errors too."""
        match broken.keyword:
            case ".macro":
                self._define_macro(broken, place)
            case ".entry":
                self._label(name, place)
                self._in_entry = True
            case ".define":
                place.file.define(name, Unreadable())
            case ".local":
                place.local.define(name, Unreadable())

    def _check_limits(self, span: Span, place: _Context) -> None:
        self._statements += 1
        if place.depth > MAX_DEPTH:
            excess = f"macros, includes and blocks nest more than {MAX_DEPTH} deep"
        elif self._statements > MAX_STATEMENTS:
            excess = f"the source expands to more than {MAX_STATEMENTS:,} statements"
        elif max(len(self.drafts), len(self.rom.words)) >= ROM_WORDS:
            excess = f"the ROM is full, at {ROM_WORDS:,} words"
        else:
            return
        self._diagnostics.error(Fatal(span, excess), place.uses)

    def _label(self, name: Name, place: _Context) -> None:
        """A label stands for whatever comes next: a microword, or a constant."""
        if place.uses or name.name.startswith("."):
            place.local.declare(name)
            self._unplaced.append((place.local, name.name, False))
            if place.local is self.routines.get(self._routine):
                self._unplaced.append((place.file, self._routine + name.name, True))
        else:
            self._routine, self._in_entry = name.name, False
            place.local = self.routines[name.name] = Scope(place.file)
            place.file.declare(name)
            self._unplaced.append((place.file, name.name, True))
            if self._sources.is_shipped(name.span.file):
                self.table_bounds.add(len(self.rom.words))

    def _place_labels(self, at: CodeAddress | Address) -> None:
        for scope, name, public in self._unplaced:
            scope.names[name] = at
            if public and isinstance(at, CodeAddress):
                self.labels[f"{name}.{scope.unit}" if scope.unit else name] = at.address
        self._unplaced.clear()

    def _line(self, line: WordLine, place: _Context) -> None:
        """One microword; or a macro's words, if it has the line to itself."""
        self._statement += not place.uses
        first = len(self.drafts)
        uses: list[tuple[Use, Scope]] = []
        for use in line.uses:
            with self._diagnostics.collecting(place.uses):
                if self._is_operation(use.name.name, place.local):
                    uses.append((use, place.local))
                    continue
                self._expand(use, place)
                if len(line.uses) == 1:
                    return
                made, self.drafts[first:] = self.drafts[first:], []
                if len(made) > 1:
                    message = f"'{use.name.name}' is {len(made)} microwords, and cannot share one"
                    raise SourceError(use.span, message, "give it a line of its own")
                uses += [part for draft in made for part in draft.uses]
        self._add_word(tuple(uses), (*place.uses, line.span))

    def _add_word(self, uses: tuple[tuple[Use, Scope], ...], spans: tuple[Span, ...]) -> None:
        self._place_labels(CodeAddress(len(self.drafts)))
        self.table_bounds.add(len(self.rom.words))
        self.drafts.append(Draft(uses, Origin(spans, self._routine, self._statement)))

    def _is_operation(self, name: str, scope: Scope) -> bool:
        """A macro may be named `save` or `recall`. The firmware's own macros keep the operation."""
        if name in STORE_OPERATIONS and name in self._macros:
            return self.store.words > 0 and not scope.within(self._macros[name].scope)
        return name in OPERATIONS

    def _expand(self, use: Use, place: _Context) -> None:
        name = use.name.name
        if name not in self._macros:
            message = f"no micro-operation or macro named '{use.name.span.excerpt}'"
            raise SourceError(use.name.span, message, suggest(name, [*OPERATIONS, *self._macros]))
        macro = self._macros[name]
        if macro.directive.broken:
            raise AlreadyReported(use.span, f"the macro '{name}' could not be read")
        parameters = macro.directive.names[1:]
        if use.condition:
            message = f"the macro '{name}' takes no condition"
            raise SourceError(use.condition.span, message, "branch round it with 'goto … if'")
        if len(use.operands) != len(parameters):
            spelled = ", ".join(parameter.span.excerpt for parameter in parameters)
            message = (
                f"'{name}' takes {counted(len(parameters), 'operand')}, not {len(use.operands)}"
            )
            raise SourceError(use.span, message, f"write: {name} {spelled}")
        scope = Scope(macro.scope, unit=place.local.unit)
        for parameter, operand in zip(parameters, use.operands, strict=True):
            scope.define(parameter, Deferred(operand, place.local, is_argument=True))
        self._block(
            macro.directive.body, _Context(scope, scope, (*place.uses, use.span), place.depth)
        )

    def _directive(self, directive: Directive, place: _Context) -> None:
        evaluator, scope, values = self.evaluator, place.local, directive.values
        match directive.keyword:
            case ".define" | ".local":
                owner = place.file if directive.keyword == ".define" else scope
                owner.define(directive.names[0], Deferred(values[0], scope))
            case ".include" | ".rom":
                self._read(directive, place)
            case ".macro":
                self._define_macro(directive, place)
            case ".entry":
                self._entry(directive, place)
            case ".computes" | ".range":
                self._describe_entry(directive)
            case ".bound":
                if len(self.drafts) in self.bounds:
                    raise SourceError(directive.span, "this loop has a second '.bound'")
                self.bounds[len(self.drafts)] = directive, scope
            case ".state":
                self._state(directive, place)
            case ".per_angle":
                self._per_angle(directive, place)
            case ".role":
                self.roles.append((directive, place.file))
            case ".if":
                branch: Directive | None = directive
                while branch and branch.values and not evaluator.number(branch.values[0], scope):
                    branch = branch.otherwise
                self._block(branch.body if branch else (), place)
            case ".for":
                first, last = (evaluator.integer(value, scope) for value in values)
                for count in range(first, last + 1):
                    self._check_limits(directive.span, place)
                    iteration = Scope(scope, {directive.names[0].name: Fraction(count)})
                    self._block(directive.body, replace(place, local=iteration))
            case ".error":
                raise SourceError(directive.span, evaluator.string(values[0], scope))
            case ".float" | ".fixed" | ".integer" | ".digits":
                self._place_labels(Address(len(self.rom.words), table=len(self.rom.words)))
                if directive.keyword == ".digits":
                    self.rom.words += self._digit_words(values[0], values[1], scope)
                else:
                    self.rom.words += [self._constant(directive.keyword, v, scope) for v in values]
                if len(self.rom.words) > ROM_WORDS:
                    self._check_limits(directive.span, place)
            case ".guard" | ".schemes" | ".ieee" if place.depth > 1:
                message = f"'{directive.keyword}' belongs at the top level of main.uasm"
                raise SourceError(directive.span, message)
            case ".ieee" if self._files > 1:
                raise SourceError(directive.span, "'.ieee' belongs at the top level of main.uasm")
            case ".operands":
                if values and not (isinstance(values[0], Name) and values[0].name in self._macros):
                    raise SourceError(values[0].span, "'.operands' takes the name of a macro")
                self._operand_macro = values[0].name if values else None  # type: ignore[union-attr]
            case ".store":
                self._store(directive, place)
            case ".claims":
                self.claims.append((directive, scope))

    def _store(self, directive: Directive, place: _Context) -> None:
        if place.depth > 1 or self._files > 1:
            raise SourceError(directive.span, "'.store' belongs at the top level of main.uasm")
        self.store.add_scratch(directive, self.evaluator, place.local)

    def _state(self, directive: Directive, place: _Context) -> None:
        if place.uses or place.file.unit:
            raise SourceError(directive.span, "'.state' belongs outside macros and '.per_angle'")
        for node in directive.values:
            with self._diagnostics.collecting():
                self.store.add_state(node, self.evaluator, place.local, place.file)

    def _per_angle(self, directive: Directive, place: _Context) -> None:
        """Whole routines, in a copy for each unit if that is chosen at run time.

        Each entry point, and each routine that the directive names, then leads to its copies.
        """
        if place.file.outermost().find("angle") != DYNAMIC or place.file.unit:
            return self._block(directive.body, place)
        if place.uses:
            raise SourceError(directive.span, "'.per_angle' belongs outside any macro")
        before = dict(self.entries)
        for unit in reversed(ANGLES):  # what the first unit's entries declare is kept
            self._check_apart(directive)
            scope = place.file.copy_for(unit)
            self._block(directive.body, _Context(scope, Scope(scope), (), place.depth))
        self._check_apart(directive)
        entries = {n: each for n, each in self.entries.items() if each is not before.get(n)}
        for name in [*(each.directive.names[0] for each in entries.values()), *directive.values]:
            copies = {
                unit: address
                for unit, scope in place.file.copies.items()
                if isinstance(name, Name)
                and isinstance(address := scope.names.get(name.name), CodeAddress)
            }
            if not isinstance(name, Name) or len(copies) < len(ANGLES):
                raise SourceError(name.span, "this is no routine of the block under every unit")
            self._label(name, place)
            self._statement += 1
            if name.name in entries:
                entries[name.name].address = len(self.drafts)
            for uses in per_angle.dispatch(directive.span, copies):
                self._add_word(uses, (directive.span,))
        return None

    def _check_apart(self, directive: Directive) -> None:
        if self._unplaced or (self.drafts and per_angle.runs_on(self.drafts[-1].uses)):
            message = "control cannot run into '.per_angle', or out of it"
            raise SourceError(directive.span, message, "put whole routines in it")

    def _read(self, directive: Directive, place: _Context) -> None:
        argument = directive.values[0]
        name = self.evaluator.string(argument, place.local)
        try:
            path = self._sources.find(name, beside=argument.span.file)
            if directive.keyword == ".rom":
                self._approximants.read(path)
                self.rom_files.append((path, argument.span))
            else:
                self._include(path, place)
        except AssemblyError:
            raise
        except DecsimError as error:
            raise Fatal(argument.span, str(error)) from None

    def _define_macro(self, directive: Directive, place: _Context) -> None:
        name = directive.names[0]
        if name.name in OPERATIONS and name.name not in STORE_OPERATIONS:
            raise SourceError(name.span, f"'{name.name}' is a micro-operation")
        place.file.declare(Name(name.span, f"macro {name.name}"))
        self._macros[name.name] = _Macro(directive, place.file.outside_copy())

    def _entry(self, directive: Directive, place: _Context) -> None:
        name, *operands = directive.names
        if place.uses or "." in name.name:
            raise SourceError(name.span, "an entry point needs a plain name, outside any macro")
        self._label(name, place)
        if len(operands) > len(ARGUMENTS):
            message = f"too many operands: an entry point takes at most {len(ARGUMENTS)}"
            hint = "keep the others in '.state'"
            raise Fatal(operands[len(ARGUMENTS)].span, message, hint)
        self._place_labels(CodeAddress(len(self.drafts)))
        for operand, register in zip(operands, ARGUMENTS, strict=False):
            place.local.define(operand, Register(register))
        if (earlier := self.entries.get(name.name)) and earlier.directive.span != directive.span:
            self._diagnostics.warn(name.span, f"this replaces the firmware's '{name.name}'")
        point = self.entries[name.name] = EntryPoint(directive, place.local, len(self.drafts))
        if unit := place.file.unit:
            is_copy = earlier and earlier.directive.span == directive.span
            point.copies = {**(earlier.copies if earlier and is_copy else {}), unit: point}
        self._in_entry = True
        for operand in operands if self._operand_macro else ():
            use = Use(operand.span, Name(operand.span, self._operand_macro or ""), (operand,), None)
            self._line(WordLine(directive.span, (use,)), place)

    def _describe_entry(self, directive: Directive) -> None:
        if not self._in_entry:
            hint = "put it on the line after the '.entry' that it describes"
            message = f"'{directive.keyword}' is outside any entry point"
            raise SourceError(directive.span, message, hint)
        if not (entry := self.entries.get(self._routine)):  # its error has been reported
            return
        if directive.keyword == ".range":
            entry.ranges.append(directive)
        elif entry.computes:
            hint = f"the first is on line {entry.computes.span.line}"
            raise SourceError(directive.span, f"'{self._routine}' has a second '.computes'", hint)
        else:
            entry.computes = directive

    def _constant(self, keyword: str, node: Expression, scope: Scope) -> Number:
        number: Number | None
        if keyword == ".integer":
            number = Number(False, self.evaluator.integer(node, scope), (0,) * (self._width + 1))
        elif keyword == ".float":
            number = constants.floating(self.evaluator.number(node, scope), self._width)
        elif not (number := constants.fixed(self.evaluator.number(node, scope), self._width)):
            raise SourceError(node.span, "a fixed-point constant must be below 10")
        if signed(number.exponent) != number.exponent:
            raise SourceError(node.span, "this does not fit in an exponent of 16 bits")
        return number

    def _digit_words(self, node: Expression, words: Expression, scope: Scope) -> list[Number]:
        count = self.evaluator.integer(words, scope)
        if not 0 < count * self._width <= MAX_STORED_DIGITS:
            raise SourceError(words.span, f"'.digits' stores 1 to {MAX_STORED_DIGITS:,} digits")
        value = self.evaluator.with_more_digits(node, scope, count * self._width)
        return constants.digit_words(value, count, self._width)
