"""Small derivations of the kind that a physicist writes, each with what is really so."""

import pytest
import sympy as sp
from flint import arb
from sympy import (
    Abs, Eq, Ge, Gt, I, Integral, Le, Limit, Lt, Max, Ne, O, Product, Rational, Sum, conjugate, cos, exp, factorial,
    log, oo, pi, sin, sqrt,
)  # fmt: skip

from derive.calculus import (
    All, Approx, Asymptotic, At, Average, Chain, D, Field, For, Operator, Quoted, Tends, Vector, Within, big_o, blank,
    curl, div, dot, grad, interval, laplacian, little_o, norm, x, y,
)  # fmt: skip
from derive.kernel import (
    Derivation, Section, agrees, at_order, averages_to_zero, equal, identity, quoted, residual, reused,
    same_dimensions, same_equation, solves, verify,
)  # fmt: skip
from derive.kernel.examination import examine

TRUE, FALSE, OPEN = {"holds"}, {"refuted"}, {"undecided"}
NOT_FALSE, NOT_TRUE = TRUE | OPEN, FALSE | OPEN
CASES = []


def case(name, expected, statement, *lines, **options):
    """The claim uses the lines "1", "2", …: each is a statement, or a statement and its conditions."""
    CASES.append(pytest.param(expected, statement, lines, options, id=name))


def derivation_of(statement, lines, options):
    with Section("case") as section:
        for number, line in enumerate(lines, start=1):
            line, *conditions = line if isinstance(line, tuple) else (line,)
            section.assume(str(number), "Given.", line, conditions=conditions, reason="It is the model.")
        section.claim("claim", "Claimed.", statement(), uses=[claim.id for claim in section.claims], **options)
    return Derivation("case", [section])


a, b, t, w, xi, z = sp.symbols("a b t w xi z", real=True)
L, Q, R, U, c, eps, m, nu, r = sp.symbols("L Q R U c epsilon m nu r", positive=True)
k, N = sp.Symbol("k", integer=True), sp.Symbol("N", integer=True, positive=True)
f, g = sp.symbols("f g", cls=sp.Function)
u, V, F, q = Field("u", of=[x]), Field("V", of=[r]), Field("F", of=[xi]), Field("q", of=[t])
psi, theta, shear, Re = Field("psi", of=[x, t]), Field("theta", of=[x, y]), Field("U", of=[y]), Field("Re")
own_x, own_y = sp.symbols("x y")
A, B = sp.symbols("A B", commutative=False)
mass, tiny = sp.Symbol("m", real=True), Rational(1, 10**19)
LENGTH, TIME = sp.symbols("L T", positive=True)
depth, lag = Field("H", of=[z]), Field("T", of=[z])
slope = Operator("slope", "S #1", lambda h: sp.diff(u, x) * h)
twice = Operator("twice", "T #1", lambda h: D(h, x, 2))


def dimensions(statement, given):
    return same_dimensions(statement, {t: TIME, c: LENGTH / TIME, q: LENGTH, z: 1, depth: LENGTH, lag: TIME})


def from_first(statement, given):
    return same_equation(statement, residual(given["1"]), None, given.conditions)


def moment(n):
    @reused
    def value():
        return sp.integrate(x**n, (x, 0, 1))

    return value


def second_moment(statement, given):
    moment(1)()
    return equal(statement.rhs, moment(2)())


# fmt: off
# A line that is used keeps its own conditions, and only `name = formula` for every argument defines.
case("boundary value", NOT_TRUE, lambda: Eq(D(f(x), x), 0), Eq(f(L), 0))
case("condition of a used line", NOT_TRUE, lambda: Eq(D(u, x), 0), (Eq(u, 0), Eq(x, 0)))
case("outside its region", NOT_TRUE, lambda: Eq(D(V, r), -Q / r**2), (Eq(V, Q / r), r > R), conditions=[r < R])
case("inside its region", TRUE, lambda: Eq(D(V, r), -Q * r / R**3),
     (Eq(V, Q * (3 * R**2 - r**2) / (2 * R**3)), r < R), (Eq(V, Q / r), r > R), conditions=[r < R])
case("solves a boundary condition", TRUE, lambda: Eq(u, sin(x)), Eq(D(u, x, 2), -u), (Eq(u, 0), Eq(x, 0)),
     check=solves("1", "2"))
