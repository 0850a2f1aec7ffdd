"""A cone's hand-over files, each read by something other than what wrote it."""

import math
import os
import re
import shutil
import sys
from collections import Counter

import dxfgrabber
import numpy as np
import pytest

import patterncraft as pc
from benchmarks.nec2c import in_beam_error_db, own_solution, run_nec2c
from patterncraft.formats.spec.resolve import load_patterns

WIRE = "cone:feed=dipole,frequency_mhz=1900,feed_height_mm=24,dipole_length_mm=63,wire_radius_mm=1"
SHAPES = [(60, 80, 30, 20), (60, 60, 30, 0), (70, 70, 40, -25), (60, 60, 0, 0)]
SHEET_MM = 1.5
ARM_MM3 = math.pi * 30  # each of the two is 1 mm in radius, and the gap is 3 mm


def written(tmp_path, suffix, base, ground, height, taper_deg):
    spec = f"{WIRE},base_radius_mm={base},ground_radius_mm={ground},height_mm={height}"
    cone = pc.load_pattern(f"{spec},taper_deg={taper_deg}")
    pc.save_pattern(cone, tmp_path / f"cone{suffix}", sheet_thickness_mm=SHEET_MM)
    return tmp_path / f"cone{suffix}"


def solid(base, ground, height, taper_deg):
    """Return the volume, as a disc and one frustum less another, and the bounding box."""
    rim = base + height * math.tan(math.radians(taper_deg))
    wider = SHEET_MM / math.cos(math.radians(taper_deg)) if height else 0

    def frustum(a, b):
        return math.pi * height / 3 * (a * a + a * b + b * b)

    disc = max(ground, base + wider)
    wall = frustum(base + wider, rim + wider) - frustum(base, rim)
    widest = max(disc, rim + wider)
    box = [[-widest, -widest, -SHEET_MM], [widest, widest, max(height, 25)]]
    return math.pi * disc**2 * SHEET_MM + wall + 2 * ARM_MM3, np.array(box)


@pytest.mark.parametrize("shape", SHAPES)
def test_stl_is_closed_and_has_the_metals_volume(tmp_path, shape):
    content = written(tmp_path, ".stl", *shape).read_bytes()
    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    corners = np.frombuffer(content, facet, offset=84)["corners"].astype(float)
    assert len(corners) == int.from_bytes(content[80:84], "little")
    assert b"sheet 1.5 mm" in content[:80]

    triangles = [list(map(tuple, each)) for each in corners.round(4)]
    edges = Counter((each[n - 1], each[n]) for each in triangles for n in range(3))
    assert all(count == edges[end, start] == 1 for (start, end), count in edges.items())
    volume, box = solid(*shape)
    assert np.linalg.det(corners).sum() / 6 == pytest.approx(volume, rel=2e-4)
    assert [corners.min((0, 1)), corners.max((0, 1))] == pytest.approx(box, abs=1e-3)


@pytest.mark.parametrize("shape", SHAPES)
def test_step_holds_three_valid_solids_in_millimetres(tmp_path, capfd, shape):
    from OCP.BRepCheck import BRepCheck_Analyzer
    from OCP.BRepGProp import BRepGProp
    from OCP.GProp import GProp_GProps
    from OCP.STEPControl import STEPControl_Reader

    path = written(tmp_path, ".stp", *shape)
    assert capfd.readouterr().out == ""
    reader, properties = STEPControl_Reader(), GProp_GProps()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    assert BRepCheck_Analyzer(reader.OneShape()).IsValid()
    BRepGProp.VolumeProperties_s(reader.OneShape(), properties, True)
    volume, box = solid(*shape)
    assert properties.Mass() == pytest.approx(volume, rel=1e-6)

    text = re.sub(r"\s", "", path.read_text())
    assert text.count("MANIFOLD_SOLID_BREP") == 3
    assert "SI_UNIT(.MILLI.,.METRE.)" in text
    radii = {round(float(r), 6) for r in re.findall(r"=CIRCLE\('',#\d+,([^)]+)\)", text)}
    assert radii >= {1, shape[0], round(box[1, 0], 6)}


def test_step_without_the_extra_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "OCP.BRep", None)
    with pytest.raises(pc.PatterncraftError, match="cadquery-ocp-novtk"):
        written(tmp_path, ".step", *SHAPES[0])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("shape", SHAPES)
