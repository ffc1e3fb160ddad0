"""Plant errors in every checked statement, and count those that the checks catch.

Exit status: 0 if none survives; 1 if one does, or a claim is refuted to begin with; 3 if a claim is undecided.
"""

import argparse
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from numerics.cli.frame import FINE, REFUTED, UNDECIDED, Parser, print_json, run_command, warn

if TYPE_CHECKING:
    from derive.mutation.trial import Campaign

EXAMPLES = ("python -m derive.mutate --only 4.11", "python -m derive.mutate my_derivation.py --json")


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser("python -m derive.mutate", __doc__, EXAMPLES)
    parser.add_argument("file", nargs="?", metavar="FILE.py", help="your own derivation, which is run as Python")
    parser.add_argument("--only", nargs="+", default=[], metavar="EQUATION", help="mutate only these claims")
    parser.add_argument("--list", action="store_true", help="also list the equivalent and the undecided mutants")
    parser.add_argument("--json", action="store_true", help="print the counts as one JSON object")
    return run_command(lambda: _run(parser.read(argv)))


def _run(arguments: argparse.Namespace) -> int:
    from derive.kernel import Verdict
    from derive.loading import load
    from derive.mutation.trial import Fate, mutate
    from derive.progress import progress_bar

    derivation = load(arguments.file)
    with progress_bar("mutating") as progress:
        campaign = mutate(derivation, arguments.only, progress)
    for id, verdict in campaign.unsound.items():
        warn(f"{id} is {verdict} as it stands, so it was not mutated")
    for id in campaign.unmutated:
        warn(f"{id} has no place for any of the slips")
    _show(campaign, arguments)
    if campaign.count(Fate.SURVIVED) or Verdict.REFUTED in campaign.unsound.values():
        return REFUTED
    return UNDECIDED if campaign.unsound else FINE


def _show(campaign: "Campaign", arguments: argparse.Namespace) -> None:
    import sympy as sp

    from derive.mutation.trial import Fate

    shown = (Fate.SURVIVED, Fate.EQUIVALENT, Fate.UNDECIDED) if arguments.list else (Fate.SURVIVED,)
    listed = [
        {"id": t.claim.id, "fate": t.fate, "kind": t.mutant.kind, "detail": t.detail}
        | {"statement": sp.sstr(t.mutant.statement, order="none")}
        for t in campaign.trials
        if t.fate in shown
    ]
    counts = {
        "mutants": len(campaign.trials),
        "caught": campaign.count(Fate.REFUTED, Fate.UNDECIDED),
        "refuted": campaign.count(Fate.REFUTED),
        "equivalent": campaign.count(Fate.EQUIVALENT),
        "survived": campaign.count(Fate.SURVIVED),
        "claims": len({trial.claim.id for trial in campaign.trials}),
    }
    if arguments.json:
        print_json(counts | {"listed": listed})
        return
    for entry in listed:
        print("{fate}: {id} ({kind}): {statement}".format(**entry), *filter(None, [entry["detail"]]), sep=": ")
    print(
        "{mutants} mutants of {claims} claims: {caught} caught ({refuted} with a witness), "
        "{equivalent} equivalent, {survived} survived".format(**counts)
    )


if __name__ == "__main__":
    sys.exit(main())
