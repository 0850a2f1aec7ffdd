import io

import numpy as np
import openpyxl
import pytest

from patterncraft import PatterncraftError
from patterncraft.antenna.analysis.metrics import beam_centre_deg, measure
from patterncraft.formats.spec.resolve import load_patterns
from tests.formats import lopsided
from tests.formats.lopsided import across_db, assert_azimuth_cut, field, table, upward_db

A = np.arange(0, 360, 5)
DB, UP = across_db(A), upward_db(A)
SHUFFLE = np.random.default_rng(0).permutation(A.size)
OVERRUN = np.arange(200, -200, -5)
TWICE, HALVES = np.tile(A, 2), np.repeat([0, 1], A.size)
PLAIN = table(A, DB, header="Angle (deg),Level (dB)")


def labels(*names):
    return np.repeat(names, A.size)


def across(*rows):
    return "".join(",".join([name, *(f"{x:g}" for x in row)]) + "\n" for name, row in rows)


ONE_CUT = {
    "no header": table(A, DB),
    "level first": table(DB, A),
    "named, level first": table(DB, A, header="dB,deg"),
    "blanks": table(A, DB, separator="   ", header="Angle deg Level dB"),
    "units in brackets": table(A, DB, separator=" ", header="# Angle [deg] S21 [dB]"),
    "doubled tabs": table(A, DB, separator="\t\t").replace(".", ","),
    "tabs and blanks": table(A, DB, separator="\t").replace("0\t", "0  "),
    "bars": table(A, DB, separator=" | ", header="Angle | Level\n----- | -----"),
    "German": table(A, DB, separator=";", header="Winkel [°];Pegel [dBm]").replace(".", ","),
    "Chinese": table(A, DB, header="角度,增益"),
    "quoted commas": "".join(
        f'"{a}","{x:.4f}"\n'.replace(".", ",") for a, x in zip(A, DB, strict=True)
    ),
    "unicode minus": PLAIN.replace("-", "\u2212"),
    "units in cells": "".join(f"{a}°,{x:.4f} dB\n" for a, x in zip(A, DB, strict=True)),
    "title": "Range 2, 12 May\nPoints,72\nPower,10,dBm\n\n" + PLAIN,
    "title with a comma": table(A, DB, header="Gain pattern, azimuth"),
    "row of units": table(A, DB, header="Angle,Level\ndeg,dB"),
    "empty rows and columns": ",,\n" + "".join(f",{line},\n,,\n" for line in PLAIN.splitlines()),
    "footer": PLAIN + "\nMaximum,0\nMeasured by Ann\n",
    "interrupted": PLAIN.replace("\n90,", "\n# paused\n90,").replace("\n350,", "\n# again\n350,"),
    "repeated header": PLAIN.replace("\n180,", "\nAngle (deg),Level (dB)\n180,"),
    "remark": PLAIN.replace("\n95,", ",peak of lobe\n95,"),
    "missing cells": PLAIN + "2,\n3,NaN\n4,#N/A\n",
    "unsorted": table(A[SHUFFLE], DB[SHUFFLE]),
    "overrun": table(OVERRUN, across_db(OVERRUN)),
    "repeated": table(TWICE, across_db(TWICE)),
    "radians": table(np.radians(A), DB),
    "row numbers": table(np.arange(A.size), A, DB),
    "unnamed index": table(np.arange(A.size), A, DB, header="angle,level"),
    "with phase": table(A, DB, A % 77, header="Az,Amplitude (dB),Phase (deg)"),
    "raw and normalised": table(A, DB - 31, DB, header="Angle,Raw (dBm),Normalised (dB)"),
    "with S11": table(A, 0 * A - 12, DB, header="Angle,S11 (dB),S21 (dB)"),
    "time stamps": table([f"2024-05-01 10:{i // 60}:{i % 60}" for i in range(72)], A, DB),
    "fixed elevation": table(A, 0, DB, header="Azimuth,Elevation,Level"),
    "power": table(A, field(DB) ** 2, header="Angle,Power (mW)"),
    "field": table(A, 40 * field(DB), header="Angle,E (V/m)"),
    "relative field": table(A, field(DB), header="Angle,Relative field"),
    "loss": table(A, -DB, header="Angle,Attenuation (dB)"),
    "complex": table(A, field(DB) * np.cos(A), field(DB) * np.sin(A), header="phi,Re(E),Im(E)"),
    "co and cross": table(A, UP - 20, DB, header="Angle,X-pol (dB),Co-pol (dB)"),
    "total": table(A, UP, UP, DB, header="Phi,Gain Theta,Gain Phi,Gain Total"),
    "two polarisations": table(
        TWICE,
        labels("H", "V"),
        np.r_[DB + 10 * np.log10(0.5 + 0.4 * np.sin(A)), DB + 10 * np.log10(0.5 - 0.4 * np.sin(A))],
        header="Angle,Polarization,Level",
    ),
    "two rows": across(("Angle", A), ("Level", DB)),
    "two bare rows": "".join(",".join(f"{x:g}" for x in row) + "\n" for row in (A, DB)),
}


