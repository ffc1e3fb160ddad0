"""`python -m numerics`: one module a subcommand, imported only when it is run.

A subcommand's module has a docstring (its help), `EXAMPLES` (command lines), `configure(parser)` and
`run(arguments) -> int`. Results go to standard output; warnings and progress to standard error.
"""

import importlib
import sys
from collections.abc import Sequence

from numerics.cli.console import Parser, run_command
from numerics.cli.process import terminable
from numerics.errors import InputError
from numerics.grammar.names import quoted, suggestion

PROGRAM = "python -m numerics"
SUBCOMMANDS = {
    "constant": "Soward's S, Υ and other constants, to any number of digits",
    "z": "the inertial factor Z(α)",
    "diffusivity": "the effective diffusivity D, from Pe, St and β or from physical quantities",
    "spread": "the mean and variance of a cloud's displacement, against time",
    "flow": "the stagnation points and cells of a stream function",
}
_EXAMPLES = (
    f"{PROGRAM} constant soward --digits 30",
    f"{PROGRAM} z -10 0 10",
    f"{PROGRAM} diffusivity --pe 1000 --st 0.01 --beta 0",
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand and return the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    with terminable():
        return run_command(lambda: _dispatch(words))


def _dispatch(words: list[str]) -> int:
    if not words:
        raise InputError(f"name a command: {', '.join(SUBCOMMANDS)} (--help describes them)")
    name, *rest = words
    if name in ("-h", "--help"):
        listing = "\n".join(f"  {command:13}{summary}" for command, summary in SUBCOMMANDS.items())
        description = f"Dispersion of inertial particles in cellular flows.\n\ncommands:\n{listing}"
        Parser(PROGRAM, description, _EXAMPLES, usage="%(prog)s COMMAND [--help] ...").print_help()
        return 0
    if name not in SUBCOMMANDS:
        hint = suggestion(name, SUBCOMMANDS) or f"; the commands are {', '.join(SUBCOMMANDS)}"
        raise InputError(f"unknown command {quoted(name)}{hint}")
    module = importlib.import_module(f"numerics.cli.{name}")
    parser = Parser(f"{PROGRAM} {name}", module.__doc__ or SUBCOMMANDS[name], module.EXAMPLES)
    module.configure(parser)
    return module.run(parser.read(rest))
