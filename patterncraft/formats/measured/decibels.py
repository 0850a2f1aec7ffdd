"""A series in degrees and decibels, with a record of how its units were settled."""

from dataclasses import dataclass, field

import numpy as np

from patterncraft.antenna.pattern import Level
from patterncraft.errors import PatterncraftError
from patterncraft.formats import levels
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.roles import WIDEST_DEG, WIDEST_RAD
from patterncraft.formats.measured.scale import unit_of
from patterncraft.formats.measured.series import Axis, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import NO_FIELD_DB, FloatArray

_DISAGREEMENT_DB = 3.0
_BEAM_DEPTH_DB = 10.0


@dataclass
class ReadingLog:
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class SeriesDb:
    axes: list[Axis]
    """In degrees. There are two only if both are swept."""
    level_db: FloatArray
    level: Level


def in_decibels(series: Series, options: ReadOptions, log: ReadingLog) -> SeriesDb:
    axes = series.swept_axes
    has_level = ~np.isnan(series.values)
    known = has_level & np.logical_and.reduce([~np.isnan(axis.values) for axis in axes])
    if np.count_nonzero(known) < 3:
        raise PatterncraftError(f"{series.column_label!r} has fewer than 3 samples with angles.")
    values = series.values
    if not known.all():
        if lost := np.count_nonzero(has_level & ~known):
            log.warnings.append(f"{lost} levels have no angle, and are left out.")
        if gaps := np.count_nonzero(~has_level & ~np.isnan(axes[0].values)):
            log.assumptions.append(
                f"{gaps} empty cells of {series.column_label!r} are passed over."
            )
        values, axes = values[known], [Axis(axis.name, axis.values[known]) for axis in axes]
    axes = _in_degrees(axes, options, log)
    unit, warning = (options.unit, None) if options.unit else unit_of(series, axes, values)
    log.warnings += [warning] if warning else []
    log.assumptions.append(f"The levels are read as {levels.UNIT_WORDS[unit]} (option unit).")
    level_db = levels.in_db(values, unit)
    if level_db.max() >= -NO_FIELD_DB:
        raise PatterncraftError(
            f"The level at {axes[0].values[level_db.argmax()]:g} degrees is infinite, or too high "
            f"to be {levels.UNIT_WORDS[unit]}. Empty its cell, or check the option unit."
        )
    return SeriesDb(axes, level_db, _level(series.column, unit))


def note_repeats(samples: SeriesDb, mean_db: FloatArray, log: ReadingLog) -> None:
    """Say that repeats are averaged, and warn if they disagree within the beam."""
    log.assumptions.append("Levels at a repeated direction are averaged in power.")
    spread_db = np.abs(samples.level_db - mean_db) * (mean_db > np.nanmax(mean_db) - _BEAM_DEPTH_DB)
    if np.nanmax(spread_db) > _DISAGREEMENT_DB:
        where = ", ".join(f"{axis.values[np.nanargmax(spread_db)]:g}" for axis in samples.axes)
        log.warnings.append(
            f"Levels repeated at {where} degrees are {np.nanmax(spread_db):.1f} dB from their "
            "average. If the table holds several patterns, add a column that labels their rows."
        )


def _level(name: Label, unit: str) -> Level:
    if levels.level_of(unit) == "relative":
        return "relative"
    if name.has(r"reali[sz]ed\w*"):
        return "realized_gain"
    return "directivity" if name.has(r"directivity|dir") else "gain"


def _in_degrees(axes: list[Axis], options: ReadOptions, log: ReadingLog) -> list[Axis]:
    converted = []
    for name, values in axes:
        unit, reach = options.angle_unit or name.angle_unit, np.abs(values).max()
        if unit is None and reach <= WIDEST_RAD and np.ptp(values) >= 1.5:
            unit = "rad"
            (log.assumptions if _spans_radians(values) else log.warnings).append(
                f"The angles run from {values.min():.3g} to {values.max():.3g}, so they are read "
                "as radians. If they are degrees, add angle_unit=deg."
            )
        if not reach <= (np.radians(WIDEST_DEG) if unit == "rad" else WIDEST_DEG):
            raise PatterncraftError(
                f"Its angles reach {reach:g}, more than three turns. Check that the "
                "column holds angles, and their unit (option angle_unit)."
            )
        converted.append(Axis(name, np.degrees(values) if unit == "rad" else values))
    return converted


def _spans_radians(angles: FloatArray) -> bool:
    """Whether angles span half a turn or a whole one in radians, give or take a step."""
    span, step = np.ptp(angles), np.diff(np.unique(angles)).max()
    return bool(min(abs(span - np.pi), abs(span - 2 * np.pi)) <= 1.01 * step)
