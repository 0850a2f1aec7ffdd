"""A cone's workshop drawing (.dxf): its dimensioned section, and the flat blanks to cut.

Everything is at full size, in millimetres. The outlines to cut are alone on their layers.
"""

import io
import math
from typing import Any

import numpy as np

from patterncraft.antenna.cone.reflector import ConeReflector
from patterncraft.antenna.cone.sheet_metal import Blank, arm_span_mm, section_mm, wall_blank
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.export.output import Output, single_cone

_LAYER_COLOURS = {"PROFILE": 7, "FEED": 30, "BLANK": 1, "DISC": 1, "DIMENSIONS": 5, "NOTES": 7}
_DIAMETER = "%%c<>"  # the sign, and then the length that the dimension measures
_TEXTS_ACROSS = 45  # the cone's diameter, in heights of text
_STRAIGHT_MM = 0.005  # a blank that differs this little from a rectangle is drawn as one

Point = tuple[float, float]


def dxf(pattern: RadiationPattern, thickness_mm: float) -> Output:
    cone, warnings = single_cone(pattern)
    sheet = _Sheet(text_mm=max(cone.diameter_mm, cone.depth_mm) / _TEXTS_ACROSS)
    section = section_mm(cone, thickness_mm)
    _draw_section(sheet, cone, section)
    lines = [
        f"Cone reflector. Dimensions in mm, to the faces towards the feed. Sheet {thickness_mm:g}.",
        f"Disc: diameter {2 * section[1, 0]:.2f}.",
    ]
    disc_mm, below_mm = section[1, 0], -thickness_mm - 3 * sheet.gap_mm
    sheet.space.add_circle((0.0, below_mm - disc_mm), disc_mm, dxfattribs={"layer": "DISC"})
    if cone.has_wall:
        blank = wall_blank(cone, thickness_mm)
        lines.append(_draw_blank(sheet, blank, top_mm=below_mm - 2 * disc_mm - 2 * sheet.gap_mm))
        lines.append("The blank is measured in the middle of the sheet, with nothing for a seam.")
    if cone.has_dipole:
        lines.append(
            f"Dipole: wire of diameter {2 * cone.dipole_mm.radius:g}, gap "
            f"{2 * arm_span_mm(cone)[0]:.2f}, balanced port of {cone.port_ohm:g} ohm."
        )
    for place, line in enumerate(reversed(lines)):
        height_mm = cone.depth_mm + 3 * sheet.gap_mm + 2 * place * sheet.text_mm
        text = sheet.space.add_text(line, height=sheet.text_mm, dxfattribs={"layer": "NOTES"})
        text.set_placement((-cone.diameter_mm / 2, height_mm))
    note = (
        f"It is at full size in mm, for a sheet {thickness_mm:g} mm thick. The outlines to cut are "
        f"on the layer{'s BLANK and' if cone.has_wall else ''} DISC."
    )
    return Output(sheet.content(), note, warnings)


class _Sheet:
    """A drawing, with dimensions in one style."""

    def __init__(self, text_mm: float) -> None:
        from ezdxf import filemanagement, units

        self.text_mm, self.gap_mm = text_mm, 3 * text_mm
        self.document = filemanagement.new("R2010", units=units.MM)
        self.space = self.document.modelspace()
        for name, colour in _LAYER_COLOURS.items():
            self.document.layers.add(name, color=colour)
        sizes = {"dimtxt": 1.0, "dimasz": 1.0, "dimexo": 0.3, "dimexe": 0.5, "dimgap": 0.3}
        style = {key: size * text_mm for key, size in sizes.items()}
        style |= {"dimdec": 2, "dimadec": 2, "dimdsep": ord("."), "dimtad": 1}
        self.document.dimstyles.new("CONE", dxfattribs=style)
        self.style: dict[str, Any] = {"dimstyle": "CONE", "dxfattribs": {"layer": "DIMENSIONS"}}

    def polygon(self, corners: Any, layer: str) -> None:
        self.space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})

    def width(self, right: Point, at_mm: float, text: str = _DIAMETER) -> None:
        """Dimension the distance from a point to its mirror image in the axis."""
        left = -right[0], right[1]
        self.space.add_linear_dim((0.0, at_mm), left, right, text=text, **self.style).render()

    def height(self, low: Point, high: Point, at_mm: float) -> None:
        self.space.add_linear_dim((at_mm, 0.0), low, high, angle=90, **self.style).render()

    def content(self) -> bytes:
        from ezdxf import zoom

        zoom.extents(self.space, factor=1.1)
        stream = io.StringIO()
        self.document.write(stream)
        return self.document.encode(stream.getvalue())


