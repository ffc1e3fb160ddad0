"""Formulas become outlines; the differing term is marked; what cannot be drawn stays text."""

from xml.etree import ElementTree

import pytest

from derive.judge.verdict import Formula
from derive.report.maths.layout import lay_out
from derive.report.maths.typesetter import Typesetter


def typeset(latex, text="plain <text>"):
    typesetter = Typesetter()
    return ElementTree.fromstring(typesetter.fill(f"<p>{typesetter(Formula(text, latex))}<svg><!--glyphs--></svg></p>"))


@pytest.mark.parametrize(
    ("printed", "corrected", "marks"),
    [
        ("a - b c + d", "a + b c + d", ("− bc", "+ bc")),
        (r"x = -\left(a - b\right) t", r"x = -\left(a + b\right) t", ("− b", "+ b")),
        (r"t = \frac{r}{9 b}", r"t = \frac{r}{3 b}", ("9", "3")),
        (r"e \nabla f - g = 0", r"e \nabla^{2} f - g = 0", ("∇", "∇^2")),
        ("a = b", "a = b + c", (None, "+ c")),
        ("b = p q", "b = 8 p q", (None, "8")),
        (r"s = \left|p\right| q", r"s = \frac{q}{p}", ("|p|q", "(q/p)")),
        (r"\left(p - y, p - x\right)", r"\left(p - x, p - y\right)", ("y; x", "x; y")),
        ("Z < 1", "Z > 1", ("<", ">")),
        (r"\boldsymbol{u} = 0", "u = 0", ("𝐮", "u")),
    ],
)
def test_the_differing_term_is_marked_and_no_other(printed, corrected, marks):
    for layout, mark in zip((lay_out(printed, corrected), lay_out(corrected, printed)), marks, strict=True):
        assert len(layout.marks) == (len(mark.split(";")) if mark else 0)
        assert layout.spoken.partition(" (marked: ")[2][:-1] == (mark or "")


def test_a_long_formula_is_cut_where_it_may_wrap_and_loses_no_glyph():
    latex = "y = " + " + ".join(rf"\frac{{a_{n}}}{{b}} \left(x - {n}\right)" for n in range(9))
    math, outlines = typeset(latex)
    layout = lay_out(latex)
    assert len(list(math.iter("svg"))) == 9
    assert len(list(math.iter("use"))) == len(layout.glyphs) == 2 + 9 * 8 + 8
    assert len(list(math.iter("rect"))) == 9
    assert {use.get("href")[1:] for use in math.iter("use")} == {path.get("id") for path in outlines}
    assert len(outlines) < 30


def test_a_formula_has_a_text_alternative():
    math = typeset(r"\partial_{t} g \sim \frac{\sqrt{2}}{\mathrm{Pe}} \nabla^{2} \phi^{\dagger}")[0]
    assert (math.get("role"), math.get("aria-label")) == ("img", "∂_t g ∼ ((√(2))/Pe)∇^2 ϕ†")


@pytest.mark.parametrize(
    "latex",
    [
        "",
        r"\frac{a",
        r"\nosuchcommand x",
        r"\text{<b>bold</b>}",
        r"\cancel{x}",
        "速",
        r"\frac{1}{1 + " * 25 + "x" + "}" * 25,
        "x + " * 3000 + "x",
    ],
    ids=["empty", "unclosed", "unknown", "markup", "undrawn", "no-glyph", "deep", "long"],
)
def test_what_cannot_be_drawn_faithfully_is_shown_as_text(latex):
    fallback = typeset(latex)[0]
    assert (fallback.tag, fallback.text, len(fallback)) == ("code", "plain <text>", 0)
