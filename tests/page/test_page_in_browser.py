"""The page in Chromium, from a local file: the paper's, and a user's whose words and symbols look like markup."""

import json
import re
from collections import Counter

import pytest

PHONE = {"width": 390, "height": 844}

UNRESOLVED = """() => [...document.querySelectorAll("[href]")].map((element) => element.getAttribute("href"))
    .filter((href) => !href.startsWith("data:") && !(href[0] === "#" && document.getElementById(href.slice(1))))"""
OVERFLOW = """() => {
    for (const fold of document.querySelectorAll("details")) fold.open = true;
    return document.documentElement.scrollWidth - document.documentElement.clientWidth;
}"""
SHOWN = (
    """() => [...document.querySelectorAll(".claim")].filter((c) => c.checkVisibility()).map((c) => c.id.slice(6))"""
)
COLOURS = """(selector) => [...document.querySelectorAll(selector)].map((e) => getComputedStyle(e).color)"""


@pytest.fixture(scope="module")
def page(visit, paper_report):
    with visit(paper_report) as page:
        yield page


@pytest.fixture(scope="module")
def claims(paper_report):
    return json.loads((paper_report / "derivation.json").read_bytes())["claims"]


def having(claims, verdict):
    return [claim["id"] for claim in claims if claim["verdict"] == verdict]


def test_every_formula_is_typeset_and_can_be_read_aloud(page):
    assert page.locator(".untypeset").all_text_contents() == []
    assert page.locator('.math[aria-label=""]').count() == 0


@pytest.mark.slow
def test_the_whole_report_is_one_small_file_with_every_figure_drawn(page, whole_report):
    from derive.findings.plates import PLATES

    assert (whole_report / "derivation.html").stat().st_size < 5_000_000
    assert page.locator("figure:has(.panels svg[aria-label])").count() == len(PLATES)
    assert page.locator("figure .judged").count() == sum(len(plate.claims) for plate in PLATES)
    assert page.locator(".untypeset").all_text_contents() == []
    assert page.evaluate(UNRESOLVED) == []
    for id in ("errata", "graph", "figures", "figure-7", "calculator", "derivation"):
        assert page.locator(f"#{id}").count() == 1, id


def test_every_link_resolves_and_no_id_is_used_twice(page):
    assert page.evaluate(UNRESOLVED) == []
    ids = Counter(page.eval_on_selector_all("[id]", "elements => elements.map((element) => element.id)"))
    assert [id for id, count in ids.items() if count > 1] == []


@pytest.mark.slow
def test_the_first_screen_gives_the_answer(page, claims, whole_report):
    assert "The main result stands" in page.inner_text("#headline")
    assert page.locator(".counts .corrected b").inner_text() == f"✎ {len(having(claims, 'corrected'))}"
    assert page.locator("#matters h3").inner_text().startswith("2 misprints")
    for selector in ("#headline", ".answer .formula", ".assumptions", ".counts", "#matters", "#novel"):
        box = page.locator(selector).evaluate("e => e.getBoundingClientRect().top + scrollY")
        assert box < page.viewport_size["height"] - 60, selector


def test_every_erratum_has_a_marked_term_and_a_witness(page, claims):
    marked = page.locator("#errata tbody:has(.mark):has(.witness)").evaluate_all("rows => rows.map((row) => row.id)")
    assert sorted(marked) == sorted(f"erratum-{id}" for id in having(claims, "corrected"))
    assert marked[0] == "erratum-" + next(claim["id"] for claim in claims if claim["matters"])


def test_a_link_to_a_folded_erratum_opens_its_fold(page):
    folded = page.locator("#errata details tbody").first
    assert not folded.is_visible()
    page.click(f'.claim a[href="#{folded.get_attribute("id")}"]')
    folded.wait_for(state="visible")


