"""Manuscripts of a few lines, read or judged in this process."""

import pytest

from derive.manuscript.checking import check_steps
from derive.manuscript.judging.ruling import rule
from derive.manuscript.steps import read_manuscript
from derive.manuscript.store import Store


@pytest.fixture
def read(tmp_path):
    def manuscript(text, name="main.tex", macros=(), **others):
        for file, contents in {name: text, **others}.items():
            (tmp_path / file).parent.mkdir(exist_ok=True)
            (tmp_path / file).write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return read_manuscript(tmp_path / name, [tmp_path / file for file in macros])

    return manuscript


@pytest.fixture
def check(read):
    def checked(text, **options):
        manuscript, store = read(text, **options), Store(None)
        for step in manuscript.steps:
            if step.problem:
                store.put(step.problem, rule(step.problem))
        return check_steps(manuscript, store)

    return checked
