"""The limits on typed text. Each is far above real use, and input past one is refused at once."""

LENGTH = 4000  # characters
NESTING = 40  # brackets, functions, signs and powers inside one another
DECIMAL_EXPONENT = 10_000  # the n of 1en
EXACT_DIGITS = 100_000  # of any number that the text leads to
EXPONENT = 100_000  # size of a constant exponent, and of a constant argument of exp and its kin
FACTORIAL = 10_000  # size of a constant argument of gamma and its kin
DERIVATIVE_ORDER = 100
REPEATS = 4  # variables of one derivative, integral, sum or product
