"""From a question to a verdict.

An identity claims that its sides are equal at every point that satisfies the conditions and at which both have a
value. A pole excuses a point. A divergent integral or sum, or a limit that does not exist, never does.
"""

from functools import partial

from derive.judge.algebra.proof import vanishes
from derive.judge.algebra.region import Region
from derive.judge.algebra.rewriting import Rewriter
from derive.judge.comparison.blind_spots import unlocated_exception, unseen_pole
from derive.judge.comparison.closed_form import ClosedForms
from derive.judge.comparison.domain import Domain
from derive.judge.comparison.finding import Finding
from derive.judge.comparison.instances import instances
from derive.judge.comparison.trial import Agreement, Trial
from derive.judge.time_limit import attempt, within
from derive.judge.verdict import Evidence, Verdict
from numerics.grammar.question import Question, has_calculus, infinity_sign
from numerics.grammar.tree import Ranged, written

SECONDS_A_SEARCH = 2


def judge(question: Question) -> Finding:
    """Refute, prove and confirm, in that order. It may run long, or raise `InputError` on a number past the limits."""
    domain = Domain(question)
    if not domain.plain_regions:
        return Finding(Verdict.UNDECIDED, "nothing satisfies the conditions")
    forms = ClosedForms(domain)
    trials = [Trial(instance, chosen, forms) for instance, chosen in instances(question)]
    if not any(trial.points for trial in trials):
        return Finding(Verdict.UNDECIDED, "no point was found that satisfies the conditions: perhaps nothing does")
    has_integral = any(isinstance(node, Ranged) and node.head == "integrate" for node in question.nodes())
    for count, bits in ((None, 96), (2, 400)) if has_integral else ((None, 256), (40, 4096)):
        if refutation := _by_enclosure(trials, count, bits):
            return refutation
    for trial in trials:
        if refutation := trial.by_closed_forms():
            return refutation
    is_proved = _is_proved(domain, forms)
    if not is_proved and not has_integral and (refutation := _by_enclosure(trials, 3, 40_000)):
        return refutation
    return _conclusion(domain, forms, is_proved, [trial.compare() for trial in trials])


def _by_enclosure(trials: list[Trial], count: int | None, bits: int) -> Finding | None:
    searches = (within(SECONDS_A_SEARCH, partial(trial.enclosed, trial.points[:count], bits)) for trial in trials)
    return next(filter(None, searches), None)


def _is_proved(domain: Domain, forms: ClosedForms) -> bool:
    question = domain.question
    left, right = forms.of(question.left), forms.of(question.right)
    if infinity_sign(question.left) or infinity_sign(question.right):

        def are_the_same(region: Region) -> bool:
            return len({Rewriter(region).rewritten(region.substituted(side)) for side in (left, right)}) == 1

        return all(attempt(2, partial(are_the_same, region)) for region in domain.regions)
    return all(vanishes(left - right, region) for region in domain.regions)


def _conclusion(domain: Domain, forms: ClosedForms, is_proved: bool, agreements: list[Agreement]) -> Finding:
    digits = [count for agreement in agreements for count in agreement.digits]
    if doubt := next((agreement.doubt for agreement in agreements if agreement.doubt), ""):
        return Finding(Verdict.UNDECIDED, "SymPy finds the sides equal, but " * is_proved + doubt)
    if not digits and (few := [count for agreement in agreements for count in agreement.too_few]):
        detail = f"the sides agree to {min(few)} digits, which is too few to confirm every term"
        return Finding(Verdict.UNDECIDED, detail, digits=min(few))
    if not digits:
        return Finding(Verdict.UNDECIDED, "no point was found at which both sides have a value")
    points = f"at {len(digits)} sample point{'s' * (len(digits) > 1)}" if domain.symbols else "numerically"
    if not is_proved:
        detail = f"the sides agree to {min(digits)} digits {points}, but no exact argument was found"
        return Finding(Verdict.UNDECIDED, detail, digits=min(digits))
    if exception := unlocated_exception(domain) or unseen_pole(domain, forms):
        return Finding(Verdict.UNDECIDED, f"SymPy finds the sides equal, but {exception}", digits=min(digits))
    has_closed_forms = has_calculus(domain.question.left) or has_calculus(domain.question.right)
    detail = "with SymPy's closed forms, " * has_closed_forms + f"the sides are exactly equal, and they agree {points}"
    excluded = tuple(f"{written(divisor)} = 0" for divisor in domain.excluded)
    return Finding(Verdict.HOLDS, detail, Evidence.EXACT, excluded=excluded)
