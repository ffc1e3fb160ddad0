"""The manual's examples, run as they are printed."""

import doctest
import importlib
import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
ENTRY = {"numerics": "numerics.cli", "derive.report": "derive.report.command"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


COMMANDS = [
    pytest.param(command, output, id=f"{page.stem}: {command[10:60]}")
    for page in PAGES
    for block in blocks(page, "console")
    for command, _, output in (
        example.partition("\n") for example in f"\n{block}".replace("\\\n", "").split("\n$ ")[1:]
    )
]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(("command", "output"), COMMANDS)
def test_a_command_prints_what_the_manual_shows(command, output, capsys):
    _, _, module, *arguments = shlex.split(command, comments=True)
    status = importlib.import_module(ENTRY.get(module, module)).main(arguments)
    printed = capsys.readouterr()
    assert status != 2, printed.err
    assert doctest.OutputChecker().check_output(output.strip(), printed.out.strip(), FLAGS), printed.out


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "pycon")], ids=lambda page: page.stem)
def test_python_gives_what_the_manual_shows(page):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert outcome.attempted
    assert not outcome.failed


def test_the_tutorial_quotes_its_example():
    quotes = blocks(ROOT / "docs" / "own-derivation.md", "python")
    example = (ROOT / "examples" / "taylor_pipe.py").read_text()
    assert quotes
    assert [quote for quote in quotes if quote not in example] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_resolves(page):
    prose = re.sub(r"`[^`\n]+`", "", page.read_text())
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^) ]+)\)", prose)):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor and linked.suffix == ".md":
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
