"""A series in degrees and decibels, with a record of how its units were settled."""

from dataclasses import dataclass

import numpy as np

from patterncraft.antenna.pattern import Level
from patterncraft.errors import PatterncraftError
from patterncraft.formats import levels
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.measured.angles import in_degrees
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.scale import reference_dbi, unit_of
from patterncraft.formats.measured.series import Axis, ReadingLog, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import NO_FIELD_DB, FloatArray

_DISAGREEMENT_DB = 3.0
_BEAM_DEPTH_DB = 10.0
_FEWEST_CONTRADICTIONS, _STRAY_SHARE = 3, 0.01
"""Fewer contradicting samples than both of these are stray readings, and only warned of."""


@dataclass(frozen=True)
class SeriesDb:
    axes: list[Axis]
    """In degrees. There are two only if both are swept."""
    level_db: FloatArray
    level: Level


def in_decibels(
    series: Series, options: ReadOptions, log: ReadingLog, *, is_azimuth_cut: bool = False
) -> SeriesDb:
    axes = series.swept_axes
    has_level = ~np.isnan(series.values)
    known = has_level & np.logical_and.reduce([~np.isnan(axis.values) for axis in axes])
    if np.count_nonzero(known) < 3:
        raise PatterncraftError(f"{series.column_label!r} has fewer than 3 samples with angles.")
    values = series.values / series.column.steps_per_db
    if not known.all():
        if lost := np.count_nonzero(has_level & ~known):
            log.warnings.append(f"{lost} levels have no angle, and are left out.")
        if gaps := np.count_nonzero(~has_level & ~np.isnan(axes[0].values)):
            log.assumptions.append(
                f"{gaps} empty cells of {series.column_label!r} are passed over."
            )
        values, axes = values[known], [axis._replace(values=axis.values[known]) for axis in axes]
    axes = [in_degrees(axis, options, log, is_whole_turn=is_azimuth_cut) for axis in axes]
    unit, warning = (options.unit, None) if options.unit else unit_of(series, axes, values)
    log.warnings += [warning] if warning else []
    if options.unit is None and unit == "db" and (gain_dbi := reference_dbi(series)) is not None:
        unit, values = "dbi", values + gain_dbi
        log.assumptions.append(f"The title says that 0 dB stands for {gain_dbi:g} dBi.")
    log.assumptions.append(f"The levels are read as {levels.UNIT_WORDS[unit]} (option unit).")
    level_db = levels.in_db(values, unit)
    if level_db.max() >= -NO_FIELD_DB:
        raise PatterncraftError(
            f"The level at {axes[0].values[level_db.argmax()]:g} degrees is infinite, or too high "
            f"to be {levels.UNIT_WORDS[unit]}. Empty its cell, or check the option unit."
        )
    return SeriesDb(axes, level_db, _level(series.column, unit))


def note_repeats(
    samples: SeriesDb, mean_db: FloatArray, options: ReadOptions, log: ReadingLog
) -> None:
    """Say that repeats are averaged. Warn if a few disagree within the beam, and ask if more do."""
    log.assumptions.append("Levels at a repeated direction are averaged in power.")
    spread_db = np.abs(samples.level_db - mean_db) * (mean_db > np.nanmax(mean_db) - _BEAM_DEPTH_DB)
    if not np.nanmax(spread_db) > _DISAGREEMENT_DB or (options.entry or "").lower() == "mean":
        return
    where = ", ".join(f"{axis.values[np.nanargmax(spread_db)]:g}" for axis in samples.axes)
    fact = (
        f"Levels repeated at {where} degrees are {np.nanmax(spread_db):.1f} dB from their average."
    )
    fewest = max(_FEWEST_CONTRADICTIONS, _STRAY_SHARE * spread_db.size)
    if np.count_nonzero(spread_db > _DISAGREEMENT_DB) >= fewest and not options.entry:
        raise AmbiguityError(
            f"{fact} If the table holds several patterns, choose one with rows=FIRST:LAST.",
            [Answer("they are noisy readings of one pattern", {"entry": "mean"})],
        )
    log.warnings.append(f"{fact} If the table holds several patterns, choose one with rows=.")


def _level(name: Label, unit: str) -> Level:
    if levels.level_of(unit) == "relative":
        return "relative"
    if name.has(r"reali[sz]ed\w*"):
        return "realized_gain"
    return "directivity" if name.has(r"directivity|dir") else "gain"
