import shlex

import pytest

from numerics.cli import main


@pytest.fixture
def diffusivity_command(capsys):
    """Runs `python -m numerics diffusivity` in this process, and gives its status, output and errors."""

    def run(line, *more):
        status = main(["diffusivity", *shlex.split(line), *map(str, more)])
        return status, *capsys.readouterr()

    return run
