"""Every figure that a ranking stores, against a network and a bootstrap written apart from it."""

import functools
import itertools

import numpy as np
import pytest

import patterncraft as pc
from tests.study.results import reference_network as network
from tests.study.results.reference_network import STUDY, beam, likely_mbps, resampled_mbps

# Best first. The two leaders are close, and so are the next two.
BEAMS = {
    "first": beam(-14),
    "second": beam(25, 60, 110),
    "third": beam(-10),
    "fourth": beam(-10, 112, 61),
    "last": beam(15),
}
GAINS = {"irp": network.ideal_sector} | BEAMS
RATE_ACCURACY = 1e-3  # the stated accuracy of a ranking, whose azimuths are rounded to 0.01 degrees
CURVE_ACCURACY, CURVE_ACCURACY_DB = 0.01, 0.06


def patterns(*names):
    return [pc.FunctionPattern(BEAMS[name], name=name) for name in names]


@functools.cache
def users(name):
    return network.omni_users() if name == "omni" else network.users_of(GAINS[name])


@functools.cache
def resampled(name, percentile=5):
    return resampled_mbps(users(name), percentile)


def assert_interval(interval, resamples):
    """Two bootstraps of 1000 resamples agree on each end to a small part of the width."""
    expected = np.percentile(resamples, [2.5, 97.5])
    assert interval == pytest.approx(expected, abs=0.13 * np.ptp(expected))


@pytest.fixture(scope="module")
def result():
    listed = [*patterns("third", "last", "first"), "irp", *patterns("fourth", "second")]
    return network.stored(pc.rank(listed, coverage=True, **STUDY))


@pytest.fixture(scope="module")
def rows(result):
    return {row["design"]: row for row in result["results"] + result["benchmark"]}


@pytest.mark.parametrize("name", [*GAINS, "omni"])
class TestEachRow:
    def test_rates(self, rows, name):
        stored = rows[name]["likely_rate_mbps"], rows[name]["median_rate_mbps"]
        assert stored == pytest.approx(np.percentile(users(name).rate_mbps, [5, 50]), RATE_ACCURACY)
        assert rows[name]["unserved_share"] == 0

    def test_intervals(self, rows, name):
        assert_interval(rows[name]["likely_rate_ci_mbps"], resampled(name))
        assert_interval(rows[name]["median_rate_ci_mbps"], resampled(name, 50))

    def test_gain_over_omni(self, rows, name):
        gain = likely_mbps(users(name)) / likely_mbps(users("omni"))
        assert rows[name]["gain_over_omni"] == pytest.approx(gain, RATE_ACCURACY)
        assert_interval(rows[name]["gain_over_omni_ci"], resampled(name) / resampled("omni"))

    def test_curves(self, result, rows, name):
        def percentiles(values):
            return np.percentile(values, result["percentiles"])

        curves, own = rows[name]["curves"], users(name)
        assert curves["rate_mbps"] == pytest.approx(percentiles(own.rate_mbps), CURVE_ACCURACY)
        for key, power in (("signal_db", own.signal), ("coherent_db", own.coherent)):
            expected_db = 10 * np.log10(percentiles(power).clip(min=1e-30))  # -300 dB is none
            assert curves[key] == pytest.approx(expected_db, abs=CURVE_ACCURACY_DB)

    def test_map_of_the_worst_users(self, rows, name):
        positions_m = network.positions_m("omni" if name == "omni" else "secmp")
        place = ((positions_m - network.CENTRES_M[:, None]) / network.RADIUS_M).ravel()
        is_worst = users(name).rate_mbps.ravel() <= likely_mbps(users(name))
        everyone, worst = (
            np.histogram2d(each.imag, each.real, 16, [(-1, 1)] * 2)[0]
            for each in (place, place[is_worst])
        )
        shares = np.array(rows[name]["curves"]["worst_share"], float)
        assert np.array_equal(np.isnan(shares), everyone == 0)
        # The last of the worst 5% may change places with the next user.
        assert np.abs(np.rint(np.nan_to_num(shares) * everyone) - worst).sum() <= 2


def test_intervals_cover_95_percent_and_not_90_or_99(rows):
    ratios = [
        np.ptp(row[key]) / np.ptp(np.percentile(resampled(name, percentile), [2.5, 97.5]))
        for name, row in rows.items()
        for key, percentile in (("likely_rate_ci_mbps", 5), ("median_rate_ci_mbps", 50))
    ]
    assert np.mean(ratios) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("name", GAINS)