@pytest.mark.parametrize("shape", ONE_CUT)
def test_one_cut_in_any_shape(load, shape):
    pattern = load(ONE_CUT[shape], aim=False)
    assert_azimuth_cut(pattern)
    assert (pattern.info.level, pattern.info.warnings) == ("relative", ())


E = np.arange(-90, 91, 2)
TWO_CUTS = {
    "one angle column": lopsided.two_cuts(),
    "bare names": lopsided.two_cuts().replace(" (dBi)", ""),
    "E and H": lopsided.two_cuts().replace("Azimuth", "H-plane").replace("Elevation", "E-plane"),
    "side by side": "Azimuth,Level,,Elevation,Level\n"
    + "".join(
        (f"{A[i]},{DB[i]}" if i < A.size else ",") + f",,{e},{upward_db(e)}\n"
        for i, e in enumerate(E)
    ),
    "under group names": table(
        lopsided.CIRCLE,
        across_db(lopsided.CIRCLE),
        lopsided.CIRCLE,
        upward_db(lopsided.CIRCLE),
        header="Horizontal,,Vertical,\nAngle,Level,Angle,Level",
    ),
    "stacked": table(A, DB, header="Azimuth cut\nAngle,dB")
    + table(E, upward_db(E), header="\nElevation cut\nAngle,dB"),
    "labelled rows": table("azimuth", A, DB, header="Plane,Angle,dB")
    + table("elevation", E, upward_db(E)),
    "two angle columns": table(A, -6, DB, header="Az,El,dB") + table(0, E, upward_db(E)),
    "theta from the zenith": table(A, DB, header="Azimuth cut\nPhi,dB")
    + table(90 - E, upward_db(E), header="Elevation cut\nTheta,dB"),
}


@pytest.mark.parametrize("shape", TWO_CUTS)
def test_two_cuts_in_any_shape(load, shape):
    pattern = load(TWO_CUTS[shape], aim=False)
    assert_azimuth_cut(pattern)
    lopsided.assert_elevation_cut(pattern)


THETA, PHI = (a.ravel() for a in np.meshgrid(np.arange(0, 181, 2), np.arange(0, 360, 10)))
SPHERE_DB = lopsided.sphere_dbi(PHI, 90 - THETA)
SPHERES = {
    "long": lopsided.long_sphere(),
    "azimuth and elevation": table(PHI, 90 - THETA, SPHERE_DB, header="Az,El,Gain (dBi)"),
    "radians": table(np.radians(THETA), np.radians(PHI), SPHERE_DB, header="theta,phi,dBi"),
    "unnamed": table(PHI, 90 - THETA, SPHERE_DB, header="Gain in dBi"),
    "two polarisations": table(
        THETA, PHI, SPHERE_DB - 3.0103, SPHERE_DB - 3.0103, header="θ,φ,H-pol dBi,V-pol dBi"
    ),
    "matrix": lopsided.matrix(),
    "matrix with one name": lopsided.matrix("Elevation"),
    "matrix with an empty corner": lopsided.matrix(""),
    "matrix with a zero corner": lopsided.matrix("0"),
    "matrix with blanks": lopsided.matrix("").replace(",", " "),
    "a column for each phi": table(
        THETA[:91],
        *SPHERE_DB.reshape(36, 91),
        header=",".join(["Theta", *(f"dBi phi={phi}°" for phi in range(0, 360, 10))]),
    ),
    "a block for each phi": "".join(
        table(THETA[:91], row, header=f"phi = {10 * i}\nTheta,Gain (dBi)")
        for i, row in enumerate(SPHERE_DB.reshape(36, 91))
    ),
}


