"""Each figure draws the stored numbers, under the right name and the right way round."""

import re

import numpy as np
import pytest
from matplotlib.backend_bases import MouseEvent

import patterncraft as pc
from tests.report import lopsided_results as results
from tests.report.lopsided_results import BEAMS, GRID
from tests.study.results.reference_network import STUDY, band_file, circle_mean


def line_of(ax, name):
    """Return the x and y of the longest line that carries a design's name."""
    lines = [line for line in ax.lines if line.get_label().lower().startswith(name)]
    return max((line.get_xydata() for line in lines), key=len).T


def is_drawn(ax, x, y):
    """Say whether some line, set of markers or segment has just these points."""
    wanted = np.column_stack(np.broadcast_arrays(x, y))
    drawn = [line.get_xydata() for line in ax.lines]
    for each in ax.collections:
        drawn += each.get_segments() if hasattr(each, "get_segments") else [each.get_offsets()]
    return any(points.shape == wanted.shape and np.allclose(points, wanted) for points in drawn)


def shaded_range(ax, x):
    corners = np.vstack([path.vertices for each in ax.collections for path in each.get_paths()])
    heights = corners[corners[:, 0] == x, 1]
    return [heights.min(), heights.max()]


def place_of(axis, text):
    (place,) = (t for t, label in ticks(axis) if text in label.lower())
    return place


def ticks(axis):
    labels = [label.get_text() for label in axis.get_ticklabels()]
    return list(zip(axis.get_ticklocs(), labels, strict=True))


def shown_at(ax, x, y):
    """Return the value of the image under a point, as the mouse pointer would read it."""
    event = MouseEvent("motion_notify_event", ax.figure.canvas, *ax.transData.transform((x, y)))
    return float(np.ma.filled(ax.images[0].get_cursor_data(event), np.nan))


@pytest.mark.parametrize("setting", ["secmp", "compsec"])
def test_each_bar_has_the_rate_and_interval_of_the_design_named_beside_it(setting):
    ranking = results.ranking()
    ax = pc.plot_ranking(ranking.result, setting=setting)
    bars = {round(bar.get_center()[1]): bar.get_width() for bar in ax.patches}
    values = {round(text.xy[1]): float(text.get_text()) for text in ax.texts}
    for name in [*BEAMS, "omni"]:
        row, place = ranking.row(name, setting), place_of(ax.yaxis, name)
        assert bars[place] == pytest.approx(row["likely_rate_mbps"])
        low, high = row["likely_rate_ci_mbps"]
        assert values[place] == pytest.approx(row["likely_rate_mbps"], abs=(high - low) / 4)
        assert is_drawn(ax, row["likely_rate_ci_mbps"], place)


@pytest.mark.parametrize("reuse", [1, 3])
def test_the_benchmarks_bar_is_that_of_the_same_pilot_reuse(reuse):
    saved = results.two_reuses()
    (row,) = (each for each in saved.data["benchmark"] if each["pilot_reuse"] == reuse)
    ax = pc.plot_ranking(saved.result, pilot_reuse=reuse)
    assert is_drawn(ax, row["likely_rate_ci_mbps"], place_of(ax.yaxis, "omni"))


@pytest.mark.parametrize("quantity", ["rate_mbps", "signal_db", "coherent_db"])
def test_a_distribution_is_its_own_curve_against_the_percentiles(quantity):
    ranking = results.ranking()
    ax = pc.plot_cdf(ranking.result, quantity=quantity, setting="compsec")
    word, unit = quantity.split("_")
    assert word in ax.get_xlabel().lower()
    assert {"mbps": "Mbit/s", "db": "dB"}[unit] in ax.get_xlabel()
    for name in [*BEAMS, "omni"]:
        values, percent = line_of(ax, name)
        curve = ranking.row(name, "compsec")["curves"][quantity]
        assert percent[0] < 1
        assert percent[-1] > 98
        assert values == pytest.approx(np.interp(percent, ranking.data["percentiles"], curve))


def test_the_tail_marks_each_95_percent_likely_rate_at_5_percent():
    ranking = results.ranking()
    ax = pc.plot_cdf(ranking.result, tail=True)
    for name in [*BEAMS, "omni"]:
        assert is_drawn(ax, ranking.row(name)["likely_rate_mbps"], 5)
    assert is_drawn(ax, [0, 1], 5)


def test_one_design_has_a_distribution_for_each_setting():
    ranking = results.ranking()
    ax = pc.plot_cdf(ranking.result, designs="weak")
    for setting in ("secmp", "compsec"):
        values, percent = line_of(ax, setting)
        curve = ranking.row("weak", setting)["curves"]["rate_mbps"]
        assert values == pytest.approx(np.interp(percent, ranking.data["percentiles"], curve))


@pytest.mark.parametrize("quantity", ["coupling_gain_db", "geometry_sinr_db"])
def test_coverage_is_drawn_with_the_published_points_of_its_own_quantity(quantity):
    ranking = results.ranking()
    ax = pc.plot_cdf(ranking.result, quantity=quantity)
    for each in ranking.data["coverage"]:
        expected = np.array([each[quantity], ranking.data["percentiles"]])
        assert line_of(ax, each["design"]) == pytest.approx(expected)
    assert is_drawn(ax, 1, 20) == is_drawn(ax, [-1, 4], 20) == (quantity == "geometry_sinr_db")


