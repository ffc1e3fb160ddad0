"""Several scales at once: a function of the old variables becomes one of the new, by the chain rule."""

from collections.abc import Iterable, Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Scales, components
from derive.calculus.evaluation import put
from derive.calculus.statements import parts
from derive.calculus.tensors import differentiate, entries
from derive.judge.verdict import Outcome
from derive.kernel import Rule
from derive.methods.reading import Reading, Refusal, only_if_about, rule


class ChainRule:
    """The new variables of some `Scales` lines, and the `unknowns`: each call, with the formula that replaces it.

    An old variable on which no replacement depends is `gone`. Where it still appears, it is written in the new ones.
    """

    def __init__(self, lines: Iterable[Any], meanings: Mapping[Any, Any]) -> None:
        self.variables: dict[sp.Symbol, sp.Expr] = {}
        self.unknowns: dict[sp.Expr, sp.Expr] = {}
        self.gone: set[sp.Symbol] = set()
        for part in (part for line in lines for part in parts(line)):
            names = entries(components(part.lhs)) if isinstance(part, sp.Eq) else []
            values = entries(components(part.rhs, meanings)) if names else []
            if not names or len(names) != len(values) or not all(name.is_Symbol for name in names):
                raise Refusal("each part of Scales is: new variable = formula in the old ones")
            self.variables |= zip(names, values, strict=True)
        if any(value.has(*self.variables) for value in self.variables.values()):
            raise Refusal("Scales must give each new variable in terms of the old ones alone")

    def replace(self, unknowns: Mapping[sp.Expr, sp.Expr], kept: Iterable[sp.Symbol]) -> None:
        for call in unknowns:
            if not isinstance(call, AppliedUndef) or not all(argument.is_Symbol for argument in call.args):
                raise Refusal(f"{call} is not a function of coordinates")
        self.unknowns |= unknowns
        old = set().union(*(value.free_symbols for value in self.variables.values()))
        self.gone = (old & {argument for call in self.unknowns for argument in call.args}) - set(kept)

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        """The formula in the new variables."""
        calls = {call.func: call for call in self.unknowns}
        jets = {}
        for node in formula.atoms(AppliedUndef, sp.Derivative, sp.Subs):
            if (jet := _jet(node)) and jet[0] in calls:
                jets[node] = self._derivative(calls[jet[0]], *jet[1:])
        stand_ins = {node: sp.Dummy() for node in jets}
        if any(binder.has(*jets) for binder in formula.atoms(sp.Integral, sp.Sum, sp.Limit)):
            raise Refusal("an unknown stands under an integral, a sum or a limit, where the scales cannot be separated")
        rest = self.in_new_variables(formula.xreplace(stand_ins))
        return rest.xreplace({stand_ins[node]: value for node, value in jets.items()})

    def _derivative(self, call: sp.Expr, orders: list[int], point: tuple[Any, ...]) -> sp.Expr:
        value = self.unknowns[call]
        for old, order in zip(call.args, orders, strict=True):
            for _ in range(order):
                slopes = {new: differentiate(formula, old) for new, formula in self.variables.items()}
                through = (slope * differentiate(value, new) for new, slope in slopes.items() if slope != 0)
                value = differentiate(value, old) + sp.Add(*through)
        moves = {old: new for old, new in zip(call.args, point, strict=True) if old != new}
        moved = {new: put(formula, moves) for new, formula in self.variables.items() if formula.has(*moves)}
        if any(formula.has(*(self.variables[new].free_symbols & set(call.args))) for new, formula in moved.items()):
            raise Refusal(f"{call.func} is taken at a point that moves with its own coordinates")
        return self.in_new_variables(put(value, moves | moved) if moves else value)

    def in_new_variables(self, formula: sp.Expr) -> sp.Expr:
        """With εt as T₁ inside a function, and each variable that is gone in terms of the first scales that give it."""
        scaled = {
            value: new
            for new, value in self.variables.items()
            if not value.is_Symbol and formula.has(*value.free_symbols & self._old)
        }
        scaled = {value: new for value, new in scaled.items() if all(map(formula.has, value.free_symbols))}

        def inside(node: Any) -> Any:
            def renamed(argument: Any) -> Any:
                return sp.expand(argument).subs(sorted(scaled.items(), key=lambda pair: -sp.count_ops(pair[0])))

            if isinstance(node, sp.Subs):
                return node.expr.subs(dict(zip(node.variables, map(renamed, node.point), strict=True)))
            return node.func(*map(renamed, node.args))

        if scaled:
            formula = formula.replace(lambda node: isinstance(node, sp.Function | sp.Subs), inside)
        return put(formula, self._inverse()) if formula.has(*self.gone) else formula

    @property
    def _old(self) -> set[sp.Symbol]:
        return {argument for call in self.unknowns for argument in call.args}

    def _inverse(self) -> dict[sp.Symbol, sp.Expr]:
        gone = sorted(self.gone, key=str)
        chosen: dict[sp.Symbol, sp.Expr] = {}
        for new, value in self.variables.items():
            if sp.Matrix([*chosen.values(), value]).jacobian(gone).rank() > len(chosen):
                chosen[new] = value
        is_explicit = not any(value.atoms(AppliedUndef) for value in chosen.values())
        solutions = sp.solve([new - value for new, value in chosen.items()], gone, dict=True) if is_explicit else []
        if len(solutions) != 1 or set(solutions[0]) != self.gone:
            raise Refusal(f"the scales do not give {', '.join(map(str, gone))} in terms of the new variables")
        return solutions[0]


def _jet(node: Any) -> tuple[Any, list[int], tuple[Any, ...]] | None:
    """A generic function, how often it is differentiated in each argument, and the point at which that is taken."""
    if isinstance(node, sp.Subs):
        inner, moves = _jet(node.expr), dict(zip(node.variables, node.point, strict=True))
        return inner and (inner[0], inner[1], tuple(argument.xreplace(moves) for argument in inner[2]))
    call = node.expr if isinstance(node, sp.Derivative) else node
    if not isinstance(call, AppliedUndef):
        return None
    variables = getattr(node, "variables", ())
    return call.func, [variables.count(argument) for argument in call.args], call.args


def recombined(*lines: str, unknowns: Mapping[Any, Any]) -> Rule:
    """The statement, in the old variables, follows from these equations on the separate scales.

    One of the lines is the `Scales`. `unknowns` maps each function of the old variables to the same one of the new.
    """

    def step(reading: Reading) -> Outcome:
        scales = [line for line in reading.named.values() if isinstance(line, Scales)]
        if not scales:
            raise Refusal("no line named is a Scales")
        reading.reveal(set().union(*(part.rhs.free_symbols for line in scales for part in parts(line))))
        chain = ChainRule(scales, reading.meanings)
        pairs: dict[Any, Any] = {}
        for old, new in unknowns.items():
            pairs |= zip(entries(reading.value(old)), entries(reading.value(new)), strict=True)
        chain.replace(pairs, set().union(*(new.free_symbols for new in pairs.values())))
        derived = reading.residuals(
            part for line in reading.named.values() if line not in scales for part in parts(line)
        )
        goals = [goal.func(chain(goal.lhs), 0, evaluate=False) for goal in reading.goals()]
        outcome = reading.conclude(goals, derived, change=chain.in_new_variables)
        return only_if_about(outcome, goals, derived).after("Each derivative is written as a sum over the scales.")

    return rule("the scales put back together", lines, step)
