"""Derivations whose truth is known by construction, for testing the judge.

Each starts from a model: values for its symbols, and formulas for its functions. The premises are written so that the
model satisfies them. A true claim is built from them by sound steps. A false claim is one that the model breaks, as
SymPy's own `evalf` finds, with no help from the judge.
"""

from dataclasses import dataclass, field, replace
from functools import partial

import sympy as sp
from sympy import Rational

from derive.calculus import At, D, Field, For, Tends, big_o, components, x
from derive.judge import Premise

Eq = partial(sp.Eq, evaluate=False)
a, b, c, t = sp.symbols("a b c t", real=True)
m, L, h = sp.symbols("m L h", positive=True)
k, n = sp.Symbol("k", integer=True), sp.Symbol("n", integer=True, positive=True)
f = sp.Function("f")
u, v, w = Field("u", of=[x]), Field("v", of=[x]), Field("w", of=[x, t])


@dataclass(frozen=True)
class Case:
    """`functions` and `point` are the model, at a place where the claim's conditions hold."""

    kind: str
    statement: object
    premises: tuple = ()
    conditions: tuple = ()
    functions: dict = field(default_factory=dict)
    point: dict = field(default_factory=dict)
    is_true: bool = True


def _number(random):
    return Rational(random.choice([1, 2, 3, 5, -1, -2, -3]), random.choice([1, 1, 1, 2, 3]))


def _polynomial(random, names, terms=2):
    picked = (random.choices(names, k=random.choice([1, 1, 2])) for _ in range(terms))
    return sum(_number(random) * sp.Mul(*factors) for factors in picked) or names[0]


def _smooth(random, argument):
    inner = random.choice([1, 2, -1]) * argument
    return random.choice([sp.sin(inner), sp.exp(inner), inner**3 + argument, sp.cos(inner) + argument, inner**2 + 1])


def _numbered(lines):
    lines = [line if isinstance(line, tuple) else (line,) for line in lines]
    return tuple(Premise(str(index), line[0], line[1:]) for index, line in enumerate(lines, 1))


def _combination(random, equations, multipliers):
    """A sum of multiples of the equations, with its terms shared out between the sides."""
    chosen = random.sample(equations, random.randint(1, len(equations)))
    total = sum(random.choice([1, _number(random), *multipliers]) * (e.lhs - e.rhs) for e in chosen)
    terms = list(sp.Add.make_args(sp.expand(total)))
    random.shuffle(terms)
    return Eq(sp.Add(*terms[::2]), -sp.Add(*terms[1::2]))


def _broken(case):
    """Whether the model makes the statement false."""
    relation = case.statement.lhs if isinstance(case.statement, For) else case.statement
    margin = components(relation.lhs - relation.rhs, case.functions).subs(case.point).doit().evalf(30)
    if not margin.is_real or not margin.is_finite or abs(margin) < 1e-12:
        return False
    return not relation.func(margin, 0)


def _slipped(random, case):
    """The case with one sign, number, exponent, name or term changed."""
    relation = case.statement.lhs if isinstance(case.statement, For) else case.statement
    sides = list(relation.args)
    side = random.randrange(2)
    terms = list(sp.Add.make_args(sides[side]))
    term = terms.pop(random.randrange(len(terms)))
    name = random.choice([*case.point, sp.Integer(2)])
    slips = [-term, 2 * term, term / 2, 0, term * name, term + 1, term + Rational(1, 10**9)]
    sides[side] = sp.Add(random.choice(slips), *terms)
    slipped = relation.func(*sides, evaluate=False)
    return replace(case, statement=For(slipped, case.statement.rhs) if relation is not case.statement else slipped)


def algebra(random):
    """Implicit equations, a definition, and a line with a condition. The trap uses a line whose condition fails."""
    point = {a: _number(random), b: _number(random), c: _number(random), m: abs(_number(random))}
    names = list(point)
    lefts = [_polynomial(random, names) for _ in range(random.randint(1, 2))]
    lefts[0] += random.choice([0, 0, 0, a / m, sp.sqrt(m) * b])
    equations = [Eq(left, left.subs(point)) for left in lefts]
    formula = _polynomial(random, [a, b, m])
    equations += [Eq(c, formula + point[c] - formula.subs(point))] * (random.random() < 0.5)
    met, unmet = a > point[a] - 1, b < point[b] - 1
    conditional, vacuous = Eq(b * m, (b * m).subs(point)), Eq(a + c, point[a] + point[c] + 1)
    lines = [*equations, (conditional, met), (vacuous, unmet)][: len(equations) + random.choice([0, 0, 1, 2])]
    conditions = (random.choice([met, f"a > {point[a] - Rational(1, 2)}"]),) * (len(lines) > len(equations))
    usable = equations + [conditional] * (len(lines) > len(equations))
    case = Case("algebra", _combination(random, usable, names), _numbered(lines), conditions, {}, point)
    return case, replace(case, statement=_combination(random, [vacuous], names))


