"""Numbers whose arithmetic, comparisons and functions run in a computer's microcode."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from numbers import Complex, Number, Rational, Real
from typing import Any, ClassVar, Protocol

from decsim.computer import pickling
from decsim.computer.division import divide_whole
from decsim.computer.result import NoResult, Result
from decsim.errors import DecsimError, MachineFault
from decsim.machine.description import Description
from decsim.machine.numbers import operands
from decsim.text.decimal_context import in_own_context


class Machine(Protocol):
    """What a number needs of its `Computer`."""

    description: Description
    functions: dict[str, int]
    number_class: type[MachineNumber] | None

    @property
    def identity(self) -> str: ...
    def call(self, function: str, *args: Any) -> Result: ...
    def operand(self, argument: Any) -> Decimal: ...
    def resolve(self, function: str) -> str: ...


Operator = Callable[["MachineNumber", Any], "MachineNumber"]

_FAR = 6400  # decades, which no machine's range reaches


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
    def method(number: MachineNumber, _: object, other: object) -> bool:
        order = number._compare(other)
        return order is not None and holds(order, 0)

    return _operators(method)[0]


def _is_number(value: object) -> bool:
    """Floats count, so that arithmetic meets the error that explains why they are refused."""
    return isinstance(value, MachineNumber | str | Decimal | Real)


def _exact(value: Any) -> Decimal | Fraction | None:
    """Any real number, in a form that compares exactly with a machine's; None for a NaN.

    One far beyond every machine's range gets a stand-in, as its digits could take minutes.
    """
    if isinstance(value, MachineNumber):
        value = value.value
    if isinstance(value, Decimal):
        return None if value.is_nan() else value
    if value != value:
        return None
    if isinstance(value, Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        decades = (top.bit_length() - bottom.bit_length()) * math.log10(2)
        if abs(decades) < _FAR:
            return Decimal(top) if bottom == 1 else Fraction(top, bottom)
        is_large = decades > 0
    elif abs(value) == math.inf:
        return Decimal(float(value))
    else:
        root = abs(value) ** (100 / _FAR)  # a size that every type can compare with a float
        if not value or 1e-100 < float(root) < 1e100:
            return Fraction(*map(int, value.as_integer_ratio()))
        is_large = root > 1
    return Decimal((int(value < 0), (1,), _FAR if is_large else -_FAR))


def make_number(computer: Machine, value: Decimal) -> MachineNumber:
    """The number of a computer that has this value, which is already rounded.

    Each computer's numbers have a class of their own, as `statistics` makes one by `type(x)(y)`.
    """
    if (kind := computer.number_class) is None:
        members = {"__slots__": (), "__module__": __name__, "_computer": computer}
        kind = computer.number_class = type("MachineNumber", (MachineNumber,), members)
    number = object.__new__(kind)
    number._value = value
    return number


def _unpickle(value: Decimal, *recipe: Any) -> MachineNumber:
    return make_number(pickling.find(*recipe), value)


# The methods by which numpy applies these functions to an array of objects.
_NUMPY_METHODS: dict[str, Callable[..., Any]] = {
    "log": lambda x: x.ln(),
    "fabs": abs,
    "rint": lambda x: round(x, 0),
    "conjugate": operator.pos,
    **dict.fromkeys(("radians", "deg2rad"), lambda x: x * x.computer.operand("pi/180")),
    **dict.fromkeys(("degrees", "rad2deg"), lambda x: x * x.computer.operand("180/pi")),
}


class MachineNumber:
    """An immutable number of one computer, made by `Computer.number`.

    Each function of the computer is a method: `x.sin()`, `x.pow(y)`.
    """

    __slots__ = ("_value",)
    _computer: ClassVar[Machine]

    def __init__(self, value: Any) -> None:
        if type(self) is MachineNumber:
            raise DecsimError("a machine number is made by computer.number(x)")
        self._value = self._computer.operand(value)

    @property
    def value(self) -> Decimal:
        return self._value

    @property
    def computer(self) -> Machine:
        computer: Any = self._computer
        return computer.computer if isinstance(computer, pickling.Unassembled) else self._computer

    @property
    def real(self) -> MachineNumber:
        return self

    @property
    def imag(self) -> MachineNumber:
        return make_number(self._computer, Decimal(0))

    def call(self, function: str, *others: object) -> MachineNumber:
        """Run a function with this number as its first argument."""
        return self._apply(function, self, *others)

    def __getattr__(self, name: str) -> Callable[..., MachineNumber]:
        if name.startswith("_"):
            raise AttributeError(f"a machine number has no attribute {name!r}")
        try:
            return partial(self.call, self._computer.resolve(name))
        except DecsimError as error:
            if name in _NUMPY_METHODS:
                return partial(_NUMPY_METHODS[name], self)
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
    __floordiv__, __rfloordiv__ = _operators(lambda number, x, y: number._divided(x, y, 0))
    __mod__, __rmod__ = _operators(lambda number, x, y: number._divided(x, y, 1))

    def __pos__(self) -> MachineNumber:
        return self

    def __neg__(self) -> MachineNumber:
        return self.call("copynegate") if self._is_ieee else self._apply("sub", 0, self)

    def __abs__(self) -> MachineNumber:
        if self._is_ieee:
            return self.call("copyabs")
        return -self if self < 0 else self

    @property
    def _is_ieee(self) -> bool:
        return self._computer.description.ieee

    def _apply(self, function: str, *args: object) -> MachineNumber:
        return make_number(self._computer, self._run(function, *map(self._own, args)))

    def _run(self, function: str, *args: object) -> Decimal:
        result = self._computer.call(function, *args)
        if result.value is None:
            raise NoResult(result)
        return result.value

    def _own(self, argument: object) -> object:
        """Unwrap an argument. An unequal computer's is refused: either machine might be meant."""
        if not isinstance(argument, MachineNumber):
            return argument
        theirs, own = argument._computer, self._computer
        if theirs is not own and theirs.identity != own.identity:
            raise DecsimError(
                f"{self} and {argument} are numbers of two computers; "
                "convert one with computer.number(x)"
            )
        return argument._value

    def _divided(self, x: object, y: object, part: int) -> MachineNumber:
        """One part of `divmod`. An IEEE machine has an entry for each, with flags of its own."""
        if self._is_ieee:
            return self._apply(("divideint", "rem")[part], x, y)
        return self._divmod(x, y)[part]

    @in_own_context
    def _divmod(self, *args: object) -> tuple[MachineNumber, MachineNumber]:
        if self._is_ieee:
            return self._apply("divideint", *args), self._apply("rem", *args)
        computer = self._computer
        x, y = (computer.operand(self._own(arg)) for arg in args)
        quotient, remainder = divide_whole(self._run, x, y, computer.description)
        return make_number(computer, quotient), make_number(computer, remainder)

    # Comparisons

    __lt__, __le__ = _ordering(operator.lt), _ordering(operator.le)
    __gt__, __ge__ = _ordering(operator.gt), _ordering(operator.ge)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Complex) and not isinstance(other, Real):
            return not other.imag and self == other.real
        if not isinstance(other, MachineNumber | Decimal | Real):
            return NotImplemented
        return self._compare(other) == 0

    def __hash__(self) -> int:
        return object.__hash__(self) if self._value.is_nan() else hash(self._value)

    def _compare(self, other: Any) -> int | None:
        """-1, 0 or 1 against the other's exact value; None if either is a NaN.

        The machine compares with the other as it would hold it. The digits that it cannot hold
        decide a tie, and a value beyond its range.
        """
        exact = _exact(self._read(other) if isinstance(other, str) else other)
        if exact is None or self._value.is_nan():
            return None
        try:
            if order := int(self._run("cmp", self._value, exact)):
                return order
        except MachineFault:
            raise
        except DecsimError:
            pass
        return (self._value > exact) - (self._value < exact)

    def _read(self, text: str) -> Decimal:
        try:
            return operands.unrounded(text)
        except DecsimError:  # a constant such as `pi/4` stands for its rounded value
            return self._computer.operand(text)

    # Conversions, which read the digits and take no clocks

    def __bool__(self) -> bool:
        return bool(self._value)

    def __float__(self) -> float:
        if self._value.is_snan():
            return -math.nan if self._value.is_signed() else math.nan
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
        if not self._value.is_finite() or -places <= int(self._value.as_tuple().exponent):
            return self
        unit = Decimal(
            (0, (1,), min(-places, _FAR if self._is_ieee else self._value.adjusted() + 2))
        )
        rounded = operands.EXACT.quantize(self._value, unit)
        return type(self)(rounded)

    def as_integer_ratio(self) -> tuple[int, int]:
        return self._value.as_integer_ratio()

    @in_own_context
    def __format__(self, specification: str) -> str:
        return format(self._value, specification)

    def __str__(self) -> str:
        return operands.EXACT.to_sci_string(self._value)

    def __repr__(self) -> str:
        return f"MachineNumber('{self}')"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._value, *pickling.recipe(self._computer))

    def __copy__(self) -> MachineNumber:
        return self

    def __deepcopy__(self, memo: Mapping[int, object]) -> MachineNumber:
        return self


Number.register(MachineNumber)  # as `Decimal` is: it is no `Real`, as it refuses floats


class _NoSuchFunction(DecsimError, AttributeError):
    """A method that the computer has no function for."""
