"""Users' own patterns, written in the ways people write them."""

import math
import pickle
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np
import pytest

import patterncraft as pc
from patterncraft import PatterncraftError, RadiationPattern
from patterncraft.antenna.analysis.inspection import inspect_pattern
from patterncraft.antenna.elevation import with_elevation_beam
from patterncraft.antenna.models import FunctionPattern, IdealSector
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import scaled, turned


def cardioid(azimuth_deg):
    return 1 + np.cos(np.radians(azimuth_deg))


class Bare(RadiationPattern):
    def gain(self, azimuth_deg, elevation_deg=0.0):
        return cardioid(azimuth_deg)


class NoElevation(RadiationPattern):
    name = "class attribute"

    def gain(self, phi):
        return cardioid(phi)


class ScalarOnly(RadiationPattern):
    def __init__(self):
        self.name = "set in init"

    def gain(self, az, el):
        assert -180 <= az < 180
        return 1 + math.cos(math.radians(az))


@dataclass(frozen=True)
class Record(RadiationPattern):
    name: str
    depth: float

    def gain(self, azimuth_deg, elevation_deg=0.0):
        return 1 + self.depth * np.cos(np.radians(azimuth_deg))


@pytest.mark.parametrize(
    ("pattern", "name"),
    [
        (Bare(), "Bare"),
        (NoElevation(), "class attribute"),
        (ScalarOnly(), "set in init"),
        (Record("field", 1.0), "field"),
        (FunctionPattern(cardioid), "cardioid"),
    ],
)
def test_a_users_pattern_works_everywhere(pattern, name):
    expected = np.tile([2.0, 1.0, 1.5], (2, 1))
    assert pattern.gain([0, 270, 420], [[0], [30]]) == pytest.approx(expected)
    assert pickle.loads(pickle.dumps(scaled(pattern, 2))).gain(0) == 4
    assert not pattern.has_elevation
    assert with_elevation_beam(pattern, 10).has_elevation
    assert pattern.with_info(name="other").name == "other"
    row = inspect_pattern(turned(pattern, 10))
    assert row["name"] == name
    assert row["mean_gain"] == pytest.approx(1)
    assert row["beamwidth_deg"] == pytest.approx(2 * math.degrees(math.acos(2 * 10**-0.3 - 1)))


def test_a_second_argument_with_a_default_is_a_setting_unless_it_is_elevation():
    assert FunctionPattern(lambda az, width=60: abs(az) < width).gain(30, 5) == 1
    assert FunctionPattern(lambda az, el=0: 1 + el / 90).gain(30, 45) == 1.5
    assert FunctionPattern(lambda a, b: 2 if b > 0 else 1).has_elevation


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda az: -12 * (az / 65) ** 2, "in dB"),
        (lambda az: az * np.nan, "finite"),
        (lambda az: np.exp(1j * az), "abs"),
        (lambda az: None, "real number"),
        (3, "needs a function"),
    ],
)
def test_a_function_that_gives_no_gain_is_refused(function, message):
    with pytest.raises(PatterncraftError, match=message):
        FunctionPattern(function)


def test_patterns_cannot_be_changed():
    sector = IdealSector()
    with pytest.raises(AttributeError, match="cannot be changed"):
        sector.beamwidth_deg = 90
    assert repr(sector) == "<IdealSector 'ideal:beamwidth_deg=120'>"


def test_a_notebook_gets_a_plot_with_the_beam_on_its_own_side():
    angle_deg = np.arange(0, 181, 5)
    left = SampledPattern(angle_deg, -12 * ((angle_deg - 90) / 40) ** 2, name="<script>x</script>")
    page = ElementTree.fromstring(left._repr_html_())
    assert page.find(".//b").text == "<script>x</script>"
    assert "Beamwidth" in "".join(page.itertext())
    path = page.findall(".//{*}path")[-1].get("d")
    assert "L-100.0 " in path
    assert "nan" not in path


@pytest.mark.parametrize(
    "kind", ["IdealSector", "SampledPattern", "ConeReflector", "SpherePattern"]
)
def test_a_built_in_kind_cannot_be_subclassed(kind):
    with pytest.raises(pc.PatterncraftError, match="Subclass RadiationPattern"):
        type("Mine", (getattr(pc, kind),), {})


def test_a_changed_record_keeps_no_spec_and_moves_no_beam():
    element = pc.ParabolicElement()
    assert element.with_info(name="A").info.spec == "3gpp:beamwidth_deg=65"
    assert element.with_info(level="relative").info.spec is None
    for changes, message in [
        ({"downtilt_deg": 8}, "moves no beam"),
        ({"nmae": "A"}, "Did you mean 'name'"),
        ({"level": "dbi"}, "level"),
    ]:
        with pytest.raises(pc.PatterncraftError, match=message):
            element.with_info(**changes)
