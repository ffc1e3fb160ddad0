"""From files to steps: displays, macros, inputs, Markdown, encodings and limits."""

import codecs

import pytest

from derive.manuscript import limits
from derive.manuscript.reading.printing import plain
from numerics.errors import InputError


def readings(manuscript):
    return [" = ".join(map(plain, step.sides)) if step.sides else step.unread.token for step in manuscript.steps]


def places(manuscript):
    return [(step.file, step.line) for step in manuscript.steps]


DISPLAYS = {
    r"\begin{equation}\begin{split} a &= b \\ &\quad + c \\ &= d. \end{split}\end{equation}": [
        "a = b + c",
        "b + c = d",
    ],
    r"\begin{eqnarray} a &=& b \nonumber\\[2mm] c &=& 1 \end{eqnarray}": ["a = b", "c = 1"],
    r"\begin{multline*} a = b \\ - c \end{multline*}": ["a = b - c"],
    r"\begin{alignat}{2} a &= b &\qquad c &= 1 \end{alignat}": ["a = b", "c = 1"],
    r"$$ a = b \quad\text{and}\quad c = 1, \qquad x > 0 $$": ["a = b", "c = 1"],
    r"\[ a = b \le c = 1 \approx 2 \]": ["a = b", "c = 1"],
    r"\[ \boxed{a = \underbrace{b}_{\text{small}}} \tag{3} \]": ["a = b"],
    r"\[ \framed{a = b} \]": [r"\framed"],
    r"\[ r_1, r_2 = \pm 1 \]": [","],
    r"\[ a_n = 1, \quad n = 0, 1, \ldots \]": ["a_n = 1"],
    r"Let $L$ be a linear operator. \[ L y = 0 \]": ["L"],
    r"\[ a \overset{!}{=} b \]": ["="],
    "% \\[ a = 1 \\]\n\\iffalse \\[ a = 2 \\] \\fi \\verb|$$|": [],
    "\\begin{verbatim}\\[ a = 3 \\]\\end{verbatim} $a = 4$": [],
}


@pytest.mark.parametrize(("text", "steps"), DISPLAYS.items())
def test_each_equals_sign_of_a_display_is_a_step(read, text, steps):
    assert readings(read(text)) == steps


def test_macros_come_from_the_preamble_a_style_file_and_the_command_line(read):
    text = r"""\usepackage{own}\newcommand{\half}[1][1]{\frac{#1}{2}}\def\be{\begin{equation}}\def\ee{\end{equation}}
    \DeclareMathOperator{\Cov}{Cov}\be \half + \half[\kB] = \Cov(X, Y) \sq{T} \ee"""
    others = {"own.sty": r"\newcommand\kB{k_B}", "defs.tex": r"\def\sq#1{#1^2}"}
    assert readings(read(text, macros=["defs.tex"], **others)) == [r"1/2 + k_B/2 = \mathrm{Cov}(X, Y)*T^2"]


def test_inputs_are_followed_inside_the_folder_only(read, tmp_path):
    (tmp_path / "outside.tex").write_text(r"\[ z = 1 \]")
    text = "\\input{part}\n\\include{../outside}\n\\input{absent}\n\\[ a = 1 \\]"
    manuscript = read(text, name="book/main.tex", **{"book/part.tex": "\n\\[ b = 2 \\]\\input{main}"})
    assert places(manuscript) == [("part.tex", 2), ("main.tex", 4)]
    assert [warning.split(": ")[-1] for warning in manuscript.warnings] == [
        "it is being read already, so the inclusion is circular",
        "it is outside the manuscript's folder",
        "there is no such file",
    ]


def test_markdown_is_read_without_its_code_and_prices(read):
    text = "# 5% of $3\n\n```\n$$ a = 1 $$\n```\n\n$$\nb = 2\n$$\n\n<!-- derive: skip -->\n```math\nc = 3\n```\n"
    manuscript = read(text, name="notes.md")
    assert places(manuscript) == [("notes.md", 8), ("notes.md", 13)]
    assert [bool(step.settled) for step in manuscript.steps] == [False, True]


@pytest.mark.parametrize(
    "encoded",
    [
        lambda text: codecs.BOM_UTF8 + text.encode(),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
    ],
)
def test_the_encoding_and_the_line_ends_change_nothing(read, encoded):
    manuscript = read(encoded("Péclet % a comment\n\n\\[ a = 2 × 3 \\]\n"))
    assert (readings(manuscript), places(manuscript)) == (["a = 2*3"], [("main.tex", 3)])


@pytest.mark.parametrize(
    ("broken", "reason"),
    [
        (r"\[ a = \frac{1}{2 \]", "never closed"),
        (r"\begin{equation} a = 1", "never closed"),
        (r"\def\loop{\loop x} \[ a = \loop \]", "recursive"),
        (r"\def\a{xxxxxxxxxx}\def\b{\a\a\a\a\a\a}\def\c{\b\b\b\b\b\b}\def\e{\c\c\c\c\c\c\c} \[ a = \e \]", "limit"),
        (r"\[ a = " + "(" * 500 + "1" + ")" * 500 + r" \]", "limit"),
        (r"\[ a = " + r"\sin" * 900 + r" x \]", "limit"),
        (r"\[ a = " + r"\sum_i" * 500 + r" x \]", "limit"),
        (r"\[ a = " + "9" * 400 + r" \]", "limit"),
    ],
    ids=lambda value: value[:25],
)
def test_a_broken_display_costs_only_itself(read, broken, reason):
    first, second = read(broken + "\n\n\\[ b = 2 \\]").steps
    assert reason in str(first.unread)
    assert second.sides


@pytest.mark.parametrize(
    ("contents", "message"),
    [(b"x" * (limits.FILE_BYTES + 1), "larger than the limit"), (b"%PDF-1.5", "not a text file")],
    ids=["huge", "pdf"],
)
def test_a_file_that_is_no_manuscript_is_refused(read, contents, message):
    with pytest.raises(InputError, match=message):
        read(contents)


def test_a_comment_that_is_not_understood_is_reported(read):
    manuscript = read("\\[ a = b \\] % derive: asume n\n\\[ a = c \\] % derive: uses eq:none\n")
    assert [warning[:36] for warning in manuscript.warnings] == [
        f"main.tex:{n}: the comment is ignored: " for n in (1, 2)
    ]
