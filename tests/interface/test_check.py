"""`python -m derive.check`: true identities hold, false ones are refuted at a real witness, and traps never hold."""

import json

import pytest
import sympy as sp
from flint import acb, ctx, fmpq

from derive.check import main
from derive.judge.algebra.proof import vanishes
from derive.judge.comparison.closed_form import ClosedForms
from derive.judge.comparison.domain import Domain
from derive.judge.comparison.sides import judge
from derive.judge.numbers import functions
from derive.judge.time_limit import within
from numerics.grammar import names, to_sympy
from numerics.grammar.question import read_question

TRUE = """
sin 2x = 2 sin x cos x
sqrt(x^2) = x ; x > 0
sqrt(x^2 + 2x + 1) = |x + 1|
log(x y) = log x + log y ; x, y positive
exp(I x) = cos x + I sin x
0.1 + 0.2 = 0.3
(x^a)^b = x^(a b) ; x > 0
1/sqrt(1 - v^2/c^2) = c/sqrt(c^2 - v^2) ; 0 < v < c
atan x + atan(1/x) = pi/2 ; x > 0
4 atan(1/5) - atan(1/239) = pi/4
sqrt(1 - cos(x)^2) = sin x ; 0 < x < pi
sqrt(2) + sqrt(3) = sqrt(5 + 2 sqrt(6))
z conjugate(z) = |z|^2 ; z complex
max(x, y) + min(x, y) = x + y
asin(sin x) + floor(x) = x ; 0 < x < 1
diff(|x|, x) = sign(x)
Sum(x^n/n, (n, 1, oo)) = -log(1 - x) ; |x| < 1
cos(n pi) = (-1)^n ; n integer
x^2 = 1 - y^2 ; x^2 + y^2 = 1
gamma(x) gamma(1 - x) = pi/sin(pi x)
LambertW(x exp(x)) = x ; x >= -1
log(LambertW(x)) + LambertW(x) = log(x) ; x > 0
diff(elliptic_e(m), m) = (elliptic_e(m) - elliptic_k(m))/(2m) ; 0 < m < 1
diff(f(x) g(x), x) = diff(f(x), x) g(x) + f(x) diff(g(x), x)
diff(x^2 sin y, x, y) = 2x cos y
diff(exp(-x^2/(4t))/sqrt(t), t) = diff(exp(-x^2/(4t))/sqrt(t), x, 2) ; t > 0
integrate(exp(-a x^2), (x, -oo, oo)) = sqrt(pi/a) ; a > 0
integrate(x^n, (x, 0, 1)) = 1/(n + 1) ; n > -1
integrate(sin(x)/x, (x, 0, oo)) = pi/2
integrate(exp(-x^2), (x, oo, oo)) = 0
1 - 2 integrate(exp(x), (x, 0, oo)) = -oo
integrate(x^3/(exp(x) - 1), (x, 0, oo)) = pi^4/15
integrate(x/(exp(2x) + 1), (x, 0, oo)) = pi^2/48
Sum(k, (k, 1, n)) = n(n + 1)/2
Sum(1/n^2, (n, 1, oo)) = pi^2/6
Sum(exp(-beta (n + 1/2)), (n, 0, oo)) = 1/(2 sinh(beta/2)) ; beta > 0
Sum(1/n, (n, 1, oo)) = oo
limit((1 + x/n)^n, n, oo) = exp(x)
limit(x log x, x, 0, '+') = 0
"""
# Each is false on a branch cut, for negative or large values, by very little, or on a very small set.
FALSE = """
sqrt(x^2) = x
log(x^2) = 2 log x
sqrt(x) sqrt(y) = sqrt(x y)
(x^3)^(1/3) = x
asin(sin x) = x
atan x + atan(1/x) = pi/2
atan2(y, x) = atan(y/x)
acosh x = log(x + sqrt(x^2 - 1))
log(exp(z)) = z ; z complex
LambertW(x exp(x)) = x
sin x + 1e-3000 = sin x
exp(pi sqrt(163)) = 262537412640768744
tanh(x + 1000) = 1 ; x > 0
|x - 1e20| = 1e20 - x
atan(tan(x/1e9)) = x/1e9
|(x - 3.0001)(x - 3.0002)| = (x - 3.0001)(x - 3.0002)
sign(x - 37/11)^2 = 1
0^(1 - x) = 0
x = y ; x^2 = y^2
"""
FALSE_CALCULUS = """
diff(f(x) g(x), x) = diff(f(x), x) diff(g(x), x)
integrate(1/(2 + cos x), (x, 0, 2pi)) = 0
integrate(sqrt(1 - cos(x)^2), (x, 0, 2pi)) = 0
integrate(cos(n x), (x, 0, pi)) = 0 ; n integer
integrate(1/x^2, (x, -1, 1)) = -2
integrate(exp(-a x), (x, 0, oo)) = 1/a
integrate(exp(-x^2), (x, -oo, oo)) = sqrt(pi) + 1e-60
elliptic_k(1/2) = integrate(1/sqrt(1 - sin(t)^2/4), (t, 0, pi/2))
integrate(exp(-x^2), (x, -oo, -oo)) = sqrt(pi)
k integrate(exp(-k x), (x, 0, oo)) = 1
1 - 2 integrate(exp(x), (x, 0, oo)) = oo
Sum(n, (n, 1, oo)) = -1/12
Sum(x^n, (n, 0, oo)) = 1/(1 - x) ; 0 < x < 1.000001
limit(|x|/x, x, 0) = 1
limit(exp(-a x), x, oo) = 0
"""
# Each is false or meaningless, though a formal calculation supports it and no witness need be in reach.
TRAPS = """
integrate(1/x, (x, -1, 1)) = 0
integrate(x, (x, -oo, oo)) = 0
integrate(1, (x, oo, oo)) = 0
a integrate(exp(x), (x, 0, oo)) = oo ; a >= 0
integrate(exp(x), (x, 0, oo)) - integrate(exp(x), (x, 1, oo)) = oo
integrate(sin x, (x, 0, oo)) = 1
Sum((-1)^n, (n, 0, oo)) = 1/2
Sum(1/n^s, (n, 1, oo)) = zeta(s) ; s > 0
Sum(1/((n - 1000)(n - 999)), (n, 1, oo)) = -1/999
limit(sin(pi x), x, oo) = 0
limit(x^n, n, oo) = 0 ; 0 < x <= 1
limit(x/(x + a - exp(-a)), x, 0) = 0
limit(x/(x + sin a), x, 0) = 0 ; a > 4
sign(cos x - x)^2 = 1
integrate(diff(f(x), x)/f(x)^2, (x, 0, 1)) = 1/f(0) - 1/f(1)
1/(x - x) = 1/(x - x)
"""


