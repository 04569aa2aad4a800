"""A ROM image → LLVM assembly: a loop over the calls of a batch, and a block for each microword.

Time is not ticked. A word waits until the units that it uses are ready, adds the clocks for which
it is held, and retires. The code touches no memory but its arguments' and the constants', and
checks each index that a microprogram can choose, so no microprogram can harm the process.
"""

from decsim.engines.native import (
    bcd,
    binary,
    columns,
    cycle_log,
    ir,
    liveness,
    repeats,
    store,
    units,
)
from decsim.engines.native.cycle_log import ADDRESS, FAULT
from decsim.engines.native.ir import Cell, IrFunction, Value
from decsim.engines.native.state import Mantissas, StateCells, Word
from decsim.machine.flow import return_sites
from decsim.machine.image import Image
from decsim.machine.isa import (
    ADDRESS_BITS,
    ARGUMENTS,
    FLAG_BITS,
    RESULT,
    STACK_DEPTH,
    STORE_OPERATIONS,
    TRUE,
    Bit,
    Exponent,
    Unit,
)
from decsim.machine.microword import Instruction, Microword
from decsim.machine.number import Number
from decsim.machine.numbers.columns import FLAG_MASKS
from decsim.machine.outcome import Fault

_RUN = (
    "i64 @run(ptr noalias %state, ptr %control, i32 %start, i64 %calls, "
    "ptr noalias %operands, ptr noalias %results) nounwind"
)
_ONE_CLOCK = {Unit.EXPONENT: units.exponent, Unit.BUS: units.bus}


def translate(image: Image, metered: bool = False) -> str:
    """A module whose `run` returns the number of calls that ended well before any faulted.

    Its `%start` is the entry's address, and above that the number of operands in a row.
    """
    # A session keeps its state as tetrads.
    is_short = image.description.length <= binary.LONGEST and not image.state
    arithmetic = (binary.Integers if is_short else bcd.Tetrads)(image.description)
    parts = [*units.subroutines(arithmetic), _Translation(image, arithmetic, metered).code]
    parts += [cycle_log.record_subroutine(arithmetic)] if metered else []
    tables = *arithmetic.tables(), *_constant_rom(image, arithmetic)
    return "\n\n".join([ir.PRELUDE, *tables, *map(str, parts)])


def _parts(number: Number, arithmetic: Mantissas) -> tuple[int, int, int]:
    return number.negative, number.exponent, arithmetic.constant(number)


def _constant_columns(arithmetic: Mantissas) -> dict[str, int]:
    return {"@signs": 8, "@exponents": 32, "@mantissas": arithmetic.bits}


def _constant_rom(image: Image, arithmetic: Mantissas) -> list[str]:
    """It ends with a row that a load from outside it may read."""
    rows = [*(_parts(each, arithmetic) for each in image.constants), (0, 0, 0)]
    columns = zip(_constant_columns(arithmetic).items(), zip(*rows, strict=True), strict=True)
    return [ir.table(name, bits, values) for (name, bits), values in columns]


