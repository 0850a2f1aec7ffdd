"""The wire feed against nec2c, against image theory, and against its own finer solutions.

``python -m benchmarks.nec2c`` makes dipole_nec2c.json.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.special import sici

import patterncraft as pc
from patterncraft.antenna.analysis.lossless import sphere_mean_gain
from patterncraft.antenna.cone import dipole
from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.antenna.sampled.sphere import unit_vectors
from patterncraft.formats.spec.resolve import load_patterns
from patterncraft.units import to_db

DATA = Path(__file__).parents[2] / "data"
NEC2C = [
    case
    for name in ["dipole.json", "dipole_nec2c.json"]
    for case in json.loads((DATA / name).read_text())
]
ONE_MM_MHZ = 299_792.458


def fed(**parameters):
    return pc.ConeReflector(feed="dipole", **{"frequency_mhz": 1900} | parameters)


@pytest.mark.parametrize("case", NEC2C)
def test_impedance_and_beam_match_nec2c(case):
    cone = fed(**case["cone"])
    found, theirs_ohm = pc.inspect_pattern(cone, sphere=False), complex(*case["impedance_ohm"])
    assert abs(complex(*found["impedance_ohm"]) - theirs_ohm) < 0.1 * abs(theirs_ohm)

    angle_deg = np.linspace(0, 180, len(case["azimuth_dbi"]))
    accepted = 1 - 10 ** (found["s11_db"] / 10)
    ours_dbi = to_db(
        [cone.elevation_gain(angle_deg), cone.azimuth_gain(angle_deg)] / np.r_[accepted]
    )
    theirs_dbi = np.array([case["elevation_dbi"], case["azimuth_dbi"]])
    assert abs(ours_dbi - theirs_dbi)[theirs_dbi > theirs_dbi.max() - 10].max() < 0.3


@pytest.mark.parametrize("height", [0.15, 0.25, 0.4])
def test_a_wide_disc_adds_the_mutual_impedance_of_the_dipoles_image(height):
    """The induced-EMF method for parallel half-wave dipoles, which a thin wire approaches."""
    apart = 2 * height
    sine, cosine = sici(2 * np.pi * (np.array([0, 0.5, -0.5]) + np.hypot(apart, [0, 0.5, 0.5])))
    mutual_ohm = 30 * (cosine - 1j * sine) @ [2, -1, -1]

    wire = {"frequency_mhz": ONE_MM_MHZ, "dipole_length_mm": 0.5, "wire_radius_mm": 1e-4}
    over = fed(**wire, height_mm=0, ground_radius_mm=2, feed_height_mm=height)
    alone = fed(**wire, height_mm=0, ground_radius_mm=0.051, feed_height_mm=5)
    alone_ohm = alone.info.port.impedance_ohm
    assert alone_ohm == pytest.approx(80 + 46j, abs=1.5)
    added = (over.info.port.impedance_ohm - alone_ohm) / alone_ohm.real
    assert added == pytest.approx(-mutual_ohm / 73.13, abs=0.07)


def test_gain_is_realized_gain_against_the_port():
    for port_ohm in (50, 300):
        cone = fed(port_ohm=port_ohm)
        found = pc.inspect_pattern(cone, sphere=False)
        impedance_ohm = complex(*found["impedance_ohm"])
        accepted = 4 * port_ohm * impedance_ohm.real / abs(impedance_ohm + port_ohm) ** 2
        assert sphere_mean_gain(cone) == pytest.approx(accepted, rel=1e-3)
        assert found["s11_db"] == pytest.approx(to_db(1 - accepted))
        assert (found["level"], found["port_ohm"]) == ("realized_gain", port_ohm)
        assert any("poorly matched" in text for text in found["warnings"]) == (port_ohm == 300)


def test_a_design_that_cannot_be_matched_loses():
    good, bad = fed().with_info(name="good"), fed(dipole_length_mm=35).with_info(name="bad")
    rates = pc.rank([bad, good], gain="absolute", drops=20).table.set_index("design")
    assert rates.likely_rate_mbps["bad"] < 0.5 * rates.likely_rate_mbps["good"]


@pytest.mark.parametrize("frequency_mhz", [433, 3500, 28_000])
def test_lengths_that_are_not_given_make_a_matched_sector_antenna(frequency_mhz):
    found = pc.inspect_pattern(pc.load_pattern(f"cone:feed=dipole,frequency_mhz={frequency_mhz}"))
    assert found["s11_db"] < -20
    assert found["beamwidth_deg"] == pytest.approx(68, abs=2)
    assert found["warnings"] == []


def test_a_length_that_is_given_stays_even_if_it_is_the_point_feeds_default():
    cone = fed(height_mm=30.0, ground_radius_mm=55)
    assert (cone.height_mm, cone.base_radius_mm, fed().height_mm) == (30, 55, 31.56)
    assert "height_mm=30" not in cone.info.assumptions[0]
    twin = pc.load_pattern(cone.info.spec)
    assert (twin.info.port, twin.info.spec) == (cone.info.port, cone.info.spec)


def test_random_cones_are_converged_and_balance_their_power(monkeypatch):
    rng = np.random.default_rng(0)
    names = "base_radius_mm height_mm taper_deg feed_height_mm dipole_length_mm wire_radius_mm"
    rows = rng.uniform([0.36, 0, 0, 0.06, 0.3, 3e-4], [0.6, 0.4, 45, 0.4, 0.6, 0.01], (8, 6))
    cones = [
        ConeGeometry(
            feed="dipole", frequency_mhz=ONE_MM_MHZ, **dict(zip(names.split(), row, strict=True))
        )
        for row in rows
    ]
    usual = [cone.solve(15) for cone in cones]
    monkeypatch.setattr(dipole, "_MODES_PAST_RADIATING", 9)
    monkeypatch.setattr(dipole, "_NEAR_FIELD_NEPERS", 4)
    for cone, field in zip(cones, usual, strict=True):
        assert field.power_imbalance < 0.01
        assert field.impedance_ohm == pytest.approx(cone.solve(30).impedance_ohm, rel=0.01)


@pytest.mark.parametrize("cone", [fed(dipole_length_mm=110, port_ohm=200), pc.ConeReflector()])
def test_the_complex_field_is_transverse_and_carries_the_gain(cone):
    azimuth_deg, elevation_deg = np.random.default_rng(0).uniform([[-180], [-90]], 90, (2, 200))
    directions = unit_vectors(azimuth_deg, elevation_deg)
    field = cone._field(directions)
    assert abs((field * directions).sum(-1)).max() < 1e-12
    gain = cone.gain(azimuth_deg, elevation_deg)
    assert (abs(field) ** 2).sum(-1) == pytest.approx(gain, abs=1e-3)
    assert abs(cone._field(np.array([1.0, 0, 0]))) ** 2 == pytest.approx([0, 0, cone.gain(0)])


def test_a_band_is_one_shape_at_several_frequencies():
    spec = "cone:feed=dipole,band_mhz=1710:2170:200,port_ohm=75"
    members, _ = load_patterns(spec)
    assert [each.info.frequency_mhz for each in members] == [1710, 1910, 2110, 2170]
    assert {each.name for each in members} == {spec}
    assert {each.dipole_length_mm for each in members} == {fed(frequency_mhz=1940).dipole_length_mm}
    assert pc.load_pattern(members[0].info.spec).info.port == members[0].info.port

    middle = pc.load_pattern(spec)
    network = middle.to_network()
    assert middle.info.frequency_mhz == 1940
    assert (network.f / 1e6).tolist() == [1710, 1910, 2110, 2170]
    assert network.z[:, 0, 0] == pytest.approx([each.info.port.impedance_ohm for each in members])
    assert (network.z0 == 75).all()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("feed=horn", "no feed 'horn'"),
        ("dipole_length_mm=15", "Add feed=dipole"),
        ("feed=dipole,vertical_ratio=0.76", "belongs to the point feed"),
        ("feed=dipole,port_ohm=0", "port_ohm must be at least 1"),
        ("feed=dipole,dipole_length_mm=27", "touches the wall"),
        ("feed=dipole,base_radius_mm=2", "touches the wall"),
        ("feed=dipole,base_radius_mm=5,taper_deg=0,height_mm=4.4", "touches the wall"),
        ("feed=dipole,feed_height_mm=0.3", "too near the disc"),
        ("feed=dipole,feed_height_mm=1.6,wire_radius_mm=0.5", "hardly radiates"),
        ("feed=dipole,wire_radius_mm=1", "wire_radius_mm from"),
        ("feed=dipole,wire_radius_mm=0.5,dipole_length_mm=5", "too thick"),
        ("feed=dipole,dipole_length_mm=0.07", "dipole_length_mm from"),
        ("feed=dipole,band_mhz=2170:1710:115", "START:STOP:STEP"),
        ("feed=dipole,band_mhz=1710-2170", "START:STOP:STEP"),
        ("feed=dipole,band_mhz=1710:2170:1e-300", "more than 201"),
        ("feed=dipole,band_mhz=1710:2170:115,frequency_mhz=3500", "outside band_mhz"),
    ],
)
def test_impossible_feeds_and_bands_are_refused(options, cause):
    with pytest.raises(pc.PatterncraftError, match=cause):
        pc.load_pattern(f"cone:{options}")


def test_a_point_feed_has_no_match():
    assert pc.inspect_pattern(pc.ConeReflector(), sphere=False)["s11_db"] is None
    with pytest.raises(pc.PatterncraftError, match="no port"):
        pc.ConeReflector().to_network()


def test_a_column_keeps_its_spacing_in_millimetres_over_the_band():
    column = "cone:feed=dipole,band_mhz=1500:2500:1000,elements=2,spacing_wavelengths"
    for member in load_patterns(f"{column}=1")[0]:
        null_deg = np.degrees(np.arcsin(0.5 * 2000 / member.info.frequency_mhz))
        assert member.gain(0, null_deg) < 1e-6
        assert member.info.port is not None
        assert not any("overlap" in text for text in member.info.warnings)
    assert "stacked 134.9 mm apart" in pc.load_pattern(f"{column}=0.9").info.warnings[-1]


@pytest.mark.parametrize("band", [False, True])
def test_a_band_is_ranked_by_its_worst_frequency_and_its_study_runs_again(tmp_path, band):
    wide = pc.ConeReflector(feed="dipole", band_mhz=(1710, 2170, 230)).with_info(name="wide")
    narrow = "cone:feed=dipole,band_mhz=1900:1980:40,name=narrow"
    result = pc.rank([wide, narrow], gain="absolute", drops=20, band=band)
    record = result.to_dict()
    assert len(record["results"]) == 6
    assert [row["design"] for row in record["worst_case"]] == [
        "narrow @ 1900 MHz",
        "wide @ 1710 MHz",
    ]
    result.save(tmp_path)
    assert pc.run(tmp_path / "study.yaml").to_dict()["results"] == record["results"]