def question(line):
    identity, *conditions = line.split(" ; ")
    return read_question(identity, conditions)


def cases(block):
    return pytest.mark.parametrize("line", block.strip().splitlines())


@cases(TRUE)
def test_true_identities_hold(line):
    finding = judge(question(line))
    assert (finding.verdict, finding.evidence) == ("holds", "exact"), finding.detail


@cases(FALSE)
def test_false_identities_have_a_witness_that_sympy_confirms(line):
    finding = judge(question(line))
    assert finding.verdict == "refuted", finding.detail
    point = {name: to_sympy(value, ()) for name, value in finding.witness.point.items()}
    left, right = (to_sympy(side, point) for side in line.split(" ; ")[0].split(" = "))
    difference, shown = (left - right).evalf(20, maxn=4000), to_sympy(finding.witness.difference, ())
    assert abs(difference / shown - 1) < 1e-9


@cases(FALSE)
def test_the_exact_argument_alone_proves_nothing_false(line):
    domain = Domain(question(line))
    forms = ClosedForms(domain)
    residual = forms.of(domain.question.left) - forms.of(domain.question.right)
    assert not all(vanishes(residual, region) for region in domain.regions)


@cases(FALSE_CALCULUS)
def test_false_calculus_is_refuted(line):
    assert judge(question(line)).verdict == "refuted"


@cases(TRAPS)
def test_traps_never_hold(line):
    assert judge(question(line)).verdict != "holds"


