"""Plant errors in every checked statement and in the lines that it uses, and count those that the checks catch.

Exit status: 0 if none survives; 1 if one does, if a claim does not depend on a line that it uses, or if a claim is
refuted to begin with; 2 for bad input; 3 if a claim is undecided.
"""

import argparse
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from numerics.cli.console import FINE, REFUTED, UNDECIDED, Parser, print_json, run_command, warn

if TYPE_CHECKING:
    from derive.mutation.trial import Campaign

EXAMPLES = ("python -m derive.mutate --only 4.11", "python -m derive.mutate my_derivation.py --json")


def main(argv: Sequence[str] | None = None) -> int:
    parser = Parser("python -m derive.mutate", __doc__, EXAMPLES)
    parser.add_argument("file", nargs="?", metavar="FILE.py", help="your own derivation, which is run as Python")
    parser.add_argument(
        "--only", nargs="+", action="extend", default=[], metavar="EQUATION", help="mutate only these claims"
    )
    parser.add_argument("--list", action="store_true", help="also list the equivalent and the undecided mutants")
    parser.add_argument("--json", action="store_true", help="print the counts as one JSON object")
    return run_command(lambda: _run(parser.read(argv)))


def _run(arguments: argparse.Namespace) -> int:
    from derive.kernel import Verdict
    from derive.kernel.workers import long_integers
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
    with long_integers():
        _show(campaign, arguments)
    if campaign.count(Fate.SURVIVED) or campaign.idle or Verdict.REFUTED in campaign.unsound.values():
        return REFUTED
    return UNDECIDED if campaign.unsound else FINE


def _show(campaign: "Campaign", arguments: argparse.Namespace) -> None:
    import sympy as sp

    from derive.mutation.trial import DECLARED, UNFINISHED, WEAKER, Fate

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
        "weaker": sum(t.fate is Fate.EQUIVALENT and t.detail.startswith(WEAKER) for t in campaign.trials),
        "declared": sum(trial.detail == DECLARED for trial in campaign.trials),
        "unfinished": sum(trial.detail.startswith(UNFINISHED) for trial in campaign.trials),
        "survived": campaign.count(Fate.SURVIVED),
        "claims": len({trial.claim.id for trial in campaign.trials}),
        "edges": len(campaign.edges),
        "idle": len(campaign.idle),
    }
    if counts["unfinished"]:
        warn(f"the check did not finish on {counts['unfinished']} of the mutants, which count as caught (see --list)")
    if arguments.json:
        print_json(counts | {"listed": listed, "idle_edges": [{"id": id, "uses": u} for id, u in campaign.idle]})
        return
    for entry in listed:
        print("{fate}: {id} ({kind}): {statement}".format(**entry), *filter(None, [entry["detail"]]), sep=": ")
    for id, used in campaign.idle:
        print(f"idle: {id} uses {used}, but still holds whatever slip is planted in {used}")
    if counts["declared"]:
        print("{declared} of the equivalent mutants are true only on their author's word".format(**counts))
    print("{edges} uses of an earlier line were corrupted: {idle} idle".format(**counts))
    print(
        "{mutants} mutants of {claims} claims: {caught} caught ({refuted} with a witness), "
        "{equivalent} equivalent, {survived} survived".format(**counts)
    )


if __name__ == "__main__":
    sys.exit(main())
