"""The laws of periodic and Gaussian averages, applied until equal averages are written alike.

There are two: a derivative averages to zero (with the slope of the weight, if that is Gaussian), and so does any
multiple of an equation that holds at every point. Each instance is a linear relation between averages of products.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus.averages import GaussianMean, Mean, products
from derive.calculus.tensors import differentiate

MOST_MEANS = 1500  # in the search for relations; past it, a proof may be lost
_ENTIRE = (sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, AppliedUndef, sp.Derivative)

Row = dict[sp.Expr, sp.Expr]  # the coefficient of each average, and of 1


def in_waves(formula: sp.Expr) -> sp.Expr:
    """Sines and cosines under a periodic average as exponentials, and each whole wave's integral as zero."""

    def of_mean(mean: Mean) -> sp.Expr:
        waves = _exponentials(mean.args[0], mean.coordinates)
        return mean if waves == mean.args[0] else _integrated(mean.of(waves))

    is_real = not formula.has(sp.I)
    found = _integrated(formula).replace(lambda node: type(node) is Mean, of_mean)
    if not (is_real and found.has(sp.I)):
        return found
    found = sp.Add(*(sp.powsimp(term, combine="exp") for term in sp.Add.make_args(sp.expand(found))))
    waves = {wave: _euler(wave) for wave in found.atoms(sp.exp) if wave.has(sp.I)}
    return sp.expand(found.xreplace({mean: mean for mean in found.atoms(Mean)} | waves))


def _euler(wave: sp.exp) -> sp.Expr:
    size, phase = sp.expand(wave.exp).as_independent(sp.I, as_Add=True)
    phase = sp.expand(phase / sp.I)
    return sp.exp(size) * (sp.cos(phase) + sp.I * sp.sin(phase))


def _exponentials(formula: sp.Expr, coordinates: Sequence[sp.Symbol]) -> sp.Expr:
    def is_wave(node: sp.Expr) -> bool:
        slopes = [node.args[0].diff(c) for c in coordinates]
        return any(slope != 0 for slope in slopes) and not any(slope.has(*coordinates) for slope in slopes)

    factors = (f.base if f.is_Pow and f.exp.is_Integer and f.exp > 0 else f for f in sp.Mul.make_args(formula))
    waves = {f: f.rewrite(sp.exp) for f in factors if isinstance(f, sp.sin | sp.cos) and is_wave(f)}
    return sp.Mul(*(f.xreplace(waves) if f.as_base_exp()[0] in waves else f for f in sp.Mul.make_args(formula)))


def _integrated(formula: sp.Expr) -> sp.Expr:
    def of_integral(integral: sp.Integral) -> sp.Expr:
        if any(
            len(limit) != 3 or sp.Tuple(*limit[1:]).has(sp.oo, -sp.oo, *integral.variables) for limit in integral.limits
        ):
            return integral
        total = sp.S.Zero
        for wave, size in products(_exponentials(integral.function, integral.variables), integral.variables).items():
            turns = [
                sp.expand(wave.diff(v) / wave * (high - low) / (2 * sp.pi * sp.I)) for v, low, high in integral.limits
            ]
            if wave == 1:
                total += size * sp.Mul(*(high - low for _, low, high in integral.limits))
            elif not any(turn.is_integer and turn.is_nonzero and not turn.has(*integral.variables) for turn in turns):
                return integral
        return total

    return formula.replace(lambda node: isinstance(node, sp.Integral), of_integral)


