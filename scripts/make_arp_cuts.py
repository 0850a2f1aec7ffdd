"""Write the reconstructions of ARP-1 to ARP-6: ``python scripts/make_arp_cuts.py [FOLDER]``.

Shahsavari et al. (arXiv:2104.10805) give each pattern's cone height, taper and beamwidth, but no
pattern data. Each cut here is that of the default `ConeReflector` with the same height and taper,
with its angle axis stretched until the beamwidth is the paper's.
"""

import argparse
from pathlib import Path

import numpy as np

from patterncraft import bundled
from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.cone import ConeReflector
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.atomic import write_atomically
from patterncraft.formats import native
from patterncraft.units import to_db

# Height in mm, taper in degrees and beamwidth in degrees, as published.
PUBLISHED = {
    "ARP-1": (30, 0, 74),
    "ARP-2": (30, 15, 96),
    "ARP-3": (30, 20, 110),
    "ARP-4": (5, 20, 75),
    "ARP-5": (15, 20, 100),
    "ARP-6": (0, 0, 151),
}


def reconstruct(name: str) -> SampledPattern:
    """Return P(angle) = P0(2 atan(tan(angle / 2) / stretch)), which keeps 0 and 180 in place."""
    height_mm, taper_deg, width_deg = PUBLISHED[name]
    cone = ConeReflector(height_mm=height_mm, taper_deg=taper_deg)
    own_width_deg = measure(cone, sphere=False).beamwidth_deg
    stretch = np.tan(np.radians(width_deg / 4)) / np.tan(np.radians(own_width_deg / 4))
    azimuth_deg = np.arange(-180.0, 180.0)
    source_deg = 2 * np.degrees(np.arctan(np.tan(np.radians(azimuth_deg / 2)) / stretch))
    gain = cone.azimuth_gain(source_deg)
    note = (
        f"{name} is a reconstruction, not a measurement and not the data of Shahsavari et al. "
        "(arXiv:2104.10805). It is the cut of a simulated cone of their height and taper "
        f"({height_mm} mm, {taper_deg} degrees) and of fitted other dimensions, stretched from "
        f"{own_width_deg:.0f} degrees wide to their {width_deg}."
    )
    cut = SampledPattern(azimuth_deg, to_db(gain / gain.max()).round(3), name=name)
    return cut.with_info(is_reconstruction=True, assumptions=(note,))


def write_cuts(folder: Path) -> None:
    for name in PUBLISHED:
        write_atomically(folder / f"{name.lower()}.csv", native.write(reconstruct(name)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write arp-1.csv to arp-6.csv, replacing them.")
    parser.add_argument("folder", nargs="?", type=Path, default=bundled.PATTERNS)
    write_cuts(parser.parse_args().folder)