@pytest.mark.parametrize("shape", SPHERES)
def test_sphere_in_any_shape(load, shape):
    pattern = load(SPHERES[shape], aim=False)
    assert_azimuth_cut(pattern, lopsided.GAIN_DBI)
    lopsided.assert_elevation_cut(pattern)
    assert pattern.info.level == "gain"


THRICE, LEVELS = np.tile(A, 3), np.r_[UP, DB, UP]
MHZ = np.repeat([1800, 1900, 2100], A.size)
FREQUENCIES = {
    "long": table(MHZ, THRICE, LEVELS, header="Frequency (MHz),Angle,Level"),
    "long in GHz": table(THRICE, MHZ / 1e3, LEVELS, header="Angle,Freq,Level"),
    "long and unnamed": table(MHZ * 1e6, THRICE, LEVELS),
    "thousands": table(
        labels('"1,800"', '"1,900"', '"2,100"'), THRICE, LEVELS, header="MHz,deg,dB"
    ),
    "columns": table(A, UP, DB, UP, header="Angle,1.8 GHz,1.9 GHz,2.1 GHz"),
    "bare columns": table(A, UP, DB, UP, header="Angle,1800,1900,2100"),
    "rows": across(("Freq (MHz)", A), ("1800", UP), ("1900", DB), ("2100", UP)),
    "blocks": "".join(
        table(A, level, header=f"Frequency: {mhz} MHz\nAngle,Level")
        for mhz, level in ((1800, UP), (1900, DB), (2100, UP))
    ),
}


@pytest.mark.parametrize("shape", FREQUENCIES)
def test_frequencies_in_any_shape(load, shape):
    pattern = load(FREQUENCIES[shape], aim=False, frequency_mhz=1900)
    assert_azimuth_cut(pattern)
    assert pattern.info.frequencies_mhz == (1800, 1900, 2100)


@pytest.mark.parametrize(
    ("name", "values", "level"),
    [
        ("Gain (dBi)", DB + 15, "gain"),
        ("Gain_d_Bi", DB + 15, "gain"),
        ("Gain dBd", DB + 12.85, "gain"),
        ("Gain (linear)", field(DB + 15) ** 2, "gain"),
        ("Realized gain [dBi]", DB + 15, "realized_gain"),
        ("Directivity (dBi)", DB + 15, "directivity"),
        ("Gain (dB)", DB + 15, "relative"),
    ],
)
def test_absolute_levels_become_dbi(load, name, values, level):
    pattern = load(table(A, values, header=f"Angle,{name}"), aim=False)
    assert_azimuth_cut(pattern, 15.0)
    assert pattern.info.level == level


def test_a_reference_gain_in_the_title_is_not_the_unit(load):
    assert load("Reference horn 10 dBi\n" + table(A, DB)).info.level == "relative"


