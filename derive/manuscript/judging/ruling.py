"""From one step to its verdict. The screen finds an argument or a repair, and the judge decides what it has found."""

from collections.abc import Iterator
from dataclasses import replace

from derive.manuscript.judging.context import Argument
from derive.manuscript.judging.proof import SECONDS_A_SLIP, Judge, rounds
from derive.manuscript.judging.repair import SMALL, Repair, repairs
from derive.manuscript.judging.rounding import is_within_rounding, quoted
from derive.manuscript.judging.slips import restates, says_nothing
from derive.manuscript.judging.trial import Trial
from derive.manuscript.problem import NEEDS_CONTEXT, SUSPECT, Link, Problem, Ruling
from derive.manuscript.reading.printing import latex, plain
from derive.manuscript.trees import SIGN, call, difference, has, is_call, is_name, names, number, size, terms
from numerics.grammar.question import has_calculus
from numerics.grammar.tree import Node, Variable, children, free_variables, walk

MOST_REPAIRS = 2  # that are put to the judge


def rule(problem: Problem) -> Ruling:
    trial, judge = Trial(problem), Judge()
    left, right = trial.sides
    repeated = [
        index for index, other in enumerate(problem.premises) if restates(trial.sides, (other.left, other.right))
    ]
    is_alone = repeated or not names(left, right)
    failing = []
    for argument in [Argument()] if is_alone else trial.context.arguments(left, right):
        agrees = trial.agrees(argument, left, right)
        if agrees and trial.context.is_sound(argument) and not _is_vacuous(trial, argument):
            unproved = Ruling(
                "undecided", "the sides agree at sample points, but no proof was found", used=argument.used
            )
            return _proved(trial, judge, argument, left, right) or unproved
        if agrees is None and not argument.used and _is_closed(trial):
            ruling = _refuted(trial, [argument]) if problem.may_alarm else None
            ruling = ruling or _proved(trial, judge, argument, left, right)
            return ruling or Ruling("undecided", "it could not be evaluated")
        if agrees is False or (agrees is None and has(difference(left, right), "integrate", "between")):
            failing.append(argument)
    if repeated and names(left, right):
        return Ruling("undecided", "it repeats an earlier equation", used=(repeated[0],))
    if any(is_within_rounding(trial.screen, *trial.context.identity(way, left, right)) for way in failing[:20]):
        return Ruling("undecided", "the sides differ by no more than rounding could explain")
    return (_refuted(trial, failing) if problem.may_alarm else None) or Ruling("undecided", NEEDS_CONTEXT)


def _is_vacuous(trial: Trial, argument: Argument) -> bool:
    """Whether equations that the author does not point to make a whole term vanish. Any slip in it would then hold."""
    links = [trial.problem.premises[index].link for index in argument.used]
    parts = [term for _, term in terms(difference(*trial.sides)) if names(term)]
    if len(links) < 2 or min(links) > Link.NEARBY or len(parts) < 2:
        return False
    return any(trial.screen.agreement(trial.context.closed(argument, term), number(0)) for term in parts)


def _is_closed(trial: Trial) -> bool:
    """Whether it is calculus on known functions, which the judge may do although the screen could not."""
    step = difference(*trial.context.identity(Argument(), *trial.sides))
    is_known = names(step) == free_variables(step) and not has(step, "antiderivative", "O")
    return has_calculus(step) and is_known and not any(map(is_name, trial.sides))