def test_share_of_ideal_and_scale(rows, name):
    share = likely_mbps(users(name)) / likely_mbps(users("irp"))
    assert rows[name]["share_of_ideal"] == pytest.approx(share, RATE_ACCURACY)
    assert rows[name]["scale"] == pytest.approx(1 / network.circle_mean(GAINS[name]), 1e-4)


def test_each_lead_is_the_paired_difference_from_the_next_design(result):
    assert [row["design"] for row in result["results"]] == list(GAINS)
    for row, below in itertools.pairwise(result["results"]):
        upper, lower = row["design"], below["design"]
        lead_mbps = likely_mbps(users(upper)) - likely_mbps(users(lower))
        assert row["lead_mbps"] == pytest.approx(lead_mbps, abs=0.02)
        assert_interval(row["lead_ci_mbps"], resampled(upper) - resampled(lower))
    assert result["results"][-1]["lead_mbps"] is None


def test_designs_share_a_rank_where_either_is_often_ahead(result):
    ahead = [np.mean(resampled(a) > resampled(b)) for a, b in itertools.pairwise(GAINS)]
    assert [share < 0.9 for share in ahead] == [False, True, False, True, False]
    assert [row["rank"] for row in result["results"]] == [1, 2, 2, 4, 4, 6]
    ties = [row["tied_with"] for row in result["results"]]
    assert ties == [[], ["second"], ["first"], ["fourth"], ["third"], []]


def test_the_verdict_is_between_the_two_best_that_can_be_built(result):
    (verdict,) = result["verdicts"]
    assert (verdict["winner"], verdict["runner_up"]) == ("first", "second")
    assert verdict["tied_with"] == ["second"]
    assert not verdict["by_worst_frequency"]
    lead_mbps = likely_mbps(users("first")) - likely_mbps(users("second"))
    assert verdict["lead_mbps"] == pytest.approx(lead_mbps, abs=0.02)
    leads_mbps = resampled("first") - resampled("second")
    assert_interval(verdict["lead_ci_mbps"], leads_mbps)
    assert 0.6 < np.mean(leads_mbps > 0) < 0.9
    assert verdict["confidence"] == pytest.approx(np.mean(leads_mbps > 0), abs=0.05)


def test_a_clear_winner_is_ahead_in_every_resample():
    (verdict,) = pc.rank(patterns("last", "first"), **STUDY).to_dict()["verdicts"]
    assert (resampled("first") > resampled("last")).all()
    assert (verdict["winner"], verdict["confidence"], verdict["tied_with"]) == ("first", 1, [])


def test_a_chain_of_close_neighbours_does_not_collapse_into_one_rank():
    # Rates within 0.1% are a tie. Each of these is a little weaker than the one before.
    to, levels = network.paths(), 1 - 0.0004 * np.arange(5)
    gains = [lambda azimuth_deg, k=k: k * BEAMS["first"](azimuth_deg) for k in levels]
    rates = np.array([likely_mbps(network.downlink(g(to.azimuth_deg) * to.gain)) for g in gains])
    assert 1 - rates[2] / rates[0] < 0.001 < 1 - rates[3] / rates[0]
    chain = [
        pc.FunctionPattern(g, name=n, level="gain") for g, n in zip(gains, "abcde", strict=True)
    ]
    result = pc.rank(chain, gain="absolute", **STUDY).to_dict()
    assert [row["rank"] for row in result["results"]] == [1, 1, 1, 4, 4]
    assert result["results"][2]["tied_with"] == ["b", "d"]
    assert result["verdicts"][0]["tied_with"] == ["b", "c"]


def test_the_solver_gap_is_the_widest_of_any_drop():
    # A longer run begins with the drops of a shorter one, so its widest gap is no narrower.
    options = STUDY | {"power": "cpa-nmf", "solver_gap": 0.01}
    runs = [pc.rank(patterns("first"), **options | {"drops": drops}) for drops in (2, 64, 66)]
    gaps = [run.table.solver_gap[0] for run in runs]
    assert 0 < gaps[0] <= gaps[1] <= gaps[2] <= 0.01


@pytest.mark.parametrize("name", BEAMS)
def test_coverage_puts_each_user_on_the_strongest_array_of_all(result, name):
    to = network.paths()
    links = network.lossless(BEAMS[name])(to.azimuth_deg) * to.gain
    best, total = links.max(axis=(1, 2)), links.sum(axis=(1, 2))
    sinr = best / (3 / network.SITE_SNR + total - best)
    (coverage,) = (each for each in result["coverage"] if each["design"] == name)
    for key, values in (("coupling_gain_db", best), ("geometry_sinr_db", sinr)):
        expected_db = 10 * np.log10(np.percentile(values, result["percentiles"]))
        assert coverage[key] == pytest.approx(expected_db, abs=CURVE_ACCURACY_DB)


