"""Each unit's operations as code. The modules of `decsim.machine` say what they must do."""

from collections.abc import Callable, Iterator

from decsim.engines.native import bcd
from decsim.engines.native.ir import IrFunction, Value
from decsim.engines.native.state import StateCells, Word
from decsim.machine.description import Description, MultiplierKind, ShifterKind
from decsim.machine.isa import FALSE, Bit, Exponent, Register, Status
from decsim.machine.microword import Instruction
from decsim.machine.modes import MODE_COUNTS
from decsim.machine.number import EXPONENT_BITS
from decsim.machine.outcome import Fault

_STORING_PASSES = 8  # for the multiples 2 … 9


def summator(word: Word, instruction: Instruction) -> None:
    name, operands = instruction
    a, b = word.mantissa(operands["a"]), word.mantissa(operands["b"])
    adder = bcd.add if name == "add" else bcd.subtract
    total, carry = adder(a, b, word.bit(operands.get("c", FALSE)), word.machine.length)
    if name == "trysub":
        word.write(operands["d"], carry.choose(word.mantissa(operands["d"]), total))
    elif name != "compare":
        word.write(operands["d"], total)
    word.report(Status.CARRY, lambda: carry)
    word.report(Status.ZERO, lambda: total.equals(0) if "c" in operands else a.equals(b))
    word.report(Status.SPILL, lambda: total > bcd.mask(word.machine.width))


def shifter(word: Word, instruction: Instruction) -> Value | None:
    """Returns its clocks, where that can be more than one."""
    name, operands = instruction
    length, width = word.machine.length, word.machine.width
    a = word.mantissa(operands["d" if name == "put" else "a"])
    if name in ("get", "put"):
        place = word.integer(operands["n"])
        exists = place.below(length)
        distance = exists.choose((place.like(width) - place) * 4, 0).sized(a.bits)
        if name == "get":
            word.write(operands["e"], exists.choose((a >> distance).sized(32) & 15, 0))
        else:
            digit = word.integer(operands["v"]).at_least(0).at_most(9).sized(a.bits)
            changed = a & ~(a.like(15) << distance) | digit << distance
            word.write(operands["d"], exists.choose(changed, a))
        return None
    if name == "zeros":
        moved = ((a & bcd.mask(width)).leading_zeros().sized(32) - (a.bits - 4 * width)) >> 2
        word.write(operands["e"], moved)
    else:
        moved = word.integer(operands["n"]).at_least(0).at_most(length)
        distance = (moved * 4).sized(a.bits)
        shifted = a >> distance if name == "shr" else (a << distance) & bcd.mask(length)
        word.write(operands["d"], shifted)
        if name == "shr":
            lost = (shifted << distance).differs(a)
            word.report(Status.LOST, lambda: lost)
            word.drop(lost)
    return moved.at_least(1).sized(64) if word.machine.shifter is ShifterKind.SERIAL else None


def multiplier(word: Word, instruction: Instruction, now: Value) -> None:
    name, operands = instruction
    state, machine = word.state, word.machine
    width, fraction = machine.width, bcd.mask(machine.width)
    if name == "multiply":
        a, b = (word.mantissa(operands[slot]) & fraction for slot in "ab")
        word.code.emit(f"call fastcc void @multiply(ptr %state, {a}, {b})")
        state.multiplier_ready.store(now + _product_clocks(b, machine))
        return
    high, low = state.high.load(), state.low.load()
    if name == "low":
        word.write(operands["d"], low)
    elif name == "high":
        word.write(operands["d"], high)
        word.drop(low.differs(0))
    else:
        word.write(operands["d"], high << 4 | low >> 4 * (width - 1))
        word.drop((low & bcd.mask(width - 1)).differs(0))
    word.report(Status.NORMAL, lambda: high > bcd.mask(width - 1))


def _product_clocks(b: Value, machine: Description) -> Value | int:
    match machine.multiplier:
        case MultiplierKind.SHIFT_ADD:
            return bcd.digit_sum(b) * machine.pass_clocks + machine.width
        case MultiplierKind.SIGNED:
            passes = bcd.digit_sum(bcd.recoded_magnitudes(b, machine.width))
            return passes * machine.pass_clocks + machine.width
        case MultiplierKind.DIGIT:
            return (_STORING_PASSES + machine.width) * machine.pass_clocks
        case MultiplierKind.ARRAY:
            return machine.multiplier_clocks


