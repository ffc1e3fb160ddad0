"""One identity typed in LaTeX, as a question for `derive.check`."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from derive.manuscript.comments import read_assumptions
from derive.manuscript.dependence import Dependence
from derive.manuscript.reading.printing import respelled
from derive.manuscript.statements import Passage, passages
from derive.manuscript.tex.displays import Display, Prose, displays
from derive.manuscript.tex.expansion import Expander
from derive.manuscript.tex.tokens import Token, Unread, texts, tokenise
from derive.manuscript.trees import AT, has, is_call
from numerics.errors import InputError
from numerics.grammar import limits
from numerics.grammar.names import quoted
from numerics.grammar.question import Question, posed, read_conditions
from numerics.grammar.statements import Alternatives, Comparison, Condition, Declaration
from numerics.grammar.tree import Call, Limit, Node, Variable, free_variables, walk

_ONLY_IN_MANUSCRIPTS = {"pm": "±", "mp": "∓", "O": "O(·)", "Piecewise": "a list of cases"}


def is_latex(text: str) -> bool:
    """Whether the text has a command, a dollar sign or a script in braces, none of which the typed grammar has."""
    return bool(re.search(r"\\|\$|[_^]\s*\{", text))


def read_formula(text: str) -> Passage:
    """One display, with or without its delimiters."""
    tokens = Expander().expand(
        tokenise(re.sub(r"^\s*(?:\$(?!\$)|\\\()(.*)(?:\$|\\\))\s*$", r"\1", text, flags=re.DOTALL))
    )
    found = list(displays(tokens))
    is_delimited = len(found) == 1 and found[0].opening is tokens[0] and not found[0].after.text.strip(" .¶")
    return next(passages(found if is_delimited else [Display(Token(""), "", tokens, Prose(), Prose())]))


def read_latex(identity: str, assumptions: Sequence[str] = ()) -> Question:
    """The identity, with the conditions beside it and those assumed, typed or in LaTeX. Raises `InputError`."""
    if len(identity) > limits.LENGTH:
        raise InputError(f"the identity is longer than the limit of {limits.LENGTH} characters")
    passage = read_formula(identity)
    sides = _sides(passage)
    dependence = Dependence(sides)
    left, right = (respelled(dependence.closed(dependence.explicit(side))) for side in sides)
    if any(
        is_call(part, "antiderivative") or (isinstance(part, Limit) and part.side == AT)
        for side in (left, right)
        for part in walk(side)
    ):
        raise InputError(
            "a derivative at a point, or an indefinite integral in a product, is checked only in a manuscript"
        )
    conditions = list(_typed(passage.conditions))
    for text in assumptions:
        if not is_latex(text):
            conditions += read_conditions(text, free_variables(left) | free_variables(right))
            continue
        try:
            conditions += _typed(read_assumptions(text[: limits.LENGTH], Expander(), passage.reader))
        except Unread as error:
            raise InputError(f"in the condition {quoted(text)}: {error}") from None
    question = posed(Comparison(left, "=", right), conditions)
    return replace(question, notes=(*dependence.conventions(sides), *question.notes))


def _sides(passage: Passage) -> list[Node]:
    relations = [text for chain in passage.chains for text in texts(chain.piece.relations)]
    if relations != ["="]:
        many = relations.count("=") > 1
        raise InputError(
            "there is more than one '=': check one step at a time"
            if many
            else "only an identity can be checked: write LHS = RHS"
        )
    sides = []
    for side in passage.chains[0].sides:
        if isinstance(side, Unread):
            raise InputError(str(side).partition("; if it is a macro")[0])
        if found := next((name for head, name in _ONLY_IN_MANUSCRIPTS.items() if has(side, head)), None):
            raise InputError(f"{found} is checked only in a manuscript: python -m derive.report FILE.tex")
        sides.append(side)
    if passage.remarks:
        raise InputError("something beside the identity is not understood: give conditions with --assume")
    return sides


def _typed(conditions: Sequence[Node]) -> Iterator[Condition]:
    for condition in conditions:
        match respelled(Dependence(()).closed(condition)):
            case Call(kind, (Variable(name),)):
                yield Declaration(name, kind)
            case Call(relation, (left, right)):
                yield Alternatives(((Comparison(left, relation, right),),))
