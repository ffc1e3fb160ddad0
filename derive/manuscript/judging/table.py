"""The integrals and limits that most derivations use, from a table. SymPy takes seconds over each of them.

An integrand is expanded into terms c·xᵖ·exp(ax² + bx), with sines as exponentials, or is xᵖ(1 − x)^q. Each value comes
with the quantities that must be positive for it to be right. What is not in the table is left to the judge.
"""

import sympy as sp

_BINDERS = (sp.Integral, sp.Limit, sp.Sum, sp.Product)
_WAVES = (sp.sin, sp.cos, sp.sinh, sp.cosh)
HIGHEST_POWER = 12


class _NotListed(Exception):
    pass


def looked_up(formula: sp.Expr, positive: list[sp.Expr]) -> sp.Expr:
    """The formula with the values from the table. What they need to be positive is added to the list."""

    def value(binder: sp.Expr) -> sp.Expr:
        needed: list[sp.Expr] = []
        try:
            found = _limit(binder, needed) if isinstance(binder, sp.Limit) else _integral(binder, needed)
        except _NotListed:
            return binder
        if any(margin.is_positive is False or not margin.free_symbols <= formula.free_symbols for margin in needed):
            return binder
        positive.extend(margin for margin in needed if not margin.is_positive and margin not in positive)
        return found

    if formula.has(sp.Derivative):
        return formula
    binders = [binder for binder in formula.atoms(sp.Integral, sp.Limit) if not binder.args[0].has(*_BINDERS)]
    return formula.xreplace({binder: value(binder) for binder in sorted(binders, key=sp.default_sort_key)})


def _terms(body: sp.Expr, x: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr]]:
    """c, p, a and b of each term."""
    body = body.replace(lambda part: isinstance(part, _WAVES) and part.has(x), lambda wave: wave.rewrite(sp.exp))
    found = []
    for term in sp.Add.make_args(sp.expand(body, log=False)):
        constant, varying = sp.factor_terms(term).as_independent(x, as_Add=False)
        power = exponent = sp.S.Zero
        for factor in sp.Mul.make_args(varying):
            base, raised = factor.as_base_exp()
            if base == x and not raised.has(x):
                power += raised
            elif base == sp.E:
                exponent += raised
            elif factor != 1:
                raise _NotListed
        polynomial = exponent.as_poly(x)
        if polynomial is None or polynomial.degree() > 2:
            raise _NotListed
        rest, linear, square = (sp.cancel(polynomial.nth(order)) for order in range(3))
        found.append((constant * sp.exp(rest), power, square, linear))
    return found


def _limit(limit: sp.Limit, positive: list[sp.Expr]) -> sp.Expr:
    body, variable, point, _ = limit.args
    if point != sp.oo:
        raise _NotListed
    x, value = sp.Dummy(positive=True), sp.S.Zero
    for constant, power, square, linear in _terms(body.xreplace({variable: x}).doit(), x):
        if square != 0 or linear != 0:
            positive.append(-sp.re(square if square != 0 else linear))
        elif power == 0:
            value += constant
        else:
            positive.append(-sp.re(power))
    return value


def _integral(integral: sp.Integral, positive: list[sp.Expr]) -> sp.Expr:
    if len(integral.limits) > 1:
        raise _NotListed
    variable, lower, upper = (part.doit() for part in integral.limits[0])
    x = sp.Dummy(positive=True) if lower == 0 and upper.is_extended_positive else sp.Dummy(real=True)
    body = integral.function.xreplace({variable: x}).doit()
    if (lower, upper) == (0, 1) and any(power.base == 1 - x for power in body.atoms(sp.Pow)):
        return _beta(body, x, positive)
    return sp.Add(*(c * _term(p, a, b, lower, upper, positive) for c, p, a, b in _terms(body, x)))


def _beta(body: sp.Expr, x: sp.Symbol, positive: list[sp.Expr]) -> sp.Expr:
    constant, varying = body.as_independent(x, as_Add=False)
    powers = {x: sp.S.One, 1 - x: sp.S.One}
    for base, exponent in (factor.as_base_exp() for factor in sp.Mul.make_args(varying)):
        if base not in powers or exponent.has(x):
            raise _NotListed
        powers[base] += exponent
    p, q = powers.values()
    positive += [p, q]
    return constant * sp.gamma(p) * sp.gamma(q) / sp.gamma(p + q)


def _term(p: sp.Expr, a: sp.Expr, b: sp.Expr, lower: sp.Expr, upper: sp.Expr, positive: list[sp.Expr]) -> sp.Expr:
    """The integral of xᵖ·exp(ax² + bx)."""
    is_whole = bool(p.is_Integer and 0 <= p <= HIGHEST_POWER)
    if a != 0 and a.is_real is not False and not a.has(sp.I) and (lower, upper) == (-sp.oo, sp.oo) and is_whole:
        positive.append(-a)
        shift = sp.Dummy()
        return (sp.sqrt(sp.pi / -a) * sp.exp(-(shift**2) / (4 * a))).diff(shift, p).subs(shift, b)
    if (lower, upper) == (0, sp.oo) and (a == 0) != (b == 0) and not (a + b + p).has(sp.I):
        positive += [-a - b, p + 1]
        order = 1 if a == 0 else 2
        return sp.gamma((p + 1) / order) / (order * (-a - b) ** ((p + 1) / order))
    may_vanish = b != 0 and b.is_zero is not False and any(symbol.is_integer for symbol in b.free_symbols)
    if a != 0 or not is_whole or may_vanish or lower.is_infinite or (upper.is_infinite and (upper < 0 or b == 0)):
        raise _NotListed

    def primitive(x: sp.Expr) -> sp.Expr:
        if b == 0:
            return x ** (p + 1) / (p + 1)
        return sp.exp(b * x) * sum((-1) ** k * sp.ff(p, k) * x ** (p - k) / b ** (k + 1) for k in range(p + 1))

    if upper == sp.oo:
        positive.append(-sp.re(b))
    return (0 if upper == sp.oo else primitive(upper)) - primitive(lower)
