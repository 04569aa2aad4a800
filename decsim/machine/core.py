"""The reference engine: the units, clock by clock. It is the specification of the other engines.

The life of a microword:

1. It waits while the multiplier or the divider is busy, if it has an operation for that unit.
2. It is held until its summator and shifter operations, which run side by side, are both done.
3. In its last clock it retires: all its operations take effect together, each from the registers
   as they were before the word.

A word that faults retires too, but for the operation at fault. So the state and the modes always
hold what the words that retired have written, however the call ends.

Every clock retires a word or is a stall with a cause, so cycles = microinstructions + stalls.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from decsim.machine import bus, exponent, logic, shifter, summator
from decsim.machine.adder import Pass
from decsim.machine.divider import Divider
from decsim.machine.image import Image
from decsim.machine.isa import ARGUMENTS, FIRST_MODE, RESULT, Unit
from decsim.machine.microword import Microword
from decsim.machine.multiplier import Multiplier
from decsim.machine.number import Number
from decsim.machine.outcome import Fault, Kept, Outcome, Stopped
from decsim.machine.registers import Registers
from decsim.machine.sequencer import Sequencer
from decsim.machine.shifter import Shift

_ONE_CLOCK = (Unit.EXPONENT, Unit.ROM, Unit.BUS, Unit.LOGIC, Unit.SEQUENCER)


@dataclass(slots=True)
class State:
    """All that the machine remembers."""

    registers: Registers
    sequencer: Sequencer
    multiplier: Multiplier
    divider: Divider
    summator: Pass | None = None  # these two exist while a word is held
    shifter: Shift | None = None
    cycles: int = 0
    microinstructions: int = 0
    results: tuple[int, ...] = (RESULT,)  # the registers that the caller will read

    def copy(self) -> State:
        return replace(self, registers=self.registers.copy())


class Clock(NamedTuple):
    """What one clock was spent on."""

    address: int
    stall: Unit | None  # the unit that kept the word from retiring
    working: tuple[Unit, ...]


def start(
    image: Image, address: int, operands: Sequence[Number], before: Kept | None = None
) -> State:
    """The state in which a call begins: zero but for its operands, and what a session has kept."""
    length = image.description.length
    registers = Registers.cleared(length, image.store_words)
    restore(image, registers, before or image.cleared)
    for index, operand in zip(ARGUMENTS, operands, strict=False):
        registers.store(index, operand)
    units = Sequencer(address), Multiplier.idle(length), Divider.idle(length)
    return State(registers, *units, results=image.results_at.get(address, (RESULT,)))


def kept(image: Image, registers: Registers) -> Kept:
    return Kept(registers.saved[image.state_words.start :], tuple(registers.exponents[FIRST_MODE:]))


def restore(image: Image, registers: Registers, before: Kept) -> None:
    registers.saved = registers.saved[: image.state_words.start] + before.words
    registers.exponents[FIRST_MODE:] = before.modes


def clock(image: Image, state: State) -> Clock:
    """Advance `state`, which has not halted, by one clock."""
    machine, address = image.description, state.sequencer.address
    word = image.program[address]
    stall = None
    working = []
    state.cycles += 1

    if state.divider.busy:
        state.divider = state.divider.tick(machine)
        working.append(Unit.DIVIDER)
        stall = Unit.DIVIDER if Unit.DIVIDER in word else stall
    if state.multiplier.busy:
        state.multiplier = state.multiplier.tick(machine)
        working.append(Unit.MULTIPLIER)
        stall = Unit.MULTIPLIER if Unit.MULTIPLIER in word else stall
    if stall:
        return Clock(address, stall, tuple(working))

    if Unit.SHIFTER in word and not (state.shifter and state.shifter.done):
        shift = state.shifter or shifter.begin(word[Unit.SHIFTER], state.registers)
        state.shifter = shift.tick(machine)
        working.append(Unit.SHIFTER)
        stall = stall if state.shifter.done else Unit.SHIFTER
    if Unit.SUMMATOR in word and not (state.summator and state.summator.done):
        adder = state.summator or summator.begin(word[Unit.SUMMATOR], state.registers)
        state.summator = adder.tick(machine.adder_tetrads)
        working.append(Unit.SUMMATOR)
        stall = stall if state.summator.done else Unit.SUMMATOR
    if not stall:
        _retire(image, word, state)
        working += [unit for unit in word if unit in _ONE_CLOCK]
    return Clock(address, stall, tuple(working))


def _retire(image: Image, word: Microword, state: State) -> None:
    old, new = state.registers, state.registers.copy()
    fault = None
    if Unit.LOGIC in word:  # first, so that a unit that drops a digit sets `sticky` after it
        logic.execute(word[Unit.LOGIC], old, new)
    for unit, instruction in word.items():
        operands = instruction.operands
        match unit:
            case Unit.SUMMATOR if state.summator:
                summator.finish(instruction, state.summator, new)
            case Unit.SHIFTER if state.shifter:
                shifter.finish(instruction, state.shifter, old, new)
            case Unit.MULTIPLIER:
                state.multiplier = state.multiplier.execute(
                    instruction, image.description, old, new
                )
            case Unit.DIVIDER:
                state.divider = state.divider.execute(instruction, old, new)
            case Unit.EXPONENT:
                if not exponent.execute(instruction, old, new):
                    fault = Fault.NO_SUCH_MODE
            case Unit.BUS:
                if not bus.execute(instruction, old, new) and image.state:
                    fault = fault or Fault.NO_SUCH_WORD
            case Unit.ROM:
                address = operands["address"].offset + old.exponents[operands["address"].base]
                if 0 <= address < len(image.constants):
                    new.store(operands["d"].index, image.constants[address])
                else:
                    fault = fault or Fault.NO_SUCH_CONSTANT
    state.registers, state.summator, state.shifter = new, None, None
    state.microinstructions += 1
    if fault:
        state.sequencer = state.sequencer.stop(fault)
    else:
        state.sequencer = state.sequencer.advance(word.get(Unit.SEQUENCER), new, len(image.words))


def outcome(state: State) -> Outcome | Stopped:
    """How the call ended. One that has not halted was cut off at the cycle limit."""
    registers, sequencer = state.registers, state.sequencer
    if sequencer.fault or not sequencer.halted:
        return Stopped(sequencer.fault or Fault.CYCLE_LIMIT, sequencer.address)
    results = tuple(map(registers.number, state.results))
    return Outcome(results, registers.flags, state.cycles, state.microinstructions)


def run(image: Image, state: State, max_cycles: int) -> Outcome | Stopped:
    while not state.sequencer.halted and state.cycles < max_cycles:
        clock(image, state)
    return outcome(state)
