"""What makes a search's winner fit to build: limits, tolerances and the check in 3-D."""

import json

import numpy as np
import pytest

import patterncraft as pc
from tests.study.test_rank import SMALL, rates, said

DIPOLE = "cone:feed=dipole,frequency_mhz=1900"


def resonant(length_mm):
    """A beam at its best only within 0.3 mm of 3 mm, and fair anywhere around 7 mm."""
    is_resonant = abs(length_mm - 3) < 0.3
    width_deg = 110 if is_resonant else max(70 - 4 * abs(length_mm - 7), 40)
    return pc.FunctionPattern(
        lambda azimuth: 10 ** -np.minimum(1.2 * (azimuth / width_deg) ** 2, 3)
    )


def search(model=resonant, vary=None, **options):
    result = pc.optimize(model, vary or {"length_mm": (0, 10, 0.2)}, drops=24, **SMALL | options)
    return result, result.to_dict()["optimum"]


def test_tolerances_move_the_winner_from_a_resonance_to_a_broad_peak():
    assert abs(search()[1]["parameters"]["length_mm"] - 3) < 0.3
    assert abs(search(tolerances={"mm": 0.05})[1]["parameters"]["length_mm"] - 3) < 0.3
    result, best = search(tolerances={"length_mm": "±0.5"})
    length_mm, built = best["parameters"]["length_mm"], best["as_built"]
    assert length_mm == pytest.approx(7, abs=0.21)

    evenly = [resonant(length_mm + error) for error in np.linspace(-0.5, 0.5, 41)]
    expected = rates(pc.rank(evenly, drops=24, **SMALL))
    assert built["likely_rate_mbps"] == pytest.approx(expected.quantile(0.1), rel=0.01)
    assert built["nominal_rate_mbps"] == rates(result)[best["design"]] > built["likely_rate_mbps"]
    assert np.mean(np.array(built["rates_mbps"]) >= built["likely_rate_mbps"]) >= 0.9


def test_built_designs_must_meet_the_limits_too():
    options = {"vary": {"beamwidth_deg": (60, 100, 1)}, "limits": "beamwidth_deg<=80.5"}
    result, best = search("3gpp", **options, tolerances={"deg": 3})
    assert best["parameters"]["beamwidth_deg"] in (76, 77)
    assert all(best["as_built"]["meets_limits"])
    assert "builds of the winner" not in said(result)
    options["limits"] = ["beamwidth_deg<=80.5", "beamwidth_deg>=79.5"]
    assert "builds of the winner" in said(search("3gpp", **options, tolerances={"deg": 3})[0])


def test_a_cones_tolerances_cover_every_made_dimension_and_are_stored(cli):
    limits = ["--limit", "s11_db<=-12", "--limit", "diameter_mm<=150", "--limit", "depth_mm<=31"]
    arguments = ["--vary", "height_mm=0:40:10", "--tolerance", "mm=0.5", "--tolerance", "deg=1"]
    outcome = cli("optimize", DIPOLE, *arguments, *limits, "--drops", 4, "--json")
    assert outcome.status == 0, outcome.stderr
    record = json.loads(outcome.stdout)
    best = record["optimum"]
    lengths = ["height_mm", "base_radius_mm", "ground_radius_mm", "feed_height_mm"]
    expected = dict.fromkeys([*lengths, "dipole_length_mm"], 0.5) | {"taper_deg": 1}
    assert best["as_built"]["tolerances"] == expected
    assert all(best["as_built"]["meets_limits"])
    assert len(set(best["as_built"]["rates_mbps"])) > 50
    assert record["study"]["tolerances"] == {"mm": "0.5", "deg": "1"}


@pytest.mark.parametrize(
    ("limit", "heights_mm"),
    [("diameter_mm<=135", [0, 10]), ("depth_mm>=35", [40]), ("peak_elevation_deg>=5", [])],
)
def test_limits_on_size_and_elevation(limit, heights_mm):
    """The rim is 126.2 + 0.73 h across, and the beam lies on the horizon."""
    vary = {"height_mm": (0, 40, 10)}
    if not heights_mm:
        with pytest.raises(pc.PatterncraftError, match="where peak_elevation_deg is 0"):
            search(DIPOLE, vary, limits=limit)
        return
    result, best = search(DIPOLE, vary, limits=limit)
    assert sorted(trial["parameters"]["height_mm"] for trial in best["trials"]) == heights_mm
    assert "ignored the match" in said(result)


def test_the_beams_elevation_is_positive_upwards():
    _, best = search("cone", {"vertical_ratio": (-0.8, 0.8, 0.8)}, limits="peak_elevation_deg<=-5")
    assert [trial["parameters"] for trial in best["trials"]] == [{"vertical_ratio": 0.8}]
    assert pc.ConeReflector().gain(0, -20) > pc.ConeReflector().gain(0, 20)


def test_a_match_is_limited_at_the_bands_worst_frequency():
    spec = "cone:feed=dipole,band_mhz=1850:1950:100"
    _, best = search(spec, {"dipole_length_mm": (60, 76, 2)}, limits="s11_db<=-10")
    allowed = [
        length_mm
        for length_mm in range(60, 77, 2)
        if pc.load_pattern(spec, dipole_length_mm=length_mm).to_network().s_db.max() <= -10
    ]
    assert 0 < len(allowed) < 4
    assert sorted(trial["parameters"]["dipole_length_mm"] for trial in best["trials"]) == allowed


def test_the_search_closes_in_on_limits_that_its_first_sample_misses():
    limits = ["beamwidth_deg>=90", "beamwidth_deg<=90.15"]
    _, best = search("3gpp", {"beamwidth_deg": (30, 200)}, limits=limits, seed=1)
    assert best["parameters"]["beamwidth_deg"] == pytest.approx(90.1, abs=0.11)


def test_a_winner_that_exploits_the_azimuth_cut_is_exposed_in_3d():
    result, best = search("cone", {"height_mm": (20, 20.4, 0.2), "taper_deg": (1.5, 2, 0.5)})
    check = best["checks_3d"][0]
    options = SMALL | {"drops": 24, "geometry": "3d"}
    in_3d = rates(pc.rank([f"{best['spec']},name=winner", "cone"], **options))
    assert (check["winner_3d_mbps"], check["start_3d_mbps"]) == (in_3d["winner"], in_3d["cone"])
    assert check["winner_2d_mbps"] > check["start_2d_mbps"]
    assert check["is_gain_gone"]
    assert "is gone" in said(result)


def test_an_honest_gain_survives_in_3d_and_a_lone_cut_is_not_checked():
    result, best = search("3gpp:beamwidth_deg=30", {"beamwidth_deg": (30, 110, 40)})
    assert best["checks_3d"][0]["lead_3d_ci_mbps"][0] > 0
    assert "is gone" not in said(result)
    assert search()[1]["checks_3d"] == []


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        ("cone", {"limits": "s11_db<=-10"}, "feed=dipole"),
        ("cone", {"limits": "s11_db>=10"}, "always negative"),
        ("3gpp", {"limits": "depth_mm<=10"}, "Only a cone"),
        ("3gpp", {"tolerances": {"mm": 1}}, "applies to nothing"),
        ("cone", {"tolerances": {"height": 1}}, "Did you mean 'height_mm'"),
        ("cone", {"tolerances": {"mm": "0,5"}}, "decimal point"),
        ("cone", {"tolerances": {"mm": -1}}, "one number"),
    ],
)
def test_limits_and_tolerances_that_make_no_sense_are_refused(model, options, cause):
    with pytest.raises(pc.PatterncraftError, match=cause):
        search(model, {"turn_deg": (0, 1, 1)}, **options)
