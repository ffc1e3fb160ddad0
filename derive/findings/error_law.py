"""The error of (1.5), derived from the corners that the paper neglects."""

from typing import Any

from sympy import Eq, Gt, Integral, Rational, cos, log, oo, pi, sin, sqrt

from derive.calculus import (
    All, Approx, At, D, Decays, Field, For, Operator, Quoted, Tends, Within, big_o, blank, d_by_d, dot, grad,
    interval, laplacian, x, y,
)  # fmt: skip
from derive.findings.cell_problem_values import formulas, sample
from derive.kernel import Given, Section
from derive.methods import by_parts, computed, limit
from derive.paper.childress import on_the_layer
from derive.paper.notation import (
    D_bar, Pe, Z, alpha, c, dirichlet_beta, epsilon, layer, psi, sigma, soward, u, u_e, zeta,
)  # fmt: skip

f = Field("f", (sigma, zeta))
remainder = Field("R", (x, y, sigma, zeta))
kick = Operator("kick", r"\mathcal{C} @1")
held = Field("Theta_h", (sigma, zeta), latex=r"\Theta_{\mathrm{h}}")
insulated = Field("Theta_i", (sigma, zeta), latex=r"\Theta_{\mathrm{i}}")
ripple = Field("rho", (sigma, zeta))
response, c0, c1 = Field("r"), Field("c_0"), Field("c_1")
scaled_error, slope = Field("E", (Pe, alpha)), Field("s", (Pe, alpha))
D_solved = Field("D_solved", (Pe, alpha), latex=r"\overline{D}")
ACROSS, HELD = (zeta, 0, oo), (sigma, 0, 2)


def at(formula: Any, along: Any, across: Any = zeta) -> At:
    return At(formula, (sigma, zeta), (along, across))


def solved(given: Given, point: Any) -> dict[Any, Any]:
    """D is good to about 1e-11 of itself. The solver's own bound, which is that of the mesh before, is wider."""
    return formulas(given) | {D_solved: lambda pe, inertia: sample(pe, inertia).diffusivity.value}


flux = at(D(held, zeta), sigma, 0)

