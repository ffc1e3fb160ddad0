"""Put an equation between SymPy formulas to the comparison of sides, which is what judges a typed identity."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy as sp

from derive.judge.algebra.signs import NONZERO, OF_RELATION, REAL, ZERO, assumed
from derive.judge.comparison.finding import Finding
from derive.judge.comparison.sides import judge
from derive.judge.constraints import Constraint
from derive.judge.jets import Jet, from_jets
from derive.judge.reading.relations import relation_of
from derive.judge.translation import Untranslatable, expression, is_plain, name_of, tree
from derive.judge.verdict import Verdict
from numerics.errors import InputError
from numerics.grammar.question import Question, completed
from numerics.grammar.statements import Alternatives, Comparison
from numerics.grammar.tree import Number, Ranged

_RELATION_OF = {signs: relation for relation, signs in OF_RELATION.items() if relation != "=="} | {REAL - ZERO: "!="}
_MEROMORPHIC = (sp.exp, sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.gamma, sp.factorial, sp.erf)


def compared(left: sp.Expr, right: sp.Expr, constraints: Iterable[Constraint]) -> Finding:
    """A constraint that the grammar cannot state is left out, so a witness has still to be checked against it."""
    symbols = left.free_symbols | right.free_symbols
    usable = [c for c in constraints if c.signs in _RELATION_OF and is_plain(c.margin)]
    for _ in usable:
        symbols = symbols.union(*(c.margin.free_symbols for c in usable if c.margin.free_symbols & symbols))
    return _compared(left, right, tuple(c for c in usable if c.margin.free_symbols & symbols))


@lru_cache(maxsize=512)
def _compared(left: sp.Expr, right: sp.Expr, constraints: tuple[Constraint, ...]) -> Finding:
    both = sp.Tuple(left, right)
    try:
        finding = judge(_question(left, right, constraints, "real"))
        plain = sorted(symbol.name for symbol in both.free_symbols if symbol.is_complex is None)
        may_differ = finding.verdict is Verdict.HOLDS and plain and not _is_meromorphic(both)
        if may_differ and judge(_question(left, right, constraints, "complex")).verdict is not Verdict.HOLDS:
            return Finding(Verdict.UNDECIDED, f"it holds if {', '.join(plain)} is real: declare that")
    except Untranslatable as unknown:
        return Finding(Verdict.UNDECIDED, f"no exact argument was found, and {unknown} cannot be evaluated")
    except InputError as error:
        return Finding(Verdict.UNDECIDED, str(error))
    return finding


def _is_meromorphic(formula: sp.Basic) -> bool:
    """If so, what holds for real values of the symbols of no kind holds for complex ones, wherever it converges."""
    parts = (*formula.atoms(sp.Function), *formula.atoms(sp.Pow))
    plain = [part for part in parts if any(s.is_complex is None for s in part.free_symbols & formula.free_symbols)]
    return all(
        p.exp.is_integer or p.base.is_positive if p.is_Pow else isinstance(p, (*_MEROMORPHIC, Jet)) for p in plain
    )


def _question(left: sp.Expr, right: sp.Expr, constraints: tuple[Constraint, ...], plain: str) -> Question:
    whole = sp.Tuple(left, right, *(constraint.margin for constraint in constraints))
    symbols = sorted(whole.free_symbols, key=sp.default_sort_key)
    counters = [limit.args[1] for limit in whole.atoms(sp.Limit) if limit.args[1].is_integer]
    kinds = {name_of(symbol): _kind(symbol, plain) for symbol in (*counters, *symbols)}
    signed = [Constraint(s, assumed(s)) for s in symbols if assumed(s) < REAL or assumed(s) == NONZERO]
    zero = Number(Fraction(0), "0")
    conditions = [Comparison(tree(margin), _RELATION_OF[signs], zero) for margin, signs in (*signed, *constraints)]
    alternatives = tuple(Alternatives(((condition,),)) for condition in conditions)
    return completed(Question(tree(from_jets(left)), tree(from_jets(right)), kinds, alternatives))


def as_claim(question: Question) -> tuple[sp.Eq, list[Any]]:
    """A typed identity as a statement and its conditions."""
    symbols = {name: sp.Symbol(name, **{kind: True}) for name, kind in question.kinds.items()}
    for node in question.nodes():
        if isinstance(node, Ranged) and node.head != "integrate":
            symbols.setdefault(node.variable, sp.Symbol(node.variable, integer=True))
    statement = sp.Eq(expression(question.left, symbols), expression(question.right, symbols), evaluate=False)
    return statement, [
        relation_of(condition, lambda node: expression(node, symbols)) for condition in question.conditions
    ]


def _kind(symbol: sp.Symbol, plain: str) -> str:
    return next(
        (kind for kind in ("even", "odd", "integer", "real", "complex") if getattr(symbol, f"is_{kind}")), plain
    )
