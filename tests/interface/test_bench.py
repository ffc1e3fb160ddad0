"""Physical quantities: their units, the parameters that they give, and the warnings."""

import json
import math

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import numerics
from numerics import Experiment, InputError
from numerics.dispersion.units import KINDS, read_quantity

BEAD = {
    "radius": "1 um",
    "particle_density": "1010 kg/m^3",
    "fluid_density": "1000 kg/m^3",
    "viscosity": "1e-6 m^2/s",
    "speed": "1 mm/s",
    "cell_size": "2pi mm",
    "temperature": "300 K",
}


def options(**changes):
    given = {name: value for name, value in (BEAD | changes).items() if value is not None}
    return " ".join(f"--{name.replace('_', '-')} {value}" for name, value in given.items())


@pytest.mark.parametrize(
    ("kind", "size", "spellings"),
    [
        ("length", 2e-5, ["20um", "20 µm", "20 μm", "20 microns", "2e-5m", "0.02 mm", "1/50 mm", "2×10⁻⁵ m", "20*um"]),
        ("speed", 0.05, ["5 cm/s", "5cm s^-1", "5 cm s⁻¹", "5 cm·s−1", "3 m/min", "0.05 metres per second"]),
        ("density", 1000, ["1 g/cm3", "1 g/cm³", "1 g/cc", "1 g/mL", "1e3 kg m-3", "1e3 kg/m**3", "1e3 kg m^(-3)"]),
        ("dynamic viscosity", 1e-3, ["1cP", "1 mPa s", "1 mPa·s", "1 mPa.s", "1 mPas", "1e-3 kg/(m s)", "1e-3 N s/m2"]),
        ("kinematic viscosity", 1e-6, ["1 cSt", "0.01 St", "1 mm²/s", "1e-6m2/s"]),
        ("temperature", 293.15, ["293.15K", "20°C", "20 ° C", "20 ℃", "20ºC", "20 degC", "20 Celsius", "68 °F"]),
        ("temperature", 268.15, ["-5 °C", "−5 degrees Celsius"]),
    ],
)
def test_spellings(kind, size, spellings):
    for typed in spellings:
        assert read_quantity(typed, "q", kind) == (pytest.approx(size, rel=1e-14, abs=0), kind), typed


@pytest.mark.parametrize(
    ("name", "typed", "cause"),
    [
        ("radius", "20", "has no unit"),
        ("radius", "um", "a finite number"),
        ("radius", "nan um", "a finite number"),
        ("radius", "20 kg", "is not a length"),
        ("radius", "-20 um", "above 0"),
        ("radius", "1,5 um", "comma"),
        ("radius", "20 micorn", "did you mean 'micron'"),
        ("radius", "20 percent m", "unknown unit"),
        ("radius", "1 m 20 cm", "cannot read the unit"),
        ("radius", "9**9**9 m", "limit"),
        ("radius", "1 m**9**9**9", "cannot read the unit"),
        ("radius", "1 km^99999999/m^99999998", "cannot read the unit"),
        ("radius", "1e300 m", "between"),
        ("radius", "1" + " m" * 200, "limit"),
        ("speed", "5 ms-1", "is not a speed"),
        ("speed", "0 m/s", "above 0"),
        ("viscosity", "1 Pa", "kinematic viscosity or a dynamic viscosity"),
        ("particle_density", "-1 kg/m3", "negative"),
        ("temperature", "20 C", "degC"),
        ("temperature", "20 delta_degC", "unknown unit"),
        ("temperature", "20 mdegC", "unknown unit"),
        ("temperature", "20 degC^2", "is not a temperature"),
        ("temperature", "-300 °C", "above 0 K"),
    ],
)
def test_bad_quantities_are_refused_by_name(diffusivity_command, name, typed, cause):
    status, out, err = diffusivity_command(options(**{name: typed}))
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"error: {name.replace('_', ' ')}") and cause in err


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"speed": None}, "missing: --speed"),
        ({"temperature": None}, "--temperature or --diffusivity"),
        ({"diffusivity": "1e-9 m2/s"}, "not both"),
        ({"pe": "100"}, "--pe cannot be given with"),
    ],
)
def test_the_set_of_quantities(diffusivity_command, changes, cause):
    status, _, err = diffusivity_command(options(**changes))
    assert status == 2 and cause in err


