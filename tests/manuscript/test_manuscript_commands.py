"""`derive.report` on a manuscript, and `derive.check` on LaTeX."""

import json

import pytest

from derive import check
from derive.kernel import workers
from derive.manuscript import store
from derive.report.command import main

SOUND = "\\[ (a + 1)^2 = a^2 + 2a + 1 \\]\n\\[ a^2 + b^2 = 1 \\]\n"


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book").mkdir()

    def run(text, *options):
        (tmp_path / "book" / "main.tex").write_text(text)
        status = main(["book/main.tex", "--out", "out", *options])
        return status, capsys.readouterr().out, json.loads((tmp_path / "out" / "derivation.json").read_text())

    return run


def test_a_slip_is_placed_for_an_editor_and_in_the_ledger(report, tmp_path):
    (tmp_path / "book" / "part.tex").write_text("\n\\[ 2 (x + 3) = 2x + 5 \\]")
    status, printed, ledger = report(SOUND + "\\input{part}\\[ y = \\own \\]")
    assert status == 1
    assert printed.startswith("book/part.tex:2: refuted: ")
    assert "4 steps: 3 read, 1 held, 1 refuted, 0 assumed, 2 undecided (1 unread)" in printed
    holding, _, slip, unread = ledger["claims"]
    assert (slip["file"], slip["line"], slip["suggestion"]["latex"]) == ("part.tex", 2, r"2 \cdot (x + 3) = 2\,x + 6")
    assert (holding["evidence"], holding["suggestion"], unread["unread"]) == ("exact", None, r"\own")


def test_a_suspect_is_listed_but_is_no_alarm(report, tmp_path):
    status, printed, ledger = report(r"\[ \int_0^\infty e^{kx}\,dx = -\frac{1}{k} \]")
    assert (status, ledger["counts"]["undecided"]) == (0, 1)
    assert printed.startswith("book/main.tex:1: undecided: the sides seem to differ: perhaps ")
    assert 'id="suspects"' in (tmp_path / "out" / "derivation.html").read_text()


def test_only_strict_minds_an_undecided_step(report):
    assert report(SOUND)[0] == 0
    status, printed, _ = report(SOUND, "--strict")
    assert (status, printed[:41]) == (3, "book/main.tex:2: undecided: needs context")


def test_a_second_run_judges_only_what_changed(report, monkeypatch, tmp_path):
    counts, run_jobs = [], workers.run_jobs
    monkeypatch.setattr(workers, "run_jobs", lambda jobs: counts.append(len(jobs)) or run_jobs(jobs))
    first = report(SOUND)
    assert report(SOUND) == first
    assert report("A new line.\n" + SOUND + "\\[ 2 + 2 = 4 \\]")[2]["claims"][0]["line"] == 2
    monkeypatch.setattr(store, "release", lambda: "the next")
    report(SOUND)
    (tmp_path / "out" / store.FILE).write_text('{"format": 1, "rele')
    assert report(SOUND) == first
    assert counts == [2, 1, 2, 2]


def test_the_authors_text_stays_text(report, tmp_path):
    hostile = "<script>alert(1)</script>"
    report(f"\\[ \\text{{{hostile} &#x3C;b}} = 1 \\label{{{hostile}}} \\] \\input{{{hostile}}}")
    page = (tmp_path / "out" / "derivation.html").read_text()
    assert "<script" not in page
    assert page.count("&lt;script&gt;") >= 3


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ([r"\int_0^1 x^2\,dx = \frac13"], 0),
        ([r"$\sqrt{\rho_0^2} = \rho_0$"], 1),
        ([r"\sqrt{\rho_0^2} = \rho_0", "--assume", "rho_0 > 0"], 0),
        ([r"\sqrt{\bar x^2} = \bar x", "--assume", r"\bar x \ge 0"], 0),
        ([r"\frac{a}{b} = a/bc"], 2),
        ([r"\frac12 = 0.5 = 1/2"], 2),
        ([r"x^{2} = x \quad\text{if } x = 1"], 2),
    ],
)
def test_one_identity_may_be_typed_in_latex(arguments, status):
    assert check.main(arguments) == status
