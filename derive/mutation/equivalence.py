"""Show that a mutant is true, without the claim's own check: it says what the line says, or less."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

import sympy as sp

from derive.calculus import All, At, Chain, For, Within, components, interval
from derive.calculus.evaluation import Meanings
from derive.calculus.nodes import Applied
from derive.calculus.statements import Statement
from derive.calculus.tensors import RankError, entries, subtract
from derive.judge import relations
from derive.judge.algebra.polynomials import in_factors
from derive.kernel import Given

_INEQUALITIES = (sp.Gt, sp.Ge, sp.Lt, sp.Le)
_BINDERS = (sp.Integral, sp.Sum, sp.Product, sp.Limit)


def equivalent(original: Any, mutant: Any, meanings: Meanings | None = None) -> bool:
    """Whether the two are equal part by part for generic fields, or are one equation, scaled or with names swapped."""
    if original == mutant:
        return True
    try:
        if isinstance(original, sp.Expr) and isinstance(mutant, sp.Expr):
            return _equal(original, mutant, meanings)
        if type(original) is not type(mutant) or not isinstance(original, Statement | sp.Rel | sp.Tuple):
            return False
        if _part_by_part(original, mutant, meanings):
            return True
        if getattr(original, "scale_free", False):
            sides = [[entries(components(side, meanings)) for side in each.args] for each in (original, mutant)]
            return all(map(_proportional, *sides))
        if isinstance(original, sp.Eq | Chain):
            pairs = zip(_residuals(original, meanings), _residuals(mutant, meanings), strict=True)
            return all(_proportional(*pair) for pair in pairs)
    except RankError:
        pass
    return False


def weaker(original: Any, mutant: Any, meanings: Meanings | None = None) -> bool:
    """Whether the mutant follows from the original: a looser bound, or the same statement in a narrower range."""
    if equivalent(original, mutant, meanings):
        return True
    if type(original) is type(mutant) is All and len(original.args) == len(mutant.args):
        return all(weaker(*pair, meanings) for pair in zip(original.args, mutant.args, strict=True))
    if type(original) is type(mutant) is For:
        ranges = (All(*line.args[1:]) if len(line.args) > 2 else line.rhs for line in (mutant, original))
        return weaker(original.lhs, mutant.lhs, meanings) and weaker(next(ranges), next(ranges), meanings)
    if type(original) is type(mutant) is Within and original.lhs == mutant.lhs:
        return _is_inside(original.rhs, mutant.rhs)
    if not isinstance(mutant, _INEQUALITIES) or not isinstance(original, (sp.Eq, *_INEQUALITIES)):
        return False
    if isinstance(original, sp.Eq):
        return isinstance(mutant, sp.Ge | sp.Le) and original.args == mutant.args
    try:
        had, has = _slack(original, meanings), _slack(mutant, meanings)
    except RankError:
        return False
    loses_nothing = isinstance(original, sp.Gt | sp.Lt) or isinstance(mutant, sp.Ge | sp.Le)
    # The mutant's slack is a multiple of the original's, and a surplus. A slip changes a side by a factor of 2 at most.
    surpluses = [in_factors(sp.expand(has - multiple * had)) for multiple in (1, 2, sp.S.Half, 0)]
    if any(surplus.is_positive for surplus in surpluses):
        return True
    return loses_nothing and (any(s.is_nonnegative for s in surpluses[:-1]) or bool(sp.cancel(has / had).is_positive))


def _is_inside(inner: Any, outer: Any) -> bool:
    """Of intervals, and of unions of them, part by part."""
    if not (isinstance(inner, Applied) and isinstance(outer, Applied) and inner.operator == outer.operator):
        return inner == outer
    if inner.operator == interval:
        low, high = (components(a - b) for a, b in zip(inner.operands, outer.operands, strict=True))
        return bool(low.is_nonnegative and high.is_nonpositive)
    return inner.operator.name == "union" and all(map(_is_inside, inner.operands, outer.operands))


def is_declared(original: Any, mutant: Any, declared: Sequence[Any]) -> bool:
    """Whether each part that the slip changes is one of these statements, or another part of the line."""
    known = [*declared, *_parts(original)]
    changed = [part for part in _parts(mutant) if part not in known]
    return bool(declared) and all(any(equivalent(one, part) for one in known) for part in changed)


def moves_only_a_point(original: Any, mutant: Any) -> bool:
    """Whether the two differ only in a value that a `For` gives to a parameter."""
    ours, theirs = list(relations(original)), list(relations(mutant))
    if [part for part, _ in ours] != [part for part, _ in theirs]:
        return False
    pairs = [pair for (_, old), (_, new) in zip(ours, theirs, strict=True) for pair in zip(old, new, strict=True)]
    return all(old == new or (type(old) is type(new) is sp.Eq and old.lhs == new.lhs) for old, new in pairs)


def _parts(statement: Any) -> tuple[Any, ...]:
    return statement.args if isinstance(statement, All) else (statement,)


def has_equal_sides(original: Any, mutant: Any, given: Given) -> bool:
    """Whether the slip changes no side's value, where the line and those that it uses hold. The judge decides."""
    ours, theirs = list(relations(original)), list(relations(mutant))
    if [(part.func, ranges) for part, ranges in ours] != [(part.func, ranges) for part, ranges in theirs]:
        return False
    return all(
        given.decide(reduce(For, ranges, sp.Eq(side, changed, evaluate=False)), [original])
        for (part, ranges), (other, _) in zip(ours, theirs, strict=True)
        for side, changed in zip(part.args, other.args, strict=True)
        if side != changed
    )


def _slack(inequality: Any, meanings: Meanings | None) -> sp.Expr:
    """The greater side less the lesser."""
    slack, *others = entries(subtract(components(inequality.gts, meanings), components(inequality.lts, meanings)))
    if others:
        raise RankError("only scalars are ordered")
    return slack


def _part_by_part(original: Any, mutant: Any, meanings: Meanings | None) -> bool:
    pairs = zip(original.args, mutant.args, strict=False)
    return len(original.args) == len(mutant.args) and all(equivalent(*pair, meanings) for pair in pairs)


def _equal(original: sp.Expr, mutant: sp.Expr, meanings: Meanings | None) -> bool:
    if original.args and original.func == mutant.func and _part_by_part(original, mutant, meanings):
        return True
    return all(map(_is_zero, entries(subtract(components(original, meanings), components(mutant, meanings)))))


def _is_zero(value: sp.Expr) -> bool:
    return sp.expand(value) == 0 or (not value.has(*_BINDERS) and sp.simplify(value) == 0)


def _residuals(equation: Any, meanings: Meanings | None) -> Iterator[list[sp.Expr]]:
    """Each member less the last, in components."""
    for member in equation.args[:-1]:
        residual = member - equation.rhs
        if isinstance(member, At) and set(member.args[1]) == set(member.args[2]):
            # f(y, x) = … is a statement for all x and y, whatever their names.
            residual = At(residual, member.args[2], member.args[1])
        yield entries(components(residual, meanings))


def _proportional(ours: list[sp.Expr], theirs: list[sp.Expr]) -> bool:
    """Whether one residual is the other times a factor that cannot vanish."""
    if len(ours) != len(theirs):
        return False
    pairs = [(sp.expand(a), sp.expand(b)) for a, b in zip(ours, theirs, strict=True)]
    factor = next((sp.cancel(a / b) for a, b in pairs if b != 0), sp.S.One)
    return bool(factor.is_nonzero) and all(sp.expand(a - factor * b) == 0 for a, b in pairs)
