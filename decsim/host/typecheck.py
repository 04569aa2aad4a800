"""Checks the arguments of public functions against their type annotations."""

import inspect
import numbers
import os
import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from functools import cache, wraps
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from decsim.errors import DecsimError, unknown
from decsim.text.decimal_context import Parameters, Value, in_own_context

_WORDS = {
    bool: "True or False",
    int: "an int",
    float: "a float",
    os.PathLike: "a path",
    Callable: "a function",
    Iterable: "a list",
    Mapping: "a mapping",
    NoneType: "None",
}


def checked(function: Callable[Parameters, Value]) -> Callable[Parameters, Value]:
    """Make a public function refuse a wrong argument with a `DecsimError`.

    The error describes the parameter's type, or quotes the text of `Annotated[type, "text"]`. The
    function also runs in the library's own `decimal` context.
    """
    name = function.__qualname__.removesuffix(".__init__")
    signature = inspect.signature(function)

    @cache
    def hint_of(key: str) -> Any:
        hint = function.__annotations__.get(key, Any)
        return eval(hint, function.__globals__) if isinstance(hint, str) else hint

    @wraps(function)
    def wrapped(*args: Parameters.args, **keywords: Parameters.kwargs) -> Value:
        bound = _bind(name, signature, args, keywords)
        for key, given in bound.arguments.items():
            hint = hint_of(key)
            several = signature.parameters[key].kind is inspect.Parameter.VAR_POSITIONAL
            for value in given if several else [given]:
                if not _fits(value, hint):
                    subject = f"each of {key}" if several else key
                    raise DecsimError(
                        f"{name}: {subject} must be {_describe(hint)}, not {reprlib.repr(value)}"
                    )
            if isinstance(given, str) and "\0" in given and "PathLike" in str(hint):
                raise DecsimError(f"{name}: {key} must be a path, which has no NUL, not {given!r}")
            if isinstance(given, numbers.Integral) and not isinstance(given, int):
                bound.arguments[key] = int(given)  # numpy's, which JSON and Decimal refuse
        return function(*bound.args, **bound.kwargs)

    return in_own_context(wrapped)


def _bind(
    name: str, signature: inspect.Signature, args: Iterable[object], keywords: Mapping[str, object]
) -> inspect.BoundArguments:
    try:
        return signature.bind(*args, **keywords)
    except TypeError as error:
        parameters = signature.parameters.values()
        known = [p.name for p in parameters if p.kind is not p.VAR_POSITIONAL and p.name != "self"]
        for key in keywords:
            if key not in known:
                raise unknown(f"option of {name}", key, known) from None
        raise DecsimError(f"{name}: {error}") from None


def _fits(value: object, hint: Any) -> bool:
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind is Annotated:
        return _fits(value, parts[0])
    if kind in (Union, UnionType):
        return any(_fits(value, part) for part in parts)
    if kind is bool:  # also 0, 1, None and numpy's booleans
        return str(value) in ("True", "False", "0", "1", "None") and not isinstance(value, str)
    if kind in (int, float):
        number = numbers.Integral if kind is int else numbers.Real | Decimal
        return isinstance(value, number) and not isinstance(value, bool)
    if kind is Callable and callable(value) and parts and parts[0] is not ...:
        return _takes(value, len(parts[0]))
    if kind is Mapping and isinstance(value, Mapping):
        return all(_fits(key, parts[0]) and _fits(item, parts[1]) for key, item in value.items())
    if kind is Iterable and isinstance(value, str | bytes | Mapping):
        return False
    if kind is Iterable and isinstance(value, Collection):  # an iterator can be read only once
        return getattr(value, "ndim", 1) > 0 and all(_fits(item, parts[0]) for item in value)
    return kind is Any or isinstance(value, kind)


def _takes(function: Callable[..., object], count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError) as error:
        return isinstance(error, ValueError)  # a built-in function may have no signature
    return True


def _describe(hint: Any) -> str:
    kind, parts = get_origin(hint) or hint, get_args(hint)
    if kind is Annotated:
        return str(parts[1])
    if kind in (Union, UnionType):
        *others, last = dict.fromkeys(map(_describe, parts))
        return f"{', '.join(others)} or {last}" if others else last
    if kind is Iterable and parts[0] not in (Any, object):
        return f"a list (each {_describe(parts[0])})"
    return _WORDS.get(kind) or f"a {kind.__name__}"
