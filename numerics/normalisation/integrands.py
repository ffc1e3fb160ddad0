"""The two integrands of (4.12) as balls, at t = −log ψ > 0: the mass ψK′ and the slope ψ·b/a.

With u = ψ² and A = E′ − uK′, the slope is u((1 − u)K′/A − 1). Near the separatrix K′ and A come from their series,

    K′ = Σ c_n uⁿ (t + d_n),        A = 1 − ∫_t^∞ uK′,        c_0 = 1,  d_0 = log 4,

whose terms are all below uⁿ(t + 2). Elsewhere they come from Arb, with the parameter 1 − u in place of the modulus.
"""

import math
from collections.abc import Callable
from functools import lru_cache

from flint import acb, arb, arb_poly

from numerics.balls import working_bits

_MAX_TERMS = 40


def tabulate(centre: arb, half: arb, nodes: tuple[arb, ...], bits: int) -> tuple[list[arb], list[arb]]:
    """The masses and the slopes at t = centre + half·node, good to about `bits` bits. The nodes decrease."""
    start, end = centre - half, centre + half
    least = float(centre + half * nodes[-1])
    terms = math.ceil(bits * math.log(2) / (2 * least))
    if terms <= _MAX_TERMS:
        evaluate = _from_series(terms, bits, (end + 2) * (-2 * terms * start).exp() / -(-2 * start).expm1())
    else:
        # Forming 1 − u loses the leading zeros of u; and the slope is 0/0 at t = 0, which loses those of t.
        evaluate, bits = _from_arb, bits + math.ceil(3 * float(end) + max(0.0, -math.log2(least)))
    masses, slopes = [], []
    with working_bits(bits):
        for node in nodes:
            t = centre + half * node
            psi = (-t).exp()
            u = psi * psi
            period, circulation = evaluate(t, u)
            masses.append(psi * period)
            slopes.append(u * ((1 - u) * period / circulation - 1))
    return masses, slopes


def _from_arb(t: arb, u: arb) -> tuple[arb, arb]:
    parameter = acb(1 - u)
    period = parameter.elliptic_k().real
    return period, parameter.elliptic_e().real - u * period


def _from_series(terms: int, bits: int, truncation: arb) -> Callable[[arb, arb], tuple[arb, arb]]:
    k_log, k_plain, a_log, a_plain = (arb_poly(column[:terms]) for column in _coefficients(bits))
    rest = arb(0, truncation)
    k_plain, a_plain = k_plain + rest, a_plain + rest
    return lambda t, u: (t * k_log(u) + k_plain(u), 1 - u * (t * a_log(u) + a_plain(u)))


@lru_cache(maxsize=8)
def _coefficients(bits: int) -> list[list[arb]]:
    with working_bits(bits):
        c, d, rows = arb(1), arb(4).log(), []
        for n in range(_MAX_TERMS):
            decay = arb(2 * n + 2)
            rows.append((c, c * d, c / decay, c * (d + 1 / decay) / decay))
            c, d = c * ((2 * n + 1) / decay) ** 2, d - 2 / ((2 * n + 1) * decay)
    return [list(column) for column in zip(*rows, strict=True)]
