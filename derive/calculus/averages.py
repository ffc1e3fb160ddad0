"""Averages as notation with laws. An average is linear, leaves a constant as it is, and binds its coordinates."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import tensors
from derive.calculus.nodes import Operator

BRACKETS = r"\left\langle #1 \right\rangle"


class Mean(sp.Expr):
    """`Mean(f, (x, 0, L), ...)`: the average over a period of a product that has a generic periodic function in it.

    It is kept apart from an `Integral`, in which a generic function need not be periodic.
    """

    is_commutative = True
    is_number = False

    @property
    def coordinates(self) -> tuple[sp.Symbol, ...]:
        return tuple(limit[0] for limit in self.args[1:])

    @property
    def free_symbols(self) -> set[Any]:
        return super().free_symbols - set(self.coordinates)

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        return sp.S.Zero if variable in self.coordinates else self.of(self.args[0].diff(variable))

    def of(self, entry: sp.Expr) -> sp.Expr:
        """The same average of another scalar."""
        return mean(entry, self.args[1:])

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> Any:
        if old in self.coordinates:
            return self
        if new.free_symbols & set(self.coordinates) - old.free_symbols and self.has(old):
            raise tensors.NotationError(f"{new} cannot stand for {old} under an average over one of its symbols")
        return None

    def _eval_is_positive(self) -> bool | None:
        return self.args[0].is_positive or None

    def _eval_is_real(self) -> bool | None:
        return self.args[0].is_real or None

    def _latex(self, printer: Any) -> str:
        return BRACKETS.replace("#1", printer._print(self.args[0]))

    def _sympystr(self, printer: Any) -> str:
        return f"<{printer._print(self.args[0])}>"


def products(entry: Any, coordinates: Any) -> dict[sp.Expr, sp.Expr]:
    """A scalar as a sum: each product that varies with the coordinates, and its constant coefficient."""
    found: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(entry)):
        constant, varying = term.as_independent(*coordinates, as_Add=False)
        found[varying] = found.get(varying, sp.S.Zero) + constant
    return {varying: constant for varying, constant in found.items() if constant != 0}


def mean(entry: Any, cell: Any, periodic: bool = True) -> sp.Expr:
    """The average of an evaluated scalar over a box, which is given as the limits of an integral."""
    coordinates = {limit[0] for limit in cell}
    volume = sp.Mul(*(high - low for _, low, high in cell))

    def of_product(product: sp.Expr) -> sp.Expr:
        if periodic and any(call.free_symbols & coordinates for call in product.atoms(AppliedUndef)):
            return Mean(product, *cell)
        return product if product == 1 else sp.Integral(product, *cell) / volume

    return sp.Add(*(constant * of_product(product) for product, constant in products(entry, coordinates).items()))


class Average(Operator):
    """The average over one period in each of the coordinates. Generic functions under it are taken to be periodic.

    With `periodic=False` it is the plain average over the box from 0 to `period`.

    >>> x = sp.Symbol("x", real=True)
    >>> Average(x)(3 + 2 * sp.Function("f")(x)).doit()
    2*<f(x)> + 3
    """

    cell: tuple[sp.Tuple, ...]
    periodic: bool

    def __new__(
        cls,
        *coordinates: sp.Symbol,
        period: Any = 2 * sp.pi,
        periodic: bool = True,
        name: str = "average",
        template: str = BRACKETS,
    ) -> "Average":
        periods = period if isinstance(period, tuple | list) else [period] * len(coordinates)
        if not coordinates or len(periods) != len(coordinates) or not all(c.is_Symbol for c in coordinates):
            raise tensors.NotationError("an average takes its coordinates, as symbols, and one period or one for each")
        cell = tuple(sp.Tuple(coordinate, 0, length) for coordinate, length in zip(coordinates, periods, strict=True))
        average: Any = Operator.__new__(
            cls, name, template, lambda f: tensors.each(lambda e: mean(e, cell, periodic), f)
        )
        average.cell, average.periodic = cell, periodic
        return average

    def _hashable_content(self) -> Any:
        return (self.name, self.template, self.periodic, *self.cell)


class GaussianMean(Mean):
    """`GaussianMean(f, (v, variance), ...)`: the average over centred Gaussian variables of a generic product."""

    def _eval_derivative(self, variable: sp.Symbol) -> sp.Expr:
        spread = (
            variance.diff(variable) * self.of(self.args[0] * (v**2 / variance - 1)) / (2 * variance)
            for v, variance in self.args[1:]
        )
        return sp.Add(super()._eval_derivative(variable), *spread)

    def of(self, entry: sp.Expr) -> sp.Expr:
        return gaussian_mean(entry, self.args[1:])


def gaussian_mean(entry: Any, law: Any) -> sp.Expr:
    """The average of an evaluated scalar over centred Gaussian variables, each given with its variance."""
    variables = {variable for variable, _ in law}

    def of_product(product: sp.Expr) -> sp.Expr:
        if any(call.free_symbols & variables for call in product.atoms(AppliedUndef)):
            return GaussianMean(product, *law)
        for variable, variance in law:
            constant, varying = product.as_independent(variable, as_Add=False)
            factor, power = varying.as_coeff_exponent(variable)
            if factor == 1 and power.is_Integer and power >= 0:
                product = sp.S.Zero if power % 2 else constant * sp.factorial2(power - 1) * variance ** (power // 2)
            else:
                density = sp.exp(-(variable**2) / (2 * variance)) / sp.sqrt(2 * sp.pi * variance)
                product = constant * sp.Integral(varying * density, (variable, -sp.oo, sp.oo))
        return product

    return sp.Add(*(constant * of_product(product) for product, constant in products(entry, variables).items()))


class GaussianAverage(Operator):
    """The average over independent centred Gaussian variables of one variance, such as the components of a velocity.

    >>> v = sp.Symbol("v", real=True)
    >>> GaussianAverage(v, variance=2)(v**4 + v).doit()
    12
    """

    law: tuple[sp.Tuple, ...]

    def __new__(cls, *variables: sp.Symbol, variance: Any = 1, template: str = BRACKETS) -> "GaussianAverage":
        variance = sp.sympify(variance, strict=True)
        if not variables or not all(variable.is_Symbol for variable in variables) or not variance.doit().is_positive:
            raise tensors.NotationError("a Gaussian average takes its variables, as symbols, and a positive variance")
        law = tuple(sp.Tuple(variable, variance.doit()) for variable in variables)
        average: Any = Operator.__new__(
            cls, "average", template, lambda f: tensors.each(lambda entry: gaussian_mean(entry, law), f)
        )
        average.law = law
        return average

    def _hashable_content(self) -> Any:
        return (self.name, self.template, *self.law)