case("contradictory premises", OPEN, lambda: Eq(a, 2), Eq(a, 1), Eq(a, 2))
# Premises that are not definitions.
case("implicit equation", TRUE, lambda: Eq(a**2, a + 1), Eq(a, 1 + 1 / a))
case("differential equation", TRUE, lambda: Eq(D(u, x, 2), u), Eq(u, D(u, x)))
case("mutual definitions", TRUE, lambda: Eq(w / a, m), Eq(w, m * a), Eq(a, w / m))
case("elimination", TRUE, lambda: Eq(2 * a, 4 * w), Eq(a + b, 3 * w), Eq(a - b, w))
case("elimination, with a slip", FALSE, lambda: Eq(2 * a, 5 * w), Eq(a + b, 3 * w), Eq(a - b, w))
case("another consequence", NOT_FALSE, lambda: Eq(b, w), Eq(a + b, 3 * w), Eq(a - b, w), check=from_first)
# Conditions.
case("condition in words", NOT_FALSE, lambda: Eq(sqrt(a**2), a), conditions=["a > 0"])
case("condition on a defined name", TRUE, lambda: Gt(Re, 1), Eq(Re, U * L / nu), conditions=[Re > 1])
case("conditions reach an own check", NOT_FALSE, lambda: Eq(sqrt(a**2), a), conditions=[a > 0],
     check=lambda statement, given: identity(statement, given.definitions()))
case("For", TRUE, lambda: For(Eq(sqrt(a**2), a), a > 0))
case("defined nowhere", NOT_TRUE, lambda: Eq((sin(a) ** 2 + cos(a) ** 2 - 1) / (cos(2 * a) - 1 + 2 * sin(a) ** 2), 7))
# Names and derivatives.
case("one's own x and y", NOT_TRUE, lambda: Eq(laplacian(own_x**2 + own_y**2), 0))
case("a third coordinate", NOT_TRUE, lambda: Eq(laplacian(x**2 + y**2 + z**2), 4))
case("three components", NOT_FALSE, lambda: Eq(div(Vector(x, y, z)), 3))
case("chain rule", FALSE, lambda: Eq(D(F, t, 2), 2 * c**2 * D(F, x, 2)), Eq(xi, x - c * t))
case("by a field", TRUE, lambda: Eq(D(q**2 / 2, q), q))
case("SymPy's diff of a field", NOT_TRUE, lambda: Eq(slope(x), 0))
case("D inside an operator", TRUE, lambda: Eq(twice(twice(x**4)), 24))
case("captured dummy", FALSE, lambda: Eq(g(t), Rational(1, 3)), Eq(g(x), Integral(x * t, (t, 0, 1))))
case("complex vector", NOT_TRUE, lambda: Eq(norm(Vector(1, I)), 0))
case("matrices", NOT_TRUE, lambda: Eq(sin(A + B), sin(A) * cos(B) + cos(A) * sin(B)))
# What derive.check already decides.
case("exponential series", TRUE, lambda: Eq(Sum(x**k / factorial(k), (k, 0, oo)), exp(x)))
case("geometric series", TRUE, lambda: Eq(Sum(x**k, (k, 0, oo)), 1 / (1 - x)), conditions=[x > 0, x < 1])
case("far peak", TRUE, lambda: Eq(Integral(exp(-((x - 100) ** 2)), (x, -oo, oo)), sqrt(pi)))
case("pole between the ends", NOT_TRUE, lambda: Eq(Integral(1 / x**2, (x, a, b)), 1 / a - 1 / b))
case("tiny and wrong", NOT_TRUE,
     lambda: Eq(tiny * Sum(k / ((k + 2) * (k + 4) * (k + 8)), (k, 1, oo)), tiny * Rational(521, 25200)))
case("limit", TRUE, lambda: Eq(Limit(sin(x) / x, x, 0), 1))
case("product", FALSE, lambda: Eq(Product(1 + 1 / k, (k, 1, N)), N))
case("maximum", FALSE, lambda: Eq(Max(a, b), (a + b - Abs(a - b)) / 2))
case("inequality", TRUE, lambda: Ge(exp(a), 1 + a))
case("rounded", TRUE, lambda: Approx(pi, Quoted("3.14")))
case("asymptotic, with no limit named", OPEN, lambda: Asymptotic(sin(a), a))
# The other checks.
case("divided by i", TRUE, lambda: Eq(D(psi, t), I * D(psi, x, 2)), Eq(I * D(psi, t), -D(psi, x, 2)), check=from_first)
case("divided by a phase", TRUE, lambda: Eq(a, b), Eq((a - b) * exp(I * w * t), 0), check=from_first)
case("divided by a mass", TRUE, lambda: Eq(D(q, t, 2), -q / mass), Eq(mass * D(q, t, 2), -q), conditions=[mass > 0],
     check=from_first)
