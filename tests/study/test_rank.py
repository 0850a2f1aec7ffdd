"""Rankings through the public interface."""

import json
import math

import numpy as np
import pandas as pd
import pytest

import patterncraft as pc
from patterncraft.study.analysis import simulation
from patterncraft.study.montecarlo import engine

SMALL = {"rings": 1, "users_per_cell": 6}


def rates(result):
    return result.table.set_index("design")["likely_rate_mbps"]


def said(result):
    return " ".join(result.warnings)


def test_figures_are_the_percentiles_of_the_reference_path():
    options = {"setting": "compsec", "precoder": "zf", "drops": 40, "seed": 3}
    result = pc.rank("3gpp", **options)
    users = pc.simulate("3gpp", **options)
    omni = pc.simulate("3gpp", **options | {"setting": "omni"})
    likely, median = np.percentile(users["rate_mbps"], [5, 50])
    row = result.table.iloc[0]
    assert [row["likely_rate_mbps"], row["median_rate_mbps"]] == pytest.approx(
        [likely, median], 1e-3
    )
    assert row["gain_over_omni"] == pytest.approx(likely / omni["rate_mbps"].quantile(0.05), 1e-3)
    interference = users[["same_pilot_noncoherent", "other_pilot_noncoherent", "coherent"]]
    np.testing.assert_allclose(users["sinr"], users["signal"] / (1 + interference.sum(axis=1)))


def test_a_copy_ties_at_any_scale_and_a_worse_design_does_not():
    def beam(scale, name, width_deg=90):
        return pc.FunctionPattern(
            lambda az: scale * np.exp(-2.77 * (az / width_deg) ** 2), name=name
        )

    result = pc.rank([beam(1, "narrow", 50), beam(1, "a"), beam(1, "a"), beam(40, "b")], drops=50)
    table = result.table.set_index("design")
    assert table["rank"].to_dict() == {"a": 1, "a (2)": 1, "b": 1, "narrow": 4}
    assert table["tied"].to_dict() == {"a": True, "a (2)": True, "b": True, "narrow": False}
    assert table.loc["a", "scale"] == pytest.approx(360 / (90 * math.sqrt(math.pi / 2.77)), 1e-4)
    assert table.loc["b", "scale"] == pytest.approx(table.loc["a", "scale"] / 40)


def test_intervals_cover_the_long_run_value():
    options = SMALL | {"workers": 1}
    long_run = pc.rank("3gpp", drops=30_000, seed=1000, **options).table.iloc[0]
    rows = pd.concat(pc.rank("3gpp", drops=80, seed=seed, **options).table for seed in range(200))
    for name, unit in (("likely_rate", "_mbps"), ("median_rate", "_mbps"), ("gain_over_omni", "")):
        truth = long_run[name + unit]
        covered = (rows[f"{name}_low{unit}"] <= truth) & (truth <= rows[f"{name}_high{unit}"])
        assert 0.90 <= covered.mean() <= 0.99, name


def test_mirror_images_tie_nineteen_times_in_twenty():
    pair = ["3gpp:turn_deg=10", "3gpp:turn_deg=-10"]
    ties = [pc.rank(pair, drops=60, seed=seed, **SMALL).table["tied"][0] for seed in range(100)]
    assert 0.88 <= np.mean(ties) < 1


def test_unserved_users_count_as_zero_and_are_reported():
    result = pc.rank("ideal:beamwidth_deg=60", setting="secmd", precoder=["mr", "zf"], drops=60)
    json.dumps(result.to_dict(), allow_nan=False)
    # A sector is two equilateral triangles, and the edges at ±30 degrees bisect them.
    assert result.table["unserved_share"].tolist() == pytest.approx([0.5, 0.5], abs=0.01)
    assert result.table["likely_rate_mbps"].tolist() == [0, 0]
    assert "unserved, because" in said(result)


def test_three_sixty_degree_wedges_tile_the_cell():
    result = pc.rank("ideal:beamwidth_deg=60", drops=30)
    assert result.table["unserved_share"][0] == 0
    assert "no gain towards part of its own sector" in said(result)


def test_precision_adds_drops_and_equals_a_run_of_that_length():
    result = pc.rank("3gpp", drops=30, precision="4%", **SMALL)
    row, drops = result.table.iloc[0], result.to_dict()["drops"]
    half_width = (row["likely_rate_high_mbps"] - row["likely_rate_low_mbps"]) / 2
    assert drops > 100
    assert 0.02 < half_width / row["likely_rate_mbps"] <= 0.04
    pd.testing.assert_frame_equal(result.table, pc.rank("3gpp", drops=drops, **SMALL).table)


def test_a_precision_out_of_reach_is_said(monkeypatch):
    monkeypatch.setattr(simulation, "MOST_DROPS_FOR_PRECISION", 50)
    assert "not reached" in said(pc.rank("3gpp", drops=30, precision=1e-4, **SMALL))


def test_numbers_depend_on_no_worker_count_batch_size_or_companion(monkeypatch):
    options = {"drops": 210, "setting": "secmp,compsec", **SMALL}
    expected = pc.rank(["irp", "arp-3", "3gpp"], workers=1, **options).to_dict()
    monkeypatch.setattr(engine, "BATCH_S", 0.0003)
    monkeypatch.setattr(engine, "group_size", lambda *_: 2)
    assert pc.rank(["irp", "arp-3", "3gpp"], workers=3, **options).to_dict() == expected
    alone = pc.rank("arp-3", **options).to_dict()["results"][0]
    assert alone["likely_rate_ci_mbps"] == expected["results"][1]["likely_rate_ci_mbps"]


