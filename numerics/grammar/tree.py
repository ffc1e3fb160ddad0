"""The syntax tree, and how it is written back as text with nothing left implicit.

Sums and products are flat: a − b is add(a, negate(b)), and a/b is multiply(a, invert(b)). Nothing is simplified, so
the tree of x/x still shows that x = 0 is excluded.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Number:
    """A decimal literal, which is exact and never negative."""

    value: Fraction
    text: str


@dataclass(frozen=True)
class Constant:
    """One of `names.CONSTANTS`."""

    name: str


@dataclass(frozen=True)
class Variable:
    name: str


@dataclass(frozen=True)
class Call:
    """`head` is one of `names.FUNCTIONS`, or add, negate, multiply, invert or power.

    A choice between formulas is `if_positive` or `if_zero`, of a margin, the value if so, and the value if not.
    """

    head: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Generic:
    """An unspecified function, such as f(x)."""

    name: str
    arguments: tuple["Node", ...]


@dataclass(frozen=True)
class Derivative:
    body: "Node"
    variable: str
    order: int


@dataclass(frozen=True)
class Ranged:
    """A definite integral, a sum or a product: `head` is integrate, Sum or Product."""

    head: str
    body: "Node"
    variable: str
    lower: "Node"
    upper: "Node"


@dataclass(frozen=True)
class Limit:
    """`side` is "+", "-" or, for both, "+-"."""

    body: "Node"
    variable: str
    point: "Node"
    side: str


Node = Number | Constant | Variable | Call | Generic | Derivative | Ranged | Limit

CHOICES = ("if_positive", "if_zero")
_BINDING = {"add": 1, "negate": 2, "multiply": 3, "power": 4}
_ATOM = 5


def children(node: Node) -> tuple[Node, ...]:
    """The formulas directly inside the node, the body first."""
    match node:
        case Call(_, arguments) | Generic(_, arguments):
            return arguments
        case Derivative(body, _, _):
            return (body,)
        case Ranged(_, body, _, lower, upper):
            return body, lower, upper
        case Limit(body, _, point, _):
            return body, point
    return ()


def walk(node: Node) -> Iterator[Node]:
    """The node and everything under it, children first."""
    for child in children(node):
        yield from walk(child)
    yield node


def free_variables(node: Node) -> set[str]:
    """The variables that no integral, sum, product or limit binds."""
    if isinstance(node, Variable):
        return {node.name}
    free = [free_variables(child) for child in children(node)]
    if isinstance(node, Ranged | Limit):
        free[0].discard(node.variable)
    return set().union(*free)


def written(node: Node) -> str:
    """Text with every product and bracket explicit, which parses to a formula of the same value."""
    match node:
        case Number(_, text):
            return text
        case Constant(name) | Variable(name):
            return name
        case Call("add", (first, *rest)):
            return _bracketed(first, 2) + "".join(_term(term) for term in rest)
        case Call("multiply", (first, *rest)):
            return _bracketed(first, 4) + "".join(_factor(factor) for factor in rest)
        case Call("negate", (operand,)):
            return "-" + _bracketed(operand, 3)
        case Call("power", (base, exponent)):
            return f"{_bracketed(base, _ATOM)}^{_bracketed(exponent, _ATOM)}"
        case Derivative(body, variable, order):
            return f"diff({written(body)}, {variable}{'' if order == 1 else f', {order}'})"
        case Ranged(head, body, variable, lower, upper):
            return f"{head}({written(body)}, ({variable}, {written(lower)}, {written(upper)}))"
        case Limit(body, variable, point, side):
            return f"limit({written(body)}, {variable}, {written(point)}{'' if side == '+-' else f', {side!r}'})"
    return f"{node.name if isinstance(node, Generic) else node.head}({', '.join(map(written, node.arguments))})"


def _term(node: Node) -> str:
    if isinstance(node, Call) and node.head == "negate":
        return " - " + _bracketed(node.arguments[0], 3)
    return " + " + _bracketed(node, 3)


def _factor(node: Node) -> str:
    if isinstance(node, Call) and node.head == "invert":
        return "/" + _bracketed(node.arguments[0], 4)
    return "*" + _bracketed(node, 4)


def _bracketed(node: Node, least_binding: int) -> str:
    binding = _BINDING.get(node.head, _ATOM) if isinstance(node, Call) else _ATOM
    return written(node) if binding >= least_binding else f"({written(node)})"