WORDS = [
    "1",
    "9",
    "e",
    ".",
    " ",
    "m",
    "k",
    "µ",
    "s",
    "g",
    "Ym",
    "°C",
    "degF",
    "dB",
    "nan",
    "_",
    "/",
    "*",
    "^",
    "-",
    "(",
]


@settings(max_examples=300)
@given(st.text(max_size=12) | st.lists(st.sampled_from(WORDS), max_size=8).map("".join), st.sampled_from(list(KINDS)))
def test_any_unit_gives_a_size_or_one_line(unit, kind):
    try:
        size, _ = read_quantity(f"2 {unit}", "q", kind)
    except InputError as error:
        assert str(error).startswith("q") and str(error).isprintable()
    else:
        assert math.isfinite(size)


def test_the_parameters_follow_from_stokes_drag_and_equipartition():
    grain = Experiment(**BEAD | {"particle_density": "2.5 g/cm3"})
    mass = 4 / 3 * math.pi * 1e-18 * (2500 + 1000 / 2)
    assert grain.beta == pytest.approx(0.5)
    assert grain.st == pytest.approx(mass / (6 * math.pi * 1e-3 * 1e-6) * 1e-3 / 1e-3, rel=1e-12, abs=0)
    assert grain.st * grain.pe == pytest.approx(mass * 1e-6 / (1.380649e-23 * 300), rel=1e-12)


def test_the_same_experiment_in_other_units():
    units = pint.UnitRegistry()
    other = Experiment(**BEAD | {"viscosity": "1 cP", "radius": 1000 * units.nm, "temperature": "26.85 °C"})
    assert vars(other) == pytest.approx(vars(Experiment(**BEAD)), rel=1e-12, abs=0)
    assert Experiment(**BEAD | {"particle_density": "1 g/cm3"}).diffusivity().alpha == 0
    with pytest.raises(InputError, match=r"radius.*no unit"):
        Experiment(**BEAD | {"radius": 1e-6})


def test_the_result_in_si_units(diffusivity_command):
    line = options(temperature=None, diffusivity="1e-8 m2/s", particle_density="1 g/cm3") + " --method cell"
    status, out, err = diffusivity_command(line, "--json")
    record = json.loads(out)
    assert (status, err) == (0, "")
    # U a = 1e-6 m²/s and Pe = 100, where Fourier–Galerkin gives D = 0.1069345967291.
    assert record["si"]["value"] == pytest.approx(0.1069345967291e-6, rel=1e-8, abs=0)
    assert record["si"]["error"] == pytest.approx(record["error"] * 1e-6, rel=1e-12, abs=0)
    assert record["value"] == numerics.diffusivity(record["pe"], method="cell").value
    lines = diffusivity_command(line)[1].splitlines()
    assert lines[0] == "Pe = 100, St = 3.33333e-07, β = 1, α = 0"
    assert lines[-1].startswith("D = 1.069345") and lines[-1].endswith(" m²/s")


def test_a_trapped_bubble_is_given_as_a_logarithm(diffusivity_command):
    status, out, _ = diffusivity_command(options(radius="100um", particle_density="0 kg/m3", speed="1 cm/s"))
    assert status == 0 and "β = 3" in out and out.splitlines()[-1].startswith("D ≈ 10^(-")


@pytest.mark.parametrize(
    ("changes", "warnings"),
    [
        ({}, []),
        ({"particle_density": "8 g/cm3"}, ["particles sink at 1.5e-05 m/s"]),
        ({"particle_density": "0 g/cm3"}, ["particles rise"]),
        ({"radius": "0.2 mm", "particle_density": "1 g/cm3"}, ["the radius is 0.2 times"]),
        ({"radius": "50 um", "particle_density": "1 g/cm3", "speed": "2 m/s"}, ["Reynolds", "St = "]),
        ({"temperature": None, "molecular_diffusivity": "1e-6 m2/s"}, ["at Pe = 1"]),
    ],
)
def test_warnings(changes, warnings):
    found = Experiment(**BEAD | changes).diffusivity().warnings
    assert len(found) == len(warnings) and all(map(str.__contains__, found, warnings)), found
