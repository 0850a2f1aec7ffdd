import pickle

import numpy as np
import pytest

from patterncraft import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern, load_patterns
from patterncraft.formats.vna.turntable import angles_in_names
from tests.formats import lopsided
from tests.formats.lopsided import GAIN_DBI, across_db, assert_azimuth_cut, field, table

PATH_LOSS_DB = 50.0


def write_link(path, gain_dbi, echo=0.0, points=101):
    """A direct path of 12 ns and an echo at 40 ns. S12 is not measured."""
    ghz = np.linspace(1.4, 2.4, points)
    link = field(gain_dbi) * np.exp(-2j * np.pi * ghz * 12) + echo * np.exp(-2j * np.pi * ghz * 40)
    link *= field(-PATH_LOSS_DB)
    rows = table(ghz, 0.1, 0, link.real, link.imag, 0, 0, 0.1, 0, separator=" ")
    path.write_text("! a network analyser\n# GHz S RI R 50\n" + rows)


def write_sweep(folder, angles=range(-180, 180, 10), **link):
    for angle in angles:
        write_link(folder / f"horn_{angle}deg.s2p", GAIN_DBI + across_db(angle), **link)


def test_a_folder_or_glob_is_one_pattern(tmp_path):
    write_sweep(tmp_path, points=11)
    (tmp_path / "panel.msi").write_text(lopsided.msi())
    sweep, panel = load_patterns(f"{tmp_path}:aim=off", near_mhz=1900)[0]
    assert (sweep.name, sweep.info.level, panel.name) == (tmp_path.name, "relative", "panel")
    assert_azimuth_cut(sweep, GAIN_DBI - PATH_LOSS_DB)
    assert load_pattern(sweep.info.spec).info.sha256 == sweep.info.sha256
    assert_azimuth_cut(load_pattern(tmp_path / "*.s2p", aim=False, sense="cw"), mirrored=True)


def test_a_gate_removes_an_echo_and_a_reference_gives_the_gain(tmp_path):
    write_sweep(tmp_path, echo=0.5)
    write_link(tmp_path / "standard.s2p", 10.0, echo=0.5)
    options = {"reference": tmp_path / "standard.s2p", "reference_gain_dbi": 10, "aim": False}
    truth_db = GAIN_DBI + across_db(lopsided.PROBES_DEG)

    def worst_error_db(**gate):
        pattern = load_pattern(tmp_path, frequency_mhz=1900, **options, **gate)
        assert pattern.info.level == "realized_gain"
        return np.abs(lopsided.decibels(pattern.gain(lopsided.PROBES_DEG)) - truth_db).max()

    assert worst_error_db() > 3
    assert worst_error_db(gate_ns=20) < 0.05
    assert (
        "edge" in load_pattern(tmp_path, frequency_mhz=1400, gate_ns=20, **options).info.warnings[0]
    )


@pytest.mark.parametrize(
    ("names", "angles"),
    [
        ("a_-90 a_0 a_90", [-90, 0, 90]),
        ("horn-000 horn-120 horn-240", [0, 120, 240]),
        ("m22p5deg 0deg p22p5deg", [-22.5, 0, 22.5]),
        ("run1_az10_2.4GHz run2_az20_2.4GHz run3_az30_2.4GHz", [10, 20, 30]),
        ("horn-90 horn0 horn+90", [-90, 0, 90]),
    ],
)
def test_angles_in_names(names, angles):
    assert angles_in_names([f"{name}.s2p" for name in names.split()]).tolist() == angles


@pytest.mark.parametrize(
    "names", ["m1 m2 m3", "a0 a90 a180 thru", "az0_el0 az0_el9 az90_el0", "a0 a90"]
)
def test_names_without_one_clear_angle_are_refused(names):
    with pytest.raises(PatterncraftError):
        angles_in_names([f"{name}.s2p" for name in names.split()])


def test_a_short_file_or_a_pickle_in_a_sweep_is_named(tmp_path):
    write_sweep(tmp_path, angles=[0, 90, 180], points=11)
    victim = tmp_path / "horn_90deg.s2p"
    for content in (victim.read_bytes().rsplit(b"\n", 3)[0], pickle.dumps([1.0], protocol=0)):
        victim.write_bytes(content)
        with pytest.raises(PatterncraftError, match="horn_90deg"):
            load_pattern(tmp_path)


def test_mismatch_is_applied_once_and_never_to_realized_gain(load, tmp_path):
    match = tmp_path / "match.s1p"
    match.write_text("# MHz S MA R 50\n1800 0.5 0\n2000 0.5 170\n")
    pattern = load(lopsided.msi(), mismatch=match)
    assert_azimuth_cut(pattern, GAIN_DBI + 10 * np.log10(0.75))
    assert pattern.info.level == "realized_gain"
    realized = table(lopsided.CIRCLE, 3.0, header="Angle,Realized gain (dBi)")
    with pytest.raises(PatterncraftError, match="includes the mismatch"):
        load(realized, mismatch=match)
    with pytest.raises(PatterncraftError, match="covers 1800 to 2000 MHz"):
        load(lopsided.msi().replace("1900", "900"), mismatch=match)
    with pytest.raises(PatterncraftError, match="holds no pattern"):
        load_pattern(match)
