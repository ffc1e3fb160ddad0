"""The paper's own model (1.4), solved without noise, against the effective Brownian model and the paper's laws."""

from collections.abc import Mapping
from typing import Any

from sympy import Eq, Expr, Rational

from derive.calculus import All, Approx, Asymptotic, For, Operator, Quoted, Tends, components
from derive.findings.cell_problem_values import D_of_line, ROUGH, formulas
from derive.findings.simulations import D_brownian, D_langevin, D_passive
from derive.kernel import Given, Section
from derive.methods import Measured, computed, measured_order, value_of
from derive.paper.notation import Pe, St, alpha, beta, psi
from derive.paper.solved_values import brownian, langevin

as_st_falls = Operator("as_st_falls", r"\lim_{\mathrm{St} \to 0} &1")
HALVING = [0.05, 0.025, 0.0125]  # values of St


def roughly(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    return formulas(given) | {
        D_langevin: lambda: langevin(at[Pe], at[St], at[beta], ROUGH),
        D_brownian: lambda: brownian(at[Pe], at[St] * at[Pe] * (1 - at[beta]), ROUGH),
        alpha: lambda: at[St] * at[Pe] * (1 - at[beta]),
    }


def finely(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    return roughly(given, at) | {D_langevin: lambda: langevin(at[Pe], at[St], at[beta], ROUGH / 10)}


def at_fixed_alpha(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    """Pe follows from α, and both models are solved to a small part of St²."""

    def setting() -> tuple[float, float]:
        return at[alpha] / (at[St] * (1 - at[beta])), 5e-4 * at[St] ** 2

    def extrapolated(formula: Expr) -> Measured:
        """Richardson's step for a remainder of order St. Its error is the change since the step before."""
        first, second, third = (value_of(formula, at_fixed_alpha, given, {**at, St: st}) for st in HALVING)
        earlier, limit = 2 * second.value - first.value, 2 * third.value - second.value
        return Measured(limit, abs(limit - earlier) + 2 * third.error + second.error)

    return {
        D_langevin: lambda: langevin(setting()[0], at[St], at[beta], setting()[1]),
        D_brownian: lambda: brownian(setting()[0], at[alpha], setting()[1]),
        as_st_falls: extrapolated,
    }


def in_the_trapping_flow(given: Given, at: Mapping[Any, float]) -> dict[Any, Any]:
    stream = components(psi, given.definitions("trapping-flow"))
    return {
        D_langevin: lambda: langevin(at[Pe], at[St], at[beta], ROUGH if given.full else 1e-2, stream),
        D_passive: lambda: brownian(at[Pe], 0, ROUGH, stream),
    }


def quoted(formula: Expr, digits: str, pe: int, st: str, density_parameter: int) -> For:
    return For(Approx(formula, Quoted(digits)), Eq(Pe, pe), Eq(St, Quoted(st)), Eq(beta, density_parameter))


# fmt: off
with Section(
    "The full model, without noise",
    "The Langevin model (1.4) has a cell problem of its own, in position and velocity. It is solved in Fourier modes "
    "and Hermite polynomials, with no expansion in St or in 1/Pe, so it tests the reduction of §2 as well.",
    novel=True,
) as section:
    gap = D_langevin / D_brownian - 1
    section.claim(
        "simulated-limit", "At fixed α, the gap between the two models is of order St².",
        Asymptotic(D_langevin, D_brownian),
        conditions=[Tends(St, 0), Eq(alpha, 10), Eq(beta, 0)],
        note="Pe = α/St rises as St falls, which is the paper's limit. At fixed Pe the gap also has a small term that "
        "is linear in St.",
        check=measured_order(at_fixed_alpha, along={St: HALVING}, error=St**2, tolerance=0.02), near="2.11",
    )
    section.claim(
        "simulated-gap",
        "The Langevin model spreads heavy particles faster than the effective Brownian one: by 1.30 St² at α = 10, "
        "and by 2% at St = 0.1 and Pe = 1000.",
        All(For(Approx(as_st_falls(gap / St**2), Quoted("1.30")), Eq(alpha, 10), Eq(beta, 0)),
            quoted(gap, "0.02", 1000, "0.1", 0)),
        note="The limit is extrapolated from St = 0.05, 0.025 and 0.0125.",
        check=computed(lambda given, at: (roughly if Pe in at else at_fixed_alpha)(given, at)), near="2.11",
    )
    formula, light = D_of_line["1.5"] / D_langevin, D_of_line["5.2"] / D_langevin
    section.claim(
        "1.5-langevin", "At Pe = 1000, (1.5) is within about 1% of the full model, from α = −20 to α = 100.",
        All(
            quoted(formula, "1.00", 1000, "0.02", 2),
            quoted(formula, "1.00", 1000, "0.01", 0),
            quoted(formula, "0.99", 1000, "0.1", 0),
        ),
        check=computed(roughly), uses=["1.5"], near="1.5",
        also_true=[quoted(1 / formula, "1.00", 1000, "0.02", 2), quoted(1 / formula, "1.00", 1000, "0.01", 0)],
    )
    section.claim(
        "5.2-langevin",
        "The full model does not widen the range of (5.2). At α = −20 the formula is 6% too large while "
        "St³ Pe = 0.008, and has fallen 8% short by St³ Pe = 3.2.",
        All(
            quoted(light, "1.06", 1000, "0.02", 2),
            quoted(light, "0.92", 50, "0.4", 2),
        ),
        check=computed(roughly), uses=["5.2"], near="5.2",
    )
    section.claim(
        "5.2-langevin-deeper", "At α = −30 it is the same, where St³ Pe is 0.027, 0.675 and 2.7.",
        All(
            quoted(light, "1.04", 1000, "0.03", 2),
            quoted(light, "0.99", 200, "0.15", 2),
            quoted(light, "0.86", 100, "0.3", 2),
        ),
        check=computed(finely), uses=["5.2"], near="5.2", only_full=True,
    )
    section.claim(
        "trapping-kramers", "The trapping flow traps heavy particles in the full model too.",
        Approx(D_langevin / D_passive, Quoted("0.7")),
        conditions=[Eq(Pe, 300), Eq(St, Rational(1, 30)), Eq(beta, 0)],
        check=computed(in_the_trapping_flow), uses=["trapping-flow"], near="5.4",
    )
    section.claim(
        "trapping-kramers-thinner", "At the same α = 10 and a larger Pe, the ratio comes close to 1/Z.",
        Approx(D_langevin / D_passive, Quoted("0.55")),
        conditions=[Eq(Pe, 1000), Eq(St, Rational(1, 100)), Eq(beta, 0)],
        check=computed(in_the_trapping_flow), uses=["trapping-flow"], near="5.4", seconds=600, only_full=True,
    )
