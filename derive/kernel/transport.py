"""Pass Python objects between processes, unchanged.

Plain pickling would evaluate a formula that was kept as typed, and would refuse a lambda, or anything that was defined
in a notebook, a test or a derivation's own file.
"""

import copyreg
import functools
import io
import sys
import types
from collections.abc import Callable
from typing import Any

import cloudpickle
import sympy as sp
from sympy.core.function import UndefinedFunction
from sympy.core.singleton import Singleton

from derive.kernel.derivation import Derivation

_CACHED_FUNCTION = type(functools.cache(len))
_NOT_STATE = ("_args", "_mhash", "_assumptions")


def pack(value: Any) -> bytes:
    """For `pickle.loads` in another process of this run."""
    stream = io.BytesIO()
    _Packer(stream).dump(value)
    return stream.getvalue()


def pack_for_newcomer(value: Any) -> bytes:
    """For a process that has only just started. What cannot be sent is replaced by a stand-in that fails when used."""
    stream = io.BytesIO()
    _NewcomerPacker(stream).dump(value)
    return stream.getvalue()


def attributes(formula: sp.Basic) -> dict[str, Any]:
    """What a SymPy object holds besides its arguments."""
    names = [*copyreg._slotnames(type(formula)), *getattr(formula, "__dict__", ())]  # type: ignore[attr-defined]
    return {name: getattr(formula, name) for name in names if name not in _NOT_STATE and hasattr(formula, name)}


class _Packer(cloudpickle.Pickler):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, sp.Basic):
            return _taken_apart(value)
        if isinstance(value, UndefinedFunction):
            return NotImplemented  # SymPy has its own way
        if isinstance(value, type) and not _is_importable(value):
            return self.reduce_own_class(value)
        if isinstance(value, types.FunctionType) and not _is_importable(value):
            return self._dynamic_function_reduce(value)
        if isinstance(value, _CACHED_FUNCTION) and not _is_importable(value):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)

    def reduce_own_class(self, kind: type) -> Any:
        """The receiver probably has this class already, and a copy would fail its `isinstance`."""
        if kind.__module__ == "builtins":
            return super().reducer_override(kind)
        return _known_class, (kind.__module__, kind.__qualname__, id(kind), pack_for_newcomer(kind))


class _NewcomerPacker(_Packer):
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Derivation) and value.origin:
            return _made_again, (value.origin, _outline(value))
        reduced = super().reducer_override(value)
        if reduced is NotImplemented and not isinstance(value, type | types.FunctionType | sp.Basic):
            try:
                return self.dispatch_table.get(type(value), lambda other: other.__reduce_ex__(self.proto))(value)
            except Exception:
                return _Unsent, (type(value).__name__,)
        return reduced

    def reduce_own_class(self, kind: type) -> Any:
        module = sys.modules.get(kind.__module__)
        if module is None or kind.__module__ in ("builtins", *cloudpickle.list_registry_pickle_by_value()):
            return cloudpickle.Pickler.reducer_override(self, kind)
        cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.Pickler.reducer_override(self, kind)
        finally:
            cloudpickle.unregister_pickle_by_value(module)


class _Unsent:
    def __init__(self, kind: str) -> None:
        self._kind = kind

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise TypeError(f"a {self._kind} cannot be sent to a worker process: make it inside the check")

    __getattr__ = __call__ = __bool__ = __eq__ = __enter__ = __exit__ = _refuse
    __hash__ = object.__hash__


def _is_importable(definition: Any) -> bool:
    """Whether a new process would find this function or class under its name. It would not find a test module."""
    found: Any = sys.modules.get(definition.__module__)
    if found is None or not _is_on_the_path(found):
        return False
    for name in definition.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is definition


@functools.cache
def _is_on_the_path(module: types.ModuleType) -> bool:
    package = module.__name__.partition(".")[0]
    if package == "__main__" or type(getattr(module, "__loader__", None)).__module__.startswith("_pytest"):
        return False
    if package in ("derive", "numerics") or package in sys.stdlib_module_names:
        return True
    origin = getattr(getattr(sys.modules.get(package), "__spec__", None), "origin", None)
    specs = (finder.find_spec(package, None) for finder in sys.meta_path if hasattr(finder, "find_spec"))
    return any(spec and spec.origin == origin for spec in specs)


def _taken_apart(formula: sp.Basic) -> Any:
    if isinstance(formula, sp.Symbol | sp.Number) or isinstance(type(formula), Singleton):
        return NotImplemented
    # A function may refer back to the object that holds it, so it is put in afterwards.
    state = attributes(formula)
    functions = {name: part for name, part in state.items() if callable(part) and not isinstance(part, sp.Basic | type)}
    rest = {name: part for name, part in state.items() if name not in functions}
    return _put_together, (type(formula), formula._args, rest), functions or None, None, None, _give


def _put_together(kind: type[sp.Basic], arguments: tuple[Any, ...], state: dict[str, Any]) -> sp.Basic:
    return _give(sp.Basic.__new__(kind, *arguments), state)


def _give(formula: sp.Basic, state: dict[str, Any]) -> sp.Basic:
    for name, part in state.items():
        object.__setattr__(formula, name, part)
    return formula


def _outline(derivation: Derivation) -> list[str]:
    def written(formula: Any) -> str:
        try:
            return sp.sstr(formula, order="none")
        except Exception:  # a user's own class may fail to print in any way
            return type(formula).__name__

    return [written((claim.id, claim.statement, claim.correction, *claim.conditions)) for claim in derivation]


def _made_again(origin: Callable[[], Derivation], outline: list[str]) -> Derivation:
    """What a worker checks must be what the page will show."""
    derivation = origin()
    if _outline(derivation) != outline:
        raise ValueError("the derivation's file gave other statements when it was run again")
    return derivation


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


@functools.cache
def _known_class(module: str, name: str, address: int, copy: bytes) -> Any:
    """This process's own class of that name, or else the copy. After a fork, a class even keeps its address."""
    known: dict[Any, type] = {}
    waiting = [object]
    while waiting:
        unseen = [kind for kind in type.__subclasses__(waiting.pop()) if id(kind) not in known]
        known.update((id(kind), kind) for kind in unseen)
        waiting += unseen
    alike = [kind for kind in known.values() if (kind.__qualname__, vars(kind).get("__module__")) == (name, module)]
    alike = [kind for kind in alike if id(kind) == address] or alike
    return alike[0] if len(alike) == 1 else cloudpickle.loads(copy)
