"""Whether an azimuth cut can stand for a pattern whose whole sphere is known."""

from typing import NamedTuple

import numpy as np

from patterncraft.antenna.analysis.metrics import sphere_peak
from patterncraft.antenna.elevation import elevation_source
from patterncraft.antenna.lobes import HALF_POWER_DB
from patterncraft.antenna.pattern import RadiationPattern, analyse_azimuth
from patterncraft.units import FloatArray, to_db

_ELEVATION_DEG = np.linspace(-90.0, 90.0, 721)
_CONSEQUENCE = (
    "The azimuth-only model sees just that cut and scales it to be lossless, so it can rank this "
    "design far too high. To count its whole sphere, add --set geometry=3d."
)


class OffCutBeam(NamedTuple):
    warning: str
    elevation_deg: float
    """The elevation of the sphere's peak, positive up."""


def off_cut_beam(pattern: RadiationPattern) -> OffCutBeam | None:
    """Return a warning if the beam is split in elevation, or well off the azimuth cut.

    It is split if, in the vertical plane through the peak, a second lobe within 3 dB of the peak
    stands 3 dB above the dip between them. It is well off if the whole cut is over 3 dB below the
    peak. A sphere that is rebuilt from two cuts or assumed is not judged.
    """
    if elevation_source(pattern) != "sphere":
        return None
    peak = sphere_peak(pattern)
    level_db = to_db(pattern.gain(peak.azimuth_deg, _ELEVATION_DEG)) - peak.level_db
    second_deg = _second_lobe_deg(np.nan_to_num(level_db, nan=-np.inf), peak.elevation_deg)
    cut_db = peak.level_db - analyse_azimuth(pattern).highest_db
    if second_deg is not None:
        low_deg, high_deg = sorted((peak.elevation_deg, second_deg))
        fact = f"is split in elevation, with lobes at {low_deg:+z.0f} and {high_deg:+z.0f} degrees"
    elif cut_db > HALF_POWER_DB:
        fact = f"points at {peak.elevation_deg:+z.0f} degrees of elevation"
    else:
        return None
    where = f"is {cut_db:.1f} dB below" if round(cut_db, 1) > 0 else "passes through"
    warning = f"Its beam {fact}, and its azimuth cut {where} the peak. {_CONSEQUENCE}"
    return OffCutBeam(warning, round(peak.elevation_deg, 2))


def _second_lobe_deg(level_db: FloatArray, peak_deg: float) -> float | None:
    """Return the elevation of the highest other lobe that splits the beam, if there is one."""
    start = int(np.abs(_ELEVATION_DEG - peak_deg).argmin())
    upward, downward = level_db[start:], level_db[start::-1]
    dip_db = np.r_[np.minimum.accumulate(downward)[:0:-1], np.minimum.accumulate(upward)]
    is_lobe = (level_db > -HALF_POWER_DB) & (level_db >= dip_db + HALF_POWER_DB)
    if not is_lobe.any():
        return None
    return float(_ELEVATION_DEG[np.where(is_lobe, level_db, -np.inf).argmax()])
