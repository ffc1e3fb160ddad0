"""Try one instance of a question at sample points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial

import sympy as sp
from flint import acb, ctx

from derive.judge.comparison.blind_spots import hidden_digits, refuse_distant_poles
from derive.judge.comparison.closed_form import ClosedForms
from derive.judge.comparison.domain import Domain
from derive.judge.comparison.finding import Counterexample, Finding
from derive.judge.comparison.points import POINT_BITS, Point, Sampler, as_values
from derive.judge.numbers import enclose, nonzero_value, shown
from derive.judge.numbers.enclosure import Diverges, Enclosure, Unsettled
from derive.judge.numbers.estimates import Estimate
from derive.judge.numbers.functions import apply
from derive.judge.time_limit import attempt, within
from derive.judge.translation import is_plain
from derive.judge.verdict import Evidence, Verdict
from numerics.grammar.question import Question, has_calculus, infinity_sign
from numerics.grammar.tree import Call, Derivative, Limit, Node, Ranged, written

ESTIMATE_BITS = 128
LEAST_DIGITS = 6  # of agreement, for a point to count as a confirmation
SECONDS_A_POINT = 5
_INFINITY = {1: "oo", -1: "-oo"}

Side = acb | int  # ±1 stands for ±∞


@dataclass
class Agreement:
    """The digits to which the sides agreed at each point, and the first sign of trouble."""

    digits: list[int] = field(default_factory=list)
    too_few: list[int] = field(default_factory=list)  # at points that confirm nothing
    doubt: str = ""


class Trial:
    """Each search returns a refutation or None."""

    def __init__(self, question: Question, chosen: dict[str, str], forms: ClosedForms) -> None:
        self.question, self._chosen, self._forms = question, chosen, forms
        self.sides = (question.left, question.right)
        self._sampler = Sampler(Domain(question))
        self.tame = list(self._sampler.points(tame=True))
        self.points = self.tame + [point for point in self._sampler.points(tame=False) if point not in self.tame]

    def enclosed(self, points: list[Point], bits: int) -> Finding | None:
        """Look for a point at which Arb separates the two sides as typed."""
        for point in points:
            values = as_values(point, max(bits, POINT_BITS))
            with ctx.workprec(bits):
                try:
                    left, right = (Enclosure().value(side, values) for side in self.sides)
                except Unsettled:
                    continue
                difference = acb(apply("add", [left, apply("negate", [right])]))
                if difference.is_finite() and not difference.contains(0):
                    evidence = Evidence.INTERVAL if isinstance(left, acb) or isinstance(right, acb) else Evidence.EXACT
                    return self._refutation(point, acb(left), acb(right), _shown(difference), evidence, "")
        return None

    def by_closed_forms(self) -> Finding | None:
        """Look for a point at which the closed forms differ, and are each confirmed."""
        left, right = map(self._forms.of, self.sides)
        residual = left - right
        suspects = 0
        for point in self.points:
            difference = attempt(1, partial(self._nonzero, residual, point))
            if difference is not None:
                sides = within(SECONDS_A_POINT, partial(self._confirmed_sides, point))
                if sides is not None:
                    basis = "; the closed forms are SymPy's, confirmed numerically" * any(map(has_calculus, self.sides))
                    return self._refutation(point, *sides, difference, Evidence.EXACT, basis)
                suspects += 1
                if suspects == 8:
                    break
        return None

    def _nonzero(self, residual: sp.Expr, point: Point) -> str | None:
        at = self._symbolic(point)
        if residual.has(sp.oo, -sp.oo, sp.floor, sp.ceiling) or not is_plain(residual):
            if point not in self.tame or not all(abs(enclose(value)) < 10**4 for value in at.values()):
                return None
            residual = residual.subs(at).doit()
        if residual in (sp.oo, -sp.oo):
            return str(residual)
        ball = nonzero_value(residual, at) if is_plain(residual) else None
        return None if ball is None else _shown(ball)

    def _symbolic(self, point: Point) -> dict[sp.Symbol, sp.Expr]:
        return {self._forms.symbols[name]: value for name, value in point.items()}

    def _confirmed_sides(self, point: Point) -> tuple[Side, Side] | None:
        try:
            left, right = (self._estimated(side, point) for side in self.sides)
            nodes = [node for side in self.sides for node in _outermost_calculus(side)]
            is_confirmed = _has_value(left) and _has_value(right) and all(self._matches(n, point) for n in nodes)
        except Unsettled:
            return None
        return (left, right) if is_confirmed else None

    def _estimated(self, node: Node, point: Point) -> Side:
        if infinity_sign(node):
            return infinity_sign(node)
        refuse_distant_poles(node, point)
        try:
            with ctx.workprec(ESTIMATE_BITS if has_calculus(node) else 2048):
                return Estimate(self.question.kinds).ball(node, as_values(point))
        except Diverges as divergence:
            if divergence.node is node and divergence.sign:
                return divergence.sign
            if divergence.sign and isinstance(node, Call) and node.head in ("add", "multiply", "negate"):
                parts = [self._estimated(part, point) for part in node.arguments]
                if sign := _sign_of_infinity(node.head, parts):
                    return sign
            raise

    def _matches(self, node: Node, point: Point) -> bool | None:
        """Whether the node's closed form agrees with its estimate, or None if the closed form cannot be evaluated."""
        form, at = self._forms.of(node), self._symbolic(point)
        if form.has(sp.oo, -sp.oo) or not is_plain(form):
            form = attempt(2, lambda: form.subs(at).doit())
        if form in (sp.oo, -sp.oo):
            return _digits(int(sp.sign(form)), self._estimated(node, point)) is not None
        if form is None or not is_plain(form) or not (ball := enclose(form, at, 512)).is_finite():
            return None
        return (_digits(ball, self._estimated(node, point)) or 0) >= LEAST_DIGITS + hidden_digits(node, point)

    def compare(self) -> Agreement:
        """Compare the sides as typed at the tame points, up to the first doubt."""
        agreement = Agreement()
        for point in self.tame:
            doubt = within(SECONDS_A_POINT, partial(self._doubt, point, agreement))
            if doubt != "":
                where = ", ".join(f"{name} = {value}" for name, value in self._described(point).items())
                agreement.doubt = (doubt or "the numerical evaluation takes too long") + f" at {where}" * bool(where)
                break
        return agreement

    def _doubt(self, point: Point, agreement: Agreement) -> str:
        sides: list[Side] = []
        trouble = ""
        for side in sorted(self.sides, key=has_calculus):
            try:
                sides.append(self._estimated(side, point))
            except Unsettled as unsettled:
                trouble = str(unsettled)
                continue
            if not _has_value(sides[-1]):
                return ""
        if trouble:
            return trouble
        for side, value in zip(sorted(self.sides, key=has_calculus), sides, strict=True):
            if isinstance(value, int) and not any(map(infinity_sign, self.sides)):
                return f"{written(side)} appears to diverge"
        agreed = _digits(*sides)
        if agreed is None:
            return f"numerical estimates of the sides differ ({_shown(sides[0])} and {_shown(sides[1])})"
        # A closed form that is wrong could hide behind a larger term of its side, so each is compared by itself.
        for node in (node for side in self.sides for node in _outermost_calculus(side) if node is not side):
            if self._contradicts(node, point):
                return f"SymPy's value of {written(node)} differs from a numerical estimate"
        needed = LEAST_DIGITS + max(hidden_digits(side, point) for side in self.sides)
        if agreed < needed:
            agreement.too_few.append(agreed)
        else:
            agreement.digits.append(agreed)
        return ""

    def _contradicts(self, node: Node, point: Point) -> bool:
        form, at = self._forms.of(node), self._symbolic(point)
        if isinstance(node, Derivative) or not is_plain(form) or not (ball := enclose(form, at, 512)).is_finite():
            return False
        return _digits(ball, self._estimated(node, point)) is None

    def _described(self, point: Point) -> dict[str, str]:
        return {name: _exactly(value) for name, value in point.items()} | self._chosen

    def _refutation(
        self, point: Point, left: Side, right: Side, difference: str, evidence: Evidence, basis: str
    ) -> Finding:
        detail = "the two sides differ" + basis
        if any(isinstance(side, acb) and not side.imag.contains(0) for side in (left, right)):
            detail += "; a side is complex here, on the principal branch"
        witness = Counterexample(self._described(point), _shown(left), _shown(right), difference, point)
        return Finding(Verdict.REFUTED, detail, evidence, witness)


