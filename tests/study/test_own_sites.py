"""Rankings on a user's own sites."""

import numpy as np
import pandas as pd
import pytest

import patterncraft as pc
from tests.network.topology.made_up import hexagonal_sites, scattered_sites
from tests.study.test_rank import rates, said

PANEL = "3gpp:elements=8,spacing_wavelengths=0.7,electrical_tilt_deg=4,turn_deg=10"
QUICK = {"scenario": "passive-urban", "users_per_cell": 10, "drops": 10, "baseline": "none"}


@pytest.fixture
def write_sites(tmp_path):
    def write(sectors, name="sites.csv", **columns):
        table = pd.DataFrame(sectors.sectors)[["site", "x_m", "y_m", "height_m", "azimuth_deg"]]
        table.assign(**columns).to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return write


def rate(pattern, **options):
    return rates(pc.rank(pattern, **QUICK | options)).iloc[0]


def test_a_copy_of_a_large_grid_agrees_with_the_hexagonal_layout(write_sites):
    # On a slope as steep as Hata's, the sites beyond the list's edge would add little.
    options = {
        "layout": "hexagonal",
        "site_distance_m": 500,
        "site_height_m": 30,
        "shadowing_db": 6,
    }
    options |= {"geometry": "3d", "users_per_cell": 9, "streams_per_array": 8, "power": "upa"}
    grid = pc.rank(PANEL, **options, rings=4, drops=150).table.iloc[0]
    sites = write_sites(hexagonal_sites(5, height_m=30))
    own = pc.rank(PANEL, **options, sites=sites, border_m=900, drops=200).table.iloc[0]
    for column in ("likely_rate_mbps", "median_rate_mbps"):
        assert own[column] == pytest.approx(grid[column], rel=0.04)


def test_azimuth_is_a_compass_bearing(write_sites):
    sites = write_sites(hexagonal_sites(2))
    options = {"sites": sites, "shadowing_db": 0, "border_m": 0, "drops": 3}
    users = pc.simulate("3gpp:turn_deg=25", **options).query("cell == 9")  # the site at the origin
    bearing_deg = np.degrees(np.arctan2(users["x_m"], users["y_m"]))
    off_deg = (bearing_deg - np.array([60, 180, 300])[users["server"] % 3] + 180) % 360 - 180
    assert off_deg.mean() < -5  # the beam is turned counter-clockwise
    assert off_deg.max() < 36


def test_the_lists_tilts_and_powers_add_to_the_designs(write_sites):
    sectors = hexagonal_sites(2)
    plain = write_sites(sectors)
    tilted = write_sites(sectors, "b.csv", downtilt_deg=3, electrical_tilt_deg=2, power_dbm=30)
    by_hand = PANEL.replace("tilt_deg=4", "tilt_deg=6") + ",downtilt_deg=4"
    expected = rate(by_hand, sites=plain, bs_power_dbm=30 + 10 * np.log10(3))
    assert rate(f"{PANEL},downtilt_deg=1", sites=tilted) == pytest.approx(expected, rel=1e-4)
    assert rate(f"{PANEL},downtilt_deg=1", sites=plain) != pytest.approx(expected, rel=0.02)


def test_maps_hold_the_users_of_each_square(write_sites):
    options = QUICK | {"sites": write_sites(scattered_sites(25)), "drops": 60, "baseline": "3gpp"}
    own, baseline = pc.rank(PANEL, **options)._record.area_maps
    assert (own.is_baseline, baseline.is_baseline, baseline.design) == (False, True, "3gpp")
    del options["baseline"]
    users = pc.simulate(PANEL, **options)

    def total(weights=None):
        edges_m = own.y_edges_m, own.x_edges_m
        return np.histogram2d(users["y_m"], users["x_m"], edges_m, weights=weights)[0]

    assert np.abs(total() - own.users).sum() <= 4  # the stored edges are rounded
    full = (total() >= 3) & (total() == own.users)
    for stored, column, unit in (
        (own.rate_mbps, "rate_mbps", np.log10),
        (own.sinr_db, "sinr", lambda x: x / 10),
    ):
        expected = total(np.log10(users[column]))[full] / total()[full]
        np.testing.assert_allclose(unit(np.array(stored, float)[full]), expected, atol=2e-3)


