"""The registers as tetrads, the counters and the bits, with what changed marked."""

from decimal import Decimal

from rich.text import Text

from decsim.asm.listing import Disassembler
from decsim.lab.debug.session import Session
from decsim.machine.isa import BIT_NAMES, EXPONENT_NAMES, REGISTERS, Bit, Exponent, Register
from decsim.machine.number import Number
from decsim.machine.registers import Registers
from decsim.text.notation import PAGE, number
from decsim.views.debug.styles import CHANGED, NAME, QUIET, VALUE, row

_TETRADS_A_LINE = 14


def spell_value(value: Decimal | int | bool | None, digits: int) -> str:
    """A value in full, unless it is longer than a product of two registers, as 1/3 is."""
    if not isinstance(value, Decimal):
        return str(value).lower()
    if len(value.as_tuple().digits) > 2 * (digits + 1):
        return f"about {value:.{2 * digits}g}"
    return number(value, digits) if value else "0"


def register_lines(
    session: Session, before: Registers, *, binary: bool, everything: bool = False
) -> list[Text]:
    """The registers that hold something or have just changed; or else everything."""
    now, machine = session.state.registers, session.computer.description
    names, blank = Disassembler(session.computer.image), Registers.cleared(machine.length)
    shown = {
        index: names.operand(Register(index))
        for index in range(1, REGISTERS)
        if everything or not now.number(index) == before.number(index) == blank.number(index)
    }
    widest = max(map(len, shown.values()), default=0)
    lines = []
    for index, name in shown.items():
        new, old = now.number(index), before.number(index)
        value = spell_value(session.evaluate(f"r{index}"), machine.width)
        line = Text.assemble(
            (" *" if new != old else "  ", "yellow"),
            (f"{name:{max(widest, 3)}} ", NAME),
            (f"{'' if name == f'r{index}' else f'r{index}':5} ", QUIET),
            _held(new, old, machine.digits),
        )
        # The value only repeats the tetrads, so a long one may go.
        lines.append(line.append(value, VALUE) if line.cell_len + len(value) <= PAGE else line)
        lines += _code(new, old, machine.digits) if binary else []

    counters = [
        _marked(f"{names.operand(Exponent(index))}={count}", count != before.exponents[index])
        for index in range(REGISTERS, len(EXPONENT_NAMES))
        if (count := now.exponents[index]) or before.exponents[index] or everything
    ]
    bits = [
        _marked(f"{names.operand(Bit(index))}={bit:d}", bit != before.bits[index])
        for index in range(REGISTERS, len(BIT_NAMES))
        if (bit := now.bits[index]) or before.bits[index] or everything
    ]
    return lines + row("counters", counters) + row("bits", bits)


def _marked(text: str, changed: bool) -> Text:
    return Text.assemble(("*", "yellow"), (text, CHANGED)) if changed else Text(text)


def _style(new: Number, old: Number, place: int, digits: int) -> str:
    if new.mantissa[place] != old.mantissa[place]:
        return CHANGED
    return QUIET if place > digits else ""


def _held(new: Number, old: Number, digits: int) -> Text:
    """Sign, carry tetrad, digits, guard digits and exponent."""
    text = Text()
    text.append("-" if new.negative else "+", CHANGED if new.negative != old.negative else "")
    for place, tetrad in enumerate(new.mantissa):
        text.append({1: ".", digits + 1: " "}.get(place, ""))
        text.append(str(tetrad), _style(new, old, place, digits))
    exponent = f"e{new.exponent}"
    text.append(" ").append(exponent, CHANGED if new.exponent != old.exponent else "")
    return text.append(" " * max(1, 7 - len(exponent)))


def _code(new: Number, old: Number, digits: int) -> list[Text]:
    """The mantissa in 8421 code."""
    tetrads = [
        Text.assemble(
            {1: ".", digits + 1: "│"}.get(place, " "),
            (f"{tetrad:04b}", _style(new, old, place, digits)),
        )
        for place, tetrad in enumerate(new.mantissa)
    ]
    return [
        Text.assemble("     ", *tetrads[first : first + _TETRADS_A_LINE])
        for first in range(0, len(tetrads), _TETRADS_A_LINE)
    ]