@pytest.mark.parametrize("name", BEAMS)
def test_the_stored_cut_is_the_pattern_as_supplied(result, name):
    (design,) = (each for each in result["designs"] if each["name"] == name)
    cut_db = design["cuts"]["azimuth_db"]
    azimuth_deg = np.linspace(-180, 180, len(cut_db), endpoint=False)
    assert cut_db == pytest.approx(10 * np.log10(BEAMS[name](azimuth_deg)), abs=0.006)


def test_each_combination_has_its_own_rates_and_its_own_benchmarks():
    options = STUDY | {"setting": ["secmp", "compsec"], "pilot_reuse": [1, 3]}
    result = pc.rank(patterns("last", "first"), **options).to_dict()
    assert len(result["results"]) == 8
    for row in result["results"]:
        how = row["setting"], row["pilot_reuse"]
        own, ideal = (likely_mbps(network.users_of(GAINS[n], *how)) for n in (row["design"], "irp"))
        omni = likely_mbps(network.omni_users(row["pilot_reuse"]))
        stored = row["likely_rate_mbps"], row["gain_over_omni"], row["share_of_ideal"]
        assert stored == pytest.approx((own, own / omni, own / ideal), RATE_ACCURACY)


def test_a_positive_boresight_offset_turns_the_arrays_counter_clockwise():
    result = pc.rank(patterns("third"), boresight_offset_deg=[12, -12], **STUDY).to_dict()
    rates_mbps = {}
    for row in result["results"]:
        offset_deg = result["scenarios"][row["scenario"]]["boresight_offset_deg"]
        rates_mbps[offset_deg] = row["likely_rate_mbps"]
    # Turning an array by 12 degrees is the same as adding 12 degrees to its pattern's squint.
    expected = {turn: likely_mbps(network.users_of(beam(-10 + turn))) for turn in (12, -12)}
    assert rates_mbps == pytest.approx(expected, RATE_ACCURACY)


def test_simulate_gives_each_user_the_terms_of_the_formula():
    options = network.NETWORK | {"pilot_reuse": 3, "boresight_offset_deg": 12}
    table = pc.simulate(*patterns("third"), drops=3, **options)
    table["noncoherent"] = table.same_pilot_noncoherent + table.other_pilot_noncoherent
    expected = network.users_of(beam(2), pilot_reuse=3)
    for key in ("signal", "noncoherent", "coherent", "sinr", "rate_mbps"):
        assert table[key].to_numpy() == pytest.approx(getattr(expected, key)[:3].ravel(), 1e-4)
    assert np.array_equal(table[["drop", "cell", "pilot"]], list(np.ndindex(3, 7, 6)))


def test_users_outside_every_beam_are_unserved_and_count_with_no_rate():
    def slot(azimuth_deg):
        return 1.0 * ((azimuth_deg > -20) & (azimuth_deg < 8))

    (row,) = pc.rank(slot, **STUDY).to_dict()["results"]
    rate_mbps = network.users_of(slot).rate_mbps
    assert 0.05 < np.mean(rate_mbps == 0) < 0.45
    assert row["unserved_share"] == pytest.approx(np.mean(rate_mbps == 0), abs=1e-3)
    assert row["likely_rate_mbps"] == 0
    assert row["median_rate_mbps"] == pytest.approx(np.median(rate_mbps), RATE_ACCURACY)


def test_absolute_gain_keeps_the_supplied_level():
    def lossy(azimuth_deg):
        return 1.5 * BEAMS["first"](azimuth_deg)

    result = pc.rank(pc.FunctionPattern(lossy, level="gain"), gain="absolute", **STUDY)
    (row,), to = result.to_dict()["results"], network.paths()
    expected = network.downlink(lossy(to.azimuth_deg) * to.gain)
    assert row["likely_rate_mbps"] == pytest.approx(likely_mbps(expected), RATE_ACCURACY)
    assert (row["scale"], row["share_of_ideal"]) == (1, None)


def raised_beam(azimuth_deg, elevation_deg):
    """A beam that is lopsided in azimuth and points 3 degrees above the horizon."""
    return BEAMS["first"](azimuth_deg) * (0.01 + np.exp(-(((elevation_deg - 3) / 12) ** 2)))


