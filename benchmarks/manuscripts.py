"""How much of a folder of manuscripts is read and shown to hold, how fast, and how many planted slips are found.

    python benchmarks/manuscripts.py FOLDER [--macros FILE ...] [--sample 150] [--plant 150] [--seed 0]

Every alarm is printed, to be read. `--sample` prints steps beside their readings, to be compared. `--plant` changes
one character or one power in the text of a step that holds, and reads the file again.
"""

import argparse
import os
import random
import re
import shutil
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path

from derive.manuscript.checking import Checked, check_steps
from derive.manuscript.reading.printing import plain
from derive.manuscript.steps import Step, read_manuscript
from derive.manuscript.store import Store
from derive.manuscript.tex.sources import SUFFIXES

# What is looked for in the text, and what is put in its place, given the letters of the line.
SLIPS: dict[str, tuple[str, Callable[[str, Sequence[str], random.Random], str]]] = {
    "sign": (r"[+-]", lambda old, *_: "+" if old == "-" else "-"),
    "digit": (r"(?<!_)(?<!_\{)[1-9]", lambda old, _, chooser: chooser.choice([d for d in "123456" if d != old])),
    "power lost": (r"\^(\d|\{\d\})", lambda *_: ""),
    "factor lost": (r"(?<=[ (+{-])[2-9] ?(?=[a-z]|\\(?!right|,|;)[a-z])", lambda *_: ""),
    "letter": (
        r"(?<![\\A-Za-z_])(?<!_\{)(?<!rm\{)[a-cf-hj-z](?![A-Za-z(])",
        lambda _, letters, chooser: chooser.choice(letters),
    ),
}


def processor_time() -> float:
    return sum(os.times()[:4])


def measure(files: list[Path], macros: list[Path]) -> dict[Path, list[Checked]]:
    results, start, clock = {}, processor_time(), time.monotonic()
    for file in files:
        results[file] = check_steps(read_manuscript(file, macros), Store(None))
        print(f"{file.name:28}{tally(results[file])}", flush=True)
    every = [one for checked in results.values() for one in checked]
    print(f"{'all':28}{tally(every)}")
    spent = 500 * (processor_time() - start) / max(len(every), 1), 500 * (time.monotonic() - clock) / max(len(every), 1)
    print("for 500 steps: {:.0f} s of processor time, {:.0f} s by the clock".format(*spent))
    for one in every:
        if one.ruling.verdict == "refuted":
            print(f"alarm at {one.id}: {one.step.source}\n    {(one.ruling.suggestion or {}).get('slip')} {one.uses}")
        elif one.is_suspect:
            print(f"suspect at {one.id}: {one.step.source}\n    {one.ruling.detail}")
    return results


def tally(checked: list[Checked]) -> str:
    counts, read = Counter(one.ruling.verdict for one in checked), sum(bool(one.step.sides) for one in checked)
    alone, whole = sum(one.ruling.verdict == "holds" and not one.uses for one in checked), max(len(checked), 1)
    return (
        f"{len(checked):5} steps, {read:4} read ({read / whole:4.0%}), {counts['holds']:4} hold "
        f"({counts['holds'] / whole:6.1%}; {alone} alone), {counts['refuted']} refuted"
    )


def planted(
    file: Path, before: list[Step], step: Step, macros: list[Path], chooser: random.Random
) -> tuple[str, str, list[Checked]] | None:
    """The kind of slip, the line with it, and the verdicts on the steps that it changes. None if no slip fits."""
    place = before.index(step)
    path = file.parent / step.file
    original = path.read_bytes()
    lines = original.decode(errors="replace").split("\n")
    line = lines[step.line - 1]
    letters = re.findall(SLIPS["letter"][0], step.source) or ["x"]
    choices = [(kind, match) for kind, (pattern, _) in SLIPS.items() for match in re.finditer(pattern, line)]
    for kind, match in chooser.sample(choices, min(len(choices), 6)):
        lines[step.line - 1] = line[: match.start()] + SLIPS[kind][1](match[0], letters, chooser) + line[match.end() :]
        path.write_text("\n".join(lines), encoding="utf-8")
        after = read_manuscript(file, macros)
        path.write_bytes(original)
        if len(after.steps) == len(before) and after.steps[place].sides not in (None, step.sides):
            changed = [new for old, new in zip(before, after.steps, strict=True) if old.sides != new.sides]
            for other in after.steps:
                other.problem = other.problem if other in changed else None
            checked = check_steps(after, Store(None))
            return kind, lines[step.line - 1], [checked[place], *(one for one in checked if one.step in changed)]
    return None


def plant(
    folder: Path, results: dict[Path, list[Checked]], macros: list[Path], count: int, chooser: random.Random
) -> None:
    holding = [(file, one) for file, checked in results.items() for one in checked if one.ruling.verdict == "holds"]
    tried: Counter[str] = Counter()
    found: Counter[str] = Counter()
    others: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(folder, Path(scratch, "copy"), copy_function=shutil.copyfile))
        for file, one in chooser.sample(holding, len(holding)):
            if tried.total() == count:
                break
            if not (
                result := planted(
                    copy / file.relative_to(folder), [c.step for c in results[file]], one.step, macros, chooser
                )
            ):
                continue
            kind, line, verdicts = result
            is_found = any(other.ruling.verdict == "refuted" for other in verdicts)
            if not is_found:
                print(f"missed at {one.id} ({kind}, {verdicts[0].ruling.verdict}): {line.strip()}")
                print(f"    {verdicts[0].ruling.detail}")
                others["still true"] += verdicts[0].ruling.verdict == "holds"
                others["listed as suspect"] += any(other.is_suspect for other in verdicts)
            tried[kind] += 1
            found[kind] += is_found
    print(
        f"planted {tried.total()}, found {found.total()}:",
        ", ".join(f"{kind} {found[kind]}/{tried[kind]}" for kind in tried),
    )
    print("of the rest:", ", ".join(f"{count} {what}" for what, count in others.items()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--macros", type=Path, nargs="+", default=[])
    for option in ("--sample", "--plant", "--seed"):
        parser.add_argument(option, type=int, default=0)
    arguments = parser.parse_args()
    found = (path for path in sorted(arguments.folder.rglob("*")) if path.suffix.lower() in SUFFIXES)
    files = [path for path in found if path.stem != "README" and path not in arguments.macros]
    results = measure(files, arguments.macros)
    read = [one for checked in results.values() for one in checked if one.step.sides]
    for one in random.Random(arguments.seed).sample(read, min(arguments.sample, len(read))):
        print(f"{one.id}: {one.step.source}\n    {' = '.join(map(plain, one.step.sides or ()))}")
    if arguments.plant:
        plant(arguments.folder, results, arguments.macros, arguments.plant, random.Random(arguments.seed))


if __name__ == "__main__":
    main()
