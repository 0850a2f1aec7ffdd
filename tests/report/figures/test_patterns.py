import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest

from patterncraft import PatterncraftError
from patterncraft.antenna.models import FunctionPattern, IdealSector, ParabolicElement
from patterncraft.antenna.registry import build_model
from patterncraft.antenna.transforms import tilted, turned
from patterncraft.report.content import palette
from patterncraft.report.figures import patterns, style

PANEL = ParabolicElement(65, 10, peak_gain_dbi=15)


def axes(polar=False):
    return style.new_figure(6, 5).add_subplot(polar=polar)


def peak(ax):
    points = ax.get_lines()[-1].get_xydata()
    return points[points[:, 1].argmax()]


@pytest.mark.parametrize(("scale", "level_db"), [("auto", 15), ("peak", 0), ("lossless", 7.146)])
def test_a_cut_is_drawn_on_the_scale_asked_for(scale, level_db):
    ax = patterns.plot_cartesian(turned(PANEL, 20), axes(), scale=scale)
    assert peak(ax) == pytest.approx([20, level_db], abs=1e-3)


def test_relative_data_is_never_labelled_dbi():
    ax = patterns.plot_cartesian([PANEL, FunctionPattern(lambda az: 7)], axes())
    assert ax.get_ylabel() == "Gain (dB from peak)"


def test_the_polar_plot_is_seen_from_above():
    ax = patterns.plot_polar(turned(PANEL, 45), axes(polar=True))
    assert np.sign(
        ax.transData.transform(peak(ax)) - ax.bbox.get_points().mean(axis=0)
    ).tolist() == [-1, 1]


def test_the_elevation_plot_keeps_each_designs_style():
    ax = patterns.plot_elevation([IdealSector(), tilted(PANEL, 6)], axes(), indices=[4, 9])
    assert peak(ax) == pytest.approx([-6, 15])
    line = ax.get_lines()[-1]
    assert (line.get_color(), line.get_gid()) == (palette.colour(9), "design-9-elevation")
    assert len(ax.get_legend().get_texts()) == 1


def test_a_cones_cross_section_has_both_walls():
    cone = build_model("cone", {"height_mm": 20, "taper_deg": 45, "base_radius_mm": 10})
    points = patterns.plot_cross_section(tilted(cone, 3), axes()).get_lines()[-1].get_xydata()
    assert points[points[:, 1] == 20, 0] == pytest.approx([30, -30])


@pytest.mark.parametrize(
    "plot", [patterns.plot_polar, patterns.plot_elevation, patterns.plot_cross_section]
)
def test_a_plot_that_cannot_be_drawn_is_refused(plot):
    with pytest.raises(PatterncraftError):
        plot(IdealSector(), axes())


def test_names_appear_as_typed():
    names = ["$a_b$", "_first", "<script>x</script>", "антенна", r"$\bad{$"]
    figure = patterns.overview([IdealSector(name=name) for name in names])
    page = ElementTree.fromstring(style.figure_bytes(figure, "svg"))
    assert set(names) <= {text.text for text in page.findall(".//{*}text")}


def test_no_two_of_56_designs_look_alike():
    assert len({(palette.colour(index), palette.dashes(index)) for index in range(56)}) == 56


def test_a_script_never_loads_pyplot():
    code = (
        "import sys; from patterncraft.antenna.models import Isotropic;"
        "from patterncraft.report.figures.patterns import plot_polar;"
        "plot_polar(Isotropic()); sys.exit('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
