"""The typed grammar's trees as the reader uses them, and ways to build and change them.

A name is its LaTeX. The reader adds these nodes to the grammar's:

    Call("pm" | "mp", (x,))                   ±x and ∓x
    Call("antiderivative", (f, x))            an integral with no ends
    Call("O", (scale,))
    Call("Piecewise", (value, test, ...))     a test is a call of a relation or of "and", or Constant("true")
    Ranged("between", F, x, a, b)             [F] from x = a to x = b
    Limit(F, x, a, AT)                        F at x = a
    Derivative(F, PRIME, n)                   F′, where the variable is not written
"""

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from numerics.grammar.tree import (
    Call,
    Constant,
    Derivative,
    Generic,
    Limit,
    Node,
    Number,
    Ranged,
    Variable,
    children,
    free_variables,
    walk,
)

AT = "="
PRIME = "'"
SLOT = "#1"  # where the argument goes in the name of a function that is not written f(x), such as x_{#1}
SIGN = "±"  # the name of a variable that is 1 or −1
KINDS = ("integer", "even", "odd", "complex")  # a condition is a call of one of these, or of a relation
INFINITY = Constant("oo")


def number(value: int | Fraction) -> Node:
    size = abs(Fraction(value))
    top, bottom = (Number(Fraction(part), str(part)) for part in (size.numerator, size.denominator))
    positive = top if size.denominator == 1 else quotient(top, bottom)
    return negated(positive) if value < 0 else positive


def call(head: str, *arguments: Node) -> Node:
    return Call(head, arguments)


def is_call(node: Node, *heads: str) -> bool:
    return isinstance(node, Call) and node.head in heads


def total(parts: Iterable[Node]) -> Node:
    found = tuple(parts)
    return Call("add", found) if len(found) > 1 else found[0] if found else number(0)


def product(parts: Iterable[Node]) -> Node:
    found = tuple(parts)
    if not found or is_call(found[0], "invert"):
        found = (number(1), *found)
    return Call("multiply", found) if len(found) > 1 else found[0]


def quotient(top: Node, bottom: Node) -> Node:
    return call("multiply", top, call("invert", bottom))


def negated(node: Node) -> Node:
    return children(node)[0] if is_call(node, "negate") else call("negate", node)


def difference(left: Node, right: Node) -> Node:
    return call("add", left, call("negate", right))


def terms(node: Node) -> Iterator[tuple[int, Node]]:
    """The terms of a sum with their signs, through any brackets."""
    if is_call(node, "add", "negate"):
        sign = -1 if is_call(node, "negate") else 1
        yield from ((sign * inner, term) for part in children(node) for inner, term in terms(part))
    else:
        yield 1, node


def factors(node: Node) -> Iterator[Node]:
    if is_call(node, "multiply"):
        yield from (factor for part in children(node) for factor in factors(part))
    else:
        yield node


def with_children(node: Node, parts: Iterable[Node]) -> Node:
    """The same object if the children are the same, so that what is known of it can be kept."""
    found = tuple(parts)
    if all(map(operator.is_, found, children(node))):
        return node
    match node:
        case Call(head, _):
            return Call(head, found)
        case Generic(name, _):
            return Generic(name, found)
        case Derivative():
            return replace(node, body=found[0])
        case Ranged():
            return replace(node, body=found[0], lower=found[1], upper=found[2])
        case Limit():
            return replace(node, body=found[0], point=found[1])
    return node


def mapped(node: Node, change: Callable[[Node], Node]) -> Node:
    return with_children(node, map(change, children(node)))


def remembered(change: Callable[[Node], Node]) -> Callable[[Node], Node]:
    """The same change, made once to each object. Trees that differ in one place then cost little more than one."""
    known: dict[int, tuple[Node, Node]] = {}

    def once(node: Node) -> Node:
        if id(node) not in known:
            known[id(node)] = (node, change(node))
        return known[id(node)][1]

    return once


def variable_of(node: Node) -> str | None:
    """The variable that a node of calculus acts on."""
    if isinstance(node, Derivative | Ranged | Limit):
        return node.variable
    last = children(node)[-1] if is_call(node, "antiderivative") else None
    return last.name if isinstance(last, Variable) else None


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """The tree with formulas for its free variables, all at once. A derivative is taken before its variable is set."""
    if isinstance(node, Variable):
        return values.get(node.name, node)
    variable = variable_of(node)
    if variable is None:
        return mapped(node, lambda part: substituted(part, values))
    body, *rest = children(node)
    inner = {name: value for name, value in values.items() if name != variable and name in free_variables(body)}
    captured = any(variable in free_variables(value) for value in inner.values())
    if isinstance(node, Ranged | Limit):
        if captured:
            fresh = variable + "°"
            node, inner = replace(node, variable=fresh), {**inner, variable: Variable(fresh)}
        return with_children(node, [substituted(body, inner), *(substituted(part, values) for part in rest)])
    if captured or values.get(variable, Variable(variable)) != Variable(variable):
        point = values.get(variable, Variable(variable))
        is_renaming = isinstance(point, Variable) and not captured and point.name not in free_variables(body)
        fresh = point.name if isinstance(point, Variable) and is_renaming else variable + "°"
        moved = substituted(body, {**inner, variable: Variable(fresh)})
        moving = (
            Derivative(moved, fresh, node.order)
            if isinstance(node, Derivative)
            else call("antiderivative", moved, Variable(fresh))
        )
        return moving if is_renaming else Limit(moving, fresh, point, AT)
    return with_children(node, [substituted(body, inner), *rest])


def names(*nodes: Node) -> set[str]:
    """The free variables and the unspecified functions."""
    functions = {part.name for node in nodes for part in walk(node) if isinstance(part, Generic)}
    return functions.union(*map(free_variables, nodes))


def size(node: Node) -> int:
    return 1 + sum(map(size, children(node)))


def has(node: Node, *heads: str) -> bool:
    return any(isinstance(part, Call | Ranged) and part.head in heads for part in walk(node))


def is_name(node: Node) -> bool:
    """Whether it is what an equation can define: x, f(x), x_i or E[X²]."""
    return isinstance(node, Variable | Generic)
