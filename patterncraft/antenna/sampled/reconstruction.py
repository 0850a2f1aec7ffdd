"""Gain over the sphere from an azimuth cut and an elevation cut."""

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.gain_function import principal_angles
from patterncraft.antenna.lobes import CutAnalysis
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.units import FloatArray, from_db

_OFF_PLANE_DB = 1.0
_STEEPEST_TILT_DEG = 45.0


class SummingReconstruction:
    """The summing algorithm, with a term that restores the rear half of the elevation cut.

    Summing adds the cuts in dB. In linear power, with H the azimuth cut, F the half of the
    elevation cut that holds the beam (1 where H crosses it) and R its other half::

        gain = H(az) F(el) + w(az) (R(el) - R(crossing) F(el))

    The weight w is 0 in the plane of the beam, 1 opposite it, and never more than H(az) over H
    there. So the second term is 0 all along the azimuth cut, and stays at the level of the back
    lobes however much the cuts disagree behind the antenna.
    """

    def __init__(self, azimuth_cut: Cut, elevation_cut: Cut) -> None:
        self._azimuth_cut, self._elevation_cut = azimuth_cut, elevation_cut
        azimuth = CutAnalysis(lambda angle: from_db(azimuth_cut(angle)), azimuth_cut.angle_deg)
        elevation = CutAnalysis(
            lambda angle: from_db(elevation_cut(angle)), elevation_cut.angle_deg, prefer_front=True
        )
        self._peak_gain = from_db(max(azimuth.highest_db, elevation.highest_db))
        self._is_reversed = abs(elevation.top_deg) > 90.0
        self._shared_db = min(azimuth.peak_db, elevation.peak_db)

        # Files do not say where their cuts cross, but the levels do. Each cut passes through the
        # other's peak, unless it is too weak for that and fits the horizon or boresight instead.
        self.plane_deg = 180.0 * self._is_reversed
        if not azimuth_cut(self.plane_deg) >= self._shared_db - _OFF_PLANE_DB:
            self.plane_deg = azimuth.top_deg
        self.crossing_deg = float(principal_angles(0.0, elevation.top_deg)[1])
        misfit_db = abs(self._front_db(0.0) - azimuth.peak_db)
        is_steep = abs(self.crossing_deg) > _STEEPEST_TILT_DEG
        if is_steep or misfit_db < elevation.peak_db - azimuth.peak_db:
            self.crossing_deg = 0.0

        ahead_db = np.array([azimuth_cut(self.plane_deg), azimuth.peak_db])
        behind_db = azimuth_cut(self.plane_deg + 180.0)
        self.front_mismatch_db = float(
            np.fmin.reduce(np.abs(ahead_db - self._front_db(self.crossing_deg)))
        )
        on_horizon = self.crossing_deg == 0.0 and misfit_db <= _OFF_PLANE_DB and not is_steep
        tilt_loss_db = elevation.peak_db - max(float(self._front_db(0.0)), azimuth.peak_db)
        self.cut_below_beam_db = tilt_loss_db if on_horizon else 0.0
        """How much weaker the azimuth cut is for lying on the horizon, off a tilted beam."""
        self.rear_mismatch_db = float(self._rear_db(self.crossing_deg) - behind_db)
        self._back_gain = np.maximum(from_db(behind_db), np.finfo(float).eps * self._peak_gain)

    def __call__(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> FloatArray:
        """Return linear gain."""
        azimuth, elevation = principal_angles(azimuth_deg, elevation_deg)
        azimuth_gain = from_db(self._azimuth_cut(azimuth))
        front = from_db(self._front_db(elevation)) / from_db(self._shared_db)
        gain = azimuth_gain * front
        if not np.isnan(self.rear_mismatch_db):
            rear_scale = from_db(-max(self.rear_mismatch_db, 0.0))
            rear, crossing = (from_db(self._rear_db(x)) for x in (elevation, self.crossing_deg))
            weight = np.sin(np.radians(azimuth - self.plane_deg) / 2) ** 2
            weight = weight * np.minimum(azimuth_gain / self._back_gain, 1.0)
            gain = gain + weight * np.nan_to_num(rear_scale * (rear - crossing * front))
        return np.clip(gain, 0.0, self._peak_gain)

    def _front_db(self, elevation_deg: FloatArray | float) -> FloatArray:
        return self._elevation_cut(180.0 - elevation_deg if self._is_reversed else elevation_deg)

    def _rear_db(self, elevation_deg: FloatArray | float) -> FloatArray:
        return self._front_db(180.0 - elevation_deg)
