"""A derivation's own figures. One that fails costs only itself."""

PLATES = """
from derive.figures import SQUARE, Exhibits, Plate, panel

def broken(full):
    raise RuntimeError("no data")

def line(full):
    axes = panel(SQUARE, "A <line>")
    axes.plot([0, 1], [0, 1])
    yield axes

plates = [Plate(draw.__name__, "A caption.", draw, claims=("3",)) for draw in (broken, line)]
"""


def test_a_figure_that_fails_does_not_lose_the_report(report_on, capsys):
    report = report_on(more=PLATES, derivation='"Squares", [section], exhibits=lambda: Exhibits(plates)')
    assert report.status == 0
    assert "warning: “broken” could not be made: RuntimeError: no data" in capsys.readouterr().err
    assert report.html.count("This figure could not be drawn") == report.html.count('label="A &lt;line&gt;"') == 1
