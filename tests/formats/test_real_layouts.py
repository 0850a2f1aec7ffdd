"""Layouts that real rigs, chambers and vendors write, each filled with the lopsided pattern."""

import numpy as np
import pytest

from benchmarks import exports
from patterncraft import PatterncraftError, PatterncraftWarning, load_pattern, save_pattern
from tests.formats import lopsided
from tests.formats.lopsided import (
    CIRCLE,
    across_db,
    assert_azimuth_cut,
    assert_elevation_cut,
    decibels,
    field,
    sphere_dbi,
    table,
    upward_db,
)

A, SIGNED = np.arange(0, 360, 5), np.arange(-180, 180.1, 0.5)
DB, TWICE = across_db(A), np.tile(A, 2)
H_DB, V_DB = (DB + decibels(0.5 + sign * 0.4 * np.sin(A)) for sign in (1, -1))
STACKED = np.r_[H_DB, V_DB]
PHASOR = np.exp(1j * A)
UNEVEN = 200 - np.cumsum(np.random.default_rng(0).uniform(0.02, 0.06, 10_000))
THETA, PHI = (a.ravel() for a in np.meshgrid(np.arange(0, 181, 2), np.arange(0, 360, 10)))
SPHERE_DBI = sphere_dbi(PHI, 90 - THETA)


def spelled(values, form="{0.real:.6f}{0.imag:+.6f}j"):
    return [form.format(value) for value in values]


def lines(form):
    return "".join(form.format(*row) + "\n" for row in zip(A, DB, strict=True))


def german(*columns, header):
    text = table(*columns, header="Freq\t\t2400.5\nStep\t\t5\n" + header, separator="\t\t")
    return text.replace(".", ",")


SAVETXT = " ({0.real:.6e}{0.imag:+.6e}j)"
CUTS = {
    "half degrees with both ends": table(SIGNED, across_db(SIGNED)),
    "descending and overrunning under a preamble": "Test\n2021-03-04 10:11\n2450\n0\n3 m\n\n"
    + table(lopsided.wrapped(UNEVEN), across_db(UNEVEN) - 40, separator="\t"),
    "polarisations by angle": german(
        TWICE, np.repeat([0, 90], A.size), STACKED, header="Azimuth\t\tPol\t\tLevel (dBm)"
    ),
    "polarisations that look like MSI": german(
        np.repeat(["Horizontal", "Vertical"], A.size), TWICE, STACKED, header="Pol\t\tAngle\t\tdBm"
    ),
    "complex with j": table(A, spelled(field(DB) * PHASOR), header="angle,S21"),
    "complex with i": table(A, spelled(field(DB) * PHASOR, "{0.real:.5e} {0.imag:+.5e}i")),
    "complex throughout": table(spelled(A + 0j, SAVETXT), spelled(field(DB) * PHASOR, SAVETXT)),
    "complex components": table(
        A, spelled(field(H_DB) * PHASOR), spelled(field(V_DB) / PHASOR), header="phi,Etheta,Ephi"
    ),
    "background": table(A, 0, np.sin(A) - 90, DB, header="% Mast Angle,Arm Angle,Background,RSSI"),
    "noise": table(A, np.sin(A) - 90, DB, header="angle,noise (dBm),signal"),
    "constant power": table(A, 10, DB, header="angle,power (dBm),rssi"),
    "statistics": table(A, H_DB, DB, V_DB, header="angle,min_dbm,mean_dbm,max_dbm"),
    "runs": table(A, H_DB, V_DB, DB, header="Angle,Run 1,Run 2,Average"),
    "unnamed phase": table(A, DB, np.angle(PHASOR, deg=True)),
    "voltage and phase": "Edited\n98\n1\n0 0 0 1 0\nvoltage\n"
    + table(A, field(DB), A % 77, separator="\t"),
    "printed": table(*(x[part:][:24] for part in (0, 24, 48) for x in (A, DB))),
    "printed with names": table(
        *(x[part:][:24] for part in (0, 24, 48) for x in (A, field(DB))),
        header=",".join(["Azimuth,Field"] * 3),
    ),
    "I and Q": table(A, (field(DB) * PHASOR).real, (field(DB) * PHASOR).imag, header="angle,I,Q"),
    "highest gain": table(A, DB, DB - 48, header="Angle,Max gain (dB),S21 (dB)"),
    "comments on every row": lines("{},{:.4f} # ok"),
    "log": lines("angle={} power={:.4f} dBm"),
    "colons": lines("{}: {:.4f}"),
    "tuples": lines("({}, {:.4f})"),
}


@pytest.mark.parametrize("layout", CUTS)
def test_cuts(load, layout):
    pattern = load(CUTS[layout], aim=False)
    assert_azimuth_cut(pattern)
    assert (pattern.info.format, pattern.info.warnings) == ("table", ())


def scanner(polarisation, level_db):
    names = f"Theta(deg)  Phi(deg)    Amp     Phase    {polarisation} Data starts on next line:"
    return table(THETA, PHI, level_db, PHI % 77, header=names, separator="   ")


