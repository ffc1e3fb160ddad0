"""Physical quantities: their units, the parameters that they give, and the warnings."""

import csv
import json
import math

import numpy as np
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
        ("temperature", 293.15, ["20 C", "20C", "20 oC", "20 deg C", "293.15 k"]),
        ("length", 1e-6, ["1 x 10^-6 m", "1x10-6 m", "1·10^{-6} m", "1 UM", "１ um"]),
        ("density", 1050, ["1.05 gr/cm3", "1.05 gm/cc", "1050 Kg/m3", "1.05 g cm–3", "1.05 Mg/m3"]),
        ("dynamic viscosity", 1.8e-5, ["1.8×10−5 Pa s", "1.8 × 10 −5 Pa-s", "1.8e-5 Ns/m2", "0.018 cps"]),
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
        ("radius", "1.03(2) um", "uncertainty"),
        ("radius", "1.03 ± 0.02 um", "uncertainty"),
        ("radius", "1-2 um", "a sum or a range"),
        ("radius", "1 + 2 um", "a sum or a range"),
        ("radius", "1 200 um", "one number or several"),
        ("radius", "'2 3 um'", "unexpected"),
        ("radius", "1 Mm", "mega"),
        ("viscosity", "1 MPa s", "mega"),
        ("viscosity", "10-6 m2/s", "power of ten or a range"),
        ("viscosity", "1.8 10−5 Pa s", "a sum or a range"),
        ("viscosity", "1.8×10e-5 Pa s", "both ×10 and e"),
        ("fluid_density", "1.05×103 kg/m3", "lost a superscript"),
        ("temperature", "'(5) °C'", "brackets"),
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


@settings(max_examples=100)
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
        ({"particle_density": "0 g/cm3"}, ["particles rise", "(34 days)"]),
        ({"particle_density": "8 g/cm3", "plane": "vertical"}, []),
        ({"plane": "horizontal"}, ["particles sink 0.049 m out of the plane"]),
        ({"radius": "0.2 mm", "particle_density": "1 g/cm3"}, ["the radius is 0.2 times", "(14 years)"]),
        (
            {"radius": "50 um", "particle_density": "1 g/cm3", "speed": "2 m/s"},
            ["Reynolds", "St = ", "D applies only after"],
        ),
        ({"temperature": None, "molecular_diffusivity": "1e-6 m2/s"}, ["at Pe = 1"]),
    ],
)
def test_warnings(changes, warnings):
    found = Experiment(**BEAD | changes).diffusivity().warnings
    assert len(found) == len(warnings) and all(map(str.__contains__, found, warnings)), found


def records(command, line):
    status, out, err = command(line, "--json")
    assert status == 0, err
    return list(map(json.loads, out.splitlines()))


@pytest.mark.parametrize(
    "radii", ["1um 2um 5um", "1 2 5 um", "1 um 2 um 0.005 mm", "1um --radius 2um --radius 5 x 10^-6 m"]
)
def test_several_values_give_a_sweep(diffusivity_command, radii):
    found = records(diffusivity_command, options(radius=radii))
    alone = [Experiment(**BEAD | {"radius": f"{size} um"}).diffusivity() for size in (1, 2, 5)]
    assert [record["si"]["inputs"]["radius"] for record in found] == [1e-6, 2e-6, 5e-6]
    assert [record["si"]["value"] for record in found] == [result.si.value for result in alone]


def test_a_sweep_of_quantities_is_listed_drawn_and_saved(diffusivity_command, tmp_path):
    line = options(radius="1um -2um 5um", viscosity="1cP 2cP")
    status, out, err = diffusivity_command(line, "--csv", tmp_path / "a.csv", "--plot", tmp_path / "a.svg")
    rows = list(csv.DictReader((tmp_path / "a.csv").read_text("utf-8").splitlines()))
    assert status == 2 and "error: radius = -2e-06 m, dynamic viscosity = 0.001 Pa s: radius must be above 0" in err
    assert out.split()[:2] == ["radius", "[m]"] and "radius [m]" in (tmp_path / "a.svg").read_text("utf-8")
    assert [(row["si_radius"], row["si_dynamic_viscosity"], bool(row["failure"])) for row in rows[1:3]] == [
        ("1e-06", "0.002", False),
        ("-2e-06", "0.001", True),
    ]


