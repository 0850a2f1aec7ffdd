"""TR 38.901 UMa at points worked by hand from its tables. The calibration tests the whole."""

import numpy as np
import pytest

from patterncraft.network.presets import PRESETS
from patterncraft.network.propagation import penetration, uma
from patterncraft.network.propagation.model import PathGeometry
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario


def test_path_loss_on_both_sides_of_the_breakpoint():
    breakpoint_m, carrier_db = uma.breakpoint_distance_m(3.5, 25.0, 1.5, 1.0), 20 * np.log10(3.5)
    assert breakpoint_m == pytest.approx(560)
    for distance_m, expected_db in ((100.0, [83.14, 103.04]), (1000.0, [109.41, 141.67])):
        log_d = np.log10(np.hypot(distance_m, 23.5))
        los_db = uma.los_path_loss_db(distance_m, log_d, 23.5, breakpoint_m)
        found_db = carrier_db + np.array([los_db, uma.nlos_path_loss_db(log_d, 1.5)])
        assert found_db == pytest.approx(expected_db, abs=0.01)


def test_line_of_sight_probability():
    assert uma.los_probability(10.0, 1.5) == 1
    assert uma.los_probability(100.0, 1.5) == pytest.approx(0.3477, abs=1e-4)
    assert uma.los_probability(100.0, 23.0) == pytest.approx(0.3477 * 1.6418, abs=1e-3)


@pytest.mark.parametrize(
    ("height_m", "reach_m"), [(22.5, uma._LOS_REACH_M), (13.0, uma._LOW_LOS_REACH_M)]
)
def test_the_shortcut_for_far_links_cuts_off_no_line_of_sight(height_m, reach_m):
    reaches_m = [d_m * uma.los_probability(d_m, height_m) for d_m in np.geomspace(1, 1e5, 2000)]
    assert max(reaches_m) < reach_m


@pytest.mark.parametrize("frequency_ghz", [0.5, 3.5])
@pytest.mark.parametrize("site_m", [2.0, 14.0, 22.0, 25.0, 40.0, np.array([[[35.0], [10.0]]])])
def test_the_shortcut_for_blocked_links_changes_no_loss(frequency_ghz, site_m):
    rng, shape = np.random.default_rng(0), (3, 2, 1000)
    distance_m, draws = 10 ** rng.uniform(1, 5, shape), rng.random(shape)
    height_m, depth_m = rng.uniform(1.5, 22.5, (2, 3, 1, 1000))
    paths = PathGeometry(distance_m, np.asarray(site_m))
    loss_db, has_los = uma.median_loss_db(frequency_ghz, paths, height_m, depth_m, draws)

    log_d = np.log10(np.hypot(distance_m, site_m - height_m))
    around_m = uma.environment_height_m(distance_m, height_m, draws * 2**26 % 1)
    breakpoint_m = uma.breakpoint_distance_m(frequency_ghz, site_m, height_m, around_m)
    los_db = uma.los_path_loss_db(distance_m, log_d, site_m - height_m, breakpoint_m)
    nlos_db = np.maximum(los_db, uma.nlos_path_loss_db(log_d, height_m))
    assert (has_los == (draws < uma.los_probability(distance_m - depth_m, height_m))).all()
    np.testing.assert_allclose(loss_db, np.where(has_los, los_db, nlos_db), atol=1e-9)


def test_environment_height_of_a_high_user():
    draws = (np.arange(10_000) + 0.5) / 10_000
    heights_m, counts = np.unique(
        [uma.environment_height_m(100.0, 19.5, draw) for draw in draws], return_counts=True
    )
    bonus = 0.65**1.5 * 0.6418
    assert heights_m.tolist() == [1, 12, 15, 18]
    assert counts / 10_000 == pytest.approx(np.r_[1, [bonus / 3] * 3] / (1 + bonus), abs=1e-3)


def test_wall_loss():
    assert penetration.wall_loss_db(3.5) == pytest.approx((12.70, 26.85), abs=0.01)


def test_who_is_indoors_and_how_high():
    scenario = Scenario(**PRESETS["3gpp-uma"].values)
    paths = PathGeometry(np.full((1, 1, 40_000), 300.0), np.array(25.0))
    height_m = uma.draw_path_loss(scenario, paths, DropRng(0, [0], stream=0)).user_height_m
    assert np.unique(height_m).tolist() == [1.5 + 3 * floor for floor in range(8)]
    # Buildings have 6 floors on average, so an indoor user is 2.5 floors up.
    assert height_m.mean() == pytest.approx(1.5 + 0.8 * 3 * 2.5, rel=0.015)