def test_the_filter_works_by_keyboard_and_never_hides_the_target_of_a_link(page, claims):
    page.focus("#show-all")
    for verdict in ("holds", "corrected", "assumed"):
        page.keyboard.press("ArrowDown")
        assert page.evaluate(SHOWN) == having(claims, verdict)
    page.click(".counts .corrected a")
    assert page.evaluate(SHOWN) == having(claims, "corrected")
    page.click('#graph a[data-id="1.5"]')
    assert set(page.evaluate(SHOWN)) == {"1.5", *having(claims, "corrected")}
    page.check("#show-all")
    assert page.evaluate(SHOWN) == [claim["id"] for claim in claims]


def test_the_graph_lights_up_exactly_what_a_line_rests_on(page, claims):
    uses = {claim["id"]: claim["uses"] for claim in claims}
    above = ["2.10"]
    for id in above:
        above += [used for used in uses[id] if used not in above]
    page.mouse.move(0, 0)
    page.focus('#graph a[data-id="2.10"]')
    drawn, lit = (
        set(page.eval_on_selector_all(selector, "nodes => nodes.map((node) => node.dataset.id)"))
        for selector in ("#graph [data-id]", "#graph .lit[data-id]")
    )
    assert lit == drawn & set(above)
    assert {"1.4b", "2.9"} <= lit


@pytest.mark.slow
def test_on_a_phone_nothing_scrolls_sideways_even_with_every_fold_open(visit, paper_report):
    with visit(paper_report, viewport=PHONE) as page:
        assert page.evaluate(OVERFLOW) == 0


def test_it_reads_and_filters_without_javascript(visit, squares, calculator_report):
    with visit(squares.folder, java_script_enabled=False) as page:
        assert page.evaluate("document.querySelector('.answer .math use').getBoundingClientRect().width") > 5
        page.check("#show-corrected")
        assert page.evaluate(SHOWN) == ["2"]
    with visit(calculator_report.folder, java_script_enabled=False) as page:
        assert page.is_visible("#calculator noscript code")
        assert not page.is_visible("#calculator form")


def luminance(colour):
    channels = [int(level) / 255 for level in re.findall(r"\d+", colour)[:3]]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize(("media", "scheme"), [("screen", "light"), ("screen", "dark"), ("print", "dark")])
def test_words_and_formulas_contrast_with_the_page(visit, squares, media, scheme):
    with visit(squares.folder, color_scheme=scheme) as page:
        page.emulate_media(media=media)
        ground = luminance(page.eval_on_selector(".card", "e => getComputedStyle(e).backgroundColor"))
        inks = page.evaluate(COLOURS, "p, a, .quiet, .badge")
        inks.append(page.eval_on_selector(".math use", "e => getComputedStyle(e).fill"))
    assert (ground < 0.5) == ((media, scheme) == ("screen", "dark"))
    for ink in map(luminance, set(inks)):
        assert (max(ink, ground) + 0.05) / (min(ink, ground) + 0.05) >= 4.5


def test_a_users_words_and_symbols_stay_text(visit, report_on):
    words = '<i id="stray">a & "b"</i> </title></script><!--formula 0--><!--glyphs--> {{ 6 * 7 }} ' + "w" * 90
    more = f"""
    words = {words!r}
    odd = [sp.Symbol(words), Field("p", latex=r"\\text{{" + words + "}}"), Field("q", latex=r"\\frac{{"),
           Field("r", latex=r'\\href{{#stray}}{{x}} \\style{{fill:red}}{{y}} \\color{{" id="stray}}{{z}}')]
    for n, symbol in enumerate(odd):
        section.claim(f"odd{{n}}", words, Eq(symbol, 2 * symbol), correction=Eq(2 * symbol, symbol + symbol),
                      reaches=words, near=words, matters=True, uses=["1"])
    section.assume("worded", words, reason=words, equations=[words], conditions=[words])
    section.title = section.text = words
    section.novel = True
"""
    report = report_on(more=more, derivation="words, [section], source=words")
    assert report.status == 0
    with visit(report.folder, viewport=PHONE) as page:
        assert page.title() == page.inner_text("h1") == page.inner_text("#claim-odd0 .body > p") == words
        assert page.locator("i, #stray").count() == 0
        assert page.locator(".claim.corrected").count() == 5
        assert page.evaluate(UNRESOLVED) == []
        assert page.evaluate(OVERFLOW) == 0
