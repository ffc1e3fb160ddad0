"""Equality up to a divergence, which is equality of averages over a period.

An expression in generic periodic functions averages to zero, whatever the functions, exactly when its variational
derivative with respect to each of them vanishes, and it vanishes with them.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus.tensors import differentiate, entries
from derive.kernel.identity import vanishes
from derive.kernel.verdict import Outcome, all_of, undecided


def variational_derivative(density: sp.Expr, function: sp.Expr) -> sp.Expr:
    """δ/δf of the integral of `density`: every derivative of f integrated by parts."""
    jets = {function: sp.Dummy()} | {d: sp.Dummy() for d in density.atoms(sp.Derivative) if d.expr == function}
    flat, back = density.xreplace(jets), {dummy: jet for jet, dummy in jets.items()}
    total = sp.S.Zero
    for jet, dummy in jets.items():
        term = differentiate(flat, dummy).xreplace(back)
        for variable, order in getattr(jet, "variable_count", ()):
            term = (-1) ** order * differentiate(term, variable, order)
        total += term
    return total


def averages_to_zero(value: Any, coordinates: Sequence[sp.Symbol]) -> Outcome:
    """Is every component a divergence, for generic functions that are periodic in the coordinates?"""
    return all_of(_is_divergence(sp.sympify(entry, strict=True), set(coordinates)) for entry in entries(value))


def _is_divergence(density: sp.Expr, coordinates: set[sp.Symbol]) -> Outcome:
    fields = sorted((f for f in density.atoms(AppliedUndef) if f.free_symbols & coordinates), key=sp.default_sort_key)
    jets = [d for d in density.atoms(sp.Derivative) if d.expr in fields]
    flat = density.xreplace({jet: sp.Dummy() for jet in [*jets, *fields]})
    periodic = all(set(jet.variables) <= coordinates for jet in jets) and len({f.func for f in fields}) == len(fields)
    if not periodic or flat.free_symbols & coordinates:
        return undecided("the average is decided only for generic functions of the coordinates, and their derivatives")
    if not flat.is_polynomial(*flat.atoms(sp.Dummy)):
        return undecided("the average is decided only for polynomials in the generic functions")
    for field in fields:
        outcome = vanishes(variational_derivative(density, field))
        if outcome.witness:
            reason = f"the difference is not a divergence: its average changes with {field.func}, at the rate"
            return replace(outcome, witness=replace(outcome.witness, reason=reason))
        if not outcome:
            return outcome
    return vanishes(density.xreplace(dict.fromkeys([*jets, *fields], sp.S.Zero)))
