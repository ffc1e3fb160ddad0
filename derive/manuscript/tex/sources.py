"""The files of a manuscript: finding them inside its folder, decoding them, and setting aside what is not TeX."""

import codecs
import os
import re
from pathlib import Path

from derive.manuscript import limits
from derive.manuscript.tex.tokens import Token, tokenise
from numerics.errors import InputError

MARKDOWN = (".md", ".markdown", ".qmd", ".rmd")
SUFFIXES = (".tex", ".ltx", ".latex", *MARKDOWN)

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_LITERAL = re.compile(
    r"(?P<kept>\\[\\%]|%[^\n]*)"
    r"|\\begin\{(?P<name>[Vv]erbatim\*?|lstlisting|minted|comment|filecontents\*?)\}.*?(?:\\end\{(?P=name)\}|\Z)"
    r"|\\(?:verb\*?|lstinline)(?P<mark>[^A-Za-z\s\[{])[^\n]{0,500}?(?P=mark)"
    r"|\\(?:url|href)\{[^{}#\n]{0,500}\}",
    re.DOTALL,
)
_MARKDOWN_PARTS = re.compile(
    r"\A---\n.*?\n---$"
    r"|^[ >]{0,8}(?P<fence>```+|~~~+) *(?P<language>[^\n`]*)(?P<code>\n.*?)(?:^[ >]*(?P=fence)[`~]* *$|\Z)"
    r"|<!--(?P<comment>.*?)(?:-->|\Z)"
    r"|(?P<ticks>`{1,3})[^`\n]+(?P=ticks)"
    r"|(?P<maths>\$\$(?:(?!\$\$|\n\n[^\n\\$=]*[A-Za-z]{2} [A-Za-z]{2}).){0,20000}\$\$"
    r"|\\begin\{(?P<name>[a-z]+\*?)\}.{0,20000}?\\end\{(?P=name)\})"
    r"|(?P<kept>\\[%$])|(?P<heading>^#{1,6} )|%|\]\([^()\s]*\)|\$(?=\d[^$\n]*(?:$|\s\$\d))",
    re.DOTALL | re.MULTILINE,
)


class Sources:
    """The files that have been opened, under their names relative to the main file's folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.lines: dict[str, list[str]] = {}
        self._bytes = 0

    def tokens(self, path: Path) -> list[Token]:
        text = _decoded(self._read(path), path)
        name = self.name(path)
        self.lines[name] = text.split("\n")
        text = _MARKDOWN_PARTS.sub(_as_tex, text) if path.suffix.lower() in MARKDOWN else _LITERAL.sub(_blank, text)
        return tokenise(text, name)

    def name(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def find(self, name: str, suffix: str, beside: str) -> Path | None:
        """The file that a command in the file `beside` names, if it is there. One outside the folder is refused."""
        for folder in (self.folder, (self.folder / beside).parent):
            for path in (folder / (name + suffix), folder / name):
                if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.folder)):
                    raise InputError("it is outside the manuscript's folder")
                if os.path.isfile(path):
                    return path
        return None

    def _read(self, path: Path) -> bytes:
        if not os.path.isfile(path):
            raise InputError(f"cannot read {path}: {'it is not a file' if os.path.exists(path) else 'no such file'}")
        try:
            with open(path, "rb") as stream:
                contents = stream.read(limits.FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from error
        self._bytes += len(contents) + 1000  # so that empty files cannot be included without end
        if len(contents) > limits.FILE_BYTES:
            raise InputError(f"{path} is larger than the limit of {limits.FILE_BYTES / 1e6:g} MB for one file")
        if self._bytes > limits.TOTAL_BYTES:
            raise InputError(f"with {path}, the manuscript is larger than the limit of {limits.TOTAL_BYTES / 1e6:g} MB")
        return contents


def _decoded(contents: bytes, path: Path) -> str:
    """UTF-8, UTF-16 and UTF-32 are told by their bytes, and anything else is taken for Windows-1252."""
    encoding = next((name for mark, name in _MARKS.items() if contents.startswith(mark)), "utf-8")
    if encoding == "utf-8" and contents.count(0) > len(contents) / 4:
        encoding = "utf-16-le" if contents[1::2].count(0) > contents[::2].count(0) else "utf-16-be"
    try:
        text = contents.decode(encoding)
    except UnicodeDecodeError:
        text = contents.decode("cp1252", errors="replace")
    if "\0" in text or text.startswith("%PDF-"):
        raise InputError(f"{path} is not a text file")
    return re.sub(r"\r+\n|\r", "\n", text)


def _blank(match: re.Match[str]) -> str:
    """Nothing in the place of the match, with the lines after it keeping their numbers."""
    return match["kept"] or " " + "%\n" * match[0].count("\n")


def _as_tex(match: re.Match[str]) -> str:
    if match["maths"]:
        return re.sub(r"(?<=\n)[ \t]*(?=\n)", "%", re.sub(r"(?<=\n) *(> *)+(?![=\d])", "", match["maths"]))
    if match["heading"]:
        return r"\section "
    if (match["language"] or "").strip(" {}") == "math":
        return rf"\[{match['code']}\]"
    if directive := re.match(r"\s*derive\s*:(.*)", match["comment"] or "", re.DOTALL):
        return rf"\derivecomment{{{directive[1]}}}"
    return _blank(match)
