"""What every command shares: values that start with a minus, suggestions, help, and exit statuses."""

import importlib
import shlex
import subprocess
import sys

import pytest

from derive import check
from numerics.cli import SUBCOMMANDS, main
from numerics.cli.console import Parser, print_json, run_command
from numerics.errors import AccuracyError, InputError


@pytest.fixture
def parser():
    parser = Parser("prog", "About.", ["prog 1"])
    parser.add_argument("values", nargs="*")
    parser.add_argument("--flow")
    parser.add_argument("--method", choices=["cell", "brownian"])
    return parser


def test_values_may_start_with_a_minus(parser):
    arguments = parser.read(["-1/3", "-1e3", "−10", "-pi", "--flow", "-sin x"])
    assert (arguments.values, arguments.flow) == (["-1/3", "-1e3", "−10", "-pi"], "-sin x")
    assert parser.read(["--flow=-sin x"]).flow == "-sin x"


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--flwo", "x"], "did you mean '--flow'"),
        (["--flo", "x"], "did you mean '--flow'"),
        (["-flow", "x"], "did you mean '--flow'"),
        (["--zzz"], "unknown option '--zzz'"),
        (["--method", "Cell"], "did you mean 'cell'"),
        (["--method", "zzz"], "choose from cell, brownian"),
        (["--flow"], "expected one argument"),
    ],
)
def test_slips_get_a_suggestion(parser, words, cause):
    with pytest.raises(InputError, match=cause):
        parser.read(words)


@pytest.mark.parametrize(
    ("error", "status", "line"),
    [
        (InputError("two\nlines \x1b[31m"), 2, "error: two lines ?[31m\n"),
        (AccuracyError("not reached"), 3, "error: not reached\n"),
        (MemoryError(), 3, "error: out of memory\n"),
        (KeyboardInterrupt(), 130, "interrupted\n"),
    ],
)
def test_errors_become_a_line_and_a_status(capsys, error, status, line):
    def command():
        raise error

    assert run_command(command) == status
    assert capsys.readouterr() == ("", line)


def test_a_fault_is_never_taken_for_a_refutation(capsys):
    assert run_command(lambda: 1 // 0) == 3
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_json_is_strict():
    with pytest.raises(ValueError, match="JSON"):
        print_json({"value": float("nan")})


@pytest.mark.parametrize(("words", "cause"), [([], "name a command"), (["difusivity"], "did you mean 'diffusivity'")])
def test_commands_are_named(capsys, words, cause):
    assert main(words) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_help_has_examples_that_parse(capsys, name):
    assert main([name, "--help"]) == 0
    assert f"examples:\n  python -m numerics {name}" in capsys.readouterr().out
    module, parser = importlib.import_module(f"numerics.cli.{name}"), Parser(name, "", [])
    module.configure(parser)
    for example in module.EXAMPLES:
        parser.read(shlex.split(example.replace("\\\n", ""))[4:])


@pytest.mark.parametrize("command", [main, check.main])
def test_the_other_helps_have_examples(capsys, command):
    assert command(["--help"]) == 0
    assert "examples:\n  python -m " in capsys.readouterr().out


def test_a_closed_pipe_and_a_plain_terminal_leave_no_traceback(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    command = [sys.executable, "-m", "numerics", "constant"]
    plain = subprocess.run(command, capture_output=True, check=False)
    assert (plain.returncode, plain.stderr) == (0, b"")
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)