def test_dxf_states_the_dimensions_and_its_blank_rolls_up_into_the_wall(tmp_path, shape):
    drawing = dxfgrabber.readfile(str(written(tmp_path, ".dxf", *shape)))
    base, _, height, taper_deg = shape
    rim, cos = base + height * math.tan(math.radians(taper_deg)), math.cos(math.radians(taper_deg))

    def on(layer):
        return [entity for entity in drawing.entities if entity.layer == layer]

    assert drawing.header["$INSUNITS"] == 4  # millimetres
    (profile,), (disc,) = on("PROFILE"), on("DISC")
    assert np.max(profile.points, axis=0) == pytest.approx([solid(*shape)[1][1, 0], height])
    texts = [e.raw_text for block in drawing.blocks for e in block if e.dxftype == "MTEXT"]
    stated = {float(re.search(r"[\d.]+", text)[0]) for text in texts}
    wall = {2 * base, 2 * rim, height, abs(taper_deg)} - {0}
    assert stated >= {round(x, 2) for x in {63, 24, 2 * disc.radius, *wall}}

    girths = sorted(math.tau * (radius + SHEET_MM / 2 / cos) for radius in (base, rim))
    if not height:
        assert not on("BLANK")
    elif not taper_deg:
        assert np.ptp(on("BLANK")[0].points, axis=0) == pytest.approx([girths[0], height])
    else:
        arcs = [entity for entity in on("BLANK") if entity.dxftype == "ARC"]
        lengths = [arc.radius * math.radians(arc.end_angle - arc.start_angle) for arc in arcs]
        assert lengths == pytest.approx(girths)
        seams = [math.dist(e.start, e.end) for e in on("BLANK") if e.dxftype == "LINE"]
        assert seams == pytest.approx([height / cos] * 2)


needs_nec2c = pytest.mark.skipif(
    not shutil.which("nec2c") and not os.environ.get("PATTERNCRAFT_REQUIRE_NEC2C"),
    reason="nec2c is not installed",
)


@needs_nec2c
def test_nec2c_finds_the_same_impedance_and_beam_at_both_band_edges(tmp_path):
    shape = "base_radius_mm=58,ground_radius_mm=68,height_mm=15,taper_deg=25,feed_height_mm=36"
    shape += ",wire_radius_mm=1.5"
    spec = f"cone:feed=dipole,band_mhz=1800:2000:200,{shape}"
    pc.save_pattern(pc.load_pattern(spec), tmp_path / "cone.nec")
    deck = (tmp_path / "cone.nec").read_bytes()
    assert max(map(len, deck.splitlines())) <= 80
    assert b"EK 0" in deck.splitlines()
    for member, theirs in zip(load_patterns(spec)[0], run_nec2c(deck), strict=True):
        ours = own_solution(member)
        assert ours.impedance_ohm == pytest.approx(theirs.impedance_ohm, rel=0.1)
        assert in_beam_error_db(ours, theirs) < 0.3


@needs_nec2c
def test_nec2c_throws_a_point_feeds_beam_to_the_same_side(tmp_path):
    cone = pc.ConeReflector(height_mm=0, ground_radius_mm=15, feed_height_mm=6)
    pc.save_pattern(cone, tmp_path / "cone.nec")
    (theirs,) = run_nec2c((tmp_path / "cone.nec").read_bytes())
    assert cone.gain(0, -30) > 2 * cone.gain(0, 30)
    # The beam of so small a disc reaches behind it, where a wire grid is good to only 1 dB.
    assert in_beam_error_db(own_solution(cone), theirs) < 1.0


def test_a_deck_that_cannot_be_faithful_says_so(tmp_path):
    spec = f"{WIRE},base_radius_mm=34,ground_radius_mm=35,taper_deg=2"
    with pytest.warns(pc.PatterncraftWarning) as caught:
        pc.save_pattern(pc.load_pattern(spec), tmp_path / "cone.nec")
    assert re.search("flange.*too narrow.*from the metal", " ".join(str(w.message) for w in caught))
    with pytest.raises(pc.PatterncraftError, match="40,000 wires"):
        pc.save_pattern(pc.ConeReflector(ground_radius_mm=120), tmp_path / "large.nec")


def test_s1p_holds_the_match_at_every_frequency(tmp_path):
    spec = "cone:feed=dipole,band_mhz=1710:2170:230,port_ohm=75"
    pc.save_pattern(pc.load_pattern(spec), tmp_path / "cone.s1p")
    assert re.search(r"^# MHz S RI R 75", (tmp_path / "cone.s1p").read_text(), re.M)
    mhz, real, imaginary = np.loadtxt(tmp_path / "cone.s1p", comments=["!", "#"]).T
    s11 = real + 1j * imaginary
    assert mhz.tolist() == [1710, 1940, 2170]
    impedances_ohm = [each.info.port.impedance_ohm for each in load_patterns(spec)[0]]
    assert 75 * (1 + s11) / (1 - s11) == pytest.approx(impedances_ohm)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["arp-3", "a.stl"], "is not a cone"),
        (["cone", "a.s1p"], "Add feed=dipole"),
        (["3gpp", "a.ffd"], "phase and polarisation"),
        (["cone", "a.dxf", "--sheet-thickness-mm", "0"], "must be at least"),
        (["cone", "a.msi", "--sheet-thickness-mm", "1"], "have a sheet thickness"),
        (["cone", "a.iges"], ".step"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    outcome = cli("convert", *arguments)
    assert (outcome.status, list(tmp_path.iterdir())) == (2, [])
    assert cause in " ".join(outcome.stderr.split())


def test_convert_says_what_is_left_out_and_writes_to_the_home_folder(cli, tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    said = " ".join(cli("convert", "cone:downtilt_deg=5", "~/a.stl").stderr.split())
    assert "one cone on its own" in said
    assert "1 mm thick" in said
    assert "one frequency" in cli("convert", "cone:band_mhz=9000:10000:500", "~/a.msi").stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.msi", "a.stl"]
