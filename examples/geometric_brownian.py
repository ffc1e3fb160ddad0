"""Geometric Brownian motion: its logarithm, its solution, its moments and its density.

Run it with: python -m derive.report examples/geometric_brownian.py --out geometric
"""

from sympy import Eq, exp, log, symbols

from derive.calculus import D, Field, Wiener, d, density_of, dt, expectation, t
from derive.kernel import Derivation, Section
from derive.methods import ito, ito_solution, kolmogorov, moments

mu = symbols("mu", real=True)
sigma, S0, s = symbols("sigma S_0 s", positive=True)
S, W, p = Field("S", [t]), Wiener("W"), Field("p", [s, t])

with Section("Geometric Brownian motion", "A quantity grows at a rate that has white noise in it.") as section:
    section.assume("model", "The equation of motion.", Eq(d(S), mu * S * dt + sigma * S * d(W)), reason="The model.")
    section.assume("start", "It starts from a positive value.", Eq(S(0), S0), reason="The model.")
    section.claim(
        "logarithm", "Its logarithm drifts more slowly than μ.",
        Eq(d(log(S)), (mu - sigma**2 / 2) * dt + sigma * d(W)), check=ito("model", at={S: s}),
    )
    section.claim(
        "solution", "The solution.", Eq(S, S0 * exp((mu - sigma**2 / 2) * t + sigma * W)),
        check=ito_solution("model", "start"),
    )
    section.claim(
        "mean", "Its mean grows at the rate μ all the same, by a Gaussian integral.",
        Eq(expectation(S), S0 * exp(mu * t)), check=moments(), uses=["solution"],
    )
    section.claim(
        "variance", "Its variance, from the equations for the moments.",
        Eq(expectation(S**2) - expectation(S) ** 2, S0**2 * exp(2 * mu * t) * (exp(sigma**2 * t) - 1)),
        check=moments("model", "start"),
    )
    section.assume("density", "Its probability density.", Eq(p, density_of(S)), reason="It defines p.")
    section.claim(
        "fokker-planck", "The equation for that.", Eq(D(p, t), -D(mu * s * p, s) + D(sigma**2 * s**2 * p, s, 2) / 2),
        check=kolmogorov("model", "density", at={S: s}),
    )

derivation = Derivation("Geometric Brownian motion", [section], conclusion="variance")
