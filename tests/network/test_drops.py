import numpy as np
import pytest
from scipy import stats

from patterncraft.network.drops import draw_drops
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.network.topology.hexagonal import CORNERS_DEG, hexagonal_layout
from patterncraft.network.topology.layout import unit_vector
from tests.network.topology.made_up import scattered_sites


def offsets_m(drops):
    """Return where users stand from the centre of the nearest hexagon."""
    apart_m = drops.users.position_m[:, :, None] - drops.layout.cell_centres_m
    nearest = np.linalg.norm(apart_m, axis=-1).argmin(axis=-1)
    return drops.users.position_m - drops.layout.cell_centres_m[nearest]


def draw(count=50, setting="secmp", seed=0, **values):
    scenario = Scenario(**values)
    return draw_drops(scenario, System(scenario, setting).layout, seed, range(count))


@pytest.mark.parametrize(("rings", "cells"), [(1, 7), (2, 19), (3, 37), (4, 61), (5, 91)])
def test_every_cell_has_six_neighbours_and_every_site_three_arrays(rings, cells):
    layout = hexagonal_layout(Scenario(rings=rings))
    assert layout.neighbours.sum(axis=1).tolist() == [7] * cells
    assert np.bincount(layout.array_site).tolist() == [3] * cells
    for site in range(cells):
        assert sorted(layout.array_boresight_deg[layout.array_site == site]) == [60, 180, 300]


@pytest.mark.parametrize("rings", [1, 2, 5])
def test_wrap_around_is_the_nearest_of_seven_images(rings):
    drops = draw(3, rings=rings)
    layout = drops.layout
    users_m = drops.users.position_m
    images_m = layout.site_positions_m[:, None] + layout.wrap_offsets_m
    to_user_m = (users_m[:, None, None] - images_m[:, :, None]) @ [1, 1j]
    nearest_m = np.take_along_axis(to_user_m, np.abs(to_user_m).argmin(2, keepdims=True), 2)
    east_m, north_m, distance_m = layout.site_to_user_m(drops.users)
    np.testing.assert_allclose(distance_m, np.abs(to_user_m).min(axis=2))
    np.testing.assert_allclose(east_m + 1j * north_m, nearest_m[:, :, 0], atol=1e-6)


def test_sectors_hold_equal_shares_on_random_pilots():
    sector = draw(users_per_cell=7).users.nearest_array.reshape(-1, 7)
    counts = (sector[..., None] == np.arange(3)).sum(axis=1)
    assert (np.sort(counts) == [2, 2, 3]).all()
    assert stats.chisquare(np.bincount(counts.argmax(axis=1))).pvalue > 1e-3
    assert stats.chisquare(np.bincount(sector[:, 0])).pvalue > 1e-3


@pytest.mark.parametrize("values", [{}, {"placement": "cell"}, {"layout": "hexagonal"}])
def test_users_are_uniform_over_the_hexagon(values):
    offset_m = offsets_m(draw(**values, min_distance_m=1)).reshape(-1, 2)
    reach = (offset_m @ unit_vector(30 + 60 * np.arange(6)).T).max(axis=1) / (500 * np.sqrt(3))
    assert reach.max() <= 1
    assert stats.kstest(reach**2, "uniform").pvalue > 1e-3


def test_no_user_is_near_a_site_and_omni_shares_the_others():
    sectors, omni = draw(min_distance_m=200), draw(setting="omni", min_distance_m=200)
    corners_m = 1000 * unit_vector(CORNERS_DEG)
    assert 200 <= np.linalg.norm(offsets_m(sectors)[..., None, :] - corners_m, axis=-1).min() < 202
    assert 200 <= np.linalg.norm(offsets_m(omni), axis=-1).min() < 202
    assert (offsets_m(sectors) == offsets_m(omni)).all(axis=-1).mean() > 0.88


@pytest.mark.parametrize(
    "values",
    [
        {},
        PRESETS["3gpp-uma"].values | {"geometry": "3d"},
        PRESETS["micro-urban"].values,
        PRESETS["passive-rural"].values | {"sector_list": scattered_sites(30)},
    ],
)
def test_a_drop_depends_only_on_its_seed_and_index(values):
    scenario = Scenario(**values | {"min_distance_m": 80, "pointing_error_deg": 3})
    layout = System(scenario).layout
    many, one = (draw_drops(scenario, layout, 4, indices) for indices in (range(7), [5]))
    for name in ("path_gain", "bearing_deg", "boresight_deg"):
        np.testing.assert_array_equal(getattr(many, name)[5], getattr(one, name)[0])
    assert not np.allclose(draw_drops(scenario, layout, 5, [5]).bearing_deg, one.bearing_deg)
    if many.queue is not None:
        assert many.queue[5].tolist() == one.queue[0].tolist() != many.queue[4].tolist()
        np.testing.assert_array_equal(many.spreads.asd_level[5], one.spreads.asd_level[0])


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
    loss_db = 139.99 + 35.225 * np.log10(distance_m / 1000)
    np.testing.assert_allclose(-10 * np.log10(drops.path_gain), loss_db, atol=0.005)


@pytest.mark.parametrize("sectors", [1, 3, 5])
def test_the_first_sector_of_a_hexagonal_site_faces_a_neighbour(sectors):
    layout = hexagonal_layout(
        Scenario(layout="hexagonal", sectors_per_site=sectors, site_distance_m=500)
    )
    centre = np.hypot(*layout.site_positions_m.T).argmin()
    facing_deg = layout.array_boresight_deg[layout.array_site == centre]
    assert np.diff(facing_deg) == pytest.approx([360 / sectors] * (sectors - 1))
    assert np.hypot(*(layout.site_positions_m - 500 * unit_vector(facing_deg[0])).T).min() < 1e-9
