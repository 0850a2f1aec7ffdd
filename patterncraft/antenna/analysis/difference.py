"""How two patterns of one antenna differ, such as a measurement and its simulation."""

from typing import NamedTuple

import numpy as np

from patterncraft.antenna.analysis.metrics import finite, peak_db
from patterncraft.antenna.lobes import NO_FIELD_BELOW_DB, CutAnalysis
from patterncraft.antenna.pattern import RadiationPattern, analyse_azimuth, analyse_elevation
from patterncraft.units import FloatArray

_ANGLE_DEG = np.linspace(-180.0, 180.0, 721)
_BEAM_POINTS = 1000


class CutDifference(NamedTuple):
    """One cut less the reference's, each relative to its own peak."""

    angle_deg: FloatArray
    difference_db: FloatArray
    """NaN where either cut has no data or no field."""
    beam_deg: tuple[float, float] | None
    """The reference's -3 dB points, or None if it has none."""
    rms_in_beam_db: float | None
    """The root mean square between them, or all around an omni. None if there is a gap there."""


class PatternDifference(NamedTuple):
    azimuth: CutDifference
    elevation: CutDifference | None
    """None unless both patterns have elevation data."""
    peak_gain_db: float | None
    """How much higher the pattern's peak is than the reference's. None unless both are in dBi."""


def pattern_difference(pattern: RadiationPattern, reference: RadiationPattern) -> PatternDifference:
    """Compare the shapes of two patterns' cuts, and their peak gains apart from that."""
    azimuths = analyse_azimuth(pattern), analyse_azimuth(reference)
    ours, theirs = analyse_elevation(pattern), analyse_elevation(reference)
    peak_gain_db = None
    if "relative" not in (pattern.info.level, reference.info.level):
        peak_gain_db = peak_db(pattern, azimuths[0], ours) - peak_db(reference, azimuths[1], theirs)
    elevation = _cut_difference(ours, theirs) if ours and theirs else None
    return PatternDifference(_cut_difference(*azimuths), elevation, peak_gain_db)


def _cut_difference(cut: CutAnalysis, reference: CutAnalysis) -> CutDifference:
    def difference_db(angle_deg: FloatArray) -> FloatArray:
        ours_db, theirs_db = (each.at(angle_deg) - each.peak_db for each in (cut, reference))
        has_field = np.minimum(ours_db, theirs_db) > -NO_FIELD_BELOW_DB
        return np.where(has_field, ours_db - theirs_db, np.nan)

    low_deg, high_deg = reference.edges_deg or (-180.0, 180.0)
    beam_deg = low_deg + (high_deg - low_deg) * (np.arange(_BEAM_POINTS) + 0.5) / _BEAM_POINTS
    rms_db = finite(np.sqrt(np.mean(difference_db(beam_deg) ** 2)))
    return CutDifference(_ANGLE_DEG.copy(), difference_db(_ANGLE_DEG), reference.edges_deg, rms_db)
