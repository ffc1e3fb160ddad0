"""The slips that one stroke of a pen makes, undone, and how to tell a mended step from one that says nothing."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from derive.manuscript.reading.printing import plain
from derive.manuscript.trees import (
    call,
    factors,
    is_call,
    mapped,
    names,
    negated,
    number,
    product,
    quotient,
    size,
    terms,
    total,
    with_children,
)
from numerics.grammar.question import infinity_sign
from numerics.grammar.tree import Call, Generic, Node, Number, Ranged, Variable, children, walk

_PARTNERS = {
    "sin": "cos",
    "cos": "sin",
    "sinh": "cosh",
    "cosh": "sinh",
    "tan": "cot",
    "cot": "tan",
    "pm": "mp",
    "mp": "pm",
}
Rebuild = Callable[[Node], Node]
Solve = Callable[[Rebuild], Fraction | None]  # the number that mends the step, when it is put in this place


@dataclass(frozen=True)
class Edit:
    """A side with `old` changed to `new`. The lower the cost, the likelier the slip."""

    side: Node
    old: Node
    new: Node
    kind: str
    cost: float

    def described(self, original: Node) -> str:
        """In words, with enough of the side around a number or a letter to find it."""
        unsigned = children(self.old)[0] if is_call(self.old, "negate") else self.old
        if self.kind == "sign" and size(unsigned) > 2:
            return f"the sign of {_short(unsigned)} is wrong"
        old, new = original, self.side
        while old is not self.old:
            inner = next(pair for pair in zip(children(old), children(new), strict=True) if pair[0] is not pair[1])
            is_part = (
                size(inner[0]) < 3 or is_call(inner[0], "invert", "negate") or (names(old) and not names(inner[0]))
            )
            if is_part and size(inner[0]) < 6:
                break
            old, new = inner
        return f"{_short(old)} should be {_short(new)}"


def _short(node: Node) -> str:
    text = plain(node)
    return text if len(text) <= 70 else text[:67] + "..."


def _places(node: Node, parent: Node | None, rebuild: Rebuild) -> Iterator[tuple[Node, Node | None, Rebuild]]:
    yield node, parent, rebuild
    parts = children(node)
    for place, part in enumerate(parts):

        def inner(new: Node, place: int = place) -> Node:
            return rebuild(with_children(node, (*parts[:place], new, *parts[place + 1 :])))

        yield from _places(part, node, inner)


def edits(side: Node, step: Sequence[Node], solve: Solve) -> Iterator[Edit]:
    """Every small change of one side. `step` has both sides, and then those of the premises."""
    parts = [part for node in step for part in walk(node)]
    seen = list(dict.fromkeys(part for part in parts if isinstance(part, Variable) or _is_element(part)))[:12]
    numbers = {part.value for part in parts if isinstance(part, Number)}
    elsewhere = {part.value for node in step[:2] if node is not side for part in walk(node) if isinstance(part, Number)}
    in_orders = {id(inner) for part in parts if is_call(part, "O") for inner in walk(part)}
    has_names = any(part in seen for part in walk(side))
    for node, parent, rebuild in _places(side, None, lambda new: new):
        surcharge = 2 * (id(node) in in_orders)
        if isinstance(node, Number):
            for value in _numbers(node, parent, solve(rebuild)):
                new = _written(value, node)
                cost = 2 - 0.4 * (value in numbers) + 0.4 * (node.value in elsewhere) + 0.2 * _digits_changed(node, new)
                yield Edit(rebuild(new), node, new, "number", cost + surcharge)
        changes = [*_changes(node, parent, seen)]
        if node in seen and parent and is_call(parent, "power", "exp", *_PARTNERS) and node is children(parent)[-1]:
            whole = sorted(k for k in numbers if 2 < k < 13 and k.denominator == 1)
            changes += [(product([number(k), node]), "factor", 2.9) for k in whole]
        if _is_term(node, parent):
            changes.append((negated(node), "sign", 1.5 if infinity_sign(node) else 1.0))
            if not is_call(node, "add", "negate") or parent is None:
                changes += _with_factor(node, seen if has_names else [], solve, rebuild)
        elif parent and is_call(parent, "negate"):
            changes += _with_factor(node, seen, solve, rebuild)
        for changed, kind, cost in changes:
            yield Edit(rebuild(changed), node, changed, kind, cost + surcharge)


def _is_element(node: Node) -> bool:
    """Such as x_{i+1} or ⟨v⟩, which one stroke of a pen could turn into another."""
    return isinstance(node, Generic) and "#" in node.name and size(node) <= 5


def _is_term(node: Node, parent: Node | None) -> bool:
    """Whether a sign or a factor could have been written before it."""
    if is_call(node, "invert", "O") or node == number(0):
        return False
    if isinstance(parent, Ranged) and parent.head in ("Sum", "Product") and node is not parent.body:
        return False
    if parent is not None and is_call(parent, "multiply"):
        return False
    return parent is None or not is_call(parent, "negate", "invert", "pm", "mp", "antiderivative", "O")


def _with_factor(node: Node, seen: Sequence[Node], solve: Solve, rebuild: Rebuild) -> list[tuple[Node, str, float]]:
    if isinstance(node, Number):
        return [(product([node, name]) if node.value != 1 else name, "factor", 3.5) for name in seen]
    fitting = solve(lambda k: rebuild(product([k, node]))) or Fraction(0)
    above = {2, *(k for k in range(3, 13) if abs(fitting - k) < 1e-6)}
    below = {2, *(k for k in range(3, 13) if abs(fitting * k - 1) < 1e-6)}
    return [
        *((product([number(k), *factors(node)]), "factor", 2.2 if k == 2 else 2.9) for k in above),
        *((quotient(node, number(k)), "factor", 2.3 if k == 2 else 2.9) for k in below),
        *((product([name, *factors(node)]), "factor", 3.5) for name in seen),
        *((quotient(node, name), "factor", 3.6) for name in seen if name not in factors(node)),
    ]


def _changes(node: Node, parent: Node | None, seen: Sequence[Node]) -> Iterator[tuple[Node, str, float]]:
    if node in seen:
        is_doubled = parent is not None and is_call(parent, "multiply") and children(parent).count(node) > 1
        yield from ((name, "name", 2.6 - is_doubled) for name in seen if name != node and type(name) is type(node))
    if isinstance(node, Variable) and (primes := node.name[len(node.name.rstrip("'")) :]):
        others = (Variable(name.name + primes) for name in seen if isinstance(name, Variable) and "'" not in name.name)
        yield from ((name, "name", 2.7) for name in others if name not in seen)
    is_fraction = is_call(node, "multiply") and is_call(children(node)[-1], "invert")
    is_base = node in seen or is_fraction or is_call(node, "add", *_PARTNERS) or isinstance(node, Generic)
    if is_base and not is_call(node, "pm", "mp") and not (parent and is_call(parent, "power")):
        yield from ((call("power", node, number(k)), "power", 2 + k / 5) for k in (2, 3))
    match node:
        case Call("power" | "sqrt", (base, *_)):
            yield base, "power", 1.8
        case Call("add", parts):
            for place in range(len(parts)):
                yield total(parts[:place] + parts[place + 1 :]), "term", 3.8
        case Call("multiply", parts):
            for place, part in enumerate(parts):
                yield product(parts[:place] + parts[place + 1 :]), "factor", 2.1 if part == number(2) else 3.0
            if len(parts) == 2 and is_call(parts[1], "invert"):
                yield quotient(children(parts[1])[0], parts[0]), "fraction", 3.0
        case Call(head, _) if head in _PARTNERS:
            yield replace(node, head=_PARTNERS[head]), "function", 2.5
        case Ranged(_, _, _, lower, upper) if node.head in ("integrate", "between"):
            yield replace(node, lower=upper, upper=lower), "ends", 3.0


def _numbers(node: Number, parent: Node | None, solved: Fraction | None) -> list[Fraction]:
    value = node.value
    whole = [value + 1, value - 1, value * 2, value / 2, *map(Fraction, range(5) if value < 10 else ())]
    near = [value * 10, value / 10] if "." in node.text else whole
    fitting = (
        [solved] if solved is not None and (solved * 10 ** len(node.text.partition(".")[2])).denominator == 1 else []
    )
    is_end = isinstance(parent, Ranged)
    unchanged = (value, 1) if parent and is_call(parent, "multiply") else (value,)  # a factor 1 is left out instead
    found = (new for new in (*fitting, *near) if new not in unchanged and (new > 0 or (is_end and new == 0)))
    return list(dict.fromkeys(new for new in found if "." in node.text or new.denominator == 1))


def _written(value: Fraction, like: Number) -> Number:
    return Number(value, f"{Decimal(value.numerator) / value.denominator:f}" if "." in like.text else str(value))


def _digits_changed(old: Number, new: Number) -> int:
    before, after = Counter(old.text), Counter(new.text)
    return max((before - after).total(), (after - before).total())


def _shape(node: Node) -> object:
    """The same for formulas that differ only in the order and grouping of terms and factors."""
    if not is_call(node, "add", "negate", "multiply", "invert"):
        return repr(mapped(node, lambda part: Variable(str(_shape(part)))))
    return str(sorted((term, count) for term, count in _counted(node).items() if count))


def _counted(node: Node) -> Counter[str]:
    found: Counter[str] = Counter()
    for sign, term in terms(node):
        parts = list(_powers(term, 1))
        if number(0) not in (part for part, _ in parts):
            shapes = sorted((str(_shape(part)), power) for part, power in parts if part not in (number(1), None))
            found[str(shapes)] += sign * (-1) ** sum(part is None for part, _ in parts)
    return found


def _powers(node: Node, power: int) -> Iterator[tuple[Node | None, int]]:
    """The factors above and below, with None for each minus sign."""
    if is_call(node, "negate"):
        yield None, 1
    if is_call(node, "multiply", "invert", "negate"):
        for part in children(node):
            yield from _powers(part, -power if is_call(node, "invert") else power)
    else:
        yield node, power


def says_nothing(left: Node, right: Node) -> bool:
    """Whether it is a = a, but for the order of its terms and factors."""
    return not any(_counted(call("add", left, call("negate", right))).values())


def restates(step: tuple[Node, Node], other: tuple[Node, Node]) -> bool:
    first, second = (call("add", left, call("negate", right)) for left, right in (step, other))
    return says_nothing(first, second) or says_nothing(first, call("negate", second))


def cancellations(node: Node) -> int:
    """How many sums and fractions in it are a − a or a/a."""
    count = 0
    for part in (part for _, term in terms(node) for part in walk(term)):
        if is_call(part, "add"):
            count += not any(_counted(part).values())
        elif is_call(part, "multiply"):
            above, below = ([p for p, power in _powers(part, 1) if p and power == sign] for sign in (1, -1))
            count += Counter(above) == Counter(below)
    return count
