"""Special cases of a question that can be evaluated. If one of them is false, so is the question."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from numerics.grammar import parse
from numerics.grammar.question import Question, infinity_sign, rewrite
from numerics.grammar.tree import Generic, Limit, Node, Variable, written


def instances(question: Question) -> Iterator[tuple[Question, dict[str, str]]]:
    """Each special case, with a description of what was chosen.

    A generic function becomes a particular one, and a two-sided limit becomes each one-sided limit in turn.
    """
    compared = [link.left for link in question.comparisons()]
    arities = {node.name: len(node.arguments) for node in (*question.nodes(), *compared) if isinstance(node, Generic)}
    signed = {node.name for node in compared if isinstance(node, Generic)}
    two_sided = any(map(_is_two_sided, question.nodes()))
    for family in range(2 if arities else 1):
        examples = {
            name: _example(rank, arity, positive=family == 0 or name in signed)
            for rank, (name, arity) in enumerate(sorted(arities.items()))
        }
        chosen = {f"{name}({', '.join(_slots(arities[name]))})": written(examples[name]) for name in examples}
        for side in "+-" if two_sided else "+":
            approach = {"limits": "from above" if side == "+" else "from below"} if two_sided else {}
            yield question.rewritten(_specialiser(examples, side)), chosen | approach


def _is_two_sided(node: Node) -> bool:
    return isinstance(node, Limit) and node.side == "+-" and not infinity_sign(node.point)


def _slots(arity: int) -> list[str]:
    return ["s"] if arity == 1 else [f"s{index + 1}" for index in range(arity)]


def _example(rank: int, arity: int, positive: bool) -> Node:
    """An entire function with no symmetry, different for each rank, that SymPy can integrate."""
    slots = _slots(arity)
    growth = " + ".join(f"{slot}/{2 + rank + 3 * index}" for index, slot in enumerate(slots))
    tilt = " + ".join(f"{index + 1}*{slot}".removeprefix("1*") for index, slot in enumerate(slots))
    return parse(f"exp({growth}) + ({tilt} + {rank + 1})^2" if positive else f"({tilt})^3 - exp({growth}) - {rank + 1}")


def _specialiser(examples: dict[str, Node], side: str) -> Callable[[Node], Node]:
    def rule(node: Node) -> Node:
        if isinstance(node, Generic):
            filled = dict(zip(_slots(len(node.arguments)), node.arguments, strict=True))
            return rewrite(examples[node.name], lambda part: filled[part.name] if isinstance(part, Variable) else part)
        return replace(node, side=side) if isinstance(node, Limit) and _is_two_sided(node) else node

    return rule
