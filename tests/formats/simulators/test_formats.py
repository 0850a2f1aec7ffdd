import contextlib
import csv
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import exports
from benchmarks.exports import WRITERS, panel_db
from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db

AZIMUTHS, ELEVATIONS = np.arange(-180.0, 180.0, 6.0), np.arange(-84.0, 85.0, 6.0)[:, None]
COARSE = {writer: writer(30.0) for writer in WRITERS}
each_writer = pytest.mark.parametrize("writer", WRITERS, ids=lambda writer: writer.__name__)


def peak_db(pattern):
    return to_db(pattern.gain(0, -6))


@each_writer
def test_one_pattern_in_every_convention(load, writer):
    pattern = load(writer(6.0))
    assert pattern.info.format == WRITERS[writer]
    assert to_db(pattern.gain(AZIMUTHS, ELEVATIONS)) == pytest.approx(
        panel_db(AZIMUTHS, ELEVATIONS), abs=0.01
    )
    assert to_db(pattern.azimuth_gain(AZIMUTHS)) == pytest.approx(panel_db(AZIMUTHS, -6), abs=0.01)
    assert (pattern.info.level == "relative") == (writer is exports.hfss_ffd)
    is_stated = WRITERS[writer] not in ("cst_ascii", "grasp_cut")
    assert pattern.info.frequency_mhz == (1900 if is_stated else None)
    assert not pattern.info.warnings


def test_real_files_have_the_manifests_beamwidth(pattern_files):
    # The manifest names a vertical plane of the dipole, and a plane that misses the lens's peak.
    planes = {"hfss_ffd/dipole_no_frequency.ffd.gz": 0, "hfss_csv/long_3d_lens.csv": 0}
    with (pattern_files / "manifest.csv").open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["format"] in WRITERS.values()]
    assert len(rows) == 20
    for row in rows:
        options = {"frequency_mhz": row["frequency_mhz"] or None, "plane": planes.get(row["file"])}
        pattern = load_pattern(pattern_files / row["file"], **options)
        if row["hpbw_deg"]:
            width_deg = measure(pattern, sphere=False).beamwidth_deg
            assert width_deg == pytest.approx(float(row["hpbw_deg"]), abs=0.5), row["file"]


@pytest.mark.parametrize(
    ("file", "options", "mean"),
    [
        # A plain sum over this file's rows carries 0.922 of the radiated power that it states.
        ("cst_ffs/array_element_5000.ffs", {"column": "directivity"}, 0.922),
        ("cst_ffs/array_element_5000.ffs", {}, 0.922 * 0.3900554 / 0.5),
        ("nec/4nec2_dipole.out", {}, 1.0094),
    ],
)
def test_real_files_radiate_the_power_in_their_fields(pattern_files, file, options, mean):
    pattern = load_pattern(pattern_files / file, **options)
    assert sphere_mean_gain(pattern) == pytest.approx(mean, rel=0.01)


def test_the_unlabelled_nec_table_is_a_yagi_over_ground(pattern_files):
    pattern = load_pattern(pattern_files / "nec/4nec2_yagi_table.txt")
    assert (pattern.info.format, pattern.cut_elevation_deg) == ("nec_table", 4)
    assert pattern.azimuth_gain(0) == pytest.approx(1)


def test_cst_alpha_epsilon_grid(load):
    alpha, epsilon = (
        a.ravel() for a in np.meshgrid(np.arange(-90, 91, 3), np.arange(-180, 180, 3))
    )
    a, e = np.radians(alpha), np.radians(epsilon)
    x, y, z = np.sin(a), np.cos(a) * np.sin(e), np.cos(a) * np.cos(e)
    level_db = panel_db(np.degrees(np.arctan2(x, z)), np.degrees(np.arcsin(y)))
    pattern = load(exports.cst_text(alpha, epsilon, level_db, "Alpha [deg.]  Epsi. [deg.]"))
    assert to_db(pattern.gain(AZIMUTHS, -6)) == pytest.approx(panel_db(AZIMUTHS, -6), abs=0.1)


@pytest.mark.parametrize(
    ("total", "scale", "level", "expected_db"),
    [
        ("Dir.)[      ]", lambda db: 10 ** (db / 10), "directivity", 10),
        ("Grlz)[dB    ]", lambda db: db, "realized_gain", 10),
        ("Dir.)[dB    ]", lambda db: db - 10, "relative", 0),
        ("E   )[V/m   ]", lambda db: 10 ** (db / 20), "relative", 10),
        ("E   )[dB(V/m)]", lambda db: db, "relative", 10),
        ("P   )[W/m2  ]", lambda db: 10 ** (db / 10), "relative", 10),
    ],
)
def test_cst_scales(load, total, scale, level, expected_db):
    theta, phi, level_db, *_ = exports.sphere(6.0)
    pattern = load(exports.cst_text(theta, phi, scale(level_db), total=total))
    assert (pattern.info.level, peak_db(pattern)) == (level, pytest.approx(expected_db, abs=0.01))


