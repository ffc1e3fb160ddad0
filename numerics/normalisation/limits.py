"""The range of α and of digits. A request outside them is refused before any work is done."""

from flint import arb

from numerics.balls import Quantity, working_bits
from numerics.errors import InputError
from numerics.grammar import read_ball, read_number

LEAST_ALPHA = -(10**6)
GREATEST_ALPHA = 10**30
OUT_OF_RANGE = "alpha must lie between -1e6 and 1e30"
DEFAULT_DIGITS = 15
CERTIFIED_DIGITS = 30
MAX_DIGITS = 2000


def read_alpha(alpha: object) -> Quantity:
    """α as a ball of any width. Decimals and fractions are exact, and a float is the shortest decimal that names it."""
    if not LEAST_ALPHA <= read_number(alpha, "alpha") <= GREATEST_ALPHA:
        raise InputError(OUT_OF_RANGE)
    return exactly(alpha, "alpha")


def exactly(number: object, name: str) -> Quantity:
    """A typed number as a quantity, with spare bits taken if its terms cancel, as in π − 3.14159."""

    def ball(bits: int) -> arb:
        for spare in (16, 512, 8192):
            with working_bits(bits + spare):
                value = read_ball(number, name)
            if value.rel_accuracy_bits() >= bits:
                break
        return value

    return ball
