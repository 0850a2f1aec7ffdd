"""The bundled studies against the paper and against 3GPP's calibration."""

import pytest

import patterncraft as pc
from patterncraft.study.config.study_file import bundled_studies
from tests.study.test_rank import rates, said


def test_the_ideal_pattern_table_within_seven_percent():
    result = pc.run("paper-ideal").to_dict()
    assert result["drops"] == 2000
    assert [figure["ratio"] for figure in result["published"]] == pytest.approx([1] * 16, abs=0.07)


@pytest.mark.parametrize(("study", "count"), [("3gpp-calibration", 14), ("3gpp-large-scale", 84)])
def test_the_large_scale_calibration_is_within_the_companies_range(study, count):
    figures = pc.run(study).to_dict()["published"]
    assert len(figures) == count
    for figure in figures:
        low_db, high_db = figure["published_range"]
        assert low_db - 0.5 <= figure["ours"] <= high_db + 0.5, figure


@pytest.mark.parametrize(("study", "count"), [("3gpp-full", 56), ("3gpp-rural", 6)])
def test_the_calibrations_with_angular_spread(study, count):
    figures = pc.run(study).to_dict()["published"]
    assert len(figures) == count
    for figure in figures:
        allowed_db = 2.0 if figure["quantity"] == "coupling_gain_db" else 1.0
        assert figure["ours"] == pytest.approx(figure["published"], abs=allowed_db), figure


def test_the_presets_reference_rates_within_four_percent():
    figures = pc.run("deployed-presets", patterns="arp-1").to_dict()["published"]
    assert [figure["ratio"] for figure in figures] == pytest.approx([1] * 8, abs=0.04)


def test_the_best_beamwidth_moves_step_by_step():
    result = pc.run("best-beamwidth")
    ratios = [figure["ratio"] for figure in result.to_dict()["published"]]
    assert ratios == pytest.approx([1] * 24, abs=0.04)
    best = result.table.dropna(subset="beamwidth_deg").query("design.str.startswith('sector')")
    best = best.groupby("scenario", sort=False)["beamwidth_deg"].first()
    assert best.tolist() == pytest.approx([105, 105, 70, 60, 45, 65], abs=5)


def test_a_bare_ranking_puts_arp_3_first_of_the_six_and_says_what_they_are():
    result = pc.rank(drops=200)
    assert list(rates(result).index) == ["irp", *(f"ARP-{n}" for n in (3, 2, 5, 6, 4, 1))]
    assert result.table["is_reconstruction"].tolist() == [False] + [True] * 6
    assert result.to_dict()["verdicts"][0]["winner"] == "ARP-3"
    assert any("reconstructed" in note for note in result.to_dict()["notes"])


def test_heavy_shadowing_changes_the_order():
    order = list(rates(pc.rank(drops=300, shadowing_db=8)).index)
    assert order.index("ARP-1") < min(order.index("ARP-4"), order.index("ARP-6"))


@pytest.mark.parametrize("name", bundled_studies())
def test_every_bundled_study_runs(name):
    # A search of five dimensions takes minutes on any number of drops, so it is held to one point.
    point = {"height_mm": 33, "taper_deg": 4, "base_radius_mm": 56, "feed_height_mm": 38}
    bounds = {key: (x, x + 1, 2) for key, x in (point | {"dipole_length_mm": 67}).items()}
    narrowed = {"optimize": bounds, "tolerances": {}} if name == "cone-design" else {}
    result = pc.run(name, drops=2, **narrowed)
    assert (result.table["median_rate_mbps"] > 0).all()
    assert "single out" not in said(result)
