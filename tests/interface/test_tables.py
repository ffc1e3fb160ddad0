"""`--table`: files as spreadsheets save them, bad rows, and the text that is carried along."""

import csv
import io
import json
import re

import pytest

import numerics
from numerics import Experiment, InputError, spreadsheet
from numerics.dispersion import table

SHARED = {"fluid_density": "998 kg/m3", "viscosity": "1 cP", "cell_size": "4 cm", "temperature": "20 C"}
OPTIONS = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in SHARED.items())
CLEAN = "name,radius [µm],particle density [g/cm3],speed\nbead,1.5,1.05,5 cm/s\ncafé,2,1.005,20 mm/s\n"
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED = {
    "clean": CLEAN.encode(),
    **{name: CLEAN.replace("\n", "\r\n").encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "old Mac": CLEAN.replace("\n", "\r").encode("mac-roman"),
    "decimal commas": SEMICOLONS.encode(),
    "sep line": f"sep=;\n{SEMICOLONS}".encode(),
    "tabs": CLEAN.replace(",", "\t").encode(),
    "quoted commas": CLEAN.replace("1.05", '"1,05"').replace("1.005", '"1,005"').encode(),
    "capitals": CLEAN.replace("µ", "u").upper().replace("CAFÉ", "café").encode(),
    "titles and gaps": ("Speed\nRadius survey, May\n,,,\n" + CLEAN.replace("\n", ",,\n\n,,,,,\n")).encode(),
    "other headings": CLEAN.replace("radius [µm]", " Radius (μm)")
    .replace(" density [g/cm3]", "_density_g_cm3")
    .encode(),
    "row of units": CLEAN.replace(" [µm]", "").replace(" [g/cm3],speed", ",speed\n,um,g/cm3,").encode(),
}


@pytest.fixture
def saved(tmp_path):
    def save(contents):
        (tmp_path / "in.csv").write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return tmp_path / "in.csv"

    return save


def parsed(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_results(saved, form):
    rows = numerics.tabulate(saved(SAVED[form]), **SHARED)
    typed = [("1.5 um", "1.05 g/cm3", "5 cm/s"), ("2 um", "1.005 g/cm3", "2 cm/s")]
    alone = [Experiment(radius=r, particle_density=d, speed=u, **SHARED).diffusivity() for r, d, u in typed]
    assert [row.outcome for row in rows] == alone and "café" in rows[1].cells.values()


def test_the_rows_come_back_with_their_results(diffusivity_command, saved, tmp_path):
    status, out, _ = diffusivity_command(OPTIONS, "--table", saved(CLEAN), "--plane", "vertical")
    result = numerics.tabulate(saved(CLEAN), plane="vertical", **SHARED)[0].outcome
    row = parsed(out)[0]
    assert status == 0 and all(map(str.startswith, out.splitlines(), CLEAN.splitlines()))
    assert (float(row["si_value"]), float(row["si_drift_y"])) == (result.si.value, result.si.drift[1])
    assert (row["si_radius"], row["si_speed"], row["failure"]) == ("1.5e-06", "0.05", "")
    printed = diffusivity_command(OPTIONS, "--table", saved(CLEAN), "--plane", "vertical", "--csv", tmp_path / "out")
    assert (tmp_path / "out").read_text("utf-8") == out and printed[1].startswith("Wrote 2 rows")
    again = parsed(diffusivity_command(OPTIONS, "--table", tmp_path / "out", "--plane", "vertical")[1])[0]
    assert again["value_2"] == again["value"] == row["value"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("-1,0,0", "Pe must be positive"),
        ("100,n/a,0", "St: 'n/a' is not a number"),
        ("100,,0", "St is missing"),
        ("100,10-3,0", "power of ten or a range"),
        ("100,0,1,5", "more cells than the header"),
        ('"1,000",0,0', "may separate thousands"),
        ('"1,000.5",0,0', "may separate thousands"),
    ],
)
def test_a_bad_row_is_marked_and_the_others_go_on(diffusivity_command, saved, row, cause):
    status, out, err = diffusivity_command("--json --table", saved(f"Pe,St,β\n100.5,0,0\n{row}\n1e3,0.01,0\n"))
    first, bad, last = map(json.loads, out.splitlines())
    assert status == 2 and "in.csv, line 3: " in err and cause in err and cause in bad["failure"]
    assert (first["pe"], bad["value"], bad["line"], last["value"]) == (
        100.5,
        None,
        3,
        numerics.diffusivity(1e3, 0.01).value,
    )


def test_a_point_among_decimal_commas_is_not_guessed(saved):
    rows = numerics.tabulate(saved("Pe;St\n1.000;0,01\n500;0,02\n"))
    assert "may separate thousands" in str(rows[0].outcome.error) and rows[1].outcome.st == 0.02
    assert [row.outcome.pe for row in numerics.tabulate(saved("Pe\n100,5\n200\n"))] == [100.5, 200]


def test_spaces_between_thousands_are_read(saved):
    rows = numerics.tabulate(saved("Pe;St\n1 200;0\n100\u202f000,5;0\n1'000'000;0\n12 34;0\n"))
    assert [row.outcome.pe for row in rows] == [1200, 100000.5, 1e6, None]


def test_a_row_overrules_the_options(saved):
    text = "diameter [um],particle density,diffusivity [m2/s]\n2,1 g/cc,\n0.004 mm,1 g/cc,\n,,1e-9\n"
    small, large, dye = (row.outcome.si for row in numerics.tabulate(saved(text), speed="1 cm/s", **SHARED))
    assert (small.inputs["radius"], large.inputs["radius"], small.inputs["temperature"]) == (1e-6, 2e-6, 293.15)
    assert (dye.molecular_diffusivity, dye.stokes_time) == (1e-9, 0)


def test_text_stays_text(diffusivity_command, saved):
    notes = ["=1+1", "+SUM(A1)", "-2+3", "@cmd", " =1", "\t=1", "two\nlines, quoted", "-5", "007"]
    text = "=note,pe,value\n" + "".join(f'"{note}",100,mine\n' for note in notes)
    rows = parsed(diffusivity_command("--table", saved(text))[1])
    assert [row["'=note"] for row in rows] == [*(f"'{note}" for note in notes[:6]), *notes[6:]]
    assert (rows[0]["value"], float(rows[0]["value_2"])) == ("mine", numerics.diffusivity(100).value)


def test_a_sweep_of_format_1_is_still_written_and_can_be_read(diffusivity_command, tmp_path):
    diffusivity_command("--pe 100 1000 --st 0.01 --beta 0.5", "--csv", tmp_path / "old")
    diffusivity_command("--pe 100 1000 --st 0.01 --beta 0.5 --settling 0.01", "--csv", tmp_path / "new")
    old, new = (parsed((tmp_path / name).read_text("utf-8")) for name in ("old", "new"))
    assert ",".join(old[0]) == (
        "pe,st,beta,alpha,value,error,log10_value,d_xy,d_yy,drift_x,drift_y,si_value,si_error,si_log10_value,method,"
        "flow,seed,warnings,failure,format"
    )
    assert list(new[0])[:20] == list(old[0]) and (old[0]["format"], new[0]["format"]) == ("1", "2")
    for name, rows in ("old", old), ("new", new):
        assert [repr(row.outcome.value) for row in numerics.tabulate(tmp_path / name)] == [row["value"] for row in rows]


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ("", "empty"),
        ("1,2\n3,4\n", "needs a header"),
        ("radius [um],speed\n", "no rows"),
        (CLEAN.replace(" [µm]", ""), "'radius' has no unit"),
        (CLEAN.replace("µm", "kg"), "is not a length"),
        (CLEAN.replace("radius", "radious"), "missing: --radius or --diameter.*not read: 'name', 'radious"),
        (CLEAN.replace("name", "Radius (mm)"), "are both read"),
        (CLEAN.replace("name", "Pe"), "cannot be given with"),
        (CLEAN.replace("bead", '"bead'), "line 2: a quotation mark is not closed"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (CLEAN * 3, "limits are 5 rows"),
        (CLEAN * 100, "larger than the limit"),
    ],
)
def test_a_bad_file_is_refused_in_one_line(diffusivity_command, saved, monkeypatch, contents, cause):
    monkeypatch.setattr(table, "MAX_ROWS", 5)
    monkeypatch.setattr(spreadsheet, "MAX_BYTES", 1000)
    status, out, err = diffusivity_command(OPTIONS, "--table", saved(contents))
    assert (status, out, err.count("\n")) == (2, "", 1) and re.search(cause, err)


def test_the_input_is_never_overwritten(diffusivity_command, saved):
    assert "different files" in diffusivity_command(OPTIONS, "--table", saved(CLEAN), "--csv", saved(CLEAN))[2]
    with pytest.raises(InputError, match="cannot read"):
        numerics.tabulate("missing.csv")
