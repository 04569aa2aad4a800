"""`Computer`: a machine description, a firmware and an engine."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from decsim.asm import hints
from decsim.asm.assembler import assemble, find_firmware
from decsim.asm.sources import SHIPPED_FIRMWARE, shipped_firmwares
from decsim.computer import pickling
from decsim.computer.meter import Meter, Meters
from decsim.computer.number import MachineNumber, make_number
from decsim.computer.result import Result as Result
from decsim.engines.choice import ENGINES, Engines
from decsim.errors import DecsimError, MachineFault, Notice
from decsim.functions.catalogue import CATALOGUE, long_form
from decsim.functions.record import VARIABLES, Function, Reference
from decsim.host.typecheck import checked
from decsim.machine import core
from decsim.machine.description import RANGES, Description, describe
from decsim.machine.image import Image
from decsim.machine.isa import NO_RESULT
from decsim.machine.numbers import operands
from decsim.machine.numbers.arguments import read_argument
from decsim.machine.numbers.operands import Argument
from decsim.machine.numbers.plain import PlainNumbers
from decsim.machine.outcome import Outcome, Stopped
from decsim.text.decimal_context import in_own_context
from decsim.text.files import collecting_inputs
from decsim.text.notation import counted

if TYPE_CHECKING:
    from decsim.computer.map import MapResult
    from decsim.functions.inlining import Definition
    from decsim.machine.numbers.columns import Log, Numbers, Outcomes

PRECISIONS = {"ordinary": 10, "enhanced": 16}  # each with its default `digits`
ANGLES = ("rad", "deg")

File = str | os.PathLike[str]

_READS_SCHEME = re.compile(r"^[^;\n]*\bscheme\b", re.IGNORECASE | re.MULTILINE)


class Computer:
    """A decimal computer with its microprograms assembled.

    >>> Computer().call("div", 2, 3).value
    Decimal('0.6666666667')

    `machine` is a TOML file of description keys, and `settings` overrides single keys. `load` adds
    microassembly to the firmware, and `coeffs` gives coefficient ROMs that go before its own.
    `only` names the functions to keep; the ROMs then hold just what those can reach.

    A firmware without schemes ignores a shipped one, and its `scheme` is then its own name.
    """

    @checked
    def __init__(
        self,
        *,
        precision: str = "ordinary",
        firmware: File = "paper",
        scheme: str = "parallel",
        machine: File | None = None,
        settings: Mapping[str, object] | None = None,
        load: File | Iterable[File] = (),
        coeffs: File | Iterable[File] = (),
        angle: str = "rad",
        engine: str = "auto",
        max_cycles: int | None = None,
        only: str | Iterable[str] | None = None,
    ) -> None:
        found = find_firmware(firmware if isinstance(firmware, str) else Path(firmware))
        self.firmware = firmware_name(firmware)
        self.schemes = found.schemes
        self.precision = _choose("precision", precision, PRECISIONS)
        self.scheme = scheme.strip().lower() if self.schemes else scheme
        if self.schemes and self.scheme not in self.schemes:
            raise hints.unknown_scheme(scheme, self.schemes, self.firmware)
        self.angle = _choose("angle", angle, ANGLES)
        self.engine = _choose("engine", engine, ENGINES)
        self.options: Mapping[str, Any] = {
            "precision": self.precision,
            "firmware": firmware,
            "scheme": self.scheme,
            "machine": machine,
            "settings": dict(settings or {}),
            "load": _paths(load),
            "coeffs": _paths(coeffs),
            "angle": self.angle,
            "engine": self.engine,
            "max_cycles": max_cycles,
            "only": None if only is None else function_names(only),
        }

        defaults = {"digits": PRECISIONS[self.precision], "guard": found.guard}
        self._directory = found.directory
        with collecting_inputs() as inputs:
            described = describe(
                defaults, None if machine is None else Path(machine), settings or {}
            )
            self._build(described, max_cycles)
        self.inputs = frozenset(inputs)  # the real path of each file that went into it
        sources = self.image.sources.values()  # they may read `scheme` without declaring any
        self.uses_scheme = bool(self.schemes) or any(map(_READS_SCHEME.search, sources))
        if not self.uses_scheme:
            self.scheme = found.directory.resolve().name
            if scheme.strip().lower() not in (*shipped_schemes(), self.scheme.lower()):
                raise hints.unknown_scheme(scheme, self.schemes, self.firmware)

    def _build(
        self, machine: Description, max_cycles: int | None, model: Description | None = None
    ) -> None:
        self.description = machine
        self.max_cycles = _cycle_limit(max_cycles, machine)
        self.assembly = assemble(
            self._directory,
            machine,
            {name: self.options[name] for name in ("precision", "scheme", "angle")},
            self.options["load"],
            self.options["coeffs"],
            approximants_for=model,
        )
        self.offered = tuple(self.assembly.image.entries)  # with those that `only` leaves out
        if only := self.options["only"]:
            kept = {_entry_named(name, self.offered, self.firmware) for name in only}
            self.assembly = self.assembly.only(kept)
        self.image, self.warnings = self.assembly.image, self.assembly.warnings
        self.functions = {name: entry.arity for name, entry in self.image.entries.items()}
        self._engines = Engines(self.image, self.engine, self.max_cycles)
        self._plain, self._meters = PlainNumbers(machine), Meters()
        self._lengthened: Computer | None = None
        self.number_class: type[MachineNumber] | None = None
        pickling.remember(self)

    @property
    def identity(self) -> str:
        """The same for two computers only if every call gives the same on both."""
        return f"{self.image.fingerprint} {self.angle} {self.max_cycles}"

    @property
    def has_shipped_firmware(self) -> bool:
        return self.firmware in shipped_firmwares()

    def __repr__(self) -> str:
        scheme = f"{self.scheme}, " if self.uses_scheme else ""
        return f"<Computer {self.firmware}, {scheme}{self.description.digits} digits>"

    def replace(self, **options: Any) -> Computer:
        """A computer like this one but for the given options, assembled afresh."""
        kept = dict(self.options)
        other = "firmware" in options and not find_firmware(options["firmware"]).schemes
        if other and self.schemes and self.scheme not in shipped_schemes():
            del kept["scheme"]  # this firmware's own, which one without schemes would refuse
        return Computer(**kept | options)

    def under_each_scheme(self) -> list[Computer]:
        """This computer under every scheme that its firmware and its coefficients allow."""
        computers = []
        for scheme in self.schemes:
            try:
                computers.append(self if scheme == self.scheme else self.replace(scheme=scheme))
            except DecsimError as error:
                cause = str(error).splitlines()[0].replace(" error:", "")
                warnings.warn(Notice(f"{scheme} is left out: {cause}"), stacklevel=2)
        return computers or [self]

    def resolve(self, function: str) -> str:
        """The entry point that a name means."""
        if not isinstance(function, str):
            raise DecsimError(f"a function is given by its name, such as 'sin', not {function!r}")
        name = _entry_named(function, self.offered, self.firmware)
        if name not in self.functions:
            raise DecsimError(f"--only leaves out {name}; it keeps {', '.join(self.functions)}")
        return name

    def record(self, function: str, reference: Reference | None = None) -> Function | None:
        """The record by which an entry is judged and sampled; None if nothing is known of it.

        It is made from the entry's `.computes`, or else it is the catalogue's of the same name and
        arity. A `reference`, which is a formula or a Python function, overrides its true values.
        """
        name = self.resolve(function)
        record = blank = Function(name, arity=self.functions[name])
        if declared := self.image.computes.get(name):
            formula, low, high = declared
            interval = blank.interval if low is None or high is None else (low, high)
            record = _with_reference(replace(blank, interval=interval), formula)
        elif (known := CATALOGUE.get(name)) and known.arity == blank.arity:
            assumed = not known.shipped_only or _is_shipped(self.image, name)
            record = known.for_angle(self.angle) if assumed else blank
        if isinstance(reference, str) and self.image.computes:
            from decsim.functions.inlining import inlined

            reference = inlined(reference, VARIABLES[: record.arity], self.definitions)
        if reference is not None:
            return _with_reference(record, reference)
        return None if record is blank else record

    @property
    def definitions(self) -> dict[str, Definition]:
        """The variables and the formula of each entry that declares what it computes."""
        from decsim.functions.inlining import Definition

        entries, declared = self.image.entries, self.image.computes
        return {
            name: Definition(VARIABLES[: entries[name].arity], each.formula)
            for name, each in declared.items()
        }

    def operand(self, argument: Argument | MachineNumber) -> Decimal:
        """The machine number that stands for an argument."""
        if isinstance(argument, MachineNumber):
            argument = argument.value
        elif isinstance(argument, str) and not operands.PLAIN_NUMBER.fullmatch(argument):
            return read_argument(argument, self.description, self.angle).value
        return operands.operand(argument, self.description)

    def _read(self, argument: Any, round_floats: bool = False) -> Decimal:
        """`operand`, with a warning if a constant such as `pi/4` had to be rounded."""
        if round_floats and operands.is_float(argument):
            argument = operands.rounded_float(argument, self.description)
        elif isinstance(argument, str) and not operands.PLAIN_NUMBER.fullmatch(argument):
            argument, notice = read_argument(argument, self.description, self.angle)
            if notice:
                warnings.warn(Notice(notice), stacklevel=1)
        return self.operand(argument)

    def call(self, function: str, *args: Argument | MachineNumber) -> Result:
        """Run one microprogram to its end."""
        name = self._checked(function, len(args))
        result = self._call_quickly(name, args) or self._call_on_any_engine(name, args)
        if self._meters.open:
            self._meters.count(name, 1, result.cycles, result.microinstructions, result.flags)
        return result

    def _call_quickly(self, name: str, args: Sequence[object]) -> Result | None:
        """The usual call: native, on plain numbers, and soon over without a fault. Else None."""
        engine = self._engines.single_calls
        if engine is None or (read := self._plain.read(args)) is None:
            return None
        if (ending := engine.run(self.image.entries[name].address, read[1])) is None:
            return None
        register, flags, cycles, words = ending
        value = None if register is None else self._plain.value(*register)
        return Result(name, read[0], value, flags, cycles, words)

    @in_own_context
    def _call_on_any_engine(self, name: str, args: Sequence[Argument | MachineNumber]) -> Result:
        values = tuple(map(self._read, args))
        if result := self._call_quickly(name, values):
            return result
        numbers = [operands.to_number(value, self.description) for value in values]
        return self.conclude(name, values, self._engines.one(self._address(name), numbers))

    @in_own_context
    def map(self, function: str, *columns: Any, round_floats: bool = False) -> MapResult:
        """Run a function on each row of some lists or arrays; a single argument serves every row.

        With `round_floats`, a binary float is taken at its exact value and rounded to `digits`.
        """
        from decsim.computer.map import MapResult, read_columns
        from decsim.machine.numbers.columns import Numbers

        name, machine = self._checked(function, len(columns)), self.description
        args = read_columns(name, columns, machine, partial(self._read, round_floats=round_floats))
        outcomes = self.call_many(name, *(Numbers.of_operands(column, machine) for column in args))
        found = MapResult(name, args, outcomes)
        if self._meters.open and found:
            counts = int(found.cycles.sum()), int(found.microinstructions.sum())
            self._meters.count(name, len(found), *counts, frozenset().union(*found.flags))
        return found

    @in_own_context
    def number(
        self, value: Argument | MachineNumber | float, *, round_floats: bool = False
    ) -> MachineNumber:
        """A number whose operators and methods run on this computer."""
        return make_number(self, self._read(value, round_floats))

    def meter(self) -> AbstractContextManager[Meter]:
        """Count what this computer runs, in any thread, until the end of a `with` block."""
        return self._meters.opened()

    def call_many(self, function: str, *args: Numbers) -> Outcomes:
        """Run one microprogram on each row of some columns of operands."""
        name = self._checked(function, len(args))
        ended = self._engines.many(self._address(name), args)
        if isinstance(ended, Stopped):
            raise self._fault(name, [column.decimal(ended.row) for column in args], ended)
        return ended

    def log_many(self, function: str, *args: Numbers) -> Iterator[Log]:
        """Run as `call_many` does, and tell what each word spent its clocks on."""
        name = self._checked(function, len(args))
        for log in self._engines.logs(self._address(name), args):
            if isinstance(log, Stopped):
                raise self._fault(name, [column.decimal(log.row) for column in args], log)
            yield log

    @property
    def bulk_engine(self) -> str:
        return self._engines.bulk

    def lengthened(self) -> Computer:
        """The same approximants, on registers so long that rounding errors no longer count."""
        if self._lengthened is None:
            machine = self.description
            digits = min(machine.digits + 10, RANGES["digits"][1])
            longer = object.__new__(Computer)
            vars(longer).update(vars(self))
            if self.engine == "rtl":  # it only serves the judge, and is not worth a second twin
                longer.engine = "auto"
            # The other keys stay, since the microassembly may branch on any of them.
            longer._build(replace(machine, digits=digits, guard=RANGES["guard"][1]), None, machine)
            self._lengthened = longer._lengthened = longer
        return self._lengthened

    def __getstate__(self) -> dict[str, Any]:
        """A copy for a worker, which may have none of the source files."""
        with suppress(DecsimError):
            self.lengthened()
        kept = {name: value for name, value in vars(self).items() if name != "assembly"}
        return kept | {"number_class": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        pickling.remember(self)

    def prepare(
        self, function: str, args: Sequence[Argument | MachineNumber]
    ) -> tuple[str, tuple[Decimal, ...]]:
        """The first half of `call`, for tools that clock the machine themselves."""
        return self._checked(function, len(args)), tuple(map(self.operand, args))

    def begin(self, function: str, args: Sequence[Decimal]) -> core.State:
        """The reference engine's state before the first clock of a prepared call."""
        if self.engine == "rtl":
            message = "the twin cannot be stepped or traced; the reference engine serves"
            warnings.warn(Notice(message), stacklevel=1)
        numbers = [operands.to_number(value, self.description) for value in args]
        return core.start(self.image, self._address(function), numbers)

    def conclude(
        self, function: str, args: tuple[Decimal, ...], outcome: Outcome | Stopped
    ) -> Result:
        """The second half of `call`: the result, or the fault with its source line."""
        if isinstance(outcome, Stopped):
            raise self._fault(function, args, outcome)
        flags = outcome.flags
        value = None if flags & NO_RESULT else operands.to_decimal(outcome.result, self.description)
        return Result(function, args, value, flags, outcome.cycles, outcome.microinstructions)

    def _checked(self, function: str, given: int) -> str:
        if type(function) is str and self.functions.get(function) == given:
            return function
        name = self.resolve(function)
        if given != (arity := self.functions[name]):
            raise DecsimError(f"{name} takes {counted(arity, 'argument')}, not {given}")
        return name

    def _address(self, function: str) -> int:
        return self.image.entries[function].address

    def _fault(self, function: str, args: Sequence[Decimal], stop: Stopped) -> MachineFault:
        place, call = self.image.origins[stop.address].place, " ".join(map(str, (function, *args)))
        return MachineFault(f"{place}: {call}: {stop.fault.explain(self.max_cycles)}")


