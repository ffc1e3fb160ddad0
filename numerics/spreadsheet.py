"""CSV files as spreadsheets save them and as they open them. Nothing here knows what the columns mean."""

import codecs
import csv
import io
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from numerics.errors import InputError
from numerics.grammar.names import quoted

MAX_BYTES = 20_000_000
DELIMITERS = (",", ";", "\t", "|")

_MARKED = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_FORMULA = re.compile(r"\s*[-+=@＝＋－＠]|[\t\r\n]")
_SIGNED_NUMBER = re.compile(r"\s*[-+][0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?\s*")
_DIGITS = re.compile(r"\s*[-+−]?([0-9]*(?:[.,][0-9]+)+)([eE][-+]?[0-9])?")
_SPACED = re.compile(r"\s*[-+−]?[1-9][0-9]{0,2}(?:[ \u00a0\u2009\u202f'’][0-9]{3})+(?![0-9])")
_MAY_BE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32, or the Western encoding of Windows or of an old Mac."""
    try:
        with open(path, "rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB: split it")
    if data.startswith(_WORKBOOKS):
        raise InputError(f"{path} is a workbook or an archive: save the sheet as CSV")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.rstrip("\x1a")
    raise InputError(f"{path} is not text in a known encoding: save it as CSV in UTF-8")


def _encodings(data: bytes) -> list[str]:
    if marked := [encoding for mark, encoding in _MARKED if data.startswith(mark)]:
        return marked[:1]
    even, odd = data[::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return ["utf-16-be" if even > odd else "utf-16-le"]
    return ["utf-8", *["cp1252"] * (b"\n" in data or b"\r" not in data), "mac-roman"]


def records(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not empty, with the line on which it begins."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            # A quote that is never closed swallows the rows after it.
            if any(cell.count("\n") and cell.count(delimiter) for cell in cells):
                rest = io.StringIO(text, newline=None).readlines()[line - 1 : reader.line_num]
                if "".join(rest).count('"') % 2:
                    raise csv.Error("a quotation mark is not closed")
            if any(map(str.strip, cells)):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: {error}") from None


@dataclass(frozen=True)
class DecimalMark:
    """The marks that a column is seen to use for decimals. They settle whether 1,050 or 1.050 is over a thousand."""

    seen: frozenset[str]

    @classmethod
    def usual(cls, delimiter: str) -> "DecimalMark":
        return cls(frozenset("" if delimiter == ";" else "."))

    @classmethod
    def of(cls, cells: Iterable[str], otherwise: "DecimalMark") -> "DecimalMark":
        """The marks in the cells that can only be decimal ones, if there are any."""
        found = {match[1] for cell in set(cells) if (match := _DIGITS.match(cell)) and not _is_doubtful(match)}
        seen = {marks[0] for digits in found if len(marks := re.findall("[.,]", digits)) == 1}
        return cls(frozenset(seen)) if seen else otherwise

    def with_point(self, cell: str, name: str) -> str:
        """The cell with a decimal point in place of a decimal comma, and with no spaces between its thousands."""
        if spaced := _SPACED.match(cell):
            cell = re.sub(r"[\s'’]", "", spaced[0]) + cell[spaced.end() :]
        if not (match := _DIGITS.match(cell)):
            return cell
        mark, *more = re.findall("[.,]", match[1])
        if more or (_is_doubtful(match) and self.seen != {mark}):
            raise InputError(
                f"{name}: the {'comma' if mark == ',' else 'point'} in {quoted(cell)} may separate thousands: "
                "save the numbers with no such separator, and with one kind of decimal mark"
            )
        return cell.replace(",", ".", 1) if mark == "," else cell


def _is_doubtful(match: re.Match[str]) -> bool:
    return not match[2] and bool(_MAY_BE_THOUSANDS.fullmatch(match[1]))


def csv_lines(rows: Iterable[Sequence[Any]]) -> str:
    """CSV in which None is empty, and text that a spreadsheet would run as a formula has an apostrophe before it."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerows([_as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return buffer.getvalue()


def _as_text(cell: str) -> str:
    return "'" + cell if _FORMULA.match(cell) and not _SIGNED_NUMBER.fullmatch(cell) else cell