# fmt: off
with Section(
    "The error of the formula",
    "A particle lingers for a time ½ log Pe at each corner, where the paper's layer equation leaves out two terms of "
    "order 1/Pe. To first order they give the profile a kick at each corner, and the density a sawtooth along the "
    "layer. Both coefficients of log Pe / Pe then follow from the solution of (4.20), and have closed forms.",
    novel=True,
) as section:
    along = cos(x) - cos(y)
    section.assume(
        "layer-remainder", "Terms of order ε², for a profile f.",
        Eq(
            remainder,
            -(cos(x) / (1 + cos(x)) + cos(y) / (1 + cos(y))) * zeta**2 * D(f, zeta, 2)
            - (2 + alpha * (cos(x) ** 2 + cos(y) ** 2)) * zeta * D(f, zeta)
            + (sin(x) ** 2 + sin(y) ** 2) * D(f, sigma, 2) - 2 * sigma * zeta * D(D(f, sigma), zeta)
            - (sigma - alpha * (sin(x) ** 2 * cos(x) - sin(y) ** 2 * cos(y))) * D(f, sigma),
        ),
        reason="It defines R.", near="4.20",
    )
    profile = f(along, psi / epsilon)
    section.claim(
        "layer-exactly", "Round the origin, σ = cos x − cos y. In σ and ζ, (4.15) is exactly (4.20a) and ε²R.",
        Eq(
            epsilon**2 * laplacian(profile) + dot(u_e, grad(profile)),
            -dot(u, grad(along)) * at(D(f, zeta, 2) - D(f, sigma), along, psi / epsilon)
            + epsilon**2 * remainder(x, y, along, psi / epsilon),
        ),
        conditions=[Gt(cos(x), -1), Gt(cos(y), -1)], uses=["4.1", "layer-remainder"], near="4.20",
    )
    section.assume(
        "corner-operator", "The corner's operator.",
        Eq(kick(blank), -zeta**2 * D(blank, zeta, 2) - 2 * (1 + alpha) * zeta * D(blank, zeta)),
        reason="It defines 𝒞.", near="4.20",
    )
    section.claim(
        "corner-remainder", "It is what remains at the corner, where the flow stagnates and (4.20a) does nothing.",
        Eq(remainder(0, 0, 0, zeta), at(kick(f), 0)),
        uses=["layer-remainder", "corner-operator"], near="4.20",
    )
    section.claim(
        "corner-time", "A quarter of an orbit in the layer takes a time ½ log Pe, nearly all of it at a corner.",
        Eq(c(epsilon * zeta) / 4, log(1 / epsilon) + big_o(1)),
        conditions=[Tends(epsilon, 0), zeta > 0], check=limit("4.11c"), near="4.20",
    )
    section.assume(
        "corner-kicks", "So Θ gains log Pe / 2Pe times Θₕ on the held side 0 < σ < 2, and times Θᵢ on the next side.",
        All(
            Eq(D(held, sigma), D(held, zeta, 2)), Eq(held(sigma, 0), 0),
            Eq(D(insulated, sigma), D(insulated, zeta, 2)), Eq(at(D(insulated, zeta), sigma, 0), 0),
            Eq(held(0, zeta) + insulated(4, zeta), at(kick(layer), 0)),
            Eq(insulated(2, zeta) - held(2, zeta), at(kick(layer), 2)),
        ),
        reason="It is a first-order perturbation, in which terms of order 1/Pe without the logarithm are dropped, and "
        "half a turn still changes the sign. No remainder is bounded.",
        uses=["layer-exactly", "corner-remainder", "corner-time", "layer-symmetry"], near="4.20",
        measured_by=["error-law-solved"],
    )
    section.assume(
        "layer-decay", "The profiles die out away from the wall.",
        All(Decays(layer, zeta), Decays(held, zeta), Decays(insulated, zeta)),
        reason="A solution of the heat equation that changes sign with each half-turn falls like exp(−ζ√(π/8)).",
        near="4.20",
    )
    overlaps = Integral(layer(2 - sigma, zeta) * held, ACROSS), Integral(layer(6 - sigma, zeta) * insulated, ACROSS)
    section.claim(
        "reciprocity", "Θ₀, run backwards along a side, measures how much of a kick leaves through the wall.",
        All(
            For(Eq(d_by_d(overlaps[0], sigma), flux), Within(sigma, interval(0, 2))),
            For(Eq(d_by_d(overlaps[1], sigma), 0), Within(sigma, interval(2, 4))),
        ),
        check=by_parts("corner-kicks", "4.20a", "4.20b", "4.20c", "layer-decay"), near="4.23",
    )
    A, B = layer(0, zeta), layer(2, zeta)
    section.claim(
        "kicked-flux", "So the flux through the held side changes by this much.",
        Eq(Integral(flux, HELD), -Integral(B * at(kick(layer), 0) + A * at(kick(layer), 2), ACROSS)),
        check=by_parts("reciprocity", "corner-kicks", "corner-operator", "layer-symmetry"), near="4.23",
    )
    section.assume(
        "sawtooth", "Z times the density is 1, and log Pe / 2Pe times a sawtooth ρ, on each side.",
        Eq(ripple, alpha * (sigma - 1 - zeta**2 / 2)),
        reason="It defines ρ. The next line shows that it solves the adjoint problem.", near="4.23",
    )
    section.claim(
        "sawtooth-solves", "It obeys the adjoint of (4.20a), takes the adjoint kick, and has mean zero on the wall.",
        All(
            Eq(D(ripple, sigma) + D(ripple, zeta, 2), 0), Eq(at(D(ripple, zeta), sigma, 0), 0),
            Eq(Integral((ripple(2, zeta) - ripple(0, zeta)) * f, ACROSS), Integral(kick(f), ACROSS)),
            Eq(Integral(ripple(sigma, 0), HELD), 0),
        ),
        conditions=[Decays(f, zeta)], check=by_parts("sawtooth", "corner-operator"), near="4.23",
    )
    wall_slope = at(D(layer, zeta), sigma, 0)
    section.assume(
        "flux-response", "The flux through a held side, weighted by the density, is 4S (1 + r log Pe / Pe).",
        Eq(response, Integral(flux + ripple(sigma, 0) * wall_slope, HELD) / (8 * soward)),
        reason="It defines r.", uses=["B4", "B6", "corner-kicks", "sawtooth-solves"], near="1.5",
    )
    ratio = D_bar * Z(alpha) / (2 * soward * Pe ** Rational(-1, 2))
    section.assume(
        "first-order-flux", "D̄ is proportional to that flux.",
        Eq(ratio, 1 + response * log(Pe) / Pe + big_o(1 / Pe)),
        reason="It is the same first-order perturbation. The mean density on the wall gains no logarithm, since no "
        "flux crosses a streamline.",
        conditions=[Tends(Pe, oo)], uses=["1.5", "flux-response"], near="1.5",
        measured_by=["error-law-solved"],
    )
    slopes = at(D(layer, zeta), 0) * at(D(layer, zeta), 2)
    section.assume(
        "error-integrals", "Two numbers that belong to the solution of (4.20).",
        All(
            Eq(c0, -Integral(zeta**2 * slopes, ACROSS) / (4 * soward)),
            Eq(c1, (Integral((sigma - 1) * wall_slope, HELD) - 2 * Integral(A * B, ACROSS)) / (8 * soward)),
        ),
        reason="It defines c₀ and c₁.", near="1.5",
    )
    section.claim(
        "error-coefficient", "Integration by parts gives the coefficient in terms of them.",
        Eq(response, c0 + c1 * alpha),
        check=by_parts("flux-response", "kicked-flux", "corner-operator", "sawtooth", "error-integrals", "layer-decay"),
        near="1.5",
    )
    section.claim(
        "error-law", "The relative error of (1.5) falls like log Pe / Pe. There is no term of order Pe^(−1/2).",
        Eq(ratio, 1 + (c0 + c1 * alpha) * log(Pe) / Pe + big_o(1 / Pe)),
        conditions=[Tends(Pe, oo)], check=limit("first-order-flux", "error-coefficient"), near="1.5",
    )
    section.claim(
        "error-digits", "The two coefficients, from the solved layer.",
        All(Approx(c0, Quoted("0.1208544103")), Approx(c1, Quoted("0.02591487259"))),
        check=on_the_layer("error-integrals", "soward"), near="1.5",
    )
    series = sqrt(2 / pi) * dirichlet_beta(Rational(3, 2)) / (pi * soward)
    section.claim(
        "error-closed-forms", "They agree with closed forms in Dirichlet's beta function.",
        All(Eq(c0, soward**2 / 6 + (pi - 1) * series / 12), Eq(c1, soward**2 / 3 - series / 6)),
        note="The manual derives these by the Wiener–Hopf method. Here they are only compared with the solved layer.",
        check=on_the_layer("error-integrals", "soward"), near="1.5",
    )
    section.assume(
        "error-slope", "Pe times the relative error of (1.5), and its slope against log Pe over one decade.",
        All(
            Eq(scaled_error, Pe * (D_solved * Z(alpha) * sqrt(Pe) / (2 * soward) - 1)),
            Eq(slope, (scaled_error(Pe, alpha) - scaled_error(Pe / 10, alpha)) / log(10)),
        ),
        reason="It defines E and s, where D̄ comes from the cell problem.", near="1.5",
    )
    section.claim(
        "error-law-solved", "The cell problem confirms both coefficients, at α = 0 and ±5, to within 0.0004.",
        Approx((sqrt(10) * slope(10**6, alpha) - slope(10**5, alpha)) / (sqrt(10) - 1), c0 + c1 * alpha),
        note="The left side is the slope, with a remainder of order Pe^(−1/2) extrapolated away.",
        check=computed(solved, atol=4e-4, at=[{alpha: 0}, {alpha: 5}, {alpha: -5}]),
        uses=["error-slope", "error-closed-forms"], near="1.5",
    )
