"""Each unit's operations as code. The modules of `decsim.machine` say what they must do."""

from collections.abc import Callable, Iterator

from decsim.engines.native import bcd
from decsim.engines.native.ir import IrFunction, Value
from decsim.engines.native.state import Mantissas, StateCells, Word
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
    adder = word.arithmetic.add if name == "add" else word.arithmetic.subtract
    total, carry = adder(a, b, word.bit(operands.get("c", FALSE)))
    if name == "trysub":
        word.write(operands["d"], carry.choose(word.mantissa(operands["d"]), total))
    elif name != "compare":
        word.write(operands["d"], total)
    word.report(Status.CARRY, lambda: carry)
    word.report(Status.ZERO, lambda: total.equals(0) if "c" in operands else a.equals(b))
    word.report(Status.SPILL, lambda: total > word.arithmetic.largest(word.machine.width))


def shifter(word: Word, instruction: Instruction) -> Value | None:
    """Returns its clocks, where that can be more than one."""
    name, operands = instruction
    if name == "put":
        put(word, operands["d"], operands["n"], word.integer(operands["v"]))
        return None
    a, arithmetic = word.mantissa(operands["a"]), word.arithmetic
    if name == "get":
        exists, place = _place(word, operands["n"])
        word.write(operands["e"], exists.choose(arithmetic.tetrad(a, place).sized(32), 0))
        return None
    if name == "zeros":
        word.write(operands["e"], moved := arithmetic.zeros(a))
    else:
        moved = word.integer(operands["n"]).at_least(0).at_most(word.machine.length)
        if name == "shl":
            word.write(operands["d"], arithmetic.shifted_left(a, moved))
        else:
            shifted, lost = arithmetic.shifted_right(a, moved)
            word.write(operands["d"], shifted)
            word.report(Status.LOST, lambda: lost)
            word.drop(lost)
    return moved.at_least(1).sized(64) if word.machine.shifter is ShifterKind.SERIAL else None


def put(word: Word, register: Register, n: Exponent | int, digit: Value) -> None:
    a, (exists, place) = word.mantissa(register), _place(word, n)
    changed = word.arithmetic.with_tetrad(a, place, digit.at_least(0).at_most(9))
    word.write(register, exists.choose(changed, a))


def _place(word: Word, n: Exponent | int) -> tuple[Value, Value]:
    """Whether there is a tetrad n, and its place from the last; or else 0."""
    number = word.integer(n)
    exists = number.below(word.machine.length)
    return exists, exists.choose(number.like(word.machine.width) - number, 0)


def multiplier(word: Word, instruction: Instruction, now: Value) -> None:
    name, operands = instruction
    state, machine = word.state, word.machine
    width, arithmetic = machine.width, word.arithmetic
    if name == "multiply":
        a, b = (word.mantissa(operands[slot]) for slot in "ab")
        clocks = word.code.value(64, f"call fastcc i64 @multiply(ptr %state, {a}, {b})")
        state.multiplier_ready.store(now + clocks)
        return
    high, low = state.high.load(), state.low.load()
    if name == "low":
        word.write(operands["d"], low)
    elif name == "high":
        word.write(operands["d"], high)
        word.drop(low.differs(0))
    else:
        digit, lost = arithmetic.shifted_right(low, word.integer(width - 1))
        word.write(operands["d"], arithmetic.shifted_left(high, word.integer(1)) + digit)
        word.drop(lost)
    word.report(Status.NORMAL, lambda: high > arithmetic.largest(width - 1))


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
    state = word.state
    if name == "divide":
        a, b = word.mantissa(operands["a"]), word.mantissa(operands["b"])
        clocks = word.code.value(64, f"call fastcc i64 @divide(ptr %state, {a}, {b})")
        state.divider_ready.store(now + clocks)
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


def wrapped(integer: Value) -> Value:
    return integer.sized(EXPONENT_BITS).sized(32, signed=True)


def exponent(word: Word, instruction: Instruction) -> None:
    name, operands = instruction
    x, y = word.integer(operands.get("x", 0)), word.integer(operands["y"])
    result = _EXPONENT_RESULTS[name](x, y)
    if "e" in operands:
        target, value = operands["e"], wrapped(result)
        if target.index in MODE_COUNTS:
            is_mode = value.below(MODE_COUNTS[target.index])
            word.faults.append((~is_mode, Fault.NO_SUCH_MODE))
            value = is_mode.choose(value, word.integer(target))
        word.write(target, value)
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


def subroutines(arithmetic: Mantissas) -> Iterator[IrFunction]:
    """`@multiply` and `@divide`, which are too long to repeat. Each returns its clocks."""
    wide = arithmetic.bits
    for name, body in (("multiply", _multiply), ("divide", _divide)):
        parameters = f"ptr noalias %state, i{wide} %a, i{wide} %b"
        code = IrFunction(f"internal fastcc i64 @{name}({parameters}) noinline nounwind")
        state, a, b = StateCells(code, arithmetic), Value(code, wide, "%a"), Value(code, wide, "%b")
        code.emit(f"ret {code.constant(64, 0).like(body(state, a, b))}")
        yield code


def _multiply(state: StateCells, a: Value, b: Value) -> Value | int:
    arithmetic = state.arithmetic
    a, b = (arithmetic.last(each, state.machine.width) for each in (a, b))
    high, low = arithmetic.product(a, b)
    state.high.store(high)
    state.low.store(low)
    return _product_clocks(arithmetic.packed(b), state.machine)


def _divide(state: StateCells, a: Value, b: Value) -> Value | int:
    code, arithmetic, machine = state.code, state.arithmetic, state.machine
    digits_left, digit, one = code.variable(32), code.variable(32), code.constant(32, 1)
    b = arithmetic.last(b, machine.width)
    for cell, value in (digits_left, machine.width), (digit, 0), (state.quotient, 0):
        cell.store(value)
    state.remainder.store(a)
    code.jump("try")

    code.label("try")
    remainder = state.remainder.load()
    less, borrow = arithmetic.subtract(remainder, b, code.constant(1, 0))
    with code.when(~borrow & digit.load().below(9)):
        state.remainder.store(less)
        digit.store(digit.load() + 1)
        code.jump("try")
    state.remainder.store(arithmetic.shifted_left(remainder, one))
    quotient = arithmetic.shifted_left(state.quotient.load(), one)
    state.quotient.store(quotient + digit.load().sized(b.bits))
    digit.store(0)
    digits_left.store(digits_left.load() - 1)
    with code.when(digits_left.load() > 0):
        code.jump("try")
    return (_STORING_PASSES + machine.width) * machine.pass_clocks
