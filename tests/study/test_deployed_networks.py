"""The presets like deployed networks, through the public interface."""

import json

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.study.montecarlo import engine
from tests.study.test_rank import rates, said

QUICK = {"rings": 1, "users_per_cell": 12, "drops": 30}
COLUMN = "3gpp:elements=8,spacing_wavelengths=0.7,electrical_tilt_deg=9"
LOPSIDED = "3gpp:beamwidth_deg=80,elements=6,electrical_tilt_deg=7,turn_deg=12,name=lopsided"


@pytest.mark.parametrize(
    ("scenario", "options"),
    [
        ("macro-urban", {}),
        ("passive-rural", {"setting": "compsec", "power": "dpa-pmf"}),
        ("passive-urban", {"power": "cpa-nmf", "streams_per_array": 3, "indoor_share": 0}),
    ],
)
def test_figures_are_the_percentiles_of_the_reference_path(scenario, options):
    options = QUICK | {"scenario": scenario, "drops": 12} | options
    result = pc.rank(LOPSIDED, baseline=COLUMN, **options)
    users, beaten = (pc.simulate(spec, **options) for spec in (LOPSIDED, COLUMN))
    row = result.table.iloc[0]
    likely, median = np.percentile(users["rate_mbps"], [5, 50])
    assert [row["likely_rate_mbps"], row["median_rate_mbps"]] == pytest.approx(
        [likely, median], 2e-3
    )
    assert row["gain_over_baseline"] == pytest.approx(
        likely / beaten["rate_mbps"].quantile(0.05), 2e-3
    )
    load = users.groupby(["drop", "server"])["cell"].transform("size")
    places = {"macro-urban": 8, "passive-rural": 3, "passive-urban": 3}[scenario]
    np.testing.assert_allclose(users["airtime_share"], np.minimum(1, places / load))
    assert (users["turn"] < np.ceil(load / places)).all()


def test_the_stored_sinr_and_loads_are_those_of_the_users():
    options = QUICK | {"scenario": "passive-urban"}
    result, users = pc.rank(LOPSIDED, **options), pc.simulate(LOPSIDED, **options)
    record = result._record
    sinr_db = np.interp([5, 50, 95], record.percentiles, record.results[0].curves.sinr_db)
    assert sinr_db == pytest.approx(
        10 * np.log10(np.percentile(users["sinr"], [5, 50, 95])), abs=0.06
    )
    own, baseline = record.coverage
    assert (own.design, baseline.design) == ("lopsided", "3GPP column of 8")
    assert own.users_per_sector == pytest.approx(np.bincount(users["server"]) / 30, abs=0.006)
    loads = np.bincount(users["drop"] * 21 + users["server"], minlength=30 * 21)
    assert own.load_shares == pytest.approx(np.bincount(loads) / loads.size, abs=1e-5)


@pytest.mark.parametrize("cases_at_once", [1, 10])
def test_coverage_figures_do_not_depend_on_the_other_designs(monkeypatch, cases_at_once):
    monkeypatch.setattr(engine, "measured_group_size", lambda *_: cases_at_once)

    def figures(*specs):
        result = pc.rank(specs, **QUICK, scenario="passive-urban", coverage=True)
        return {each.design: each for each in result._record.coverage}

    together = figures(LOPSIDED, "arp-3")
    assert together == figures(LOPSIDED) | figures("arp-3")
    assert len({tuple(each.geometry_sinr_db) for each in together.values()}) == 3


def test_each_scenario_brings_its_defaults_and_options_win(tmp_path):
    def choices(result):
        return result.table[["scenario", "precoder", "power", "gain"]].to_numpy().tolist()

    options = {"scenario": ["paper", "passive-urban"], "rings": 1, "drops": 4}
    mixed = pc.rank("arp-3", **options, out=tmp_path)
    expected = [["paper", "mr", "dpa-pmf", "lossless"], ["passive-urban", "zf", "upa", "absolute"]]
    assert choices(mixed) == choices(pc.run(tmp_path)) == expected
    assert [row["scenario"] for row in mixed.to_dict()["baseline"]] == ["passive-urban"]
    given = pc.rank("arp-3", **options, precoder="mr", power="dpa-pmf", gain="lossless")
    assert choices(given)[1] == ["passive-urban", "mr", "dpa-pmf", "lossless"]


