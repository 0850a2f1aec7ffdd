"""What the table reader asks about, what it need not ask about, and the options that answer."""

import numpy as np
import pytest

from patterncraft import PatterncraftError, load_pattern
from patterncraft.formats.spec.resolve import load_patterns
from tests.formats import lopsided
from tests.formats.lopsided import (
    across_db,
    assert_azimuth_cut,
    assert_elevation_cut,
    sphere_dbi,
    table,
    upward_db,
)

A, E, STEPS = np.arange(0, 360, 5), np.arange(-90, 91, 2), np.arange(-360, 360)
DB, OTHER = across_db(A), across_db(A + 40) / 2
PLAIN = table(A, DB, header="Angle,Level (dB)")
THETA, PHI = (a.ravel() for a in np.meshgrid(np.arange(0, 181, 2), np.arange(0, 360, 10)))
SPHERE = sphere_dbi(PHI, 90 - THETA)


def beside(names):
    return table(A, OTHER, DB, header=f"Angle,{names}"), "column=3"


QUESTIONS = {
    "a unit is no preference": beside("Before (dBi),After (dB)"),
    "an unknown name": beside("Gain (dBi),Qux"),
    "floor": beside("Floor (dBi),Ceiling (dBi)"),
    "phase": beside("Phase 1 (dB),Phase 2 (dB)"),
    "phase with an unknown word": beside("Phase 2 prototype,Gain (dB)"),
    "vertical": beside("Vertical dipole (dBi),Patch (dBi)"),
    "total": beside("Total Wireless (dBi),Acme (dBi)"),
    "cross": beside("Dipole cross (dBi),Dipole (dBi)"),
    "another port's mean": beside("Port 2 mean,Port 1 run 1"),
    "two ports' polarisations": (
        table(A, OTHER, OTHER, DB - 3, DB - 3, header="Angle,A H-pol,A V-pol,B H-pol,B V-pol"),
        "column=4+5",
    ),
    "bare H and V": (table(A, DB - 20, DB, header="Angle,H (dB),V (dB)"), "column=total"),
    "interleaved": (table(np.repeat(A, 2), np.c_[OTHER, DB].ravel()), "entry=sweep 2"),
    "there and back": (table(np.r_[A, A[::-1]], np.r_[OTHER, DB[::-1]]), "entry=sweep 2"),
    "other steps": (PLAIN + table(np.arange(1, 360, 4), -3.0 - np.arange(90) % 7), "entry=sweep 1"),
    "merged labels": (
        table(["A"] + [""] * 71, A, OTHER, header="Antenna,Angle,dB")
        + table(["B"] + [""] * 71, A, DB),
        "entry=B",
    ),
    "a table that is not understood": (PLAIN + table(A + 5000, DB, header="Qux,Zed"), "rows=2:73"),
    "unknown angle word": (
        table(STEPS, across_db(STEPS / 2), header="Stepper,dB"),
        "units_per_turn=720",
    ),
    "angle unit in a row": (
        table(STEPS, across_db(STEPS / 2), header="Angle,Level\nSchritte,dB"),
        "units_per_turn=720",
    ),
    "angle unit in a title": (
        table(STEPS, across_db(STEPS / 2), header="Angles in steps\nAngle,dB"),
        "units_per_turn=720",
    ),
    "past a turn": (
        table(STEPS, across_db(STEPS / 2), header="Angle (deg),dB"),
        "units_per_turn=720",
    ),
    "turns": (table(A / 360, DB, header="Angle (turns),dB"), "units_per_turn=1"),
    "time": (table(A / 6, DB, header="Time (s),dB"), "azimuth=1,units_per_turn=60"),
    "two angles": (table(A, A * 0.7 + 3, DB, header="Mast angle,Arm angle,dB"), "azimuth=1"),
    "unknown level word": (table(A, 9 - DB, header="Angle,Suppression (dB)"), "unit=loss"),
    "unknown level unit": (table(A, DB, header="Angle,Level (zorks)"), "unit=db"),
    "loss in a title": (table(A, 60 + DB, header="Loss corrected\nAngle,Level (dB)"), "unit=db"),
    "titled as elevation": (table(A, DB, header="Cut: E-plane\nMay\nAngle,dB"), "plane=elevation"),
    "levels alone": (table(DB, header="Level (dB)"), "azimuth=0:355:5"),
    "one row": (",".join(map(str, DB)), "azimuth=0:355:5"),
    "theta down from the horizon": (
        table(THETA - 90, PHI, SPHERE, header="Theta,Phi,dBi"),
        "vertical_zero=horizon,vertical_sense=down",
    ),
    "a matrix with only its rows' angles": (
        table(THETA[:91], *SPHERE.reshape(36, 91)),
        "theta=1,phi=0:350:10",
    ),
}