def _draw_section(sheet: _Sheet, cone: ConeReflector, section: np.ndarray) -> None:
    half = section[1:-1]
    sheet.polygon(np.vstack([half, half[::-1] * [-1, 1]]), "PROFILE")
    (edge_mm, back_mm), gap_mm = section[1], sheet.gap_mm
    beside_mm = max(section[:, 0].max(), cone.diameter_mm / 2) + gap_mm
    sheet.width((edge_mm, back_mm), back_mm - 2 * gap_mm)
    tip = cone.dipole_mm.length / 2, cone.feed_height_mm
    sheet.height((-edge_mm, 0.0), (-tip[0], tip[1]), -beside_mm)
    if cone.has_wall:
        foot, rim = (cone.base_radius_mm, 0.0), (cone.rim_radius_mm, cone.height_mm)
        sheet.width(foot, back_mm - gap_mm)
        sheet.width(rim, cone.depth_mm + 2 * gap_mm)
        sheet.height((edge_mm, 0.0), rim, beside_mm)
    if cone.has_wall and cone.taper_deg:
        start_deg, end_deg = sorted([90.0, 90.0 - cone.taper_deg])
        slant_mm = math.dist(foot, rim)
        sheet.space.add_angular_dim_cra(
            foot, slant_mm, start_deg, end_deg, gap_mm / 3, **sheet.style
        ).render()
    if not cone.has_dipole:
        sheet.space.add_circle(tip, sheet.text_mm / 3, dxfattribs={"layer": "FEED"})
        return
    sheet.width(tip, cone.depth_mm + gap_mm, "<>")
    low_mm, high_mm = tip[1] - cone.dipole_mm.radius, tip[1] + cone.dipole_mm.radius
    for inner, outer in np.outer([1, -1], arm_span_mm(cone)):
        sheet.polygon(
            [(inner, low_mm), (outer, low_mm), (outer, high_mm), (inner, high_mm)], "FEED"
        )


def _draw_blank(sheet: _Sheet, blank: Blank, top_mm: float) -> str:
    """Draw the unrolled wall below a height, and return its description."""
    half = math.radians(blank.angle_deg) / 2
    if blank.base_arc_mm * half / 4 < _STRAIGHT_MM:  # the sagitta of its arcs
        end_mm, low_mm = blank.base_arc_mm / 2, top_mm - blank.slant_mm
        corners = [(-end_mm, low_mm), (end_mm, low_mm), (end_mm, top_mm), (-end_mm, top_mm)]
        sheet.polygon(corners, "BLANK")
        sheet.width((end_mm, low_mm), low_mm - sheet.gap_mm, "<>")
        sheet.height((end_mm, low_mm), (end_mm, top_mm), end_mm + sheet.gap_mm)
        return f"Wall blank: a strip of {blank.base_arc_mm:.2f} by {blank.slant_mm:.2f}."
    inner_mm, outer_mm = blank.radii_mm
    centre, layer = (0.0, top_mm - outer_mm), {"layer": "BLANK"}
    arcs = [
        sheet.space.add_arc(
            centre, radius_mm, 90 - blank.angle_deg / 2, 90 + blank.angle_deg / 2, dxfattribs=layer
        )
        for radius_mm in (inner_mm, outer_mm)
    ]
    sheet.space.add_line(arcs[0].start_point, arcs[1].start_point, dxfattribs=layer)
    sheet.space.add_line(arcs[0].end_point, arcs[1].end_point, dxfattribs=layer)
    ends = arcs[0].start_point, arcs[1].start_point
    sheet.space.add_aligned_dim(*ends, distance=-sheet.gap_mm, **sheet.style).render()
    return (
        f"Wall blank: {blank.angle_deg:.2f} degrees of a ring with radii {inner_mm:.2f} and "
        f"{outer_mm:.2f}."
    )
