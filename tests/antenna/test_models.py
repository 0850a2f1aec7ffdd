from importlib.metadata import EntryPoint

import numpy as np
import pytest

from patterncraft import PatterncraftError
from patterncraft.antenna import registry
from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.models import IdealSector, Isotropic, ParabolicElement
from patterncraft.antenna.sampled.sphere import unit_vectors
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({}, (120, 3, 0)),
        ({"beamwidth_deg": 60}, (60, 6, 0)),
        ({"beamwidth_deg": 360}, (360, 1, 0)),
        ({"main_gain": 4}, (90, 4, 0)),
        ({"back_gain": 0.1}, (120, 2.8, 0.1)),
        ({"beamwidth_deg": 90, "back_gain": 0.05}, (90, 3.85, 0.05)),
        ({"beamwidth_deg": 90, "main_gain": 3.85}, (90, 3.85, 0.05)),
        ({"main_gain": 3.85, "back_gain": 0.05}, (90, 3.85, 0.05)),
    ],
)
def test_the_ideal_sector_completes_the_lossless_equation(given, expected):
    sector = IdealSector(**given)
    assert (sector.beamwidth_deg, sector.main_gain, sector.back_gain) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "parameters", "message"),
    [
        ("ideal", {"beamwidth_deg": 90, "main_gain": 3, "back_gain": 0.05}, "main_gain=3.85,"),
        ("ideal", {"beamwidth_deg": 120, "main_gain": 4.77}, "main_gain=3,"),
        ("ideal", {"back_gain": -20}, "not dB"),
        ("ideal", {"beamwidth_deg": 361}, "at most 360"),
        ("ideal", {"beamwidth": 90}, "Did you mean 'beamwidth_deg'"),
        ("3gpp", {"elements": 2.5}, "whole number"),
        ("3gpp", {"columns": 0}, "columns must be at least 1"),
        ("3gp", {}, "Did you mean '3gpp'"),
    ],
)
def test_impossible_models_are_refused_with_the_remedy(kind, parameters, message):
    with pytest.raises(PatterncraftError, match=message):
        registry.build_model(kind, parameters)


def test_the_3gpp_element_follows_its_table():
    level_db = to_db(ParabolicElement().gain([0, 32.5, 65, 0, 90, 180], [0, 0, 65, -32.5, 60, 0]))
    assert level_db == pytest.approx([8, 5, -16, 5, -22, -22])


@pytest.mark.parametrize("spacing", [0.5, 1.0])
def test_the_column_is_the_sum_of_its_steered_elements(spacing):
    elevation_deg = np.linspace(-90, 90, 361)
    zenith, position = np.radians(90 - elevation_deg), 2 * np.pi * spacing * np.arange(10)
    weights = np.exp(-1j * position * np.cos(np.radians(102))) / np.sqrt(10)
    factor = abs(np.exp(1j * np.outer(np.cos(zenith), position)) @ weights) ** 2
    column = ParabolicElement(elements=10, spacing_wavelengths=spacing, electrical_tilt_deg=12)
    expected = ParabolicElement().gain(20, elevation_deg) * factor
    assert column.gain(20, elevation_deg) == pytest.approx(expected, abs=1e-9)
    assert to_db(column.azimuth_gain(0)) == pytest.approx(measure(column).peak_gain_dbi, abs=1e-3)


def test_columns_fed_as_one_port_are_the_sum_over_the_panel():
    azimuth_deg, elevation_deg = np.arange(-180, 180, 7.0)[:, None], np.arange(-88, 90, 5.0)
    _, y, z = np.moveaxis(unit_vectors(azimuth_deg, elevation_deg), -1, 0)
    lag = 0.6 * y, 0.6 * (z + np.sin(np.radians(12)))
    field = sum(np.exp(2j * np.pi * (n * lag[0] + m * lag[1])) for n in range(3) for m in range(4))
    panel = load_pattern("3gpp:elements=4,columns=3,spacing_wavelengths=0.6,electrical_tilt_deg=12")
    expected = ParabolicElement().gain(azimuth_deg, elevation_deg) * abs(field) ** 2 / 12
    assert panel.gain(azimuth_deg, elevation_deg) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("widths_deg", [(30, 65), (65, 7), (120, 120), (360, 360), (2, 2)])
def test_other_beamwidths_keep_the_standard_elements_efficiency(widths_deg):
    standard = sphere_mean_gain(ParabolicElement())
    assert sphere_mean_gain(ParabolicElement(*widths_deg)) == pytest.approx(standard, rel=1e-3)


@pytest.mark.parametrize(
    "model",
    [
        Isotropic(),
        IdealSector(),
        IdealSector(main_gain=10 / 3, back_gain=1 / 30),
        ParabolicElement(np.float64(100 / 3), 20, elements=4, electrical_tilt_deg=3),
        ParabolicElement(peak_gain_dbi=0, columns=2, electrical_tilt_deg=5),
    ],
    ids=repr,
)
def test_a_models_spec_rebuilds_it_exactly(model):
    directions = np.arange(-180, 180, 0.7), [[0], [-9]]
    assert np.array_equal(load_pattern(model.info.spec).gain(*directions), model.gain(*directions))


def wedge(*, half_deg):
    return IdealSector(2 * half_deg)


def test_another_package_can_add_a_kind(monkeypatch):
    points = [EntryPoint("wedge", f"{__name__}:wedge", ""), EntryPoint("gone", "no_such:thing", "")]
    monkeypatch.setattr(registry, "entry_points", lambda group: points)
    monkeypatch.setattr(registry, "_registry", registry._registry.__wrapped__)
    assert registry.model_parameters("wedge") == ("half_deg",)
    model = registry.build_model("wedge", {"half_deg": 30})
    assert (model.name, model.info.spec) == ("wedge:half_deg=30", "wedge:half_deg=30")
    assert model.gain(0) == pytest.approx(6)
    with pytest.raises(PatterncraftError, match="needs a value for half_deg"):
        registry.build_model("wedge", {})
    with pytest.raises(PatterncraftError, match="cannot be loaded"):
        registry.build_model("gone", {})
