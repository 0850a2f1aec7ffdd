"""One lopsided, tilted pattern, written in each format's own convention, loads the same."""

import gzip
import json

import numpy as np
import pytest

from patterncraft import PatterncraftError
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.formats.planning import basta
from patterncraft.formats.text.decoding import is_unicode
from tests.formats import lopsided
from tests.formats.lopsided import (
    CIRCLE,
    GAIN_DBI,
    across_db,
    assert_azimuth_cut,
    assert_elevation_cut,
    field,
    table,
    upward_db,
)

FILES = {
    "msi": lopsided.msi(),
    "msi in dBd": lopsided.msi("12,85 dBd"),
    "msi with no unit": lopsided.msi("12.85"),
    "msi with a lost line break": lopsided.msi().replace("HORIZONTAL 360\n0 ", "HORIZONTAL 3600\t"),
    "msi from a spreadsheet": lopsided.msi().replace(" ", ";").replace(".", ",").lower(),
    "nsma": lopsided.adf(),
    "nsma in dBd": lopsided.adf("DBD/DBR", 12.85),
    "nsma absolute": lopsided.adf("DBI/DBD", spell=lambda db: db + 12.85),
    "nsma absolute but called relative": lopsided.adf(spell=lambda db: db + 15),
    "nsma with losses": lopsided.adf(spell=lambda db: 0 - db),
    "nsma linear": lopsided.adf("DBI/LIN", spell=field),
    "nsma with comments": lopsided.adf().replace(",V\n", ",EL ! cut\n").replace("5\n", "5,\n"),
    "atoll": lopsided.atoll(),
    "edx": lopsided.edx(),
    "radio_mobile 720": lopsided.radio_mobile(),
    "radio_mobile 541": lopsided.radio_mobile(181).replace(".", ","),
    "basta with angles": lopsided.basta(with_angles=True),
    **{f"basta {name}": lopsided.basta(f"SPCS_{name}") for name in ("CW", "CCW", "Polar", "Geo")},
}


@pytest.mark.parametrize("case", FILES)
def test_the_same_pattern(load, case):
    pattern = load(FILES[case])
    kind = case.split()[0]
    assert pattern.info.format == kind
    assert pattern.info.level == ("relative" if kind == "radio_mobile" else "gain")
    assert pattern.info.frequency_mhz == (None if kind in ("edx", "radio_mobile") else 1900)
    assert_azimuth_cut(pattern, 0.0 if kind == "radio_mobile" else GAIN_DBI)
    assert_elevation_cut(pattern)


@pytest.mark.parametrize("file", ["a.AZ", "a.el"])
def test_a_splat_pair_from_either_file(load, tmp_path, file):
    texts = {"a.AZ": lopsided.splat_az(), "a.el": lopsided.splat_el()}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    pattern = load(texts[file], file, aim=False)
    assert_azimuth_cut(pattern, 0.0)
    assert_elevation_cut(pattern)


@pytest.mark.parametrize("case", ["msi", "nsma", "atoll", "edx", "basta CW"])
def test_the_other_sense_mirrors(load, case):
    assert_azimuth_cut(load(FILES[case], sense="ccw"), mirrored=True)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "shift_jis"]
)
def test_any_encoding_gzipped_or_not(load, encoding, newline):
    content = lopsided.msi().replace("deg", "°").replace("\n", newline).encode(encoding)
    for stored in (content, gzip.compress(content)):
        assert_azimuth_cut(load(stored), GAIN_DBI)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "shift_jis"])
def test_a_code_page_is_told_from_unicode(tmp_path, encoding):
    (path := tmp_path / "text").write_bytes("tilt 6°".encode(encoding))
    assert is_unicode(path) == encoding.startswith("utf")


def test_claims(load):
    assert load(FILES["msi"]).info.claims == {
        "peak_gain_dbi": 15,
        "beamwidth_deg": 65,
        "tilt_deg": 6,
    }
    assert load(FILES["nsma"]).info.claims == {"peak_gain_dbi": 15, "tilt_deg": 6}


