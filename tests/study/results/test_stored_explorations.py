"""What bands, sweeps and searches store, against a network written apart from the package."""

import functools

import numpy as np
import pytest

import patterncraft as pc
from tests.study.results import reference_network as network
from tests.study.results.reference_network import STUDY, beam, likely_mbps, resampled_mbps

RATE_ACCURACY = 1e-3


def model(squint_deg, left_deg=110):
    return pc.FunctionPattern(beam(squint_deg, left_deg))


@functools.cache
def users(squint_deg, left_deg=110):
    return network.users_of(beam(squint_deg, left_deg))


def test_a_band_is_judged_at_each_designs_worst_frequency(tmp_path):
    # The best frequency of all is one of "peaky", and so is the worst.
    squints_deg = {"peaky": {1800: -15, 1900: 10, 2000: -5}, "steady": {1800: -10, 2000: 0}}
    expected, specs = {}, []
    for name, band in squints_deg.items():
        specs.append(network.band_file(tmp_path / f"{name}.csv", band) + ":aim=off")
        expected |= {(name, mhz): likely_mbps(users(deg)) for mhz, deg in band.items()}
    result = pc.rank(specs, band=True, **STUDY).to_dict()
    family = {design["name"]: design["family"] for design in result["designs"]}

    def rates_mbps(rows):
        return {(family[r["design"]], r["frequency_mhz"]): r["likely_rate_mbps"] for r in rows}

    assert rates_mbps(result["results"]) == pytest.approx(expected, 2 * RATE_ACCURACY)
    worst = {key: expected[key] for key in [("steady", 2000), ("peaky", 1900)]}
    assert list(rates_mbps(result["worst_case"])) == list(worst)
    assert rates_mbps(result["worst_case"]) == pytest.approx(worst, 2 * RATE_ACCURACY)
    for row, squint_deg in zip(result["worst_case"], (0, 10), strict=True):
        interval = np.percentile(resampled_mbps(users(squint_deg)), [2.5, 97.5])
        assert row["likely_rate_ci_mbps"] == pytest.approx(interval, abs=0.13 * np.ptp(interval))
    (verdict,) = result["verdicts"]
    assert verdict["by_worst_frequency"]
    assert [verdict["winner"], verdict["runner_up"]] == [r["design"] for r in result["worst_case"]]
    assert verdict["lead_mbps"] == pytest.approx(np.subtract(*worst.values()), abs=0.03)


def test_a_band_is_explained_at_its_worst_frequency(tmp_path):
    path = network.band_file(tmp_path / "peaky.csv", {1800: -15, 1900: 10, 2000: -5})
    result = pc.rank(f"{path}:aim=off", band=True, explain=True, **STUDY).to_dict()
    frequencies_mhz = {row["design"]: row["frequency_mhz"] for row in result["results"]}
    assert [frequencies_mhz[each["design"]] for each in result["explanations"]] == [1900]


def test_a_search_over_a_band_raises_the_worst_frequency(tmp_path):
    squints_deg, turns_deg = {1800: -15, 2000: 15}, (-30, -15, 0)
    worst = {t: min(likely_mbps(users(s + t)) for s in squints_deg.values()) for t in turns_deg}
    assert max(worst, key=worst.get) == -15  # either frequency alone would choose an end
    path = network.band_file(tmp_path / "drifting.csv", squints_deg)
    result = pc.optimize(path, {"turn_deg": (-30, 0, 15)}, band=True, **STUDY).to_dict()
    assert result["optimum"]["parameters"] == {"turn_deg": -15}


def test_each_point_of_a_sweep_has_the_rate_of_its_own_parameters():
    grid = {"squint_deg": [-15, 0, 10], "left_deg": [70, 110]}
    result = pc.sweep(model, grid, **STUDY)
    assert result.to_dict()["sweep"] == grid
    stored = result.table.set_index(list(grid)).likely_rate_mbps.to_dict()
    points = [(squint, left) for squint in grid["squint_deg"] for left in grid["left_deg"]]
    assert stored == pytest.approx(
        {point: likely_mbps(users(*point)) for point in points}, RATE_ACCURACY
    )


def search(low_deg, high_deg, step_deg, **options):
    result = pc.optimize(model, {"squint_deg": (low_deg, high_deg, step_deg)}, **STUDY, **options)
    return result.to_dict()


@pytest.fixture(scope="module")
def free_search():
    return search(-30, 6, 1)


