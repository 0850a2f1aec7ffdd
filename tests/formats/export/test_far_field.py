"""Complex fields as .ffd and .ffs: against a dipole's closed form, and read back."""

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.units import to_db

DIRECTIONS_DEG = np.random.default_rng(0).uniform([[-180], [-80]], [[180], [80]], (2, 300))


def test_a_lone_upright_dipole_has_the_textbook_field_and_phase(tmp_path):
    """It stands 4 wavelengths ahead of a tiny disc, so its phase runs with x."""
    lengths = {"height_mm": 0, "ground_radius_mm": 0.051, "feed_height_mm": 4}
    cone = pc.ConeReflector(frequency_mhz=299_792.458, vertical_ratio=0, **lengths)
    pc.save_pattern(cone, tmp_path / "a.ffd")
    pc.save_pattern(cone, tmp_path / "a.ffs")
    ffd = np.loadtxt(tmp_path / "a.ffd", skiprows=4)
    ffs = np.loadtxt((tmp_path / "a.ffs").read_text().split("Im(E_Phi):")[1].splitlines())
    grid = np.meshgrid(np.arange(361), np.arange(181))
    for (phi, theta), rows in [(np.radians(grid), ffd), (np.radians(ffs.T[:2]), ffs[:, 2:])]:
        along, across = np.ascontiguousarray(rows).view(complex).T
        phase = np.exp(8j * np.pi * np.sin(theta) * np.cos(phi))
        expected_v = -np.sqrt(60 * 1.5) * np.sin(theta) * phase  # E = sqrt(60 P D) / r
        assert abs(along - expected_v.ravel()).max() < 0.05
        assert abs(across).max() < 0.05


@pytest.mark.parametrize(
    ("suffix", "spec", "level"),
    [
        (".ffd", "cone:turn_deg=10,downtilt_deg=4", "relative"),
        (".ffs", "cone:turn_deg=10", "directivity"),
        (
            ".ffs",
            "cone:feed=dipole,band_mhz=1710:2170:460,elements=2,downtilt_deg=8",
            "realized_gain",
        ),
    ],
)
def test_it_reads_back_as_the_same_lopsided_pattern(tmp_path, suffix, spec, level):
    pc.save_pattern(pc.load_pattern(spec), tmp_path / f"a{suffix}")
    for mhz in pc.load_pattern(spec).info.frequencies_mhz or [9920]:
        ours, read = (
            pc.load_pattern(s, frequency_mhz=mhz) for s in (spec, tmp_path / f"a{suffix}")
        )
        gain_db = to_db(ours.gain(*DIRECTIONS_DEG))
        error_db = (to_db(read.gain(*DIRECTIONS_DEG)) - gain_db)[gain_db > gain_db.max() - 20]
        assert read.info.level == level
        assert np.ptp(error_db) < 0.1
        assert level == "relative" or abs(error_db).max() < 0.05


@pytest.mark.parametrize(
    ("theta_deg", "phi_deg"), [((0, 180, 61), (0, 360, 121)), ((-180, 180, 121), (0, 177, 60))]
)
def test_a_solvers_own_export_is_mounted_with_its_phase_and_polarisation(
    tmp_path, theta_deg, phi_deg
):
    """An elliptical beam along the file's z, with x up, becomes one along x with z up."""

    def field(x, y, z):
        moment, outward = np.array([1, 0.5j, 0.2]), np.stack([x, y, z], axis=-1)
        beam = (1.2 + z) ** 2 * np.exp(1j * (x + 0.5 * y))
        return beam[..., None] * (moment - (outward @ moment)[..., None] * outward)

    def frames(theta_deg, phi_deg):
        phi, theta = np.radians(np.meshgrid(np.linspace(*phi_deg), np.linspace(*theta_deg)))
        sin, cos = np.sin(theta), np.cos(theta)
        outward = np.array([sin * np.cos(phi), sin * np.sin(phi), cos])
        along = np.dstack([cos * np.cos(phi), cos * np.sin(phi), -sin])
        return outward, np.stack([along, np.dstack([-np.sin(phi), np.cos(phi), 0 * phi])], axis=2)

    outward, units = frames(theta_deg, phi_deg)
    rows = (units @ field(*outward)[..., None]).reshape(-1, 2).view(float)
    header = "\n".join(" ".join(map(str, angles)) for angles in (theta_deg, phi_deg))
    np.savetxt(tmp_path / "in.ffd", rows, header=header, comments="")
    pc.save_pattern(
        pc.load_pattern(tmp_path / "in.ffd", boresight="z", up="x"), tmp_path / "out.ffd"
    )

    (forward, left, up), units = frames((0, 180, 181), (0, 360, 361))
    on_mast = field(up, -left, forward)[..., ::-1] * [1, -1, 1]
    expected = (units @ on_mast[..., None]).reshape(-1, 2)
    written = np.loadtxt(tmp_path / "out.ffd", skiprows=2).view(complex)
    assert abs(written - expected).max() < 0.01 * abs(expected).max()


@pytest.mark.parametrize(
    "name",
    [
        "cst_ffs/array_element_5000.ffs",
        "hfss_ffd/array_element_3500.ffd",
        "nec/nec2c_yagi_three_freqs.out",
    ],
)
def test_real_exports_keep_their_gain(pattern_files, tmp_path, name):
    given = pc.load_pattern(pattern_files / name)
    pc.save_pattern(given, tmp_path / "a.ffs")
    read = pc.load_pattern(tmp_path / "a.ffs", boresight="x", up="z")
    gain = given.gain(*DIRECTIONS_DEG)
    assert read.gain(*DIRECTIONS_DEG) == pytest.approx(gain, abs=0.01 * gain.max())
    assert read.info.level == given.info.level


def test_part_of_a_sphere_is_refused(pattern_files, tmp_path):
    partial = pc.load_pattern(pattern_files / "feko_ffe/dipole_partial_sphere.ffe", fill_db=-30)
    with pytest.raises(pc.PatterncraftError, match="whole sphere"):
        pc.save_pattern(partial, tmp_path / "a.ffd")
