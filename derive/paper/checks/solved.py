"""The paper's limits against the cell problem solved at finite Pe, which makes no use of Z or of a boundary layer."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import sympy as sp

from derive.calculus import Field, Quoted, components, x, y
from derive.calculus.statements import parts
from derive.kernel import Given, Outcome, Witness, all_of, converges, holds, refuted, reused, undecided
from derive.kernel.crosscheck import in_floats
from derive.paper.checks.layer_values import FINE, Array, OutOfReach, Solved, value
from derive.paper.checks.solved_figures import solved_diffusivity
from derive.paper.notation import (
    D_bar, Pe, St, Z, a, alpha, b, beta, density, epsilon, layer, level, psi, sigma, soward, upsilon, varphi, zeta,
)  # fmt: skip

PECLETS = (1e3, 1e4, 1e5, 1e6)
_ORDERED = PECLETS[1:]  # where orders are measured
_LEVELS = np.array([0.2, 0.5, 0.8])
_ALONG, _ACROSS = np.meshgrid([0.5, 1.0, 1.5], [0.25, 0.5, 1.0, 2.0, 4.0])
_RATIOS: dict[Field, tuple[str, float, float]] = {}


class Sample(NamedTuple):
    diffusivity: float
    density: Array  # on the streamlines in `_LEVELS`
    corrector: Array  # at `_in_the_layer`


def ratio(equation: str, inertia: int, decades: int) -> Field:
    """The name r(α, Pe) for one of the paper's formulas over the solved D, at Pe = 10^decades."""
    name = Field(f"r({inertia}, 1e{decades})", latex=rf"r\left({inertia},\, 10^{{{decades}}}\right)")
    _RATIOS[name] = (equation, float(inertia), 10.0**decades)
    return name


def _in_the_layer(pe: float) -> tuple[Array, Array, Array]:
    """x, y and σ of points along all four sides, at fixed ζ."""
    along = np.arccos(1 - _ALONG)
    near = np.arcsin(_ACROSS / math.sqrt(pe) / np.sin(along))
    xs, ys = [near, along, np.pi - near, np.pi - along], [along, np.pi - near, np.pi - along, near]
    return np.array(xs), np.array(ys), np.array([_ALONG + corner for corner in (0, 2, 4, 6)])


@reused
def _sample(pe: float, inertia: float) -> Sample:
    from numerics.cell import solve_cell

    solution = solve_cell(pe, inertia)
    on_levels = solution.density(np.arcsin(_LEVELS**0.3), np.arcsin(_LEVELS**0.7))
    return Sample(solution.value, on_levels, solution.corrector(*_in_the_layer(pe)[:2])[0])


def _alphas(given: Given) -> tuple[int, ...]:
    return (5, -5, 2, -2) if given.full else (5, -5)


@reused
def _constants() -> tuple[float, float]:
    import numerics

    return float(numerics.soward()), float(numerics.upsilon())


def _number(formula: Any, point: Mapping[Any, float], meanings: Mapping[Any, Any] | None = None) -> float:
    """The value of a formula, with the package's S, Υ and Z. NaN if it is not a finite real number."""
    import numerics

    named = {**dict(zip((soward, upsilon), _constants(), strict=True)), **point}
    known = {components(name): float(number) for name, number in named.items()}
    written = components(formula, meanings)
    for call in written.atoms(components(Z).func):
        argument = call.args[0].subs(known)
        known[call] = numerics.Z([float(argument)])[0] if argument.is_number else math.nan
    # Numbers go in last, since SymPy would try to evaluate an integral of numbers.
    symbols = {name: sp.Dummy() for name in known if not name.is_Symbol}
    written = written.xreplace(symbols)
    values = {symbols.get(name, name): number for name, number in known.items()}
    return in_floats(written, values) if written.free_symbols <= set(values) else math.nan


def _falls(scales: Iterable[float], errors: Iterable[Any], where: str, tolerance: float = 0.1) -> Outcome:
    """Does the largest error at each Pe fall like the scale?"""
    largest = [float(np.abs(error).max()) for error in errors]
    if not np.isfinite(largest).all():
        return refuted(f"{where} the formula has no finite real value", "numerical")
    outcome = converges(list(scales), largest, 1, tolerance)
    return outcome and replace(outcome, detail=f"{where} the error falls to {largest[-1]:.1e}, and {outcome.detail}")


def _diffusivity_limit(statement: Any, alphas: Iterable[int]) -> Outcome:
    def errors(inertia: int) -> Iterator[float]:
        for pe in _ORDERED:
            point = {Pe: pe, alpha: inertia, D_bar: _sample(pe, inertia).diffusivity}
            yield _number(statement.rhs / statement.lhs - 1, point)

    # A logarithm in the error moves the measured order by a multiple of 1/log Pe, which is about 0.1 here.
    orders = (_falls((1 / pe for pe in _ORDERED), errors(inertia), f"at α = {inertia}", 0.2) for inertia in alphas)
    return all_of(orders).after("Orders are in 1/Pe, for the relative error at Pe = 10⁴, 10⁵ and 10⁶.")


