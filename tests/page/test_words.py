"""An author's words gain links and typography, and keep their meaning."""

import pytest

from derive.report.words import prose, sentence


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("by (2), not (3) or Z(2)", 'by <a href="#claim-2">(2)</a>, not (3) or Z(2)'),
        ("-1.5e-06 to 2e+10", "−1.5&nbsp;×&nbsp;10<sup>−6</sup> to 2&nbsp;×&nbsp;10<sup>10</sup>"),
        ("Pe^(−1/2), x^(2) and ε^4", "Pe<sup>−1/2</sup>, x<sup>2</sup> and ε<sup>4</sup>"),
        ("b-root-2 in a1e5 has Dₜ", "b-root-2 in a1e5 has D<sub>t</sub>"),
        ("<b> & 'c'", "&lt;b&gt; &amp; &#39;c&#39;"),
    ],
)
def test_prose(text, expected):
    assert prose(text, {"2": "claim-2"}) == expected


def test_a_symbol_that_opens_a_sentence_keeps_its_case():
    texts = ["the sides differ", "a is positive", "a vector is added.", "dx is small"]
    assert list(map(sentence, texts)) == ["The sides differ.", "a is positive.", "A vector is added.", "dx is small."]
