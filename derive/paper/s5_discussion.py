"""§5: the sense of the effect, and the size of St Pe for real particles."""

import sympy as sp
from sympy import Eq, Gt, Lt, pi, sqrt

from derive.calculus import All, Approx, For, Quoted, components
from derive.kernel import Section
from derive.methods import by_signs, computed
from derive.paper.notation import Pe, St, U, Z, alpha, diffusion, drag, m_f, m_p, radius, tau

mass, boltzmann, temperature, U_c = (sp.Symbol(name, positive=True) for name in ("m", "k_B", "T", "U_c"))
ten = sp.Integer(10)

# fmt: off
with Section(
    "§5 What the result means",
    "Heavy particles are flung toward the separatrix and disperse faster, and light ones are drawn from it and "
    "disperse more slowly. For thermal noise, St Pe compares a particle's kinetic energy with its thermal energy.",
) as section:
    section.claim(
        "z-beside-one", "Which side of 1 Z lies on, for light particles and for heavy ones.",
        All(For(Lt(Z(alpha), 1), Lt(alpha, 0)), For(Gt(Z(alpha), 1), Gt(alpha, 0))),
        correction=All(For(Gt(Z(alpha), 1), Lt(alpha, 0)), For(Lt(Z(alpha), 1), Gt(alpha, 0))),
        reaches="Nothing: the next sentence draws the right conclusion.",
        check=by_signs("z-at-zero", "z-decreases"), near="5.1",
    )
    St_Pe = St * Pe
    section.claim(
        "stokes-peclet", "St Pe does not depend on the size of the cells.",
        Eq(St_Pe, U**2 * tau / diffusion),
        uses=["stokes-number", "peclet-number"], near="5.3",
    )
    section.assume(
        "stopped-mass", "The effective mass is that which the drag stops in the Stokes time.",
        Eq(mass, drag * tau),
        reason="It defines m.", near="5.3",
    )
    section.assume(
        "thermal-noise", "With thermal noise, the diffusivity is the thermal energy over the drag coefficient.",
        Eq(diffusion, boltzmann * temperature / drag),
        reason="It is Einstein's relation for a particle in equilibrium with the fluid.", near="5.3",
    )
    section.claim(
        "5.3", "For thermal noise, St Pe is an Arrhenius number.",
        Eq(St_Pe, mass * U**2 / (boltzmann * temperature)),
        uses=["stokes-peclet", "einstein"],
    )
    section.claim(
        "effective-mass", "The effective mass includes half that of the fluid displaced.",
        Eq(mass, m_p + m_f / 2),
        uses=["stopped-mass", "stokes-time", "density-parameter", "sphere"], near="5.3",
    )
    section.claim(
        "einstein", "The Einstein relation, in terms of the Stokes time.",
        Eq(diffusion, tau * boltzmann * temperature / m_p),
        correction=Eq(diffusion, tau * boltzmann * temperature / mass),
        reaches="Nothing: (5.3) has the effective mass.",
        uses=["thermal-noise", "stopped-mass"], near="5.3",
    )
    section.assume(
        "room", "In SI units: a temperature of 20 °C, and the effective density of water.",
        All(
            Eq(boltzmann, Quoted("1.380649") * ten**-23), Eq(temperature, Quoted("293.15")),
            Eq(mass, 1000 * 4 * pi * radius**3 / 3),
        ),
        reason="The paper gives no figures for these. Boltzmann's constant is exact, by the definition of the kelvin.",
        near="5.3",
    )
    section.claim(
        "room-temperature", "The size of St Pe then, to within 10%.",
        Approx(St_Pe / (radius**3 * U**2), ten**24),
        check=computed(lambda given, at: {St_Pe: components(given["5.3"].rhs, given.definitions("room"))}, rtol=0.1),
        uses=["5.3", "room"], near="5.3",
    )
    section.assume(
        "threshold", "Inertia outweighs diffusion above the speed at which St Pe = 1.",
        Eq(St_Pe, (U / U_c) ** 2),
        reason="It defines that speed.", near="5.3",
    )
    section.claim(
        "thermal-speed", "It is the particle's thermal speed.",
        Eq(U_c, sqrt(boltzmann * temperature / mass)),
        uses=["threshold", "5.3"], near="5.3",
    )
    section.claim(
        "threshold-speeds", "Its value in m/s, for radii of 1 µm and 1 mm.",
        All(
            For(Approx(U_c, Quoted("1.0") * ten**-3), Eq(radius, ten**-6)),
            For(Approx(U_c, Quoted("3.1") * ten**-8), Eq(radius, ten**-3)),
        ),
        check=computed(), uses=["thermal-speed", "room"], near="5.3",
        note="The paper gives the orders of magnitude, 10⁻³ and 10⁻⁸. The second is a third of the value.",
    )
