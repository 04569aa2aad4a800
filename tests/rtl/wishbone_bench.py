"""cocotb tests of the Wishbone wrapper, driven by cocotbext-wishbone. test_wishbone.py runs them.

The offsets and bits here are those of docs/rtl.md. Results come from the reference engine.
"""

import ctypes
import json
import os
import random
from binascii import crc_hqx
from decimal import Decimal

import cocotb
from cocotb.clock import Clock
from cocotb.task import bridge, resume
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotbext.wishbone.driver import WBOp, WishboneMaster

import decsim

INFO, CONTROL, FUNCTION, STATUS, CYCLES, X, Y, RESULT = 0, 4, 8, 0xC, 0x10, 0x20, 0x40, 0x60
BUSY, DONE, ABORTED, INVALID = 1, 2, 4, 0x2000
FLAGS = "inexact", "underflow", "precision-loss", "overflow", "divide-by-zero", "invalid"
PINS = {
    **{name: f"{name}_i" for name in ("cyc", "stb", "we", "adr", "sel")},
    **{"datwr": "dat_i", "datrd": "dat_o", "ack": "ack_o"},
}

COMPUTER = decsim.Computer(**json.loads(os.environ["COMPUTER"]))
DIGITS, EMAX = COMPUTER.description.digits, COMPUTER.description.emax
TETRADS = -(-DIGITS // 8) * 8


def code(name):
    return crc_hqx(name.encode(), 0xFFFF)


def status_of(result):
    return DONE | sum(0x100 << k for k, flag in enumerate(FLAGS) if flag in result.flags)


class Core:
    @classmethod
    async def reset(cls, dut):
        self = cls()
        Clock(dut.clk_i, 2).start()
        dut.rst_i.value = 1
        await RisingEdge(dut.clk_i)
        self.dut, self.bus = dut, WishboneMaster(dut, None, dut.clk_i, signals_dict=PINS)
        await ClockCycles(dut.clk_i, 2)
        dut.rst_i.value = 0
        return self

    async def read(self, offset):
        (reply,) = await self.bus.send_cycle([WBOp(offset >> 2, acktimeout=3)])
        return int(reply.datrd)

    async def write(self, offset, *words, sel=0xF):
        first = offset >> 2
        operations = [WBOp(first + k, w, sel=sel, acktimeout=50) for k, w in enumerate(words)]
        await self.bus.send_cycle(operations)

    async def put(self, operand, tetrads, exponent, negative=False):
        tetrads = tetrads.ljust(TETRADS, "0")
        words = (int(tetrads[k : k + 8], 16) for k in range(0, TETRADS, 8))
        await self.write(operand, negative << 31 | exponent % 0x10000, *words)

    async def get(self, offset):
        head, *words = [await self.read(offset + 4 * k) for k in range(8)]
        tetrads = "".join(f"{word:08x}" for word in words)
        exponent = (head & 0x7FFF) - (head & 0x8000)
        return Decimal(f"{'-' * (head >> 31)}{head >> 16 & 15}.{tetrads}e{exponent}")

    async def wait(self):
        while (status := await self.read(STATUS)) & BUSY:
            await ClockCycles(self.dut.clk_i, 30)
        return status

    async def call(self, name):
        await self.write(FUNCTION, code(name))
        return await self.wait()

    async def check(self, name, *args):
        expected = COMPUTER.call(name, *args)
        assert await self.call(name) == status_of(expected), (name, args)
        assert await self.read(CYCLES) == expected.cycles, (name, args)
        assert expected.value is None or await self.get(RESULT) == expected.value, (name, args)


@cocotb.test
async def calls_agree_with_the_reference_engine_however_operands_are_written(dut):
    core, rng = await Core.reset(dut), random.Random(0)
    assert await core.read(INFO) == EMAX << 16 | DIGITS
    for name, arity in COMPUTER.functions.items():
        for _ in range(0 if name in ("spin", "deep") else 3):
            args = []
            for operand in (X, Y)[:arity]:
                digits = str(rng.randrange(10 ** rng.choice([1, DIGITS, DIGITS])))
                zeros, negative = rng.randint(0, TETRADS - len(digits)), rng.random() < 0.3
                exponent = rng.randint(-1, 2) + zeros
                await core.put(operand, "0" * zeros + digits, exponent, negative)
                args.append(Decimal(f"{'-' * negative}0.{'0' * zeros}{digits}e{exponent}"))
            await core.check(name, *args)
            assert await core.get(X) == args[0]


@cocotb.test
async def an_unnormalised_divisor_and_any_zero_are_understood(dut):
    core = await Core.reset(dut)
    await core.put(X, "6", 1)
    await core.put(Y, "2".rjust(TETRADS, "0"), TETRADS)
    assert (await core.call("div"), await core.get(RESULT)) == (DONE, 3)
    await core.put(Y, "0", 20000, negative=True)
    await core.check("div", 6, 0)
    await core.check("add", 6, 0)


@cocotb.test
async def what_is_no_machine_number_or_no_function_is_invalid(dut):
    core = await Core.reset(dut)
    wrong = [("1" * k + t, 0) for k, t in zip((0, 3, DIGITS - 1) * 2, "abcdef", strict=True)]
    wrong += [("1", EMAX + 2), ("1", -EMAX), ("01", 1 - EMAX), ("001", -32768), ("1", 32767)]
    wrong += [("1" * (DIGITS + 1), 0)] * (DIGITS < TETRADS)
    for operand, other in (X, Y), (Y, X):
        await core.put(other, "1", 1)
        for tetrads, exponent in wrong:
            await core.put(operand, tetrads, exponent)
            assert await core.call("add") == DONE | INVALID, (tetrads, exponent)
    await core.check("sqrt", 1)  # Y is wrong, and is not needed
    assert await core.call("tan") == DONE | INVALID
    assert await core.get(RESULT) == await core.read(CYCLES) == 0
    await core.put(X, "01", EMAX + 2)
    await core.put(Y, "1", 1 - EMAX)
    await core.check("mul", f"1e{EMAX}", f"1e-{EMAX}")


@cocotb.test
async def a_call_is_aborted_or_replaced_and_a_fault_is_reported(dut):
    core = await Core.reset(dut)
    await core.write(CONTROL, 1)
    await core.put(X, "02", 2)
    await core.write(FUNCTION, code("spin"))
    await ClockCycles(dut.clk_i, 50)
    assert await core.read(STATUS) == BUSY
    await core.write(CONTROL, 3)
    assert (await core.read(STATUS), dut.irq_o.value) == (ABORTED, 0)
    await core.write(FUNCTION, code("spin"))
    await core.check("sqrt", 2)
    await core.write(CONTROL, 2)  # with no call to abort
    assert await core.get(RESULT) == COMPUTER.call("sqrt", 2).value
    assert await core.call("deep") == DONE | 2 << 16


@cocotb.test
async def the_interrupt_follows_done_and_its_enable(dut):
    core = await Core.reset(dut)
    await core.put(X, "4", 1)
    assert (await core.call("sqrt"), dut.irq_o.value) == (DONE, 0)
    await core.write(CONTROL, 1)
    assert dut.irq_o.value == 1
    await core.write(FUNCTION, code("sqrt"))
    assert dut.irq_o.value == 0
    await with_timeout(RisingEdge(dut.irq_o), 10_000)
    await core.write(STATUS, DONE)
    assert (await core.read(STATUS), dut.irq_o.value, await core.get(RESULT)) == (0, 0, 2)


@cocotb.test
async def bytes_are_written_singly_and_a_write_during_a_call_waits_its_turn(dut):
    core = await Core.reset(dut)
    await core.put(X, "00000000", 8)
    await core.write(X + 4, 0xFFFFFF81, sel=0b0001)
    await core.write(FUNCTION, code("sqrt"), sel=0b0001)
    assert await core.read(STATUS) == 0
    await core.write(FUNCTION, code("sqrt") | 0xFF, sel=0b0010)
    await core.put(X, "25", 2)
    assert (await core.wait(), await core.get(RESULT), await core.get(X)) == (DONE, 9, 25)


@cocotb.test
async def the_c_header_makes_calls_in_strings(dut):
    core, library = await Core.reset(dut), ctypes.CDLL(os.environ["C_LIBRARY"])
    word = ctypes.c_uint32
    read = ctypes.CFUNCTYPE(word, word)(resume(core.read))
    write = ctypes.CFUNCTYPE(None, word, word)(resume(core.write))

    @bridge
    def call(name, x, y=None):
        text, number = ctypes.create_string_buffer(b"?" * 99), word.in_dll(library, f"code_{name}")
        return library.call(read, write, number, x.encode(), y and y.encode(), text), text.value

    long = "1" * DIGITS
    for name, *args in [
        ("add", "-12.50e-3", "+.0004"),
        ("add", f"000{long}000", "0.0"),
        ("add", "-0e99999", "0"),
        ("mul", f"-9.5E+{EMAX}", "1."),
        ("mul", f"1e-{EMAX}", "1"),
        ("mul", f"5e{EMAX}", "20"),
        ("div", "2", "3"),
        ("div", "1", "0"),
        ("sqrt", "-4"),
    ]:
        (status, text), expected = await call(name, *args), COMPUTER.call(name, *args)
        assert status == status_of(expected), (name, args)
        assert (Decimal(text.decode()) if text else None) == expected.value, (name, args)
    assert await call("div", "1", "8") == (DONE, b"1.25e-1")
    assert await call("sqrt", "49") == (DONE, b"7")
    for x in f"1e{EMAX + 1}", "1e65537", "1e-99999999999999999999":
        assert await call("sqrt", x) == (DONE | INVALID, b"")
    assert await call("add", "1") == (DONE | INVALID, b"")
    for x in "", "-", ".", "e5", "1e", "1e+", "1.2.3", "1,5", " 1", "0x10", "nan":
        assert await call("sqrt", x) == (-1, b""), x
    assert await call("sqrt", f"{long}1") == (-2, b"")
    assert await call("spin", "1") == (ABORTED, b"")
