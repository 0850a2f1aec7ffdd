"""Results in which no two figures are alike, so that a mirror or a mix-up shows.

Saved ones come with their result.json, which tests/study/results checks independently.
"""

import functools
import json
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import patterncraft as pc
from tests.study.results.reference_network import STUDY, band_file, beam

BEAMS = {"weak": beam(-40), "strong": beam(-14), "fair": beam(0)}
PUBLISHED = [
    {"design": "weak", "setting": "secmp", "value": 4},
    {"design": "strong", "setting": "secmp", "quantity": "median_rate_mbps", "value": 70},
    {
        "design": "weak",
        "quantity": "geometry_sinr_db",
        "percentile": 20,
        "value": 1,
        "range": [-1, 4],
    },
]
BAND_SQUINTS_DEG = {1800: -15, 1900: 10, 2000: -5}
GRID = {"squint_deg": [-25, -15, 10], "left_deg": [70, 110]}


class Saved(NamedTuple):
    result: Any
    data: dict
    files: dict

    def row(self, design, setting="secmp"):
        rows = self.data["results"] + self.data["benchmark"]
        setting = "omni" if design == "omni" else setting
        (found,) = (r for r in rows if (r["design"], r["setting"]) == (design, setting))
        return found


def _saved(result):
    with tempfile.TemporaryDirectory() as folder:
        result.save(folder)
        files = {path.name: path.read_bytes() for path in Path(folder).glob("*.*")}
        return Saved(pc.load_result(folder), json.loads(files["result.json"]), files)


def _model(squint_deg, left_deg=110):
    return pc.FunctionPattern(beam(squint_deg, left_deg))


def pattern(name):
    """Return a beam with an elevation cut that peaks 7 degrees below the horizon."""

    def gain(azimuth_deg, elevation_deg):
        return 2 * BEAMS[name](azimuth_deg) * (0.01 + np.exp(-(((elevation_deg + 7) / 20) ** 2)))

    return pc.FunctionPattern(gain, name=name)


@functools.cache
def ranking():
    published = {"source": "A trial", "values": PUBLISHED}
    options = STUDY | {"setting": "secmp,compsec", "coverage": True, "published": published}
    beams = [pc.FunctionPattern(gain, name=name) for name, gain in BEAMS.items()]
    return _saved(pc.rank(beams, **options))


@functools.cache
def explained():
    beams = [pc.FunctionPattern(BEAMS[name], name=name) for name in ("weak", "strong")]
    return _saved(pc.rank(beams, explain=True, **STUDY))


@functools.cache
def band():
    with tempfile.TemporaryDirectory() as folder:
        path = band_file(Path(folder) / "drifting.csv", BAND_SQUINTS_DEG)
        return _saved(pc.rank(f"{path}:aim=off", band=True, **STUDY))


@functools.cache
def two_reuses():
    """A beam, and one so narrow that it leaves users unserved, at two pilot reuses."""
    gains = {
        "left": beam(-14),
        "slot": lambda azimuth_deg: 1.0 * ((azimuth_deg > -20) & (azimuth_deg < 8)),
    }
    beams = [pc.FunctionPattern(gain, name=name) for name, gain in gains.items()]
    return _saved(pc.rank(beams, **STUDY | {"pilot_reuse": [1, 3]}))


@functools.cache
def sweep():
    return pc.sweep(_model, GRID, **STUDY)


@functools.cache
def search():
    return _saved(pc.optimize(_model, {"squint_deg": (-30, 10, 4)}, **STUDY))
