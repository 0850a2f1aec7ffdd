"""Running nec2c on a cone's deck: ``python -m benchmarks.nec2c [SPEC]``.

With a spec, this compares the two solvers at each of its frequencies. With none, it solves the ten
cones below and stores the results as test data, which takes a few minutes.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import patterncraft as pc
from benchmarks.timing import UnavailableError
from patterncraft.formats.export.nec_deck import nec
from patterncraft.formats.spec.models import across_band
from patterncraft.units import FloatArray, to_db

STORED = Path(__file__).parents[1] / "tests" / "data" / "dipole_nec2c.json"
THETA_DEG = np.arange(0.0, 181.0, 5.0)
NAMES = (
    "frequency_mhz base_radius_mm ground_radius_mm height_mm taper_deg feed_height_mm "
    "dipole_length_mm wire_radius_mm"
)
CONES = (
    (1900, 63, 63, 32, 20, 24, 68, 0.8),  # near the default
    (1900, 60, 60, 0, 0, 40, 74, 0.5),  # no wall
    (1710, 50, 50, 20, 15, 42, 72, 1.0),  # the dipole above the rim
    (2600, 45, 45, 50, 0, 28, 52, 0.3),  # a deep cylinder
    (900, 170, 170, 90, -20, 70, 150, 1.5),  # leaning inward
    (3500, 22, 45, 25, 45, 20, 40, 0.25),  # a wide flare over a flange
    (5800, 24, 24, 12, 30, 5, 24, 0.1),  # a low dipole, of low resistance
    (2400, 55, 55, 30, 10, 31, 90, 0.4),  # far longer than resonant
    (700, 150, 190, 60, 25, 105, 130, 1.0),  # far shorter
    (28_000, 3.6, 3.6, 3.0, 35, 2.7, 4.8, 0.05),  # millimetre waves
)


class Solution(NamedTuple):
    impedance_ohm: complex
    cuts_dbi: FloatArray
    """In the dipole's plane and across it, at `THETA_DEG`, without the mismatch."""


def run_nec2c(deck: bytes) -> list[Solution]:
    """Return what nec2c finds at each frequency of a deck."""
    if shutil.which("nec2c") is None:
        raise UnavailableError("nec2c is not installed. On Debian or Ubuntu: apt install nec2c")
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cone.nec").write_bytes(deck)
        subprocess.run(["nec2c", "-i", "cone.nec", "-o", "cone.out"], cwd=folder, check=True)
        listing = Path(folder, "cone.out").read_text(encoding="ascii")
    solutions = []
    for part in listing.split("ANTENNA INPUT PARAMETERS")[1:]:
        resistance, reactance = map(float, part.splitlines()[3].split()[6:8])
        rows = [line.split() for line in part.split("RADIATION PATTERNS")[1].splitlines()]
        cuts = [[float(r[4]) for r in rows if r[1:2] == [phi]] for phi in ("0.00", "90.00")]
        solutions.append(Solution(complex(resistance, reactance), np.array(cuts)))
    return solutions


def own_solution(cone: pc.RadiationPattern) -> Solution:
    port = cone.info.port
    gain = np.array([cone.gain(0, THETA_DEG), cone.gain(THETA_DEG, 0)])
    if port is None:
        return Solution(complex("nan"), to_db(gain))
    return Solution(port.impedance_ohm, to_db(gain / (1 - abs(port.s11) ** 2)))


def in_beam_error_db(ours: Solution, theirs: Solution) -> float:
    """Return the largest difference within 10 dB of the peak."""
    in_beam = theirs.cuts_dbi > theirs.cuts_dbi.max() - 10
    return float(abs(ours.cuts_dbi - theirs.cuts_dbi)[in_beam].max())


def compare(cone: pc.RadiationPattern) -> list[Solution]:
    solutions = run_nec2c(nec(cone).content)
    for member, theirs in zip(across_band(cone), solutions, strict=True):
        ours = own_solution(member)
        print(
            f"{member.info.frequency_mhz:g} MHz: {ours.impedance_ohm:.1f} ohm here and "
            f"{theirs.impedance_ohm:.1f} in nec2c, "
            f"{abs(ours.impedance_ohm / theirs.impedance_ohm - 1):.1%} apart; "
            f"{in_beam_error_db(ours, theirs):.2f} dB apart in the beam",
            flush=True,
        )
    return solutions


def store() -> None:
    lines = []
    for row in CONES:
        dimensions = dict(zip(NAMES.split(), row, strict=True))
        ((impedance_ohm, cuts_dbi),) = compare(pc.ConeReflector(feed="dipole", **dimensions))
        case = {"cone": dimensions, "impedance_ohm": [impedance_ohm.real, impedance_ohm.imag]}
        case |= {"elevation_dbi": cuts_dbi[0].tolist(), "azimuth_dbi": cuts_dbi[1].tolist()}
        lines.append(json.dumps(case))
    STORED.write_text("[\n" + ",\n".join(lines) + "\n]\n", encoding="ascii")


if __name__ == "__main__":
    if sys.argv[1:]:
        compare(pc.load_pattern(sys.argv[1]))
    else:
        store()
