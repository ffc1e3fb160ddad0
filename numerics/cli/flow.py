"""The stagnation points and cells of a 2π-periodic stream function, and whether it traps heavy particles.

The velocity is u = (∂ψ/∂y, −∂ψ/∂x). Heavy particles are trapped when Z(α) > 1 for some α > 0: they then disperse
less than passive ones.
"""

import argparse
from collections.abc import Iterable
from dataclasses import asdict
from math import pi

from numerics.cli.console import FINE, Parser, print_json, spelled
from numerics.flow import Flow
from numerics.flow.records import Cell, StagnationPoint, Trapping

EXAMPLES = (
    'python -m numerics flow "sin x sin y"',
    'python -m numerics flow "3/4 sin x sin y + 1/4 sin(3x) sin(3y)" --plot flow.png',
    'python -m numerics flow "sin x sin y + 0.3 cos x cos y" --json',
)


def configure(parser: Parser) -> None:
    parser.add_argument("psi", metavar="PSI", help="the stream function, in x and y, in quotes")
    parser.add_argument("--plot", metavar="FILE", help="draw the streamlines, b(ψ) and Z(α): .png, .svg or .pdf")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    if arguments.plot is not None:
        from numerics.plotting import figure_format

        figure_format(arguments.plot)
    flow = Flow(arguments.psi)
    points, cells = flow.stagnation_points, flow.cells
    trapping = flow.trapping if flow.is_cellular else None
    if arguments.json:
        print_json(
            {
                "flow": str(flow),
                "cellular": flow.is_cellular,
                "stagnation_points": list(map(asdict, points)),
                "cells": list(map(asdict, cells)),
                "trapping": trapping and asdict(trapping),
            }
        )
    else:
        print("\n\n".join([f"ψ = {flow}", _points(points), _cells(cells), _verdict(trapping)]))
    if arguments.plot is not None:
        from numerics.flow.picture import draw
        from numerics.plotting import save

        save(draw(flow), arguments.plot)
    return FINE


def _points(points: tuple[StagnationPoint, ...]) -> str:
    rows = [(f"{point.x / pi:.4f}", f"{point.y / pi:.4f}", f"{point.psi:.6g}", _kind(point)) for point in points]
    return _table(f"Stagnation points in one period: {len(points)}", ("x/π", "y/π", "ψ", "kind"), rows)


def _kind(point: StagnationPoint) -> str:
    if point.kind == "curve":
        return "on a curve of stagnation points"
    return f"degenerate {point.kind}" if point.degenerate else point.kind


def _cells(cells: tuple[Cell, ...]) -> str:
    rows = [
        (
            " ".join(f"({centre.x / pi:.3f}, {centre.y / pi:.3f})" for centre in cell.centres),
            f"{cell.psi:.6g}",
            f"{cell.area / (2 * pi) ** 2:.2%}",
            f"{cell.circulation:.5g}",
            "counter-clockwise" if cell.counterclockwise else "clockwise",
            ", ".join(dict.fromkeys(f"{level:.6g}" for level in cell.attractors)) or "none",
        )
        for cell in cells
    ]
    heads = ("centres/π", "ψ at edge", "area", "circulation", "sense", "attracting ψ")
    return _table(f"Cells in one period: {len(cells)}", heads, rows)


def _verdict(trapping: Trapping | None) -> str:
    if trapping is None:
        return "The flow has open streamlines, so it has no Z: use `diffusivity --method cell`."
    if not trapping.trapped:
        return (
            f"Heavy particles are not trapped: F = ∫ b/a dψ ≥ 0, to within {trapping.error:.0e}, so Z(α) < 1 for α > 0."
        )
    where = "large enough α" if trapping.onset is None else f"α > {trapping.onset:.4g}"
    return f"Heavy particles are trapped: F = ∫ b/a dψ falls to {trapping.least_F:.4g}, and Z(α) > 1 for {where}."


def _table(title: str, heads: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = [tuple(map(spelled, heads)), *rows]
    if len(lines) == 1:
        return title
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join([title, *("  " + "  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)])