class _Translation:
    def __init__(self, image: Image, arithmetic: Mantissas, metered: bool) -> None:
        self.image, self.machine, self.metered = image, image.description, metered
        self.code = code = IrFunction(_RUN)
        self.state = StateCells(code, arithmetic)
        self.control = Cell(code, 64, "%control")
        self.row, self.cycles, self.stalls, self.count = (code.variable(64) for _ in range(4))
        self.sites = return_sites(image.program)

        self._calls()
        self.later = later = liveness.read_later(image.program)
        for address, microword in enumerate(image.program):
            self._word(address, microword, later[address])
        code.label("returning")
        inside = [site for site in self.sites if site < len(image.words)]
        cases = {number: f"word{site}" for number, site in enumerate(inside)}
        code.switch(self.state.stack.at(self.state.depth.load()).load(), cases, "nowhere")
        code.label("nowhere")
        code.emit("unreachable")

    def _calls(self) -> None:
        code, state, size = self.code, self.state, columns.number_size(self.machine)
        image = self.image
        self.row.store(0)
        code.jump("call")

        code.label("call")
        code.branch(self.row.load() < Value(code, 64, "%calls"), "begin", "leave")
        code.label("begin")
        state.clear()
        self.cycles.store(0)
        self.stalls.store(0)
        start = Value(code, 32, "%start")
        entry, arity = start & (1 << ADDRESS_BITS) - 1, (start >> ADDRESS_BITS).sized(64)
        operands = Cell(code, 64, "%operands").at(self.row.load() * arity * size)
        for number, register in enumerate(ARGUMENTS[: image.most_operands]):
            with code.when(arity.equals(number)):
                code.jump("loaded")
            columns.read_register(state, register, operands.at(number * size))
        code.jump("loaded")
        code.label("loaded")
        self._copy_session("enter", inwards=True)
        code.label("enter")
        code.switch(entry, {address: f"word{address}" for address in image.results_at}, "leave")

        code.label("halt")
        row_size = len(columns.REPORT) + image.most_results * size
        results = Cell(code, 64, "%results").at(self.row.load() * row_size)
        flags, cycles = code.constant(64, 0), self.cycles.load()
        for flag, index in FLAG_BITS.items():
            flags += state.cells[Bit(index)].load().sized(64) * FLAG_MASKS[flag]
        for column, value in enumerate((flags, cycles, cycles - self.stalls.load())):
            results.at(column).store(value)
        lists = list(dict.fromkeys([(RESULT,), *image.results_at.values()]))
        labels = {at: f"give{lists.index(each)}" for at, each in image.results_at.items()}
        code.switch(entry, {at: label for at, label in labels.items() if label != "give0"}, "give0")
        for number, registers in enumerate(lists):
            code.label(f"give{number}")
            for k, register in enumerate(registers):
                columns.write_register(state, register, results.at(len(columns.REPORT) + k * size))
            code.jump("given")
        code.label("given")
        self.row.store(self.row.load() + 1)
        self._copy_session("call", inwards=False)

        code.label("faulted")
        self._copy_session("leave", inwards=False, block=1)
        code.label("leave")
        code.emit(f"ret {self.row.load()}")

    def _copy_session(self, then: str, *, inwards: bool, block: int = 0) -> None:
        if not self.image.keeps:
            return self.code.jump(then)
        return store.copy_session(
            self.state, self.image, self.control, then, inwards=inwards, block=block
        )

    def _word(self, address: int, microword: Microword, read_later: set[int]) -> None:
        self.code.label(f"word{address}")
        is_whole = isinstance(self.state.arithmetic, binary.Integers)
        if is_whole and not self.metered and repeats.is_countdown(microword, address):
            earlier, clocks_left = Word(self.state, set()), self.control.load() - self.cycles.load()
            turns = repeats.skip_turns(earlier, microword, clocks_left)
            self._pass_time(earlier, turns, turns)
        word = Word(self.state, read_later | liveness.tested(microword))
        if Unit.LOGIC in microword:  # first, as in the reference engine
            units.logic(word, microword[Unit.LOGIC])
        now = self._wait(address, microword, word)
        for unit, instruction in microword.items():
            if unit is Unit.SUMMATOR:
                units.summator(word, instruction)
            elif unit is Unit.MULTIPLIER:
                units.multiplier(word, instruction, now)
            elif unit is Unit.DIVIDER:
                units.divider(word, instruction, now)
            elif unit is Unit.ROM:
                self._load(address, word, instruction)
            elif instruction.name in STORE_OPERATIONS:
                store.execute(word, instruction, self.image)
            elif unit in _ONE_CLOCK:
                _ONE_CLOCK[unit](word, instruction)
        word.retire(read_later)
        for condition, fault in word.faults:
            self._fault_if(condition, fault, address)
        self._sequence(address, word, microword.get(Unit.SEQUENCER))

    def _pass_time(self, word: Word, words: Value, subtractions: Value) -> None:
        """Retire so many words as one, of which so many use the summator."""
        word.retire(set())
        stalls = subtractions * (self.machine.pass_clocks - 1)
        self.cycles.store(self.cycles.load() + words + stalls)
        self.stalls.store(self.stalls.load() + stalls)

    def _climb(self, taken: int, onward: int, condition: Value) -> None:
        """If a branch leads to the same ladder but for its digits, do that without the branch."""
        first, second = (
            repeats.ladder_at(self.image.program, at, self.later) for at in (taken, onward)
        )
        if not (first and second and first[:-1] == second[:-1]):
            return
        latest = self.cycles.load() + (first.tries * self.machine.pass_clocks + 1)
        with self.code.when(~(latest > self.control.load(volatile=True))):
            word = Word(self.state, set())
            digit = condition.choose(word.integer(first.first_digit), second.first_digit)
            self._pass_time(word, *repeats.climb(word, first, digit, self.count))
            self.code.jump(f"word{first.label}")

    def _wait(self, address: int, microword: Microword, word: Word) -> Value:
        """The clock in which the word retires. The shifter runs here, since it sets the delay."""
        before = start = self.cycles.load()
        if Unit.MULTIPLIER in microword:
            start = start.at_least(self.state.multiplier_ready.load())
        if Unit.DIVIDER in microword:
            start = start.at_least(self.state.divider_ready.load())
        held = before.like(self.machine.pass_clocks if Unit.SUMMATOR in microword else 1)
        shifting = before.like(int(Unit.SHIFTER in microword))
        if Unit.SHIFTER in microword and (shift := units.shifter(word, microword[Unit.SHIFTER])):
            held, shifting = shift.at_least(held), shift
        now = start + held
        self.cycles.store(now)
        if start is not before or held.name != "1":
            self.stalls.store(self.stalls.load() + (start - before + held - 1))
        self._fault_if(now > self.control.load(volatile=True), Fault.CYCLE_LIMIT, address)
        if self.metered:
            cycle_log.record(self.code, now.like(address), before, start, now, shifting)
        return now

    def _load(self, address: int, word: Word, instruction: Instruction) -> None:
        place, constants = instruction.operands["address"], self.image.constants
        cells = [
            Cell(self.code, bits, name) for name, bits in _constant_columns(word.arithmetic).items()
        ]
        if not place.base and place.offset < len(constants):
            known = zip(cells, _parts(constants[place.offset], word.arithmetic), strict=True)
            sign, *rest = (self.code.constant(cell.bits, part) for cell, part in known)
        else:
            index = word.integer(Exponent(place.base)) + place.offset
            exists = index.below(len(constants))
            if self.image.keeps:  # the word's other operations may write what outlasts the fault
                word.faults.append((~exists, Fault.NO_SUCH_CONSTANT))
                index = exists.choose(index, len(constants))
            else:
                self._fault_if(~exists, Fault.NO_SUCH_CONSTANT, address)
            sign, *rest = (cell.at(index).load() for cell in cells)
        units.write_number(word, instruction.operands["d"], sign.sized(1), *rest)

    def _sequence(self, address: int, word: Word, branch: Instruction | None) -> None:
        if branch and branch.operands["when"] == TRUE:
            return self._take(address, branch)
        if branch:
            condition = word.new_bit(branch.operands["when"])
            if not self.metered and branch.name == "goto":
                self._climb(branch.operands["label"], address + 1, condition)
            with self.code.when(condition):
                self._take(address, branch)
        self._go(address, address + 1)

    def _take(self, address: int, branch: Instruction) -> None:
        code, state = self.code, self.state
        if branch.name == "halt":
            return code.jump("halt")
        if branch.name == "goto":
            return self._go(address, branch.operands["label"])
        depth = state.depth.load()
        if branch.name == "call":
            self._fault_if(depth.equals(STACK_DEPTH), Fault.STACK_OVERFLOW, address)
            state.stack.at(depth).store(self.sites.index(address + 1))
            state.depth.store(depth + 1)
            return self._go(address, branch.operands["label"])
        with code.when(depth.equals(0)):
            code.jump("halt")
        state.depth.store(depth - 1)
        if len(self.image.words) in self.sites:  # the last word is a call
            beyond = state.stack.at(depth - 1).load().equals(len(self.sites) - 1)
            self._fault_if(beyond, Fault.END_OF_ROM, address)
        code.jump("returning")

    def _go(self, address: int, target: int) -> None:
        if target < len(self.image.words):
            self.code.jump(f"word{target}")
        else:
            self._fault(Fault.END_OF_ROM, address)

    def _fault_if(self, condition: Value, fault: Fault, address: int) -> None:
        with self.code.when(condition, rare=True):
            self._fault(fault, address)

    def _fault(self, fault: Fault, address: int) -> None:
        self.control.at(FAULT).store(int(fault))
        self.control.at(ADDRESS).store(address)
        self.code.jump("faulted")
