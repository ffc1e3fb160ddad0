"""The errors that callers may catch. Each message is one line that names the cause."""


class NumericsError(Exception):
    """Base of every error that this package raises on purpose."""


class InputError(NumericsError, ValueError):
    """The request is malformed, meaningless or past a stated limit. Commands exit with status 2."""


class AccuracyError(NumericsError, ArithmeticError):
    """The request is sound, but the accuracy asked for was not reached. Commands exit with status 3."""