def test_each_combination_is_ranked_apart_against_its_own_benchmark():
    result = pc.rank(["irp", "3gpp"], pilot_reuse=[1, 3], shadowing_db=[0, 8], drops=30, **SMALL)
    table, keys = result.table, ["scenario", "pilot_reuse"]
    assert table.groupby(keys)["rank"].apply(list).tolist() == [[1, 2]] * 4
    both = table.merge(result.benchmark, on=keys, suffixes=("", "_omni"))
    np.testing.assert_allclose(
        both["gain_over_omni"], both["likely_rate_mbps"] / both["likely_rate_mbps_omni"]
    )


def test_isotropic_settings_ignore_the_pattern_and_say_so():
    result = pc.rank(["irp", "3gpp"], setting="omni", drops=30, **SMALL)
    assert result.table["gain_over_omni"].tolist() == [1, 1]
    assert "pattern has no effect" in said(result)


@pytest.mark.parametrize("setting", ["secmp", "compsec"])
def test_network_max_min_gives_a_drop_one_rate(setting):
    options = {"setting": setting, "power": "cpa-nmf", "drops": 21, **SMALL}
    per_drop = pc.simulate("arp-3", **options).groupby("drop")["rate_mbps"]
    np.testing.assert_allclose(per_drop.min(), per_drop.max(), rtol=1e-4)
    row = pc.rank("arp-3", **options).table.iloc[0]
    assert row["median_rate_mbps"] == pytest.approx(per_drop.min().median(), rel=3e-3)
    assert row["solver_gap"] <= 1e-3


def test_a_subclass_a_function_and_samples_agree():
    class Cardioid(pc.RadiationPattern):
        def gain(self, azimuth_deg, elevation_deg=0.0):
            return (1.1 + np.cos(np.radians(azimuth_deg))) ** 2

    def scalar(azimuth_deg):
        return (1.1 + math.cos(math.radians(azimuth_deg))) ** 2

    angle_deg = np.arange(360.0)
    samples = pc.SampledPattern(angle_deg, 10 * np.log10(Cardioid().gain(angle_deg)))
    found = rates(pc.rank([Cardioid(), scalar, samples], drops=30, **SMALL))
    assert found.max() == pytest.approx(found.min(), rel=1e-3)
    assert {"Cardioid", "scalar"} < set(found.index)


def test_a_path_loss_function_equals_the_model_it_spells_out():
    def loss_db(distance_m):
        return 130 + 35 * np.log10(distance_m / 1000)

    model = {"propagation": "log-distance", "path_loss_1km_db": 130, "path_loss_exponent": 3.5}
    own, ours = (pc.rank("irp", drops=30, **o) for o in ({"propagation": loss_db}, model))
    assert rates(own)["irp"] == pytest.approx(rates(ours)["irp"], rel=1e-5)
    with pytest.raises(pc.PatterncraftError, match="positive numbers"):
        pc.rank("irp", drops=2, propagation=lambda distance_m: -loss_db(distance_m))


def test_namesakes_are_told_apart_by_what_differs(write_cut):
    old, new = write_cut("old/panel.csv"), write_cut("new/panel.csv", 80)
    assert set(rates(pc.rank([old, new], drops=2)).index) == {"panel (old)", "panel (new)"}


def test_a_bad_file_stops_the_run_unless_skipped(write_cut, tmp_path):
    write_cut("good.csv")
    (tmp_path / "bad.csv").write_text("nothing to see\n")
    with pytest.raises(pc.PatterncraftError, match=r"bad\.csv"):
        pc.rank(tmp_path)
    result = pc.rank(tmp_path, skip_bad=True, drops=2)
    assert list(rates(result).index) == ["good"]
    assert "bad.csv" in said(result)


def test_half_a_cut_needs_the_missing_level(tmp_path):
    path = tmp_path / "front.csv"
    path.write_text("".join(f"{a},{-12 * (a / 90) ** 2}\n" for a in range(-90, 91, 5)))
    with pytest.raises(pc.PatterncraftError, match="fill_db"):
        pc.rank(path)
    assert rates(pc.rank(f"{path}:fill_db=-30", drops=5))["front"] > 0.5


def test_options_that_would_do_nothing_are_not_passed_over():
    assert "need no solver" in said(pc.rank("irp", solver="cvxpy", drops=2))
    with pytest.raises(pc.PatterncraftError, match="no option 'explain'"):
        pc.simulate("irp", explain=True)


def test_warnings_reach_python_callers():
    with pytest.warns(pc.PatterncraftWarning, match="only 5 drops"):
        pc.rank("irp", drops=5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"setting": "sec-mp"}, "Did you mean 'secmp'"),
        ({"pilot_reuse": 2}, "Choose from: 1, 3"),
        ({"cell_radius": 500}, "Did you mean 'cell_radius_m'"),
        ({"scenario": "urbna"}, "Did you mean 'urban'"),
        ({"drops": 0}, "drops must be greater"),
        ({"seed": -1}, "seed must be greater"),
        ({"precision": 1}, "such as 1%"),
        ({"workers": 0}, "workers must be"),
        ({"formats": "pdf"}, "--out"),
        ({"patterns": []}, "patterns is empty"),
        ({"patterns": [3]}, "Cannot rank 3"),
        ({"patterns": np.ones((7, 9))}, "angle"),
        ({"drops": 10**7, "rings": 5, "users_per_cell": 130}, r"about [\d,.]+ GB of memory"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(pc.PatterncraftError, match=message):
        pc.rank(**{"patterns": "irp"} | options)