def ordinary(random):
    """An ODE with a boundary value. The traps differentiate the boundary value, or use it elsewhere."""
    unknown, key = random.choice([(u, u), (f(x), f)])
    solution, other = _smooth(random, x), _smooth(random, x)
    functions = {key: solution if key is u else sp.Lambda(x, solution), v: other}
    left = D(unknown, x, random.choice([1, 2])) + random.choice([unknown, x * unknown, unknown**2, v, a * unknown, 0])
    point = {x: abs(_number(random)) + Rational(1, 7), a: _number(random), L: sp.Integer(1)}
    forcing = components(left, functions).subs(a, point[a])
    equation, end = Eq(left, forcing), random.choice([0, 1, L])
    value = solution.subs(x, end)
    at_end = Eq(unknown.subs(x, end), value)
    boundary = random.choice([at_end, (Eq(unknown, value), Eq(x, end))])
    lines = _numbered([equation, boundary][: random.choice([1, 2, 2])])
    steps = [equation, Eq(D(left, x), forcing.diff(x)), Eq(At(left, [x], [end]), forcing.subs(x, end))]
    statement = _combination(random, steps + [at_end] * (len(lines) > 1), [x, unknown])
    case = Case("ordinary", statement, lines, (), functions, point)
    return case, replace(case, statement=random.choice([Eq(unknown, value), Eq(D(unknown, x), 0)]))


def partial_equation(random):
    """A PDE with initial values. The trap differentiates those across their line."""
    solution = random.choice([sp.Add, sp.Mul])(_smooth(random, x), _smooth(random, random.choice([t, x - t])))
    left = D(w, t, random.choice([1, 2])) + random.choice([D(w, x), -D(w, x, 2), w * D(w, x), x * w])
    forcing, start = components(left, {w: solution}), solution.subs(t, 0)
    lines = _numbered(
        [Eq(left, forcing), random.choice([Eq(w(x, 0), start), (Eq(w, start), Eq(t, 0))])][: random.randint(1, 2)]
    )
    steps = [Eq(left, forcing), *(Eq(D(left, s), forcing.diff(s)) for s in (x, t))]
    steps += [Eq(At(D(w, x), [t], [0]), start.diff(x))] * (len(lines) > 1)
    case = Case(
        "partial",
        _combination(random, steps, [x]),
        lines,
        (),
        {w: solution},
        {x: _number(random), t: abs(_number(random))},
    )
    return case, replace(case, statement=Eq(D(w, t), 0), conditions=(Eq(t, 0),), point=case.point | {t: sp.S.Zero})


def regions(random):
    """A function in two pieces. The trap takes the formula of one piece into the other."""
    edge = random.choice([sp.S.Zero, sp.S.One, L])
    inner, outer = _smooth(random, x), _smooth(random, x) + a
    lines = _numbered(
        [(Eq(u, inner), x < edge), random.choice([(Eq(u, outer), x > edge), For(Eq(u, outer), x > edge)])]
    )
    formula = random.choice([u, D(u, x), u * D(u, x, 2), sp.Integral(u, (x, edge + 1, edge + 2))])
    point = {L: sp.Integer(2), a: _number(random), x: Rational(17, 5)}

    def claimed(piece, condition):
        statement = Eq(formula, components(formula, {u: piece}).doit())
        statement, conditions = random.choice([(statement, (condition,)), (For(statement, condition), ())])
        return Case("regions", statement, lines, conditions, {u: outer}, point)

    return claimed(outer, x > edge + random.choice([0, 1])), claimed(inner, x > random.choice([edge, edge - 3]))