def msi_with(horizontal, vertical):
    return table(CIRCLE, horizontal, header="GAIN 15 dBi\nHORIZONTAL 360", separator=" ") + table(
        CIRCLE, vertical, header="VERTICAL 360", separator=" "
    )


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (msi_with(15 - across_db(-CIRCLE), 15 - upward_db(-CIRCLE)), "equals the gain"),
        (msi_with(across_db(-CIRCLE), upward_db(-CIRCLE)), "negative"),
        (msi_with(-across_db(-CIRCLE), -upward_db(90 - CIRCLE)), "zenith"),
    ],
    ids=["losses that include the gain", "levels for losses", "vertical from the zenith"],
)
def test_an_msi_that_breaks_the_convention_is_mended_with_a_warning(load, text, warning):
    pattern = load(text)
    assert_azimuth_cut(pattern, GAIN_DBI)
    assert_elevation_cut(pattern)
    assert warning in pattern.info.warnings[0]


def test_an_antenna_may_be_said_to_point_down(load):
    text = msi_with(-across_db(-CIRCLE), -upward_db(90 - CIRCLE))
    assert load(text, vertical_zero="horizon").elevation_gain(-96) == pytest.approx(10**1.5)


def test_a_beam_off_boresight_stays_unless_aimed(load):
    text = msi_with(-across_db(40 - CIRCLE), -upward_db(-CIRCLE))
    assert measure(load(text)).beamwidth_deg == pytest.approx(65, abs=0.01)
    assert load(text).azimuth_gain(-40) == pytest.approx(10**1.5)
    assert 20 < load(text, aim="on").info.turn_deg < 40


def test_nsma_frequencies_and_polarisations(load):
    def cut(polarisation, level_db):
        header = f"PATCUT:,AZ\nPOLARI:,{polarisation}\nNUPOIN:,360\nFSTLST:,0,359"
        return table(CIRCLE, level_db, header=header)

    text = "GUNITS:,DBI/DBR\nLOWFRQ:,800\nLWGAIN:,14\nMDGAIN:,15\nNOFREQ:,2\n"
    for mhz in (800, 900):
        text += f"PATFRE:,{mhz}\nNUMCUT:,2\n" + cut("H/V", -20) + cut("H/H", across_db(-CIRCLE))
    text += "ENDFIL:,EOF\n"
    assert_azimuth_cut(load(text, frequency_mhz=800), 14)
    assert_azimuth_cut(load(text, frequency_mhz=900), 15)
    assert load(text, frequency_mhz=900, entry="h/v").gain(0) == pytest.approx(10**-0.5)


def test_atoll_entries(load):
    text = FILES["atoll"] + FILES["atoll"].split("\n")[1].replace("lopsided\t15", "weaker\t12")
    assert "entry=all" in load(text).info.warnings[0]
    assert_azimuth_cut(load(text, entry="weaker"), 12)
    assert load(text, entry=2).name == "weaker"


@pytest.mark.parametrize("indent", [None, 2])
def test_a_long_basta_file_reads_like_a_short_one(load, monkeypatch, indent):
    monkeypatch.setattr(basta, "LONG_CHARACTERS", 0)
    text = json.dumps(json.loads(FILES["basta CW"]), indent=indent)
    assert isinstance(basta._long_document(text)["Data_Set"], np.ndarray)
    assert_azimuth_cut(load(text), GAIN_DBI)
    assert_azimuth_cut(load(text.replace("20.0", "null", 1)), GAIN_DBI)
    with pytest.raises(PatterncraftError, match="cut short"):
        load(text[:-1])


def test_basta_total_adds_the_cross_polar_power(load):
    pattern = load(FILES["basta CW"], column="total")
    np.testing.assert_allclose(pattern.gain(0, -6), 10**1.5 * 1.01, rtol=1e-4)


def test_a_bare_column_of_another_length_is_refused(load):
    with pytest.raises(PatterncraftError, match="one column of 72 numbers"):
        load(table(across_db(CIRCLE[::5])))