def test_a_result_keeps_its_sites_and_notices_a_changed_list(write_sites, tmp_path):
    sectors = hexagonal_sites(2)
    result = pc.rank(PANEL, sites=write_sites(sectors), **QUICK, out=tmp_path / "out")
    stored = pc.load_result(tmp_path / "out").to_dict()["networks"]["passive-urban"]
    assert [each["x_m"] for each in stored["sectors"]] == pytest.approx(
        [s.x_m for s in sectors.sectors]
    )
    assert rates(pc.run(tmp_path / "out")).equals(rates(result))
    write_sites(sectors, height_m=31)
    assert "sites.csv: The file has changed" in said(pc.run(tmp_path / "out"))


def test_a_study_finds_its_sites_beside_itself_and_the_command_line_from_here(
    write_sites, tmp_path, monkeypatch, cli
):
    (tmp_path / "sub").mkdir()
    write_sites(hexagonal_sites(2), "sub/sites.csv")
    write_sites(hexagonal_sites(3), "sites.csv")
    study = tmp_path / "sub" / "study.yaml"
    study.write_text("patterns: 3gpp\ndrops: 2\nset:\n  sites: sites.csv\n")
    monkeypatch.chdir(tmp_path)
    assert pc.run(study).to_dict()["networks"]["paper"]["sites"] == 19
    outcome = cli("run", study, "--set", "sites=sites.csv:skip_site=0,height=height_m", "--json")
    assert '"sites": 36' in outcome.stdout


def test_too_few_sites_to_count_anyone_lead_to_a_smaller_border(write_sites):
    sites = write_sites(hexagonal_sites(1))
    with pytest.raises(pc.PatterncraftError, match="such as border_m=125"):
        rate(PANEL, sites=sites)
    assert rate(PANEL, sites=sites, border_m=125) > 0


def test_values_that_a_site_list_replaces_are_said(write_sites):
    result = pc.rank(PANEL, sites=write_sites(hexagonal_sites(2)), site_height_m=40, **QUICK)
    assert [text for text in result.warnings if "no effect" in text] == [
        "site_height_m has no effect with a site list."
    ]


@pytest.mark.parametrize(
    ("spec", "sites"),
    [
        ("amsterdam_773mhz.csv", 50),
        (
            "lavras_anatel.csv:site=NumEstacao,height=AlturaAntena,azimuth=Azimute,"
            "only_NomeEntidade=tim,only_Tecnologia=LTE,skip_row=887..889,896..898",
            None,
        ),
    ],
)
def test_real_lists_run(pattern_files, spec, sites):
    options = {"scenario": "passive-urban", "frequency_mhz": 773, "drops": 10}
    options |= {} if sites else {"border_m": 310}  # as the message for this small town suggests
    result = pc.rank(PANEL, sites=str(pattern_files.parent / "sites" / spec), **options)
    assert 0.1 < rates(result).iloc[0] < 3
    assert sites in (None, result.to_dict()["networks"]["passive-urban"]["sites"])


def test_the_presets_baseline_is_not_tilted_twice(write_sites):
    def baseline_mbps(**options):
        return pc.rank(PANEL, **QUICK | {"baseline": ()} | options).baseline["likely_rate_mbps"][0]

    sectors = hexagonal_sites(2)
    tilted = write_sites(sectors, "tilted.csv", electrical_tilt_deg=6)
    assert baseline_mbps(sites=tilted) == pytest.approx(
        baseline_mbps(sites=write_sites(sectors)), 1e-4
    )
    assert baseline_mbps(downtilt_deg=6, rings=1) > 0.7 * baseline_mbps(rings=1)
    assert "up to 10 in all" in said(pc.rank(PANEL, **QUICK, sites=tilted))


def test_ways_of_giving_sites_that_cannot_work(write_sites):
    path = write_sites(hexagonal_sites(2))
    with pytest.raises(pc.PatterncraftError, match="Save the table first"):
        pc.rank(PANEL, sites=pd.read_csv(path))
    assert "layout has no effect" in said(pc.rank(PANEL, sites=path, layout="hexagonal", **QUICK))