def _with_reference(record: Function, reference: Reference) -> Function:
    from decsim.functions.reference import with_reference  # which loads mpmath

    return with_reference(record, reference)


def firmware_name(firmware: File) -> str:
    """A shipped firmware's name in lower case, or a directory's path, which differs from all."""
    name = os.fspath(firmware)
    if name.lower() not in shipped_firmwares():
        return name
    return name.lower() if isinstance(firmware, str) else os.path.join(os.curdir, name)


def function_names(only: str | Iterable[str]) -> tuple[str, ...]:
    """The names that `only` gives, as a list or with commas between them."""
    words = [only] if isinstance(only, str) else list(only)
    if not all(isinstance(word, str) for word in words):
        raise DecsimError(f"only takes the names of functions, such as 'sin', not {words!r}")
    if not (names := [name for word in words for name in word.replace(",", " ").split()]):
        raise DecsimError("--only needs the names of functions, such as sin,cos")
    return tuple(dict.fromkeys(names))


def _entry_named(function: str, entries: Collection[str], firmware: str) -> str:
    for name in (function.strip().lower(), long_form(function)):
        if name in entries:
            return name
    raise hints.unknown_function(function, entries, firmware)


def shipped_schemes() -> tuple[str, ...]:
    """The schemes of the common block; the `paper` firmware has them all."""
    return find_firmware("paper").schemes


