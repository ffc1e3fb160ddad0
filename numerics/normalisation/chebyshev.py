"""Fejér's second rule in ball arithmetic: integrals over [−1, 1], and from each node up to +1.

The nodes are x_j = cos θ_j with θ_j = πj/n, 0 < j < n. The rule replaces f(cos θ) sin θ by the sine polynomial through
the nodes and integrates that, which is a convolution with s(θ) = Σ sin(kθ)/k, 0 < k < n.

If f is analytic, with |f| ≤ M, inside the ellipse with foci ±1 whose semi-axes sum to ρ, its Chebyshev coefficients
are at most 2Mρ⁻ᵏ, so the sine coefficients are at most M(ρ + 1/ρ)ρ⁻ᵏ. Each one from k = n on is lost, which costs 2/k,
and aliased, which costs 2 at most. Everything here uses ρ = 4, where the sum is below 13·M·4⁻ⁿ for n ≥ 8.
"""

from flint import acb, arb, arb_poly

SEMI_MAJOR = 17 / 8
SEMI_MINOR = 15 / 8


class ChebyshevRule:
    """The rule of even order n ≥ 8, at the Arb precision in force when it is made."""

    def __init__(self, order: int) -> None:
        self.order = n = order
        self._sines, self.nodes = zip(*((arb(j) / n).sin_cos_pi() for j in range(1, n)), strict=True)
        harmonic = [arb(1) / (k * n) if 0 < k < n else arb(0) for k in range(2 * n)]
        sawtooth = [-term.imag for term in acb.dft(harmonic)]
        self.weights = [2 * sine * (sawtooth[j] + sawtooth[n - j]) for j, sine in enumerate(self._sines, start=1)]
        self._kernel = arb_poly([sawtooth[-m % (2 * n)] for m in range(1 - 2 * n, n)])
        #: Times M, this bounds the error of any of the integrals.
        self.error = 13 / arb(4) ** n

    def integrals_to_end(self, values: list[arb]) -> list[arb]:
        """The integral from each node, and then from −1, up to +1."""
        product = arb_poly([value * sine for value, sine in zip(values, self._sines, strict=True)]) * self._kernel
        middle = 2 * self.order - 2
        at_end = 2 * product[middle]
        return [at_end - product[middle + i] - product[middle - i] for i in range(1, self.order + 1)]
