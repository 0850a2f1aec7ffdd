"""Levels sampled along one circle."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.errors import PatterncraftError
from patterncraft.units import NO_FIELD_DB, FloatArray, from_db, to_db, wrap_deg

_ALWAYS_BRIDGED_DEG = 20.0
_NEVER_BRIDGED_DEG = 90.0
_BRIDGED_STEPS = 3.0


@dataclass(frozen=True, eq=False)
class Cut:
    """Levels at ascending angles in [-180, 180), interpolated linearly in dB around the circle.

    A gap much wider than the cut's other steps is a hole in the data, where the level is NaN.
    """

    angle_deg: FloatArray
    level_db: FloatArray

    @classmethod
    def from_samples(cls, angle_deg: ArrayLike, level_db: ArrayLike) -> Self:
        """Build a cut from samples in any order and range. Repeated directions average in power."""
        try:
            if np.iscomplexobj(level_db):
                raise TypeError("a complex field's level is 20 * log10(abs(field)) dB.")
            angle_deg, level_db = np.array(angle_deg, float), np.array(level_db, float)
        except (TypeError, ValueError) as error:
            raise PatterncraftError(
                f"A cut's angles and levels must be real numbers: {error}"
            ) from None
        if angle_deg.ndim != 1 or angle_deg.shape != level_db.shape:
            raise PatterncraftError(
                "A cut needs one level for each angle, but the shapes are "
                f"{angle_deg.shape} and {level_db.shape}."
            )
        if not np.isfinite(angle_deg).all() or not (level_db < -NO_FIELD_DB).all():
            raise PatterncraftError(
                f"A cut's angles must be finite and its levels below {-NO_FIELD_DB:g} dB. "
                "Remove the samples that are missing or infinite."
            )
        wrapped_deg = wrap_deg(np.round(wrap_deg(angle_deg), 9))
        angles, which, repeats = np.unique(wrapped_deg, return_inverse=True, return_counts=True)
        if angles.size < 3:
            raise PatterncraftError(f"A cut needs at least 3 directions, not {angles.size}.")
        levels = to_db(np.bincount(which, from_db(level_db)) / repeats)
        angles.flags.writeable = levels.flags.writeable = False
        return cls(angles, levels)

    @cached_property
    def holes_deg(self) -> FloatArray:
        """The stretches without data, as rows of (start, width)."""
        gaps_deg = np.diff(self.angle_deg, append=self.angle_deg[0] + 360.0)
        # A cut may be sampled finely in its beam and coarsely behind, so gaps are held against a
        # wide step; the two widest are left out because they may be holes themselves.
        step_deg = np.sort(gaps_deg)[-3]
        widest_deg = np.clip(_BRIDGED_STEPS * step_deg, _ALWAYS_BRIDGED_DEG, _NEVER_BRIDGED_DEG)
        is_hole = gaps_deg > widest_deg + 1e-6
        return np.column_stack([self.angle_deg[is_hole], gaps_deg[is_hole]])

    @cached_property
    def _closed(self) -> tuple[FloatArray, FloatArray]:
        """The angles and levels, each end continued by the sample at the other."""
        around_deg = np.r_[self.angle_deg[-1] - 360.0, self.angle_deg, self.angle_deg[0] + 360.0]
        return around_deg, np.r_[self.level_db[-1], self.level_db, self.level_db[0]]

    def __call__(self, angle_deg: ArrayLike) -> FloatArray:
        """Return the level in dB at any angles."""
        angle_deg = wrap_deg(angle_deg)
        level_db = np.asarray(np.interp(angle_deg, *self._closed))
        for start_deg, width_deg in self.holes_deg:
            past_deg = (angle_deg - start_deg) % 360.0
            level_db = np.where((past_deg > 1e-6) & (past_deg < width_deg - 1e-6), np.nan, level_db)
        return level_db
