"""D from the cell problems of the two models, solved once in a report for its claims and figures.

The flow is sin x sin y unless a stream function is given.
"""

import sympy as sp

import numerics
from derive.kernel import reused
from derive.methods import Measured


def brownian(pe: float, alpha: float, rtol: float = 1e-5, stream: sp.Expr | None = None) -> Measured:
    """For the effective Brownian model (2.11)."""
    return _brownian(float(pe), float(alpha), rtol, stream)


def langevin(pe: float, st: float, beta: float, rtol: float = 1e-3, stream: sp.Expr | None = None) -> Measured:
    """For the Langevin model (1.4)."""
    return _langevin(float(pe), float(st), float(beta), rtol, stream)


@reused
def _brownian(pe: float, alpha: float, rtol: float, stream: sp.Expr | None) -> Measured:
    from numerics.cell import solve_cell

    found = solve_cell(pe, alpha, None if stream is None else numerics.Flow(stream), rtol)
    return Measured(found.value, found.error)


@reused
def _langevin(pe: float, st: float, beta: float, rtol: float, stream: sp.Expr | None) -> Measured:
    from numerics.kramers import solve_kramers

    found = solve_kramers(pe, st, beta, None if stream is None else numerics.Flow(stream), rtol)
    return Measured(found.value, found.error)