case("symbolic order", NOT_TRUE, lambda: Eq(D(u, x), 0), Eq(u + eps * D(u, x) + eps**N * u**2, 0),
     check=lambda statement, given: at_order(statement, residual(given["1"]), eps, 1))
case("average, with fewer coordinates", TRUE, lambda: Eq(shear * D(theta, x), 0),
     check=lambda statement, given: averages_to_zero(residual(statement), (x, y)))
case("dimensions of fields", FALSE, lambda: Eq(depth, lag), check=dimensions)
case("dimensions of a derivative", TRUE, lambda: Eq(D(q, t), c), check=dimensions)
case("quoted, scaled", NOT_TRUE, lambda: Eq(a, Quoted("1.2") / 1000),
     check=lambda statement, given: quoted(statement.rhs, arb("0.0347")))
case("quoted, with an exponent", NOT_TRUE, lambda: Eq(a, Quoted("6.63e-34")),
     check=lambda statement, given: quoted(statement.rhs, arb("1.0546e-34")))
case("agrees with zero", NOT_FALSE, lambda: Eq(a, 0), check=lambda statement,
     given: agrees(statement.rhs, -1.8e-22, 10))
case("two closures of one name", NOT_TRUE, lambda: Eq(Integral(x**2, (x, 0, 1)), Rational(1, 2)), check=second_moment)
# Boundary values, regions and conditions of other kinds.
v, p, h, Z = Field("v", of=[x]), Field("p", of=[x, y]), Field("h", of=[x, t]), Field("Z", of=[x, t], complex=True)
flow, E, n = Field("w", of=[x, y], rank=1), Field("E"), sp.Symbol("n", integer=True)
mean, unknown = Average(x), Operator("unknown", "K #1")
case("boundary value of a field", FALSE, lambda: Eq(u, 0), Eq(u(L), 0))
case("boundary value, used there", TRUE, lambda: Eq(u * v, 0), Eq(u(L), 0), conditions=[Eq(x, L)])
case("boundary value that has its point", NOT_TRUE, lambda: Eq(V, Q / r), Eq(V(R), Q / R))
case("initial values", TRUE, lambda: Eq(At(D(q, t, 2), [t], [0]), -1), Eq(D(q, t, 2), -q), Eq(q(0), 1))
case("initial values, with a slip", FALSE, lambda: Eq(At(D(q, t, 2), [t], [0]), 1), Eq(D(q, t, 2), -q), Eq(q(0), 1))
case("initial value problem", NOT_FALSE, lambda: Eq(q, exp(-t)), Eq(D(q, t), -q), Eq(q(0), 1))
case("initial value problem, with a slip", FALSE, lambda: Eq(q, exp(t)), Eq(D(q, t), -q), Eq(q(0), 1))
case("boundary value problem", NOT_FALSE, lambda: Eq(u, x), Eq(D(u, x, 2), 0), Eq(u(0), 0), Eq(u(1), 1))
case("along a boundary", TRUE, lambda: Eq(D(h, t), 0), (Eq(h, 0), Eq(x, 0)), conditions=[Eq(x, 0)])
case("across a boundary", FALSE, lambda: Eq(D(h, x), 0), (Eq(h, 0), Eq(x, 0)), conditions=[Eq(x, 0)])
case("on a curve", NOT_TRUE, lambda: Eq(D(p, x), 0), (Eq(p, 0), Eq(x**2 + y**2, 1)), conditions=[Eq(x**2 + y**2, 1)])
case("in its region, with a slip", FALSE, lambda: Eq(D(V, r), Q / r**2), (Eq(V, 1), r < R), (Eq(V, Q / r), r > R),
     conditions=[r > R])
