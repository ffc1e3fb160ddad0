"""A table with one case a row, and the same rows with their results added."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import Any

from numerics.dispersion import cases
from numerics.dispersion.cases import Case, Outcome
from numerics.dispersion.catalogue import ALTERNATIVES, GRAVITY, PARAMETERS, PHYSICAL, in_words, is_physical
from numerics.dispersion.headers import MAX_COLUMNS, Column, checked_unit, find_header, read_column, resembles_input
from numerics.dispersion.methods import Progress
from numerics.dispersion.numerals import read_numeral, split_quantity
from numerics.dispersion.request import Settings, read_settings
from numerics.dispersion.result import ENTRIES
from numerics.dispersion.sweep import flattened
from numerics.errors import InputError
from numerics.grammar import read_float
from numerics.grammar.names import quoted
from numerics.spreadsheet import DecimalMark, csv_lines, read_text, records

MAX_ROWS = 100_000
MAX_CELLS = 5_000_000
FORMAT = 1
Record = tuple[int, list[str]]  # the line on which a row begins, and its cells


@dataclass(frozen=True)
class Row:
    """The `cells` of a row as they were typed, by heading, and its `outcome`: a `Diffusivity` or a `Failure`."""

    line: int
    cells: dict[str, str]
    outcome: Outcome

    def as_dict(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return self.outcome.as_dict() | {"line": self.line, "cells": self.cells}


def tabulate(file: str | os.PathLike[str], *, method: str = "asymptotic", **options: Any) -> list[Row]:
    """The result for each row of a CSV file. A bad row gives a `Failure`, and a bad file raises `InputError`.

    The keywords are those of `diffusivity` and of `Experiment`. One value for each fills in what the table lacks.
    """
    if "molecular_diffusivity" in options:
        options["diffusivity"] = options.pop("molecular_diffusivity")
    given = {name: options.pop(name, None) for name in (*PARAMETERS, *GRAVITY, *PHYSICAL, "plane")}
    settings = read_settings(method, **options)
    table = read_table(file, {name: value for name, value in given.items() if value is not None})
    return [table.row(record, settings.numbered(number)) for number, record in enumerate(table.records, 1)]


def read_table(file: str | os.PathLike[str], defaults: Case, spelled: Callable[[str], str] = in_words) -> "Table":
    """`defaults` fill in missing columns and empty cells. `spelled` names one of them in a message."""
    text = read_text(file)
    try:
        delimiter, above = find_header(text)
        (_, headings), *rows = islice(records(text, delimiter), above, above + MAX_ROWS + 2)
        if len(rows) > MAX_ROWS or len(headings) > MAX_COLUMNS or len(rows) * len(headings) > MAX_CELLS:
            raise InputError(f"the limits are {MAX_ROWS} rows, {MAX_COLUMNS} columns and {MAX_CELLS} cells: split it")
        return Table(headings, rows, delimiter, defaults, spelled)
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


class Table:
    """The rows of a file, ready to be solved one at a time. `warnings` concern the file as a whole."""

    def __init__(
        self, headings: list[str], rows: list[Record], delimiter: str, defaults: Case, spelled: Callable[[str], str]
    ) -> None:
        while not headings[-1].strip() and not any(_cell(cells, len(headings) - 1) for _, cells in rows):
            headings.pop()
        self._headings = [heading.strip() for heading in headings]
        self._defaults = {
            name: read_float(value, name) if name in PARAMETERS else value for name, value in defaults.items()
        }
        self._columns = _columns(self._headings)
        self.records = rows[1:] if rows and self._take_units(rows[0][1]) else rows
        if not self.records:
            raise InputError("the table has a header, but no rows")
        named = {column.name for column in self._columns.values()}
        self.warnings = list(self._doubts(named, spelled))
        try:
            physical = is_physical({*named, *defaults}, spelled)
        except InputError as error:
            unread = [quoted(heading) for index, heading in enumerate(self._headings) if index not in self._columns]
            raise InputError(f"{error}{'; columns not read: ' * bool(unread)}{', '.join(unread[:8])}") from None
        filled = {index: {_cell(cells, index) for _, cells in self.records} - {""} for index in self._columns}
        for index, (name, unit) in self._columns.items():
            if name in PHYSICAL and filled[index] and not (unit or any(split_quantity(c)[1] for c in filled[index])):
                raise InputError(f"the column {quoted(headings[index])} has no unit: add one in brackets to its name")
        in_file = DecimalMark.of(chain(*filled.values()), DecimalMark.usual(delimiter))
        self._decimals = {index: DecimalMark.of(cells, in_file) for index, cells in filled.items()}
        self._added = _added({*named, *defaults}, physical, named)
        self._keys = _distinct([*self._headings, *self._added])

    def row(self, record: Record, settings: Settings, progress: Progress | None = None) -> Row:
        line, cells = record
        outcome: Outcome
        try:
            outcome = cases.attempt(self._case(cells), settings, progress)
        except InputError as error:
            outcome = cases.failure({}, settings, error)
        padded = [*cells, *[""] * len(self._headings)]
        return Row(line, dict(zip(self._keys[: len(self._headings)], padded, strict=False)), outcome)

    def heading(self) -> str:
        """The first line of the output."""
        return csv_lines([[*self._headings, *self._keys[len(self._headings) :]]])

    def line(self, row: Row) -> str:
        results = flattened(row.outcome) | {"format": FORMAT}
        return csv_lines([[*row.cells.values(), *map(results.get, self._added)]])

    def _case(self, cells: list[str]) -> Case:
        if surplus := [cell for cell in cells[len(self._headings) :] if cell.strip()]:
            raise InputError(
                f"the row has more cells than the header, from {quoted(surplus[0])} on: a comma may need quotes"
            )
        case = {}
        for index, (name, unit) in self._columns.items():
            if cell := _cell(cells, index):
                case[name] = _as_option(
                    self._decimals[index].with_point(cell, PARAMETERS.get(name) or in_words(name)), name, unit
                )
        overruled = {name for pair in (*ALTERNATIVES, ("plane", "settling")) if case.keys() & pair for name in pair}
        case = {name: value for name, value in self._defaults.items() if name not in overruled} | case
        for name, _ in self._columns.values():
            if name in PARAMETERS and name not in case:
                raise InputError(f"{PARAMETERS[name]} is missing: its cell is empty")
        return case

    def _take_units(self, cells: list[str]) -> bool:
        """If the row under the header holds only units, move them into the header."""
        units = {index: _cell(cells, index).strip("[]()") for index in self._columns}
        if not any(units.values()) or "1" in units.values():
            return False
        try:
            read = {index: checked_unit(unit, self._columns[index].name) for index, unit in units.items()}
        except InputError:
            return False
        for index, unit in read.items():
            name, own = self._columns[index]
            if unit and own and unit != own:
                raise InputError(f"the column {quoted(self._headings[index])} has a second unit, {quoted(unit)}")
            if unit and not own:
                self._columns[index] = Column(name, unit)
                self._headings[index] += f" [{unit}]"
        return True

    def _doubts(self, named: set[str], spelled: Callable[[str], str]) -> Iterator[str]:
        for index, heading in enumerate(self._headings):
            if index not in self._columns and resembles_input(heading) and not heading.startswith("si_"):
                yield f"the column {quoted(heading)} is carried along, and is not read"
        for name in self._defaults:
            if name in named:
                yield f"the table has a column for {in_words(name)}, so {spelled(name)} fills only its empty cells"
        if "st" in {*named, *self._defaults} and "beta" not in {*named, *self._defaults}:
            yield "beta was not given, so β = 0: particles far denser than the fluid"


def _cell(cells: list[str], index: int) -> str:
    """Without the apostrophe by which a spreadsheet marks text."""
    return cells[index].strip().removeprefix("'") if index < len(cells) else ""


def _as_option(cell: str, name: str, unit: str) -> str | float:
    """The cell as an option would give it. A unit in the cell overrules that of the column."""
    if name == "plane":
        return cell
    number, own_unit = split_quantity(cell)
    if not number or (own_unit and name in PARAMETERS):
        raise InputError(f"{PARAMETERS.get(name) or in_words(name)}: {quoted(cell)} is not a number")
    if own_unit or unit or name in PHYSICAL:
        return cell if own_unit else f"{cell} {unit}"
    return read_numeral(number, PARAMETERS.get(name, name))


def _columns(headings: list[str]) -> dict[int, Column]:
    """The columns that are read, by position. In an earlier output, Pe, St and β may be results and not inputs."""
    columns = {index: column for index, heading in enumerate(headings) if (column := read_column(heading))}
    if {"pe", "si_value", "failure"} <= set(headings) and any(name in PHYSICAL for name, _ in columns.values()):
        columns = {index: column for index, column in columns.items() if index < headings.index("pe")}
    first: dict[str, int] = {}
    for index, (name, _) in columns.items():
        if first.setdefault(name, index) != index:
            raise InputError(f"the columns {quoted(headings[first[name]])} and {quoted(headings[index])} are both read")
    return columns


def _added(given: set[str], physical: bool, named: set[str]) -> list[str]:
    """The columns of results that can apply. A parameter that the table holds is not repeated."""
    gravity = bool(given & {"settling", "plane"})
    columns = [name for name in (*PARAMETERS, "alpha", *(GRAVITY if gravity else ())) if name not in named]
    columns += ["value", "error", "log10_value", *ENTRIES, *(f"{name}_error" for name in ENTRIES if gravity)]
    columns += ["formula_error", "relaxation_time"]
    if physical:
        inputs = [name for name in PHYSICAL if name in given and name != "viscosity"]
        inputs += ["dynamic_viscosity", "kinematic_viscosity"] * ("viscosity" in given)
        results = ["value", "error", "log10_value", *ENTRIES * gravity, "relaxation_time", "settling_speed"]
        columns += [f"si_{name}" for name in (*results, *["fall"] * gravity, *inputs)]
    return [*columns, "method", "flow", "warnings", "failure", "format"]


def _distinct(names: list[str]) -> list[str]:
    """The names, with _2, _3 and so on after those that have come before."""
    kept: dict[str, None] = {}
    for name in names:
        kept[next(each for n in count(1) if (each := f"{name}_{n}" if n > 1 else name) not in kept)] = None
    return list(kept)
