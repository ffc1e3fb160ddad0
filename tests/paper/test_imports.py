"""The paper and the findings use only the names that the library offers to everyone."""

import ast
from importlib import import_module
from pathlib import Path

DERIVE = Path(__file__).parents[2] / "derive"
LIBRARY = ("derive.calculus", "derive.judge", "derive.kernel", "derive.methods")


def test_every_name_taken_from_the_library_is_public():
    taken = {
        (node.module, name.name)
        for file in (*DERIVE.glob("paper/**/*.py"), *DERIVE.glob("findings/**/*.py"))
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and node.module.startswith(LIBRARY)
        for name in node.names
    }
    assert ("derive.methods", "ito") in taken
    assert taken - {(package, name) for package in LIBRARY for name in import_module(package).__all__} == set()