case("integral inside a region", TRUE, lambda: Eq(Integral(V * r, (r, 0, R)), R**4 / 4), (Eq(V, r**2), r < R))
case("integral beyond a region", NOT_TRUE, lambda: Eq(Integral(V * r, (r, 0, 2 * R)), 4 * R**4), (Eq(V, r**2), r < R))
case("regions that overlap", OPEN, lambda: Eq(u, 0), (Eq(u, 0), x < 1), (Eq(u, 1), x > 0), conditions=[x < 0])
case("a condition forgotten", FALSE, lambda: Eq(b, a), (Eq(b, a), a > 0))
case("a condition implied", TRUE, lambda: Eq(sin(b), sin(a)), (Eq(b, a), a > 0), conditions=[a > 2])
case("two cases", TRUE, lambda: Eq(b, Abs(a)), (Eq(b, a), a > 0), (Eq(b, -a), a <= 0))
case("words that are read", TRUE, lambda: Eq(cos(2 * pi * a), 1), conditions=["a integer"])
case("words with or", TRUE, lambda: Gt(a**2, 1), conditions=["a > 1 or a < -1"])
case("words that are not read", OPEN, lambda: Eq(sqrt(a**2), a), conditions=["for a heavy particle"])
case("words about no symbol", OPEN, lambda: Eq(sqrt(a**2), a), conditions=["s > 0"])
case("words about E", NOT_FALSE, lambda: Eq(sqrt(E**2), E), conditions=["E > 0"])
case("a premise under words", OPEN, lambda: Eq(b, 1), (Eq(b, 1), "at late times"))
case("words repeated", TRUE, lambda: Eq(2 * b, 2), (Eq(b, 1), "at late times"), conditions=["at late times"])
case("a premise in words", OPEN, lambda: Eq(div(flow), 0), None)
case("impossible conditions", OPEN, lambda: Eq(a, 7), conditions=[a > 1, a < 0])
case("impossible equation", OPEN, lambda: Eq(a**4, 1), Eq(a**2 + b**2, w), Eq(w, -1))
case("a line that is false for most x", OPEN, lambda: Eq(D(u, x), 1), Eq(u, x), Eq(D(u, x, 2), u))
case("declared sign of a defined name", TRUE, lambda: Gt(a, b), Eq(m, a - b))
case("across two regions", FALSE, lambda: Eq(V, 1), (Eq(V, 1), r < R), (Eq(V, Q / r), r > R))
case("a value of a defined symbol", NOT_TRUE, lambda: Eq(D(w, x), 0), Eq(w, exp(x)), (Eq(w, 1), Eq(x, 0)),
     conditions=[Eq(x, 0)])
