"""The dispersion relation of small waves on water of finite depth, from normal modes.

Run it with: python -m derive.report examples/water_waves.py --out waves
"""

from sympy import Eq, I, Rational, cosh, exp, symbols, tanh

from derive.calculus import All, At, D, Field, dots, t, x, z
from derive.kernel import Derivation, Section
from derive.methods import normal_modes, order

epsilon, g, h, k, tension = symbols("epsilon g h k sigma", positive=True)  # σ is surface tension over density
omega = symbols("omega", real=True)
A, B = Field("A", complex=True), Field("B", complex=True)
potential, height = Field("Phi", [x, z, t]), Field("H", [x, t])
phi, eta = Field("phi", [x, z, t], complex=True), Field("eta", [x, t], complex=True)


def at(depth, formula):
    return At(formula, [z], [depth])


with Section("Waves on water", "The fluid is ideal, and lies between z = −h and a free surface.") as section:
    curvature = D(height, x, 2) / (1 + D(height, x) ** 2) ** Rational(3, 2)
    energy = (D(potential, x) ** 2 + D(potential, z) ** 2) / 2
    section.assume(
        "model", "The flow has a potential. The surface moves with it, and Bernoulli's law holds there.",
        All(
            Eq(D(potential, x, 2) + D(potential, z, 2), 0), Eq(at(-h, D(potential, z)), 0),
            Eq(D(height, t) + at(height, D(potential, x)) * D(height, x), at(height, D(potential, z))),
            Eq(at(height, D(potential, t) + energy) + g * height, tension * curvature),
        ),
        reason="It is the model.",
    )
    section.assume(
        "small", "The waves are small.", All(Eq(potential, epsilon * phi + dots), Eq(height, epsilon * eta + dots)),
        reason="It is an ansatz. The linear equations are real, so their complex solutions give the real ones.",
    )
    section.claim(
        "linear", "The linear equations.",
        All(
            Eq(D(phi, x, 2) + D(phi, z, 2), 0), Eq(at(-h, D(phi, z)), 0), Eq(D(eta, t), at(0, D(phi, z))),
            Eq(at(0, D(phi, t)) + g * eta, tension * D(eta, x, 2)),
        ),
        check=order(1, epsilon, "model", "small"),
    )
    wave = exp(I * (k * x - omega * t))
    section.assume(
        "mode", "A plane wave.", All(Eq(phi, A * cosh(k * (z + h)) * wave), Eq(eta, B * wave)), reason="An ansatz.",
    )
    section.claim(
        "dispersion", "It exists only at this frequency.", Eq(omega**2, (g * k + tension * k**3) * tanh(k * h)),
        check=normal_modes("linear", "mode", amplitudes=[A, B]),
    )

derivation = Derivation("Waves on water", [section], conclusion="dispersion")
