"""The two kinds of object that formulas are made of besides SymPy's own: named fields, and operators applied to them.

Neither computes anything when it is built, so a formula stays as it is on paper until `.doit()` or `evaluate`.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal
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

    It stands for a generic smooth function, unless it has a `value` or a check gives it a meaning. It is real unless it
    is declared `complex`, and a vector has `dimension` components.

    >>> x, y = sp.symbols("x y", real=True)
    >>> Field("u", of=(x, y), rank=1).doit()
    [u_1(x, y), u_2(x, y)]
    """

    name: str
    of: tuple[sp.Symbol, ...]
    rank: int
    latex: str | None
    value: Any
    complex: bool
    dimension: int

    def __new__(
        cls,
        name: str,
        of: Sequence[sp.Symbol] = (),
        rank: int = 0,
        *,
        latex: str | None = None,
        value: Any = None,
        complex: bool = False,
        dimension: int = 2,
    ) -> "Field":
        field = sp.Expr.__new__(cls)
        field.name, field.of, field.rank, field.latex, field.value = name, tuple(of), rank, latex, value
        field.complex, field.dimension = complex, dimension
        return field

    def __getnewargs__(self) -> tuple[Any, ...]:
        return (self.name,)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.name, self.rank, str(self.latex), str(self.value), self.complex, self.dimension, *self.of)

    # SymPy's own `diff` and `subs` must see the coordinates, or they would take a field for a constant.
    @property
    def free_symbols(self) -> set[Any]:
        return set(self.of) | getattr(self.value, "free_symbols", set())

    def _eval_derivative(self, variable: Any) -> Any:
        return sp.S.One if variable == self else self._eval_derivative_n_times(variable, 1)

    def _eval_derivative_n_times(self, variable: Any, order: Any) -> Any:
        return sp.Derivative(self, (variable, order)) if variable in self.free_symbols else sp.S.Zero

    def _eval_subs(self, old: Any, new: Any) -> Any:
        return At(self, [old], [new]) if old in self.free_symbols else self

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

    def _sympystr(self, printer: Any) -> str:
        """SymPy sorts atoms by this text, so without it the order of operators would change from run to run."""
        return self.name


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

    def _eval_subs(self, old: Any, new: Any) -> Any:
        is_coordinate = old.is_Symbol and (old in self.operands[1:] or any(old in f.of for f in self.atoms(Field)))
        return At(self, [old], [new]) if is_coordinate else None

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
        return sp.Integer(10) ** Decimal(self.digits).as_tuple().exponent

    def _sympystr(self, printer: Any) -> str:
        return self.digits


blank = Field("_", latex="")

_VARIABLE_LETTERS = {*"xyztrs", "xi", "eta", "zeta", "theta", "tau", *"ξηζθτ"}


def looks_variable(symbol: sp.Symbol) -> bool:
    """Whether it has a letter that custom keeps for coordinates and time, and not for constants."""
    return symbol.name.removeprefix("\\") in _VARIABLE_LETTERS