case("a solution that is none", OPEN, lambda: Eq(D(u, x), cos(x)), Eq(u, sin(x)), Eq(D(u, x, 2), u))
case("equations that are not compatible", OPEN, lambda: Eq(2 * D(p, x), 2 * y), Eq(D(p, x), y), Eq(D(p, y), 0))
case("a commutator in a premise", OPEN, lambda: Eq(a, 0), Eq(A * B - B * A, a))
case("a rounded coefficient", OPEN, lambda: Approx(sin(a), a - Quoted("0.17") * a**3))
case("initial data", FALSE, lambda: Eq(h, exp(t) * sin(x)), Eq(D(h, t), D(h, x, 2)), Eq(h(x, 0), sin(x)))
# Elimination.
case("a product that vanishes", FALSE, lambda: Eq(a, 0), Eq(a * b, 0))
case("a factor that cannot vanish", TRUE, lambda: Eq(a, 0), Eq(a * b, 0), conditions=[Ne(b, 0)])
case("two roots", FALSE, lambda: Eq(a, 2), Eq(a**2, 4))
case("one positive root", TRUE, lambda: Eq(m, 2), Eq(m**2, 4))
case("a square that vanishes", TRUE, lambda: Eq(a, b), Eq((a - b) ** 2, 0))
case("escape speed", TRUE, lambda: Eq(U, sqrt(2 * Q / R)), Eq(m * U**2 / 2, m * Q / R))
case("escape speed, with a slip", FALSE, lambda: Eq(U, sqrt(Q / R)), Eq(m * U**2 / 2, m * Q / R))
case("circle and hyperbola", TRUE, lambda: Eq((a + b) ** 2, 9), Eq(a**2 + b**2, 5), Eq(a * b, 2))
case("circle and hyperbola, with a slip", FALSE, lambda: Eq(a + b, 3), Eq(a**2 + b**2, 5), Eq(a * b, 2))
case("a fixed point", TRUE, lambda: Eq(a**2 + sin(a) ** 2, 1), Eq(a, cos(a)))
case("a fixed point, with a slip", FALSE, lambda: Eq(a + sin(a), 1), Eq(a, cos(a)))
case("inside a function", TRUE, lambda: Eq(sin(a), -sin(b)), Eq(a + b, 0))
case("inside a generic function", TRUE, lambda: Eq(f(a), f(-b)), Eq(a + b, 0))
case("logarithms", TRUE, lambda: Eq(w, log(2) / m), Eq(exp(-m * w), Rational(1, 2)))
case("a chain", TRUE, lambda: Chain(a, 2 * b, 4), Chain(b, w, 2), Eq(a, b + w))
case("for every x, or for one", NOT_FALSE, lambda: Eq(a, 0), Eq(a * x + b, 0))
case("matching coefficients", TRUE, lambda: Eq(a, 3), Eq(u, a * x**2), Eq(D(u, x, 2), 6))
case("a name that may be a constant", NOT_FALSE, lambda: Eq(D(x * D(u, x), x), 0), Eq(c, x * D(u, x)))
# Differential equations.
pendulum = Eq(D(q, t, 2), -sin(q))
case("energy", TRUE, lambda: Eq(D(E, t), 0), pendulum, Eq(E, D(q, t) ** 2 / 2 - cos(q)))
case("energy, with a slip", FALSE, lambda: Eq(D(E, t), 0), pendulum, Eq(E, D(q, t) ** 2 / 2 + cos(q)))
case("generic potential", TRUE, lambda: Eq(D(D(q, t) ** 2 / 2 + f(q), t), 0), Eq(D(q, t, 2), -D(f(q), q)))
case("generic potential, with a slip", FALSE, lambda: Eq(D(D(q, t) ** 2 + f(q), t), 0), Eq(D(q, t, 2), -D(f(q), q)))
case("first integral", FALSE, lambda: Eq(D(q, t, 2), q), Eq(D(q, t) ** 2 + q**2, 1))
maxwell = Eq(D(h, t), c * D(psi, x)), Eq(D(psi, t), c * D(h, x))
case("waves", TRUE, lambda: Eq(D(h, t, 2), c**2 * D(h, x, 2)), *maxwell)
case("waves, with a slip", FALSE, lambda: Eq(D(h, t, 2), c * D(h, x, 2)), *maxwell)
stokes = Eq(nu * laplacian(flow), grad(p)), Eq(div(flow), 0)
case("harmonic pressure", TRUE, lambda: Eq(laplacian(p), 0), *stokes)
case("harmonic pressure, with a slip", FALSE, lambda: Eq(D(p, x, 2), D(p, y, 2)), *stokes)
case("vorticity", TRUE, lambda: Eq(dot(flow, grad(curl(flow))), 0), Eq(dot(flow, grad(flow)), -grad(p)), stokes[1])
case("compatibility", TRUE, lambda: Eq(p, 0), Eq(D(p, x), y * p), Eq(D(p, y), 0))
case("a travelling wave", TRUE, lambda: Eq(D(F, x, 2), -F), Eq(D(F, xi, 2), -F), Eq(xi, x - c * t))
case("another variable", TRUE, lambda: Eq(D(f(2 * t), t), 2 * f(2 * t)), Eq(D(f(x), x), f(x)))
case("a period", TRUE, lambda: Eq(f(t + 2 * L), f(t)), Eq(f(x + L), f(x)))
case("an even function", TRUE, lambda: Eq(At(D(f(x), x), [x], [0]), 0), Eq(f(-x), f(x)))
case("a recurrence", TRUE, lambda: Eq(f(n + 2), 4 * f(n)), Eq(f(n + 1), 2 * f(n)))
case("a recurrence, with a slip", FALSE, lambda: Eq(f(n + 2), 3 * f(n)), Eq(f(n + 1), 2 * f(n)))
case("a positive function", TRUE, lambda: Eq(sqrt(u**2), u), Gt(u, 0))
case("a positive function, with a slip", FALSE, lambda: Gt(D(u, x), 0), Gt(u, 0))
schroedinger = Eq(I * D(Z, t), -D(Z, x, 2))
current = conjugate(Z) * D(Z, x) - Z * D(conjugate(Z), x)
case("probability", TRUE, lambda: Eq(D(Z * conjugate(Z), t), I * D(current, x)), schroedinger)
case("probability, with a slip", FALSE, lambda: Eq(D(Z * conjugate(Z), t), -I * D(current, x)), schroedinger)
case("a complex field", FALSE, lambda: Eq(Abs(Z) ** 2, Z**2))
case("a field that should be complex", OPEN, lambda: Eq(Abs(psi) ** 2, psi**2), Eq(I * D(psi, t), -D(psi, x, 2)))
case("real and imaginary parts", TRUE, lambda: Eq(b, 2), Eq(a + I * b, 1 + 2 * I))
case("solves, in a region", TRUE, lambda: Eq(u, x), Eq(D(u, x), sqrt(x**2) / x), Eq(u(0), 0), conditions=[x > 0],
     check=solves("1", "2"))
case("solves, with a slip", FALSE, lambda: Eq(u, cos(x)), Eq(D(u, x, 2), -u), Eq(u(0), 0), check=solves("1", "2"))
case("solves, by a line that it has to meet", FALSE, lambda: Eq(u, a * x), Eq(u(1), 0), Eq(D(u, x), 0),
     check=solves("1"))
