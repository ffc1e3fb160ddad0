"""Stirling's series, from Euler's integral by Laplace's method.

Run it with: python -m derive.report examples/stirling.py --out stirling
"""

from sympy import Eq, Integral, exp, factorial, log, oo, pi, sqrt, symbols

from derive.calculus import Approx, Asymptotic, Quoted, Tends
from derive.kernel import Derivation, Section
from derive.methods import computed, laplace, limit

n, t = symbols("n t", positive=True)
large = [Tends(n, oo)]

with Section(
    "Stirling's series",
    "For large n, Euler's integral comes from a peak at t = n, of width √n. In each expansion the error is small "
    "beside the last term shown.",
) as section:
    leading = sqrt(2 * pi * n) * n**n * exp(-n)
    section.assume(
        "1", "Euler's integral.",
        Eq(factorial(n), Integral(t**n * exp(-t), (t, 0, oo))),
        reason="It defines n! for every positive n.",
    )
    section.claim(
        "2", "The peak is nearly Gaussian.",
        Asymptotic(factorial(n), leading),
        conditions=large, check=laplace("1"),
    )
    section.claim(
        "3", "Its departures from a Gaussian give a series in 1/n.",
        Asymptotic(factorial(n), leading * (1 + 1 / (12 * n) + 1 / (288 * n**2) - 139 / (51840 * n**3))),
        conditions=large, check=laplace("1"),
        also_true=[Asymptotic(factorial(n), leading * (1 + 1 / (12 * n) + 1 / (288 * n**2)))],  # a shorter series
    )
    section.claim(
        "4", "In the logarithm, the term in 1/n² cancels.",
        Asymptotic(log(factorial(n)), n * log(n) - n + log(2 * pi * n) / 2 + 1 / (12 * n) - 1 / (360 * n**3)),
        conditions=large, check=limit("3"),
        also_true=[Asymptotic(log(factorial(n)), n * log(n) - n + log(2 * pi * n) / 2 + 1 / (12 * n))],
    )
    section.claim(
        "5", "The chance of exactly n heads in 2n tosses of a coin.",
        Asymptotic(factorial(2 * n) / (4**n * factorial(n) ** 2), 1 / sqrt(pi * n)),
        conditions=large, check=limit("2"),
    )
    section.claim(
        "6", "At n = 10 the leading term is already within 1%.",
        Approx(factorial(n) / leading, Quoted("1.00837")),
        conditions=[Eq(n, 10)], check=computed(),
    )

derivation = Derivation("Stirling's series", [section], conclusion="3")
