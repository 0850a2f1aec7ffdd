import numpy as np
import pytest

import patterncraft as pc
from tests.report.deployed import LOADS, changed
from tests.report.figures.test_drawn_values import is_drawn, shown_at


def test_rates_lie_over_their_own_squares(deployed_record):
    ax = pc.plot_map(pc.Result(deployed_record), kind="sinr")
    shown = [shown_at(ax, *km) for km in [(0.5, 0.5), (2.5, 0.5), (0.5, 1.5), (1.5, 1.5)]]
    assert shown == pytest.approx([1, 4, 8, np.nan], nan_ok=True)


def test_the_gain_is_the_winners_over_the_baselines_and_blue_where_it_is_ahead(deployed_record):
    ax = pc.plot_map(pc.Result(deployed_record), kind="gain")
    shown = [shown_at(ax, *km) for km in [(0.5, 0.5), (1.5, 0.5), (0.5, 1.5), (2.5, 1.5)]]
    assert shown == pytest.approx([0.5, 1, 2, np.nan], nan_ok=True)
    red, _, blue, _ = ax.images[0].to_rgba(np.array([2.0]))[0]
    assert blue > red
    assert ax.images[0].norm(1.0) == pytest.approx(0.5)


def test_each_sector_points_along_its_compass_bearing_with_its_own_load(deployed_record):
    (wedges,) = pc.plot_map(pc.Result(deployed_record), kind="load").collections
    assert wedges.get_array().tolist() == LOADS
    for path, sector in zip(
        wedges.get_paths(), deployed_record.networks["paper"].sectors, strict=True
    ):
        arc = path.vertices[path.codes == path.CURVE4]
        east, north = (arc[-1] + path.vertices[0]) / 2 - np.array([sector.x_m, sector.y_m]) / 1000
        assert np.degrees(np.arctan2(east, north)) % 360 == pytest.approx(
            sector.azimuth_deg, abs=1e-6
        )


def test_each_tuning_curve_has_its_star_at_the_tuned_value(deployed_record):
    ax = pc.plot_tuning(pc.Result(deployed_record))
    assert is_drawn(ax, [0, 3, 6, 9, 12], [1.8, 2.1, 2.4, 2.1, 1.8])
    assert all(is_drawn(ax, *star) for star in [(6, 2.4), (9, 2.1), (3, 2.0)])
    names = [text.get_text() for text in ax.get_legend().get_texts()]
    assert names == ["narrow", "wide", "installed (baseline)"]


def test_a_hexagonal_cells_sectors_point_outward_from_its_centre(deployed_record):
    network = changed(
        deployed_record.networks["paper"], sectors=[], cell_arrays=[(0, 0, 30), (0, 0, 210)]
    )
    ax = pc.plot_worst_users(pc.Result(changed(deployed_record, networks={"paper": network})))
    assert is_drawn(ax, [0, 0], [0, 0])
    assert is_drawn(ax, [0, 0.15 * np.sqrt(3)], [0, 0.15])
    assert is_drawn(ax, [0, -0.15 * np.sqrt(3)], [0, -0.15])


@pytest.mark.parametrize(
    ("plot", "said"), [("plot_map", "no site list"), ("plot_tuning", "Nothing was tuned")]
)
def test_a_result_without_them_says_so(results, plot, said):
    with pytest.raises(pc.PatterncraftError, match=said):
        getattr(pc, plot)(results("named"))
