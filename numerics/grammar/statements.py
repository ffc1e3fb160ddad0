"""Typed identities and conditions.

identity   = sum "=" sum
conditions = condition {("," | "and") condition}
condition  = chain {"or" chain} | variable {"," variable} ["is" ["a" | "an"] | "in"] kind {kind}
chain      = sum relation sum {relation sum}                                                  0 < x <= 1
"""

from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from numerics.errors import InputError
from numerics.grammar.parser import Parser
from numerics.grammar.tokens import tokenise
from numerics.grammar.tree import Node, Number, Variable, written

RELATIONS = ("<", "<=", ">", ">=", "=", "!=")
_ZERO = Number(Fraction(0), "0")
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_KINDS = {
    **{kind: kind for kind in ("real", "complex", "integer", "even", "odd")},
    **dict.fromkeys(("Z", "ℤ", "integers"), "integer"),
    **dict.fromkeys(("R", "ℝ"), "real"),
    **dict.fromkeys(("C", "ℂ"), "complex"),
}
_KEYWORDS = {"and", "or", "is", "in", "∈", "an", *_SIGNS, *_KINDS} - {"Z", "R", "C"}


@dataclass(frozen=True)
class Comparison:
    left: Node
    relation: str
    right: Node

    def __str__(self) -> str:
        return f"{written(self.left)} {self.relation} {written(self.right)}"


@dataclass(frozen=True)
class Alternatives:
    """True when all the comparisons of at least one chain are."""

    chains: tuple[tuple[Comparison, ...], ...]

    def __str__(self) -> str:
        return " or ".join(
            written(chain[0].left) + "".join(f" {link.relation} {written(link.right)}" for link in chain)
            for chain in self.chains
        )


@dataclass(frozen=True)
class Declaration:
    """`kind` is real, complex, integer, even or odd."""

    variable: str
    kind: str


Condition = Alternatives | Declaration


def parse_identity(text: str, variables: Collection[str] = ()) -> Comparison:
    """The two sides of `LHS = RHS`. `variables` are names known not to be generic functions."""
    parser = Parser(tokenise(text, variables))
    left = parser.sum()
    if parser.next.kind == "!=":
        raise InputError("only an identity, LHS = RHS, can be checked; after a factorial, put a space: n! = ...")
    if parser.next.kind in ("end", "<", "<=", ">", ">="):
        raise InputError("only an identity can be checked: write LHS = RHS")
    parser.expect("=")
    right = parser.sum()
    if parser.next.kind == "=":
        raise InputError("there is more than one '=': check one step at a time")
    parser.expect("end")
    return Comparison(left, "=", right)


def parse_conditions(text: str, variables: Collection[str] = ()) -> list[Condition]:
    """The conditions in text such as `0 < x < 1, n positive integer`, all of which are to hold."""
    parser = Parser(tokenise(text, variables, _KEYWORDS))
    conditions = _condition(parser)
    while parser.accept(",") or _accept_word(parser, "and"):
        conditions += _condition(parser)
    parser.expect("end")
    if any(token.text == "or" for token in parser.tokens) and len(conditions) > 1:
        raise InputError("'or' beside 'and' or a comma is ambiguous: give the conditions one at a time")
    return conditions


def _accept_word(parser: Parser, *words: str) -> str | None:
    word = parser.next.text
    return word if word in words and parser.accept("keyword", "variable") else None


def _condition(parser: Parser) -> list[Condition]:
    start = parser.position
    variables = []
    while token := parser.accept("variable"):
        variables.append(token.text)
        if not parser.accept(","):
            break
    if variables and parser.next.kind == "keyword":
        return _declarations(parser, variables)
    parser.position = start
    chains = [_chain(parser)]
    while _accept_word(parser, "or"):
        chains.append(_chain(parser))
    return [Alternatives(tuple(chains))]


def _chain(parser: Parser) -> tuple[Comparison, ...]:
    links: list[Comparison] = []
    left = parser.sum()
    while relation := parser.accept(*RELATIONS):
        links.append(Comparison(left, relation.kind, parser.sum()))
        left = links[-1].right
    if not links or parser.is_decimal_comma(parser.position):
        raise parser.unexpected("a comparison such as '> 0', or a kind such as 'integer',")
    return tuple(links)


def _declarations(parser: Parser, variables: list[str]) -> list[Condition]:
    if _accept_word(parser, "is", "in", "∈"):
        _accept_word(parser, "a", "an")
    conditions: list[Condition] = []
    while word := _accept_word(parser, *_SIGNS, *_KINDS):
        for name in variables:
            if word in _KINDS:
                conditions.append(Declaration(name, _KINDS[word]))
            else:
                conditions.append(Alternatives(((Comparison(Variable(name), _SIGNS[word], _ZERO),),)))
    if not conditions:
        raise parser.unexpected("a kind such as 'integer' (for an interval, write a < x < b)")
    return conditions
