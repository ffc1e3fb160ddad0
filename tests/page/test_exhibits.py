"""A figure that fails costs only itself."""

from dataclasses import replace

from derive.kernel import Derivation, Section
from derive.report import figures
from derive.report.command import main
from derive.report.figures.plate import SQUARE, panel


def broken(full):
    raise RuntimeError("no data")


def line(full):
    axes = panel(SQUARE, "A <line>")
    axes.plot([0, 1], [0, 1])
    yield axes


def test_a_figure_that_fails_does_not_lose_the_report(monkeypatch, tmp_path, capsys):
    section = Section("Little")
    section.assume("1", "Nothing more.", reason="It is enough here.")
    monkeypatch.setattr("derive.paper.derivation", Derivation("Little", [section]))
    monkeypatch.setattr(
        figures, "PLATES", [replace(figures.PLATES[0], title=f.__name__, draw=f) for f in (broken, line)]
    )
    assert main(["--out", str(tmp_path)]) == 0
    assert "warning: the figure “broken” could not be made: RuntimeError: no data" in capsys.readouterr().err
    page = (tmp_path / "derivation.html").read_text(encoding="utf-8")
    assert page.count("This figure could not be drawn") == page.count('aria-label="A &lt;line&gt;"') == 1