@pytest.mark.parametrize("case", QUESTIONS)
def test_the_true_spec_is_offered_and_every_spec_works(load, offered, case):
    text, options = QUESTIONS[case]
    specs = offered(load, text, aim=False)
    (true,) = (spec for spec in specs if spec.endswith(f":aim=off,{options}"))
    assert_azimuth_cut(pattern := load_pattern(true))
    if pattern.has_elevation:
        assert_elevation_cut(pattern)
    assert all(load_pattern(spec).info.format == "table" for spec in specs[:3])


UNDERSTOOD = {
    "clockwise": table(-A, DB, header="Angle (CW),dB"),
    "clockwise in a title": table(-A, DB, header="Turned clockwise\nAngle,dB"),
    "a continuous wave": table(A, DB, header="Mode CW\nAngle,dB"),
    "tenths of a decibel": table(A, (DB - 40) * 10, header="Angle,Level (0.1 dB)"),
    "a loss in a row of units": table(A, 45 - DB, header="Angle,Level\ndeg,-dBm"),
    "a loss in a title": table(A, 0 - DB, header="In dB below the maximum\nAngle,Level"),
    "a linear view": table(A, 10 ** (DB / 20), DB, header="Angle,Qux,Level (dB)"),
    "a temperature in degrees": table(A, DB, 21 + A % 3 / 9, header="Angle,dB,Temp (°C)"),
    "a phase in another language": table(A, DB, A * A * 7 % 359, header="Angle,dB,Fase (°)"),
    "commanded and actual": table(A, A + 0.1, DB, header="Set angle,Actual angle,dB"),
    "the same table twice": PLAIN + PLAIN,
    "a decimal comma in one row": PLAIN.replace("\n185,-28", "\n185,-28,0"),
    "numbered by pandas": ",0,1\n" + table(np.arange(72), A, DB),
    "a Spanish title": "Medida en el laboratorio\n" + PLAIN,
    "a polarisation in the title": "Polarization: Vertical\n" + PLAIN,
    "a frequency merged over numbers": table(
        A, OTHER, DB, OTHER, header="Angle,Freq (GHz),,\n,0.9,1.9,2.6"
    ),
}


@pytest.mark.parametrize("case", UNDERSTOOD)
def test_no_question(load, case):
    assert_azimuth_cut(load(UNDERSTOOD[case], aim=False))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (table(A, 9 - DB, header="Angle,RSSI (-dBm)") + table(A, OTHER), {"rows": "2:73"}),
        (table(A, OTHER, header="Angle,RSSI (-dBm)") + table(A, 9 - DB), {"rows": "74:"}),
        (
            table("x", A, OTHER, header="Note,Angle,RSSI (-dBm)") + table("x", A, 9 - DB),
            {"rows": "74:145"},
        ),
        (
            table(A, DB, A % 77, header="Time,Phase,Gain"),
            {"azimuth": "time", "angle_unit": "deg", "column": 2},
        ),
        (table(90 - THETA, SPHERE, PHI, header="a,b,c"), {"elevation": "a", "azimuth": "c"}),
        (table(180 - THETA, PHI, SPHERE), {"theta": 1, "phi": 2, "vertical_zero": "nadir"}),
        (
            table(
                np.tile(A, 2), np.repeat([1.8, 1.9], 72), np.r_[OTHER, DB], header="Angle,Qux,dB"
            ),
            {"frequency_column": "qux", "frequency_mhz": 1900},
        ),
        (
            table(
                np.tile(A, 2),
                np.repeat([1, 2], 72),
                np.r_[DB + 10 * np.log10(1 + np.sin(A) / 2), DB + 10 * np.log10(1 - np.sin(A) / 2)],
            ),
            {"polarisation_column": 2},
        ),
    ],
    ids=lambda value: ",".join(value) if isinstance(value, dict) else "",
)
def test_a_stated_layout(load, text, options):
    assert_azimuth_cut(load(text, aim=False, **options))


