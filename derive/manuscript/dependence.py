"""What depends on what. A manuscript writes y for y(x) and y′ for its derivative, and the judge must be told so."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from derive.manuscript.problem import Equation
from derive.manuscript.reading import vocabulary as words
from derive.manuscript.trees import (
    AT,
    PRIME,
    SIGN,
    call,
    difference,
    factors,
    has,
    is_call,
    mapped,
    names,
    number,
    product,
    remembered,
    substituted,
    variable_of,
)
from numerics.grammar.question import infinity_sign
from numerics.grammar.tree import (
    Call,
    Constant,
    Derivative,
    Generic,
    Limit,
    Node,
    Ranged,
    Variable,
    free_variables,
    walk,
)

_IMPLIED = {"e": Constant("e"), "i": Constant("I")}
_MEANINGS = {"e": "Euler's number", "i": "the imaginary unit"}


def _parts(nodes: Iterable[Node]) -> list[Node]:
    return [part for node in nodes for part in walk(node)]


class Dependence:
    """`independent` is what a prime differentiates by, and `on` has the variables that each name depends on."""

    def __init__(self, sides: Sequence[Node], premises: Sequence[Equation] = ()) -> None:
        around = [side for premise in premises for side in (premise.left, premise.right)]
        self._bound = {name for part in _parts([*sides, *around]) if (name := variable_of(part))}
        self.independent = _independent(sides, around)
        self._is_calculus = _is_calculus(sides, premises)
        self.explicit, self._lowered = remembered(self._explicit), remembered(self._lower)
        self.on: dict[str, set[str]] = {}
        own, others = _parts(map(self.explicit, sides)), _parts(map(self.explicit, around))
        for part in (*own, *others):
            if isinstance(part, Derivative) and isinstance(inner := _innermost(part), Variable):
                self.on.setdefault(inner.name, set()).add(part.variable)
        moving = {name for part in own if (name := variable_of(part))}
        for part in (*own, *others):
            if isinstance(part, Generic) and not words.is_operator(part.name):
                plain = {argument.name for argument in part.arguments if isinstance(argument, Variable)}
                self.on.setdefault(part.name, set()).update(plain & moving)
        for premise in premises:
            if isinstance(premise.left, Variable) and premise.left.name not in moving:
                self.on.setdefault(premise.left.name, set()).update(free_variables(premise.right) & moving)
        for part in own:
            if isinstance(part, Derivative) and part.variable not in (free := free_variables(part.body)):
                is_known = any(part.variable in self.on.get(name, ()) for name in free)
                if not (is_known and any(isinstance(p, Derivative) and p.variable == PRIME for p in _parts(sides))):
                    for name in free:
                        self.on.setdefault(name, set()).add(part.variable)
        self.on = {name: on - {name} for name, on in self.on.items() if on - {name} and name not in moving}
        self.is_indefinite = next((variable_of(part) for part in own if is_call(part, "antiderivative")), None)
        subscripts = {letter for name in names(*sides) for letter in words.letters(name.partition("_")[2])}
        indices = {
            part.name
            for node in own
            if isinstance(node, Generic) and "#" in node.name
            for part in node.arguments
            if isinstance(part, Variable)
        }
        taken = self._bound | set(self.on) | subscripts | indices
        self.implied = {name: value for name, value in _IMPLIED.items() if name not in taken}

    def conventions(self, sides: Sequence[Node]) -> Iterator[str]:
        """What was taken for granted in closing these sides."""
        free = names(*sides)
        parts = _parts(map(self.explicit, sides))
        if variables := {part.variable for part in parts if isinstance(part, Derivative)}:
            varying = sorted(
                words.plain(name) for name in self.on if Variable(name) in parts and self.on[name] & variables
            )
            by = ", ".join(sorted(words.plain(name) for name in variables - {"u°"}))
            if varying:
                yield f"only {', '.join(varying)} taken to depend on {by}"
        yield from (f"{name} taken as {_MEANINGS[name]}" for name in self.implied if name in free)
        if self.is_indefinite:
            yield "up to a constant of integration"
        if any(isinstance(part, Call) and part.head == "log" and len(part.arguments) == 1 for part in parts):
            yield "log taken as the natural logarithm"

    def _explicit(self, node: Node) -> Node:
        """The tree with its primes and dots written as derivatives."""
        node = mapped(node, self.explicit)
        if isinstance(node, Derivative) and node.variable == PRIME:
            return replace(node, variable=self.independent)
        if not isinstance(node, Variable | Generic) or node.name in self._bound:
            return node
        stem, order, is_dotted = words.differentiated(node.name)
        variable = "t" if is_dotted else self.independent
        if not order or not self._is_calculus or (isinstance(node, Variable) and stem == variable):
            return node
        if isinstance(node, Variable):
            return Derivative(Variable(stem), variable, order)
        if "#" in stem or len(node.arguments) > 1:
            return node
        (argument,) = node.arguments
        return Limit(Derivative(Generic(stem, (Variable("u°"),)), "u°", order), "u°", argument, AT)

    def closed(self, node: Node) -> Node:
        """An explicit tree in the judge's terms. In a step with an indefinite integral, it is differentiated."""
        node = self._lowered(node)
        return _differentiated(node, self.is_indefinite) if self.is_indefinite else node

    def _lower(self, node: Node) -> Node:
        if isinstance(node, Variable):
            if node.name in self.on:
                return Generic(node.name, tuple(map(Variable, sorted(self.on[node.name]))))
            return self.implied.get(node.name, node)
        node = mapped(node, self._lowered)
        match node:
            case Call("pm" | "mp" as head, (operand,)):
                signed = call("multiply", Variable(SIGN), operand)
                return signed if head == "pm" else call("negate", signed)
            case Call("ln", arguments):
                return Call("log", arguments)
            case Ranged("between", body, name, lower, upper):
                return difference(_at(body, name, upper, "-"), _at(body, name, lower, "+"))
            case Limit(body, name, point, side) if side == AT:
                return _at(body, name, point, "")
        return node