def test_each_combination_shows_its_own_rates_and_ranks():
    ranking = results.ranking()
    rates = pc.plot_combinations(ranking.result)
    ranks = pc.plot_combinations(ranking.result, kind="rank")
    cells = {text.get_position(): text.get_text() for text in ranks.texts}
    for setting in ("secmp", "compsec"):
        place = place_of(rates.yaxis, setting)
        for name in [*BEAMS, "omni"]:
            row, (rate_mbps, places) = ranking.row(name, setting), line_of(rates, name)
            assert rate_mbps[places == place] == pytest.approx([row["likely_rate_mbps"]])
            assert is_drawn(rates, row["likely_rate_ci_mbps"], place)
        for name in BEAMS:
            cell = cells[place_of(ranks.xaxis, name), place_of(ranks.yaxis, setting)]
            assert int(cell.rstrip("=")) == ranking.row(name, setting)["rank"]


@pytest.mark.parametrize(("design", "name"), [(None, "strong"), ("weak", "weak")])
def test_the_map_has_east_to_the_right_and_north_up(design, name):
    ranking = results.ranking()
    ax = pc.plot_worst_users(ranking.result, design=design)
    shares = np.array(ranking.row(name)["curves"]["worst_share"], float)
    middles = (np.arange(16) + 0.5) / 8 - 1
    shown = [[shown_at(ax, east, north) for east in middles] for north in middles]
    assert np.array(shown) == pytest.approx(shares, nan_ok=True)
    assert not ax.xaxis_inverted()
    assert not ax.yaxis_inverted()
    arrays = np.radians([0, 120, 240])
    assert is_drawn(ax, np.cos(arrays), np.sin(arrays))


def test_the_maps_colour_bar_reads_in_percent():
    ax = pc.plot_worst_users(results.ranking().result)
    ax.figure.draw_without_rendering()
    bar = ax.images[0].colorbar
    labels = ticks(bar.ax.xaxis if bar.orientation == "horizontal" else bar.ax.yaxis)
    assert len(labels) > 1
    for share, label in labels:
        assert float(label.rstrip(" %")) == pytest.approx(100 * share, abs=0.51)


def assert_boresight_up_and_positive_to_the_left(ax):
    radius = ax.get_ylim()[1]
    ahead, left, behind = ax.transData.transform([(a, radius) for a in np.radians([0, 90, 180])])
    assert ahead[1] > left[1] > behind[1]
    assert left[0] < ahead[0] == pytest.approx(behind[0])
    assert place_of(ax.xaxis, "-90") % (2 * np.pi) == pytest.approx(1.5 * np.pi)


@pytest.mark.parametrize("kind", ["polar", "cartesian"])
def test_cuts_are_drawn_at_the_level_at_which_they_were_ranked(kind):
    ax = pc.plot_cuts(results.ranking().result, kind=kind)
    for name, gain in BEAMS.items():
        angle, level_db = line_of(ax, name)
        azimuth_deg = np.degrees(angle) if kind == "polar" else angle
        assert level_db == pytest.approx(
            10 * np.log10(gain(azimuth_deg) / circle_mean(gain)), abs=0.006
        )
    if kind == "polar":
        assert_boresight_up_and_positive_to_the_left(ax)


@pytest.mark.parametrize("scale", ["peak", "supplied", "lossless"])
def test_a_pattern_is_drawn_on_the_scale_asked_for(scale):
    def gain(azimuth_deg):
        return 4 * BEAMS["weak"](azimuth_deg)

    pattern = pc.FunctionPattern(gain, name="weak")
    zero = {"peak": 4, "supplied": 1, "lossless": circle_mean(gain)}[scale]
    polar = pc.plot_polar(pattern, scale=scale)
    assert_boresight_up_and_positive_to_the_left(polar)
    angle, polar_db = line_of(polar, "weak")
    cartesian = line_of(pc.plot_cartesian(pattern, scale=scale), "weak")
    for azimuth_deg, level_db in [(np.degrees(angle), polar_db), cartesian]:
        assert level_db == pytest.approx(10 * np.log10(gain(azimuth_deg) / zero), abs=0.01)


def test_a_beam_below_the_horizon_is_drawn_at_negative_elevations():
    pattern = results.pattern("fair")
    ranked = pc.rank(pattern, rings=1, users_per_cell=3, drops=2, workers=1)
    for ax in (pc.plot_elevation(pattern), pc.plot_cuts(ranked, kind="elevation")):
        elevation_deg, level_db = line_of(ax, "fair")
        front = abs(elevation_deg) < 60
        expected = (0.01 + np.exp(-(((elevation_deg[front] + 7) / 20) ** 2))) / 1.01
        assert level_db[front] == pytest.approx(10 * np.log10(expected), abs=0.02)


