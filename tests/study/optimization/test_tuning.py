"""Ranking each design at its own best value of an option."""

import json

import pytest

import patterncraft as pc
from patterncraft.antenna.transforms import tilted
from patterncraft.study.optimization.tuning import _near_best_range
from tests.study.test_rank import rates, said

QUICK = {"scenario": "passive-urban", "rings": 1, "users_per_cell": 12, "drops": 40}
TALL = "3gpp:elements=10,spacing_wavelengths=0.7"


def tuned(result):
    return {row["design"]: row["tuned"] for row in result.to_dict()["results"]}


@pytest.fixture
def vendor_folder(tmp_path):
    for tilt_deg in (2, 6, 10, 20):
        pattern = pc.load_pattern(f"{TALL},electrical_tilt_deg={tilt_deg},name=P65_T{tilt_deg:02}")
        pc.save_pattern(pattern, tmp_path / "vendor" / f"P65_T{tilt_deg:02}.msi")
    return tmp_path / "vendor"


def test_each_design_is_ranked_at_the_best_of_a_sweep_on_the_drops_of_a_plain_ranking():
    options = QUICK | {"drops": 200, "baseline": "none"}
    specs = {"level": TALL, "steered": f"{TALL},electrical_tilt_deg=8"}
    named = [f"{spec},name={name}" for name, spec in specs.items()]
    result = pc.rank(named, tune={"downtilt_deg": "-4:20:4"}, **options)
    for row in result.to_dict()["results"]:
        swept = pc.sweep(specs[row["design"]], {"downtilt_deg": "-4:20:4"}, **options).table
        swept = swept.set_index("downtilt_deg")["likely_rate_mbps"]
        best_deg, (low_deg, high_deg) = (
            row["tuned"]["downtilt_deg"],
            row["tuned_range"]["downtilt_deg"],
        )
        assert row["likely_rate_mbps"] == pytest.approx(swept[best_deg], rel=1e-6)
        assert swept[best_deg] >= 0.99 * swept.max()
        assert low_deg <= best_deg <= high_deg
        (curve,) = [each for each in result.to_dict()["tuning"] if each["design"] == row["design"]]
        points = {p["values"]["downtilt_deg"]: p for p in curve["points"]}
        assert points[best_deg]["likely_rate_mbps"] != row["likely_rate_mbps"]  # other drops
        assert points[20]["drops"] < 200 / 2  # it is dropped after the first round
        for tilt_deg, point in points.items():
            assert point["likely_rate_mbps"] == pytest.approx(swept[tilt_deg], rel=0.25)
            is_near = point["likely_rate_mbps"] >= 0.99 * points[best_deg]["likely_rate_mbps"]
            assert is_near == (low_deg <= tilt_deg <= high_deg)
    assert tuned(result)["level"]["downtilt_deg"] > tuned(result)["steered"]["downtilt_deg"]
    assert "at an end" not in said(result)


def test_each_scenario_has_its_own_best_and_the_baseline_is_tuned_too(cli, tmp_path):
    sparse = tmp_path / "sparse.yaml"
    sparse.write_text("preset: passive-rural\nsite_distance_m: 8000\n")
    arguments = ["rank", f"{TALL},name=tall", "--tune", "electrical_tilt_deg=1:13:4", "--json"]
    arguments += ["--scenario", "passive-urban", "--scenario", sparse, "--set", "rings=1"]
    result = json.loads(cli(*arguments, "--drops", 30, "--out", tmp_path).stdout)
    for rows in (result["results"], result["baseline"]):
        dense, far_apart = (row["tuned"]["electrical_tilt_deg"] for row in rows)
        assert dense > far_apart
    assert pc.run(tmp_path).to_dict()["results"] == result["results"]


def test_a_best_at_the_end_of_the_range_is_said():
    result = pc.rank(f"{TALL},name=tall", tune={"downtilt_deg": [0, 3]}, baseline="none", **QUICK)
    assert "tall: the best downtilt, 3 degrees, is at an end" in said(result)


def test_a_vendors_files_for_each_tilt_are_one_antenna(vendor_folder):
    result = pc.rank(vendor_folder, tune={"electrical_tilt_deg": "0:24:1"}, **QUICK)
    ((name, values),) = tuned(result).items()
    assert values == {"electrical_tilt_deg": 6}
    assert [
        p["values"]["electrical_tilt_deg"] for p in result.to_dict()["tuning"][0]["points"]
    ] == [2, 6, 10, 20]
    apart = pc.rank(vendor_folder, **QUICK)
    assert rates(result)[name] == rates(apart)["P65_T06"] == rates(apart).max()
    assert "tilt may decide the order" in said(apart)
    assert "tilt may decide the order" not in said(result)
    as_baseline = pc.rank(
        TALL, baseline=vendor_folder, tune={"electrical_tilt_deg": [0, 7]}, **QUICK
    )
    assert as_baseline.to_dict()["baseline"][0]["tuned"] == {"electrical_tilt_deg": 6}
    with pytest.raises(pc.PatterncraftError, match="none lies in the tuned range"):
        pc.rank(vendor_folder, tune={"electrical_tilt_deg": [3, 4]}, **QUICK)


