"""The two kinds of object that formulas are made of besides SymPy's own: named fields, and operators applied to them.

Neither computes anything when it is built, so a formula stays as it is on paper until `.doit()` or `evaluate`.
"""

from collections.abc import Callable, Sequence
from typing import Any

import sympy as sp
from sympy.core.basic import Atom
from sympy.core.expr import AtomicExpr


class Node(sp.Expr):
    """A formula that SymPy may add and multiply, whatever its rank."""

    is_commutative = True
    is_number = False

    def doit(self, **hints: Any) -> Any:
        from derive.calculus.evaluation import evaluate

        return evaluate(self)


class Field(Node, AtomicExpr):
    """A named scalar, vector (`rank=1`) or tensor (`rank=2`) that depends on the coordinates `of`.

    It stands for a generic smooth function, unless it has a `value` or a check gives it a meaning.

    >>> x, y = sp.symbols("x y", real=True)
    >>> Field("u", of=(x, y), rank=1).doit()
    [u_1(x, y), u_2(x, y)]
    """

    name: str
    of: tuple[sp.Symbol, ...]
    rank: int
    latex: str | None
    value: Any

    def __new__(
        cls, name: str, of: Sequence[sp.Symbol] = (), rank: int = 0, *, latex: str | None = None, value: Any = None
    ) -> "Field":
        field = sp.Expr.__new__(cls)
        field.name, field.of, field.rank, field.latex, field.value = name, tuple(of), rank, latex, value
        return field

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.name, self.rank, str(self.latex), str(self.value), *self.of)

    def __call__(self, *point: Any) -> "At":
        """The field at a point, one argument for each coordinate."""
        return At(self, self.of, point)

    def _sympystr(self, printer: Any) -> str:
        return self.name


class At(Node):
    """`formula` with its `coordinates` set to `point`, after any differentiation. Prints as f(0, y)."""

    def __new__(cls, formula: sp.Expr, coordinates: Sequence[sp.Symbol], point: Sequence[Any]) -> "At":
        if len(coordinates) != len(point):
            raise TypeError(f"{formula} takes {len(coordinates)} coordinates, and is given {len(point)}")
        return sp.Expr.__new__(cls, formula, sp.Tuple(*coordinates), sp.Tuple(*point))

    def _sympystr(self, printer: Any) -> str:
        return f"{printer._print(self.args[0])}({', '.join(map(printer._print, self.args[2]))})"


class Operator(Atom):
    r"""A piece of notation: how it prints, and the `rule` that evaluates it on the components of its arguments.

    In `template`, `#1` is the first argument as it is, `&1` the same but bracketed if it is a sum, and `@1` bracketed
    if it is a sum or a product. With no rule the operator is opaque until a check gives it one as a meaning.

    >>> mean = Operator("mean", r"\overline{#1}", lambda f: sp.integrate(f, ("x", 0, 1)))
    >>> mean(sp.Symbol("x")).doit()
    1/2
    """

    name: str
    template: str
    rule: Callable[..., Any] | None

    def __new__(cls, name: str, template: str, rule: Callable[..., Any] | None = None) -> "Operator":
        operator = sp.Basic.__new__(cls)
        operator.name, operator.template, operator.rule = name, template, rule
        return operator

    def _hashable_content(self) -> tuple[str, str]:
        return (self.name, self.template)

    def __call__(self, *arguments: Any) -> "Applied":
        return Applied(self, *arguments)


class Applied(Node):
    """An operator and its arguments."""

    def __new__(cls, operator: Operator, *arguments: Any) -> "Applied":
        return sp.Expr.__new__(cls, operator, *(sp.sympify(argument, strict=True) for argument in arguments))

    @property
    def operator(self) -> Operator:
        return self.args[0]

    @property
    def operands(self) -> tuple[Any, ...]:
        return self.args[1:]

    def _sympystr(self, printer: Any) -> str:
        return f"{self.operator.name}({', '.join(map(printer._print, self.operands))})"


class Vector(Node):
    """A vector given by its components."""

    def __new__(cls, *components: Any) -> "Vector":
        return sp.Expr.__new__(cls, *(sp.sympify(component, strict=True) for component in components))


class Apply(Node):
    """A sum of operators, written with `blank` where the operand goes, acting on `operand`.

    `Apply(D(blank, t) - dot(u, grad(blank)), g)` prints as (∂ₜ − u·∇) g. With `times=3` it acts three times.
    """

    def __new__(cls, action: sp.Expr, operand: sp.Expr, times: int = 1) -> "Apply":
        return sp.Expr.__new__(cls, action, operand, sp.sympify(times, strict=True))


class Quoted(Node, AtomicExpr):
    """A decimal as an author quotes it. Its value is exact, and its digits are kept: `Quoted("0.50")`."""

    digits: str

    def __new__(cls, digits: str) -> "Quoted":
        number = sp.Expr.__new__(cls)
        number.digits = digits
        return number

    def _hashable_content(self) -> tuple[str]:
        return (self.digits,)

    @property
    def last_place(self) -> sp.Rational:
        """One unit of the last digit."""
        return sp.Rational(1, 10 ** len(self.digits.partition(".")[2]))

    def _sympystr(self, printer: Any) -> str:
        return self.digits


blank = Field("_", latex="")
