"""The calculator agrees with Python to the digits shown, and so does its advice."""

import random
import re

import mpmath
import pytest

import numerics
from numerics import validity
from numerics.settling import settling_error, settling_laws

SET_AND_READ = """(settings) => settings.map((values) => {
    const element = (id) => document.getElementById(id);
    ["pe", "st", "beta", "settling"].forEach((id, index) => (element(id).value = values[index] ?? 0));
    element("pe").dispatchEvent(new Event("input", { bubbles: true }));
    const shown = [...document.querySelectorAll("#calculator :is(output, #trust, #command)")];
    return Object.fromEntries(shown.map((output) => [output.id, output.innerHTML]));
})"""
CENTRE_LESS_CORNER = """() => {
    const copy = new OffscreenCanvas(160, 160).getContext("2d");
    copy.drawImage(document.querySelector("canvas"), 0, 0);
    const { data } = copy.getImageData(0, 0, 160, 160);
    return data[4 * (80 * 160 + 80)] - data[0];
}"""
CORNERS = [(1000, 0.01, 0), (1000, 0, 2), (1, 0.5, 3), (1e6, 0.5, 3), (1e6, 0.5, 0), (100, 1e-9, 1.5), (50, 0.1, 1)]


@pytest.fixture(scope="module")
def page(visit, calculator_report):
    with visit(calculator_report.folder) as page:
        yield page


@pytest.fixture(scope="module")
def readings(page):
    chosen = random.Random(0)
    settings = CORNERS + [
        (10 ** chosen.uniform(0, 6), 0.5 * 10 ** chosen.uniform(-4, 0), chosen.uniform(0, 3)) for _ in range(60)
    ]
    return list(zip(settings, page.evaluate(SET_AND_READ, settings), strict=True))


def number(markup):
    return mpmath.mpf(re.sub(r" × 10<sup>(.*)</sup>", r"e\1", markup).replace("−", "-"))


def test_every_number_is_pythons_to_the_four_digits_shown(readings):
    for (pe, st, beta), shown in readings:
        alpha = st * pe * (1 - beta)
        z, passive = numerics.Z(alpha, digits=10), 2 * numerics.soward() / mpmath.sqrt(pe)
        expected = {"alpha": alpha, "z": z, "diffusivity": passive / z, "passive": passive, "edge": 1 / z}
        expected["centre"] = mpmath.exp(-alpha * numerics.upsilon()) / z
        for name, value in expected.items():
            assert number(shown[name]) == mpmath.mpf(mpmath.nstr(mpmath.mpf(value), 4)), (name, pe, st, beta)


def test_its_advice_is_that_of_the_command(readings):
    methods = set()
    for (pe, st, beta), shown in readings:
        alpha = st * pe * (1 - beta)
        warning = validity.stokes_warning(st, beta, pe) or validity.asymptotic_warning(pe, alpha)
        method = (warning or "").partition("--method ")[2] or "asymptotic"
        methods.add((method, warning is None))
        assert shown["command"].endswith(f"--method {method}")
        assert ("can be trusted" in shown["trust"]) == (warning is None)
        if warning is None:
            bound = float(re.search(r"within (\S+)%", shown["trust"])[1]) / 100
            assert bound / 2 <= validity.asymptotic_error(pe, alpha) <= bound
    assert methods == {("asymptotic", True), ("cell", False), ("kramers", False)}


def test_the_settling_laws_and_their_bound_are_pythons(page):
    chosen, trusted = random.Random(0), set()
    settings = [(1e6, 0.5, 0, 1), (1e6, 0.5, 3, -1), (1, 0, 0, 1e-9)] + [
        (
            10 ** chosen.uniform(1, 6),
            10 ** chosen.uniform(-6, -1),
            chosen.uniform(0, 3),
            sign * 10 ** chosen.uniform(-4, 0),
        )
        for sign in (1, -1) * 20
    ]
    for (pe, st, beta, settling), shown in zip(settings, page.evaluate(SET_AND_READ, settings), strict=True):
        alpha = st * pe * (1 - beta)
        z, error = numerics.Z(alpha, digits=10), settling_error(pe, alpha, settling)
        for name, value in zip(
            ("diffusivity", "along", "fall"), (*settling_laws(pe, alpha, settling), settling), strict=True
        ):
            assert abs(number(shown[name]) * z / value - 1) < 5.1e-4, (name, pe, st, beta, settling)
        trusted.add(is_trusted := "can be trusted" in shown["trust"])
        assert is_trusted == (error <= validity.TOLERABLE and not validity.stokes_warning(st, beta, pe, fall=settling))
        if is_trusted:
            assert error <= float(re.search(r"within (\S+)%", shown["trust"])[1]) / 100 <= 2 * error
            assert float(re.search(r"--settling (\S+)", shown["command"])[1]) == settling
    assert trusted == {True, False} and page.is_visible("#fall")
    page.evaluate(SET_AND_READ, [(1000, 0, 0)])
    assert not page.is_visible("#fall")


def test_a_slider_moves_by_keyboard_and_the_density_follows(page):
    page.evaluate(SET_AND_READ, [(1000, 0.5, 1)])
    page.press("#beta-slider", "ArrowRight")
    assert (page.input_value("#beta"), page.inner_text("#alpha")) == ("1.025", "−12.50")
    assert page.evaluate(CENTRE_LESS_CORNER) > 100
    page.press("#beta-slider", "Home")
    assert (page.input_value("#beta"), page.inner_text("#alpha")) == ("0", "500.0")
    assert page.evaluate(CENTRE_LESS_CORNER) < -100


@pytest.mark.parametrize("typed", ["", "-1", "4", "1,5", "0x2", "1/0", "two"])
def test_a_bad_value_is_refused_by_name_and_leaves_no_stale_number(page, typed):
    sound, refused = page.evaluate(SET_AND_READ, [("1e3", " 1/100", "0"), (1000, 0.01, typed)])
    assert sound["z"] == "0.3874"
    assert "β must be a number from 0 to 3" in refused.pop("trust")
    assert set(refused.values()) == {""}