def _is_shipped(image: Image, entry: str) -> bool:
    """Whether an entry is declared in a shipped file, or in an unchanged copy of one."""
    declares = re.compile(
        rf"^\s*\.entry\s+{re.escape(entry)}\b", re.IGNORECASE | re.MULTILINE
    ).search
    return all(text in _shipped_texts() for text in image.sources.values() if declares(text))


@cache
def _shipped_texts() -> frozenset[str]:
    return frozenset(path.read_text("utf-8") for path in SHIPPED_FIRMWARE.rglob("*.uasm"))


def _choose(what: str, given: str, choices: Iterable[str]) -> str:
    if (choice := given.strip().lower()) not in choices:
        raise hints.unknown_choice(what, given, choices)
    return choice


def _paths(files: File | Iterable[File]) -> tuple[Path, ...]:
    return (Path(files),) if isinstance(files, str | os.PathLike) else tuple(map(Path, files))


def _cycle_limit(asked: int | None, machine: Description) -> int:
    """By default a million clocks, or the time of some 4,000 multiplications if that is longer."""
    if asked is None:
        return max(1_000_000, 20_000 * machine.width * machine.pass_clocks)
    if not 1 <= asked <= 10**15:
        raise DecsimError(f"the cycle limit must be from 1 to 10^15, not {asked}")
    return asked
