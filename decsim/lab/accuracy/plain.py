"""Frozen dataclasses to JSON's types and back, without loss, led by their annotations."""

from collections.abc import Mapping
from dataclasses import is_dataclass
from decimal import Decimal
from enum import Enum
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin, get_type_hints

_annotations = cache(get_type_hints)


def to_plain(value: Any) -> Any:
    if isinstance(value, Enum):
        return value.value
    if isinstance(value, Decimal):
        return str(value)
    if isinstance(value, tuple):
        return [to_plain(item) for item in value]
    if isinstance(value, Mapping):
        return sorted([to_plain(key), to_plain(item)] for key, item in value.items())
    if is_dataclass(value):
        return {name: to_plain(item) for name, item in vars(value).items()}
    return value


def from_plain(kind: Any, data: Any) -> Any:
    """The value of type `kind` that `data` stands for; ValueError if there is none."""
    try:
        return _read(kind, data)
    except (TypeError, LookupError, ArithmeticError) as error:
        raise ValueError(f"not a {kind.__name__.lower()}: {error!r}") from None


def _read(kind: Any, data: Any) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if data is None else _read(inner[0], data)
    if origin is tuple:
        kinds = inner[:1] * len(data) if inner[-1] is ... else inner
        return tuple(_read(*pair) for pair in zip(kinds, data, strict=True))
    if origin is Mapping:
        return {_read(inner[0], key): _read(inner[1], item) for key, item in data}
    if issubclass(kind, Enum):
        return kind(data)
    if kind not in (int, float, Decimal):
        return kind(**{name: _read(hint, data[name]) for name, hint in _annotations(kind).items()})
    if type(data) is not (str if kind is Decimal else kind) or not Decimal(str(data)).is_finite():
        raise TypeError(data)
    return kind(data)
