"""The generator of a diffusion: its backward and forward equations, and the diffusion that an equation describes."""

from collections.abc import Mapping
from typing import Any, Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import d, density_of, expectation
from derive.calculus.nodes import Applied
from derive.calculus.statements import parts
from derive.calculus.tensors import differentiate, entries
from derive.judge.verdict import Outcome, undecided
from derive.kernel import Rule
from derive.methods.diffusions import Diffusion
from derive.methods.reading import Reading, Refusal, equation, only_if_about, rule

Clock = Literal["elapsed", "remaining", "start"]


def kolmogorov(*lines: str, at: Mapping[Any, Any] | None = None, time: Clock = "elapsed") -> Rule:
    """The statement follows from the backward or the forward (Fokker–Planck) equation of these lines.

    One of them is `Eq(g, expectation(f))`, for paths that start at g's coordinates, or `Eq(p, density_of(X))`. In an
    expectation t is the time `elapsed`, which needs steady coefficients; or the time `remaining`, in the coefficients
    too; or the time of the `start`, with the final time fixed.
    """
    if time not in ("elapsed", "remaining", "start"):
        raise ValueError(f"time is 'elapsed', 'remaining' or 'start', and not {time!r}")

    def step(reading: Reading) -> Outcome:
        process, derived = Diffusion(reading, at), []
        for line in reading.named_parts():
            if line.has(expectation, density_of):
                function, operand = _described(line, reading, process)
                is_forward = line.rhs.operator == density_of
                derived.append(
                    _forward(process, function, operand) if is_forward else _backward(process, function, operand, time)
                )
        if not derived:
            raise Refusal("no line named is Eq(g, expectation(f)) or Eq(p, density_of(X))")
        goals = reading.goals()
        outcome = only_if_about(reading.conclude(goals, derived, process.premises()), goals, derived)
        return outcome.after("The drift and the noise give the equation", equation(derived[0]))

    return rule("Kolmogorov's equation", lines, step)


def _described(line: Any, reading: Reading, process: Diffusion) -> tuple[sp.Expr, list[sp.Expr]]:
    """The function that a line defines, and the components of what it is the expectation or the density of."""
    if not (
        isinstance(line, sp.Eq) and isinstance(line.rhs, Applied) and line.rhs.operator in (expectation, density_of)
    ):
        raise Refusal("an expectation or a density is defined as name = expectation(f), or name = density_of(X)")
    function = reading.value(line.lhs)
    if not isinstance(function, AppliedUndef) or not set(process.state) <= set(function.args):
        raise Refusal(
            f"{line.lhs} must be a function of the whole state, {process.state}: name its coordinates in `at`"
        )
    for change in process.changes.values():
        process.require_known(change)
        if change.has(*process.kicks):
            raise Refusal("the coefficients depend on W itself, so the state is not a Markov process")
    return function, entries(reading.value(line.rhs.operands[0]))


def _backward(process: Diffusion, function: sp.Expr, payoff: list[sp.Expr], time: Clock) -> sp.Expr:
    if len(payoff) > 1 or payoff[0].has(process.time, *process.kicks):
        raise Refusal("the expectation must be that of a scalar function of the state alone")
    process.require_known(payoff[0])
    if time == "elapsed" and any(change.has(process.time) for change in process.changes.values()):
        raise Refusal("the coefficients change in time: say whether t is the time 'remaining' or that of the 'start'")
    return differentiate(function, process.time) + (1 if time == "start" else -1) * process.generator(function)


def _forward(process: Diffusion, density: sp.Expr, of: list[sp.Expr]) -> sp.Expr:
    if sorted(of, key=str) != sorted(process.state, key=str):
        raise Refusal("the density must be that of every process in the lines named")
    total = differentiate(density, process.time)
    for z in process.state:
        spread = sp.Add(*(differentiate(process.covariance(z, other) * density, other) for other in process.state))
        total += differentiate(process.drift(z) * density - spread / 2, z)
    return total


def diffusion_of(*lines: str, at: Mapping[Any, Any] | None = None, forward: bool = False) -> Rule:
    """The statement is a stochastic equation whose backward equation, ∂g/∂t = Lg, is the line named.

    With `forward`, the line is its Fokker–Planck equation. Only the law of the motion is determined, and of the two
    signs of the noise the positive one is taken.
    """

    def step(reading: Reading) -> Outcome:
        motion = list(parts(reading.statement))
        if not all(isinstance(part, sp.Eq) and part.has(d) for part in motion):
            raise Refusal("the statement must be a stochastic equation")
        process, residuals = Diffusion(reading, at, motion), reading.residuals()
        rates = {r for each in residuals for r in each.atoms(sp.Derivative) if r.variables == (process.time,)}
        rates = {r for r in rates if all(r.expr.has(z) for z in process.state) and _is_linear(residuals[0], r.expr)}
        if len(residuals) != 1 or len(rates) != 1 or process.constraints:
            raise Refusal("the line named must be one linear equation for the rate of a function of the state")
        (rate,), (residual,) = rates, residuals
        own = _forward(process, rate.expr, process.state) if forward else rate - process.generator(rate.expr)
        gap = residual - differentiate(residual, rate) * own
        jets = {jet: sp.Dummy() for jet in gap.atoms(sp.Derivative) if jet.expr == rate.expr} | {rate.expr: sp.Dummy()}
        goals = [equation(gap.xreplace(jets).diff(dummy)) for dummy in jets.values()]
        goals.append(sp.Ne(differentiate(residual, rate), 0, evaluate=False))
        outcome = reading.conclude(goals)
        if outcome and any(sp.Add(*process.noise(z)).is_negative for z in process.state):
            return undecided("the motion has the right law, but its noise is written with a negative sign")
        return outcome.after("The generator of this motion is compared with the equation, term by term.")

    return rule("the diffusion with this generator", lines, step)


def _is_linear(residual: sp.Expr, function: sp.Expr) -> bool:
    size = sp.Dummy(positive=True)
    jets = {jet: size * jet for jet in (function, *(j for j in residual.atoms(sp.Derivative) if j.expr == function))}
    return sp.expand(residual.xreplace(jets) - size * residual) == 0
