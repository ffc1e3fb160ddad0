"""`python -m derive.report` on a user's file: its ledger, its summary, its partial runs and its refusals."""

import html
import re

import pytest

from derive.report.command import main

FALSE = '    section.claim("{id}", "A slip.", Eq(s**2, a**2 + b**2), uses=["1"])\n'
DOUBTED = '    section.claim("{id}", "A guess.", Eq(s, b + a), check=in_doubt, uses=["1"])\n'
TRUE = '    section.claim("{id}", "A truth.", Eq(s - a, b), uses=["{uses}"])\n'
MENDED = '    section.claim("3", "A slip.", Eq(s - a, -b), correction=Eq(s - a, b), uses=["1"])\n'
MISMENDED = '    section.claim("3", "A slip.", Eq(s - a, -b), correction=Eq(s - a, 2 * b), uses=["1"], matters=True)\n'


def first_screen(report):
    markup = re.search(r'(?s)<header>.*?<section id="summary".*?</section>', report.html)[0]
    return " ".join(html.unescape(re.sub("<[^>]*>", "", markup)).split())


def test_the_ledger_holds_each_claim_with_its_forms_its_witness_and_what_it_rests_on(squares):
    ledger = squares.ledger
    assert (squares.status, ledger["format"], ledger["partial"], ledger["conclusion"]) == (0, 1, False, "3")
    assert ledger["counts"] == {"holds": 1, "corrected": 1, "refuted": 0, "undecided": 0, "assumed": 1}
    definition, square, rest = ledger["claims"]
    assert (definition["verdict"], definition["evidence"], definition["detail"]) == ("assumed", None, "It defines s.")
    assert (square["id"], square["equations"], square["uses"]) == ("2", ["2"], ["1"])
    assert (square["verdict"], square["evidence"], square["reaches"]) == ("corrected", "exact", "Every area.")
    assert square["statement"] == {"text": "s**2 = a**2 + a*b + b**2", "latex": "s^{2} = a^{2} + a b + b^{2}"}
    assert square["correction"]["text"] == "s**2 = a**2 + 2*a*b + b**2"
    assert (square["witness"]["residual"]["text"], set(square["witness"]["point"])) == ("a*b", {"a", "b"})
    assert (rest["assumptions"], rest["weakest_evidence"], rest["witness"]) == (["1"], "exact", None)


def test_two_runs_write_the_same_bytes_from_any_folder(report_on, squares):
    first, second = ([path.read_bytes() for path in sorted(run.folder.iterdir())] for run in (squares, report_on()))
    assert len(first) == 2
    assert second == first


def test_a_users_page_has_errata_and_commands_but_none_of_the_papers_exhibits(squares):
    report = squares
    assert "The main result stands, given its assumptions" in first_screen(report)
    assert "1 checked line, 1 of which needs a correction" in first_screen(report)
    assert "One misprint changes a reader’s numbers" in first_screen(report)
    text = html.unescape(report.html)
    assert "python -m derive.report 'my squares.py' --only 2 --out rerun" in text
    assert 'id="erratum-2"' in text
    assert not re.search('id="(figures|calculator)"|Péclet', text)


@pytest.mark.parametrize(
    ("lines", "conclusion", "status", "said", "unsaid"),
    [
        (FALSE.format(id=3), "3", 1, "The main result is refuted", "stands"),
        (DOUBTED.format(id=3), "3", 3, "not established.*no argument was found", "stands"),
        (FALSE.format(id=2) + TRUE.format(id=3, uses=2), "3", 1, r"not established.*\(2\), which is refuted", "stands"),
        (
            FALSE.format(id=2) + TRUE.format(id=3, uses=1),
            "3",
            1,
            r"main result stands.*✗ refuted \(2\)",
            "Every line c",
        ),
        (MENDED, "3", 0, "stands only as corrected.*should read", "result stands,"),
        (MISMENDED, "3", 1, "The main result is refuted", "should read"),
        (TRUE.format(id=3, uses=1), "1", 0, "The main result is assumed, not checked", "stands"),
        (TRUE.format(id=3, uses=1), "", 0, "Every line checked holds, given its assumptions", "main result"),
        (DOUBTED.format(id=2) + TRUE.format(id=3, uses=2), "", 3, "2 lines are undecided", "checked holds"),
        ("", "", 0, "Nothing was checked", "checked holds"),
    ],
    ids=[
        "refuted",
        "undecided",
        "fallen",
        "aside",
        "corrected",
        "miscorrected",
        "assumed",
        "no-main",
        "all-undecided",
        "all-assumed",
    ],
)
def test_the_first_screen_follows_the_verdicts(report_on, lines, conclusion, status, said, unsaid):
    report = report_on(lines=lines, derivation=f'"Squares", [section], conclusion="{conclusion}"')
    assert report.status == status
    assert re.search(said, first_screen(report))
    assert unsaid not in first_screen(report)


def test_a_partial_run_says_so_everywhere_and_prints_its_witnesses(report_on, capsys):
    report_on()
    capsys.readouterr()
    report = report_on("--only", "(2)")
    out, err = capsys.readouterr()
    assert (report.ledger["partial"], report.ledger["only"]) == (True, ["2"])
    assert [claim["id"] for claim in report.ledger["claims"]] == ["1", "2"]
    assert "<title>Partial report" in report.html
    assert "Partial report. It covers 2 of the 3 lines" in first_screen(report)
    assert "did not check the main result, (3)" in first_screen(report)
    assert "stands" not in first_screen(report)
    assert re.search(r"1: assumed\n2: corrected \(exact\)\n.*\n  witness: .*residual a\*b; at a = ", out)
    assert "replaced by a partial one" in err


def test_a_line_that_only_a_full_run_checks_is_owned_up_to(report_on):
    more = '    section.claim("4", "Slow.", Eq(s - a, b), uses=["1"], only_full=True)\n'
    assert "Only a run with --full checks 1 more" in first_screen(report_on(more=more))
    report = report_on("--full", more=more)
    assert (report.ledger["full"], len(report.ledger["claims"])) == (True, 4)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--only", "9.9"], "no claim or equation is called '9.9'"),
        (["missing.py"], "there is no such file"),
        (["--out", "taken"], "it is not a folder"),
        (["--ful"], "--full"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(options, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").touch()
    assert main(options) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_long_numbers_are_printed_up_to_a_stated_limit(report_on):
    lines = """
    with sp.evaluate(True):
        long, longer = sp.factorial(2000), sp.Integer(10) ** 100_000
    section.claim("2", "Long.", Eq(long * a, 2000 * sp.factorial(1999) * a))
    section.claim("3", "Too long.", Eq(longer * a, a), check=lambda line, _: undecided(str(line)))
"""
    _, long, longer = report_on(lines=lines).ledger["claims"]
    assert (long["verdict"], long["statement"]["text"][:12]) == ("holds", "331627509245")
    assert "more than 100000 digits" in longer["statement"]["text"]
    assert "more than 100000 digits, which is the limit" in longer["detail"]
