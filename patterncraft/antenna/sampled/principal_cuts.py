"""Patterns given by samples of their principal cuts."""

import re
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.pattern import FrozenPattern, Knots, Level, PatternInfo, require_level
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.antenna.sampled.reconstruction import Rebuild
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.units import NO_FIELD_DB, FloatArray, from_db

if TYPE_CHECKING:
    import pandas as pd

_ANGLE_LABEL = re.compile(r"angle|(?<![a-z])(az|phi|theta|deg)", re.I)
_OTHER_UNIT = re.compile(r"(?<![a-z])(rad|radians?|lin|linear)(?![a-z])", re.I)


class SampledPattern(FrozenPattern):
    """An azimuth cut and, optionally, an elevation cut, both in dB on one scale.

    The elevation cut runs around the vertical circle through boresight: 0 is the front horizon,
    90 straight up, -90 straight down and 180 the rear horizon. With it, `gain` covers the sphere
    (see `Rebuild`). Pass ``level="gain"`` if the levels are in dBi.
    """

    def __init__(
        self,
        azimuth_deg: ArrayLike,
        gain_db: ArrayLike,
        *,
        elevation_deg: ArrayLike | None = None,
        elevation_gain_db: ArrayLike | None = None,
        name: str | None = None,
        level: Level = "relative",
    ) -> None:
        if (elevation_deg is None) != (elevation_gain_db is None):
            raise PatterncraftError(
                "An elevation cut needs both elevation_deg and elevation_gain_db."
            )
        self.azimuth_cut = _radiating_cut("azimuth", azimuth_deg, gain_db)
        self.elevation_cut = (
            None
            if elevation_deg is None or elevation_gain_db is None
            else _radiating_cut("elevation", elevation_deg, elevation_gain_db)
        )
        self.has_elevation = self.elevation_cut is not None
        self._knots = Knots(
            *(cut.angle_deg for cut in (self.azimuth_cut, self.elevation_cut) if cut is not None)
        )
        self.info = PatternInfo(name=name, level=require_level(level))

    @classmethod
    def from_dataframe(
        cls,
        frame: "pd.DataFrame | pd.Series",
        *,
        azimuth: Hashable | None = None,
        gain: Hashable | None = None,
        name: str | None = None,
        level: Level | None = None,
    ) -> Self:
        """Build an azimuth cut from the columns ``azimuth`` (degrees) and ``gain`` (dB).

        Neither need be named in a table of two columns, or of one whose index is the angle. A
        column whose label says dBi is taken as gain. Wholly empty rows are passed over.
        """
        import pandas as pd

        table = pd.DataFrame(frame)
        if table.shape[1] == 1:
            table = table.reset_index()
        azimuth, gain = _choose_columns(list(table.columns), azimuth, gain)
        rows = table[[azimuth, gain]].dropna(how="all")
        level = level or ("gain" if "dbi" in str(gain).lower() else "relative")
        return cls(rows.iloc[:, 0], rows.iloc[:, 1], name=name, level=level)

    @cached_property
    def rebuild(self) -> Rebuild | None:
        """How the sphere follows from the two cuts, if there are two."""
        return None if self.elevation_cut is None else Rebuild(self.azimuth_cut, self.elevation_cut)

    def azimuth_gain(self, azimuth_deg: ArrayLike) -> FloatArray:
        return from_db(self.azimuth_cut(azimuth_deg))

    def elevation_gain(self, elevation_deg: ArrayLike) -> FloatArray:
        if self.elevation_cut is None:
            return super().elevation_gain(elevation_deg)
        return from_db(self.elevation_cut(elevation_deg))

    def gain(self, azimuth_deg: ArrayLike, elevation_deg: ArrayLike = 0.0) -> FloatArray:
        if self.rebuild is None:
            return self.azimuth_gain(azimuth_deg) * np.ones(np.shape(elevation_deg))
        return self.rebuild(azimuth_deg, elevation_deg)


def _radiating_cut(plane: str, angle_deg: ArrayLike, level_db: ArrayLike) -> Cut:
    cut = Cut.from_samples(angle_deg, level_db)
    if cut.level_db.max() <= NO_FIELD_DB:
        raise PatterncraftError(f"The {plane} cut has no field in any direction.")
    return cut


def _choose_columns(
    labels: list[Hashable], azimuth: Hashable | None, gain: Hashable | None
) -> tuple[Hashable, Hashable]:
    names = [str(label) for label in labels]
    for label in (azimuth, gain):
        if label is not None and label not in labels:
            raise PatterncraftError(f"The table has no column {label!r}. {suggest(label, names)}")
    if azimuth is None:
        others = [label for label in labels if label != gain]
        angles = [label for label in others if _ANGLE_LABEL.search(str(label))]
        if len(angles) == 1 or len(labels) == 2:
            azimuth = (angles or others)[0]
    if gain is None and len(labels) == 2:
        gain = labels[labels[0] == azimuth]
    if azimuth is None or gain is None or azimuth == gain:
        raise PatterncraftError(
            f"The table has the columns {', '.join(names)}. Name the two to use, with azimuth= "
            "and gain=."
        )
    for label in (azimuth, gain):
        if _OTHER_UNIT.search(str(label)):
            raise PatterncraftError(
                f"The column {label!r} seems not to be in degrees or dB. Convert and rename it."
            )
    return azimuth, gain