def test_the_output_repeats_every_input(diffusivity_command):
    out = " ".join(diffusivity_command(options(radius=None, diameter="2 micron", temperature="20 C"))[1].split())
    assert (
        "read as: radius = 1e-06 m, diameter = 2e-06 m, particle density = 1010 kg/m³, fluid density = 1000 kg/m³, "
        "dynamic viscosity = 0.001 Pa s, kinematic viscosity = 1e-06 m²/s, speed = 0.001 m/s, "
        "cell size = 0.006283185307 m, temperature = 293.15 K"
    ) in out
    assert "not both" in diffusivity_command(options(diameter="2um"))[2]


def test_a_dye_has_only_a_diffusivity(diffusivity_command):
    (record,) = records(diffusivity_command, "--diffusivity 1e-9 m2/s --speed 1 mm/s --cell-size 2pi mm")
    assert (record["pe"], record["st"], record["warnings"]) == (pytest.approx(1000), 0, [])
    assert record["si"]["value"] == pytest.approx(2 * 0.5327407050715565e-6 / math.sqrt(1000), rel=1e-12)


def test_cunninghams_correction():
    smoke = BEAD | {"radius": "50 nm", "fluid_density": "1.2 kg/m3", "viscosity": "1.8e-5 Pa s", "plane": "vertical"}
    plain, slipping = Experiment(**smoke), Experiment(**smoke, mean_free_path="68 nm")
    # 1 + Kn (1.257 + 0.4 exp(−1.1/Kn)) at Kn = 1.36
    for name in ("molecular_diffusivity", "stokes_time", "settling"):
        assert getattr(slipping, name) / getattr(plain, name) == pytest.approx(2.9518, abs=1e-4)
    assert "--mean-free-path" in plain.warnings[0] and not slipping.warnings
    assert not Experiment(**smoke | {"radius": "5 um"}).warnings


def test_a_vertical_plane_gives_stokes_terminal_velocity():
    units, grain = pint.UnitRegistry(), BEAD | {"particle_density": "2.5 g/cm3"}
    speed = 2 / 9 * 1500 * 9.80665 * 1e-12 / 1e-3
    result = Experiment(**grain, plane="vertical", tilt=90).diffusivity()
    assert result.settling == pytest.approx(speed / 1e-3, rel=1e-12)
    assert result.si.drift == pytest.approx((speed / float(numerics.Z(result.alpha)), 0), rel=1e-10, abs=0)
    for same in ({"plane": "vertical"}, {"settling": speed * units("m/s")}, {"settling": speed / 1e-3}):
        assert Experiment(**grain).diffusivity(tilt=90, **same).value == pytest.approx(result.value, rel=1e-10)
    flat = Experiment(**grain, plane="horizontal").diffusivity()
    assert flat.value == Experiment(**grain).diffusivity().value
    assert flat.si.fall == pytest.approx(speed * flat.si.relaxation_time, rel=1e-12)


def test_an_experiment_broadcasts_and_prints():
    units = pint.UnitRegistry()
    many = Experiment(**BEAD | {"radius": np.array([[1], [2], [5]]) * units.um, "temperature": ["20 C", "300 K"]})
    results, one = many.diffusivity(plane="vertical"), Experiment(**BEAD | {"radius": "5 um"}, plane="vertical")
    assert (many.pe.shape, results.si.tensor.shape) == ((3, 2), (3, 2, 2, 2))
    assert results[2, 1] == one.diffusivity() and results.si.value[2, 1] == one.diffusivity().si.value
    assert eval(repr(one)).diffusivity().value == pytest.approx(one.diffusivity().value, rel=1e-13)
    assert "radius [m]" in str(results) and "Pe = " in one._repr_html_()
    with pytest.raises(InputError, match=r"radius \(3,\), speed \(2,\)"):
        Experiment(**BEAD | {"radius": [1, 2, 3] * units.um, "speed": [1, 2] * units("mm/s")})
