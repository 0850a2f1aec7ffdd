import pytest

from patterncraft import load_pattern
from patterncraft.formats.spec.resolve import load_patterns
from tests.formats import lopsided

UNSTATED = lopsided.msi().replace("TILT 6 deg electrical", "TILT ELECTRICAL")


@pytest.mark.parametrize(
    ("stem", "tilt_deg"),
    [
        *((f"P65_{mark}_P45", 2) for mark in ("T02", "02T", "2DT", "02dt", "ET2", "tilt2", "2EDT")),
        ("P65-02T-P45", 2),
        ("P65_-2T_P45", -2),
        ("P65_T2.5_P45", 2.5),
        ("P65 10T P45", 10),
        ("P65_6E_P45", 6),  # a doubtful mark counts where the samples agree
    ],
)
def test_a_tilt_in_the_files_name(load, stem, tilt_deg):
    info = load(UNSTATED, f"{stem}.msi").info
    assert (info.electrical_tilt_deg, info.antenna_model) == (tilt_deg, "lopsided P65 P45 1900")
    assert "in its name" in info.assumptions[-1]


@pytest.mark.parametrize("stem", ["P65_2E", "HBX-9011DT0", "panel_T65", "panel_1900", "2T2R"])
def test_other_numbers_are_no_tilt(load, stem):
    assert load(UNSTATED, f"{stem}.msi").info.electrical_tilt_deg is None


@pytest.mark.parametrize(
    ("line", "tilt_deg"),
    [("TILT 6", 6), ("ELECTRICAL_TILT 6", 6), ("TILT 0", 2), ("TILT MECHANICAL 6", 2)],
)
def test_the_header_comes_first_unless_it_states_no_electrical_tilt(load, line, tilt_deg):
    text = UNSTATED.replace("TILT ELECTRICAL", line)
    assert load(text, "panel_T02.msi").info.electrical_tilt_deg == tilt_deg


def test_tilts_share_a_model_and_ports_and_bands_do_not(load):
    def model(file, mhz="1900"):
        return load(UNSTATED.replace("1900", mhz), file).info.antenna_model

    assert model("a_p45_00T.msi") == model("a_p45_10T.msi")
    assert len({model("a_p45_00T.msi"), model("a_m45_00T.msi"), model("a_p45_00T.msi", "800")}) == 3


@pytest.mark.parametrize(
    ("file", "tilt_deg"),
    [
        ("msi/huawei_amb4520r8v06_1845_05t.msi", 5),
        ("msi/amphenol_b800a065_4e.pln", 4),
        ("msi/tongyu_tqj8010_826.msi", 0),
        ("msi/kathrein_80010465_0791.msi", None),
        ("nsma_adf/tongyu_tqj8010_826.adf", 0),
        ("basta_json/passive_2100.json.gz", 0),
    ],
)
def test_real_files(pattern_files, file, tilt_deg):
    assert load_pattern(pattern_files / file).info.electrical_tilt_deg == tilt_deg


def test_a_real_table_holds_two_arrays_at_several_tilts(pattern_files):
    tilts_deg = {}
    for pattern in load_patterns(f"{pattern_files}/atoll/five_ports_617.txt:entry=all")[0]:
        tilts_deg.setdefault(pattern.info.antenna_model, []).append(
            pattern.info.electrical_tilt_deg
        )
    assert list(tilts_deg.values()) == [[2, 3, 4], [2, 3]]
