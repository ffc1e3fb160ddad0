"""The one grammar for typed numbers, flows, identities and conditions.

Text becomes a syntax tree whose every name comes from a fixed list; it never reaches `eval`, `sympify` or
`parse_expr`. Importing this package, and reading a number, load no third-party module that is slow to import.
"""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from numerics.grammar.parser import parse
from numerics.grammar.values import read_ball, read_float, read_integer, read_number

if TYPE_CHECKING:
    import sympy

__all__ = ["parse", "read_ball", "read_float", "read_integer", "read_number", "to_sympy"]


def to_sympy(text: str, symbols: "Mapping[str, sympy.Symbol] | Iterable[sympy.Symbol]") -> "sympy.Expr":
    """The typed formula as a SymPy expression in `symbols`. Any other variable is refused, and decimals are exact.

    >>> import sympy
    >>> to_sympy("0.75 sin x sin 3y", sympy.symbols("x y"))
    3*sin(x)*sin(3*y)/4
    """
    from numerics.grammar.symbolic import build

    named = dict(symbols) if isinstance(symbols, Mapping) else {str(symbol): symbol for symbol in symbols}
    return build(parse(text, variables=named), named)
