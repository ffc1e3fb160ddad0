"""The page: one HTML file that needs no network, no maths font and no script."""

from collections import defaultdict
from functools import partial

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from derive.judge.verdict import Formula
from derive.kernel import Evidence, Verdict
from derive.kernel.workers import Progress
from derive.report import sources, summary, words
from derive.report.errata import errata
from derive.report.exhibits import Drawn
from derive.report.graph import NODE_HEIGHT, graph
from derive.report.maths.typesetter import Typesetter
from derive.report.run import Run, printed


def page(run: Run, exhibits: Drawn, progress: Progress | None = None) -> str:
    packages = ["derive.report", *(widget.package for widget, _ in exhibits.widgets)]
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package) for package in packages]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    typesetter = Typesetter()
    used_by, measures, resting_on = defaultdict(list), defaultdict(list), defaultdict(list)
    for result in run:
        for used in dict.fromkeys(result.claim.uses):
            used_by[used].append(result.claim.id)
        for measurement in result.claim.measured_by:
            measures[measurement].append(result.claim.id)
        for choice in result.choices:
            resting_on[choice].append(result.claim.id)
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
    environment.tests.update(
        in_words=lambda id: run.derivation[id].statement is None or run.derivation[id].formal,
        formal=lambda id: run.derivation[id].formal,
        measured=lambda id: run.derivation[id].measured_by,
        own_check=sources.has_own_check,
    )
    environment.globals.update(
        Evidence=Evidence,
        Formula=Formula,
        NODE_HEIGHT=NODE_HEIGHT,
        SIGNS=words.SIGNS,
        Verdict=Verdict,
        errata=errata(run),
        exhibits=exhibits,
        graph=graph(run),
        headline=summary.headline(run),
        math=typesetter,
        measures=measures,
        resting_on=resting_on,
        rule_calls=sources.rule_calls(run),
        run=run,
        used_by=used_by,
    )
    return typesetter.fill(environment.get_template("page.html").render(), progress)
