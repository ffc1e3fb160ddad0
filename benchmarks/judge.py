"""Put derivations of known truth to the judge: python benchmarks/judge.py [CASES] [--first N] [--workers N]

Case number n is made from the seed n. The status is 1 if any verdict is false.
"""

import argparse
import random
import sys
import time
from collections import Counter
from multiprocessing import Pool

from constructed import constructed

from derive.judge import decide

SECONDS = 3


def tried(seed):
    case, start = constructed(random.Random(seed)), time.process_time()
    outcome = decide(case.statement, case.premises, case.conditions, seconds=SECONDS, simplest=False)
    return seed, case.kind, case.is_true, str(outcome.verdict), time.process_time() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=int, nargs="?", default=20_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--workers", type=int)
    parser.add_argument("--list", action="store_true", help="print the seed of each case that is undecided")
    options = parser.parse_args()
    counts, seconds, false = Counter(), Counter(), 0
    with Pool(options.workers) as pool:
        seeds = range(options.first, options.first + options.cases)
        for seed, kind, is_true, verdict, spent in pool.imap(tried, seeds, chunksize=20):
            is_false = verdict == ("refuted" if is_true else "holds")
            if is_false or (options.list and verdict == "undecided"):
                print(
                    f"{'FALSE VERDICT' if is_false else 'undecided'}: seed {seed}, {kind}, {is_true}, {spent:.1f} s",
                    flush=True,
                )
            false += is_false
            for name in (kind, "all"):
                counts[name, is_true] += 1
                counts[name, is_true, "decided"] += verdict != "undecided" and not is_false
                seconds[name] += spent
    print(f"{'kind':14}{'true':>7}{'hold':>8}{'false':>7}{'refuted':>9}{'s each':>8}")
    for name in sorted(seconds, key=lambda name: (name == "all", name)):
        yes, no = counts[name, True], counts[name, False]
        shares = [counts[name, truth, "decided"] / max(count, 1) for truth, count in ((True, yes), (False, no))]
        print(f"{name:14}{yes:7}{shares[0]:8.1%}{no:7}{shares[1]:9.1%}{seconds[name] / (yes + no):8.3f}")
    print(f"{false} false verdicts")
    sys.exit(bool(false))


if __name__ == "__main__":
    main()
