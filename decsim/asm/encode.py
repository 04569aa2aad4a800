"""The second pass: evaluate each word's operands, and check them against the machine's rules."""

from __future__ import annotations

from fractions import Fraction

from decsim.asm import constants
from decsim.asm.diagnostics import Diagnostics
from decsim.asm.evaluate import describe
from decsim.asm.expand import ROM_WORDS, Draft, Expansion
from decsim.asm.scope import CodeAddress, Scope, StateAddress, Value, as_written
from decsim.asm.syntax import Use
from decsim.machine.description import Description, DividerKind
from decsim.machine.isa import (
    ARRAY_SIZE_BITS,
    BIT_NAMES,
    DESTINATIONS,
    EXPONENT_NAMES,
    MODE_NAMES,
    OPERATIONS,
    OPTIONAL,
    REGISTER_NAMES,
    REGISTERS,
    SLOTS,
    STORE_OPERATIONS,
    Address,
    Bit,
    Exponent,
    Kind,
    Operand,
    Operation,
    Place,
    Register,
    Status,
    Unit,
)
from decsim.machine.microword import Instruction, Microword, writes
from decsim.machine.modes import DYNAMIC_OPTIONS, MODE_COUNTERS, MODES
from decsim.machine.number import signed
from decsim.text.expressions import Expression, SourceError

_NAMES = {Register: REGISTER_NAMES, Exponent: EXPONENT_NAMES + MODE_NAMES, Bit: BIT_NAMES}


def spelling(operation: Operation) -> str:
    """How an operation is written: `add d, a, b[, c]`."""
    required = ", ".join(slot for slot in operation.operands if slot not in OPTIONAL)
    tail = {"c": "[, c]", "when": " [if bit]"}.get(operation.operands[-1], "")
    return f"{operation.name} {required}".rstrip() + tail


class Encoder:
    def __init__(
        self, description: Description, expansion: Expansion, diagnostics: Diagnostics
    ) -> None:
        self._description = description
        self._evaluator = expansion.evaluator
        self._rom = expansion.rom
        self._store_words = expansion.store.words
        self._diagnostics = diagnostics

    def word(self, draft: Draft) -> Microword:
        word: dict[Unit, Instruction] = {}
        writers: dict[Place, str] = {}
        for use, scope in draft.uses:
            with self._diagnostics.collecting(draft.origin.spans[: _depth(draft, use)]):
                operation = OPERATIONS[use.name.name]
                if other := word.get(operation.unit):
                    message = f"two operations for the {operation.unit} unit in one word"
                    hint = f"'{other.name}' has it already; move this to a word of its own"
                    raise SourceError(use.span, message, hint)
                word[operation.unit] = Instruction(operation.name, {})
                instruction = word[operation.unit] = self._instruction(operation, use, scope)
                status = [*map(Bit, operation.status)]  # `sticky` may be cleared and set at once
                for place in writes(instruction):
                    rival = None if place in status else writers.setdefault(place, operation.name)
                    if rival not in (None, operation.name):
                        message = (
                            f"'{rival}' also writes {_NAMES[type(place)][place.index]} in this word"
                        )
                        raise SourceError(use.span, message, "move this to a word of its own")
        return word

    def _instruction(self, operation: Operation, use: Use, scope: Scope) -> Instruction:
        if operation.unit is Unit.DIVIDER and self._description.divider is DividerKind.MICROCODE:
            hint = "use 'fdiv', or describe a machine with divider=digit"
            raise SourceError(use.name.span, "this machine has no divider", hint)
        if operation.name in STORE_OPERATIONS and not self._store_words:
            hint = "declare words with '.state'; or with '.store' in main.uasm, as 'precise' does"
            raise SourceError(use.name.span, "this machine has no store", hint)
        slots = [slot for slot in operation.operands if slot != "when"]
        hint = f"write: {spelling(operation)}"
        if not len(slots) - ("c" in slots) <= len(use.operands) <= len(slots):
            raise SourceError(use.span, f"wrong number of operands for '{operation.name}'", hint)
        written = dict(zip(slots, use.operands, strict=False))
        if use.condition:
            if "when" not in operation.operands:
                raise SourceError(use.condition.span, "only a branch takes a condition", hint)
            written["when"] = use.condition
        operands: dict[str, Operand] = {s: OPTIONAL[s] for s in operation.operands if s in OPTIONAL}
        for slot, node in written.items():
            value = self._evaluator.value(node, scope)
            blamed = as_written(node, scope)
            if operation.name in STORE_OPERATIONS and slot == "n":
                self._check_in_store(value, blamed)
                if isinstance(value, StateAddress) and value.counter:
                    size = value.words.size - value.offset
                    operands["array"], value = value.place << ARRAY_SIZE_BITS | size, value.counter
            if slot == "e" and isinstance(value, Fraction):
                _refuse_fixed_mode(blamed)
            operands[slot] = self._operand(SLOTS[operation.unit][slot], value, blamed)
            if slot in DESTINATIONS:
                _check_writable(operands[slot], blamed)
        _check_mode(operation, operands, use)
        return Instruction(operation.name, operands)

    def _check_in_store(self, value: Value, node: Expression) -> None:
        if isinstance(value, StateAddress) and not 0 <= value.offset < value.words.size:
            last = value.words.size - 1
            has = f"the words 0 to {last}" if last else "only one word"
            raise SourceError(node.span, f"index out of range: '{value.name}' has {has}")
        if isinstance(value, Address) and not value.base:
            value = Fraction(value.offset)
        if isinstance(value, Fraction) and value not in range(self._store_words):
            message = f"the store's words are numbered from 0 to {self._store_words - 1}"
            raise SourceError(node.span, message)

    def _operand(self, kind: Kind, value: Value, node: Expression) -> Operand:
        integral = kind in (Kind.SHORT, Kind.LONG)
        if integral and isinstance(value, StateAddress) and not value.counter:
            value = Fraction(value.place)
        if integral and isinstance(value, Address) and not value.base:
            self._operand(kind, Fraction(value.offset), node)  # it must fit as an integer
            return value
        match value:
            case Register() if kind is Kind.REGISTER:
                return value
            case Exponent() if integral or kind is Kind.EXPONENT:
                return value
            case Exponent() if kind is Kind.ADDRESS:
                return Address(0, value.index)
            case Bit() if kind is Kind.BIT:
                return value
            case Address() if kind is Kind.LABEL and node.span.excerpt.startswith("@"):
                return self._operand(kind, CodeAddress(value.offset), node)
            case CodeAddress() if kind is Kind.LABEL:
                if not 0 <= value.address < ROM_WORDS:
                    raise SourceError(node.span, "this lies outside the control ROM")
                return value.address
            case Address() if kind is Kind.ADDRESS:
                if not 0 <= value.offset < ROM_WORDS:
                    raise SourceError(node.span, f"an offset is from 0 to {ROM_WORDS - 1}")
                return value
            case Fraction() if kind is Kind.REGISTER and value == 0:
                return Register(0)
            case Fraction() if kind is Kind.BIT and value in (0, 1):
                return Bit(0, inverted=bool(value))
            case Fraction() if kind is Kind.ADDRESS:
                if len(self._rom.words) >= ROM_WORDS:
                    raise SourceError(node.span, f"the ROM is full, at {ROM_WORDS:,} words")
                return self._rom.literal(constants.floating(value, self._description.width))
            case Fraction() if integral:
                if value != signed(int(value), kind.bits - 1):
                    raise SourceError(node.span, f"expected {kind.phrase}")
                return int(value)
        raise SourceError(
            node.span, f"expected {kind.phrase}, not {describe(value)}", _hint(kind, value, node)
        )


