"""A session: calls that share the words of `.state`, and the mode register."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterator, Mapping, Sequence, Sized
from decimal import Decimal
from typing import TYPE_CHECKING, Any, Protocol

from decsim.computer.result import Result
from decsim.engines.session_memory import SessionMemory
from decsim.errors import DecsimError, unknown
from decsim.machine.image import Image
from decsim.machine.modes import DYNAMIC_OPTIONS, MODES, Mode
from decsim.machine.numbers import operands
from decsim.machine.outcome import Kept
from decsim.text.decimal_context import in_own_context
from decsim.text.notation import counted

if TYPE_CHECKING:
    from decsim.machine.numbers.operands import Argument

_INDEXED = re.compile(r"(.*?)\s*\[\s*(-?[0-9]{1,9})\s*\]")


class Caller(Protocol):
    """What a session needs of its `Computer`."""

    image: Image
    mode: Mode

    def call_in(
        self, memory: SessionMemory | None, function: str, args: Sequence[Any]
    ) -> Result: ...
    def mode_of(self, numbers: Sequence[int]) -> Mode: ...
    def operand(self, argument: Any, mode: Mode | None = None) -> Decimal: ...


class Session:
    """Made by `Computer.session`. It starts from zero, and shares nothing with any other.

    After a call that fails, faults or reaches the cycle limit, the state and the modes hold what
    the call had written by then. Ctrl-C leaves them as they were before the call.
    """

    def __init__(self, computer: Caller, kept: Kept | None = None) -> None:
        self.computer = computer
        self.memory = SessionMemory(computer.image)
        self._lock = threading.Lock()
        if kept:
            self.memory.kept = kept

    def call(self, function: str, *args: Argument) -> Result:
        """Run one microprogram to its end."""
        with self._lock:
            return self.computer.call_in(self.memory, function, args)

    @property
    def state(self) -> SessionState:
        return SessionState(self)

    @property
    def mode(self) -> ModeRegister:
        """It can be given a mapping, or a text such as "rounding=floor angle=deg"."""
        return ModeRegister(self)

    @mode.setter
    def mode(self, modes: Mapping[str, str] | Mode | str) -> None:
        chosen = _read_modes(modes._asdict() if isinstance(modes, Mode) else modes)
        image, first = self.computer.image, self.computer.mode._asdict()
        for key, mode in chosen.items():
            if key not in image.dynamic and mode != first[key]:
                raise DecsimError(
                    f"the {key} of this machine is fixed at {first[key]}; "
                    f"build it with {DYNAMIC_OPTIONS[key]}"
                )
        with self._lock:
            for key in chosen.keys() & image.dynamic:
                self.memory.modes[Mode._fields.index(key)] = MODES[key].index(chosen[key])

    @property
    def current_mode(self) -> Mode:
        return self.computer.mode_of(self.memory.modes)

    def reset(self) -> None:
        """Go back to zero state, and to the first modes."""
        with self._lock:
            self.memory.kept = self.computer.image.cleared

    def store(self, places: range, values: Sequence[Argument]) -> None:
        """Write words of the store's state, each rounded as an argument is."""
        image = self.computer.image
        read = [self.computer.operand(value, self.current_mode) for value in values]
        with self._lock:
            words, modes = self.memory.kept
            changed = dict(zip(image.state_words, words, strict=True))
            for place, value in zip(places, read, strict=True):
                changed[place] = operands.to_number(value, image.description)
            self.memory.kept = Kept(tuple(changed.values()), modes)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy goes on by itself from the same state."""
        return Session, (self.computer, self.memory.kept)

    def __repr__(self) -> str:
        words = counted(len(self.computer.image.state_words), "word")
        return f"<Session: {words} of state, {self.current_mode}>"


class UnknownName(DecsimError, KeyError):
    """A name that a session's state, or its modes, do not have."""

    __str__ = DecsimError.__str__


class IndexOutOfRange(DecsimError, IndexError):
    """A word that an array of state does not have."""


