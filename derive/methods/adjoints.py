"""The formal adjoint of a linear differential operator, with respect to a periodic or a Gaussian average."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import Field, GaussianAverage, Operator, blank, components
from derive.calculus.tensors import differentiate, each
from derive.judge.verdict import Outcome
from derive.kernel import Rule
from derive.methods.averaging import Averaging, coordinates_of
from derive.methods.reading import Reading, Refusal, rule


def adjoint(name: Operator, operator: Operator, *lines: str, over: Averaging, weight: Any = 1) -> Rule:
    """The statement holds once `name` is the adjoint of `operator`: ⟨w f Lg⟩ = ⟨w g L†f⟩, with no complex conjugate.

    One of the lines defines the operator, as `Eq(L(blank), ...)`. The statement may use `blank` too.
    """
    coordinates = coordinates_of(over)

    def step(reading: Reading) -> Outcome:
        if operator not in reading.meanings and operator.rule is None:
            raise Refusal(f"no line used defines the operator {operator.name}")
        reading.reveal(coordinates)
        variables = sp.Tuple(*reading.direct.values()).atoms(sp.Symbol) | set(coordinates)
        trial = components(Field("trial", sorted(variables, key=str)))
        terms = _coefficients(reading.value(operator(trial)), trial, coordinates)
        measure = reading.value(weight)
        if isinstance(over, GaussianAverage):
            measure *= sp.exp(-sp.Add(*(v**2 / (2 * variance) for v, variance in over.law)))

        def of(function: sp.Expr) -> sp.Expr:
            total = sp.S.Zero
            for by, coefficient in terms.items():
                term = measure * coefficient * function
                for coordinate in by:
                    term = -differentiate(term, coordinate)
                total += term
            return sp.expand(total / measure)

        reading.meanings |= {name: lambda value: each(of, value), blank: Field("f", coordinates)}
        outcome = reading.conclude(reading.goals(), (), reading.premises(reading.direct))
        return outcome.after("Integration by parts gives the adjoint of a function f as", of(reading.value(blank)))

    return rule("the adjoint, by parts", lines, step)


def _coefficients(image: Any, trial: AppliedUndef, coordinates: list[sp.Symbol]) -> dict[tuple[Any, ...], sp.Expr]:
    """The coefficient of each derivative of the trial function, by the coordinates that it is taken in."""
    if not isinstance(image, sp.Expr):
        raise Refusal("the operator must take a scalar to a scalar")
    jets = {jet: sp.Dummy() for jet in (trial, *(jet for jet in image.atoms(sp.Derivative) if jet.expr == trial))}
    flat = image.xreplace(jets)
    found = {tuple(getattr(jet, "variables", ())): flat.diff(dummy) for jet, dummy in jets.items()}
    is_linear = (
        not sp.Tuple(*found.values()).has(*jets.values()) and flat.xreplace(dict.fromkeys(jets.values(), 0)) == 0
    )
    if not is_linear or flat.has(trial.func) or any(set(by) - set(coordinates) for by in found):
        raise Refusal("the operator must be linear, and differential in the coordinates of the average alone")
    return found
