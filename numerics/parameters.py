"""Pe, St and β, as every method takes them."""

from numerics.errors import InputError
from numerics.grammar import read_float, read_number


def read_parameters(pe: object, st: object, beta: object) -> tuple[float, float, float]:
    """The three as floats, or `InputError` naming the one at fault. The ranges are checked before rounding."""
    rounded = read_float(pe, "Pe"), read_float(st, "St"), read_float(beta, "beta")
    if read_number(pe, "Pe") <= 0:
        raise InputError(f"Pe must be positive, not {rounded[0]:.15g}")
    if read_number(st, "St") < 0:
        raise InputError(f"St must not be negative, but is {rounded[1]:.15g}")
    if not 0 <= read_number(beta, "beta") <= 3:
        raise InputError(f"beta must be between 0 and 3, not {rounded[2]:.15g}")
    return rounded