class SessionState(Mapping[str, Any]):
    """A `Decimal` for each word of `.state`, and a list for each array. All can be set."""

    def __init__(self, session: Session) -> None:
        self._session, self._image = session, session.computer.image

    def __iter__(self) -> Iterator[str]:
        return iter(self._image.state)

    def __len__(self) -> int:
        return len(self._image.state)

    @in_own_context
    def __getitem__(self, name: str) -> Any:
        (places, is_array), image = self._find(name), self._image
        words = self._session.memory.kept.words[places.start - image.state_words.start :]
        values = [operands.to_decimal(word, image.description) for word in words[: len(places)]]
        return StateArray(self, name, values) if is_array else values[0]

    @in_own_context
    def __setitem__(self, name: str, value: Any) -> None:
        places, is_array = self._find(name)
        is_list = isinstance(value, Sized) and not isinstance(value, str)
        if is_array and not (is_list and len(value) == len(places)):
            raise DecsimError(f"{name} takes a list of {counted(len(places), 'number')}")
        self._session.store(places, value if is_array else [value])

    def __repr__(self) -> str:
        return repr(dict(self))

    def _find(self, name: str) -> tuple[range, bool]:
        """The words of `total`, `stack` or `stack[2]`, and whether they are a whole array."""
        indexed = _INDEXED.fullmatch(key := str(name).strip().lower())
        if not (words := self._image.state.get(key := indexed[1] if indexed else key)):
            if not self._image.state:
                raise UnknownName(f"unknown state {name!r}; the microcode has no '.state'")
            raise UnknownName(str(unknown("state", key, self._image.state)))
        places = range(words.first, words.first + words.size)
        if not indexed:
            return places, words.is_array
        if not -words.size <= (index := int(indexed[2])) < words.size:
            raise IndexOutOfRange(
                f"index out of range in {name}: {key} has {counted(words.size, 'word')}"
            )
        return range(places[index], places[index] + 1), False


class StateArray(list[Decimal]):
    """An array as it was when it was read. To set one of its words sets the session's."""

    def __init__(self, state: SessionState, name: str, values: list[Decimal]) -> None:
        super().__init__(values)
        self._state, self._name = state, name

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, int) and not -len(self) <= index < len(self):
            self._state[f"{self._name}[{index}]"]  # which raises the error
        return super().__getitem__(index)

    def __setitem__(self, index: Any, value: Any) -> None:
        if isinstance(index, slice):
            changed = [*self._state[self._name]]
            changed[index] = value
            self._state[self._name] = changed
        else:
            self._state[f"{self._name}[{index}]"] = value
        super().__setitem__(slice(None), self._state[self._name])

    def _refuse(self, *args: Any, **keywords: Any) -> Any:
        raise DecsimError(f"only the words of {self._name} can be set, singly or as a whole list")

    append = extend = insert = pop = remove = clear = sort = reverse = __delitem__ = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return list, ([*self],)


class ModeRegister(Mapping[str, str]):
    """A session's `rounding` and `angle`, which can be read and set as attributes or as items."""

    rounding: str
    angle: str
    _session: Session

    def __init__(self, session: Session) -> None:
        object.__setattr__(self, "_session", session)

    def __iter__(self) -> Iterator[str]:
        return iter(MODES)

    def __len__(self) -> int:
        return len(MODES)

    def __getitem__(self, key: str) -> str:
        if key not in MODES:
            raise UnknownName(str(unknown("kind of mode", str(key), MODES)))
        return str(getattr(self._session.current_mode, key))

    def __setitem__(self, key: str, mode: str) -> None:
        self._session.mode = {key: mode}

    def __getattr__(self, key: str) -> str:
        if key not in MODES:
            raise AttributeError(f"the modes are rounding and angle, not {key!r}")
        return self[key]

    __setattr__ = __setitem__

    def update(self, modes: Mapping[str, str] = {}, **more: str) -> None:
        self._session.mode = {**modes, **more}

    def __repr__(self) -> str:
        return f"<mode {self._session.current_mode}>"


def _read_modes(modes: Mapping[str, str] | str) -> dict[str, str]:
    example = "rounding=floor angle=deg"
    if isinstance(modes, str):
        pairs = [
            word.split("=") for word in re.sub(r"\s*=\s*", "=", modes).replace(",", " ").split()
        ]
    elif isinstance(modes, Mapping):
        pairs = [[str(key), str(mode)] for key, mode in modes.items()]
    else:
        raise DecsimError(f"modes are a mapping, or a text such as {example!r}, not {modes!r}")
    chosen: dict[str, str] = {}
    for pair in pairs:
        if len(pair) != 2:
            raise DecsimError(f"a mode is set as in {example!r}, not by {'='.join(pair)!r}")
        key, mode = (word.strip().lower().replace("_", "-") for word in pair)
        if key not in MODES:
            raise unknown("kind of mode", pair[0], MODES)
        if mode not in MODES[key]:
            raise unknown(f"{key} mode", pair[1], MODES[key])
        if chosen.setdefault(key, mode) != mode:
            raise DecsimError(f"the {key} is given twice")
    return chosen
