"""A pattern in a notebook: its azimuth cut as a small SVG, beside a few metrics."""

from html import escape

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.lobes import SECTOR_EDGE_DEG, CutAnalysis

_RANGE_DB = 40.0
_RADIUS = 100.0


def pattern_html(
    name: str, azimuth: CutAnalysis, elevation: CutAnalysis | None, *, is_absolute: bool
) -> str:
    """Return the HTML that a notebook shows for a pattern with these cuts."""
    peak_db = np.fmax(azimuth.highest_db, (elevation or azimuth).highest_db)
    figures = (
        ("Peak gain", peak_db if is_absolute else None, "dBi"),
        ("Beamwidth", azimuth.beamwidth_deg, "degrees"),
        ("Front-to-back", azimuth.below_peak_db(azimuth.back_deg), "dB"),
        ("Elevation beamwidth", elevation.beamwidth_deg if elevation else None, "degrees"),
        ("Downtilt", elevation.tilt_deg if elevation else None, "degrees"),
    )
    shown = [(words, f"{value:z.1f} {unit}") for words, value, unit in figures if value is not None]
    rows = "".join(f"<tr><td>{words}</td><td>{text}</td></tr>" for words, text in shown)
    return (
        '<div class="tex2jax_ignore mathjax_ignore" '
        'style="display:flex;flex-wrap:wrap;gap:1.5em;align-items:center">'
        f"{_polar_svg(azimuth)}<div><b>{escape(name)}</b><table>{rows}</table>"
        "<small>Azimuth cut from above, with the ±60° sector. Rings are 10 dB apart.</small>"
        "</div></div>"
    )


def _polar_svg(cut: CutAnalysis) -> str:
    azimuth_deg = np.arange(-180.0, 180.1, 0.5)
    below_db = cut.peak_db - cut.at(azimuth_deg)
    radius = _RADIUS * np.maximum(1.0 - below_db / _RANGE_DB, 0.0)
    sector = _path(np.arange(-SECTOR_EDGE_DEG, SECTOR_EDGE_DEG + 1.0, 5.0), _RADIUS)
    rings = "".join(f'<circle r="{_RADIUS * step / 4:g}"/>' for step in range(1, 5))
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="220" height="220" '
        'viewBox="-105 -105 210 210" fill="none" role="img" aria-label="Azimuth cut">'
        f'<path d="{sector}L0 0Z" fill="#888" opacity="0.15"/>'
        f'<g stroke="#888" stroke-width="0.5">{rings}</g>'
        f'<path d="{_path(azimuth_deg, radius)}" stroke="#0072B2" stroke-width="2"/></svg>'
    )


def _path(azimuth_deg: ArrayLike, radius: ArrayLike) -> str:
    """Return a path with boresight up, lifting the pen over holes."""
    points = -1j * np.multiply(radius, np.exp(-1j * np.radians(azimuth_deg)))
    follows_hole = np.r_[True, np.isnan(points[:-1])]
    return "".join(
        f"{'M' if lift else 'L'}{point.real:.1f} {point.imag:.1f}"
        for point, lift in zip(points, follows_hole, strict=True)
        if not np.isnan(point)
    )
