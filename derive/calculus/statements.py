"""What a line can say, besides SymPy's `Eq` and inequalities. Each kind prints its parts with a sign between them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, ClassVar

import sympy as sp

from derive.calculus.nodes import Applied, At, Field, Operator, blank

# Remainders, in the limit that the claim's conditions name. SymPy's `O` is read too.
big_o = Operator("big_o", r"O\left(#1\right)")
little_o = Operator("little_o", r"o\left(#1\right)")


class Statement(sp.Basic):
    """Parts joined by `sign`, which is LaTeX. Subclass it for a new kind of statement."""

    sign: ClassVar[str]

    def __new__(cls, *parts: Any) -> "Statement":
        return sp.Basic.__new__(cls, *(sp.sympify(part, strict=True) for part in parts))

    @property
    def lhs(self) -> Any:
        return self.args[0]

    @property
    def rhs(self) -> Any:
        return self.args[-1]


class Chain(Statement):
    """a = b = c"""

    sign = "="


class Asymptotic(Statement):
    """a ~ b, in the limit that the claim's conditions name."""

    sign = r"\sim"


class Approx(Statement):
    """a ≈ b"""

    sign = r"\approx"


class MapsTo(Statement):
    """a ↦ b"""

    sign = r"\mapsto"


class Tends(Statement):
    """a → b. As a condition, it names the limit in which ~ and O(·) are meant."""

    sign = r"\to"


class Decays(Statement):
    """`Decays(f, x)`: f and its derivatives fall faster than any power of x, at each infinite end of its range."""

    sign = r"\ \text{decays rapidly in}\ "


class Within(Statement):
    """a ∈ b"""

    sign = r"\in"


class All(Statement):
    """Several statements made on one line."""

    sign = r",\quad"


class For(Statement):
    """A statement, and the range in which the line makes it."""

    sign = r"\quad\text{for}\quad"


def parts(statement: sp.Basic) -> Iterator[Any]:
    """The single statements of a line, in order."""
    if isinstance(statement, All):
        for part in statement.args:
            yield from parts(part)
    else:
        yield statement


def equalities(statement: sp.Basic) -> list[tuple[Any, Any]]:
    """Each pair of sides that a line sets equal. A line that says anything else is a `TypeError`."""
    for part in parts(statement):
        if not isinstance(part, sp.Eq | Chain):
            raise TypeError(f"an equation is needed, and this is {type(part).__name__}")
    return [pair for part in parts(statement) for pair in pairwise(part.args)]


def definitions(*statements: sp.Basic) -> dict[Any, Any]:
    """The meanings that lines of the form `name = formula` give, for `evaluate`."""
    found = {}
    for part in (part for statement in statements for part in parts(statement)):
        if isinstance(part, sp.Eq | Chain):
            name = part.lhs
            if isinstance(name, At) and name.args[1] == name.args[2]:
                name = name.args[0]
            is_function = isinstance(name, sp.core.function.AppliedUndef)
            if is_function and all(argument.is_Symbol for argument in name.args):
                found[name.func] = sp.Lambda(name.args, part.rhs)
            elif isinstance(name, Field | sp.Symbol):
                found[name] = part.rhs
            elif isinstance(name, Applied) and name.operands == (blank,):
                found[name.operator] = part.rhs
    return found
