"""What was asked: an identity, its conditions, and the conventions under which they were read."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace

from numerics.errors import InputError
from numerics.grammar.names import quoted
from numerics.grammar.statements import (
    Alternatives,
    Comparison,
    Condition,
    Declaration,
    parse_conditions,
    parse_identity,
)
from numerics.grammar.tokens import tokenise
from numerics.grammar.tree import (
    Call,
    Constant,
    Derivative,
    Generic,
    Limit,
    Node,
    Ranged,
    Variable,
    children,
    free_variables,
    walk,
    written,
)
from numerics.grammar.values import exact_value

MAX_CONDITIONS = 20
MAX_VARIABLES = 20
WHOLE = ("integer", "even", "odd")
_NARROWER = {"complex": 0, "real": 1, "integer": 2, "even": 3, "odd": 3}


@dataclass(frozen=True)
class Question:
    """`kinds` maps each free or declared variable to real, complex, integer, even or odd."""

    left: Node
    right: Node
    kinds: dict[str, str]
    conditions: tuple[Alternatives, ...]
    notes: tuple[str, ...] = ()

    def nodes(self) -> Iterator[Node]:
        yield from walk(self.left)
        yield from walk(self.right)

    def comparisons(self) -> list[Comparison]:
        return [link for condition in self.conditions for chain in condition.chains for link in chain]

    def rewritten(self, rule: Callable[[Node], Node]) -> "Question":
        """The question with `rule` applied to every node, children first."""

        def compared(link: Comparison) -> Comparison:
            return Comparison(rewrite(link.left, rule), link.relation, rewrite(link.right, rule))

        conditions = tuple(
            Alternatives(tuple(tuple(map(compared, chain)) for chain in condition.chains))
            for condition in self.conditions
        )
        return replace(self, left=rewrite(self.left, rule), right=rewrite(self.right, rule), conditions=conditions)


def rewrite(node: Node, rule: Callable[[Node], Node]) -> Node:
    """The tree with `rule` applied to every node, children first."""
    parts = [rewrite(child, rule) for child in children(node)]
    match node:
        case Call() | Generic():
            node = replace(node, arguments=tuple(parts))
        case Derivative():
            node = replace(node, body=parts[0])
        case Ranged():
            node = replace(node, body=parts[0], lower=parts[1], upper=parts[2])
        case Limit():
            node = replace(node, body=parts[0], point=parts[1])
    return rule(node)


def infinity_sign(node: Node) -> int:
    """+1 for `oo`, −1 for `-oo`, and 0 for anything else."""
    if isinstance(node, Call) and node.head == "negate":
        return -infinity_sign(node.arguments[0])
    return int(node == Constant("oo"))


def has_calculus(node: Node) -> bool:
    return any(isinstance(part, Derivative | Ranged | Limit) for part in walk(node))


def read_question(identity: str, assumptions: Sequence[str] = ()) -> Question:
    """Parse the identity and its conditions, or raise `InputError`."""
    known = {token.text for token in tokenise(identity) if token.kind == "variable"}
    sides = parse_identity(identity)
    return posed(sides, [condition for text in assumptions for condition in read_conditions(text, known)])


def read_conditions(text: str, variables: Collection[str]) -> list[Condition]:
    try:
        return parse_conditions(text, variables)
    except InputError as error:
        raise InputError(f"in the condition {quoted(text)}: {error}") from None


def posed(sides: Comparison, conditions: Sequence[Condition]) -> Question:
    """The question of an identity and conditions that are already parsed, or `InputError`."""
    declared: dict[str, str] = {}
    for condition in conditions:
        if isinstance(condition, Declaration):
            _declare(declared, condition)
    compared = [condition for condition in conditions if isinstance(condition, Alternatives)]
    question = Question(sides.left, sides.right, declared, tuple(_without_infinities(compared)))
    _refuse_misuse(question)
    return completed(question)


def _declare(kinds: dict[str, str], declaration: Declaration) -> None:
    name, new = declaration.variable, declaration.kind
    old = kinds.get(name, "complex")
    if {old, new} == {"even", "odd"}:
        raise InputError(f"{name} cannot be both even and odd")
    kinds[name] = max(old, new, key=_NARROWER.__getitem__)


def _without_infinities(conditions: list[Alternatives]) -> Iterator[Alternatives]:
    """Drop the links of `-oo < x < oo`, which every real number satisfies."""

    def is_idle(link: Comparison) -> bool:
        order = infinity_sign(link.right) - infinity_sign(link.left)
        return order * {"<": 1, ">": -1}.get(link.relation[0], 0) > 0

    for condition in conditions:
        chains = tuple(tuple(link for link in chain if not is_idle(link)) for chain in condition.chains)
        if all(chains):
            yield Alternatives(chains)


def _refuse_misuse(question: Question) -> None:
    links = question.comparisons()
    if len(links) > MAX_CONDITIONS:
        raise InputError(f"there are {len(links)} conditions; the limit is {MAX_CONDITIONS}")
    compared = [side for link in links for side in (link.left, link.right)]
    for side in [side for side in (question.left, question.right) if not infinity_sign(side)] + compared:
        _refuse_infinity(side)
        for node in walk(side):
            exact_value(node)  # raises on 1/0 and on 9^9^9^9
    for link in links:
        is_sign = isinstance(link.left, Generic) and link.relation in (">", ">=", "!=") and exact_value(link.right) == 0
        inside = children(link.left) if is_sign else (link.left, link.right)
        if any(has_calculus(part) or Generic in map(type, walk(part)) for part in inside):
            raise InputError(
                f"the condition {quoted(link)} is not supported: a condition holds no calculus, "
                "and all it may say of a generic function is f(x) > 0, f(x) >= 0 or f(x) != 0"
            )
    arities: dict[str, int] = {}
    for node in (*question.nodes(), *compared):
        if isinstance(node, Generic) and arities.setdefault(node.name, len(node.arguments)) != len(node.arguments):
            raise InputError(f"the function {node.name} is used with different numbers of arguments")


def _refuse_infinity(node: Node) -> None:
    if infinity_sign(node):
        raise InputError("oo may stand only as a whole side, an end of a range, or the point of a limit")
    for index, child in enumerate(children(node)):
        if not (isinstance(node, Ranged | Limit) and index and infinity_sign(child)):
            _refuse_infinity(child)


def completed(question: Question) -> Question:
    """Give every variable its kind, and add what the ends of a sum imply."""
    conditioned = set().union(
        *(free_variables(link.left) | free_variables(link.right) for link in question.comparisons())
    )
    free = free_variables(question.left) | free_variables(question.right) | conditioned
    if len(free) > MAX_VARIABLES:
        raise InputError(f"there are {len(free)} variables; the limit is {MAX_VARIABLES}")
    kinds, conditions = dict(question.kinds), list(question.conditions)
    bound = {node.variable for node in question.nodes() if isinstance(node, Ranged | Limit)}
    for node in question.nodes():
        if isinstance(node, Ranged) and node.head != "integrate":
            ends = _counting_variables(node.lower) | _counting_variables(node.upper)
            kinds |= {name: "integer" for name in ends & free if kinds.get(name) not in WHOLE}
            in_ends = free_variables(node.lower) | free_variables(node.upper)
            is_finite = not infinity_sign(node.lower) and not infinity_sign(node.upper)
            if in_ends and is_finite and not in_ends & (bound | conditioned):
                implied = Alternatives(((Comparison(node.upper, ">=", node.lower),),))
                conditions += [implied] * (implied not in conditions)
    if "i" in free - set(kinds) - conditioned:
        raise InputError("i is ambiguous: write I for the imaginary unit, or assume 'i real'")
    kinds = {name: kinds.get(name, "real") for name in sorted(free | set(kinds))}
    return Question(question.left, question.right, kinds, tuple(conditions), tuple(dict.fromkeys(_notes(question))))


def _counting_variables(end: Node) -> set[str]:
    if isinstance(end, Call) and end.head in ("floor", "ceiling"):
        return set()
    return {end.name} if isinstance(end, Variable) else set().union(*map(_counting_variables, children(end)))


def _notes(question: Question) -> Iterator[str]:
    used = set().union(*map(free_variables, question.nodes()))
    for link in question.comparisons():
        names = free_variables(link.left) | free_variables(link.right)
        if names and not names & used:
            yield f"the condition {link} names no variable of the identity"
    for node in question.nodes():
        match node:
            case Generic(name, _):
                yield f"{name} is any smooth real function; for a product write {name}*(...)"
            case Constant("e" | "I" as name):
                meaning = "e (or E) is Euler's number" if name == "e" else "I is the imaginary unit"
                yield f"{meaning}; for a variable add a subscript, as in {name.upper()}_0"
            case Call("elliptic_k" | "elliptic_e", _):
                yield "elliptic integrals take the parameter m = k², not the modulus k"
            case Limit(_, _, point, "+-") if not infinity_sign(point):
                yield f"a limit at {written(point)} is taken from both sides; add '+' or '-' for one"
            case Derivative(body, variable, _) if variable not in free_variables(body) and free_variables(body):
                yield f"{written(body)} does not depend on {variable}; write f({variable}) for a function of it"