def test_a_vendors_entries_for_each_tilt_are_one_antenna_a_port(pattern_files):
    path, tune = pattern_files / "atoll" / "five_ports_617.txt", {"electrical_tilt_deg": "0:10:1"}
    options = QUICK | {"frequency_mhz": 617, "tune": tune, "baseline": "none"}
    every = pc.rank(f"{path}:entry=all", **options)
    assert sorted(v["electrical_tilt_deg"] for v in tuned(every).values()) == [3, 4]
    assert "end of the vendor's range" in said(every)
    assert list(tuned(pc.rank(path, **options)).values()) == [{"electrical_tilt_deg": 4}]


def test_two_options_a_lone_cut_and_a_python_pattern():
    made = pc.SampledPattern(
        range(-180, 180), [-min(abs(a) / 6, 25) for a in range(-180, 180)], name="made"
    )
    tune = {"electrical_tilt_deg": [-10, 10], "turn_deg": [0, 60]}
    result = pc.rank([made, "arp-1"], tune=tune, baseline="none", **QUICK)
    assert [values["electrical_tilt_deg"] for values in tuned(result).values()] == [10, 10]


def test_a_design_without_the_option_is_ranked_as_it_is():
    result = pc.rank(
        ["3gpp:name=model", "arp-3"], tune={"beamwidth_deg": [40, 110, 300]}, drops=30, rings=1
    )
    assert tuned(result) == {"model": {"beamwidth_deg": 110}, "ARP-3": {}}
    assert "ARP-3 is not tuned" in said(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tune": {"downtilt_deg": "0:14"}}, "start:stop:step"),
        ({"tune": {"downtilt_deg": "0:14:0.001"}}, "limit is 2,000"),
        ({"tune": {"downtlt_deg": "0:14:1"}}, "Did you mean 'downtilt_deg'"),
        ({"tune": {"downtilt_deg": "0:14:1"}, "scenario": "paper"}, "geometry=3d"),
        ({"tune": {"downtilt_deg": "0:14:1"}, "setting": "omni"}, "nothing to tune"),
        ({"tune": {"downtilt_deg": [1]}, "downtilt_deg": 3}, "scenario and tuned"),
        ({"tune": {"downtilt_deg": [1]}, "sweep": {"downtilt_deg": [1]}}, "both swept and tuned"),
    ],
)
def test_bad_tuning_is_refused(options, message):
    with pytest.raises(pc.PatterncraftError, match=message):
        pc.rank(TALL, **QUICK | options)


def test_the_range_ends_at_the_first_value_that_falls_away():
    rates_mbps = {(("a", a), ("b", b)): 0.995 for a in range(6) for b in (0, 1)}
    rates_mbps |= {(("a", 3), ("b", 0)): 1.0, (("a", 1), ("b", 0)): 0.5, (("a", 4), ("b", 1)): 0.5}
    best = ("a", 3), ("b", 0)
    assert [_near_best_range(rates_mbps, best, key) for key in "ab"] == [(2, 5), (0, 1)]


def test_a_stored_sweep_of_a_python_model_tunes_again_and_its_tilt_is_replaced(tmp_path):
    def model(width_deg):
        return tilted(pc.ParabolicElement(width_deg, elements=8), 0.0)

    options = QUICK | {"tune": {"downtilt_deg": [0, 8]}, "baseline": TALL, "drops": 20}
    result = pc.sweep(model, {"width_deg": [60]}, **options, out=tmp_path)
    again = pc.run(tmp_path).table["gain_over_baseline"][0]
    assert again == pytest.approx(result.table["gain_over_baseline"][0], rel=0.05)
    already = tilted(model(60), 20).with_info(name="already")
    assert rates(pc.rank(already, **options)).iloc[0] == pytest.approx(rates(result).iloc[0], 1e-4)


def test_a_sweep_of_tilt_says_that_its_baseline_stays_as_it_is():
    options = QUICK | {"drops": 4, "baseline": f"{TALL},name=installed"}
    assert "installed: the elevation beam" in said(
        pc.sweep(TALL, {"downtilt_deg": [0, 8]}, **options)
    )