@pytest.mark.parametrize(
    "line",
    [
        "integrate(exp(-x), (x, 0, oo)) = 2",
        "integrate(exp(-x), (x, 0, oo)) = 1",
        "1 + 1e-90 integrate(exp(-x), (x, 0, oo)) = 1 + 2e-90",
        "1 + 1e-90 integrate(exp(-x), (x, 0, oo)) = 1 + 1e-90",
    ],
)
def test_a_wrong_closed_form_neither_proves_nor_refutes(monkeypatch, line):
    monkeypatch.setattr(sp.Integral, "doit", lambda *_, **__: sp.Integer(2))
    assert judge(question(line)).verdict == "undecided"


@pytest.mark.parametrize("right", ["1", "1 + 1e-90"])
def test_nor_does_one_that_is_wrong_only_in_a_tiny_term(monkeypatch, right):
    monkeypatch.setattr(sp.Integral, "doit", lambda *_, **__: sp.Integer(1))
    assert judge(question(f"integrate(exp(-x) + 1e-90 x exp(-x), (x, 0, oo)) = {right}")).verdict == "undecided"


@pytest.mark.parametrize("conditions", ["x > 1 ; x < 0", "x^2 < 0", "sin x > 2", "x integer ; 0 < x < 1", "1 > 2"])
def test_conditions_that_nothing_satisfies(conditions):
    finding = judge(question(f"x = x ; {conditions}"))
    assert (finding.verdict, finding.detail) == ("undecided", "nothing satisfies the conditions")


def test_agreement_alone_is_undecided_with_its_digits():
    finding = judge(question("Sum(1/n^n, (n, 1, oo)) = integrate(x^-x, (x, 0, 1))"))
    assert finding.verdict == "undecided" and finding.digits >= 15 and f"{finding.digits} digits" in finding.detail


@pytest.mark.parametrize("name", [name for name, (least, _) in names.FUNCTIONS.items() if least == 1])
def test_arb_and_sympy_take_the_same_branch(name):
    for real, imaginary in ((-5, 0), (-1, 0), (1, 0), (5, 0), (0, 5), (0, -5), (0, 1), (-3, 1)):
        with ctx.workprec(80):
            ball = acb(functions.apply(name, [acb(fmpq(real, 2), fmpq(imaginary, 2))]))
        expected = complex(to_sympy(f"{name}({real}/2 + {imaginary}/2 * I)", ()).evalf())
        assert complex(ball) == pytest.approx(expected, abs=1e-12), (real, imaginary)


def test_an_interrupted_quadrature_gives_no_value():
    def endless(x, _):
        while True:
            x += 0

    assert within(0.02, lambda: acb.integral(endless, 0, 1)) is None


def test_the_command_says_how_it_read_the_input(capsys):
    assert main(["(x² − 1)/(x − 1) = x + 1", "--assume", "x > 0"]) == 0
    out = capsys.readouterr().out
    assert all(part in out for part in ("(x^2 - 1)/(x - 1) = x + 1", "x real, x > 0", "holds (exact)", "x - 1 = 0"))


def test_letters_that_are_constants_are_pointed_out():
    assert "Euler" in question("sqrt(E^2) = E").notes[0]
    assert "imaginary" in question("V = I R").notes[0]


def test_json_and_statuses(capsys):
    assert main(["-sqrt(x^2) = -x", "--json"]) == 1
    record = json.loads(capsys.readouterr().out)
    assert (record["verdict"], record["evidence"], record["witness"]["point"]) == ("refuted", "interval", {"x": "-1"})
    assert main(["x = x", "--assume", "x > 1", "--assume", "x < 1", "--json"]) == 3
    assert json.loads(capsys.readouterr().out)["verdict"] == "undecided"


def test_a_time_limit_gives_undecided(capsys):
    assert main(["integrate(sin(sin(x)) exp(-x^2), (x, -oo, oo)) = 0", "--timeout", "0.001"]) == 3
    assert "time limit" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("identity", "cause"),
    [
        ("9^9^9^9 = 1", "limit"),
        ("exp(exp(exp(exp(10)))) = 1", "limit"),
        ("sin(" * 200 + "x" + ")" * 200 + " = x", "nested"),
        ("exp(i x) = 1", "imaginary unit"),
        ("oo - oo = 0", "oo may stand only"),
        ("integrate(x, x) = x^2/2", "differentiate it"),
        ("gama(x) = 1", "did you mean 'gamma'"),
        ("__import__('os').getcwd() = 1", "unexpected"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_input_is_one_line(capsys, identity, cause):
    assert main([identity]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1) and cause in err
