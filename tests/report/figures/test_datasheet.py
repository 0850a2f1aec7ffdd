import numpy as np
import pytest

import patterncraft as pc
from patterncraft.report.figures import datasheet, style
from patterncraft.study.designs.design import Design
from patterncraft.study.results.design_record import describe_design
from tests.report.figures.test_drawn_values import line_of, shown_at


def beam(azimuth_deg, elevation_deg):
    """A beam 40 degrees to the left and 20 below the horizon."""
    return 1e-3 + np.exp(-(((azimuth_deg - 40) / 50) ** 2) - ((elevation_deg + 20) / 30) ** 2)


def described(pattern, **options):
    return describe_design(Design("a", pattern, "a"), sphere=False, **options)


def axes():
    return style.new_figure(12, 6).add_subplot()


def test_the_sphere_is_mapped_with_each_level_at_its_own_angles():
    ax = axes()
    datasheet.draw_sphere(ax, described(pc.FunctionPattern(beam)))
    for angles_deg in [(39, -20), (-39, -20), (39, 20), (90, -45)]:
        expected_db = 10 * np.log10(beam(*angles_deg))
        assert shown_at(ax, *angles_deg) == pytest.approx(expected_db, abs=0.25)


def test_only_a_known_sphere_is_kept_and_only_among_few_designs():
    angles = np.arange(-180, 180, 5)
    levels = -abs(angles) / 9
    rebuilt = pc.SampledPattern(angles, levels, elevation_deg=angles, elevation_gain_db=levels)
    assert described(rebuilt).cuts.sphere_db is None
    assert described(pc.FunctionPattern(beam), among=13).cuts.sphere_db is None


def test_both_polarisations_are_drawn_from_the_peak_of_the_total():
    co = pc.FunctionPattern(lambda az: 9 * beam(az, -20))
    cross = pc.FunctionPattern(lambda az: 1 + 0 * az)
    total = pc.FunctionPattern(lambda az: 1 + 9 * beam(az, -20))
    ax = axes()
    design = described(total.with_info(co_polar=co, cross_polar=cross))
    datasheet.draw_polarisations(ax, design, "azimuth")
    azimuth_deg, co_db = line_of(ax, "co-polar")
    assert (azimuth_deg[co_db.argmax()], co_db.max()) == pytest.approx((40, -0.46), abs=1.6)
    assert co_db.max() == pytest.approx(10 * np.log10(0.9), abs=0.02)
    assert line_of(ax, "cross-polar")[1] == pytest.approx(-10, abs=0.02)
