"""The area, users, pilot groups and sampled paths of a site list."""

import numpy as np
import pytest
from scipy import stats

from patterncraft.network.drops import draw_drops
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.network.topology.sectors import Sector, SectorList
from patterncraft.network.topology.site_list import NEAR_SITES, pilot_reuse_groups
from tests.network.topology.made_up import hexagonal_sites, scattered_sites


def rectangle(columns, rows, missing=lambda x, y: False):
    places = [(x, y) for x in range(columns) for y in range(rows) if not missing(x, y)]
    return SectorList(Sector(f"{x} {y}", 100.0 * x, 100.0 * y, 30.0, 0.0) for x, y in places)


def drawn(sectors, drops=20, **values):
    scenario = Scenario(sector_list=sectors, min_distance_m=10, **values)
    return draw_drops(scenario, System(scenario).layout, 0, range(drops))


def test_users_are_uniform_and_counted_inside_the_border():
    drops = drawn(rectangle(8, 5), users_per_cell=10)
    layout, position_m, is_counted = drops.layout, drops.users.position_m, drops.users.is_counted
    assert layout.users == 10 * 7 * 4  # a site on an edge has half a cell, and a corner a quarter
    assert layout.counted_users == pytest.approx(10 * 5 * 2, abs=1)
    assert (is_counted.sum(axis=1) == layout.counted_users).all()
    assert (is_counted == ((position_m >= 100) & (position_m <= [600, 300])).all(axis=-1)).all()
    for axis, size_m in enumerate((700, 400)):
        assert stats.kstest(position_m[..., axis].ravel() / size_m, "uniform").pvalue > 1e-3
    corners_m = sorted(layout.area.counted_corners_m.round(6).tolist())
    assert corners_m == [[100, 100], [100, 300], [600, 100], [600, 300]]


def test_users_keep_between_the_least_distance_and_two_spacings():
    drops = drawn(rectangle(11, 11, lambda x, y: 1 < x < 9 and 1 < y < 9), drops=5)
    apart_m = drops.users.position_m[..., None, :] - drops.layout.site_positions_m
    nearest_m = np.linalg.norm(apart_m, axis=-1).min(axis=-1)
    assert 10 <= nearest_m.min() < 11
    assert 195 < nearest_m.max() <= 200


def test_a_grid_has_the_hexagonal_layouts_density_pilot_groups_and_neighbours():
    sectors = hexagonal_sites(5)
    layout = System(Scenario(sector_list=sectors)).layout
    assert layout.users == 18 * 75  # the hull's area is that of 75 cells
    group, is_adjacent = layout.pilot_reuse_group, np.abs(sectors.distances_m - 500) < 1
    assert not (is_adjacent & (group[:, None] == group)).any()
    inner = is_adjacent.sum(axis=1) == 6
    assert (layout.neighbours == is_adjacent | np.eye(91, dtype=bool))[inner].all()


@pytest.mark.parametrize("seed", range(5))
def test_nearest_sites_seldom_share_pilots(seed):
    sectors = scattered_sites(80, seed)
    group, nearest = pilot_reuse_groups(sectors), sectors.distances_m.argsort(axis=1)[:, 1]
    assert np.mean(group == group[nearest]) < 0.05


def test_sampled_paths_stand_for_every_site_once_and_grow_slowly():
    for count, most_paths in ((150, 85), (1000, 120)):
        sectors = scattered_sites(count)
        sites, weight, *_ = System(Scenario(sector_list=sectors)).layout.neighbourhoods
        assert weight.sum() == count
        assert len(weight) <= most_paths
        assert (sites[:, :NEAR_SITES] == sectors.distances_m.argsort(axis=1)[:, :NEAR_SITES]).all()
        assert all(len(set(row)) == len(row) for row in sites.tolist())
