"""The one judge: does a statement follow from these premises? It gives a proof, a witness, or neither."""

from derive.judge.decision import agree, decide
from derive.judge.numbers import enclose, estimate, estimated_ball
from derive.judge.reading.premises import Premise
from derive.judge.reading.relations import relations
from derive.judge.repair import repairs
from derive.judge.translation import expression

__all__ = ["Premise", "agree", "decide", "enclose", "estimate", "estimated_ball", "expression", "relations", "repairs"]