@pytest.mark.parametrize(("design", "name"), [(None, "strong"), ("weak", "weak")])
def test_an_explanations_bars_point_outward_where_gain_helps(design, name):
    explained = results.explained()
    (found,) = (each for each in explained.data["explanations"] if each["design"] == name)
    ax = pc.plot_explanation(explained.result, design=design)
    assert_boresight_up_and_positive_to_the_left(ax)
    (bars,) = ax.containers
    assert np.degrees([bar.get_center()[0] for bar in bars]) == pytest.approx(
        found["slice_centres_deg"]
    )
    heights, changes = np.array([bar.get_height() for bar in bars]), np.array(found["change_mbps"])
    assert heights / abs(heights).max() == pytest.approx(changes / abs(changes).max())
    stated = [float(number) for number in re.findall(r"[\d.]+(?= Mbit/s)", ax.get_xlabel())]
    assert stated == pytest.approx([abs(changes).max()], 0.05)
    colours = {}
    for bar, (low, high) in zip(bars, found["change_ci_mbps"], strict=True):
        colours.setdefault((low > 0) - (high < 0), set()).add(bar.get_facecolor())
    assert len(set.union(*colours.values())) == sum(map(len, colours.values())) == 3
    angle, radius = line_of(ax, name)
    level_db = 10 * np.log10(BEAMS[name](np.degrees(angle)))
    assert np.corrcoef(radius, level_db)[0, 1] == pytest.approx(1, abs=1e-5)


def test_published_rates_are_drawn_as_our_difference_from_them():
    ranking = results.ranking()
    ax = pc.plot_published(ranking.result)
    for name, rate, published in (("weak", "likely_rate", 4), ("strong", "median_rate", 70)):
        row, place = ranking.row(name), place_of(ax.yaxis, name)
        assert is_drawn(ax, row[f"{rate}_mbps"] / published - 1, place)
        assert is_drawn(ax, np.divide(row[f"{rate}_ci_mbps"], published) - 1, place)


def test_a_band_is_drawn_against_frequency_with_its_worst_marked():
    band = results.band()
    ax = pc.plot_band(band.result)
    rows = {row["frequency_mhz"]: row for row in band.data["results"]}
    assert is_drawn(ax, sorted(rows), [rows[mhz]["likely_rate_mbps"] for mhz in sorted(rows)])
    assert is_drawn(ax, 1900, min(row["likely_rate_mbps"] for row in rows.values()))
    for mhz, row in rows.items():
        assert shaded_range(ax, mhz) == pytest.approx(row["likely_rate_ci_mbps"])


def test_a_sweeps_curve_takes_the_best_of_the_other_parameter():
    result = results.sweep()
    best = result.table.sort_values("likely_rate_mbps").groupby("squint_deg").last()
    ax = pc.plot_sweep(result, parameters="squint_deg")
    assert is_drawn(ax, best.index, best.likely_rate_mbps)
    assert is_drawn(ax, best.likely_rate_mbps.idxmax(), best.likely_rate_mbps.max())
    for squint_deg, row in best.iterrows():
        interval = [row.likely_rate_low_mbps, row.likely_rate_high_mbps]
        assert shaded_range(ax, squint_deg) == pytest.approx(interval)


def test_a_sweep_over_a_band_draws_each_points_worst_frequency(tmp_path):
    path = band_file(tmp_path / "drifting.csv", results.BAND_SQUINTS_DEG)
    result = pc.sweep(path, {"turn_deg": [-20, 0]}, band=True, **STUDY)
    worst_mbps = result.table.groupby("turn_deg").likely_rate_mbps.min()
    assert is_drawn(pc.plot_sweep(result), worst_mbps.index, worst_mbps)


def test_a_sweeps_map_has_each_rate_at_its_own_ticks():
    result = results.sweep()
    ax = pc.plot_sweep(result)
    assert "squint_deg" in ax.get_xlabel()
    assert "left_deg" in ax.get_ylabel()
    across, up = ({float(text): at for at, text in ticks(axis)} for axis in (ax.xaxis, ax.yaxis))
    rates_mbps = result.table.set_index(list(GRID)).likely_rate_mbps
    for (squint_deg, left_deg), rate_mbps in rates_mbps.items():
        assert shown_at(ax, across[squint_deg], up[left_deg]) == pytest.approx(rate_mbps)
    squint_deg, left_deg = rates_mbps.idxmax()
    assert is_drawn(ax, across[squint_deg], up[left_deg])


def test_a_search_shows_its_trials_its_winner_and_the_tolerance():
    search = results.search()
    best, ax = search.data["optimum"], pc.plot_optimum(search.result)
    trials = [(t["parameters"]["squint_deg"], t["likely_rate_mbps"]) for t in best["trials"]]
    assert is_drawn(ax, *np.transpose(trials))
    rate_mbps = search.row(best["design"])["likely_rate_mbps"]
    assert is_drawn(ax, best["parameters"]["squint_deg"], rate_mbps)
    (shade,), span = ax.patches, best["tolerances"]["squint_deg"]
    assert shade.get_bbox().intervalx == pytest.approx([span["low"], span["high"]])
