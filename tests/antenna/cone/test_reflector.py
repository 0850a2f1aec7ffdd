import dataclasses
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.cone import ConeReflector, reflector
from patterncraft.antenna.cone.far_field import radiated_field
from patterncraft.antenna.cone.point_feed import feed_field, solve_point_feed
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db

CIRCLE_DEG = np.arange(-180.0, 180.0, 0.25)


@pytest.fixture(scope="module")
def cone():
    return ConeReflector()


@pytest.mark.parametrize(
    ("height_mm", "taper_deg", "width_deg", "back_lobe_db", "share_in_sector"),
    [
        (30, 0, 73.5, -16.4, 0.918),
        (30, 15, 98.9, -14.0, 0.869),
        (30, 20, 99.2, -14.8, 0.895),
        (5, 20, 71.5, -7.0, 0.653),
        (15, 20, 104.5, -12.4, 0.786),
        (0, 0, 153.3, -6.7, 0.625),
    ],
)
def test_default_geometry_matches_a_separate_implementation(
    height_mm, taper_deg, width_deg, back_lobe_db, share_in_sector
):
    cone = ConeReflector(height_mm=height_mm, taper_deg=taper_deg)
    cut = cone.azimuth_gain(CIRCLE_DEG)
    assert measure(cone).beamwidth_deg == pytest.approx(width_deg, abs=0.5)
    assert to_db(cut[abs(CIRCLE_DEG) >= 120].max() / cut.max()) == pytest.approx(
        back_lobe_db, abs=0.15
    )
    assert cut[abs(CIRCLE_DEG) <= 60].sum() / cut.sum() == pytest.approx(share_in_sector, abs=0.003)
    assert not cone.info.warnings


def test_gain_is_directivity(cone):
    assert cone.info.level == "directivity"
    assert sphere_mean_gain(cone) == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("frequency_mhz", [9920, 30_000])
def test_interpolation_matches_the_field_evaluated_directly(frequency_mhz):
    cone = ConeReflector(frequency_mhz=frequency_mhz)
    theta, phi = np.random.default_rng(0).uniform(0, [[np.pi], [2 * np.pi]], (2, 400))
    mesh, feed = cone.mesh(15), cone.feed_height_mm / cone.wavelength_mm
    scattered = [radiated_field(one.current, theta) for one in solve_point_feed(mesh, feed)]
    (a0, _), (a1, b1) = scattered + feed_field(feed, theta)
    power = abs(a1 * np.cos(phi) + cone.vertical_ratio * a0) ** 2 + abs(b1 * np.sin(phi)) ** 2

    x, y, z = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    gain = cone.gain(np.degrees(np.arctan2(-y, z)), np.degrees(np.arcsin(x)))
    assert np.ptp(to_db(gain / power)[gain > gain.max() / 1e3]) < 0.02


def test_gain_broadcasts_wraps_and_is_smooth_on_the_axis(cone):
    assert cone.gain(np.zeros((4, 1)), np.zeros(3)).shape == (4, 3)
    assert cone.azimuth_gain(CIRCLE_DEG + 720) == pytest.approx(cone.gain(CIRCLE_DEG))
    for azimuth_deg in (0, 180):
        beside = cone.gain(azimuth_deg, [-1e-5, 0, 1e-9, 1e-7])
        assert beside == pytest.approx(float(cone.azimuth_gain(azimuth_deg)), rel=1e-4)
    assert np.isnan(cone.gain(np.nan))


def test_only_lengths_in_wavelengths_matter(cone):
    lengths = {k: 4 * v for k, v in dataclasses.asdict(cone).items() if k.endswith("_mm") and v}
    larger = ConeReflector(frequency_mhz=cone.frequency_mhz / 4, **lengths)
    assert larger.gain(CIRCLE_DEG, 20) == pytest.approx(cone.gain(CIRCLE_DEG, 20), rel=1e-6)


def test_it_is_immutable_and_survives_copying(cone):
    with pytest.raises(AttributeError):
        cone.height_mm = 5
    for twin in (pickle.loads(pickle.dumps(cone)), cone.with_info(name="Mine")):
        assert twin.gain(30, 10) == cone.gain(30, 10)


def test_threads_get_what_one_thread_gets():
    def cut(height_mm):
        return ConeReflector(height_mm=height_mm).azimuth_gain(CIRCLE_DEG)

    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_allclose(list(pool.map(cut, range(12))), [cut(h) for h in range(12)])


def test_its_spec_builds_it_again():
    cone = ConeReflector(height_mm=100 / 7, taper_deg=-1 / 3, feed_height_mm=4)
    for twin in (load_pattern(cone.info.spec), ConeReflector(**dataclasses.asdict(cone))):
        assert dataclasses.asdict(twin) == dataclasses.asdict(cone)


def test_defaults_are_declared_to_be_a_fit(cone):
    own = {"frequency_mhz": 3500, "base_radius_mm": 30, "ground_radius_mm": 60}
    (some,) = ConeReflector(**own).info.assumptions
    assert "feed_height_mm=3, vertical_ratio=0.76" in some
    assert "fits" in some
    assert "radius" not in some
    assert not ConeReflector(**own, feed_height_mm=20, vertical_ratio=0).info.assumptions
    assert (cone.info.frequency_mhz, cone.info.is_reconstruction) == (9920, False)


def test_a_split_beam_is_flagged_and_left_as_it_is():
    cone = ConeReflector(vertical_ratio=2)
    assert "split" in cone.info.warnings[0]
    assert cone.gain(0) < cone.gain(CIRCLE_DEG).max() / 2


def test_a_choked_feed_is_flagged():
    assert "hard to match" in ConeReflector(taper_deg=-4).info.warnings[0]


def test_the_outline_is_the_metal():
    ground, wall = ConeReflector(height_mm=10, taper_deg=45).outline_mm()
    assert ground.tolist() == [[0, 0], [31.4, 0]]
    assert wall == pytest.approx(np.array([[9.3, 0], [19.3, 10]]))
    assert len(ConeReflector(height_mm=0, base_radius_mm=99).outline_mm()) == 1


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"height_mm": -1}, "height_mm must be at least 0"),
        ({"taper_deg": 90}, "taper_deg must be at most 80"),
        ({"taper_deg": float("nan")}, "finite number"),
        ({"frequency_mhz": "9920"}, "finite number"),
        ({"feed_height_mm": 0}, "feed_height_mm must be above 0"),
        ({"feed_height_mm": 0.01}, "on the ground"),
        ({"taper_deg": -20}, "closes on the axis"),
        ({"taper_deg": -12}, "shuts the field in"),
        ({"base_radius_mm": 40}, "does not stand on its ground disc"),
        ({"base_radius_mm": 0.16, "taper_deg": -80, "height_mm": 1}, "closes on the axis"),
        ({"frequency_mhz": 9.92e9}, "at most 10"),
        ({"height_mm": 1e300}, "at most 10"),
        ({"frequency_mhz": 9.92}, "frequency in MHz"),
    ],
)
def test_impossible_cones_are_refused(parameters, cause):
    with pytest.raises(PatterncraftError, match=cause):
        ConeReflector(**parameters)


def test_a_solve_whose_power_does_not_balance_is_refused(monkeypatch):
    monkeypatch.setattr(reflector, "_MESHES", ((2, 0.0, np.inf),))
    with pytest.raises(PatterncraftError, match="power differ"):
        ConeReflector()