# Which symbols a line is stated for.
x0, s, tau = sp.symbols("x_0 s tau", real=True)
case("a value at x_0", NOT_TRUE, lambda: Eq(f(x), 0), Eq(f(x0), 0))
case("a value at L", NOT_TRUE, lambda: Eq(f(2 * L), 4 * L**2), Eq(f(L), L**2))
case("a value at a time", NOT_TRUE, lambda: Eq(f(0), 0), Eq(f(tau), 0))
case("a formula in a", TRUE, lambda: Eq(f(2), 4), Eq(f(a), a**2))
case("a value on a line", NOT_TRUE, lambda: Eq(g(x, y), x), Eq(g(x, x), x))
case("positive arguments only", NOT_TRUE, lambda: Eq(f(x), x), Eq(f(r), r))
case("whole arguments only", NOT_TRUE, lambda: Eq(f(Rational(1, 2)), Rational(1, 4)), Eq(f(n), n**2))
case("the identity, in a region", NOT_TRUE, lambda: Eq(f(-1), -1), (Eq(f(x), x), x > 0))
case("an equation in a region", TRUE, lambda: Eq(D(u, x, 2), u), (Eq(D(u, x), u), x > 0), conditions=[x > 1])
case("an equation beyond its region", NOT_TRUE, lambda: Eq(D(u, x, 2), u), (Eq(D(u, x), u), x > 0))
case("a bound that holds everywhere", NOT_FALSE, lambda: Eq(D(u, x), 0), Eq(D(u, x, 2), 0), Ge(u, 0))
case("a value at infinity", NOT_FALSE, lambda: Eq(D(u, x), -u), Eq(D(u, x, 2), u), Eq(Limit(u, x, oo), 0))
case("a dispersion relation", TRUE, lambda: Eq(w**2, c**2 * a**2), Eq(h, m * cos(a * x - w * t)),
     Eq(D(h, t, 2), c**2 * D(h, x, 2)))
case("a similarity solution", TRUE, lambda: Eq(D(F, t), nu * D(F, x, 2)), Eq(xi, x / sqrt(4 * nu * t)),
     Eq(D(F, xi, 2), -2 * xi * D(F, xi)), conditions=[t > 0])
case("Cole and Hopf", TRUE, lambda: Eq(D(h, t) + h * D(h, x), D(h, x, 2)), Eq(D(psi, t), D(psi, x, 2)),
     Eq(h, -2 * D(psi, x) / psi))
case("an equation of state", OPEN, lambda: Eq(D(Q * U, U), Q), Eq(Q * U, R * c))
case("a stationary point", TRUE, lambda: Eq(D(a * x**2 + b * x, x), 0), Eq(2 * a * x + b, 0))
case("a function and a field of one name", OPEN, lambda: Eq(sp.Function("u")(x), 2 * x), Eq(u, 2 * x))
case("a divergent integral, by a definition", NOT_TRUE,
     lambda: Eq(2 * Integral(u, (x, 0, 1)), Integral(2 * u, (x, 0, 1))),
     Eq(u, 1 / x))
case("not zero", TRUE, lambda: Ne(a, 0), Eq(a * b, 1))
case("dissipation", TRUE, lambda: Le(D(Integral(h**2, (x, 0, L)), t), 0), Eq(D(h, t), -m * h))
case("a multiple of an inequality", TRUE, lambda: Ge(b**2 + m * a + m * b, 0), Gt(a + b, 0))
phase, tune = Field("phi", of=[t]), m * t
case("a forced oscillator", TRUE, lambda: Eq(D(q, t), sin(tune - phase) / 2),
     Eq(q * sin(phase) * D(phase, t) + sin(tune) / 2, cos(phase) * D(q, t)),
     Eq(q * cos(phase) * D(phase, t) + sin(phase) * D(q, t), -cos(tune) / 2))
