"""Every name that typed text may use.

A variable is one letter, the name of a Greek letter or a usual dimensionless group, with an optional subscript:
`x`, `x0`, `rho_p`, `α`, `Pe`. Other words are refused, so that a slip such as `sni(x)` is never taken for a variable.
"""

import difflib
import re
from collections.abc import Iterable

TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC = ("sinh", "cosh", "tanh", "coth", "sech", "csch")
INVERSE = tuple("a" + name for name in (*TRIGONOMETRIC, *HYPERBOLIC))
# These may go without brackets, as in `sin 2x`.
BARE = (*TRIGONOMETRIC, *HYPERBOLIC, *INVERSE, "exp", "log", "log2", "log10", "sqrt", "cbrt")
# These take variables and ranges after their first argument, in these forms.
CALCULUS = {
    "diff": "diff(f, x), diff(f, x, 2) or diff(f, x, y)",
    "integrate": "integrate(f, (x, a, b)); to check an antiderivative, differentiate it",
    "Sum": "Sum(f, (n, a, b))",
    "Product": "Product(f, (n, a, b))",
    "limit": "limit(f, x, a), with '+' or '-' after a for one side",
}

# Special functions under SymPy's names, by their number of arguments. An order or a degree comes first.
BESSEL = ("besselj", "bessely", "besseli", "besselk", "hankel1", "hankel2", "jn", "yn")
POLYNOMIALS = {"legendre": 2, "hermite": 2, "laguerre": 2, "chebyshevt": 2, "chebyshevu": 2}
POLYNOMIALS |= {"assoc_legendre": 3, "assoc_laguerre": 3, "gegenbauer": 3, "jacobi": 4}
SPECIAL = {
    **dict.fromkeys(("airyai", "airybi", "airyaiprime", "airybiprime", "Ei", "Si", "Ci", "Shi", "Chi", "li"), 1),
    **dict.fromkeys(("erfi", "fresnels", "fresnelc", "sinc", "loggamma", "digamma", "trigamma"), 1),
    **dict.fromkeys((*BESSEL, "polygamma", "polylog", "beta", "expint", "uppergamma", "lowergamma", "elliptic_f"), 2),
    **POLYNOMIALS,
}

# The least and the greatest number of arguments.
FUNCTIONS: dict[str, tuple[int, int]] = {
    **dict.fromkeys(BARE, (1, 1)),
    **dict.fromkeys(("abs", "sign", "floor", "ceiling", "re", "im", "arg", "conjugate"), (1, 1)),
    **dict.fromkeys(("gamma", "factorial", "erf", "erfc", "elliptic_k"), (1, 1)),
    **dict.fromkeys(("atan2", "binomial"), (2, 2)),
    **dict.fromkeys(("min", "max", *CALCULUS), (2, 12)),
    **dict.fromkeys(("log", "LambertW", "zeta", "elliptic_e"), (1, 2)),
    **{name: (count, count) for name, count in SPECIAL.items()},
}
CONSTANTS = ("pi", "e", "I", "oo", "EulerGamma", "Catalan")

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξρστυφχψωΔΘΛΞΠΣΥΦΨΩ",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau upsilon phi chi psi "  # noqa: SIM905
        "omega Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega".split(),
        strict=True,
    )
) | {"ϵ": "epsilon", "ϕ": "phi", "ϑ": "theta", "µ": "mu"}
_STEMS = {*GREEK.values(), "eps", "Pe", "St", "Re", "Pr", "Sc", "Ra", "Fr"}

SYNONYMS = {
    **{"arc" + name[1:]: name for name in INVERSE},
    **{name.capitalize(): name for name in ("abs", "min", "max", "limit", "gamma", *TRIGONOMETRIC, *HYPERBOLIC)},
    **{name.capitalize(): name for name in ("exp", "log", "sqrt")},
    **dict.fromkeys(("∞", "inf", "infinity"), "oo"),
    "π": "pi",
    "E": "e",
    "√": "sqrt",
    "Γ": "gamma",
    "ln": "log",
    "sgn": "sign",
    "ceil": "ceiling",
    "lambertw": "LambertW",
    "Derivative": "diff",
    "Integral": "integrate",
    "sum": "Sum",
    "summation": "Sum",
    "product": "Product",
}


def is_variable(word: str) -> bool:
    """Whether the word has the form of a variable."""
    match = re.fullmatch(r"([A-Za-z]+)(\d*|_[A-Za-z0-9]+)", word)
    return match is not None and word not in CONSTANTS and (len(match[1]) == 1 or match[1] in _STEMS)


def suggestion(word: str, known: Iterable[str]) -> str:
    """`"; did you mean 'x'?"` for the nearest known name, or nothing if none is near."""
    by_lower_case = {name.lower(): name for name in known}
    nearest = [name for name in by_lower_case if sorted(name) == sorted(word[:100].lower())]
    nearest = nearest or difflib.get_close_matches(word[:100].lower(), by_lower_case, n=1)
    return f"; did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""


def quoted(text: object) -> str:
    """The user's text, fit to stand in a one-line message."""
    shown = str(text)
    return repr(shown if len(shown) <= 40 else shown[:37] + "...")
