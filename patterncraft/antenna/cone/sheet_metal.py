"""A cone as it is built from sheet, in millimetres.

The solver's metal is infinitely thin. The sheet is added behind the disc and outside the wall, so
that the surfaces which face the feed stay where they were solved.
"""

import math
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.cone.dipole import GAP_SHARE
from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.units import FloatArray


class Blank(NamedTuple):
    """The wall unrolled, measured in the middle of the sheet, with no allowance for a seam."""

    base_arc_mm: float
    rim_arc_mm: float
    slant_mm: float
    angle_deg: float
    """The angle of the ring's sector. A cylinder unrolls to a rectangle, and has 0."""

    @property
    def radii_mm(self) -> tuple[float, float]:
        """The sector's inner and outer radius."""
        inner_mm = min(self.base_arc_mm, self.rim_arc_mm) / math.radians(self.angle_deg)
        return inner_mm, inner_mm + self.slant_mm


def section_mm(cone: ConeGeometry, thickness_mm: float) -> FloatArray:
    """Return half the metal's cross-section: a counter-clockwise polygon of (radius, height).

    It starts and ends on the axis. The disc is widened where the wall would overhang it.
    """
    edge_mm, base_mm, rim_mm = cone.ground_radius_mm, cone.base_radius_mm, cone.rim_radius_mm
    wall = []
    if cone.has_wall:
        across_mm = thickness_mm / math.cos(math.radians(cone.taper_deg))
        edge_mm = max(edge_mm, base_mm + across_mm)
        wall = [(base_mm + across_mm, 0.0), (rim_mm + across_mm, cone.height_mm)]
        wall += [(rim_mm, cone.height_mm), (base_mm, 0.0)]
    corners = [(0.0, -thickness_mm), (edge_mm, -thickness_mm), (edge_mm, 0.0), *wall, (0.0, 0.0)]
    return np.array(list(dict.fromkeys(corners)))


def arm_span_mm(cone: ConeGeometry) -> tuple[float, float]:
    """Return how far from the axis each of the dipole's arms starts and ends."""
    tip_mm = cone.dipole_mm.length / 2
    return GAP_SHARE * tip_mm, tip_mm


def wall_blank(cone: ConeGeometry, thickness_mm: float) -> Blank:
    taper = math.radians(cone.taper_deg)
    to_middle_mm = thickness_mm / 2 / math.cos(taper)
    return Blank(
        base_arc_mm=math.tau * (cone.base_radius_mm + to_middle_mm),
        rim_arc_mm=math.tau * (cone.rim_radius_mm + to_middle_mm),
        slant_mm=cone.height_mm / math.cos(taper),
        angle_deg=360.0 * abs(math.sin(taper)),
    )
