"""§5: the sense of the effect, and the size of St Pe for real particles."""

import sympy as sp
from sympy import Eq, Gt, Lt

from derive.calculus import All, Approx, For
from derive.kernel import Section
from derive.paper.checks import discussion as check
from derive.paper.checks.discussion import ROOM, boltzmann, m_f, m_p, mass, temperature
from derive.paper.notation import Pe, St, U, Z, alpha, diffusion, radius, tau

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
        check=check.beside_one, uses=["z-at-zero", "z-decreases"], near="5.1",
    )
    section.claim(
        "stokes-peclet", "St Pe does not depend on the size of the cells.",
        Eq(St * Pe, U**2 * tau / diffusion),
        check=check.stokes_peclet, uses=["stokes-number", "peclet-number"], near="5.3",
    )
    section.claim(
        "5.3", "For thermal noise, it is an Arrhenius number.",
        Eq(St * Pe, mass * U**2 / (boltzmann * temperature)),
        check=check.arrhenius, uses=["stokes-peclet", "einstein"],
    )
    section.claim(
        "effective-mass", "The mass that the drag must stop includes half that of the fluid displaced.",
        Eq(mass, m_p + m_f / 2),
        check=check.effective_mass, uses=["stokes-time"], near="5.3",
    )
    section.claim(
        "einstein", "The Einstein relation, in terms of the Stokes time.",
        Eq(diffusion, tau * boltzmann * temperature / m_p),
        correction=Eq(diffusion, tau * boltzmann * temperature / mass),
        reaches="Nothing: (5.3) has the effective mass.",
        check=check.einstein, uses=["effective-mass"], near="5.3",
    )
    section.claim(
        "room-temperature", "Its size in SI units.",
        Approx(St * Pe, radius**3 * U**2 * ten**24),
        conditions=[ROOM, "to within 10%"], check=check.at_room_temperature, uses=["5.3"], near="5.3",
    )
    section.claim(
        "threshold-speeds", "The speed in m/s above which inertia outweighs diffusion, for radii of 1 µm and 1 mm.",
        All(For(Approx(U, ten**-3), Eq(radius, ten**-6)), For(Approx(U, ten**-8), Eq(radius, ten**-3))),
        conditions=[ROOM, "to the nearest power of ten"], check=check.thresholds, uses=["5.3"], near="5.3",
    )