def _depth(draft: Draft, use: Use) -> int:
    """How many of a word's spans are uses of macros around this operation."""
    spans = draft.origin.spans
    return len(spans) - (use.span[:2] == spans[-1][:2])


def _hint(kind: Kind, value: Value, node: Expression) -> str:
    if isinstance(value, Register) and kind is not Kind.LABEL:
        part = ".s" if kind is Kind.BIT else ".e"
        return (
            "'move' copies a register"
            if kind is Kind.ADDRESS
            else f"did you mean '{node.span.excerpt}{part}'?"
        )
    if isinstance(value, StateAddress) and kind in (Kind.REGISTER, Kind.ADDRESS):
        return "'recall' it into a register first"
    if isinstance(value, Address | StateAddress) and kind in (Kind.SHORT, Kind.LONG):
        return "'eadd' adds to a counter"
    if isinstance(value, Fraction | Address) and kind is Kind.REGISTER:
        return "'load' it into a register first"
    return ""


def _refuse_fixed_mode(node: Expression) -> None:
    options = {f"mode.{key}": option for key, option in DYNAMIC_OPTIONS.items()}
    if option := options.get(node.span.excerpt.lower()):
        raise SourceError(
            node.span, "this mode is fixed on this machine", f"build it with {option}"
        )


def _check_mode(operation: Operation, operands: dict[str, Operand], use: Use) -> None:
    for key, counter in MODE_COUNTERS.items():
        if operands.get("e") != Exponent(counter):
            continue
        if operation.unit is not Unit.EXPONENT:
            hint = "put it in a counter, and 'eset' the mode from that"
            raise SourceError(use.span, "only the exponent unit writes the mode register", hint)
        number, modes = operands["y"], MODES[key]
        if operation.name == "eset" and isinstance(number, int) and not 0 <= number < len(modes):
            hint = ", ".join(f"mode.{mode.replace('-', '_')}" for mode in modes)
            raise SourceError(use.operands[1].span, f"unknown mode for the {key}", f"use {hint}")


def _check_writable(operand: Operand, node: Expression) -> None:
    if isinstance(operand, Bit) and operand.inverted:
        raise SourceError(node.span, "cannot write to an inverted bit", "invert the source instead")
    if isinstance(operand, Register | Exponent | Bit) and operand.index == 0:
        raise SourceError(node.span, f"'{node.span.excerpt}' cannot be written: it is always zero")
    if isinstance(operand, Bit) and REGISTERS <= operand.index < Status.STICKY:
        message = f"'{BIT_NAMES[operand.index]}' is a status bit, which only its unit writes"
        raise SourceError(node.span, message)