def test_either_size_replaces_the_presets():
    by_radius = pc.rank("3gpp", scenario="passive-urban", cell_radius_m=400, **QUICK)
    by_distance = pc.rank("3gpp", scenario="passive-urban", site_distance_m=400 * 3**0.5, **QUICK)
    assert rates(by_radius).iloc[0] == pytest.approx(rates(by_distance).iloc[0], rel=1e-6)
    assert by_radius.to_dict()["scenarios"]["passive-urban"]["cell_radius_m"] == 400


def test_a_lone_cut_takes_the_baselines_elevation_beam_and_is_made_lossless(write_cut):
    column = pc.load_pattern(COLUMN)

    def by_hand(azimuth_deg, elevation_deg):
        cut_db = -np.minimum(12 * (azimuth_deg / 70) ** 2, 25)
        return 10 ** (cut_db / 10) * column.gain(0.0, elevation_deg)

    absolute = write_cut("hot.csv", 70, peak_dbi=21)
    result = pc.rank(
        [write_cut(width_deg=70), by_hand, absolute], scenario="passive-urban", **QUICK
    )
    assert rates(result)["cut"] == pytest.approx(rates(result)["by_hand"], rel=0.01)
    assumed = {row["design"]: " ".join(row["assumed"]) for row in result.to_dict()["results"]}
    assert ["elevation beam" in assumed[name] for name in ("cut", "by_hand", "hot")] == [1, 0, 1]
    assert ["lossless" in assumed[name] for name in ("cut", "by_hand", "hot")] == [1, 1, 0]
    assert "hot: With its own gain under the assumed elevation beam, it radiates" in said(result)


def test_the_baseline_ties_with_itself_and_can_be_left_out():
    result = pc.rank(COLUMN, scenario="passive-urban", **QUICK).to_dict()
    assert result["results"][0]["gain_over_baseline_ci"] == [1, 1]
    assert len(result["results"]) == 1
    alone = pc.rank(COLUMN, scenario="passive-urban", baseline="None", **QUICK).to_dict()
    assert (alone["baseline"], alone["results"][0]["gain_over_baseline"]) == ([], None)


def test_a_baseline_is_one_antenna_and_is_stored_with_the_study(write_cut, tmp_path):
    old, new = write_cut("old/panel.csv", 60), write_cut("new/panel.csv", 100)
    for baseline in (old, pc.SampledPattern(np.arange(360), -np.arange(360) / 20, name="panel")):
        result = pc.rank(new, baseline=baseline, **QUICK, out=tmp_path / "out")
        assert result.baseline["design"].tolist() == ["panel (baseline)"]
        again = pc.run(tmp_path / "out").table["gain_over_baseline"][0]
        assert again == pytest.approx(result.table["gain_over_baseline"][0], rel=0.02)
    with pytest.raises(pc.PatterncraftError, match="must be one antenna"):
        pc.rank("irp", baseline=str(tmp_path / "*" / "panel.csv"))


def test_band_takes_each_frequencys_path_loss_except_in_the_papers_network(tmp_path):
    path = tmp_path / "panel.csv"
    levels = [(a, 15 - min(12 * (a / 70) ** 2, 25)) for a in range(-180, 180, 5)]
    rows = "".join(f"{mhz},{a},{db}\n" for mhz in (1710, 2690) for a, db in levels)
    path.write_text(f"frequency (MHz),angle (deg),gain (dBi)\n{rows}")
    options = QUICK | {"scenario": "passive-urban", "site_distance_m": 700}
    result = pc.rank(path, band=True, **options)
    table = result.table.set_index("frequency_mhz")
    for mhz in (1710, 2690):
        alone = pc.rank(f"{path}:frequency_mhz={mhz}", frequency_mhz=mhz, **options).table.iloc[0]
        for column in ("likely_rate_mbps", "gain_over_omni", "gain_over_baseline"):
            assert table.loc[mhz, column] == pytest.approx(alone[column], nan_ok=True)
    assert table.loc[2690, "likely_rate_mbps"] < 0.9 * table.loc[1710, "likely_rate_mbps"]
    assert "is far from" not in said(result)
    assert rates(pc.rank(path, band=True, **QUICK)).nunique() == 1
    assert "out of coverage" in said(
        pc.rank(path, band=True, **options | {"site_distance_m": 3000})
    )
    assert "different frequencies" in said(pc.rank([path, "3gpp"], band=True, **options))


