"""Physical dimensions: whether an equation is homogeneous, and what form that leaves to an unknown law.

Lines such as `Eq(dimension(g), L / T**2)` give names their dimensions, as products of powers of any base symbols.
"""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Chain, components, dimension
from derive.calculus.formal import is_for_rules
from derive.calculus.nodes import Applied
from derive.calculus.statements import parts
from derive.calculus.tensors import entries
from derive.judge import decide
from derive.judge.verdict import Outcome, holds, refuted, undecided
from derive.kernel import Given, Rule
from derive.methods.reading import Reading, Refusal, names_in, rule


class Mismatch(Exception):
    """A formula adds or equates quantities of different dimensions."""


class Dimensions:
    """What the named lines say of dimensions. A function has that of its name, whatever its arguments."""

    def __init__(self, reading: Reading) -> None:
        self._known: dict[Any, sp.Expr] = {}
        self.laws = []
        for part in reading.named_parts():
            is_given = isinstance(part, sp.Eq | Chain) and all(_is_dimension(side) for side in part.args[:-1])
            if not is_given:
                self.laws.append(part)
                continue
            value = components(part.rhs, {dimension: lambda inner: self.of(entries(inner)[0])})
            if not all(base.is_Symbol or base == 1 for base in value.as_powers_dict()):
                raise Refusal(f"a dimension is a product of powers of base symbols, and {value} is not")
            for name in (entry for side in part.args[:-1] for entry in entries(components(side.operands[0]))):
                if not isinstance(name, sp.Symbol | AppliedUndef):
                    raise Refusal(f"a dimension is given to a name, and {name} is not one")
                self._known[name.func if name.args else name] = value

    def of(self, node: sp.Expr) -> sp.Expr:
        """The dimension of an evaluated scalar."""
        if isinstance(node, sp.Symbol | AppliedUndef):
            if (name := node.func if node.args else node) not in self._known:
                raise Refusal(f"no line named gives the dimension of {name}")
            return self._known[name]
        match node:
            case sp.Mul():
                return _powers(sp.Mul(*map(self.of, node.args)))
            case sp.Pow() if self.of(node.exp) == 1:
                return _powers(self.of(node.base) ** node.exp)
            case sp.Add() | sp.Max() | sp.Min() | sp.Abs() | sp.conjugate() | sp.re() | sp.im():
                return self.common(node, *node.args)
            case sp.Derivative():
                return _powers(self.of(node.expr) / sp.Mul(*map(self.of, node.variables)))
            case sp.Integral():
                return _powers(self.of(node.function) * sp.Mul(*(self.common(node, *limit) for limit in node.limits)))
            case sp.log() | sp.sign() | sp.Heaviside() | sp.DiracDelta() | sp.atan2() if self.of(node.args[0]) != 1:
                raise Refusal(f"{node} has an argument with a dimension, which may be meant: divide it by its scale")
            case sp.Function() | sp.Pow() if not isinstance(node, sp.Piecewise):
                if any(self.of(argument) != 1 for argument in (node.args[1:] if node.is_Pow else node.args)):
                    raise Mismatch(f"{node} has an argument that is not a pure number")
            case _ if not node.is_number:
                raise Refusal(f"the dimension of {node} is not worked out")
        return sp.S.One

    def common(self, whole: Any, *terms: sp.Expr) -> sp.Expr:
        found = list(dict.fromkeys(self.of(term) for term in terms if term not in (0, sp.oo, -sp.oo)))
        if len(found) > 1:
            raise Mismatch(f"{whole} joins terms of dimensions {found[0]} and {found[1]}")
        return found[0] if found else sp.S.One


def _powers(product: sp.Expr) -> sp.Expr:
    return sp.powdenest(sp.expand_power_base(product, force=True), force=True)


def _is_dimension(side: Any) -> bool:
    return isinstance(side, Applied) and side.operator == dimension


