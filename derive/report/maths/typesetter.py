"""Collect a page's formulas, typeset them side by side, and put them in as SVG that wraps like text."""

import re
from collections.abc import Iterable
from functools import partial
from itertools import pairwise

from markupsafe import Markup, escape

from derive.judge.verdict import Formula
from derive.kernel.workers import Job, Progress, run_all
from derive.report.maths.layout import EM, Box, Layout, lay_out

TIME_LIMIT = 30.0  # seconds for one formula
NARROW = 13 * EM  # what fits on any screen, and so is never broken
LONGEST_TEXT = 2000  # characters shown of a formula that is not typeset

_PLACE = re.compile(r"<!--formula (\d+)-->")  # escaped text has no "<", so it cannot forge one of these
_PADDING = 8


class Typesetter:
    """Call it for each formula while the page is written, then pass the page to `fill`."""

    def __init__(self) -> None:
        self._wanted: dict[tuple[Formula, str, bool], int] = {}
        self._glyphs: dict[tuple[str, float], str] = {}

    def __call__(self, formula: Formula, against: Formula | None = None, inline: bool = False) -> Markup:
        key = (formula, against.latex if against else "", inline)
        return Markup(f"<!--formula {self._wanted.setdefault(key, len(self._wanted))}-->")

    def fill(self, page: str, progress: Progress | None = None) -> str:
        """The page with its formulas, and with their outlines in place of `<!--glyphs-->`.

        A formula that cannot be typeset is given as plain text.
        """
        jobs = {key: Job(partial(_laid_out, key[0].latex, *key[1:]), TIME_LIMIT) for key in self._wanted}
        drawn = [
            self._drawn(layout) if isinstance(layout, Layout) else _as_text(formula.text)
            for (formula, *_), layout in run_all(jobs, progress=progress).items()
        ]
        outlines = "\n".join(
            f'<path id="{name}" transform="scale({scale})" d="{_shortened(outline)}"/>'
            for (outline, scale), name in self._glyphs.items()
        )
        return _PLACE.sub(lambda place: drawn[int(place[1])], page).replace("<!--glyphs-->", outlines)

    def _drawn(self, layout: Layout) -> str:
        left, right = layout.extent.x, layout.extent.x + layout.extent.width
        groups = []
        for start, end in _cut(left, right, (x for x, is_between in layout.breaks.items() if is_between)):
            pieces = [self._piece(layout, *span) for span in _cut(start, end, layout.breaks)]
            is_whole = len(pieces) == 1 or (start, end) == (left, right)
            groups.append("".join(pieces) if is_whole else f"<span>{''.join(pieces)}</span>")
        return f'<span class="math" role="img" aria-label="{escape(layout.spoken)}">{"".join(groups)}</span>'

    def _piece(self, layout: Layout, start: int, end: int) -> str:
        top, height = layout.extent.y, layout.extent.height
        first, last = start == layout.extent.x, end == layout.extent.x + layout.extent.width

        def is_here(x: int) -> bool:
            return (first or x >= start) and (last or x < end)

        shapes = []
        for box in layout.marks:
            left, right = max(box.x - _PADDING // 2, start), min(box.x + box.width + _PADDING // 2, end)
            if right - left > 3 * _PADDING:
                above, below = min(box.y, box.y + box.height - EM // 2) - _PADDING, box.y + box.height + _PADDING
                shapes.append(_rectangle(Box(left, above, right - left, below - above), ' class="mark"'))
        shapes += [_rectangle(box) for box in layout.rules if is_here(box.x)]
        for x, y, outline, scale in (glyph for glyph in layout.glyphs if is_here(glyph.x)):
            name = self._glyphs.setdefault((outline, scale), f"g{len(self._glyphs)}")
            shapes.append(f'<use href="#{name}" x="{x}"' + f' y="{y}"' * bool(y) + "/>")
        size = f"width:{(end - start) / EM:g}em;vertical-align:{-(top + height) / EM:g}em"
        return f'<svg viewBox="{start} {top} {end - start} {height}" style="{size}">{"".join(shapes)}</svg>'


def _laid_out(latex: str, against: str, inline: bool) -> Layout | None:
    try:
        return lay_out(latex, against, inline)
    except Exception:  # ziamath refuses in many ways, and none of them calls for a new worker
        return None


def _cut(start: int, end: int, breaks: Iterable[int]) -> list[tuple[int, int]]:
    inside = sorted(x for x in breaks if start + 3 * EM < x < end - EM // 2) if end - start > NARROW else []
    return list(pairwise([start, *inside, end]))


def _rectangle(box: Box, attributes: str = "") -> str:
    return f'<rect{attributes} x="{box.x}" y="{box.y}" width="{box.width}" height="{box.height}"/>'


def _shortened(outline: str) -> str:
    rounded = re.sub(r"-?\d+\.\d+", lambda number: f"{float(number[0]):.2f}".rstrip("0").rstrip("."), outline)
    return re.sub(r" ?([A-Z]) ?| (?=-)", r"\1", rounded)


def _as_text(text: str) -> str:
    return f'<code class="untypeset">{escape(text[:LONGEST_TEXT])}{"…" * (len(text) > LONGEST_TEXT)}</code>'
