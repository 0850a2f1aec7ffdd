import numpy as np
import pytest
from scipy import stats

from patterncraft.network.drops import draw_drops, from_nearest_images_m
from patterncraft.network.propagation.path_loss import median_loss_db
from patterncraft.network.scenario import PRESETS, Scenario
from patterncraft.network.system import System
from patterncraft.network.topology.layout import (
    CORNERS_DEG,
    hexagonal_layout,
    unit_vector,
)


def draw(count=50, setting="secmp", seed=0, **values):
    scenario = Scenario(**values)
    return draw_drops(scenario, System(scenario, setting).layout, seed, range(count))


@pytest.mark.parametrize(("rings", "cells"), [(1, 7), (2, 19), (3, 37), (4, 61), (5, 91)])
def test_every_cell_has_six_neighbours_and_every_site_three_arrays(rings, cells):
    layout = hexagonal_layout(rings, 500.0)
    assert layout.neighbours.sum(axis=1).tolist() == [7] * cells
    assert np.bincount(layout.array_site).tolist() == [3] * cells
    for site in range(cells):
        assert sorted(layout.array_boresight_deg[layout.array_site == site]) == [60, 180, 300]


@pytest.mark.parametrize("rings", [1, 2, 5])
def test_wrap_around_is_the_nearest_of_seven_images(rings):
    drops = draw(3, rings=rings)
    layout = drops.layout
    users_m = drops.offset_m + np.repeat(layout.cell_centres_m, 18, axis=0)
    images_m = layout.site_positions_m[:, None] + layout.wrap_offsets_m
    to_user_m = (users_m[:, None, None] - images_m[:, :, None]) @ [1, 1j]
    nearest_m = np.take_along_axis(to_user_m, np.abs(to_user_m).argmin(2, keepdims=True), 2)
    east_m, north_m, distance_m = from_nearest_images_m(
        layout.site_positions_m, users_m, layout.wrap_offsets_m[1]
    )
    np.testing.assert_allclose(distance_m, np.abs(to_user_m).min(axis=2))
    np.testing.assert_allclose(east_m + 1j * north_m, nearest_m[:, :, 0], atol=1e-6)


def test_sectors_hold_equal_shares_on_random_pilots():
    sector = draw(users_per_cell=7).sector.reshape(-1, 7)
    counts = (sector[..., None] == np.arange(3)).sum(axis=1)
    assert (np.sort(counts) == [2, 2, 3]).all()
    assert stats.chisquare(np.bincount(counts.argmax(axis=1))).pvalue > 1e-3
    assert stats.chisquare(np.bincount(sector[:, 0])).pvalue > 1e-3


@pytest.mark.parametrize("placement", ["sector", "cell"])
def test_users_are_uniform_over_the_hexagon(placement):
    offset_m = draw(placement=placement, min_distance_m=1).offset_m.reshape(-1, 2)
    reach = (offset_m @ unit_vector(30 + 60 * np.arange(6)).T).max(axis=1) / (500 * np.sqrt(3))
    assert reach.max() <= 1
    assert stats.kstest(reach**2, "uniform").pvalue > 1e-3


def test_no_user_is_near_a_site_and_omni_shares_the_others():
    sectors, omni = draw(min_distance_m=200), draw(setting="omni", min_distance_m=200)
    corners_m = 1000 * unit_vector(CORNERS_DEG)
    assert 200 <= np.linalg.norm(sectors.offset_m[..., None, :] - corners_m, axis=-1).min() < 202
    assert 200 <= np.linalg.norm(omni.offset_m, axis=-1).min() < 202
    assert (sectors.offset_m == omni.offset_m).all(axis=-1).mean() > 0.88


@pytest.mark.parametrize("values", [{}, PRESETS["3gpp-uma"] | {"geometry": "3d"}])
def test_a_drop_depends_only_on_its_seed_and_index(values):
    scenario = Scenario(**values | {"min_distance_m": 100, "pointing_error_deg": 3})
    layout = System(scenario).layout
    many, one = (draw_drops(scenario, layout, 4, indices) for indices in (range(7), [5]))
    for name in ("offset_m", "path_gain", "bearing_deg", "boresight_deg"):
        np.testing.assert_array_equal(getattr(many, name)[5], getattr(one, name)[0])
    assert not np.allclose(draw_drops(scenario, layout, 5, [5]).offset_m, one.offset_m)


def test_shadowing_has_the_stated_variance():
    shadow_db = 10 * np.log10(draw().path_gain / draw(shadowing_db=0).path_gain)
    assert shadow_db.mean() == pytest.approx(0, abs=0.02)
    assert shadow_db.var() == pytest.approx(8, rel=0.01)


def test_pointing_error_turns_arrays_and_moves_nothing_else():
    true, off = draw(), draw(pointing_error_deg=6)
    assert (off.boresight_deg - true.boresight_deg).std() == pytest.approx(6, rel=0.05)
    np.testing.assert_array_equal(off.path_gain, true.path_gain)


def test_elevation_looks_down_from_the_site():
    drops = draw(1, geometry="3d", shadowing_db=0)
    distance_m = 28.5 / np.tan(np.radians(-drops.elevation_deg))
    loss_db = median_loss_db(Scenario(), distance_m)
    np.testing.assert_allclose(-10 * np.log10(drops.path_gain), loss_db, rtol=1e-9)


def test_path_loss_models():
    at_m = np.array([1000.0, 100.0])
    assert median_loss_db(Scenario(), at_m) == pytest.approx([139.99, 139.99 - 35.22], abs=0.01)
    assert median_loss_db(Scenario(propagation="log-distance"), at_m) == pytest.approx(
        [128.1, 90.5]
    )
    assert median_loss_db(Scenario(propagation=lambda d_m: d_m / 10), at_m).tolist() == [100, 10]
