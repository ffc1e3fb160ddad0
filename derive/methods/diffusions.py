"""An Itô diffusion, read from lines in `d`, `dt` and the differentials of `Wiener` processes.

A process is a symbol, a field, or a function of t. Once evaluated it is a plain symbol: a coordinate of the state.
"""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from derive.calculus import At, Field, Wiener, components, d, t
from derive.calculus.formal import is_for_rules
from derive.calculus.nodes import Applied, looks_variable
from derive.calculus.statements import parts
from derive.calculus.tensors import differentiate, each, entries
from derive.judge import Premise
from derive.methods.reading import Reading, Refusal, first_derivative

STEP = sp.Dummy("dt", positive=True)


class Diffusion:
    """The processes whose differentials the named lines give. It teaches the reading to evaluate `d`.

    `changes` has the differential of each coordinate of the state, and `kicks` those of the Wiener processes.
    `constraints` are the coefficients that must vanish for the remaining lines in `d` to hold too, and `initial` has
    the symbols of the state at t = 0. `at` names the coordinates that stand for a process in fields.
    """

    def __init__(self, reading: Reading, at: Mapping[Any, Any] | None = None, lines: list[Any] | None = None) -> None:
        self.reading = reading
        lines = [part for part in reading.named_parts() if part.has(d)] if lines is None else lines
        typed = sp.Tuple(reading.statement, *reading.earlier.values())
        clocks = {s for s in typed.free_symbols | typed.atoms(sp.Symbol) if s.name == "t"} - {t}
        self.time = min(clocks, key=sp.default_sort_key, default=t)
        wieners = sorted(typed.atoms(Wiener), key=str)
        self.processes = [name for name in _differentiated(sp.Tuple(*lines)) if name not in wieners]
        every = list(dict.fromkeys([*_differentiated(typed), *wieners, *(at or {})]))
        _require_no_rate(sp.Tuple(reading.statement, *reading.direct.values()), every)
        self._coordinates = {name: _as_coordinates(name) for name in every} | dict(at or {})
        self.kicks = {w: sp.Dummy(f"d{w}", real=True) for name in wieners for w in self._entries(name)}
        self.state = [coordinate for name in self.processes for coordinate in self._entries(name)]
        if not all(coordinate.is_Symbol for coordinate in self.state) or len(set(self.state)) < len(self.state):
            raise Refusal("`at` must give each process coordinates of its own, as symbols")
        self._teach(typed, every, wieners, clocks)
        self.changes = {coordinate: sp.Dummy(f"d{coordinate}", real=True) for coordinate in self.state}
        self._unknown = {c for name in every for c in self._entries(name)} - {*self.state, *self.kicks}
        self._tied: set[Any] = set()
        self.constraints = self._solve(lines)
        self._tied = self._tied_to_the_state()

    def _entries(self, name: Any) -> list[Any]:
        return entries(components(self._coordinates[name]))

    def _teach(self, typed: sp.Tuple, every: list[Any], wieners: list[Any], clocks: set[Any]) -> None:
        reading, moving = self.reading, [*self.processes, *wieners]
        functions = [name.func for name in moving if isinstance(name, AppliedUndef)]
        reading.reveal([*self.state, *self.kicks, self.time, t], kept=[*moving, *functions])
        self.initial: dict[Any, Any] = {}
        for name in every:
            if name in moving or not (name in reading.meanings or name.func in reading.meanings):
                reading.meanings[name] = self._coordinates[name]
        for call in typed.atoms(At, AppliedUndef):
            name = next(
                (n for n in moving if (call.args[0] == n if isinstance(call, At) else call.func == n.func)), None
            )
            if name is not None and call != name:
                when = call.args[2] if isinstance(call, At) else call.args
                if tuple(when) != (0,) and tuple(map(str, when)) != ("t",):
                    raise Refusal(f"{call} is a process at another time than t or 0")
                reading.meanings[call] = (
                    each(self._at_start, components(self._coordinates[name])) if when[0] == 0 else name
                )
        reading.meanings |= dict.fromkeys((clocks | {t}) - {self.time}, self.time)
        reading.meanings[d] = lambda value: each(self.differential, value)

    def _at_start(self, coordinate: sp.Symbol) -> sp.Expr:
        if coordinate in self.kicks:
            return sp.S.Zero
        return self.initial.setdefault(coordinate, sp.Symbol(f"{coordinate}(0)", **coordinate.assumptions0))

    def _tied_to_the_state(self) -> set[Any]:
        """The symbols that an equation relates to the state without defining them."""
        lines = (part for line in self.reading.direct.values() for part in parts(line))
        ties = self.reading.residuals(line for line in lines if isinstance(line, sp.Eq) and not is_for_rules(line))
        moving = {*self.state, *self.kicks}
        return set().union(*(tie.free_symbols for tie in ties if tie.free_symbols & moving)) - moving - {self.time}

    def premises(self) -> list[Premise]:
        """What the lines used say besides the equations of motion."""
        found = []
        for id, line in self.reading.direct.items():
            for part in parts(line):
                if not is_for_rules(part):
                    found += self.reading.premises({id: part})
                elif id not in self.reading.named:
                    self.reading.unread.append(id)
        return found

    def _solve(self, lines: list[Any]) -> list[sp.Expr]:
        rows, left = self.reading.residuals(lines), []
        solved: dict[sp.Expr, sp.Expr] = {}
        for row in rows:
            row = row.xreplace(solved)
            slopes = {change: row.diff(change) for change in self.changes.values() if row.has(change)}
            change = next((c for c, slope in slopes.items() if not slope.has(*self._differentials)), None)
            if change is None:
                left.append(row)
                continue
            value = sp.expand(-row.xreplace({change: sp.S.Zero}) / slopes[change])
            solved = {other: known.xreplace({change: value}) for other, known in solved.items()} | {change: value}
        unsolved = [coordinate for coordinate, change in self.changes.items() if change not in solved]
        if unsolved or any(value.has(*self.changes.values()) for value in solved.values()):
            raise Refusal(f"the lines named do not give the differential of {(unsolved or self.state)[0]}")
        self.changes = {coordinate: self._by_table(solved[change]) for coordinate, change in self.changes.items()}
        if any(self.coefficients(change)[0] != 0 for change in self.changes.values()):
            raise Refusal("a line has a term with no differential in it")
        return [c for row in left for c in self.coefficients(row.xreplace(solved)) if c != 0]

    @property
    def _differentials(self) -> list[Any]:
        return [STEP, *self.kicks.values(), *(change for change in self.changes.values() if change.is_Dummy)]

    def _by_table(self, formula: sp.Expr) -> sp.Expr:
        return sp.Add(
            *(c * step for c, step in zip(self.coefficients(formula), (1, STEP, *self.kicks.values()), strict=True))
        )

    def coefficients(self, formula: sp.Expr) -> list[sp.Expr]:
        """Those of 1, dt and each dW, once dW² has become dt and the other products have been dropped."""
        steps = [STEP, *self.kicks.values()]
        found: dict[Any, list[sp.Expr]] = {step: [] for step in (sp.S.One, *steps)}
        for term in sp.Add.make_args(sp.expand(formula)):
            size, product = term.as_independent(*steps, as_Add=False)
            if not product.is_polynomial(*steps):
                raise Refusal("a differential stands in a denominator or inside a function")
            is_square = product.is_Pow and product.exp == 2 and product.base != STEP
            found.get(STEP if is_square else product, []).append(size)
        return [sp.Add(*sizes) for sizes in found.values()]

    def require_known(self, formula: sp.Expr) -> None:
        """Refuse a formula that may move with the state in a way that the lines named do not give."""
        if unknown := formula.free_symbols & (self._unknown | self._tied):
            raise Refusal(
                f"{min(unknown, key=str)} may change with the process, and no line named gives its differential"
            )
        for call in formula.atoms(AppliedUndef):
            for symbol in call.free_symbols - {*self.state, *self.kicks, self.time}:
                if looks_variable(symbol):
                    raise Refusal(f"{call} depends on {symbol}: say with `at` which process that coordinate follows")
        for integral in formula.atoms(sp.Integral):
            over_time = any(limit.has(self.time) for limit in integral.limits)
            if over_time and integral.function.has(*self.state, *self.kicks):
                raise Refusal("an integral along the path needs a name, and a line that gives its differential")

    def differential(self, function: sp.Expr) -> sp.Expr:
        """Itô's formula."""
        self.require_known(function)
        if function.has(sp.Abs, sp.sign, sp.Max, sp.Min, sp.Piecewise, sp.Heaviside, sp.floor, sp.ceiling):
            raise Refusal("Itô's formula needs two continuous derivatives")
        changes = {z: change for z, change in (self.changes | self.kicks).items() if function.has(z)}
        total = differentiate(function, self.time) * STEP
        for first, change in changes.items():
            slope = differentiate(function, first)
            total += slope * change
            for second, other in changes.items():
                if (bend := differentiate(slope, second)) != 0:
                    total += bend * self._product(change, other) / 2
        return total

    def _product(self, first: sp.Expr, second: sp.Expr) -> sp.Expr:
        if first.is_Dummy or second.is_Dummy:
            return first * second
        return STEP * sp.Add(*(first.coeff(kick) * second.coeff(kick) for kick in self.kicks.values()))

    def drift(self, coordinate: sp.Symbol) -> sp.Expr:
        return self.coefficients(self.changes[coordinate])[1]

    def noise(self, coordinate: sp.Symbol) -> list[sp.Expr]:
        return self.coefficients(self.changes[coordinate])[2:]

    def covariance(self, first: sp.Symbol, second: sp.Symbol) -> sp.Expr:
        return sp.expand(sp.Add(*(a * b for a, b in zip(self.noise(first), self.noise(second), strict=True))))

    def generator(self, function: sp.Expr) -> sp.Expr:
        """The drift of a function of the state, with the time held fixed."""
        return self.coefficients(self.differential(function))[1] - differentiate(function, self.time)


def _differentiated(typed: sp.Basic) -> list[Any]:
    """The names that stand alone under a `d`, in order, but for the time."""
    operands = (
        node.operands[0] for node in sp.preorder_traversal(typed) if isinstance(node, Applied) and node.operator == d
    )
    names = (o for o in operands if isinstance(o, sp.Symbol | Field | AppliedUndef) and str(o) != "t")
    return [name for name in dict.fromkeys(names) if getattr(name, "value", None) is None]


def _as_coordinates(name: Any) -> Any:
    if isinstance(name, sp.Symbol):
        return name
    if any(str(argument) != "t" for argument in (name.of if isinstance(name, Field) else name.args)):
        return name
    if isinstance(name, Field):
        return Field(name.name, (), name.rank, dimension=name.dimension) if name.of else name
    return sp.Symbol(name.name, **{"real": True, **name.func._kwargs})


def _require_no_rate(typed: sp.Basic, processes: list[Any]) -> None:
    for node in sp.preorder_traversal(typed):
        if (found := first_derivative(node)) and found[0] in processes and str(found[1]) == "t":
            raise Refusal(f"the path {found[0]} has no derivative in time: write its differential")
