"""The grammar reads what people type, refuses what is ambiguous or too large, and never runs the text."""

import ast
import math
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import derive.judge.comparison
import numerics
from numerics.errors import InputError
from numerics.grammar import parse, read_float, read_integer, read_number, to_sympy
from numerics.grammar.question import read_question
from numerics.grammar.statements import parse_conditions, parse_identity
from numerics.grammar.tree import written

x, y = sp.symbols("x y", real=True)


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *((typed, 1000) for typed in ("1e3", "1E+03", "10^3", "10**3", "10³", "1×10^3", " 1000. ", "\u00a01000\r\n")),
        *((typed, 1000) for typed in ("\ufeff1000", "１０００", "1000\u200b")),
        *((typed, -10) for typed in ("-10", "−10", "–10", "-(10)", "-1e1")),
        *((typed, Fraction(1, 10)) for typed in ("0.1", ".1", "1/10", "1e−1", "10⁻¹", 0.1, np.float64(0.1))),
        (Decimal("0.1"), Fraction(1, 10)),
        (mpmath.mpf(-0.375), Fraction(-3, 8)),
        (np.int64(7), 7),
        ("½", Fraction(1, 2)),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("1/2/4", Fraction(1, 8)),
        ("0.1 + 0.2", Fraction(3, 10)),
    ],
)
def test_numbers_are_exact(typed, value):
    assert read_number(typed, "n") == value


def test_irrational_numbers_keep_their_digits_through_cancellation():
    assert read_float("2π", "n") == 2 * math.pi
    assert read_float("√2", "n") == math.sqrt(2)
    with mpmath.workdps(80):
        expected = float(mpmath.exp(mpmath.pi * mpmath.sqrt(163)) - 262537412640768744)
    assert read_float("exp(pi sqrt(163)) - 262537412640768744", "n") == expected


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        *((typed, "comma") for typed in ("1,5", "1,000", "sqrt(1,5)")),
        *((typed, "finite") for typed in ("nan", "-inf", "∞", math.nan, math.inf, mpmath.inf, "sqrt(-1)")),
        *((typed, "limit") for typed in ("9^9^9^9", "1e99999", "1" * 5000, "(10^9999)^9999")),
        *((typed, "nested") for typed in ("(" * 1000 + "1" + ")" * 1000, "-" * 1000 + "1", "1^" * 1000 + "1")),
        *((typed, "expected a real number") for typed in (True, None, [1], 1j)),
        ("1 000", "operator"),
        ("1.2.3", "operator"),
        ("1½", "unexpected"),
        ("1/2pi", "ambiguous"),
        ("5%", "0.01 for 1%"),
        ("", "empty"),
        ("1/0", "division by zero"),
        ("1e400", "range"),
        ("1e-400", "range"),
        ("sin(pi)", "cannot be told from zero"),
        ("x", "no variables"),
        ("__import__('os')", "unexpected"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_numbers_are_refused_by_name(typed, cause):
    with pytest.raises(InputError, match=f"^Pe: .*{cause}"):
        read_float(typed, "Pe")


def test_whole_numbers():
    assert read_integer("1e3", "seed") == 1000
    with pytest.raises(InputError, match="seed must be a whole number"):
        read_integer("1.5", "seed")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((typed, sp.sin(x) * sp.sin(y)) for typed in ("sin x sin y", "sin(x)sin(y)", "sinx·siny", "Sin[x] Sin[y]")),
        ("3/4 sin 3x cos 2y", 3 * sp.sin(3 * x) * sp.cos(2 * y) / 4),
        ("sin^2 x + cos²(y)", sp.sin(x) ** 2 + sp.cos(y) ** 2),
        ("sin x^2", sp.sin(x**2)),
        ("sin(x)^2", sp.sin(x) ** 2),
        ("sin 2πx + y", sp.sin(2 * sp.pi * x) + y),
        ("sin x e^y", sp.sin(x) * sp.exp(y)),
        ("-x^2", -(x**2)),
        ("2^-x", 2**-x),
        ("x(x + 1)", x * (x + 1)),
        ("2xy", 2 * x * y),
        ("||x| - |y||", abs(abs(x) - abs(y))),
        ("0.1x", x / 10),
        ("ln x + arctan y", sp.log(x) + sp.atan(y)),
        ("cbrt(-8)", -2),
    ],
)
def test_formulas(typed, meant):
    assert to_sympy(typed, [x, y]) == meant


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("sni(x)", "did you mean 'sin'"),
        ("1/2x", "ambiguous"),
        ("sin pi/2", "brackets"),
        ("sin ½x", "unexpected"),
        ("sin^-1 x", "asin"),
        ("sin(x", "ends where"),
        ("z", "the variables here are x, y"),
        ("x.real", "unexpected"),
        (r"\sin x", "LaTeX"),
        ("sin(x, y)", "takes 1 argument"),
        ("gamma(10^9)", "limit"),
        ("exp(exp(exp(10)))", "limit"),
        ("(2x)^(10^9)", "limit"),
        ("(x^1000)^1000", "limit"),
    ],
)
def test_bad_formulas(typed, cause):
    with pytest.raises(InputError, match=cause):
        to_sympy(typed, [x, y])