def test_ffs_powers_give_three_levels(load):
    text = exports.cst_ffs(6.0)
    for level, expected_db in (("realized_gain", 10), ("gain", 13.01), ("directivity", 16.02)):
        pattern = load(text, column=level)
        assert (pattern.info.level, peak_db(pattern)) == (
            level,
            pytest.approx(expected_db, abs=0.01),
        )
    assert load(exports.cst_ffs(30.0, (-1, -1, -1))).info.level == "relative"


def test_feko_blocks_are_frequencies_and_entries(load):
    text = exports.feko(6.0) + exports.feko(6.0, frequency_hz=2.1e9, offset_db=1)
    text += exports.feko(6.0, request="Other", offset_db=2)
    second = load(text, frequency_mhz=2100)
    assert second.info.frequencies_mhz == (1900, 2100)
    assert "'Other'" in second.info.warnings[0]
    assert [peak_db(second), peak_db(load(text, entry="other"))] == pytest.approx(
        [11, 12], abs=0.01
    )


def test_grasp_sets_are_entries_unless_their_titles_give_frequencies(load):
    assert "2 entries" in load(COARSE[exports.grasp] * 2).info.warnings[0]
    text = exports.grasp(30.0, title="At 1.9 GHz") + exports.grasp(30.0, title="At 2.1 GHz")
    assert load(text).info.frequencies_mhz == (1900, 2100)


@each_writer
@pytest.mark.parametrize("share", [0.37, 0.66, 0.93])
def test_a_file_cut_short_is_refused_with_a_line(load, writer, share):
    text = COARSE[writer]
    with pytest.raises(PatterncraftError, match=r"export\.txt, line \d+"):
        load(text[: int(share * len(text))])


def test_a_report_cut_between_sweeps_is_a_partial_sphere(load):
    # It declares no count, so it cannot be told from an export of fewer angles.
    pattern = load("".join(COARSE[exports.hfss_long].splitlines(True)[: 1 + 5 * 13]))
    assert np.isnan(pattern.gain(0, [-30, -31])).tolist() == [False, True]


def test_a_last_number_cut_short_is_refused(load):
    with pytest.raises(PatterncraftError, match="last number breaks off"):
        load(COARSE[exports.hfss_ffd][:-5])


@pytest.mark.parametrize(
    ("writer", "old", "new", "message"),
    [
        (exports.hfss_ffd, "0 360 13", "0 360 99999999999", "line 2: It declares"),
        (exports.hfss_ffd, "0 360 13", "0 360 12", "91 rows.*declares 84"),
        (exports.hfss_ffd, "Frequencies 1", "Frequencies 99999999999", "line 3: It declares"),
        (exports.cst_ffs, "13 7", "1e9 1e9", "It declares"),
        (exports.feko, "Samples: 7", "Samples: 7000000000000", "It declares"),
        (exports.feko, "Type: Gain", "Type: RCS", "radar cross section"),
        (exports.grasp, " 13 0.0", " 13000000000 0.0", "line 2: It declares"),
        (exports.grasp, " 3 1 2", " 6 1 2", "ratios"),
        (exports.nec, "7 13", "7000000000 13", "no RP card asks for"),
    ],
)
def test_wrong_headers_are_refused(load, writer, old, new, message):
    with pytest.raises(PatterncraftError, match=message):
        load(COARSE[writer].replace(old, new))


@each_writer
@settings(max_examples=40)
@given(data=st.data())
def test_damage_raises_only_our_error(load, writer, data):
    tokens = re.split(r"([\s,']+)", COARSE[writer])
    junk = ["", "\n", "0", "-1", "nan", "inf", "-inf", "1e308", "1e999", "x", "#", "//", '"', "1 2"]
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, 160) | st.integers(0, len(tokens)))
        width = data.draw(st.sampled_from([1, 1, 1, 5, 10**6]))
        tokens[at : at + width] = [data.draw(st.sampled_from(junk))]
    with contextlib.suppress(PatterncraftError):
        gain = load("".join(tokens), format=WRITERS[writer]).azimuth_gain(AZIMUTHS)
        assert not np.isinf(gain).any()
