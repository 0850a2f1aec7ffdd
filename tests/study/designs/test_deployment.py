"""Elevation, tilt, real gain, band, pointing error and explanations."""

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.network.scenario import Scenario
from patterncraft.study.designs.deployment import deploy
from tests.study.test_rank import rates, said

COLUMN = "3gpp:elements=8"


def rate(pattern, **options):
    return rates(pc.rank(pattern, **{"drops": 40} | options)).iloc[0]


def test_three_decibels_less_gain_is_three_less_power_or_nothing(write_cut):
    full, weak = write_cut("a.csv", peak_dbi=15), write_cut("b.csv", peak_dbi=12)
    assert rate(weak) == pytest.approx(rate(full), rel=1e-5)
    quieter = rate(full, gain="absolute", bs_power_dbm=27, ue_power_dbm=20)
    assert rate(weak, gain="absolute") == pytest.approx(quieter, rel=1e-5)
    assert quieter < 0.95 * rate(full, gain="absolute")
    assert "--gain absolute" in said(pc.rank([full, weak], drops=2))


def test_relative_levels_need_a_peak_gain(write_cut):
    relative, absolute = write_cut("a.csv"), write_cut("b.csv", peak_dbi=15)
    with pytest.raises(pc.PatterncraftError, match="peak_gain_dbi"):
        rate(relative, gain="absolute")
    given = rate(f"{relative}:peak_gain_dbi=15", gain="absolute")
    assert given == pytest.approx(rate(absolute, gain="absolute"), rel=1e-5)


def test_an_azimuth_cut_needs_an_elevation_beamwidth():
    with pytest.raises(pc.PatterncraftError, match="elevation_beamwidth_deg"):
        rate("arp-3", geometry="3d")
    assert rate("arp-3:elevation_beamwidth_deg=15", geometry="3d") > rate("arp-3")


def test_with_sites_at_user_height_three_dimensions_are_two():
    level = {"site_height_m": 30, "user_height_m": 30, "propagation": "log-distance"}
    flat = rate("3gpp", gain="absolute", **level)
    assert rate("3gpp", gain="absolute", geometry="3d", **level) == pytest.approx(flat, rel=1e-3)


def test_lossless_means_over_the_sphere_in_three_dimensions():
    scenario = Scenario(geometry="3d", downtilt_deg=7)
    deployed = deploy(pc.load_pattern(COLUMN), scenario, "lossless").pattern
    assert sphere_mean_gain(deployed) == pytest.approx(1, rel=1e-3)


def test_a_designs_tilt_replaces_the_scenarios():
    six = rate(COLUMN, geometry="3d", downtilt_deg=6)
    assert rate(f"{COLUMN},downtilt_deg=6", geometry="3d", downtilt_deg=12) == pytest.approx(
        six, 1e-3
    )
    assert rate(COLUMN, geometry="3d", downtilt_deg=12) < 0.8 * six
    with pytest.raises(pc.PatterncraftError, match="geometry=3d"):
        rate(f"{COLUMN},downtilt_deg=6")


def test_a_real_panel_in_small_cells_has_its_best_tilt_inside_the_range(pattern_files):
    panel = pattern_files / "msi" / "amphenol_b800a065_4e.pln"
    table = pc.sweep(
        panel, {"downtilt_deg": "-4:24:4"}, geometry="3d", cell_radius_m=200, drops=60
    ).table.set_index("downtilt_deg")["likely_rate_mbps"]
    assert 0 < table.idxmax() < 20
    assert table.max() > 1.1 * max(table[-4], table[24])


def test_pointing_error_hurts_a_sharp_sector_most():
    true, off = (rates(pc.rank(["irp", "arp-6"], pointing_error_deg=e, drops=60)) for e in (0, 10))
    kept = off / true
    assert kept["irp"] < 0.7 < kept["ARP-6"] < 1.02


def test_band_ranks_every_frequency_and_judges_by_the_worst(tmp_path):
    def write(name, widths_deg):
        rows = [
            f"{mhz},{angle},{-min(12 * (angle / width) ** 2, 25):.3f}"
            for mhz, width in zip((1800, 2100), widths_deg, strict=True)
            for angle in range(-180, 180, 5)
        ]
        (tmp_path / name).write_text("\n".join(["Frequency (MHz),Angle (deg),Gain (dB)", *rows]))

    write("peaky.csv", (100, 50))
    write("steady.csv", (80, 75))
    assert rates(pc.rank(tmp_path, drops=40)).index.tolist() == ["peaky", "steady"]
    result = pc.rank(tmp_path, band=True, drops=40).to_dict()
    assert [row["frequency_mhz"] for row in result["results"]] == [1800, 1800, 2100, 2100]
    worst = [row["design"] for row in result["worst_case"]]
    assert worst == ["steady @ 2100 MHz", "peaky @ 2100 MHz"]
    assert result["verdicts"][0]["winner"] == worst[0]

    quick = {"drops": 5, "rings": 1}
    explained = pc.rank(tmp_path, band=True, explain=True, **quick).to_dict()["explanations"]
    assert [each["design"] for each in explained] == worst
    pinned = pc.rank(f"{tmp_path}:frequency_mhz=1800", band=True, **quick)
    assert pinned.table["frequency_mhz"].tolist() == [1800, 1800]
    with pytest.raises(pc.PatterncraftError, match="scenarios differ"):
        pc.rank(tmp_path, frequency_mhz=[1800, 2000])
    for band, expected_mhz in ((False, [2100] * 2), (True, [1800, 1800, 2100, 2100])):
        pc.rank(tmp_path / "*.csv", band=band, out=tmp_path / "out", **quick)
        again = pc.run(tmp_path / "out", frequency_mhz=2000)
        assert sorted(again.table["frequency_mhz"]) == expected_mhz


def test_a_far_frequency_is_noted(write_cut):
    path = write_cut()
    assert "(800 MHz) is far from" in said(pc.rank(f"{path}:frequency_mhz=800", drops=2))
    assert "far from" not in said(pc.rank(f"{path}:frequency_mhz=1850", drops=2))


def test_following_the_advice_gains_what_was_predicted_on_fresh_drops():
    base = pc.load_pattern("arp-3")
    (found,) = pc.rank(base, explain=True, drops=400).to_dict()["explanations"]
    best = np.argsort(found["change_mbps"])[-2:]
    centres_deg = np.take(found["slice_centres_deg"], best)
    assert sorted(centres_deg) == [-55, 55]

    def changed(azimuth_deg):
        is_raised = (np.abs(azimuth_deg[:, None] - centres_deg) < 5).any(axis=1)
        return base.gain(azimuth_deg) * 10 ** (0.1 * is_raised)

    fresh = rates(pc.rank([base, changed], drops=800, seed=99))
    predicted = np.take(found["change_mbps"], best).sum()
    assert fresh["changed"] - fresh[base.name] == pytest.approx(predicted, rel=0.2)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"cell_radius_m": 3000}, "noise"),
        ({"cell_radius_m": 100, "antennas_per_array": 8}, "noncoherent_interference"),
        (
            {"cell_radius_m": 100, "antennas_per_array": 10**5, "pilot_reuse": 1},
            "pilot_contamination",
        ),
    ],
)
def test_the_limiting_cause_in_each_regime(values, cause):
    result = pc.rank("irp", explain=True, drops=20, users_per_cell=6, **values)
    shares = result.to_dict()["explanations"][0]["limited_by"]
    assert sum(shares.values()) == pytest.approx(1)
    assert shares[cause] > 0.7
