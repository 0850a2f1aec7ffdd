"""Averaged gains and correlations against plain quadrature, and the spreads that are drawn."""

import numpy as np
import pytest
from scipy import stats

from patterncraft.antenna.models import ParabolicElement
from patterncraft.antenna.transforms import tilted, turned
from patterncraft.network.drops import draw_drops
from patterncraft.network.links import link_source
from patterncraft.network.presets import PRESETS
from patterncraft.network.propagation.angular_spread import spread_levels_deg
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System

PATTERN = tilted(turned(ParabolicElement(55, elements=8, electrical_tilt_deg=6), 13.0), 2.0)
MACRO = PRESETS["macro-urban"].values


def nodes(centre_deg, spread_deg, density, lowest, highest):
    if not spread_deg:
        return np.array([centre_deg]), np.ones(1)
    low, high = max(centre_deg - 9 * spread_deg, lowest), min(centre_deg + 9 * spread_deg, highest)
    angle_deg = np.linspace(low, high, 401)
    weight = density((angle_deg - centre_deg) / spread_deg)
    return angle_deg, weight / weight.sum()


@pytest.mark.parametrize(
    "values",
    [
        MACRO,
        PRESETS["micro-urban"].values,
        MACRO | {"geometry": "2d"},
        {"geometry": "3d", "azimuth_spread_deg": 20, "elevation_spread_deg": 3, "array_columns": 4},
        {"geometry": "3d", "elevation_spread_deg": 0.7, "array_columns": 2},
        {"azimuth_spread_deg": 1.5, "array_columns": 10, "column_spacing_wavelengths": 0.7},
    ],
)
def test_links_are_averages_of_the_pattern(values):
    scenario = Scenario(**values, rings=1)
    system = System(scenario, power="upa")
    drops = draw_drops(scenario, system.layout, 0, [0])
    links, (asds_deg, zsds_deg) = link_source(system, PATTERN)(drops), spread_levels_deg(scenario)
    rng, errors_db = np.random.default_rng(0), []
    for array, user in rng.integers(links.gain.shape, size=(40, 2)):
        path = 0, system.layout.array_site[array], user
        asd_deg = asds_deg[drops.spreads.asd_level[path] if drops.spreads else 0]
        zsd_deg = zsds_deg[drops.spreads.zsd_level[path] if drops.spreads else 0]
        centre_deg = drops.bearing_deg[path] - drops.boresight_deg[0, array]
        azimuth_deg, across = nodes(centre_deg, asd_deg, stats.norm.pdf, -np.inf, np.inf)
        cut = PATTERN.azimuth_gain(azimuth_deg) * across
        if drops.elevation_deg is None:
            gain = cut.sum()
        else:
            laplace = stats.laplace(scale=np.sqrt(0.5)).pdf
            elevation_deg, up = nodes(drops.elevation_deg[path], zsd_deg, laplace, -90, 90)
            gain = across @ PATTERN.gain(azimuth_deg[:, None], elevation_deg) @ up
        errors_db.append(10 * np.log10(links.gain[array, user] / drops.path_gain[path] / gain))
        phase = 2 * np.pi * scenario.column_spacing_wavelengths * np.sin(np.radians(azimuth_deg))
        if asd_deg < 32:  # wider, these nodes are too coarse for the last column's phase
            lags = np.exp(1j * np.outer(range(scenario.array_columns), phase)) @ cut / cut.sum()
            np.testing.assert_allclose(links.correlation[array, user], lags, atol=0.06)
    assert np.abs(errors_db).max() < 0.35
    assert abs(np.mean(errors_db)) < 0.03


@pytest.mark.parametrize(
    ("spread", "mean", "sigma"), [("3gpp", 1.25, 0.42), ("3gpp-r19", 0.58, 0.7)]
)
def test_indoor_azimuth_spreads_are_log_normal_and_rounded_to_octaves(spread, mean, sigma):
    scenario = Scenario(**MACRO | {"indoor_share": 1, "angular_spread": spread})
    level = draw_drops(
        scenario, System(scenario, power="upa").layout, 0, range(4)
    ).spreads.asd_level
    edges = np.log10(2) * np.array([-np.inf, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, np.inf])
    expected = np.diff(stats.norm(mean, sigma).cdf(edges))
    np.testing.assert_allclose(np.bincount(level.ravel()) / level.size, expected, atol=0.01)


def test_only_links_with_no_line_of_sight_leave_higher():
    values = PRESETS["micro-urban"].values | {"indoor_share": 0}
    scenarios = Scenario(**values), Scenario(**values | {"angular_spread": "none"})
    spread, direct = (draw_drops(s, System(s, power="upa").layout, 0, [0]) for s in scenarios)
    distance_m = 8.5 / np.tan(np.radians(-direct.elevation_deg))
    raised_deg = spread.elevation_deg - direct.elevation_deg
    is_raised = raised_deg != 0
    np.testing.assert_allclose(raised_deg[is_raised], 10**3.3 / distance_m[is_raised] ** 1.5)
    assert is_raised[distance_m > 300].mean() > 0.9
    assert not is_raised[distance_m < 18].any()