class Laws:
    """The relations that bear on some formulas. `equations` vanish at every point.

    Calling it writes a formula in the simplest averages. `unsolved` has the relations that could not be solved for one.
    """

    def __init__(
        self, formulas: Sequence[sp.Expr], equations: Sequence[sp.Expr], is_nonzero: Callable[[sp.Expr], bool]
    ) -> None:
        self._is_nonzero = is_nonzero
        self._solved: dict[sp.Expr, Row] = {}
        self.unsolved: list[sp.Expr] = []
        waiting = sorted(sp.Tuple(*formulas, *equations).atoms(Mean), key=sp.default_sort_key)
        seen, tried = set(waiting), set()
        for mean in waiting:
            for key, relation in self._relations(mean, equations):
                if key not in tried and len(seen) < MOST_MEANS:
                    tried.add(key)
                    row = relation()
                    waiting += (new := [other for other in row if isinstance(other, Mean) and other not in seen])
                    seen.update(new)
                    self._add(row)

    def _relations(self, mean: Mean, equations: Sequence[sp.Expr]) -> Iterator[tuple[object, Callable[[], Row]]]:
        product, kind = mean.args[0], (type(mean), mean.args[1:])
        for primitive, place in _primitives(product, mean.coordinates):
            if self._is_smooth(primitive, mean.coordinates) and (
                type(mean) is GaussianMean or _is_periodic(primitive, mean.args[1 + place])
            ):
                yield (
                    (kind, primitive, place),
                    partial(lambda f, i: _row(mean, _by_parts(mean, f, i)), primitive, place),
                )
        for number, equation in enumerate(equations):
            for term in _highest_terms(equation, mean.coordinates):
                multiplier = product / term
                is_divided = not any(
                    f.as_base_exp()[1].is_negative and not f.has(sp.exp) for f in sp.Mul.make_args(multiplier)
                )
                if is_divided and self._is_smooth(multiplier, mean.coordinates):
                    yield (
                        (kind, multiplier, number, None),
                        partial(lambda m, e: _row(mean, m * e), multiplier, equation),
                    )

    def _is_smooth(self, node: sp.Expr, coordinates: Sequence[sp.Symbol]) -> bool:
        if node.is_Symbol or not node.free_symbols & set(coordinates):
            return True
        if isinstance(node, sp.log) or (node.is_Pow and not (node.exp.is_Integer and node.exp >= 0)):
            is_regular = self._is_nonzero(node.args[0]) and (
                node.args[0].is_real or (node.is_Pow and node.exp.is_Integer)
            )
        else:
            is_regular = node.is_Add or node.is_Mul or node.is_Pow or isinstance(node, (*_ENTIRE, sp.conjugate))
        inner = [node.expr] if isinstance(node, sp.Derivative) else node.args
        return bool(is_regular) and all(self._is_smooth(part, coordinates) for part in inner)

    def add_formula(self, residual: sp.Expr) -> None:
        """Take in an equation between averages, if it is linear in them."""
        row = products(residual, [Mean])
        if all(isinstance(key, Mean) or key == 1 for key in row):
            self._add(row)

    def _add(self, row: Row) -> None:
        """Take in one more relation, and solve it for its most complicated average if that can be done."""
        row = self._reduced(row)
        sizes = sp.Tuple(*row.values())
        candidates = sorted((mean for mean in row if isinstance(mean, Mean)), key=_complexity, reverse=True)
        pivot = next((mean for mean in candidates if not sizes.has(mean) and self._is_nonzero(row[mean])), None)
        if pivot is None:
            self.unsolved += [_total(row)] if row else []
            return
        size = row.pop(pivot)
        self._solved[pivot] = {mean: _tidy(-other / size) for mean, other in row.items()}

    def _reduced(self, row: Row) -> Row:
        row = dict(row)
        while (mean := next((mean for mean in row if mean in self._solved), None)) is not None:
            size = row.pop(mean)
            for other, share in self._solved[mean].items():
                row[other] = _tidy(row.get(other, 0) + size * share)
        return {mean: size for mean, size in row.items() if size != 0}

    def __call__(self, formula: sp.Expr) -> sp.Expr:
        for _ in range(3):  # a coefficient may hold averages too
            known = {
                mean: _total(self._reduced({mean: sp.S.One})) for mean in formula.atoms(Mean) if mean in self._solved
            }
            formula = formula.xreplace(known)
        return sp.expand(formula) if known or formula.has(Mean) else formula


def _tidy(size: sp.Expr) -> sp.Expr:
    size = sp.expand(size)
    return sp.cancel(size) if any(power.base.is_Add and power.exp.is_negative for power in size.atoms(sp.Pow)) else size


