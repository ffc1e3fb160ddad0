"""Pe, St and β, as every method takes them."""

from fractions import Fraction

from numerics.errors import InputError
from numerics.grammar.values import read_in_float_range


def read_parameters(pe: object, st: object, beta: object) -> tuple[Fraction, Fraction, Fraction]:
    """The three, not yet rounded to floats, or `InputError` naming the one at fault."""
    pe, st, beta = read_in_float_range(pe, "Pe"), read_in_float_range(st, "St"), read_in_float_range(beta, "beta")
    if pe <= 0:
        raise InputError(f"Pe must be positive, not {float(pe):.15g}")
    if st < 0:
        raise InputError(f"St must not be negative, but is {float(st):.15g}")
    if not 0 <= beta <= 3:
        raise InputError(f"beta must be between 0 and 3, not {float(beta):.15g}")
    return pe, st, beta
