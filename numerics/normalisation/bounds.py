"""Upper bounds for the two integrands, at real and complex t = −log ψ. Every error bound for Z and Υ rests on these.

With u = ψ², K = K′(ψ), A = E′(ψ) − uK and g = (K − E′)/A = (1 − u)K/A − 1, the integrands are

    mass(t) = ψ K,        slope(t) = ψ b/a = u g.

With Δ² = cos²θ + u sin²θ and θ from 0 to π/2: K = ∫ 1/Δ, and g = ∫ sin²θ/Δ ÷ ∫ cos²θ/Δ.

Real t. K = 2∫₀^√ψ dx/√((1 + x²)(u + x²)) ≤ 2 asinh(ψ^(−1/2)) ≤ t + 2 asinh 1 for t ≥ 0, and K increases with t. For
t ≥ 0, Δ ≤ 1 gives g ≤ 4K/π − 1; for t < 0, g < 1. The bounds on mass and slope that follow decrease with t.

The strip |Im t| ≤ φ < π/2. There |Δ|² is at least cos φ times its value at Re t, and at most that value, and the
arguments of 1/Δ span at most φ. So |K| ≤ K(Re t)/√cos φ and |g| ≤ g(Re t)/(√cos φ · cos(φ/2)), and A has no zero.

The half-plane Re t > 0. K = Σ c_n uⁿ (t + d_n) with c_0 = 1, 0 < c_n ≤ 1/4 after it, and 0 < d_n ≤ log 4. Since
dA/dt = uK and A(∞) = 1, integrating along a horizontal ray bounds |1 − A|; where that is below 1, A has no zero.
"""

from typing import NamedTuple

from flint import arb


class Bounds(NamedTuple):
    mass: arb
    slope: arb


def on_real_axis(t: arb) -> Bounds:
    """Bounds at t and at every real point to its right."""
    period = t.max(arb(0)) + 2 * arb(1).asinh()
    psi = (-t).exp()
    return Bounds(psi * period, psi * psi * (4 * period / arb.pi() - 1))


def beyond(t: arb) -> Bounds:
    """Balls that contain the two integrals from t ≥ 1 to infinity, of relative width about t·e^(−2t).

    With L = t + log 4, the series gives 1 ≤ K/L ≤ 1 + u/4(1 − u), and so 0 ≤ 1 − A ≤ (1 + u/4(1 − u)) ∫ uL. Both
    ranges shrink as t grows, so those at the lower limit serve for the whole integral.
    """
    psi, period = (-t).exp(), t + arb(4).log()
    u = psi * psi
    series = arb(1).union(1 + u / (4 * (1 - u)))
    moment = u * (period + 0.5) / 2  # ∫ uL
    ratio = (1 - u).union(series / (1 - series * moment))  # holds (1 − u)K/AL
    return Bounds(psi * (period + 1) * series, ratio * moment - u / 2)


def in_strip(left: arb, height: arb) -> Bounds | None:
    """Bounds for Re t ≥ left and |Im t| ≤ height, or None if the strip is too tall to have any."""
    if not height < arb.pi() / 2:
        return None
    real = on_real_axis(left)
    growth = height.cos().rsqrt()
    return Bounds(real.mass * growth, real.slope * growth / (height / 2).cos())


def in_half_plane(left: arb, modulus: arb) -> Bounds | None:
    """Bounds for Re t ≥ left and |t| ≤ modulus, or None if A may vanish there.

    A further s along a horizontal ray, the bound on the slope shrinks by e^(−2s)(1 + s) at least. Its integral over s
    is 3/4, so `slope` also bounds the integral of the slope from t to infinity.
    """
    if not left > 0:
        return None
    psi = (-left).exp()
    u = psi * psi
    series = 1 + u / (4 * (1 - u))
    period = series * (modulus + arb(4).log())
    least_circulation = 1 - u * (period + series / 2) / 2
    if not least_circulation > 0:
        return None
    return Bounds(psi * period, u * ((1 + u) * period / least_circulation + 1))