def _total(row: Row) -> sp.Expr:
    return sp.Add(*(size * mean for mean, size in row.items()))


def _row(mean: Mean, entry: sp.Expr) -> Row:
    row: Row = {}
    for product, size in products(entry, mean.coordinates).items():
        for term in sp.Add.make_args(in_waves(mean.of(product))):
            share, key = term.as_independent(Mean, as_Add=False)
            row[key] = row.get(key, sp.S.Zero) + size * share
    return {key: _tidy(size) for key, size in row.items()}


def _by_parts(mean: Mean, primitive: sp.Expr, place: int) -> sp.Expr:
    coordinate, *rest = mean.args[1 + place]
    slope = differentiate(primitive, coordinate)
    return slope - coordinate * primitive / rest[0] if isinstance(mean, GaussianMean) else slope


def _order(product: sp.Expr, coordinates: Sequence[sp.Symbol]) -> list[int]:
    """How often each factor is differentiated by the coordinates, highest first."""
    jets = product.atoms(sp.Derivative)
    return sorted((sum(map(jet.variables.count, coordinates)) for jet in jets), reverse=True)


def _complexity(mean: Mean) -> tuple[object, ...]:
    product = mean.args[0]
    return _order(product, mean.coordinates), len(product.atoms(AppliedUndef)), sp.default_sort_key(product)


def _highest_terms(equation: sp.Expr, coordinates: Sequence[sp.Symbol]) -> list[sp.Expr]:
    found = [term for term in products(equation, coordinates) if term.atoms(AppliedUndef)]

    def rank(term: sp.Expr) -> tuple[int, int]:
        top = max(_order(term, coordinates), default=0)
        return top, 0 if top else sum(max(n, 1) for n in term.as_powers_dict().values() if sp.S(n).is_Integer)

    return [term for term in found if rank(term) == max(map(rank, found))]


def _primitives(product: sp.Expr, coordinates: Sequence[sp.Symbol]) -> Iterator[tuple[sp.Expr, int]]:
    """Formulas whose derivative in one coordinate has this product among its terms."""
    for factor in sp.Mul.make_args(product):
        jet, power = factor.as_base_exp()
        conjugated = isinstance(jet, sp.conjugate)
        inner = jet.args[0] if conjugated else jet
        if not isinstance(inner, sp.Derivative) or not (power.is_Integer and power > 0):
            continue
        for place, coordinate in enumerate(coordinates):
            if coordinate in inner.variables:
                variables = list(inner.variables)
                variables.remove(coordinate)
                lower = inner.expr.diff(*variables) if variables else inner.expr
                lower = sp.conjugate(lower) if conjugated else lower
                if (primitive := _primitive(product / jet, lower)) is not None:
                    yield primitive, place


def _primitive(rest: sp.Expr, lower: sp.Expr) -> sp.Expr | None:
    """The integral of `rest` with respect to one function or derivative, the others being held fixed."""
    value = sp.Dummy(real=True)
    others = {jet: sp.Dummy() for jet in rest.atoms(sp.Derivative) if jet != lower and lower not in jet.variables}
    constant, varying = rest.xreplace(others | {lower: value}).as_independent(value, as_Add=False)
    if varying.is_polynomial(value):
        return rest * lower
    found = sp.integrate(varying, value, conds="none")
    back = {dummy: jet for jet, dummy in others.items()} | {value: lower}
    return None if found.has(sp.Integral) else (constant * found).xreplace(back)


def _is_periodic(formula: sp.Expr, limit: Iterable[sp.Expr]) -> bool:
    """Whether it has this period, given that each generic function of the coordinate itself does."""
    coordinate, low, high = limit
    plain = {
        call for call in formula.atoms(AppliedUndef) if all(a == coordinate or not a.has(coordinate) for a in call.args)
    }
    jets = {jet for jet in formula.atoms(sp.Derivative) if jet.expr in plain}
    explicit = formula.xreplace({jet: sp.Dummy() for jet in plain | jets})
    return not explicit.has(coordinate) or sp.expand(explicit.subs(coordinate, coordinate + high - low) - explicit) == 0