def test_users_out_of_coverage_are_explained_and_no_ratio_is_printed(cli):
    arguments = ["rank", "3gpp", "irp", "--baseline", "arp-3", "--drops", 30, "--set", "rings=1"]
    arguments += ["--set", "propagation=3gpp-uma", "--set", "frequency_mhz=3500"]
    shown, result = cli(*arguments), json.loads(cli(*arguments, "--json").stdout)
    for words in ("out of coverage", "cell in which they stand", "--scenario macro-urban"):
        assert words in shown.stderr
    assert all(
        row["out_of_coverage"] and not row["gain_over_baseline"] for row in result["results"]
    )
    ratio = result["results"][0]["gain_over_omni"]
    assert ratio > 10
    assert f"{ratio:.0f}" not in shown.stdout
    assert "times" not in shown.stdout
    assert "out of coverage" not in said(pc.rank("arp-3", **QUICK))


def test_own_files_without_handover_get_one_line(write_cut):
    def lines(pattern, **options):
        return sum(
            "no handover" in note
            for note in pc.rank(pattern, **QUICK, **options).to_dict()["notes"]
        )

    assert (lines(write_cut()), lines("arp-3"), lines(write_cut(), attachment="strongest")) == (
        1,
        0,
        0,
    )


def test_one_verdict_over_several_scenarios():
    scenarios = [{"name": "between"}, {"name": "facing", "layout": "hexagonal"}]
    options = {"scenario": scenarios, "drops": 60}
    widths = [f"3gpp:beamwidth_deg={width},name={width}" for width in (60, 90, 115)]
    result = pc.rank([*widths, "irp"], **options)
    (overall,) = result.to_dict()["overall"]
    table = result.table.query("design != 'irp'").pivot(index="design", columns="scenario")
    loss = 1 - table["likely_rate_mbps"] / table["likely_rate_mbps"].max()
    assert overall["worst_loss"] == pytest.approx(loss.max(axis=1).to_dict())
    assert overall["worst_scenario"]["60"] == "between"
    assert (overall["winner"], overall["best_everywhere"]) == (loss.max(axis=1).idxmin(), [])
    (clear,) = pc.rank([widths[1], "3gpp:beamwidth_deg=30"], **options).to_dict()["overall"]
    assert clear["best_everywhere"] == ["90"]


def test_sweeps_searches_and_explanations_work():
    options = QUICK | {"scenario": "passive-urban"}
    swept = pc.sweep("3gpp:elements=8", {"electrical_tilt_deg": "0:24:6"}, **options).table
    assert swept["electrical_tilt_deg"][0] in (6, 12)
    found = pc.optimize("3gpp:elements=8", {"electrical_tilt_deg": (0, 24, 6)}, **options)
    assert found.to_dict()["optimum"]["parameters"]["electrical_tilt_deg"] in (6, 12, 18)
    assert found.table["gain_over_baseline"][0] > 0.7
    (explained,) = pc.rank(LOPSIDED, explain=True, **options).to_dict()["explanations"]
    assert sum(explained["limited_by"].values()) == pytest.approx(1)
    assert min(explained["limited_by"].values()) > 0


def test_a_split_beam_is_flagged_in_two_dimensions_only():
    def split(azimuth_deg, elevation_deg):
        return np.exp(-((azimuth_deg / 60) ** 2) - ((abs(elevation_deg) - 35) / 25) ** 2)

    assert "elevation" in said(pc.rank(split, **QUICK))
    assert "split" not in said(pc.rank(pc.FunctionPattern(split, name="a"), geometry="3d", **QUICK))


def test_a_stored_study_takes_the_defaults_of_another_preset(tmp_path):
    pc.rank("arp-3", rings=1, drops=2, out=tmp_path)
    again = pc.run(tmp_path, scenario="passive-urban").table
    assert again[["precoder", "power", "gain"]].iloc[0].tolist() == ["zf", "upa", "absolute"]
    notes = pc.run(tmp_path, scenario="passive-urban", power="cpa-pmf").to_dict()["notes"]
    assert "The scenario passive-urban usually runs with --power upa, but not here." in notes


def test_the_verdict_over_scenarios_heeds_coverage_and_the_baseline(cli):
    arguments = ["rank", "arp-3", "arp-4", "--drops", 30, "--set", "rings=1"]
    for name in ("3gpp-uma", "paper", "passive-urban"):
        arguments += ["--scenario", name]
    (overall,) = json.loads(cli(*arguments, "--json").stdout)["overall"]
    assert [combination[0] for combination in overall["combinations"]] == ["paper", "passive-urban"]
    assert overall["beats_baseline"] == {"passive-urban": False}
    assert "out of coverage: 3gpp-uma" in cli(*arguments).stdout