def _outermost_calculus(node: Node) -> Iterator[Node]:
    if isinstance(node, Derivative | Ranged | Limit):
        yield node
    elif isinstance(node, Call):
        for argument in node.arguments:
            yield from _outermost_calculus(argument)


def _sign_of_infinity(head: str, parts: list[Side]) -> int:
    """The sign of a sum, a product or a negative with an infinite part. It is 0 for ∞ − ∞, 0 × ∞ and the like."""
    signs = [part for part in parts if isinstance(part, int)]
    balls = [part for part in parts if not isinstance(part, int)]
    if not signs or not all(ball.is_finite() and ball.imag.is_zero() for ball in balls):
        return 0
    if head == "add":
        return signs[0] if len(set(signs)) == 1 else 0
    signs += [int(ball.real > 0) - int(ball.real < 0) for ball in balls]
    return math.prod(signs) * (-1 if head == "negate" else 1)


def _has_value(side: Side) -> bool:
    return isinstance(side, int) or side.is_finite()


def _digits(left: Side, right: Side) -> int | None:
    """To how many digits the sides are known to agree, or None if they differ. Zero is compared with 1."""
    if isinstance(left, int) or isinstance(right, int):
        return LEAST_DIGITS if type(left) is type(right) and left == right else None
    if not left.is_finite() or not right.is_finite() or not left.overlaps(right):
        return None
    scale = 1 if left.contains(0) or right.contains(0) else left.abs_lower()
    with ctx.workprec(4096):
        error = (left - right).abs_upper() / scale
    return 600 if error < 10.0**-300 and error * 10**600 < 1 else max(0, math.floor(-float(error.log()) / math.log(10)))


def _shown(side: Side) -> str:
    return _INFINITY[side] if isinstance(side, int) else shown(side)


def _exactly(value: sp.Expr) -> str:
    """The value as text that the grammar reads back."""
    if value.is_Rational and max(abs(value.p), value.q) > 10**6:
        places = max(sp.multiplicity(prime, value.q) for prime in (2, 5))
        if (scaled := value * 10**places).is_Integer:
            zeros = sp.multiplicity(10, scaled)
            return f"{scaled // 10**zeros}e{zeros - places}".removesuffix("e0")
    return str(value).replace("**", "^")
