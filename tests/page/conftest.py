"""A small derivation of a user's own, a way to report on it, and a real browser."""

import json
import os
import shutil
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest

from derive.report.command import main

HEAD = """
import sympy as sp
from sympy import Eq
from derive.calculus import Field
from derive.kernel import Derivation, Section, holds, identity, undecided

a, b, s = sp.symbols("a b s", positive=True)

def in_doubt(statement, given):
    return undecided("no argument was found")

with Section("Squares", "From (1) to (3).") as section:
    section.assume("1", "The sum.", Eq(s, a + b), reason="It defines s.")
"""
SOUND = """
    section.claim("2", "Its square.", Eq(s**2, a**2 + a * b + b**2), uses=["1"],
                  correction=Eq(s**2, a**2 + 2 * a * b + b**2), reaches="Every area.", matters=True)
    section.claim("3", "What is left.", Eq(s**2 - a**2, b * (2 * a + b)), uses=["2"])
"""


@dataclass
class Report:
    status: int
    folder: Path

    @property
    def html(self):
        return (self.folder / "derivation.html").read_text(encoding="utf-8")

    @property
    def ledger(self):
        return json.loads((self.folder / "derivation.json").read_bytes())


def report(folder, *options, lines=SOUND, more="", derivation='"Squares", [section], conclusion="3"'):
    """Write a user's file, and run the command on it."""
    file = folder / "my squares.py"
    file.write_text(f"{HEAD}{lines}{more}\nderivation = Derivation({derivation})\n", encoding="utf-8")
    return Report(main([str(file), "--out", str(folder / "out"), *options]), folder / "out")


@pytest.fixture
def report_on(tmp_path):
    return partial(report, tmp_path)


@pytest.fixture(scope="session")
def report_once(tmp_path_factory):
    """The same, for a report that several tests share."""
    return lambda *options, **parts: report(tmp_path_factory.mktemp("report"), *options, **parts)


@pytest.fixture(scope="session")
def squares(report_once):
    return report_once()


@pytest.fixture(scope="session")
def calculator_report(report_once):
    """A small page that carries the paper's calculator."""
    imports = "from derive.figures import Exhibits\nfrom derive.paper.calculator import CALCULATOR"
    return report_once(
        lines="", more=imports, derivation='"D", [section], exhibits=lambda: Exhibits(widgets=[CALCULATOR])'
    )


@pytest.fixture(scope="session")
def browser():
    unavailable = pytest.fail if os.environ.get("REQUIRE_CHROMIUM") else pytest.skip
    names = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else ["chromium", "chromium-browser"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable(f"the page is tested in Chromium, and {names[0]!r} was not found: install it, or set CHROMIUM")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        unavailable("the page is tested through Playwright, which is not installed")
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture(scope="module")
def visit(browser):
    """`with visit(folder) as page` opens a report. There must be no error, and no request but that for the file."""

    @contextmanager
    def opened(folder, **settings):
        address, trouble = (folder / "derivation.html").resolve().as_uri(), []
        with browser.new_context(**{"viewport": {"width": 1280, "height": 800}, "offline": True} | settings) as context:
            page = context.new_page()
            page.on("console", lambda message: trouble.append(message.text))
            page.on("pageerror", lambda error: trouble.append(error.message))
            page.on("request", lambda asked: asked.url.startswith((address, "data:")) or trouble.append(asked.url))
            page.goto(address)
            yield page
        assert trouble == []

    return opened
