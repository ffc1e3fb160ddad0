"""Claims, the graph of what uses what, the checks, and the runner. The kernel knows no paper and no page."""

from derive.judge.verdict import Evidence, Outcome, Verdict, Witness, all_of, holds, refuted, undecided
from derive.kernel.claim import DerivationError, Section
from derive.kernel.derivation import Derivation
from derive.kernel.dimensions import same_dimensions
from derive.kernel.divergence import averages_to_zero
from derive.kernel.equation import residual, same_equation
from derive.kernel.given import Given, remembered
from derive.kernel.identity import equal, identity, inequality, vanishes
from derive.kernel.measured import agrees, converges, quoted, within_interval
from derive.kernel.orders import at_order
from derive.kernel.reuse import reused
from derive.kernel.rule import Rule
from derive.kernel.runner import Result, verify
from derive.kernel.solution import solves

__all__ = [
    "Derivation",
    "DerivationError",
    "Evidence",
    "Given",
    "Outcome",
    "Result",
    "Rule",
    "Section",
    "Verdict",
    "Witness",
    "agrees",
    "all_of",
    "at_order",
    "averages_to_zero",
    "converges",
    "equal",
    "holds",
    "identity",
    "inequality",
    "quoted",
    "refuted",
    "remembered",
    "residual",
    "reused",
    "same_dimensions",
    "same_equation",
    "solves",
    "undecided",
    "vanishes",
    "verify",
    "within_interval",
]
