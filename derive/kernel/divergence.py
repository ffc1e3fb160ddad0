"""Equality up to a divergence, which is equality of averages over a period.

An expression in generic periodic functions averages to zero, whatever the functions, exactly when it vanishes with
them, and its variational derivative by each averages to zero over the coordinates that the function lacks.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from derive.calculus.tensors import differentiate, entries
from derive.judge.jets import Jet, from_jets, has_plain_arguments, jet, jets_in, with_jets
from derive.judge.verdict import Outcome, all_of, undecided
from derive.kernel.identity import vanishes


def variational_derivative(density: sp.Expr, function: sp.Expr) -> sp.Expr:
    """δ/δf of the integral of `density`: every derivative of f integrated by parts."""
    return from_jets(_variation(with_jets(density), with_jets(function), set(function.args)))


def _base(call: Jet, coordinates: set[sp.Symbol]) -> Jet:
    """The jet without its derivatives by the coordinates."""
    return jet(call.name, tuple(n * (a not in coordinates) for a, n in zip(call.args, call.orders, strict=True)))(
        *call.args
    )


def _variation(density: sp.Expr, function: Jet, coordinates: set[sp.Symbol]) -> sp.Expr:
    total, name = sp.S.Zero, sp.Dummy(real=True)
    for call in (call for call in jets_in(density) if _base(call, coordinates) == function):
        term = differentiate(density.xreplace({call: name}), name).xreplace({name: call})
        for variable, order in zip(call.args, call.orders, strict=True):
            term = (-1) ** order * differentiate(term, variable, order) if variable in coordinates else term
        total += term
    return total


def averages_to_zero(value: Any, coordinates: Sequence[sp.Symbol]) -> Outcome:
    """Is every component a divergence, for generic functions that are periodic in the coordinates?"""
    return all_of(
        _is_divergence(with_jets(sp.sympify(entry, strict=True)), set(coordinates)) for entry in entries(value)
    )


def _is_divergence(density: sp.Expr, coordinates: set[sp.Symbol]) -> Outcome:
    calls = [call for call in jets_in(density) if call.free_symbols & coordinates]
    names = {call: sp.Dummy() for call in calls}
    is_at_one_point = len({(call.name, call.args) for call in calls}) == len({call.name for call in calls})
    if not is_at_one_point or not all(map(has_plain_arguments, calls)) or density.xreplace(names).has(*coordinates):
        return undecided("the average is decided only for generic functions of the coordinates, and their derivatives")
    if calls and not density.xreplace(names).is_polynomial(*names.values()):
        return undecided("the average is decided only for polynomials in the generic functions")
    for function in dict.fromkeys(_base(call, coordinates) for call in calls):
        outcome = _is_divergence(_variation(density, function, coordinates), coordinates - set(function.args))
        if outcome.witness:
            reason = f"the difference is not a divergence: its average changes with {function.name}, at the rate"
            return replace(outcome, witness=replace(outcome.witness, reason=reason))
        if not outcome:
            return outcome
    return vanishes(from_jets(density.xreplace(dict.fromkeys(calls, sp.S.Zero))))
