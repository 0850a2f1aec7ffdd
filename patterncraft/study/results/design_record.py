"""A design as a result or a datasheet keeps it: its inspection, and samples of its pattern."""

from typing import Any

import numpy as np

from patterncraft.antenna.analysis.inspection import inspect_pattern
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.study.designs.design import Design
from patterncraft.study.results.record import Cuts, DesignRecord, as_stored
from patterncraft.units import to_db

_MOST_WITH_POLARISATIONS, _MOST_WITH_SPHERE = 50, 12
_CUT_DEG = np.arange(-180.0, 180.0, 0.5)
_SPHERE_AZIMUTH_DEG, _SPHERE_ELEVATION_DEG = np.linspace(-180, 180, 121), np.linspace(-90, 90, 181)


def describe_design(design: Design, *, sphere: bool = True, among: int = 1) -> DesignRecord:
    """Inspect a design and sample it. ``sphere=False`` skips the slow check of radiated power.

    ``among`` is the number of designs in the study. Of many, only the two cuts are kept.
    """
    info = design.pattern.info
    inspection = inspect_pattern(design.pattern, sphere=sphere)
    if not sphere and design.pattern.has_elevation and info.level != "relative":
        inspection["check"] = "not_run"
    return design_record(design, inspection, among)


def design_record(design: Design, inspection: dict[str, Any], among: int) -> DesignRecord:
    pattern, info = design.pattern, design.pattern.info
    samples: dict[str, Any] = {}
    if info.co_polar and info.cross_polar and among <= _MOST_WITH_POLARISATIONS:
        samples |= {"co_polar": _cuts(info.co_polar), "cross_polar": _cuts(info.cross_polar)}
    if inspection["elevation"] == "sphere" and not info.is_reference and among <= _MOST_WITH_SPHERE:
        gain = pattern.gain(_SPHERE_AZIMUTH_DEG, _SPHERE_ELEVATION_DEG[:, None])
        samples["sphere_db"] = as_stored(to_db(gain), 1)
    return DesignRecord(
        name=design.name,
        spec=info.spec if design.asked else None,
        sha256=info.sha256 if design.asked else None,
        is_reference=info.is_reference,
        is_reconstruction=info.is_reconstruction,
        family=design.family,
        parameters=dict(design.parameters),
        inspection=inspection,
        cuts=_cuts(pattern).model_copy(update=samples),
    )


def _cuts(pattern: RadiationPattern) -> Cuts:
    elevation_db = None
    if pattern.has_elevation:
        elevation_db = as_stored(to_db(pattern.elevation_gain(_CUT_DEG)), 2)
    azimuth_db = as_stored(to_db(pattern.azimuth_gain(_CUT_DEG)), 2)
    return Cuts(azimuth_db=azimuth_db, elevation_db=elevation_db)
