"""The search for one slip that explains a false step. Without one, the step may be a model or an equation to solve."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations

import numpy as np

from derive.manuscript.judging.context import Argument
from derive.manuscript.judging.slips import Edit, Rebuild, cancellations, edits, restates, says_nothing
from derive.manuscript.judging.trial import Trial, remainder
from derive.manuscript.problem import Equation, Link, Problem
from derive.manuscript.trees import difference, has, is_name, names, number, size
from numerics.grammar.tree import Generic, Node, Variable, free_variables, walk

SMALL = 14  # nodes; an equation with fewer is often one slip from an identity by chance
SAFE = 20  # an equation with as many hardly ever is, even with the help of other equations
LARGEST = 400
MOST_WORK = 300  # the size of the step, times the arguments that are searched
MOST_MISMATCH = 5


@dataclass(frozen=True)
class Repair:
    slip: str
    argument: Argument
    sides: tuple[Node, Node]
    place: int
    mends_next: bool
    cost: float


def repairs(trial: Trial, arguments: list[Argument]) -> list[Repair]:
    """The repairs under the first of these arguments that has any, the likeliest first."""
    if size(difference(*trial.sides)) > LARGEST:
        return []
    distinct = {
        (frozenset(way.used), bool(way.multiple_of)): way for way in reversed(arguments) if _is_meant(trial, way)
    }
    ranked = [(_mismatch(trial, way), way) for way in distinct.values()]
    ranked.sort(key=lambda entry: _rank(*entry))
    work = 0
    for mismatch, argument in ranked:
        if work < MOST_WORK and mismatch <= MOST_MISMATCH:
            work += size(difference(*trial.sides))
            if found := sorted(_search(trial, argument), key=lambda repair: repair.cost):
                return found
    return []


def _rank(mismatch: int, way: Argument) -> tuple[object, ...]:
    """A witness is easiest to find once the equations have been put in, so a multiple of one comes after that."""
    return bool(way.used), mismatch, len(way.used), way.used, bool(way.multiple_of)


def _is_chained(trial: Trial) -> bool:
    return any(side is not None and not is_name(side) for side in (trial.problem.before, trial.problem.after))


def _is_defined(side: Node, other: Node) -> bool:
    return isinstance(side, Variable | Generic) and side.name not in names(other)


def _is_implied(problem: Problem, premise: Equation) -> bool:
    return premise.link == Link.CONSEQUENCE and problem.is_consequence


def _is_recalled(trial: Trial, argument: Argument, name: Node) -> bool:
    """Whether `name = formula` is meant to agree with what was said of the name before. If not, it defines it anew."""
    problem = trial.problem
    used = [problem.premises[index] for index in argument.used]
    unprimed = {one.rstrip("'") for one in names(name) if one.endswith("'")}
    if any(unprimed & names(one.left) for one in used):
        return True
    earlier = [one for one in used if names(name) & names(one.left, one.right)]
    return any(one.link == Link.CITED or problem.is_consequence or not is_name(one.left) for one in earlier)


def _is_meant(trial: Trial, argument: Argument) -> bool:
    """Whether the text gives reason to think that the step was meant to follow by this argument."""
    problem = trial.problem
    for name, other in permutations(trial.sides):
        if _is_defined(name, other) and not _is_recalled(trial, argument, name):
            return False
    if not argument.used:
        return True
    if not trial.context.is_sound(argument) or _passes_over_a_citation(trial, argument):
        return False
    premises = [problem.premises[index] for index in argument.used]
    if any(one.is_special and one.link < Link.CITED and not _is_implied(problem, one) for one in premises):
        return False
    links = [one.link for one in premises]
    are_definitions = not argument.multiple_of and all(rewrite.is_definition for rewrite in argument.rewrites)
    if max(links) == Link.CITED or (are_definitions and (problem.before or problem.after)):
        return True
    is_linked = max(links) == Link.CONSEQUENCE or (are_definitions and problem.is_consequence)
    return size(difference(*trial.sides)) >= (SMALL if is_linked else SAFE)


def _passes_over_a_citation(trial: Trial, argument: Argument) -> bool:
    """Whether the author cites an equation for a part of the step, and the argument leaves that part as it is."""
    premises, parts = trial.problem.premises, {part for side in trial.sides for part in walk(side)}
    replaced = {premises[index].left for index in argument.used}
    return any(one.link == Link.CITED and not is_name(one.left) and one.left in parts - replaced for one in premises)


def _mismatch(trial: Trial, argument: Argument) -> int:
    """How many names are on one side only. A single slip leaves few."""
    left, right = trial.context.identity(argument, *trial.sides)
    return len(names(left) ^ names(right)) if names(left) and names(right) else 1


def _search(trial: Trial, argument: Argument) -> Iterator[Repair]:
    problem = trial.problem
    used = [side for index in argument.used for side in (problem.premises[index].left, problem.premises[index].right)]
    for place, neighbour in ((1, problem.after), (0, problem.before)):
        side = trial.sides[place]
        if is_name(side) and size(side) < 4:
            continue

        def sides(new: Node, place: int = place) -> tuple[Node, Node]:
            return (problem.left, new) if place else (new, problem.right)

        def solve(rebuild: Rebuild) -> Fraction | None:
            return _root([trial.context.identity(argument, *sides(rebuild(number(k)))) for k in (1, 2, 3)], trial)

        for edit in edits(side, (*trial.sides, *used), solve):
            mended = sides(edit.side)
            if trial.agrees(argument, *mended) and _is_real(trial, argument, edit, mended):
                fits = [
                    bool(neighbour and any(trial.agrees(way, version, neighbour) for way in (Argument(), argument)))
                    for version in (side, edit.side)
                ]
                cost = (
                    edit.cost
                    + 3 * (fits[0] - fits[1])
                    - 0.05 * place
                    + size(edit.old) / (-1000 if edit.kind == "factor" else 1000)
                )
                yield Repair(edit.described(side), argument, mended, place, bool(place) and fits[1], cost)


def _root(identities: list[tuple[Node, Node]], trial: Trial) -> Fraction | None:
    """Where the residual vanishes, if it is (ak + b)/(ck + d) in the number k, from its values at 1, 2 and 3."""
    residuals = ((remainder(*pair) or (difference(*pair),))[0] for pair in identities)
    near_zero = (
        {name: np.array([1e-3 + 0j]) for name in names(order[1])} if (order := remainder(*identities[0])) else {}
    )
    one, two, three = (trial.screen.values(residual, near_zero) for residual in residuals)
    with np.errstate(all="ignore"):
        roots = np.atleast_1d(
            (two * three - 4 * one * three + 3 * one * two) / (two * three - 2 * one * three + one * two)
        ).real
    roots = roots[np.abs(roots) < 1e9]
    if not len(roots):
        return None
    return Fraction(round(roots[0])) if near_zero else Fraction(f"{roots[0]:.9g}")


def _is_real(trial: Trial, argument: Argument, edit: Edit, mended: tuple[Node, Node]) -> bool:
    """Whether the mended step says something: any a = b is one slip from a = a."""
    step, before = difference(*mended), difference(*trial.sides)
    if says_nothing(*mended) or cancellations(step) > cancellations(before):
        return False
    premises = trial.problem.premises
    said = [(one.left, one.right) for one in premises]
    said += [(one.right, other.right) for one, other in combinations(premises, 2) if one.left == other.left]
    if any(restates(mended, sides) for sides in said):
        return False
    lost = names(before) - names(step)
    if not lost <= free_variables(before):
        return False  # a function that is not known may be just what makes the step true
    if any(isinstance(part, Generic) and part not in walk(step) for part in _dropped(edit)):
        return False  # and so may one of its values
    if argument.used and _only_vanishes(trial, argument, edit, mended):
        return False
    if _is_chained(trial) or has(step, "integrate", "Sum", "between", "O"):
        return True
    is_stray = lost and not any(lost & names(one.left, one.right) for one in premises)
    return not (lost or edit.cost >= 3) or size(before) >= (SMALL if is_stray or not argument.used else SAFE)


def _dropped(edit: Edit) -> set[Node]:
    return set(walk(edit.old)) - set(walk(edit.new)) if edit.kind in ("factor", "term") else set()


def _only_vanishes(trial: Trial, argument: Argument, edit: Edit, mended: tuple[Node, Node]) -> bool:
    """Whether the change works by making zero of something. With an equation such as a = 0, that mends any step."""

    def is_zero(node: Node) -> bool:
        return bool(names(node) and trial.screen.agreement(trial.context.closed(argument, node), number(0)))

    return all(map(is_zero, mended)) or (edit.kind in ("factor", "name") and is_zero(edit.new))
