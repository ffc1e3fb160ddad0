"""What every command shares: reading arguments, and turning errors into one line and an exit status.

Exit status: 0 fine; 1 something is refuted; 2 bad input; 3 undecided, or the accuracy asked for was not reached;
130 interrupted; 141 the reader of standard output went away; 143 terminated.
"""

import argparse
import codecs
import io
import json
import os
import re
import sys
import traceback
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NoReturn

from numerics.errors import InputError, NumericsError
from numerics.grammar.names import quoted, suggestion

FINE, REFUTED, BAD_INPUT, UNDECIDED, INTERRUPTED, BROKEN_PIPE, TERMINATED = 0, 1, 2, 3, 130, 141, 143

_OPTION = re.compile(r"-h|--|--[A-Za-z][\w-]*(=.*)?", re.DOTALL)
_IN_ASCII = {
    **{"−": "-", "–": "-", "—": "--", "±": "+/-", "×": "x", "·": "*", "≈": "~", "≠": "!=", "≤": "<=", "≥": ">="},
    **{"≪": "<<", "≫": ">>", "→": "->", "∞": "oo", "√": "sqrt ", "∫": "integral", "∑": "sum", "∂": "d", "∇": "grad "},
    **{"′": "'", "’": "'", "“": '"', "”": '"', "°": " deg", "µ": "u", "½": "1/2", "⟨": "<", "⟩": ">", "†": "+"},
}


class Terminated(KeyboardInterrupt):
    """SIGTERM, for a command that takes it as it takes Ctrl-C."""


class Parser(argparse.ArgumentParser):
    """An argument parser that takes `-1/3` and `-sin x` for values, and raises `InputError` with a suggestion."""

    def __init__(self, prog: str, description: str, examples: Sequence[str], usage: str | None = None) -> None:
        super().__init__(
            prog=prog,
            usage=usage,
            description=description,
            epilog="examples:\n" + "\n".join(f"  {example}" for example in examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def read(self, argv: Sequence[str] | None = None) -> argparse.Namespace:
        """Parse the arguments. Use this in place of `parse_args`."""
        words = list(sys.argv[1:] if argv is None else argv)
        self._refuse_unknown_options(words[: words.index("--")] if "--" in words else words)
        # argparse takes whatever starts with a hyphen for an option; a leading space hides it.
        hidden = {" " + word: word for word in words if word.startswith("-") and not _OPTION.fullmatch(word)}
        arguments = self.parse_args([" " + word if " " + word in hidden else word for word in words])

        def restored(value: Any) -> Any:
            if isinstance(value, list):
                return [restored(item) for item in value]
            return hidden.get(value, value) if isinstance(value, str) else value

        return argparse.Namespace(**{name: restored(value) for name, value in vars(arguments).items()})

    def error(self, message: str) -> NoReturn:
        if choice := re.match(r"argument (\S+): invalid choice: '(.*)' \(choose from (.*)\)$", message, re.DOTALL):
            known = choice[3].replace("'", "").split(", ")
            hint = suggestion(choice[2], known) or f"; choose from {', '.join(known)}"
            raise InputError(f"{choice[1]}: unknown choice {quoted(choice[2])}{hint}")
        raise InputError(f"{message} (see {self.prog} --help)")

    def _refuse_unknown_options(self, words: Iterable[str]) -> None:
        known = [option for action in self._actions for option in action.option_strings]
        for word in words:
            option = word.partition("=")[0]
            if (_OPTION.fullmatch(word) and option not in known) or (len(option) > 2 and "-" + option in known):
                hint = suggestion(option, known) or f" (see {self.prog} --help)"
                raise InputError(f"unknown option {quoted(option)}{hint}")


def run_command(command: Callable[[], int]) -> int:
    """Call `command` and return its exit status, or that of the error that ends it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelled")
    try:
        try:
            return command()
        finally:
            sys.stdout.flush()
    except NumericsError as error:
        return report_error(error)
    except SystemExit as stop:  # argparse leaves this way after --help
        return stop.code if isinstance(stop.code, int) else BAD_INPUT
    except KeyboardInterrupt as stop:
        return report_interruption(stop)
    except BrokenPipeError:
        # Python flushes standard output once more on exit, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except (OSError, MemoryError) as error:
        print(f"error: {_one_line(error) or 'out of memory'}", file=sys.stderr)
        return UNDECIDED
    except Exception:  # A fault of ours must not leave with Python's status 1, which here means "refuted".
        traceback.print_exc()
        return UNDECIDED


def report_error(error: NumericsError, where: str = "") -> int:
    """Print the error as one line, and return its exit status."""
    print(f"error: {where}{_one_line(error)}", file=sys.stderr)
    return BAD_INPUT if isinstance(error, InputError) else UNDECIDED


def report_interruption(stop: KeyboardInterrupt, remark: str = "") -> int:
    """Say that the command was stopped, and return its exit status."""
    word, status = ("terminated", TERMINATED) if isinstance(stop, Terminated) else ("interrupted", INTERRUPTED)
    print(word + remark, file=sys.stderr)
    return status


def warn(message: str) -> None:
    """Print a warning as one line on standard error."""
    print(f"warning: {_one_line(message)}", file=sys.stderr)


def print_json(record: Mapping[str, Any]) -> None:
    """Print one result as one line of strict JSON."""
    print(json.dumps(record, allow_nan=False), flush=True)


def spelled(text: str) -> str:
    """The text as standard output will show it, with `beta` for a β that it cannot encode. Align columns on this."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "spelled").decode(encoding)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    letters = error.object[error.start : error.end]
    letters = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda power: "^" + unicodedata.normalize("NFKC", power[0]), letters)
    return "".join(map(_in_ascii, letters)), error.end


def _in_ascii(letter: str) -> str:
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(letter, "")):
        name = greek[2].lower().replace("lamda", "lambda")
        return name if greek[1] == "SMALL" else name.capitalize()
    plain = _IN_ASCII.get(letter) or unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return plain or letter.encode("ascii", "backslashreplace").decode()


codecs.register_error("spelled", _spell)


def _one_line(message: object) -> str:
    return "".join(letter if letter.isprintable() else "?" for letter in " ".join(str(message).split()))
