"""A pattern in a notebook: its azimuth cut as a small SVG, beside a few metrics."""

from html import escape

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.analysis.metrics import LABELS, SECTOR_EDGE_DEG, Survey
from patterncraft.antenna.pattern import RadiationPattern

_RANGE_DB = 40.0
_RADIUS = 100.0
_SHOWN = (
    "peak_gain_dbi",
    "beamwidth_deg",
    "front_to_back_db",
    "elevation_beamwidth_deg",
    "tilt_deg",
)


def pattern_html(pattern: RadiationPattern) -> str:
    survey = Survey(pattern, sphere=False)
    rows = "".join(
        f"<tr><td>{LABELS[name].words}</td><td>{value:z.1f} {LABELS[name].unit}</td></tr>"
        for name in _SHOWN
        if (value := getattr(survey.metrics, name)) is not None
    )
    return (
        '<div class="tex2jax_ignore mathjax_ignore" '
        'style="display:flex;flex-wrap:wrap;gap:1.5em;align-items:center">'
        f"{_polar_svg(survey)}<div><b>{escape(pattern.name)}</b><table>{rows}</table>"
        "<small>Azimuth cut from above, with the ±60° sector. Rings are 10 dB apart.</small>"
        "</div></div>"
    )


def _polar_svg(survey: Survey) -> str:
    azimuth_deg = np.arange(-180.0, 180.1, 0.5)
    below_db = survey.azimuth.peak_db - survey.azimuth.at(azimuth_deg)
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
