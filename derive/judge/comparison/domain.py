"""A question in SymPy's terms: its symbols, and the regions that its conditions leave."""

from collections.abc import Iterator, Mapping
from functools import cached_property

import sympy as sp

from derive.judge.algebra import signs
from derive.judge.algebra.region import Region, common_signs, intersected
from derive.judge.algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, REAL, ZERO, Signs
from numerics.grammar import symbolic
from numerics.grammar.question import Question, has_calculus
from numerics.grammar.statements import Comparison
from numerics.grammar.tree import CHOICES, Call, Derivative, Node, children, free_variables
from numerics.grammar.values import exact_value

_SIGN_WORDS = {
    POSITIVE: "positive",
    NEGATIVE: "negative",
    NONNEGATIVE: "nonnegative",
    NONPOSITIVE: "nonpositive",
    REAL - ZERO: "nonzero",
}
_POLES = {"tan": "cos", "sec": "cos", "cot": "sin", "csc": "sin", "coth": "sinh", "csch": "sinh"}


def sign_assumption(known: Signs) -> dict[str, bool]:
    """The keyword that tells SymPy of these signs, if there is one."""
    return {_SIGN_WORDS[known]: True} if known in _SIGN_WORDS else {}


def margin(link: Comparison, symbols: Mapping[str, sp.Symbol]) -> sp.Expr:
    return symbolic.build(link.left, symbols) - symbolic.build(link.right, symbols)


class Domain:
    """`plain` symbols know only their kind; `symbols` also know the sign that the conditions give them."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.plain = {name: sp.Symbol(name, **{kind: True}) for name, kind in question.kinds.items()}

    def _regions(self, symbols: Mapping[str, sp.Symbol]) -> list[Region]:
        # A chart forgets what its symbol was assumed to be, so a symbol's own sign is stated as a fact.
        regions = [Region((s, signs.assumed(s)) for s in symbols.values() if signs.assumed(s) < REAL)]
        for condition in self.question.conditions:
            chains = [
                [(margin(link, symbols), signs.OF_RELATION[link.relation]) for link in c] for c in condition.chains
            ]
            regions = intersected(regions, chains)
        return regions

    @cached_property
    def plain_regions(self) -> list[Region]:
        """Empty if the conditions are proved to contradict one another."""
        return self._regions(self.plain)

    @cached_property
    def symbols(self) -> dict[str, sp.Symbol]:
        known = {name: common_signs(self.plain_regions, symbol) for name, symbol in self.plain.items()}
        kinds = self.question.kinds
        return {name: sp.Symbol(name, **{kinds[name]: True}, **sign_assumption(known[name])) for name in kinds}

    @cached_property
    def conditioned(self) -> list[Region]:
        return self._regions(self.symbols)

    @cached_property
    def excluded(self) -> dict[Node, sp.Expr]:
        """What must not vanish if both sides are to have a value, and is not kept from it by the conditions."""
        found = [*divisors(self.question.left), *divisors(self.question.right)]
        built = {
            node: symbolic.build(node, self.symbols) for node in found if free_variables(node) <= set(self.symbols)
        }
        return {node: value for node, value in built.items() if 0 in common_signs(self.conditioned, value)}

    @cached_property
    def regions(self) -> list[Region]:
        """Where the identity has to be proved."""
        return intersected(self.conditioned, [[(divisor, NONZERO) for divisor in self.excluded.values()]])


def divisors(node: Node) -> Iterator[Node]:
    """Formulas outside any integral, sum or limit at whose zeros the node has no value."""
    if not isinstance(node, Call | Derivative) or (isinstance(node, Call) and node.head in CHOICES):
        return
    for child in children(node):
        yield from divisors(child)
    if isinstance(node, Call) and not has_calculus(first := node.arguments[0]):
        if node.head in ("invert", "log", "log2", "log10", "arg") or (
            node.head == "power" and (exact_value(node.arguments[1]) or 0) < 0
        ):
            yield first
        elif node.head in _POLES:
            yield Call(_POLES[node.head], (first,))