# Notation.
case("a curve's slope", OPEN, lambda: Eq(D(y, x), 0), Eq(x**2 + y**2, 1))
case("a symbol that was meant to vary", OPEN, lambda: Eq(b, 0), Eq(m * D(a, t), b))
case("a coordinate with a value", TRUE, lambda: Eq(laplacian(x**2 + y**2), 4), Eq(x, 2))
case("twins", OPEN, lambda: Eq(D(mass**2, m), 0))
case("a symbol of no kind", OPEN, lambda: Eq(sqrt(own_x**2), Abs(own_x)))
case("an operator with no rule", OPEN, lambda: Eq(D(unknown(u), x), unknown(D(u, x))))
case("the same operand", TRUE, lambda: Eq(unknown(u), unknown(2 * v)), Eq(u, 2 * v))
case("an equation between operators", FALSE, lambda: Eq(D(x * blank, x), x * D(blank, x)))
case("a commutator", TRUE, lambda: Eq(D(x * blank, x) - x * D(blank, x), blank))
case("products in order", TRUE, lambda: Eq((A + B) ** 2, A**2 + A * B + B * A + B**2))
case("products out of order", NOT_TRUE, lambda: Eq((A + B) ** 2, A**2 + 2 * A * B + B**2))
case("a limit commutes", TRUE, lambda: Eq(m * sp.Limit(sin(x) / x, x, 0), m))
case("a limit commutes, with a slip", FALSE, lambda: Eq(m * sp.Limit(sin(x) / x, x, 0), 2 * m))
case("a vector is no scalar", FALSE, lambda: Eq(grad(p), laplacian(p)))
case("a kink", NOT_FALSE, lambda: Eq(D(Abs(x), x), sp.Piecewise((1, x >= 0), (-1, True))))
# Integrals, sums and averages.
case("the fundamental theorem", TRUE, lambda: Eq(Integral(D(u, x), (x, 0, L)), u(L) - u(0)))
case("by parts", TRUE, lambda: Eq(Integral(u * D(u, x, 2), (x, 0, 1)), -Integral(D(u, x) ** 2, (x, 0, 1))),
     Eq(u(0), 0), Eq(u(1), 0))
case("by parts, with no boundary term", FALSE,
     lambda: Eq(Integral(u * D(u, x, 2), (x, 0, 1)), -Integral(D(u, x) ** 2, (x, 0, 1))))
case("a flux", TRUE, lambda: Eq(D(Integral(h, (x, 0, L)), t), psi(0, t) - psi(L, t)), Eq(D(h, t), -D(psi, x)))
case("a normalised density", TRUE, lambda: Eq(Integral(2 * u + 1, (x, 0, 1)), 3), Eq(Integral(u, (x, 0, 1)), 1))
case("a normalised density, with a slip", FALSE, lambda: Eq(Integral(u**2, (x, 0, 1)), 1),
     Eq(Integral(u, (x, 0, 1)), 1))
case("a constant from an integral", TRUE, lambda: Eq(a, 1 / sqrt(pi)), Eq(Integral(a * exp(-(x**2)), (x, -oo, oo)), 1))
case("a constant from an integral, with a slip", FALSE, lambda: Eq(a, 1 / pi),
     Eq(Integral(a * exp(-(x**2)), (x, -oo, oo)), 1))
case("an indefinite integral", TRUE, lambda: Eq(Integral(x * cos(x), x), x * sin(x) + cos(x)))
case("an indefinite integral, with a slip", FALSE, lambda: Eq(Integral(x * cos(x), x), x * sin(x) - cos(x)))
case("a divergent integral", OPEN, lambda: Eq(2 * Integral(x, (x, 0, oo)), Integral(2 * x, (x, 0, oo))))
case("a sum of differences", TRUE, lambda: Eq(Sum(f(k) - a, (k, 1, N)), Sum(f(k), (k, 1, N)) - N * a))
case("a sum of squares", FALSE, lambda: Eq(Sum(k**2, (k, 1, N)), N * (N + 1) * (2 * N - 1) / 6))
case("a frequency that may vanish", NOT_TRUE, lambda: Eq(Integral(cos(n * x), (x, 0, 2 * pi)), 0))
case("an infinite limit", TRUE, lambda: Eq(Limit(exp(x) / x, x, oo), oo))
case("the average of a slope", NOT_FALSE, lambda: Eq(mean(D(u, x)), 0))
case("the average of a product", FALSE, lambda: Eq(mean(u * v), mean(u) * mean(v)))
# Inequalities, rounding and limits.
case("means", TRUE, lambda: Ge((m + c) / 2, sqrt(m * c)))
case("means, strictly", FALSE, lambda: Gt((m + c) / 2, sqrt(m * c)))
case("a narrow dip", FALSE, lambda: Gt((a - 7) ** 2, Rational(1, 10**6)))
case("transitivity", TRUE, lambda: Lt(a, w), Lt(a, b), Le(b, w))
case("a bound from an equation", TRUE, lambda: Le(a**2, 1), Eq(a**2 + b**2, 1))
case("within", TRUE, lambda: Within(3 * m / (2 * c + m), interval(0, 3)))
case("not within", FALSE, lambda: Within(3 * m / (2 * c + m), interval(0, 2)))
case("unequal", FALSE, lambda: Ne(a**2, a + 1))
case("several at once", FALSE, lambda: All(Eq(a + a, 2 * a), Gt(a**2, 0)))
case("rounded wrongly", FALSE, lambda: Approx(pi, Quoted("3.16")))
case("cut off", OPEN, lambda: Approx(exp(1), Quoted("2.71")))
case("rounded, with a factor", TRUE, lambda: Approx(w, Quoted("1.41") * m), Eq(w, sqrt(2) * m))
case("a rounded root", TRUE, lambda: Approx(m, Quoted("1.414")), Eq(m**2, 2))
case("a rounded integral", TRUE, lambda: Approx(Integral(exp(-(x**2)), (x, 0, 1)), Quoted("0.7468")))
case("near, with no measure", OPEN, lambda: Approx(sin(a), a))
small, large = {"conditions": [Tends(eps, 0)]}, {"conditions": [Tends(r, oo)]}
case("a remainder", TRUE, lambda: Eq(cos(eps), 1 - eps**2 / 2 + big_o(eps**4)), **small)
case("a remainder too small", FALSE, lambda: Eq(cos(eps), 1 - eps**2 / 2 + big_o(eps**5)), **small)
case("little o", FALSE, lambda: Eq(sin(eps), eps + little_o(eps**3)), **small)
case("SymPy's O", TRUE, lambda: Eq(exp(a), 1 + a + O(a**2)))
case("a limit in words", TRUE, lambda: Asymptotic(sin(a), a), conditions=["a → 0"])
case("asymptotic to what may be zero", NOT_TRUE, lambda: Asymptotic(f(eps), f(0)), **small)
case("asymptotic to what is not zero", TRUE, lambda: Asymptotic(x + eps, x), conditions=[Tends(eps, 0), "x ≠ 0"])
case("a remainder that may be zero", NOT_TRUE, lambda: Eq(eps, big_o(x * eps)), **small)
case("Taylor's theorem", TRUE, lambda: Eq((f(x + eps) - f(x - eps)) / (2 * eps), D(f(x), x) + big_o(eps**2)), **small)
case("Taylor's theorem, with a slip", FALSE, lambda: Eq((f(x + eps) - f(x)) / eps, D(f(x), x) + big_o(eps**2)), **small)
case("remainders carried", TRUE, lambda: Eq(a**2, 1 + 2 * eps + big_o(eps**2)),
     (Eq(a, 1 + eps + big_o(eps**2)), Tends(eps, 0)), **small)
