"""The names in a formula as it was typed, and the ways in which notation could silently mean something else."""

import inspect
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Field, NotationError, Operator, blank, tensors, x, y, z
from derive.calculus.coordinates import TEMPLATES
from derive.calculus.nodes import Applied
from numerics.grammar.names import GREEK


def names_in(formula: Any) -> frozenset[Any]:
    """Its symbols, fields, generic functions and operators with no rule: all that a line could give a meaning."""
    return _names_in(formula) if isinstance(formula, sp.Basic) else frozenset()


@lru_cache(maxsize=20_000)
def _names_in(formula: Any) -> frozenset[Any]:
    if formula == blank:
        return frozenset()
    if isinstance(formula, Field):
        return frozenset({formula, *formula.of}) | names_in(formula.value)
    if isinstance(formula, Operator):
        return frozenset({formula}) if formula.rule is None else _names_of_rule(formula.rule)
    own = {formula} if formula.is_Symbol else {formula.func} if isinstance(formula, AppliedUndef) else set()
    return frozenset(own).union(*map(names_in, formula.args))


def _names_of_rule(rule: Any) -> frozenset[Any]:
    """A rule in Python may bring in names of its own."""
    if not inspect.isfunction(rule) or rule.__module__.startswith("derive.calculus"):
        return names_in(rule) if isinstance(rule, sp.Basic) else frozenset()
    outer = inspect.getclosurevars(rule)
    used = [*outer.globals.values(), *outer.nonlocals.values()]
    return frozenset().union(*(names_in(value) for value in used if isinstance(value, sp.Expr)))


def by_text(formulas: Iterable[Any]) -> dict[str, Any]:
    """The symbols and fields that a condition in words may name."""
    named = {name for formula in formulas for name in names_in(formula) if isinstance(name, sp.Symbol | Field)}
    texts = {name: name.name.removeprefix("\\") for name in sorted(named, key=sp.default_sort_key)}
    return {GREEK.get(text, text): name for name, text in texts.items()}


def clash(formulas: Iterable[Any]) -> str:
    """The name of two things that differ, and would print alike."""
    seen: dict[tuple[str, bool], Any] = {}
    formulas = [formula for formula in formulas if isinstance(formula, sp.Basic)]
    for variable, body, _ in (found for formula in formulas for found in operations(formula)):
        if type(variable) is sp.Symbol and any(s != variable and s.name == variable.name for s in body.free_symbols):
            return variable.name
    for name in {n for formula in formulas for n in names_in(formula) & (formula.free_symbols | formula.atoms(Field))}:
        if isinstance(name, Field):
            key, meaning = (name.name, bool(name.of)), (name.rank, len(name.of), name.latex, name.complex)
            meaning = meaning if name.of or name.rank or name.latex else name.doit()
        elif isinstance(name, sp.Symbol) and not name.is_Dummy:
            key, meaning = (name.name, False), name
        else:
            continue
        if getattr(name, "value", None) is None and seen.setdefault(key, meaning) != meaning:
            return key[0]
    return ""


@lru_cache(maxsize=4096)
def operations(formula: Any) -> tuple[tuple[Any, Any, bool], ...]:
    """The variable of each derivative or integral, the formula that it acts on, and whether it is a derivative."""
    return tuple(found for part in sp.preorder_traversal(formula) for found in _operations(part))


def _operations(part: Any) -> Iterator[tuple[Any, Any, bool]]:
    match part:
        case sp.Derivative():
            yield from ((variable, part.expr, True) for variable in part.variables)
        case Applied() if part.operator.rule is tensors.differentiate:
            yield part.operands[1], part.operands[0], True
        case Applied() if part.operator.name in TEMPLATES:
            yield from ((variable, part.operands[0], True) for variable in (x, y, z))
        case sp.Integral() | sp.Sum() | sp.Product():
            yield from ((variable, part.function, False) for variable in part.variables)
        case sp.Limit():
            yield part.args[1], part.args[0], False


def refuse_derivatives_of_constants(formula: Any, defined: Any) -> None:
    """∂v/∂t of a bare symbol v is zero, and whoever writes it meant v to vary."""
    for variable, body, is_derivative in operations(formula):
        is_constant = body.is_Symbol or (isinstance(body, Field) and not body.free_symbols and body != blank)
        is_undefined = body not in defined and variable not in defined and getattr(body, "value", None) is None
        if is_derivative and is_constant and body not in (variable, x, y, z) and is_undefined:
            raise NotationError(f"{body} is differentiated, but is a constant: declare it as a Field, with `of`")
