"""How far the azimuth cuts of a cone geometry are from those of prototypes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from patterncraft.antenna.cone.far_field import radiated_field
from patterncraft.antenna.cone.geometry import STEEPEST_TAPER_DEG, ConeGeometry
from patterncraft.antenna.cone.point_feed import feed_field, solve_point_feed
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, require_number
from patterncraft.units import FloatArray, from_db, to_db

FLOOR_DB = -25.0
"""A level below each cut's peak that is added to both sides, so that nulls do not rule the fit."""

STEP_DEG = 3.0
_LEAST_COVERAGE_DEG = 60.0
_IMPOSSIBLE_DB = 100.0


@dataclass(frozen=True)
class Prototype:
    """A built cone: its pattern, and the height and taper of its wall."""

    pattern: RadiationPattern
    height_mm: float
    taper_deg: float

    def __post_init__(self) -> None:
        if not isinstance(self.pattern, RadiationPattern):
            raise PatterncraftError(
                f"A prototype needs a pattern, not {self.pattern!r}. Read it with load_pattern."
            )
        name, steepest = self.pattern.name, STEEPEST_TAPER_DEG
        require_number(f"height_mm of {name}", self.height_mm, at_least=0)
        require_number(f"taper_deg of {name}", self.taper_deg, at_least=-steepest, at_most=steepest)


class SampledCut:
    """A prototype's azimuth cut, sampled wherever it has data."""

    def __init__(self, prototype: Prototype) -> None:
        self.prototype = prototype
        azimuth_deg = np.arange(-180.0, 180.0, STEP_DEG)
        gain = prototype.pattern.azimuth_gain(azimuth_deg)
        is_covered = np.isfinite(gain)
        self.azimuth_deg, self.gain = azimuth_deg[is_covered], gain[is_covered]
        if self.gain.size * STEP_DEG < _LEAST_COVERAGE_DEG or not self.gain.any():
            raise PatterncraftError(
                f"{prototype.pattern.name} has too little azimuth data to fit. A cut must cover "
                f"at least {_LEAST_COVERAGE_DEG:g} degrees."
            )

    def normalised(self, model_gain: FloatArray) -> FloatArray:
        """Scale a model's gain at `azimuth_deg` to the same total, since a cut may be relative."""
        return model_gain * (self.gain.sum() / model_gain.sum())

    def residuals_db(self, model_gain: FloatArray) -> FloatArray:
        """Return the model less the cut, with the level matched and `FLOOR_DB` added to both."""
        floor = self.gain.max() * from_db(FLOOR_DB)
        return to_db((self.normalised(model_gain) + floor) / (self.gain + floor))


def residuals_db(
    targets: Sequence[SampledCut], dimensions: Mapping[str, float], density: float
) -> FloatArray:
    """Return all cuts' residuals in a row. An impossible geometry is far off everywhere."""
    shape = {name: value for name, value in dimensions.items() if name != "vertical_ratio"}
    rows = []
    for target in targets:
        wall = {"height_mm": target.prototype.height_mm, "taper_deg": target.prototype.taper_deg}
        try:
            cuts = _cuts_by_dipole(density, **wall, **shape)
        except PatterncraftError:
            return np.full(sum(target.gain.size for target in targets), _IMPOSSIBLE_DB)
        gain = cuts[0] + dimensions["vertical_ratio"] ** 2 * cuts[1]
        steps = np.rint(abs(target.azimuth_deg) / STEP_DEG).astype(int)
        rows.append(target.residuals_db(gain[steps]))
    return np.concatenate(rows)


@lru_cache(maxsize=256)
def _cuts_by_dipole(density: float, **dimensions: Any) -> FloatArray:
    """Each dipole's power from 0 to 180 degrees. Kept apart, a new mix of them needs no solve."""
    geometry = ConeGeometry(**dimensions)
    mesh, feed_height = geometry.mesh(density), geometry.feed_height_mm / geometry.wavelength_mm
    theta = np.radians(np.arange(0.0, 180.0 + STEP_DEG, STEP_DEG))
    scattered = [radiated_field(one.current, theta) for one in solve_point_feed(mesh, feed_height)]
    (vertical, _), (_, horizontal) = scattered + feed_field(feed_height, theta)
    return abs(np.array([horizontal, vertical])) ** 2
