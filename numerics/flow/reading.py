"""Turn typed text or a SymPy expression into a checked Fourier series."""

import sympy

from numerics.errors import InputError
from numerics.flow.expansion import expand
from numerics.flow.modes import Series, amplitude
from numerics.flow.sampling import sample

X, Y = sympy.symbols("x y", real=True)
MAX_TERMS = 5000
MAX_DEPTH = 60
MAX_DIGITS = 1000
SMALLEST, LARGEST = 1e-30, 1e30
_LONGEST = 10**MAX_DIGITS


def read_expression(psi: object) -> sympy.Expr:
    """ψ in the real symbols `X` and `Y`, with its decimals made exact."""
    if isinstance(psi, str):
        from numerics.grammar import to_sympy

        psi = to_sympy(psi, {"x": X, "y": Y})
    if not isinstance(psi, sympy.Expr) or psi.is_Matrix:
        raise InputError(f"a flow is text or a SymPy expression in x and y, not {type(psi).__name__}")
    _require_modest(psi)
    if strangers := sorted({str(symbol) for symbol in psi.free_symbols} - {"x", "y"}):
        raise InputError(f"a flow may depend only on x and y, not on {', '.join(strangers)[:60]}")
    names = {symbol: X if str(symbol) == "x" else Y for symbol in psi.free_symbols}
    return psi.xreplace(names | {number: sympy.Rational(str(number)) for number in psi.atoms(sympy.Float)})


def read_series(psi: sympy.Expr) -> Series:
    """The Fourier series of ψ, or an `InputError` that says why it is no flow."""
    series = expand(psi, X, Y) or sample(psi, X, Y)
    if not series.modes:
        raise InputError("the stream function is constant, so there is no flow")
    if not SMALLEST <= amplitude(series.modes) <= LARGEST:
        raise InputError(f"the amplitude of the flow must lie between {SMALLEST:g} and {LARGEST:g}")
    return series


def _require_modest(psi: sympy.Expr) -> None:
    layer, terms = [psi], 0
    for _ in range(MAX_DEPTH):
        terms += len(layer)
        if terms > MAX_TERMS:
            raise InputError(f"the flow is too long: the limit is {MAX_TERMS} numbers, names and operations")
        if any(term.is_Rational and max(abs(term.p), term.q) >= _LONGEST for term in layer):
            raise InputError(f"the flow holds a number of more than {MAX_DIGITS} digits, which is the limit")
        layer = [part for term in layer for part in term.args]
    if layer:
        raise InputError(f"the flow is nested too deeply: the limit is {MAX_DEPTH} levels")