@pytest.mark.parametrize(
    ("text", "settled_by"),
    [
        (table(A, field(DB)), {"unit": "field"}),
        (table(A, 60 - DB), {"unit": "loss"}),
        (table(A, field(DB) ** 2), {"unit": "power"}),
        (table(A, 100 * field(DB)), {"unit": "field"}),
        (table(A, DB + 30), {"unit": "db"}),
        (table(A, UP, DB), {"column": 3}),
        (table(A, UP, DB, header="Angle,Panel A,Panel B"), {"column": "panel b"}),
        (table(TWICE, np.r_[UP, DB]), {"entry": 2}),
        (table(TWICE, HALVES, np.r_[UP, DB], header="Angle,Port,dB"), {"entry": "port=1"}),
    ],
    ids=lambda value: "" if isinstance(value, str) else str(value),
)
def test_an_ambiguous_table_names_the_option_that_settles_it(load, text, settled_by):
    with pytest.raises(PatterncraftError, match=f"{next(iter(settled_by))}="):
        load(text)
    assert_azimuth_cut(load(text, aim=False, **settled_by))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Dear Ann,\nhere is the antenna.\n", "no pattern"),
        (table(A + 1800, DB, header="Frequency (MHz),S21 (dB)"), "no column holds angles"),
        (table(A + 700, DB), "no column holds angles"),
        (table(1 + A / 100, DB), "no column holds angles"),
        (table(A, DB, header="Time (s),Level (dB)"), "no column holds angles"),
        (table(A, A, header="Angle,Phase"), "no column holds levels"),
        (PLAIN.replace("\n50,", "\n50,x"), "line 12: 'x-4.6875' is not a number"),
        (PLAIN.replace("\n50,", "\n5O,"), "line 12: '5O' is not a number"),
        (PLAIN.replace("\n5,", "\n5,x"), "line 3: 'x-0.046875' is not a number"),
        (PLAIN + "357,", "line 74: .*cut short"),
        (table(A, -999.99), "no field"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_refusals(load, text, message):
    with pytest.raises(PatterncraftError, match=f"pattern.txt.*{message}"):
        load(text)


def test_a_cut_is_aimed_by_its_centre_from_any_start(load):
    here, there = (load(table(A + start, DB)) for start in (0, 215))
    assert beam_centre_deg(there) == pytest.approx(0, abs=1e-3)
    assert there.info.turn_deg - here.info.turn_deg == pytest.approx(145, abs=1e-3)
    assert_azimuth_cut(load(table(A + 215, DB), turn_deg=-215))
    assert_azimuth_cut(load(PLAIN, aim="off", sense="cw"), mirrored=True)


def test_a_lobe_across_the_seam_has_its_width_and_an_omni_has_none(load):
    degrees = np.arange(361)
    assert measure(
        load(table(degrees, across_db(degrees)), aim=False)
    ).beamwidth_deg == pytest.approx(65, abs=0.01)
    omni = load(table(A, np.sin(A), header="deg,dB"))
    assert (measure(omni).beamwidth_deg, omni.info.turn_deg) == (None, 0)


def test_fill_values_are_no_field_and_a_partial_cut_needs_a_level(load):
    assert load(table(A, np.where(DB < -27, -999.99, DB)), aim=False).gain(180) == 0
    front = table(E, across_db(E))
    assert np.isnan(load(front).gain(180))
    assert load(front, fill_db=-30).gain(180) == pytest.approx(1e-3)


def test_rings_measured_on_the_move(load):
    rng = np.random.default_rng(1)
    theta = np.repeat(np.arange(0, 181, 6), 900)
    phi = rng.uniform(0, 360, theta.size)
    jittered = theta - 0.1 * (rng.random(theta.size) < 0.05)
    text = table(
        phi, jittered, lopsided.sphere_dbi(phi, 90 - theta), header="Turntable,Position,dBm"
    )
    level_db = lopsided.decibels(load(text, aim=False).gain([-25, 0, 40], -6))
    np.testing.assert_allclose(level_db, [12, 15, 12], atol=0.15)


def test_each_column_as_its_own_pattern(tmp_path):
    (tmp_path / "range.csv").write_text(table(A, UP, DB, header="Angle,Panel A,Panel B"))
    patterns, _ = load_patterns("range.csv:column=all,aim=off", relative_to=tmp_path)
    assert [pattern.name for pattern in patterns] == ["range Panel A", "range Panel B"]
    assert_azimuth_cut(patterns[1])


def test_workbook_sheets(load):
    book = openpyxl.Workbook()
    book.active.append(["Measured in May", 2024])
    for title, levels in (("Old", UP), ("New", DB)):
        sheet = book.create_sheet(title)
        sheet["B2"] = "Range 2"
        for row in [("Angle", "Level\n(dB)"), *zip(A.tolist(), levels.tolist(), strict=True)]:
            sheet.append([None, *row])
    book.save(stored := io.BytesIO())
    with pytest.raises(PatterncraftError, match=r"sheet=Old(?s:.*)sheet=New"):
        load(stored.getvalue())
    assert_azimuth_cut(load(stored.getvalue(), sheet="new", aim=False))
    with pytest.raises(PatterncraftError, match="'Old', 'New'"):
        load(stored.getvalue(), sheet="Newest")


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_a_long_file_reads_like_a_short_one(load, monkeypatch, separator):
    text = ONE_CUT["two polarisations"].replace(",", separator).replace("\n", separator + "\n")
    text = text.replace(".", ",") if separator == ";" else text
    monkeypatch.setattr("patterncraft.formats.text.delimited.LONG_CHARACTERS", 0)
    assert_azimuth_cut(load(text, aim=False))
    with pytest.raises(PatterncraftError, match="line 12"):
        load(text.replace("\n50", "\n5O", 1))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("72,1\n" + table(A, DB), "out of sequence"),
        (PLAIN.replace("\n180,-", "\n180,"), "one sample"),
        (table(A, np.maximum(DB, across_db(A + 180))), "not aimed"),
        (table(A, DB, header="Angle,H-pol (dB)"), "the other is missing"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_what_could_mislead_is_warned_of(load, text, warning):
    assert warning in load(text).info.warnings[0]
