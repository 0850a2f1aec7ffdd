"""Patterns given by samples of their principal cuts."""

import re
from collections.abc import Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from patterncraft.antenna.pattern import (
    FrozenPattern,
    Level,
    PatternInfo,
    SampleAngles,
    require_level,
)
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.antenna.sampled.reconstruction import SummingReconstruction
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.units import NO_FIELD_DB, FloatArray, from_db

if TYPE_CHECKING:
    import pandas as pd

_ANGLE_LABEL = re.compile(r"angle|(?<![a-z])(az|phi|theta|deg)", re.I)
_OTHER_UNIT = re.compile(r"(?<![a-z])(rad|radians?|lin|linear)(?![a-z])", re.I)


class SampledPattern(FrozenPattern):
    """A pattern from samples of its azimuth cut and, optionally, of its elevation cut.

    Samples are interpolated linearly in dB. With both cuts, `gain` covers the sphere by the
    summing algorithm, which docs/patterns.md describes.

    Parameters
    ----------
    azimuth_deg : array_like
        Degrees from boresight, counter-clockwise seen from above, in any order and range.
    gain_db : array_like
        The level in dB at each azimuth.
    elevation_deg : array_like, optional
        Degrees around the vertical circle through boresight: 0 is the horizon ahead, 90 is
        straight up, -90 is straight down and 180 is the horizon behind.
    elevation_gain_db : array_like, optional
        The level in dB at each elevation, on the same scale as ``gain_db``.
    name : str, optional
        What tables and figures call the pattern.
    level : {"relative", "gain", "realized_gain", "directivity"}, default "relative"
        What the levels are. All but ``"relative"`` are in dBi.

    Examples
    --------
    >>> import patterncraft as pc
    >>> cut = pc.SampledPattern([0, 90, 180, 270], [0, -20, -30, -10])
    >>> cut.gain([45, -90]).round(3).tolist()
    [0.1, 0.1]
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
        cut = None
        if elevation_deg is not None and elevation_gain_db is not None:
            cut = _radiating_cut("elevation", elevation_deg, elevation_gain_db)
        self.elevation_cut, self.has_elevation = cut, cut is not None
        angles_deg = cut.angle_deg if cut else np.empty(0)
        self._sample_angles = SampleAngles(self.azimuth_cut.angle_deg, angles_deg)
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
        """Build an azimuth cut from a pandas table. Wholly empty rows are passed over.

        Parameters
        ----------
        frame : pandas.DataFrame or pandas.Series
            The table. With a single column, its index is the angle.
        azimuth, gain : column label, optional
            The columns of angles in degrees and of levels in dB. A table of two columns needs
            neither.
        name : str, optional
            What tables and figures call the pattern.
        level : {"relative", "gain", "realized_gain", "directivity"}, optional
            What the levels are. The default is ``"gain"`` if the column's label says dBi, and
            otherwise ``"relative"``.

        Returns
        -------
        SampledPattern

        Examples
        --------
        >>> import pandas as pd
        >>> import patterncraft as pc
        >>> table = pd.DataFrame({"phi": [0, 90, 180, 270], "dBi": [10, 0, -20, 0]})
        >>> pc.SampledPattern.from_dataframe(table).info.level
        'gain'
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
    def rebuild(self) -> SummingReconstruction | None:
        """How the sphere follows from the two cuts, if there are two."""
        cut = self.elevation_cut
        return SummingReconstruction(self.azimuth_cut, cut) if cut else None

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
        gain = labels[1] if labels[0] == azimuth else labels[0]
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