def chamber(polarisation, level_db):
    rows = table("", "", np.arange(0, 360, 10), *level_db.reshape(36, 91).T)
    return (
        f"{polarisation},Frequency  (MHz)\n,1900,Theta Angle  (degree),"
        + ",".join(map(str, THETA[:91]))
        + f"\n,,Phi Angle  (degree){',Power  (dBm)' * 91}\n{rows}"
    )


SPHERES = {
    "co and cross in the headers": scanner("P-pol", SPHERE_DBI) + scanner("X-pol", 0 * PHI - 30),
    "groups of matrices": "Polarization\n"
    + chamber("Theta", SPHERE_DBI - PHI / 100)
    + chamber("Total", SPHERE_DBI),
    "complex in radians": table(
        np.radians(-THETA),
        np.radians(PHI - 180),
        *exports.fields(SPHERE_DBI),
        header="Theta,Phi,E(Theta). Real,E(Theta). Imaginary,E(Phi). Real,E(Phi). Imaginary",
    ),
    "a block for each elevation": "".join(
        table(A, sphere_dbi(A, up), header=f"Azimuth Pattern  Elevation angle = {up} deg.\nDeg,dB")
        for up in range(-90, 91, 2)
    ),
}


@pytest.mark.parametrize("layout", SPHERES)
def test_spheres(load, layout):
    pattern = load(SPHERES[layout], aim=False)
    assert_azimuth_cut(pattern, 15)
    assert_elevation_cut(pattern)
    assert not pattern.info.warnings


def test_roll_over_azimuth(load):
    azimuth, roll = (a.ravel() for a in np.meshgrid(np.arange(-180, 180, 2), np.arange(0, 180, 2)))
    level_db = exports.mounted_db(azimuth, roll, exports.Z, exports.Y)
    pattern = load(table(azimuth, roll, level_db, header="Azimuth,Roll,dBi"), aim=False)
    probes = np.array([-40, 0, 40])
    np.testing.assert_allclose(
        decibels(pattern.gain(probes, -6)), exports.panel_db(probes, -6), atol=0.05
    )


def test_a_front_half_with_gain_and_s_parameters_at_each_frequency(load):
    angle, hertz = (a.ravel() for a in np.meshgrid(np.arange(-90, 91, 5), np.arange(17, 22) * 1e8))
    gain_dbi = across_db(angle) + 15 + (hertz - 1.9e9) / 1e8
    text = table(
        angle, hertz, -12, gain_dbi - 50, gain_dbi, header="angle,freq_hz,s11_db,s21_db,gain_dbi"
    )
    gain = load(text, frequency_mhz=1900, aim=False).gain([-25, 0, 40, 180])
    np.testing.assert_allclose(decibels(gain), [12, 15, 12, np.nan], atol=1e-4)


@pytest.mark.parametrize(
    ("text", "peak_db", "warning"),
    [
        (table(A, DB + 80), 80, "taken as relative dB"),
        (table(A, 0 - DB), 0, "below the peak"),
        (table(A, 0 - DB, header="Angle,dB"), 0, "below the peak"),
        (table(A, field(DB) ** 2, header="angle,gain"), 0, "linear relative power"),
        (table(A, field(DB + 15) ** 2, header="angle,gain"), 15, "linear gain"),
        ("# rig\r\n" + table(A, 0, DB, A / 3, 1, header="az,el,rssi,time"), 0, "4 column names"),
    ],
    ids=lambda value: "" if "\n" in str(value) else str(value),
)
def test_a_likely_reading_is_taken_with_a_warning(load, text, peak_db, warning):
    with pytest.warns(PatterncraftWarning, match=warning):
        assert_azimuth_cut(load(text, aim=False), peak_db)


def test_a_detector_that_dips_below_zero_is_not_decibels(load):
    text = table(A, field(DB) ** 2 - 0.002)
    with pytest.raises(PatterncraftError, match="unit=power"):
        load(text)
    assert load(text, unit="power", aim=False).gain([0, 180]) == pytest.approx([0.998, 0])


@pytest.mark.parametrize(
    ("levels", "warning"),
    [(np.sinc(A / 50), "signed field"), (np.where(DB < -27, 0, DB - 40), "not measured")],
)
def test_numbers_that_may_not_be_levels_are_doubted(load, levels, warning):
    assert warning in load(table(A, levels)).info.warnings[0]


def test_a_narrow_cut_is_not_silently_taken_for_radians(load):
    degrees = np.arange(-5, 5.1, 0.5)
    with pytest.raises(PatterncraftError, match="angle_unit=deg"):
        load(table(degrees, -(degrees**2)))


def test_slant_ports_are_no_elevations(load):
    text = table(A, H_DB, DB, header="Angle,+45,-45")
    with pytest.raises(PatterncraftError, match="column="):
        load(text)
    assert_azimuth_cut(load(text, column="-45", aim=False))


def test_an_accountants_brackets_never_lose_their_sign(load):
    with pytest.raises(PatterncraftError):
        load(table(A, spelled(40 - DB, "({:.2f})")))


def test_a_unit_in_the_cells_counts(load):
    pattern = load(lines("{},{:.4f} dBd"), aim=False)
    assert_azimuth_cut(pattern, 2.15)
    assert pattern.info.level == "gain"