def passive_limit(statement: Any, given: Given) -> Outcome:
    return _diffusivity_limit(statement, [0])


def inertial_limit(statement: Any, given: Given) -> Outcome:
    return _diffusivity_limit(statement, _alphas(given))


def density_limit(statement: Any, given: Given) -> Outcome:
    integrals = {name: given.definitions(id)[name] for name, id in ((a, "4.11a"), (b, "4.11b"))}

    def errors(inertia: int) -> Iterator[list[float]]:
        for pe in _ORDERED:
            yield [
                _number(statement.rhs / statement.lhs - 1, {alpha: inertia, level: place, density: found}, integrals)
                for place, found in zip(_LEVELS, _sample(pe, inertia).density, strict=True)
            ]

    orders = (_falls((1 / pe for pe in _ORDERED), errors(inertia), f"at α = {inertia}") for inertia in _alphas(given))
    return all_of(orders).after("Orders are in 1/Pe, for the largest relative error at ψ = 0.2, 0.5 and 0.8.")


def profile_limit(statement: Any, given: Given) -> Outcome:
    gap = components(statement.lhs - statement.rhs, {layer: Solved(sigma, zeta, 0, 0)})

    def errors(inertia: int) -> Iterator[Array]:
        for pe in _ORDERED:
            xs, ys, along = _in_the_layer(pe)
            fields = {components(psi): np.sin(xs) * np.sin(ys), components(varphi): _sample(pe, inertia).corrector}
            yield value(gap, {x: xs, y: ys, sigma: along, epsilon: pe**-0.5, **fields}, FINE)

    scales = [math.log(pe) / pe for pe in _ORDERED]
    try:
        outcome = all_of(_falls(scales, errors(inertia), f"at α = {inertia}") for inertia in (0, *_alphas(given)))
    except OutOfReach as reason:
        return undecided(str(reason))
    return outcome.after("Orders are in log Pe / Pe, for the largest error at 60 points with ζ from 1/4 to 4.")


def _coefficient_of_the_logarithm(scaled: Array) -> tuple[float, float]:
    """The limit of the slope against log Pe, and its error. The slopes settle like Pe^(−1/2)."""
    slopes = np.diff(scaled) / np.diff(np.log(PECLETS))
    limits = slopes[1:] + np.diff(slopes) / (math.sqrt(10) - 1)
    return float(limits[-1]), float(abs(limits[-1] - limits[-2])) / 2


def error_law(statement: Any, given: Given) -> Outcome:
    """Pe times each side must grow at the same rate with log Pe, to the digits that are quoted."""

    def at(inertia: int) -> Outcome:
        points = [{Pe: pe, alpha: inertia, D_bar: _sample(pe, inertia).diffusivity} for pe in PECLETS]
        sides = np.array([[point[Pe] * _number(side, point) for point in points] for side in statement.args])
        if not np.isfinite(sides).all():
            return refuted(f"at α = {inertia} the formula has no finite real value", "numerical")
        (measured, doubt), (claimed, drift) = map(_coefficient_of_the_logarithm, sides)
        rounding = float(min(number.last_place for number in statement.atoms(Quoted))) * (1 + abs(inertia)) / 2
        found = f"at α = {inertia} the coefficient of log Pe / Pe is {measured:.4f} ± {doubt:.1g}"
        if abs(measured - claimed) + doubt + drift <= rounding:
            return holds("numerical", found)
        if abs(measured - claimed) - doubt - drift <= rounding:
            return undecided(f"{found}, which does not settle the last digit")
        return refuted(Witness(f"{found}, and not {claimed:.4g}"), "numerical")

    return all_of(at(inertia) for inertia in (0, *_alphas(given))).after(
        "Pe times the relative error is found at Pe = 10³ to 10⁶. It gains the same amount with each decade, "
        "once a remainder of order Pe^(−1/2) is extrapolated away."
    )


def ratios(statement: Any, given: Given) -> Outcome:
    def at(name: Field, quoted: sp.Expr) -> Outcome:
        equation, inertia, pe = _RATIOS[name]
        point = {Pe: pe, St: abs(inertia) / pe, beta: 0 if inertia > 0 else 2}
        found = _number(given[equation].rhs, point) / solved_diffusivity(pe, inertia, 1e-5)
        if math.isnan(found):
            return undecided(f"the cell problem was not solved at α = {inertia:g}, Pe = {pe:g}")
        (digits,) = quoted.atoms(Quoted)
        if abs(found - components(quoted)) < digits.last_place / 2:
            return holds("numerical", f"each ratio of ({equation}) to the solved D rounds to the digits quoted")
        return refuted(
            Witness(f"the ratio is not {quoted}", None, {alpha: inertia, Pe: pe}, f"{found:.4f}"), "numerical"
        )

    return all_of(at(*part.args) for part in parts(statement))