def divider(word: Word, instruction: Instruction, now: Value) -> None:
    name, operands = instruction
    state, machine = word.state, word.machine
    if name == "divide":
        a, b = word.mantissa(operands["a"]), word.mantissa(operands["b"]) & bcd.mask(machine.width)
        word.code.emit(f"call fastcc void @divide(ptr %state, {a}, {b})")
        state.divider_ready.store(now + (_STORING_PASSES + machine.width) * machine.pass_clocks)
    else:
        word.write(operands["d"], state.quotient.load())
        word.drop(state.remainder.load().differs(0))


_EXPONENT_RESULTS: dict[str, Callable[[Value, Value], Value]] = {
    "eset": lambda x, y: y,
    "eadd": lambda x, y: x + y,
    "esub": lambda x, y: x - y,
    "ecompare": lambda x, y: x - y,
    "eand": lambda x, y: x & y,
    "ehalf": lambda x, y: y.shifted_signed(1),
}


def exponent(word: Word, instruction: Instruction) -> None:
    name, operands = instruction
    x, y = word.integer(operands.get("x", 0)), word.integer(operands["y"])
    result = _EXPONENT_RESULTS[name](x, y)
    if "e" in operands:
        target, wrapped = operands["e"], result.sized(EXPONENT_BITS).sized(32, signed=True)
        if target.index in MODE_COUNTS:
            is_mode = wrapped.below(MODE_COUNTS[target.index])
            word.faults.append((~is_mode, Fault.NO_SUCH_MODE))
            wrapped = is_mode.choose(wrapped, word.integer(target))
        word.write(target, wrapped)
    word.report(Status.LESS, lambda: result < 0)
    word.report(Status.EQUAL, lambda: result.equals(0))
    word.report(Status.GREATER, lambda: result > 0)


def logic(word: Word, instruction: Instruction) -> None:
    name, operands = instruction
    p, q = word.bit(operands["p"]), word.bit(operands.get("q", FALSE))
    word.write(operands["t"], p & q if name == "both" else p ^ q if name == "differ" else p | q)


def bus(word: Word, instruction: Instruction) -> None:
    write_number(word, instruction.operands["d"], *read_number(word, instruction.operands["a"]))


def read_number(word: Word, source: Register) -> tuple[Value, Value, Value]:
    return word.bit(Bit(source.index)), word.integer(Exponent(source.index)), word.mantissa(source)


def write_number(word: Word, to: Register, sign: Value, exponent: Value, mantissa: Value) -> None:
    word.write(Bit(to.index), sign)
    word.write(Exponent(to.index), exponent)
    word.write(to, mantissa)


def subroutines(machine: Description) -> Iterator[IrFunction]:
    """`@multiply` and `@divide`, which are too long to repeat at each use."""
    wide = bcd.register_bits(machine.length)
    for name, body in (("multiply", _multiply), ("divide", _divide)):
        parameters = f"ptr noalias %state, i{wide} %a, i{wide} %b"
        code = IrFunction(f"internal fastcc void @{name}({parameters}) noinline nounwind")
        body(StateCells(code, machine), Value(code, wide, "%a"), Value(code, wide, "%b"))
        code.emit("ret void")
        yield code


def _multiply(state: StateCells, a: Value, b: Value) -> None:
    width = state.machine.width
    product = bcd.product(a, b, width)
    state.high.store(product >> 4 * width)
    state.low.store(product & bcd.mask(width))


def _divide(state: StateCells, a: Value, b: Value) -> None:
    code, length = state.code, state.machine.length
    digits_left = code.variable(32)
    digits_left.store(state.machine.width)
    state.remainder.store(a)
    state.quotient.store(0)
    code.jump("try")

    code.label("try")
    remainder, quotient = state.remainder.load(), state.quotient.load()
    less, borrow = bcd.subtract(remainder, b, code.constant(1, 0), length)
    with code.when(~borrow & (quotient & 15).below(9)):
        state.remainder.store(less)
        state.quotient.store(quotient + 1)
        code.jump("try")
    state.remainder.store((remainder << 4) & bcd.mask(length))
    digits_left.store(digits_left.load() - 1)
    with code.when(digits_left.load() > 0):
        state.quotient.store(quotient << 4)
        code.jump("try")