def _proved(trial: Trial, judge: Judge, argument: Argument, left: Node, right: Node) -> Ruling | None:
    identity = trial.context.identity(argument, left, right)
    ruling: Ruling | None
    if trial.screen.agreement(*identity) is False and trial.rounds(*identity):
        ruling = Ruling("holds", "the value rounds to the digits given", "interval") if rounds(*identity) else None
    elif says_nothing(*identity) and trial.screen.agreement(*identity):
        ruling = Ruling("holds", "the sides have the same terms", "exact")
    else:
        questions = (
            (sides, [*conditions, *ranges])
            for sides, ranges in trial.reductions(*identity)
            for conditions in trial.domains(argument, *identity)
        )
        ruling = next(filter(None, (judge.holds(*sides, conditions) for sides, conditions in questions)), None)
    if ruling is None:
        return None
    nonzero = (plain(call("!=", divisor, number(0))) for divisor in argument.divisors)
    detail = "; ".join([ruling.detail, *trial.dependence.conventions(trial.sides)])
    return replace(ruling, detail=detail, used=argument.used, conditions=(*ruling.conditions, *nonzero))


def _is_arithmetic(trial: Trial) -> bool:
    """Whether it has no name at all, and is no bare 0 = 1. The base of a plain log is not known."""
    left, right = trial.sides
    if any(is_call(part, "log") and len(children(part)) == 1 for part in walk(difference(left, right))):
        return False
    is_imaginary = names(left) == names(right) == {"i"}
    return (not names(left, right) or is_imaginary) and not all(quoted(side) or size(side) == 1 for side in trial.sides)


def _refuted(trial: Trial, failing: list[Argument]) -> Ruling | None:
    step, is_arithmetic = (
        difference(*trial.sides),
        _is_arithmetic(trial) and trial.agrees(Argument(), *trial.sides) is False,
    )
    is_constant = not names(*trial.context.identity(Argument(), *trial.sides)) and not has_calculus(step)
    if is_constant and not is_arithmetic and (not names(step) or size(step) < SMALL):
        return None  # such as 1 − e² = 0.75, which may be an equation for e
    if any(is_call(p, "power") and children(p)[1] == number(0) and names(p) - {"e"} for p in walk(step)):
        return None  # u⁰ may be the first of a sequence
    found = repairs(trial, failing)
    if not found and not is_arithmetic:
        return None
    judge = Judge(SECONDS_A_SLIP)
    repair = next((one for one in found[:MOST_REPAIRS] if _proved(trial, judge, one.argument, *one.sides)), None)
    argument = found[0].argument if found else Argument()
    identity = trial.context.identity(argument, *trial.sides)
    if repair and (signs := trial.excusing_signs(*identity)):
        return Ruling("undecided", f"{SUSPECT}: perhaps {repair.slip}, unless {signs} is meant", used=argument.used)
    *_, conditions = trial.domains(argument, *identity)
    refutation = (
        Judge(SECONDS_A_SLIP).fails(*identity, [*conditions, *_unmet(trial, argument, identity)])
        if repair or is_arithmetic
        else None
    )
    if refutation is None:
        if found and not repair:
            return Ruling("undecided", "needs context: one change fits at sample points, but was not proved")
        doubt = f"perhaps {repair.slip}, but no witness was confirmed" if repair else "no witness was confirmed"
        return Ruling("undecided", f"{SUSPECT}: {doubt}", used=argument.used)
    refutation = replace(refutation, used=argument.used)
    return (
        replace(refutation, suggestion=_suggestion(repair), mended_side=repair.place, mends_next=repair.mends_next)
        if repair
        else refutation
    )


def _unmet(trial: Trial, argument: Argument, identity: tuple[Node, Node]) -> Iterator[Node]:
    """The premises that still tie the variables together, as one for x² does. A witness must meet them."""
    for premise in (trial.problem.premises[index] for index in argument.used):
        sides = [trial.context.closed(Argument(), side) for side in (premise.left, premise.right)]
        is_plain = names(*sides) == free_variables(difference(*sides)) and not any(map(has_calculus, sides))
        is_put_in = any(isinstance(side, Variable) and side.name not in names(*identity) for side in sides)
        if is_plain and not is_put_in and SIGN not in names(*sides):
            yield call("=", *sides)


def _suggestion(repair: Repair) -> dict[str, str]:
    text, formula = (" = ".join(map(written, repair.sides)) for written in (plain, latex))
    return {"text": text, "latex": formula, "slip": repair.slip}
