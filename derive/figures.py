"""What a derivation may put on its page besides claims: figures, and widgets such as a calculator.

A figure is a few small panels, each its own SVG, so that they stack on a phone and follow the page's colours.
"""

import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from markupsafe import escape
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from numerics.plotting import BLUE, render, style

GREY = "#888888"  # legible on a light page and on a dark one
# Sizes in inches: for two panels in a row, without and with a legend below; for three; and for four.
WIDE, TALL, SQUARE, SMALL = (5.0, 3.6), (5.0, 4.4), (3.5, 3.3), (2.6, 2.9)

_ON_THE_PAGE: dict[Any, Any] = {"axes.facecolor": "none", "figure.facecolor": "none", "axes.titlesize": "medium"}


@dataclass(frozen=True)
class Plate:
    """`draw(full)` yields the panels. The caption says what is drawn, and leaves judging it to `claims`."""

    title: str
    caption: str
    draw: Callable[[bool], Iterator[Axes]]
    claims: tuple[str, ...] = ()
    across: int = 2
    in_paper: int = 0

    def panels(self, full: bool) -> list[str]:
        prefix = f"p{zlib.crc32(f'{self.title}{self.caption}'.encode(errors='replace')):x}-"
        with style(), matplotlib.rc_context(_ON_THE_PAGE):
            return [_inline(axes, f"{prefix}{index}-") for index, axes in enumerate(self.draw(full))]


@dataclass(frozen=True)
class Widget:
    """A part of the page with templates of its own: ID.html and ID.css, in the folder `templates` of `package`.

    The template sees what `data()` returned as `data`, which is None if it failed.
    """

    id: str
    title: str
    package: str
    data: Callable[[], Any]


@dataclass(frozen=True)
class Exhibits:
    """Give a derivation a function that returns this: `Derivation(..., exhibits=lambda: Exhibits([plate]))`."""

    plates: Sequence[Plate] = ()
    introduction: str = ""
    widgets: Sequence[Widget] = ()


def panel(size: tuple[float, float], description: str, **settings: Any) -> Axes:
    """Empty axes. The description is what a screen reader says."""
    figure = Figure(figsize=size)
    figure.set_label(description)
    return figure.add_subplot(**settings)


def quarter_cell(axes: Axes) -> None:
    """Frame the square [0, π]²."""
    ticks, labels = [0, np.pi / 2, np.pi], ["0", "π/2", "π"]
    axes.set(xlim=(0, np.pi), ylim=(0, np.pi), aspect=1, xticks=ticks, yticks=ticks)
    axes.set(xticklabels=labels, yticklabels=labels)
    axes.spines[:].set_visible(True)


def _inline(axes: Axes, prefix: str) -> str:
    figure = axes.get_figure(root=True)
    assert figure is not None
    svg = render(figure, "svg").decode()
    box = re.search(r'viewBox="[^"]*"', svg)
    assert box is not None
    body = svg[svg.index(">", box.end()) + 1 :].replace("xlink:href", "href")
    body = re.sub(r"(?s)<(style|metadata)\b.*?</\1>|<!--.*?-->", "", body)
    # Ids must be unique in the page, and black is the page's ink.
    names = {
        name: f"{prefix}{n}" for n, name in enumerate(dict.fromkeys(re.findall(r'(?:href="|url\()#([^")]+)', body)))
    }
    body = re.sub(r' id="([^"]+)"', lambda found: f' id="{names[found[1]]}"' if found[1] in names else "", body)
    body = re.sub(r'(href="#|url\(#)([^")]+)', lambda found: found[1] + names[found[2]], body)
    body = body.replace("#000000", "currentColor").replace(BLUE.lower(), "var(--blue)")
    body = re.sub(r' d="[^"]*"', lambda path: re.sub(r"(\.\d\d)\d+", r"\1", path[0]), body)
    body = re.sub(r"\s+", " ", body).replace("> <", "><")
    return f'<svg {box[0]} role="img" aria-label="{escape(figure.get_label())}">{body}'
