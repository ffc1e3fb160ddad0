"""Make the judge's problem smaller, without changing its answer."""

from collections import Counter
from collections.abc import Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.judge.algebra.polynomials import in_factors


def shortened(goal: sp.Expr, equations: Sequence[sp.Expr]) -> sp.Expr:
    """The goal less multiples of formulas that vanish, where that takes out an unknown, or most of their terms."""
    if not goal.has(AppliedUndef):
        return goal
    ours, found = _by_unknown(goal), goal
    for equation in equations:
        theirs, shared = _by_unknown(equation), _functions(sp.Tuple(*(e for e in equations if e != equation)))
        votes = Counter(sp.cancel(ours[key] / theirs[key]) for key in ours.keys() & theirs.keys())
        for ratio in sorted(votes, key=lambda ratio: (-votes[ratio], sp.default_sort_key(ratio)))[:1]:
            rest = sp.expand(found - ratio * equation)
            is_shorter = 2 * votes[ratio] > len(theirs) > 2 and _functions(rest) <= _functions(found)
            gone = [call for call in found.atoms(AppliedUndef) if call.func not in _functions(rest) | shared]
            if ratio.is_finite and (is_shorter or any(_determines(equation, call, True) for call in gone)):
                found, ours = rest, _by_unknown(rest)
    return found


def _functions(formula: sp.Basic) -> set[sp.FunctionClass]:
    return {call.func for call in formula.atoms(AppliedUndef)}


def _by_unknown(formula: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each product of generic functions."""
    found: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(formula)):
        size, unknown = term.as_independent(AppliedUndef, as_Add=False)
        found[unknown] = found.get(unknown, sp.S.Zero) + size
    return {unknown: size for unknown, size in found.items() if size != 0}


def spent(equations: Sequence[sp.Expr], others: sp.Basic, is_local: bool) -> set[sp.Expr]:
    """The equations that only determine a function which nothing else mentions, and so say nothing of the rest.

    With `is_local`, it is enough that they can be solved near most points.
    """
    left = list(dict.fromkeys(equations))
    while True:
        calls = [formula.atoms(AppliedUndef) for formula in (*left, others)]
        counts = Counter(function for group in calls for function in {call.func for call in group})
        own = ((equation, call) for equation, group in zip(left, calls, strict=False) for call in group)
        found = next((e for e, call in own if counts[call.func] == 1 and _determines(e, call, is_local)), None)
        if found is None:
            return set(equations) - set(left)
        left.remove(found)


def _determines(equation: sp.Expr, call: AppliedUndef, is_local: bool) -> bool:
    calls = equation.atoms(AppliedUndef)
    variables = {symbol for other in calls for symbol in other.free_symbols}
    is_plain = all(argument.is_Symbol for argument in call.args) and variables <= set(call.args)
    is_alone = all(other == call or (other.func != call.func and not other.has(call)) for other in calls)
    if not (is_plain and is_alone) or call.is_nonnegative or equation.has(sp.Subs, sp.Integral, sp.Sum, sp.Limit, sp.I):
        return False
    jets = {jet: sp.Dummy() for jet in (call, *(jet for jet in equation.atoms(sp.Derivative) if jet.expr == call))}
    top, flat = max(len(getattr(jet, "variables", ())) for jet in jets), equation.xreplace(jets)
    slopes = [flat.diff(name) for jet, name in jets.items() if len(getattr(jet, "variables", ())) == top]
    somewhere = {symbol: sp.Dummy(positive=True) for symbol in call.args} if is_local else {}
    is_linear = not any(flat.diff(name).has(*jets.values()) for name in jets.values())
    return is_linear and any(in_factors(slope).xreplace(somewhere).is_zero is False for slope in slopes)