case("remainders lost", NOT_TRUE, lambda: Eq(a**2, (1 + eps) ** 2 + big_o(eps**3)),
     (Eq(a, 1 + eps + big_o(eps**2)), Tends(eps, 0)), **small)
case("far away", TRUE, lambda: Eq(sqrt(r**2 + m), r + m / (2 * r) + big_o(r**-3)), **large)
case("a logarithm", TRUE, lambda: Asymptotic(log(r + 1), log(r)), **large)
case("a logarithm is not bounded", NOT_TRUE, lambda: Eq(log(eps), big_o(1)), **small)
case("a wrong second term", NOT_TRUE, lambda: Asymptotic(exp(eps), 1 + 2 * eps), **small)
case("from one side only", FALSE, lambda: Tends(Abs(a) / a, 1), conditions=[Tends(a, 0)])
greatest = Operator("max", r"\max @1")(sin(x))
case("an operator that only a rule reads", OPEN, lambda: Eq(a, 1), Eq(2 * greatest, 2 * a))
case("the same in a condition", OPEN, lambda: Gt(a, 0), conditions=[Gt(a, greatest)])
case("integrated once", TRUE, lambda: Eq(u, 1 + sin(x)), Eq(D(u, x), cos(x)), Eq(u(0), 1))
case("integrated twice", TRUE, lambda: Eq(u, a * x**2), Eq(D(u, x, 2), 2 * a), Eq(u(0), 0), Eq(u(1), a))
case("integrated twice, with a slip", FALSE, lambda: Eq(u, a * x**2), Eq(D(u, x, 2), 2 * a), Eq(u(0), 0))
case("not integrated across a gap", NOT_TRUE, lambda: Eq(u(1), u(-1)), (Eq(D(u, x), 0), Ne(x, 0)))
case("a huge exponent", NOT_TRUE, lambda: Gt(exp(10**6 * x) - 1, 0))
case("an equation in a limit", OPEN, lambda: Eq(sin(eps), eps), **small)


@pytest.mark.parametrize(("expected", "statement", "lines", "options"), CASES)
def test_the_verdict_is_right(expected, statement, lines, options):
    derivation = derivation_of(statement, lines, options)
    if "check" in options:
        result = verify(derivation, workers=1)["claim"]
    else:
        result = examine(derivation, "claim", derivation["claim"].statement)
    assert result.verdict in expected, result
    assert "could not read" not in result.detail