def inequalities(random):
    """A sum of squares and of multiples of known inequalities. The trap multiplies by what may be negative."""
    point = {a: _number(random), b: -abs(_number(random)), m: abs(_number(random))}
    known = random.choice([a, a + b, a - 2 * m])
    slack = known - known.subs(point) + random.choice([1, 2])
    margin = random.choice([0, 1, m]) * slack + random.choice([_polynomial(random, [a, b], 1) ** 2, m, (a - b) ** 2])
    shift = _polynomial(random, list(point), 1)
    lines = _numbered([sp.Gt(slack, 0, evaluate=False)])
    case = Case("inequalities", sp.Ge(sp.expand(margin + shift), shift, evaluate=False), lines, (), {}, point)
    return case, replace(case, statement=sp.Ge(sp.expand(b * slack), 0, evaluate=False))


_LAWS = [
    lambda p, q: ((p + q) ** 2, p**2 + 2 * p * q + q**2, ()),
    lambda p, q: (sp.sin(p + q), sp.sin(p) * sp.cos(q) + sp.cos(p) * sp.sin(q), ()),
    lambda p, q: (sp.cosh(p) ** 2 * q, q + q * sp.sinh(p) ** 2, ()),
    lambda p, q: (1 / p - 1 / (p + 1), 1 / (p**2 + p), ()),
    lambda p, q: (sp.sqrt(a**2) * q, a * q, (a > 0,)),
    lambda p, q: (sp.log(a * b) + p, sp.log(a) + sp.log(b) + p, (a > 0, b > 0)),
    lambda p, q: (sp.Max(p, q), (p + q + sp.Abs(p - q)) / 2, ()),
    lambda p, q: (sp.Derivative(p * sp.exp(q), a), (p.diff(a) + p * q.diff(a)) * sp.exp(q), ()),
]


def identity(random):
    """A law of algebra, with no premise. The trap drops its conditions."""
    p, q = random.sample([a, b, 2 * a, a - b, a * b, b + 1, a / 2], 2)
    left, right, conditions = random.choice(_LAWS)(p, q)
    case = Case("identity", Eq(left, right), (), conditions, {}, {a: Rational(7, 5), b: Rational(3, 7)})
    return case, replace(case, conditions=(), point={a: Rational(-7, 5), b: Rational(-3, 7)})


def calculus(random):
    """An integral of a derivative, or a sum of differences. The trap forgets the lower end."""
    if random.random() < 0.5:
        primitive = random.choice([_smooth(random, x), x * _smooth(random, x), u * x, u**2])
        low, high = random.choice([(0, 1), (1, L), (a, 2)])
        left = sp.Integral(D(primitive, x), (x, low, high))
        ends = [At(primitive, [x], [end]) if primitive.has(u) else primitive.subs(x, end) for end in (high, low)]
    else:
        term = _polynomial(random, [k, k, a]) * k + 1
        left, ends = sp.Sum(sp.expand(term - term.subs(k, k - 1)), (k, 1, n)), [term.subs(k, n), term.subs(k, 0)]
    point = {a: Rational(1, 3), L: sp.Integer(3), n: sp.Integer(4)}
    case = Case("calculus", Eq(left, ends[0] - ends[1]), (), (), {u: x**2 + 1}, point)
    return case, replace(case, statement=Eq(left, ends[0]))


def remainder(random):
    """A Taylor polynomial with its remainder. It is false if a term that is not zero is wrong or missing."""
    function = _smooth(random, h) * random.choice([1, 1 / (1 + h), sp.sqrt(1 + h), 1 + a * h])
    order, wrong = random.randint(1, 3), random.random() < 0.5
    terms = [function.diff(h, power).subs(h, 0) * h**power / sp.factorial(power) for power in range(order)]
    if is_false := wrong and terms[place := random.randrange(order)] != 0:
        terms[place] *= random.choice([0, -1, 2])
    return Case("remainder", Eq(function, sp.Add(*terms) + big_o(h**order)), (), (Tends(h, 0),), is_true=not is_false)


KINDS = [algebra, algebra, algebra, ordinary, ordinary, partial_equation, regions, inequalities, identity, calculus]


def constructed(random, kinds=None):
    """One case, made with a `random.Random`. About half are true."""
    if kinds is None and random.random() < 0.08:
        return remainder(random)
    true, trap = random.choice(kinds or KINDS)(random)
    candidates = [] if random.random() < 0.5 else [trap] * (random.random() < 0.4) + [_slipped(random, true)]
    return next((replace(case, is_true=False) for case in candidates if _broken(case)), true)
