"""LLVM's assembly language, written with Python's operators: `(a + b) >> 4` emits two lines.

Text is several times quicker to make than llvmlite's own objects, and LLVM is given text anyway.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

PRELUDE = '!0 = !{!"branch_weights", i32 1, i32 100000}'


def table(name: str, bits: int, values: Iterable[int]) -> str:
    """A constant array, which a `Cell` of that name reads."""
    items = [f"i{bits} {value:d}" for value in values]
    return f"{name} = private constant [{len(items)} x i{bits}] [{', '.join(items)}]"


def _operator(opcode: str) -> Callable[[Value, Value | int], Value]:
    def emit(left: Value, right: Value | int) -> Value:
        return left.code.value(left.bits, f"{opcode} {left}, {left.like(right).name}")

    return emit


def _comparison(predicate: str) -> Callable[[Value, Value | int], Value]:
    def emit(left: Value, right: Value | int) -> Value:
        return left.code.value(1, f"icmp {predicate} {left}, {left.like(right).name}")

    return emit


class Value:
    """An integer of some width in the code being written. `<` and `>` take it as signed."""

    __slots__ = ("bits", "code", "name")

    def __init__(self, code: IrFunction, bits: int, name: str) -> None:
        self.code, self.bits, self.name = code, bits, name

    def __str__(self) -> str:
        return f"i{self.bits} {self.name}"

    __add__, __sub__, __mul__ = _operator("add"), _operator("sub"), _operator("mul")
    __and__, __or__, __xor__ = _operator("and"), _operator("or"), _operator("xor")
    __lshift__, __rshift__, __floordiv__ = _operator("shl"), _operator("lshr"), _operator("udiv")
    shifted_signed = _operator("ashr")
    __lt__, __gt__ = _comparison("slt"), _comparison("sgt")
    equals, differs, below = _comparison("eq"), _comparison("ne"), _comparison("ult")

    def __invert__(self) -> Value:
        return self ^ -1

    def like(self, other: Value | int) -> Value:
        return self.code.constant(self.bits, other) if isinstance(other, int) else other

    def sized(self, bits: int, signed: bool = False) -> Value:
        if bits == self.bits:
            return self
        opcode = "trunc" if bits < self.bits else "sext" if signed else "zext"
        return self.code.value(bits, f"{opcode} {self} to i{bits}")

    def choose(self, then: Value, otherwise: Value | int) -> Value:
        return self.code.value(then.bits, f"select {self}, {then}, {then.like(otherwise)}")

    def at_least(self, other: Value | int) -> Value:
        return (self > other).choose(self, other)

    def at_most(self, other: Value | int) -> Value:
        return (self < other).choose(self, other)

    def leading_zeros(self) -> Value:
        return self.code.value(self.bits, f"call i{self.bits} @llvm.ctlz({self}, i1 false)")


class Cell(NamedTuple):
    """An integer in memory, or the first of an array of them."""

    code: IrFunction
    bits: int
    pointer: str

    def load(self, volatile: bool = False) -> Value:
        opcode = "load volatile" if volatile else "load"
        return self.code.value(self.bits, f"{opcode} i{self.bits}, {self._place}")

    def store(self, value: Value | int) -> None:
        held = self.code.constant(self.bits, value) if isinstance(value, int) else value
        self.code.emit(f"store {held.sized(self.bits)}, {self._place}")

    def at(self, index: Value | int) -> Cell:
        step = f"i64 {index}" if isinstance(index, int) else index
        found = self.code.value(64, f"getelementptr i{self.bits}, ptr {self.pointer}, {step}")
        return self._replace(pointer=found.name)

    @property
    def _place(self) -> str:
        return f"ptr {self.pointer}, align {min(self.bits // 8, 8)}"


class IrFunction:
    def __init__(self, header: str) -> None:
        self._lines = [f"define {header} {{", "entry:"]
        self._numbers, self._block = count(), "entry"

    def __str__(self) -> str:
        return "\n".join([*self._lines, "}"])

    def emit(self, line: str) -> None:
        self._lines.append(line)

    def value(self, bits: int, instruction: str) -> Value:
        name = f"%v{next(self._numbers)}"
        self.emit(f"{name} = {instruction}")
        return Value(self, bits, name)

    def constant(self, bits: int, value: int) -> Value:
        return Value(self, bits, str(value % (1 << bits)))

    def variable(self, bits: int) -> Cell:
        """A cell that LLVM will keep in the host's registers. Make it in the first block."""
        return Cell(self, bits, self.value(64, f"alloca i{bits}").name)

    def new_label(self) -> str:
        return f"block{next(self._numbers)}"

    def label(self, name: str) -> None:
        self.emit(f"{name}:")
        self._block = name

    def jump(self, label: str) -> None:
        self.emit(f"br label %{label}")

    def branch(self, condition: Value, then: str, otherwise: str, rare: bool = False) -> None:
        self.emit(f"br {condition}, label %{then}, label %{otherwise}" + ", !prof !0" * rare)

    def switch(self, value: Value, labels: Mapping[int, str], otherwise: str) -> None:
        cases = " ".join(f"{value.like(case)}, label %{label}" for case, label in labels.items())
        self.emit(f"switch {value}, label %{otherwise} [{cases}]")

    @contextmanager
    def when(self, condition: Value, rare: bool = False) -> Iterator[None]:
        """Code that runs only on a condition, and that ends by going elsewhere."""
        number = next(self._numbers)
        self.branch(condition, f"then{number}", f"else{number}", rare)
        self.label(f"then{number}")
        yield
        self.label(f"else{number}")

    def rarely(self, condition: Value, then: Callable[[], Value], otherwise: Value) -> Value:
        """As `Value.choose`, but that the first value is only worked out on that condition."""
        usual, joined = self._block, self.new_label()
        self.branch(condition, f"rare_{joined}", joined, rare=True)
        self.label(f"rare_{joined}")
        value = then()
        sources = f"[{value.name}, %{self._block}], [{otherwise.name}, %{usual}]"
        self.jump(joined)
        self.label(joined)
        return self.value(value.bits, f"phi i{value.bits} {sources}")
