"""The one Matplotlib style, and the one way to save a figure.

Figures are built from `matplotlib.figure.Figure`, never through `pyplot`, so no window or global state is involved.
"""

import io
import os
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from numerics.errors import InputError
from numerics.files import write_atomically

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
FORMATS = ("png", "svg", "pdf")

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=[BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY]),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "image.cmap": "cividis",
    "legend.frameon": False,
    "savefig.dpi": 150,
    "svg.hashsalt": "inertial-dispersion",
}
_NO_DATES: dict[str, dict[str, None]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None, "Type": None, "Format": None},
    "pdf": {"CreationDate": None},
}


def style() -> AbstractContextManager[None]:
    """Build figures inside `with style():`."""
    return matplotlib.rc_context(_STYLE)


def figure_format(path: str | os.PathLike[str]) -> str:
    """The format that a file name asks for. Call it before a long computation, to refuse early."""
    suffix = Path(path).suffix.lower().lstrip(".")
    if suffix not in FORMATS:
        raise InputError(f"cannot draw {path}: the name must end in .png, .svg or .pdf")
    return suffix


def render(figure: Figure, kind: str) -> bytes:
    """The figure as the bytes of a file, with no timestamp in them."""
    buffer = io.BytesIO()
    with style():
        figure.savefig(buffer, format=kind, metadata=_NO_DATES[kind])
    return buffer.getvalue()


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write the figure atomically, in the format that the name asks for."""
    write_atomically(path, render(figure, figure_format(path)))