def test_conditions():
    interval, kind, sign = parse_conditions("0 < x ≤ 1 and n is an integer positive")
    assert (str(interval), kind.variable, kind.kind, str(sign)) == ("0 < x <= 1", "n", "integer", "n > 0")
    for typed, cause in (("x > 0,5", "comma"), ("x > 1 or x < 0, y > 0", "ambiguous"), ("x", "comparison")):
        with pytest.raises(InputError, match=cause):
            parse_conditions(typed)


@pytest.mark.parametrize("typed", ["x", "x < 1", "x != 1", "x = y = 1", "= 1", "x ="])
def test_only_one_identity_is_read(typed):
    with pytest.raises(InputError):
        parse_identity(typed)


PIECES = [
    *"x y n f( e pi oo I 0 1 2 9 .5 1e9 1e-400 + - * / ^ ** ! ( ) ( ) [ ] | , , = < >= != ² ⁻¹ √ π γ( '+'".split(),  # noqa: SIM905
    *"sin cos exp log sqrt gamma( min( diff( integrate( Sum( limit( LambertW( (x,0,1) ,x) and or integer".split(),  # noqa: SIM905
    " ",
]
TEXT = st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join)
FORMULA = st.recursive(
    st.sampled_from(["x", "y", "0", "2", "0.5", "1e9", "pi", "e"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(
            ["{}+{}", "{}-{}", "-{}*{}", "{}/{}", "({})^({})", "{}^{}", "({})({})", "sin {} {}", "|{}|-exp({})"]
        ),
        inner,
        inner,
    ),
    max_leaves=6,
)


@settings(max_examples=600)
@given(TEXT | FORMULA)
def test_any_text_gives_a_result_or_one_line(text):
    readers = (
        lambda: read_float(text, "n"),
        lambda: to_sympy(text, [x, y]),
        lambda: read_question(text),
        lambda: read_question(f"{text} = x"),
        lambda: read_question("x = y", [text]),
    )
    for reader in readers:
        try:
            reader()
        except InputError as error:
            assert str(error).isprintable() and 0 < len(str(error)) < 400


@settings(max_examples=150)
@given(FORMULA)
def test_the_echo_of_a_formula_reads_back_to_it(text):
    try:
        echo, meant = written(parse(text)), to_sympy(text, [x, y])
    except InputError:
        return
    again = to_sympy(echo, [x, y])
    assert again == meant or sp.expand(again - meant) == 0


@given(st.floats(min_value=1e-300, max_value=1e300), st.sampled_from(["", "-", "−", "+"]))
def test_floats_read_back(number, sign):
    assert read_float(sign + repr(number), "n") == (number if sign in "+" else -number)


def test_no_reader_of_text_calls_an_evaluator():
    package, checker = Path(numerics.__file__).parent, Path(derive.judge.comparison.__file__).parent
    files = [file for part in ("grammar", "dispersion", "cli") for file in (package / part).glob("*.py")]
    for file in [*files, *checker.glob("*.py")]:
        calls = [node.func for node in ast.walk(ast.parse(file.read_text("utf-8"))) if isinstance(node, ast.Call)]
        names = {getattr(call, "id", None) or getattr(call, "attr", None) for call in calls}
        assert not names & {"eval", "exec", "sympify", "parse_expr", "parse_expression", "parse_units"}, file