def test_a_search_ends_near_the_best_and_reports_it_on_the_rankings_drops(free_search):
    best = free_search["optimum"]
    squint_deg = best["parameters"]["squint_deg"]
    rates_mbps = {row["design"]: row["likely_rate_mbps"] for row in free_search["results"]}
    assert rates_mbps[best["design"]] == pytest.approx(
        likely_mbps(users(squint_deg)), RATE_ACCURACY
    )
    # It chose on other drops, where the flat top of the curve lies a little differently.
    assert rates_mbps[best["design"]] > 0.95 * max(likely_mbps(users(s)) for s in range(-30, 7, 2))
    assert best["bounds"] == {"squint_deg": [-30, 6]}

    (start,) = (d["parameters"] for d in free_search["designs"] if d["name"] == best["start"])
    lead_mbps = likely_mbps(users(squint_deg)) - likely_mbps(users(**start))
    assert abs(lead_mbps) > 0.05
    assert best["lead_mbps"] == pytest.approx(lead_mbps, abs=0.02)
    leads_mbps = resampled_mbps(users(squint_deg)) - resampled_mbps(users(**start))
    interval = np.percentile(leads_mbps, [2.5, 97.5])
    assert best["lead_ci_mbps"] == pytest.approx(interval, abs=0.13 * np.ptp(interval))


def test_a_tolerance_ends_where_the_rate_has_fallen_by_1_percent(free_search):
    best = free_search["optimum"]
    squint_deg, span = best["parameters"]["squint_deg"], best["tolerances"]["squint_deg"]
    assert span["low"] < squint_deg < span["high"]
    for end in ("low", "high"):
        assert not span[f"{end}_is_bound"]
        steps_deg = np.floor(span[end]) + np.arange(2)  # the search knows only whole steps
        rate_mbps = np.interp(span[end], steps_deg, [likely_mbps(users(s)) for s in steps_deg])
        assert rate_mbps == pytest.approx(0.99 * likely_mbps(users(squint_deg)), RATE_ACCURACY)


def test_trials_hold_the_95_percent_likely_rate_of_their_own_parameters(free_search):
    trials = free_search["optimum"]["trials"]
    assert max(trial["drops"] for trial in trials) == network.DROPS
    for trial in trials:
        # A trial has drops of its own, so it agrees only to within sampling error.
        error_mbps = 8 / np.sqrt(trial["drops"])
        expected = likely_mbps(users(trial["parameters"]["squint_deg"]))
        assert trial["likely_rate_mbps"] == pytest.approx(expected, abs=3 * error_mbps)
        assert trial["meets_limits"]


def test_the_winner_was_chosen_on_other_drops_than_it_is_reported_on(free_search):
    best = free_search["optimum"]
    (trial,) = (each for each in best["trials"] if each["parameters"] == best["parameters"])
    assert trial["drops"] == network.DROPS
    reported_mbps = likely_mbps(users(**best["parameters"]))
    assert trial["likely_rate_mbps"] != pytest.approx(reported_mbps, RATE_ACCURACY)


def test_a_limit_on_the_pattern_holds_the_winner_and_ends_its_tolerance():
    # The rate falls as the squint rises from -15, and the pattern's peak lies at the squint.
    best = search(-15, 15, 3, limits="peak_azimuth_deg>=2")["optimum"]
    assert best["parameters"] == {"squint_deg": 3}
    span = best["tolerances"]["squint_deg"]
    assert (span["low"], span["low_is_bound"], span["high_is_bound"]) == (3, True, False)


def test_a_limit_on_the_median_rules_out_a_design_that_would_otherwise_win():
    gains = [beam(15), beam(0, 200, 120)]
    narrow, broad = (network.users_of(gain) for gain in gains)
    assert likely_mbps(broad) > 1.5 * likely_mbps(narrow)
    assert np.median(narrow.rate_mbps) > 48 > 40 > np.median(broad.rate_mbps)

    def either(is_broad):
        return pc.FunctionPattern(gains[int(is_broad)])

    result = pc.optimize(either, {"is_broad": (0, 1, 1)}, limits="median_rate_mbps>=44", **STUDY)
    best = result.to_dict()["optimum"]
    assert best["parameters"] == {"is_broad": 0}
    meets = {trial["parameters"]["is_broad"]: trial["meets_limits"] for trial in best["trials"]}
    assert meets == {0: True, 1: False}
