"""`Computer`: a machine description, a firmware and an engine."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import replace
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from decsim.asm import hints
from decsim.asm.assembler import assemble, find_firmware
from decsim.asm.sources import shipped_firmwares
from decsim.computer import pickling, records
from decsim.computer.meter import Meter, Meters
from decsim.computer.number import MachineNumber, make_number
from decsim.computer.options import (
    PRECISIONS,
    File,
    cycle_limit,
    firmware_name,
    function_names,
    read_choice,
    read_paths,
    shipped_schemes,
)
from decsim.computer.result import Result as Result
from decsim.computer.result import given
from decsim.computer.session import Session
from decsim.engines.choice import ENGINES, Engines
from decsim.engines.session_memory import SessionMemory
from decsim.errors import DecsimError, MachineFault, Notice
from decsim.functions.catalogue import long_form
from decsim.functions.record import Function, Reference
from decsim.host.typecheck import checked
from decsim.machine import core
from decsim.machine.description import RANGES, Description, Rounding, describe
from decsim.machine.isa import NO_RESULT
from decsim.machine.modes import ANGLES, DYNAMIC, MODES, Mode
from decsim.machine.numbers import encodings, ieee, operands
from decsim.machine.numbers.arguments import RoundedArgument, read_argument
from decsim.machine.numbers.operands import Argument
from decsim.machine.numbers.plain import IeeeNumbers, PlainNumbers
from decsim.machine.outcome import Kept, Outcome, Stopped
from decsim.text.decimal_context import in_own_context
from decsim.text.files import collecting_inputs
from decsim.text.notation import counted

if TYPE_CHECKING:
    from decsim.computer.map import MapResult
    from decsim.functions.inlining import Definition
    from decsim.machine.numbers.columns import Log, Numbers, Outcomes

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
        self.precision = read_choice("precision", precision, PRECISIONS)
        self.scheme = scheme.strip().lower() if self.schemes else scheme
        if self.schemes and self.scheme not in self.schemes:
            raise hints.unknown_scheme(scheme, self.schemes, self.firmware)
        self.angle = read_choice("angle", angle, (*ANGLES, DYNAMIC))
        self.engine = read_choice("engine", engine, ENGINES)
        self.options: Mapping[str, Any] = {
            "precision": self.precision,
            "firmware": firmware,
            "scheme": self.scheme,
            "machine": machine,
            "settings": dict(settings or {}),
            "load": read_paths(load),
            "coeffs": read_paths(coeffs),
            "angle": self.angle,
            "engine": self.engine,
            "max_cycles": max_cycles,
            "only": None if only is None else function_names(only),
        }

        defaults = {"digits": PRECISIONS[self.precision], "guard": found.guard, **found.ieee}
        self._directory = found.directory
        with collecting_inputs() as inputs:
            described = describe(
                defaults, None if machine is None else Path(machine), settings or {}
            )
            for key, fixed in found.ieee.items():
                if getattr(described, key) != fixed:
                    raise DecsimError(f"the firmware {self.firmware} has its own {key}, {fixed}")
            self._build(replace(described, ieee=bool(found.ieee)), max_cycles)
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
        self.max_cycles = cycle_limit(max_cycles, machine)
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
        self.loaded_functions = [name for name in self.functions if name in self.assembly.loaded]
        self._engines = Engines(self.image, self.engine, self.max_cycles)
        # The mode of a plain call; and that of each pair of numbers in the mode register.
        self.mode = Mode(str(machine.first_rounding), self.angle.replace(DYNAMIC, ANGLES[0]))
        roundings, angles = (
            MODES[key] if key in self.image.dynamic else [first]
            for key, first in self.mode._asdict().items()
        )
        self._modes = [[Mode(rounding, angle) for angle in angles] for rounding in roundings]
        self._machines = {each: replace(machine, rounding=Rounding(each)) for each in roundings}
        self._plain = [*map(IeeeNumbers if machine.ieee else PlainNumbers, self._machines.values())]
        self._meters = Meters()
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

    def record(
        self,
        function: str,
        reference: Reference | None = None,
        *,
        mode: Mode | None = None,
        result: int = 0,
    ) -> Function | None:
        """The record by which a result is judged and sampled; None if nothing is known of it.

        It is made from the entry's `.computes`, or else it is the catalogue's of the same name and
        arity. A `reference`, which is a formula or a Python function, overrides its true values.
        """
        name = self.resolve(function)
        return records.entry_record(self.image, name, mode or self.mode, reference, result)

    @property
    def definitions(self) -> dict[str, Definition]:
        return records.definitions(self.image)

    def mode_of(self, numbers: Sequence[int]) -> Mode:
        """The mode that the fields of the mode register stand for."""
        return self._modes[numbers[0]][numbers[1]] if numbers else self.mode

    def in_mode(self, mode: Mode | None) -> Description:
        """The description of a machine that is fixed in a mode, by default that of a plain call."""
        return self._machines[(mode or self.mode).rounding]

    def operand(self, argument: Argument | MachineNumber, mode: Mode | None = None) -> Decimal:
        """The machine number that stands for an argument."""
        if isinstance(argument, MachineNumber):
            argument = argument.value
        elif isinstance(argument, str) and not operands.PLAIN_NUMBER.fullmatch(argument):
            return self.reading(argument, mode).value
        return operands.operand(argument, self.in_mode(mode))

    def reading(self, argument: Argument, mode: Mode | None = None) -> RoundedArgument:
        """`operand`, with a notice if that is not the argument as it was written."""
        return read_argument(argument, self.in_mode(mode), (mode or self.mode).angle)

    def _read(self, argument: Any, round_floats: bool = False, mode: Mode | None = None) -> Decimal:
        """`operand`, with a warning if a constant such as `pi/4` had to be rounded."""
        if round_floats and operands.is_float(argument):
            argument = operands.rounded_float(argument, self.description)
        elif isinstance(argument, str) and not operands.PLAIN_NUMBER.fullmatch(argument):
            argument, notice = self.reading(argument, mode)
            if notice:
                warnings.warn(Notice(notice), stacklevel=1)
        return self.operand(argument, mode)

    def call(self, function: str, *args: Argument | MachineNumber) -> Result:
        """Run one microprogram to its end. Its state starts from zero, and is not kept."""
        return self.call_in(None, function, args)

    def session(self) -> Session:
        """A run of calls that keeps the state and the modes from one to the next."""
        return Session(self)

    def call_in(self, memory: SessionMemory | None, function: str, args: Sequence[Any]) -> Result:
        """A call of the session that has this memory, or a plain one."""
        if type(function) is not str or self.functions.get(function) != len(args):
            function = self._checked(function, len(args))
        result = self._call_quickly(memory, function, args) or self._call_on_any_engine(
            memory, function, args
        )
        if self._meters.open:
            self._meters.count(function, 1, result.cycles, result.microinstructions, result.flags)
        return result

    def _call_quickly(
        self, memory: SessionMemory | None, name: str, args: Sequence[object]
    ) -> Result | None:
        """The usual call: native, on plain numbers, and soon over without a fault. Else None."""
        engine, image, mode, rounding = self._engines.single_calls, self.image, None, 0
        if image.dynamic:
            rounding, angle = (memory.modes[0], memory.modes[1]) if memory else (0, 0)
            mode = self._modes[rounding][angle]
        plain = self._plain[rounding]
        if engine is None or (read := plain.read(args)) is None:
            return None
        ending = engine.run(image.entries[name], read[1], memory.address if memory else 0)
        if ending is None:
            return None
        registers, flags, cycles, words = ending
        if len(registers) == 1 and NO_RESULT.isdisjoint(flags):
            value = plain.value(*registers[0])
            return Result(name, read[0], value, flags, cycles, words, None, mode)
        values = given([plain.value(*each) for each in registers], flags, self.description)
        first = values[0] if values else None
        return Result(name, read[0], first, flags, cycles, words, values, mode)

    @in_own_context
    def _call_on_any_engine(
        self, memory: SessionMemory | None, name: str, args: Sequence[Argument | MachineNumber]
    ) -> Result:
        mode = self.mode_of(memory.modes if memory else ())
        values = tuple(self._read(arg, mode=mode) for arg in args)
        if result := self._call_quickly(memory, name, values):
            return result
        numbers = [operands.to_number(value, self.description) for value in values]
        ended = self._engines.one(self._address(name), numbers, memory)
        return self.conclude(name, values, ended, mode)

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
        found = MapResult(name, args, outcomes, self.mode if self.image.dynamic else None)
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

    @in_own_context
    def convert(self, text: str) -> Result:
        """Have an IEEE machine round a text to its format. Any that is no number is `invalid`."""
        if not (self.description.ieee and isinstance(text, str)):
            raise DecsimError("convert takes a str, on a firmware such as decimal64")
        entry, exact = ieee.conversion(text, self.description)
        number = operands.to_number(exact, self.description)
        ended = self._engines.one(self._address(self.resolve(entry)), [number])
        return self.conclude(entry, (exact,), ended)

    @in_own_context
    def encode(self, value: Argument | MachineNumber, encoding: str = "dpd") -> int:
        """A number's word in an interchange encoding of IEEE 754, `dpd` or `bid`."""
        return encodings.encode(self.operand(value), self.description, encoding)

    @checked
    def decode(self, word: int, encoding: str = "dpd") -> Decimal:
        """The inverse of `encode`. It reads words that are not canonical too."""
        return encodings.decode(word, self.description, encoding)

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

    def log_many(
        self, function: str, *args: Numbers, memory: SessionMemory | None = None
    ) -> Iterator[Log]:
        """Run as `call_many` does, and tell what each word spent its clocks on."""
        name = self._checked(function, len(args))
        for log in self._engines.logs(self._address(name), args, memory):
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
        self, function: str, args: Sequence[Argument | MachineNumber], mode: Mode | None = None
    ) -> tuple[str, tuple[Decimal, ...]]:
        """The first half of `call`, for tools that clock the machine themselves."""
        return self._checked(function, len(args)), tuple(self.operand(arg, mode) for arg in args)

    def begin(self, function: str, args: Sequence[Decimal], kept: Kept | None = None) -> core.State:
        """The reference engine's state before the first clock of a prepared call."""
        if self.engine == "rtl":
            message = "the twin cannot be stepped or traced; the reference engine serves"
            warnings.warn(Notice(message), stacklevel=1)
        numbers = [operands.to_number(value, self.description) for value in args]
        return core.start(self.image, self._address(function), numbers, kept)

    def conclude(
        self,
        function: str,
        args: tuple[Decimal, ...],
        outcome: Outcome | Stopped,
        mode: Mode | None = None,
    ) -> Result:
        """The second half of `call`: the result, or the fault with its source line."""
        if isinstance(outcome, Stopped):
            raise self._fault(function, args, outcome)
        results, flags, *counts = outcome
        machine = self.description
        values = given([operands.to_decimal(each, machine) for each in results], flags, machine)
        first, mode = (
            values[0] if values else None,
            (mode or self.mode) if self.image.dynamic else None,
        )
        return Result(function, args, first, flags, counts[0], counts[1], values, mode)

    def _checked(self, function: str, count: int) -> str:
        name = self.resolve(function)
        if count != (arity := self.functions[name]):
            raise DecsimError(f"{name} takes {counted(arity, 'argument')}, not {count}")
        return name

    def _address(self, function: str) -> int:
        return self.image.entries[function].address

    def _fault(self, function: str, args: Sequence[Decimal], stop: Stopped) -> MachineFault:
        place, call = self.image.origins[stop.address].place, " ".join(map(str, (function, *args)))
        fault = MachineFault(f"{place}: {call}: {stop.fault.explain(self.max_cycles)}")
        fault.arguments = tuple(args)
        return fault


def _entry_named(function: str, entries: Collection[str], firmware: str) -> str:
    for name in (function.strip().lower(), long_form(function)):
        if name in entries:
            return name
    raise hints.unknown_function(function, entries, firmware)