@pytest.mark.parametrize("downtilt_deg", [0, 8])
def test_a_3d_ranking_looks_the_right_way_in_both_angles(downtilt_deg):
    to, tilt = network.paths(), np.radians(downtilt_deg)
    azimuth, elevation = np.radians([to.azimuth_deg, to.elevation_deg])
    ahead, left = np.cos(elevation) * [np.cos(azimuth), np.sin(azimuth)]
    seen = (ahead + 1j * np.sin(elevation)) * np.exp(1j * tilt)  # tilting down lifts the view
    gain = raised_beam(*np.degrees([np.arctan2(left, seen.real), np.arcsin(seen.imag)]))
    equal_areas_deg = np.degrees(np.arcsin(np.arange(-0.999, 1, 0.002)))
    mean = raised_beam(np.arange(-179.5, 180)[:, None], equal_areas_deg).mean()
    expected = network.downlink(gain / mean * to.gain)

    result = pc.rank(raised_beam, geometry="3d", downtilt_deg=downtilt_deg, **STUDY)
    (row,) = result.to_dict()["results"]
    stored = row["likely_rate_mbps"], row["median_rate_mbps"]
    assert stored == pytest.approx(np.percentile(expected.rate_mbps, [5, 50]), RATE_ACCURACY)
    assert row["scale"] == pytest.approx(1 / mean, 1e-3)
    assert row["share_of_ideal"] is None


@pytest.fixture(scope="module")
def explanation():
    (found,) = pc.rank(patterns("last"), explain=True, **STUDY).to_dict()["explanations"]
    return found


def with_1_db_more(gain, centre_deg):
    return lambda azimuth_deg: gain(azimuth_deg) * 10 ** (0.1 * (abs(azimuth_deg - centre_deg) < 5))


def test_an_explanation_gives_the_change_for_1_db_more_in_each_slice(explanation):
    centres_deg = explanation["slice_centres_deg"]
    assert centres_deg == list(range(-175, 180, 10))
    raised = [network.users_of(with_1_db_more(BEAMS["last"], at)) for at in centres_deg]
    changes_mbps = np.array([likely_mbps(each) for each in raised]) - likely_mbps(users("last"))
    assert explanation["change_mbps"] == pytest.approx(changes_mbps, abs=0.02 * changes_mbps.max())
    best = changes_mbps.argmax()
    changes = resampled_mbps(raised[best]) - resampled("last")
    assert_interval(explanation["change_ci_mbps"][best], changes)


def test_an_explanation_shares_out_what_limits_the_worst_users(explanation):
    own = users("last")
    worst = own.sinr <= np.percentile(own.sinr, 5)
    noise = (1 / own.uncontaminated_signal) / (1 / own.sinr)
    noncoherent = (own.noncoherent / own.uncontaminated_signal) / (1 / own.sinr)
    expected = {
        "noise": noise[worst].mean(),
        "noncoherent_interference": noncoherent[worst].mean(),
        "pilot_contamination": (1 - noise - noncoherent)[worst].mean(),
    }
    assert explanation["limited_by"] == pytest.approx(expected, 1e-3)


def test_published_figures_stand_beside_the_right_ones_of_ours(result, rows):
    values = [
        {"design": "last", "value": 4},
        {"design": "first", "quantity": "median_rate_mbps", "value": 70, "range": [60, 90]},
        {"design": "first", "quantity": "gain_over_omni", "value": 2},
        {"design": "last", "quantity": "geometry_sinr_db", "percentile": 20, "value": 1},
        {"value": 3},
    ]
    options = STUDY | {"coverage": True, "published": {"source": "A trial", "values": values}}
    *rates, sinr, unclear = pc.rank(patterns("first", "last"), **options).to_dict()["published"]
    sources = [
        (rows["last"], "likely_rate_mbps", "likely_rate_ci_mbps", 4),
        (rows["first"], "median_rate_mbps", "median_rate_ci_mbps", 70),
        (rows["first"], "gain_over_omni", "gain_over_omni_ci", 2),
    ]
    for figure, (row, key, interval, published) in zip(rates, sources, strict=True):
        assert (figure["ours"], figure["published"]) == pytest.approx((row[key], published))
        assert figure["ours_ci"] == pytest.approx(row[interval])
        assert figure["ratio"] == pytest.approx(row[key] / published)
    assert rates[1]["published_range"] == [60, 90]
    (coverage,) = (each for each in result["coverage"] if each["design"] == "last")
    assert sinr["ours"] == pytest.approx(
        coverage["geometry_sinr_db"][result["percentiles"].index(20)]
    )
    assert (sinr["ratio"], unclear["ours"]) == (None, None)
