"""The page: one HTML file that needs no network, no maths font and no script."""

from collections import defaultdict
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from derive.kernel import Evidence, Verdict
from derive.kernel.runner import Progress
from derive.kernel.verdict import Formula
from derive.report import sources, summary, words
from derive.report.exhibits import Exhibits
from derive.report.graph import NODE_HEIGHT, graph
from derive.report.maths.typesetter import Typesetter
from derive.report.run import Run, printed


def page(run: Run, exhibits: Exhibits, progress: Progress | None = None) -> str:
    environment = Environment(
        loader=PackageLoader("derive.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    typesetter = Typesetter()
    used_by = defaultdict(list)
    for result in run:
        for used in dict.fromkeys(result.claim.uses):
            used_by[used].append(result.claim.id)
    environment.filters.update(
        anchor=words.anchor,
        capital=words.capital,
        counted=words.counted,
        coverage=summary.coverage,
        label=words.label,
        place=words.place,
        printed=printed,
        prose=partial(words.prose, anchors=words.equation_anchors(run)),
        rerun_command=partial(sources.rerun_command, run),
        sentence=words.sentence,
        source=sources.check_source,
        tally=summary.tally,
    )
    environment.globals.update(
        Evidence=Evidence,
        Formula=Formula,
        NODE_HEIGHT=NODE_HEIGHT,
        SIGNS=words.SIGNS,
        Verdict=Verdict,
        exhibits=exhibits,
        graph=graph(run),
        headline=summary.headline(run),
        math=typesetter,
        run=run,
        used_by=used_by,
    )
    return typesetter.fill(environment.get_template("page.html").render(), progress)
