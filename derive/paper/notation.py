"""The paper's letters. A field is generic until a check gives it the meaning that an earlier line defines."""

import sympy as sp

from derive.calculus import D, Field, Operator, Vector, div, dot, grad, norm, x, y

half = sp.S.Half
dots = Field("dots", latex=r"\cdots")
greatest, least = Operator("max", r"\max @1"), Operator("min", r"\min @1")
period = Field("period", latex=r"\text{period}")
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
t = sp.Symbol("t", real=True)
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

# Stochastic differentials
d = Operator("d", r"\mathrm{d}@1")
dt = Field("dt", latex=r"\mathrm{d}t")
X, V, P, W = (Field(name, rank=1) for name in "XVPW")

# Homogenisation
density = Field("phi", (x, y), latex=r"\phi^{\dagger}")
average = Operator("average", r"\left\langle #1 \right\rangle")
quarter_average = Operator("quarter_average", r"\left\langle #1 \right\rangle_{[0,\pi]^2}")
drift = Field("c", rank=1)
corrector = Field("varphi", (x, y), rank=1)
D_e = Field("D_e", rank=2, latex=r"\mathrm{D}_{\mathrm{e}}")
unit = Field("I", rank=2, latex=r"\mathbb{I}", value=Vector(Vector(1, 0), Vector(0, 1)))
varphi = Field("varphi", (x, y))
Theta = Field("Theta", (x, y))

# Streamlines. K′ and E′ are the complete elliptic integrals of parameter m = 1 − ψ², that is, of modulus √(1 − ψ²).
a, b, c = (Field(name, (level,)) for name in "abc")
Z = Field("Z", (alpha,))
K_prime = Operator("Kprime", r"K'\left(#1\right)", lambda value: sp.elliptic_k(1 - value**2))
E_prime = Operator("Eprime", r"E'\left(#1\right)", lambda value: sp.elliptic_e(1 - value**2))
density_0 = Field("phi_0", (level,), latex=r"\phi^{\dagger}_{0}")
along_dl = Operator("along_dl", r"\oint_{\psi} \mathrm{d}l\, &1")
along_ds = Operator("along_ds", r"\oint_{\psi} \mathrm{d}s\, &1")
over_inside = Operator("over_inside", r"\iint_{D_{\psi}} \mathrm{d}\boldsymbol{x}\, &1")
over_lower_side = Operator("over_lower_side", r"\iint \mathrm{d}x\,\mathrm{d}y\, &1")
d_ds = Operator("d_ds", r"\frac{\mathrm{d}}{\mathrm{d}s} @1")
ds, dl = (Field(f"d{name}", latex=rf"\mathrm{{d}}{name}") for name in "sl")
normal = Field("n", rank=1, value=grad(psi) / norm(grad(psi)))
curvature = Field("k", value=-div(normal))

# The boundary layer
layer = Field("Theta_0", (sigma, zeta))
dissipation = Field("K", latex=r"\mathcal{K}")
