"""Particular functions with unknown coefficients, to stand in for generic ones."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count, product

import sympy as sp

from derive.calculus.averages import Mean
from derive.judge.jets import Jet, Particular, from_jets, has_plain_arguments, jets_in, slots
from derive.judge.reading.facts import Fact
from derive.judge.time_limit import attempt

MOST_TERMS = 15


def is_coefficient(symbol: sp.Symbol) -> bool:
    return symbol.name.startswith("#")


def variables_of(calls: Sequence[Jet]) -> tuple[sp.Symbol, ...]:
    """The names under which a function's arguments are shown."""
    return next((call.args for call in calls if has_plain_arguments(call)), None) or slots(len(calls[0].args))


def families(
    calls: Mapping[str, list[Jet]], formulas: Sequence[sp.Expr], facts: Sequence[Fact]
) -> Iterator[dict[str, Particular]]:
    """Choices for all these functions, the simplest first. One under an average is periodic in every choice."""
    numbers = count()

    def unknown(kind: str = "real") -> sp.Symbol:
        return sp.Symbol(f"#{next(numbers):03}", **{kind: True})

    def polynomial(variables: Sequence[sp.Expr], degree: int) -> sp.Expr:
        powers = sorted((p for p in product(range(degree + 1), repeat=len(variables)) if sum(p) <= degree), key=sum)
        return sp.Add(*(unknown() * sp.Mul(*map(sp.Pow, variables, p)) for p in powers[:MOST_TERMS]))

    def exponential(variables: Sequence[sp.Symbol]) -> sp.Expr:
        return unknown() * sp.Mul(
            *(unknown("positive") ** v if v.is_integer else sp.exp(unknown() * v) for v in variables)
        )

    def decaying(variables: Sequence[sp.Symbol]) -> sp.Expr:
        return polynomial(variables, 1) * sp.exp(-sum(v**2 for v in variables))

    def forced(variables: Sequence[sp.Symbol]) -> sp.Expr:
        """With the waves and exponentials that the facts have, each growing in the variables that it lacks."""
        shapes = {s for fact in facts for s in fact.margin.atoms(sp.sin, sp.cos, sp.exp) if not s.has(Jet)}
        shapes = {shape for shape in shapes if shape.free_symbols & set(variables)}
        shapes |= {wave(*shape.args) for shape in shapes if shape.func is not sp.exp for wave in (sp.sin, sp.cos)}
        lacking = {shape: [v for v in variables if not shape.has(v)] for shape in sp.ordered(shapes)}
        return polynomial(variables, 3) + sum(
            shape * (unknown() + exponential(others)) for shape, others in lacking.items()
        )

    kinds: list[Callable[[Sequence[sp.Symbol]], sp.Expr]] = [
        *(partial(polynomial, degree=degree) for degree in (1, 2, 4)),
        exponential,
        *[forced] * any(fact.margin.has(sp.sin, sp.cos, sp.exp) for fact in facts),
        lambda variables: unknown() + polynomial(variables, 1) ** 2,
    ]
    binders = [b for formula in formulas for b in formula.atoms(sp.Integral, sp.Sum, sp.Limit) if b.has(sp.oo, -sp.oo)]
    kinds = [decaying, *kinds[3:]] if any(binder.has(Jet) for binder in binders) else kinds
    cells = {call.name: mean for formula in formulas for mean in formula.atoms(Mean) for call in jets_in(mean)}
    solutions = {
        name: found for name in calls if name not in cells and (found := _general_solution(name, facts, unknown))
    }
    for kind in (
        kinds if set(calls) - set(cells) - set(solutions) else kinds[:2] if set(calls) & set(cells) else kinds[:1]
    ):
        chosen = dict(solutions)
        for name in (name for name in calls if name not in solutions):
            variables = variables_of(calls[name])
            periods = {v: high - low for v, low, high in cells[name].args[1:]} if name in cells else {}
            waves = [wave(2 * sp.pi * v / periods[v]) for v in variables if v in periods for wave in (sp.sin, sp.cos)]
            if name in cells and not waves:
                return
            others = [v for v in variables if v not in periods]
            body = polynomial([*waves, *others], 1 if kind is kinds[0] else 2) if waves else kind(variables)
            chosen[name] = Particular(variables, body)
        yield chosen


def _general_solution(name: str, facts: Sequence[Fact], unknown: Callable[[], sp.Symbol]) -> Particular | None:
    """SymPy's solution of an ordinary differential equation in this function alone. It is checked like any choice."""
    for fact in facts:
        calls = jets_in(fact.margin)
        if fact.is_equation and calls and {(call.name, call.args) for call in calls} == {(name, tuple(fact.variables))}:
            function = sp.Function(name, real=True)(*fact.variables)
            found = attempt(3, lambda: sp.dsolve(from_jets(fact.margin), function))  # noqa: B023
            solution = found[0] if isinstance(found, list) and found else found
            if isinstance(solution, sp.Eq) and solution.lhs == function and not solution.rhs.has(function, sp.Order):
                constants = sorted(solution.rhs.free_symbols - fact.margin.free_symbols, key=str)
                return Particular(function.args, solution.rhs.xreplace({constant: unknown() for constant in constants}))
    return None
