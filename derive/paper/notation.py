"""The paper's letters. A field is generic until a check gives it the meaning that an earlier line defines."""

import sympy as sp

from derive.calculus import Average, D, Field, Operator, Streamlines, Vector, Wiener, dot, grad, t, x, y

half = sp.S.Half
union = Operator("union", r"#1 \cup #2")

# Parameters and constants
Pe, St, epsilon, gamma, delta = sp.symbols("Pe St epsilon gamma delta", positive=True)
alpha, beta = sp.symbols("alpha beta", real=True)
soward = Field("S", latex=r"\mathscr{S}")
upsilon = Field("Upsilon")
D_bar = Field("Dbar", latex=r"\overline{D}")

# Dimensional quantities
U, length, diffusion, tau, nu = sp.symbols("U a D tau nu", positive=True)
radius, rho_p, rho_f = (sp.Symbol(name, positive=True) for name in ("r_p", "rho_p", "rho_f"))

# Coordinates. `level` is ψ as a coordinate, where `psi` is ψ as a function of x and y.
level, inner_level = sp.symbols("psi psiprime", positive=True)
inside = (sp.Gt(level, 0, evaluate=False), sp.Lt(level, 1))  # between the separatrix and the centre
sigma, zeta = sp.symbols("sigma zeta", real=True)
position = Field("x", rank=1, value=Vector(x, y))


def grad_x(f: sp.Expr) -> sp.Expr:
    return grad(f, position)


# The flow
psi = Field("psi", (x, y))
u = Field("u", (x, y, t), rank=1)
u_e = Field("u_e", (x, y, t), rank=1)
acceleration = dot(u, grad(u))
D_t = Operator("D_t", r"\mathrm{D}_t @1")
potential = Field("Phi", (x, y))
velocity = Vector(D(psi, y), -D(psi, x))

# The particle. `on_the_path` says where the fields in its equations are taken.
X, V, P = (Field(name, rank=1) for name in "XVP")
W = Wiener("W", rank=1)
on_the_path = {X: position}
m_p, m_f, drag = (sp.Symbol(name, positive=True) for name in ("m_p", "m_f", "kappa"))

# Expectations over paths: `g` of the Langevin model, in position and scaled slip, and `g_e` of the Brownian one
p1, p2 = sp.symbols("p_1 p_2", real=True)
p = Field("p", rank=1, value=Vector(p1, p2))
g = Field("g", (x, y, p1, p2, t))
g_e = Field("g_e", (x, y, t), latex="g")

# Homogenisation
density = Field("phi", (x, y), latex=r"\phi^{\dagger}")
average = Average(x, y)
L0 = Operator("L_0", r"\mathcal{L}_0 @1")
L0_adjoint = Operator("L_0_adjoint", r"\mathcal{L}_0^{\dagger} @1")
drift = Field("c", rank=1)
corrector = Field("varphi", (x, y), rank=1)
D_e = Field("D_e", rank=2, latex=r"\mathrm{D}_{\mathrm{e}}")
unit = Field("I", rank=2, latex=r"\mathbb{I}", value=Vector(Vector(1, 0), Vector(0, 1)))
varphi = Field("varphi_x", (x, y), latex=r"\varphi")
Theta = Field("Theta", (x, y))

# The Langevin model's own corrector (the part that is free of the slip), drift and diffusivity, along a direction
direction = Field("e", rank=1)
varphi_L = Field("varphi_L", (x, y), latex=r"\varphi_{\mathrm{L}}")
c_L, D_L = (Field(f"{name}_L", latex=rf"{name}_{{\mathrm{{L}}}}") for name in "cD")

# Streamlines. K′ and E′ are the complete elliptic integrals of parameter m = 1 − ψ², that is, of modulus √(1 − ψ²).
a, b, c = (Field(name, (level,)) for name in "abc")
Z = Field("Z", (alpha,))
K_prime = Operator("Kprime", r"K'\left(#1\right)", lambda value: sp.elliptic_k(1 - value**2))
E_prime = Operator("Eprime", r"E'\left(#1\right)", lambda value: sp.elliptic_e(1 - value**2))
density_0 = Field("phi_0", (level,), latex=r"\phi^{\dagger}_{0}")
phi0, phi1 = (Field(f"phi{n}", (x, y), latex=rf"\phi^{{\dagger}}_{{{n}}}") for n in (0, 1))
vortex = Streamlines(psi, level, peak=1)
along_ds, along_dl, over_inside, over_lower_side = vortex.ds, vortex.dl, vortex.inside, vortex.below
normal, curvature = vortex.normal, vortex.curvature

# The boundary layer. `circulation` is σ as a function of x and y.
layer = Field("Theta_0", (sigma, zeta))
circulation = Field("circulation", (x, y), latex=r"\sigma")
along_path = Operator("along_path", r"\int_0^{l} \mathrm{d}l\, &1")
dissipation = Field("K", latex=r"\mathcal{K}")
dirichlet_beta = Operator(
    "dirichlet_beta", r"\beta\left(#1\right)", lambda s: (sp.zeta(s, half / 2) - sp.zeta(s, 3 * half / 2)) / 4**s
)