def _is_calculus(sides: Sequence[Node], premises: Sequence[Equation]) -> bool:
    """Whether it matters that y′ is a derivative. If not, it is a name like any other, which assumes less."""
    around = [side for premise in premises for side in (premise.left, premise.right)]
    parts = _parts([*sides, *around])
    defined = {premise.left.name for premise in premises if isinstance(premise.left, Variable | Generic)}
    primed = {words.unprimed(name) for name in names(*sides, *around) if words.unprimed(name) != name}
    return (
        bool(primed & defined)
        or any(isinstance(part, Derivative) for part in parts)
        or any(map(variable_of, _parts(sides)))
    )


def _innermost(node: Node) -> Node:
    return _innermost(node.body) if isinstance(node, Derivative) else node


def _independent(sides: Sequence[Node], around: Sequence[Node]) -> str:
    """The argument of a function that is primed somewhere, or else x, or t if x is itself a function."""
    for nodes in (sides, [*sides, *around]):
        known = names(*nodes)
        primed = {words.unprimed(name) for name in known if name.endswith(PRIME)}
        functions = [part for part in _parts(nodes) if isinstance(part, Generic)]
        for part in functions:
            if words.unprimed(part.name) in primed and isinstance(first := part.arguments[0], Variable):
                return first.name
        if "x" in primed or any(words.unprimed(part.name) == "x" for part in functions):
            return "t"
        if found := next((name for name in "xt" if name in known), None):
            return found
    return "x"


def _at(body: Node, variable: str, point: Node, side: str) -> Node:
    """The value at a point, or the limit there if the point is infinite or the formula may have no value at 0."""
    singular = (part.arguments[0] for part in walk(body) if isinstance(part, Call) and part.head in ("log", "invert"))
    if infinity_sign(point):
        return Limit(body, variable, point, "+-")
    if side and point == number(0) and any(Variable(variable) in factors(part) for part in singular):
        return Limit(body, variable, point, side)
    return substituted(body, {variable: point})


def _differentiated(node: Node, variable: str) -> Node:
    if not has(node, "antiderivative"):
        return Derivative(node, variable, 1) if variable in free_variables(node) else number(0)
    if is_call(node, "add", "negate"):
        return mapped(node, lambda part: _differentiated(part, variable))
    if isinstance(node, Call) and node.head == "antiderivative" and variable_of(node) == variable:
        return node.arguments[0]
    varying = [factor for factor in factors(node) if variable in free_variables(factor)]
    if is_call(node, "multiply") and len(varying) == 1:
        return product(
            _differentiated(factor, variable) if factor is varying[0] else factor for factor in factors(node)
        )
    return node