def test_a_refusal_shows_the_first_rows_as_they_were_understood(load):
    with pytest.raises(PatterncraftError) as refusal:
        load("Range 2\n" + table(A, 1900, OTHER, DB, 7, header="Angle,MHz,Old,New,Phase"))
    assert [line.split() for line in str(refusal.value).splitlines()[1:5]] == [
        ["column", "1", "2", "3", "4", "5"],
        ["named", "Angle", "MHz", "Old", "New", "Phase"],
        ["taken", "as", "angle", "frequency", "level", "level", "unused"],
        ["line", "3", "0", "1900", "-1.5", "-0", "7"],
    ]


def test_side_by_side_cuts_of_unequal_length_among_blanks(load):
    rows = [
        (f"{A[i]} {DB[i]} " if i < A.size else "") + f"{e} {upward_db(e)}" for i, e in enumerate(E)
    ]
    pattern = load("\n".join(["Azimuth Level Elevation Level", *rows, ""]), aim=False)
    assert_azimuth_cut(pattern)
    assert_elevation_cut(pattern)


@pytest.mark.parametrize(
    "names", [("horn_az", "horn_el"), ("HornH-plane", "HornE-plane"), ("1", "2")]
)
def test_two_files_of_one_antenna(tmp_path, names):
    azimuth, elevation = (tmp_path / f"{name}.csv" for name in names)
    azimuth.write_text(PLAIN)
    elevation.write_text(table(E, upward_db(E)))
    spec = f"{azimuth}:elevation_file={elevation}," if names[0] == "1" else f"{tmp_path}:"
    (pattern,), _ = load_patterns(spec + "aim=off")
    assert_azimuth_cut(pattern)
    assert_elevation_cut(pattern)


@pytest.mark.parametrize(
    "stem", ["version2_pattern", "panel", "vertical_dipole", "el_torre", "az_el"]
)
def test_other_file_names_say_nothing(load, stem):
    assert_azimuth_cut(load(PLAIN, f"{stem}.csv", aim=False))


def test_files_named_h_and_v_may_be_cuts_or_polarisations(load, offered):
    load(PLAIN, "horn_H.csv")
    as_cuts, alone = offered(load, table(E, upward_db(E)), "horn_V.csv", aim=False)
    assert_elevation_cut(load_pattern(as_cuts))
    assert not load_pattern(alone).has_elevation


@pytest.mark.parametrize("kind", ["msi", "adf", "atoll", "edx", "radio_mobile"])
def test_a_planning_file_turned_over_or_on_its_side(load, kind):
    text = getattr(lopsided, kind)()
    sense = "down" if kind in ("adf", "edx") else "up"
    upright, over = load(text), load(text, vertical_sense=sense)
    np.testing.assert_allclose(over.elevation_gain(E), upright.elevation_gain(-E))
    on_side = load(text, plane="elevation", aim=False)
    beam = on_side.azimuth_gain(np.arange(-180, 180, 0.1))
    assert np.count_nonzero(beam > np.nanmax(beam) / 2) == pytest.approx(140, abs=2)
