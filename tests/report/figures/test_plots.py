import numpy as np
import pytest

from patterncraft import PatterncraftError
from patterncraft.report.figures import plots, style


def axes(polar=False):
    return style.new_figure(7, 5).add_subplot(polar=polar)


def line(ax, label):
    return next(line for line in ax.lines if line.get_label() == label)


def marked(ax, marker):
    points = (line.get_xydata() for line in ax.lines if line.get_marker() == marker)
    return np.concatenate(list(points)).tolist()


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_bars_are_the_rates(results):
    result, ax = results("named"), axes()
    assert plots.plot_ranking(result, ax) is ax
    expected = [*result.table.likely_rate_mbps, *result.benchmark.likely_rate_mbps]
    assert [bar.get_width() for bar in ax.patches] == expected


def test_a_design_keeps_its_look_in_every_figure_and_selection(results, odd_names):
    result = results("named")
    drawn = [
        plots.plot_cuts(result, axes(polar=True)),
        plots.plot_cuts(result, axes(), kind="elevation"),
        plots.plot_cdf(result, axes(), designs="[red]"),
        plots.plot_cdf(result, axes(), quantity="signal_db"),
    ]
    assert len({line(ax, "[red]").get_color() for ax in drawn}) == 1
    assert len({each.get_color() for each in drawn[0].lines}) == 7
    assert set(legend(drawn[0])) == {*odd_names, "irp (reference)"}


def test_cuts_are_drawn_lossless(results):
    ax = plots.plot_cuts(results("named"), axes(), kind="cartesian")
    for each in ax.lines:
        assert np.mean(10 ** (each.get_ydata()[:-1] / 10)) == pytest.approx(1, abs=0.006)
    assert line(ax, "irp (reference)").get_ydata().max() == pytest.approx(4.77, abs=0.01)


def test_the_cdf_crosses_5_percent_at_the_likely_rate(results):
    result = results("named")
    rate, percent = line(plots.plot_cdf(result, axes(), tail=True), "_first").get_data()
    expected = result.table.set_index("design").likely_rate_mbps["_first"]
    assert np.interp(5, percent, rate) == pytest.approx(expected, rel=1e-4)


def test_one_design_is_overlaid_across_combinations_and_labelled_by_setting(results):
    result = results("settings")
    ax = plots.plot_cdf(result, axes())
    assert legend(ax) == [
        f"{setting}, pilot reuse {reuse}"
        for setting in ("SecMP", "CoMPOmn", "Omni")
        for reuse in (1, 3)
    ]
    ax = plots.plot_cdf(result, axes(), setting="CoMPOmn", pilot_reuse=3)
    assert legend(ax) == ["CoMPOmn (isotropic)", "Omni benchmark"]


def test_a_band_is_drawn_by_frequency_and_ranked_by_the_worst(results):
    result = results("band")
    rates = result.table.query("setting == 'compsec'").set_index("design").likely_rate_mbps
    ax = plots.plot_band(result, axes(), setting="compsec")
    expected = [[mhz, rates[f"peaky @ {mhz} MHz"]] for mhz in (1800, 1900, 2000)]
    assert line(ax, "peaky").get_xydata().tolist() == expected
    assert expected[2] in marked(ax, "v")
    ax = plots.plot_combinations(result, axes(), kind="rank")
    assert [text.get_text() for text in ax.get_xticklabels()] == ["steady", "peaky"]
    assert [text.get_text() for text in ax.texts] == ["1", "1", "2", "2"]


def test_a_sweeps_map_has_its_gaps_its_best_point_and_its_split_beams(results):
    result = results("sweep")
    best = result.table.pivot_table("likely_rate_mbps", "apart_deg", "width_deg", "max")
    ax = plots.plot_sweep(result, axes())
    np.testing.assert_array_equal(ax.images[0].get_array().filled(np.nan), best)
    assert best.isna().to_numpy().sum() == 2
    row, column = np.unravel_index(np.nanargmax(best), best.shape)
    assert marked(ax, "*") == [[column, row]]
    assert [0, 2] in marked(ax, "X")
    assert not any(y == 0 for _, y in marked(ax, "X"))


def test_a_sweeps_curve_takes_the_best_of_the_other_parameters(results):
    result = results("sweep")
    ax = plots.plot_sweep(result, axes(), parameters="floor_db")
    best = result.table.groupby("floor_db").likely_rate_mbps.max()
    assert marked(ax, ".") == [list(pair) for pair in best.items()]
    assert legend(ax) == ["ARP-1 (reconstruction)"]


def test_the_optimum_stands_in_its_tolerance_among_its_trials(results):
    best, ax = results("search")._record.optimum, plots.plot_optimum(results("search"), axes())
    assert marked(ax, "*")[0][0] == best.parameters["beamwidth_deg"]
    assert ax.patches[0].get_x() == best.tolerances["beamwidth_deg"].low
    assert len(ax.collections[0].get_offsets()) == len(best.trials)


def test_the_map_has_south_at_the_bottom_and_arrays_on_alternate_corners(results):
    result = results("named")
    ax = plots.plot_worst_users(result, axes(), design="irp")
    expected = np.array(result._record.results[0].curves.worst_share, float)
    np.testing.assert_array_equal(ax.images[0].get_array().filled(np.nan), expected)
    assert ax.images[0].origin == "lower"
    np.testing.assert_allclose(marked(ax, "o"), [[1, 0], [-0.5, 0.866], [-0.5, -0.866]], atol=1e-3)


def test_bars_point_outward_where_gain_helps(results):
    result = results("published")
    (found,) = result._record.explanations
    bars = plots.plot_explanation(result, axes(polar=True)).patches
    assert (
        np.sign([bar.get_height() for bar in bars]).tolist() == np.sign(found.change_mbps).tolist()
    )
    centres_deg = np.degrees([bar.get_x() + bar.get_width() / 2 for bar in bars])
    assert centres_deg == pytest.approx(found.slice_centres_deg)


def test_published_figures_are_drawn_beside_ours(results):
    result = results("published")
    ours = result.table.likely_rate_mbps[0]
    assert marked(plots.plot_published(result, axes()), "o") == [[ours / 2 - 1, 0]]
    ax = plots.plot_cdf(result, axes(), quantity="geometry_sinr_db")
    assert (marked(ax, "D"), marked(ax, "|")) == ([[3, 50]], [[-40, 50], [40, 50]])


@pytest.mark.parametrize(
    ("plot", "options", "said"),
    [
        (plots.plot_ranking, {"designs": ["_frist"]}, "Did you mean '_first'"),
        (plots.plot_ranking, {"setting": "compsec"}, "no setting 'compsec'"),
        (plots.plot_ranking, {"seting": "secmp"}, "Did you mean 'setting'"),
        (plots.plot_cdf, {"quantity": "rate"}, "Did you mean 'rate_mbps'"),
        (plots.plot_cdf, {"quantity": "coupling_gain_db", "designs": "[red]"}, "coverage=True"),
        (plots.plot_cuts, {}, "polar axes"),
        (plots.plot_band, {}, "band=True"),
        (plots.plot_sweep, {}, "not a sweep"),
        (plots.plot_optimum, {}, "not an optimisation"),
        (plots.plot_explanation, {}, "explain=True"),
        (plots.plot_published, {}, "no published rate"),
    ],
)
def test_a_figure_that_the_result_cannot_fill_says_why(results, plot, options, said):
    with pytest.raises(PatterncraftError, match=said):
        plot(results("named"), axes(), **options)
