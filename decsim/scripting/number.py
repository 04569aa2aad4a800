"""Numbers whose arithmetic, comparisons and functions run in a computer's microcode."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import partial
from numbers import Real
from typing import Any, Protocol

from decsim.errors import DecsimError
from decsim.machine.description import Description
from decsim.numbers import operands
from decsim.scripting.division import divide_whole
from decsim.scripting.result import NoResult, Result
from decsim.text.decimal_context import in_own_context


class Machine(Protocol):
    """What a number needs of its `Computer`."""

    description: Description
    functions: dict[str, int]

    def call(self, function: str, *args: Any) -> Result: ...
    def operand(self, argument: Any) -> Decimal: ...
    def resolve(self, function: str) -> str: ...


Operator = Callable[["MachineNumber", Any], "MachineNumber"]


def _operators(method: Callable[..., Any]) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """An operator and its reflection, from `method(number, left, right)`."""

    def forward(self: MachineNumber, other: object) -> Any:
        return method(self, self, other) if _is_number(other) else NotImplemented

    def reflected(self: MachineNumber, other: object) -> Any:
        return method(self, other, self) if _is_number(other) else NotImplemented

    return forward, reflected


def _arithmetic(function: str) -> tuple[Operator, Operator]:
    return _operators(lambda number, left, right: number._apply(function, left, right))


def _ordering(holds: Callable[[int, int], bool]) -> Callable[[MachineNumber, Any], bool]:
    return _operators(lambda number, _, other: holds(number._compare(other), 0))[0]


def _is_number(value: object) -> bool:
    """Floats count, so that they meet the error that explains why they are refused."""
    return isinstance(value, MachineNumber | str | Decimal | Real)


class MachineNumber:
    """An immutable number of one computer, made by `Computer.number`.

    Each function of the computer is a method: `x.sin()`, `x.pow(y)`.
    """

    __slots__ = ("_computer", "_value")

    def __init__(self, computer: Machine, value: Decimal) -> None:
        self._computer, self._value = computer, value

    @property
    def value(self) -> Decimal:
        return self._value

    @property
    def computer(self) -> Machine:
        return self._computer

    def call(self, function: str, *others: object) -> MachineNumber:
        """Run a function with this number as its first argument."""
        return self._apply(function, self, *others)

    def __getattr__(self, name: str) -> Callable[..., MachineNumber]:
        if name.startswith("_"):
            raise AttributeError(f"a machine number has no attribute {name!r}")
        try:
            return partial(self.call, self._computer.resolve(name))
        except DecsimError as error:
            raise _NoSuchFunction(str(error)) from None

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._computer.functions})

    # Arithmetic

    __add__, __radd__ = _arithmetic("add")
    __sub__, __rsub__ = _arithmetic("sub")
    __mul__, __rmul__ = _arithmetic("mul")
    __truediv__, __rtruediv__ = _arithmetic("div")
    __pow__, __rpow__ = _arithmetic("pow")
    __divmod__, __rdivmod__ = _operators(lambda number, x, y: number._divmod(x, y))
    __floordiv__, __rfloordiv__ = _operators(lambda number, x, y: number._divmod(x, y)[0])
    __mod__, __rmod__ = _operators(lambda number, x, y: number._divmod(x, y)[1])

    def __pos__(self) -> MachineNumber:
        return self

    def __neg__(self) -> MachineNumber:
        return self._apply("sub", 0, self)

    def __abs__(self) -> MachineNumber:
        return -self if self < 0 else self

    def _apply(self, function: str, *args: object) -> MachineNumber:
        return MachineNumber(self._computer, self._run(function, *map(self._own, args)))

    def _run(self, function: str, *args: object) -> Decimal:
        result = self._computer.call(function, *args)
        if result.value is None:
            raise NoResult(result)
        return result.value

    def _own(self, argument: object) -> object:
        """Unwrap an argument. Another computer's is refused: either machine might be meant."""
        if not isinstance(argument, MachineNumber):
            return argument
        if argument._computer is not self._computer:
            raise DecsimError(
                f"{self} and {argument} are numbers of two computers; "
                "convert one with computer.number(x)"
            )
        return argument._value

    @in_own_context
    def _divmod(self, *args: object) -> tuple[MachineNumber, MachineNumber]:
        computer = self._computer
        x, y = (computer.operand(self._own(arg)) for arg in args)
        quotient, remainder = divide_whole(self._run, x, y, computer.description.digits)
        return MachineNumber(computer, quotient), MachineNumber(computer, remainder)

    # Comparisons

    __lt__, __le__ = _ordering(operator.lt), _ordering(operator.le)
    __gt__, __ge__ = _ordering(operator.gt), _ordering(operator.ge)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MachineNumber | operands.Argument | Real):
            return NotImplemented
        try:
            self._computer.operand(other)
        except DecsimError:
            if operands.is_float(other):
                raise
            return False  # no number, or none that this machine has
        return self._compare(other) == 0

    def __hash__(self) -> int:
        return hash(self._value)

    def _compare(self, other: Any) -> int:
        """-1, 0 or 1. A number is not equal to one that only rounds to it, as hashing demands."""
        order = int(self._run("cmp", self._value, other))
        if order:
            return order
        try:
            exact = other.value if isinstance(other, MachineNumber) else operands.unrounded(other)
        except DecsimError:  # a constant such as `pi/4`, which stands for its rounded value
            return 0
        return (self._value > exact) - (self._value < exact)

    # Conversions, which read the digits and take no clocks

    def __bool__(self) -> bool:
        return bool(self._value)

    def __float__(self) -> float:
        return float(self._value)

    def __int__(self) -> int:
        return int(self._value)

    __trunc__ = __int__

    def __floor__(self) -> int:
        return math.floor(self._value)

    def __ceil__(self) -> int:
        return math.ceil(self._value)

    def __round__(self, places: int | None = None) -> int | MachineNumber:
        if places is None:
            return round(self._value)
        places = operator.index(places)
        if -places <= int(self._value.as_tuple().exponent):
            return self
        unit = Decimal((0, (1,), min(-places, self._value.adjusted() + 2)))
        rounded = operands.EXACT.quantize(self._value, unit)
        return MachineNumber(self._computer, self._computer.operand(rounded))

    def as_integer_ratio(self) -> tuple[int, int]:
        return self._value.as_integer_ratio()

    @in_own_context
    def __format__(self, specification: str) -> str:
        return format(self._value, specification)

    def __str__(self) -> str:
        return operands.EXACT.to_sci_string(self._value)

    def __repr__(self) -> str:
        return f"MachineNumber('{self}')"

    def __reduce__(self) -> tuple[type[MachineNumber], tuple[Machine, Decimal]]:
        return MachineNumber, (self._computer, self._value)

    def __deepcopy__(self, memo: Mapping[int, object]) -> MachineNumber:
        """A copy would belong to a copy of the computer."""
        return self


class _NoSuchFunction(DecsimError, AttributeError):
    """A method that the computer has no function for."""
