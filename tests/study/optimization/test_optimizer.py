"""Sweeps, and the search with its tolerances."""

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.study.config.ranges import search_space, sweep_values
from patterncraft.study.montecarlo.statistics import Estimate
from patterncraft.study.optimization.successive_halving import Score, successive_halving
from patterncraft.study.optimization.tolerance import find_tolerances
from tests.study.test_rank import SMALL, rates, said


def test_ranges_and_lists():
    found = sweep_values({"a": "0:0.3:0.1", "b": "3, 1,2", "c": np.arange(2), "d": 5})
    assert found == {"a": [0, 0.1, 0.2, 0.3], "b": [1, 2, 3], "c": [0, 1], "d": [5]}


@pytest.mark.parametrize(
    "text", ["0:45", "0:45:0", "45:0:5", "0:45:1,5", "0:inf:1", "0:1:1e-9", "x", (0, 45, 5)]
)
def test_bad_ranges_are_refused(text):
    with pytest.raises(pc.PatterncraftError, match="height_mm"):
        sweep_values({"height_mm": text})


def test_a_sweep_is_a_ranking_of_its_points():
    table = pc.sweep("3gpp", {"beamwidth_deg": "60:120:30"}, drops=20, **SMALL).table
    each = pc.rank([f"3gpp:beamwidth_deg={w}" for w in table["beamwidth_deg"]], drops=20, **SMALL)
    assert table["likely_rate_mbps"].tolist() == each.table["likely_rate_mbps"].tolist()


def test_a_cone_result_says_what_the_default_dimensions_are():
    notes = pc.sweep("cone", {"height_mm": [10, 20]}, drops=2).to_dict()["notes"]
    assert any("not a built antenna" in note for note in notes)


def test_points_that_cannot_be_built_are_left_out_and_counted():
    result = pc.sweep(pc.IdealSector, {"beamwidth_deg": [100, 120, 400]}, drops=5)
    assert result.table["beamwidth_deg"].tolist() == [120, 100]
    assert "1 of the sweep's 3 points" in said(result)
    with pytest.raises(pc.PatterncraftError, match="Did you mean 'height_mm'"):
        pc.sweep("cone", {"height": [1, 2]})
    with pytest.raises(pc.PatterncraftError, match="beamwidht"):
        pc.sweep(pc.IdealSector, {"beamwidht": [1, 2]})


@pytest.mark.parametrize("seed", range(10))
def test_the_race_finds_a_narrow_peak_beside_a_broad_one(seed):
    rng = np.random.default_rng(seed)
    narrow = rng.uniform(0.55, 0.95, 2)

    def height(point):
        return max(
            1.0 - np.sum((np.array(point) - 0.2) ** 2),
            1.1 * np.exp(-np.sum((point - narrow) ** 2) / 0.02),
        )

    def score(points, drops, stage):
        noise = 0.1 / np.sqrt(drops)
        values = [height(point) + rng.normal(0, noise) for point in points]
        return {
            point: Score(Estimate(value, rng.normal(value, noise, 200)))
            for point, value in zip(points, values, strict=True)
        }

    _, best = successive_halving(search_space({"x": "0:1", "y": "0:1"}), score, 1000, seed)
    assert height(best) > 1.085


def test_tolerances_of_a_paraboloid():
    def rates_at(points):
        return {(x, y): 1 - ((x - 4) / 10) ** 2 - (y / 200) ** 2 for x, y in points}

    x, y = find_tolerances(search_space({"x": "0:10", "y": "0:10"}), (4.0, 0.0), 1.0, rates_at)
    assert (x.low, x.high) == pytest.approx((3, 5), abs=0.03)
    assert (x.low_is_bound, y.low, y.high, y.high_is_bound) == (False, 0, 10, True)


def test_the_winner_is_judged_on_the_drops_of_a_plain_ranking():
    result = pc.optimize("3gpp", {"beamwidth_deg": (30, 200)}, drops=200, **SMALL)
    best = result.to_dict()["optimum"]
    alone = pc.rank(best["spec"], drops=200, **SMALL).table.iloc[0]
    assert rates(result)[best["design"]] == alone["likely_rate_mbps"]
    grid = pc.sweep("3gpp", {"beamwidth_deg": "30:200:10"}, drops=200, **SMALL)
    assert alone["likely_rate_mbps"] > 0.98 * rates(grid).max()
    span = best["tolerances"]["beamwidth_deg"]
    assert span["low"] < best["parameters"]["beamwidth_deg"] < span["high"]


def test_a_search_that_mostly_cannot_build_stops_and_one_that_partly_cannot_says_so():
    with pytest.raises(pc.PatterncraftError, match=r"whole number.*2:32:1"):
        pc.optimize("3gpp", {"elements": (2, 32)}, drops=4, **SMALL)
    assert "cannot be built" in said(pc.optimize("ideal", {"beamwidth_deg": "100:400:20"}, drops=4))


def test_limits_hold_the_search_back():
    def search(limit):
        return pc.optimize("3gpp", {"beamwidth_deg": (60, 160, 2)}, limits=limit, drops=40, **SMALL)

    best = search("beamwidth_deg<=81").to_dict()["optimum"]
    assert best["parameters"] == {"beamwidth_deg": 80}
    span = best["tolerances"]["beamwidth_deg"]
    assert (span["high"], span["high_is_bound"]) == (80, True)
    assert "misses the limit" in said(search("median_rate_mbps>=500"))
    with pytest.raises(pc.PatterncraftError, match="Relax a limit"):
        search("front_to_back_db>=40")
    with pytest.raises(pc.PatterncraftError, match="Did you mean 'front_to_back_db'"):
        search("front_to_back>=20")
