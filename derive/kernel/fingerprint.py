"""A name for a value that is the same in every process of a run, and that no other value has.

`repr` will not do: it drops a symbol's assumptions, the middle of an array, and what a closure holds.
"""

import dataclasses
import hashlib
import os
import types
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.core.function import UndefinedFunction

from derive.kernel.transport import attributes

_opaque: dict[int, Any] = {}  # what could only be named by its address is kept alive, so that nothing else takes it


def fingerprint(value: Any) -> str:
    return hashlib.sha256(_spelled(value, [], {}).encode(errors="backslashreplace")).hexdigest()


def _spelled(value: Any, inside: list[int], done: dict[int, tuple[Any, str]]) -> str:
    if value is None or type(value) in (bool, float, complex, str, bytes):
        return repr(value)
    if type(value) is int:
        return hex(value)
    if id(value) in inside:
        return f"<{inside.index(id(value))}>"
    if id(value) not in done:
        parts = [_spelled(part, [*inside, id(value)], done) for part in _parts(value)]
        if type(value) in (set, frozenset):
            parts.sort()
        text = f"{type(value).__name__}({','.join(parts)})"
        done[id(value)] = value, hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()
    return done[id(value)][1]


def _parts(value: Any) -> Any:
    if type(value) in (tuple, list, set, frozenset):
        return value
    if type(value) is dict:
        return value.items()
    match value:
        case UndefinedFunction():
            return value.name, sorted(value._kwargs.items(), key=lambda item: item[0])
        case sp.Basic():
            rules = [part for part in attributes(value).values() if callable(part)]
            return type(value), *value._hashable_content(), *rules
        case type():
            is_local = "<locals>" in value.__qualname__
            members = [part for name, part in vars(value).items() if is_local and not name.startswith("_")]
            return value.__module__, value.__qualname__, *members
        case types.FunctionType():
            return value.__code__, value.__defaults__, value.__kwdefaults__, *_enclosed(value)
        case types.CodeType():
            return value.co_filename, value.co_firstlineno, value.co_code, value.co_consts, value.co_names
        case types.ModuleType():
            return (value.__name__,)
        case _ if dataclasses.is_dataclass(value):
            return type(value), *(getattr(value, field.name, None) for field in dataclasses.fields(value))
        case _ if callable(value) and hasattr(value, "cache_info"):
            return (value.__wrapped__,)
    return _reduced(value)


def _enclosed(function: types.FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # not yet assigned
            yield cell.cell_contents


def _reduced(value: Any) -> Any:
    """What pickling would keep, without what the object has only cached."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        _opaque[id(value)] = value
        return os.getpid(), id(value)
    if isinstance(reduced, str):
        return getattr(value, "__module__", None), reduced
    parts: list[Any] = list(reduced)
    maker, arguments, state, *items = [*parts, None]
    if type(state) is dict:
        state = {k: v for k, v in state.items() if not isinstance(getattr(type(value), str(k), None), cached_property)}
    return maker, arguments, state, *(list(each or ()) for each in items[:2])
