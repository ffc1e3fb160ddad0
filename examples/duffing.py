"""The Duffing oscillator by multiple scales.

Run it with: python -m derive.report examples/duffing.py --out duffing
"""

from sympy import Eq, Symbol, cos, sin, symbols

from derive.calculus import All, Average, D, Field, Scales, dots, t
from derive.kernel import Derivation, Section, solves
from derive.methods import order, recombined, solvability

epsilon = Symbol("epsilon", positive=True)
T0, T1 = symbols("T_0 T_1", real=True)
x, phase = Field("x", [t]), Field("theta", [t])
x0, x1 = Field("x_0", [T0, T1]), Field("x_1", [T0, T1])
a, phi = Field("a", [T1]), Field("phi", [T1])
EXPANDED = ("model", "times", "ansatz")

with Section("The Duffing oscillator", "A stiffening spring makes the frequency depend on the amplitude.") as section:
    section.assume("model", "The spring is weakly cubic.", Eq(D(x, t, 2) + x + epsilon * x**3, 0), reason="The model.")
    section.assume("times", "A fast and a slow time.", Scales(Eq(T0, t), Eq(T1, epsilon * t)), reason="A definition.")
    section.assume(
        "ansatz", "Each term is periodic in the fast time.", Eq(x, x0 + epsilon * x1 + dots), reason="An ansatz.",
    )
    section.claim(
        "harmonic", "At leading order the motion is harmonic.", Eq(D(x0, T0, 2) + x0, 0),
        check=order(0, epsilon, *EXPANDED),
    )
    section.assume("oscillation", "Its amplitude and phase drift.", Eq(x0, a * cos(T0 + phi)), reason="A definition.")
    section.claim(
        "forced", "The correction is forced at resonance.", Eq(D(x1, T0, 2) + x1, -2 * D(D(x0, T0), T1) - x0**3),
        check=order(1, epsilon, *EXPANDED),
    )
    section.claim(
        "no-resonance", "It is periodic only if the amplitude is steady, and the phase drifts at this rate.",
        All(Eq(D(a, T1), 0), Eq(D(phi, T1), 3 * a**2 / 8)), conditions=[a > 0], uses=["oscillation"],
        check=solvability(1, epsilon, *EXPANDED, over=Average(T0), weight=[cos(T0 + phi), sin(T0 + phi)]),
    )
    section.claim(
        "correction", "What is left is a third harmonic.", Eq(x1, a**3 * cos(3 * (T0 + phi)) / 32),
        conditions=[a > 0], check=solves("forced"), uses=["oscillation", "no-resonance"],
    )
    section.claim(
        "frequency", "The frequency rises with the amplitude.", Eq(D(phase, t), 1 + 3 * epsilon * a**2 / 8),
        conditions=[a > 0], check=recombined("times", "no-resonance", unknowns={phase: T0 + phi}),
    )

derivation = Derivation("The Duffing oscillator", [section], conclusion="frequency")