def test_unlabelled_polarisations_are_added_on_request(load):
    with pytest.raises(PatterncraftError, match="entry=total"):
        load(table(TWICE, STACKED))
    assert_azimuth_cut(load(table(TWICE, STACKED), entry="total", aim=False))


def test_different_patterns_are_never_merged_silently(load):
    with pytest.raises(PatterncraftError, match="2 patterns"):
        load(table(A, DB, header="Panel A") + table(A + 0.1, H_DB, header="Panel B"))
    twice = lopsided.long_sphere() + table(THETA, PHI, SPHERE_DBI - 20)
    with pytest.raises(PatterncraftError, match="2 patterns"):
        load(twice)


HALVES = np.arange(720) / 2
PLANNING = {
    "msi with tabs and a unit": lopsided.msi().replace("1900", "1900 MHz").replace(" ", "\t"),
    "msi with JSON": lopsided.msi().replace("TILT", 'COMMENT {"a": 1,\n"GAIN": 3}\nTILT'),
    "msi in GHz": lopsided.msi().replace("1900", "1.9"),
    "msi in Hz": lopsided.msi().replace("1900", "1900000000"),
    "msi with half degrees": lopsided.msi().partition("VERTICAL")[0]
    + table(HALVES, 0 - upward_db(-HALVES), header="VERTICAL 720", separator=" "),
    "edx without quotes": lopsided.edx().replace("'", ""),
    "atoll with commas": lopsided.atoll().replace("\t", ",").replace("Comments", "Tilt (°)"),
}


@pytest.mark.parametrize("layout", PLANNING)
def test_planning_files(load, layout):
    pattern = load(PLANNING[layout].encode("shift_jis"))
    assert_azimuth_cut(pattern, 15)
    assert_elevation_cut(pattern)
    assert pattern.info.frequency_mhz == (None if "edx" in layout else 1900)


def test_an_edx_slice_that_is_narrow_and_off_the_beam(load):
    up = np.arange(5, -16, -1)
    rows = table(up, field(upward_db(up)), header="999\n1, 21\n314,", separator=", ")
    pattern = load(lopsided.edx().partition("999\n1")[0] + rows)
    np.testing.assert_allclose(decibels(pattern.elevation_gain([-13, -6, 1])), [12, 15, 12], 1e-4)


def test_radio_mobile_that_starts_at_the_horizon(load):
    content = table(np.r_[across_db(-CIRCLE), upward_db(-CIRCLE)]).encode("utf-16")
    assert "vertical_zero=horizon" in load(content).info.warnings[0]
    assert_elevation_cut(load(content, vertical_zero="horizon"))


SIGNED_GRID = [a.ravel() for a in np.meshgrid(np.arange(-180, 180, 6), np.arange(-90, 91, 5))]
SIMULATED = {
    "grasp without NCOMP": exports.grasp(6).replace(" 3 1 2\n", " 3 1\n"),
    "cst with signed theta": exports.cst_text(*SIGNED_GRID, exports.mounted_db(*SIGNED_GRID))
    .replace("e+0", "e+00")
    .replace("e-0", "e-00"),
    "nec with major and minor": exports.nec(6).replace("VERTC  HORIZ", "MAJOR  MINOR"),
    "hfss unquoted": table(
        A,
        exports.panel_db(A, -6),
        header="Phi [deg],dB(GainTotal) [] - Freq='1.9GHz' Theta='96deg'",
    ),
}


@pytest.mark.parametrize("layout", SIMULATED)
def test_simulator_files(load, layout):
    probes = np.arange(-180, 180, 30)
    level_db = decibels(load(SIMULATED[layout]).azimuth_gain(probes))
    np.testing.assert_allclose(level_db, exports.panel_db(probes, -6), atol=0.01)


@pytest.mark.parametrize("missing", ["", "nan"])
def test_an_hfss_report_may_lack_its_first_level(load, missing):
    pattern = load(SIMULATED["hfss unquoted"].replace("\n0,", f"\n-5,{missing}\n0,"))
    assert decibels(pattern.azimuth_gain(40)) == pytest.approx(exports.panel_db(40, -6))


@pytest.mark.parametrize("first_row", ["", "atterncraft_pattern,1\n", "patterncraft_pattern\n"])
def test_our_own_csv_without_its_first_row_is_no_plain_table(load, tmp_path, first_row):
    save_pattern(load(lopsided.msi()), tmp_path / "own.csv")
    rest = (tmp_path / "own.csv").read_text().partition("\n")[2]
    with pytest.raises(PatterncraftError, match="patterncraft_pattern,1"):
        load(first_row + rest)


def test_field_ratios_in_an_msi_file_are_not_quietly_an_omni(tmp_path):
    rows = [f"{angle} {0.5 + 0.5 * np.cos(np.radians(angle)):.3f}" for angle in range(360)]
    (tmp_path / "a.msi").write_text("\n".join(["GAIN 9 dBi", "HORIZONTAL 360", *rows]))
    assert "like linear ratios" in " ".join(load_pattern(tmp_path / "a.msi").info.warnings)