def dimensions(*lines: str, then: Rule | None = None) -> Rule:
    """A statement about `dimension(·)` follows from these lines. Any other must be homogeneous, or it is refuted.

    Homogeneity proves nothing, so the statement must then pass `then`, or the default check.
    """

    def step(reading: Reading) -> Outcome:
        known = Dimensions(reading)
        try:
            if reading.statement.has(dimension):
                reading.meanings = {dimension: lambda value: known.common(value, *entries(value))}
                return reading.conclude(reading.goals(), (), [])
            for part in parts(reading.statement):
                if not all(isinstance(side, sp.Expr) for side in part.args) or is_for_rules(part):
                    raise Refusal("dimensions are compared between formulas")
                known.common(part, *(entry for side in part.args for entry in entries(components(side))))
        except Mismatch as mismatch:
            return refuted(f"the dimensions do not match: {mismatch}")
        return holds("exact")

    homogeneous = rule("dimensions", lines, step)

    def check(statement: Any, given: Given) -> Outcome:
        outcome = homogeneous(statement, given)
        if not outcome or statement.has(dimension):
            return outcome
        premises = [p for p in given.premises() if p.id not in lines or not p.statement.has(dimension)]
        if then is None:
            outcome = decide(statement, premises, given.all_conditions, background=given.background)
        return (then(statement, given) if then else outcome).after("Its terms have one dimension.")

    name = f"dimensions, and {then.name}" if then else "dimensions"
    return Rule(name, check, (*lines, *(then.lines if then else ())), bool(then and then.chooses))


def buckingham(*lines: str) -> Rule:
    """The statement is the most general homogeneous form of a law `Eq(q, f(a, b, ...))`, by the Π theorem.

    It is `q = scale * C` or `q = scale * F(groups)`, with a constant C or a function F that no earlier line has.
    """

    def step(reading: Reading) -> Outcome:
        known, statement = Dimensions(reading), reading.statement
        laws = [[components(side) for side in law.args] for law in known.laws if isinstance(law, sp.Eq)]
        if len(known.laws) != 1 or not laws or not isinstance(laws[0][1], AppliedUndef):
            raise Refusal("one line named must say what the quantity depends on, as Eq(q, f(a, b, ...))")
        quantity, arguments = laws[0][0], list(laws[0][1].args)
        if (
            not isinstance(statement, sp.Eq)
            or components(statement.lhs) != quantity
            or not all(a.is_Symbol for a in arguments)
        ):
            raise Refusal(f"the statement must give {quantity}, which must be a function of symbols")
        form, old = components(statement.rhs), set().union(*map(names_in, reading.earlier.values()))
        names = {getattr(name, "name", None) for name in old}
        fresh = [f for f in sp.Mul.make_args(form) if isinstance(f, sp.Symbol | AppliedUndef) and f.name not in names]
        if len(fresh) != 1:
            raise Refusal("the right side must have one new constant, or one new function, as a factor")
        scale, groups = form / fresh[0], list(fresh[0].args)
        if not all(
            set(product.as_coeff_Mul()[1].as_powers_dict()) <= {*arguments, sp.S.One, sp.pi}
            for product in (scale, *groups)
        ):
            raise Refusal("the scale and the groups must be products of powers of what the quantity depends on")
        if not all(argument.is_positive for argument in arguments):
            raise Refusal("the theorem is applied to positive quantities")
        if known.of(scale) != known.of(quantity):
            return refuted(f"{quantity} has the dimension {known.of(quantity)}, and its scale has {known.of(scale)}")
        if wrong := [group for group in groups if known.of(group) != 1]:
            return refuted(f"{wrong[0]} has the dimension {known.of(wrong[0])}, and is not a pure number")
        needed = len(arguments) - _rank([known.of(argument) for argument in arguments])
        if _rank(groups) < needed:
            return undecided(f"dimensions leave {needed} independent groups, and the statement has {_rank(groups)}")
        return holds("exact").after(f"There are {needed} independent dimensionless groups.")

    return rule("Buckingham's theorem", lines, step, chooses=True)


def _rank(products: list[sp.Expr]) -> int:
    bases = sorted(set().union(*(product.free_symbols for product in products)), key=str)
    return sp.Matrix([[product.as_powers_dict().get(base, 0) for base in bases] for product in products]).rank()
