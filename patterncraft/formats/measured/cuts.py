"""Measured cuts as a pattern."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.far_field.polarisation import co_polar_index
from patterncraft.formats.measured.angles import check_overlap, elevations_deg, sense_of
from patterncraft.formats.measured.candidates import (
    Chosen,
    choose_levels,
    polarisation_of,
    wants_sum,
)
from patterncraft.formats.measured.decibels import SeriesDb, in_decibels, note_repeats
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.selection import grouped, plane_of
from patterncraft.formats.measured.series import Axis, ReadingLog, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import NO_FIELD_DB, FloatArray, from_db, to_db, wrap_deg

_STEEPEST_TILT_DEG = 30.0
_SPIKE_DB = 10.0
_SAME_PEAK_DB = 3.0
"""How near the peaks of a bare "H" and "V" must be for them to be two cuts through one beam."""


class _Levels(NamedTuple):
    """One plane's cuts."""

    total: Cut
    samples: SeriesDb
    polarisations: list[Cut]
    """The co-polar and the cross-polar cut, or none."""


def cut_pattern(found: list[Series], options: ReadOptions, log: ReadingLog) -> RadiationPattern:
    """Return the pattern in one cut, or in an azimuth and an elevation cut."""
    options.forbid("boresight", "up", because="the table holds cuts; turn_deg and plane aim those")
    azimuth_series, elevation_series = _by_plane(found, options, log)
    chosen = choose_levels(azimuth_series, found, options, log)
    across = _levels(chosen, options, log, is_azimuth=options.plane not in ("e", "elevation"))
    sign = sense_of(chosen.summed[0], across.samples.axes[0].name, options, log)
    upward, to_elevation = None, lambda angle_deg: angle_deg
    if elevation_series:
        vertical = choose_levels(elevation_series, found, options, log)
        upward = _levels(vertical, options, log, is_azimuth=False)
        names = _called(chosen.summed[0]), _called(vertical.summed[0])
        is_bare = not _is_named_cut(vertical.summed[0]) and options.plane is None
        if (
            is_bare
            and abs(across.total.level_db.max() - upward.total.level_db.max()) > _SAME_PEAK_DB
        ):
            option = "column" if chosen.summed[0].entry == vertical.summed[0].entry else "entry"
            raise AmbiguityError(
                "{!r} and {!r} could be two polarisations or two cuts.".format(*names),
                [
                    Answer("they are two polarisations", {option: "total"}),
                    Answer("they are the azimuth and the elevation cut", {"plane": "azimuth"}),
                ],
            )
        log.assumptions.append(
            "{!r} is read as the azimuth cut, and {!r} as the elevation cut (option plane).".format(
                *names
            )
        )
        log.choices.append("azimuth cut {!r}, elevation cut {!r}".format(*names))
        to_elevation = _elevation_scale(upward.total, upward.samples.axes[0].name, options, log)
    else:
        options.forbid("vertical_zero", "vertical_sense", because="the table has no elevation cut")

    def pattern(cut: Cut, vertical: Cut | None) -> SampledPattern:
        return SampledPattern(
            sign * cut.angle_deg,
            cut.level_db,
            elevation_deg=None if vertical is None else to_elevation(vertical.angle_deg),
            elevation_gain_db=None if vertical is None else vertical.level_db,
            level=across.samples.level,
        )

    verticals = upward.polarisations if upward and upward.polarisations else [None, None]
    parts = [pattern(*cuts) for cuts in zip(across.polarisations, verticals, strict=False)]
    total = pattern(across.total, upward.total if upward else None)
    return total.with_info(co_polar=parts[0], cross_polar=parts[1]) if parts else total


def _by_plane(
    found: list[Series], options: ReadOptions, log: ReadingLog
) -> tuple[list[Series], list[Series]]:
    planes = grouped(found, plane_of)
    vertical, others = planes.get("elevation", []), planes.get("azimuth", []) + planes.get(None, [])
    has_total = any(polarisation_of(series) == "total" for series in planes.get(None, []))
    if (has_total or wants_sum(options)) and not any(map(_is_named_cut, vertical)):
        vertical, others = [], found
    if options.plane is not None:
        wanted = Label(f"{options.plane} plane" if options.plane == "e" else options.plane).plane
        if wanted is None:
            raise PatterncraftError(
                f"For cuts, plane is azimuth or elevation, not {options.plane!r}."
            )
        if wanted == "elevation" and not vertical:
            raise PatterncraftError(
                "No cut is named as the elevation cut. Remove the option plane."
            )
        return (vertical, others) if wanted == "elevation" or not others else (others, vertical)
    if others:
        return others, vertical
    fact = f"{_called(vertical[0])!r} is named as an elevation cut, and there is no azimuth cut."
    if not _is_named_cut(vertical[0]):
        fact = f"{_called(vertical[0])!r} may be an elevation cut, or a polarisation."
    if not (options.column or options.entry):
        raise AmbiguityError(
            f"{fact} To join it to one, name the azimuth cut's file and add elevation_file=FILE.",
            [Answer("it is to be ranked as the azimuth cut", {"plane": "elevation"})],
        )
    log.warnings.append(f"{fact} It serves as the azimuth cut. To confirm, add plane=elevation.")
    return vertical, []


def _is_named_cut(series: Series) -> bool:
    names = (series.column, series.entry, series.place, series.axes[0].name)
    return bool(series.stated_plane or names[-1].stated_axis or any(name.cut for name in names))


def _called(series: Series) -> str:
    names = (series.column, series.entry, series.place, series.axes[0].name)
    named = [name.text for name in names if name.cut] + [name.text for name in names if name.plane]
    return " ".join((named or [series.column_label])[0].split())[:40]


def _levels(chosen: Chosen, options: ReadOptions, log: ReadingLog, *, is_azimuth: bool) -> _Levels:
    """Return the level along one cut, adding the powers if it is held as two polarisations."""
    cuts = []
    for series in chosen.summed:
        samples = in_decibels(series, options, log, is_azimuth_cut=is_azimuth)
        samples = _without_preamble(samples, log)
        check_overlap(series.swept_axes[0], samples.axes[0].values, samples.level_db, options)
        cuts.append(Cut.from_samples(samples.axes[0].values, samples.level_db))
        if samples.level_db.size > cuts[-1].level_db.size:
            note_repeats(samples, cuts[-1](samples.axes[0].values), options, log)
    total = cuts[0]
    if len(cuts) == 2:
        angle_deg = np.union1d(cuts[0].angle_deg, cuts[1].angle_deg)
        level_db = to_db(from_db(cuts[0](angle_deg)) + from_db(cuts[1](angle_deg)))
        total = Cut.from_samples(angle_deg[~np.isnan(level_db)], level_db[~np.isnan(level_db)])
    _note_spike(total, log)
    parts = [
        Cut.from_samples(each.axes[0].values, each.level_db)
        for each in chosen.polarisations_db(samples.level, options)
    ]
    if parts and not chosen.is_co_first:
        index = co_polar_index(parts[0].level_db, parts[1].level_db)
        parts = [] if index is None else [parts[index], parts[1 - index]]
    has_field = all(part.level_db.max() > NO_FIELD_DB for part in parts)
    return _Levels(total, samples, parts if has_field else [])


def _without_preamble(samples: SeriesDb, log: ReadingLog) -> SeriesDb:
    """Drop a first row that is far out of an even sweep, such as a count of points."""
    name, angle_deg, _ = samples.axes[0]
    steps_deg = np.abs(wrap_deg(np.diff(angle_deg)))
    if steps_deg.size < 10 or not np.allclose(steps_deg[1:], steps_deg[1]):
        return samples
    if not steps_deg[0] > 3 * steps_deg[1] > 0:
        return samples
    log.warnings.append(
        f"The first row, at {angle_deg[0]:g} degrees, is out of sequence and is left out."
    )
    return SeriesDb([Axis(name, angle_deg[1:])], samples.level_db[1:], samples.level)


def _note_spike(cut: Cut, log: ReadingLog) -> None:
    peak = int(cut.level_db.argmax())
    rise_db = cut.level_db[peak] - cut.level_db.take([peak - 1, peak + 1], mode="wrap").max()
    if rise_db > _SPIKE_DB:
        log.warnings.append(
            f"The peak at {cut.angle_deg[peak]:g} degrees is one sample, {rise_db:.0f} dB above "
            "its neighbours. Check that row, or measure in finer steps."
        )
    elif (rest_db := np.unique(cut.level_db[cut.level_db != 0])).size > 8 and (
        rest_db.max() < -_SPIKE_DB and cut.level_db[peak] == 0
    ):
        log.warnings.append(
            f"Some levels are exactly 0 dB and all others {rest_db.max():.0f} dB or less. If 0 "
            "means not measured, empty those cells."
        )


def _elevation_scale(
    cut: Cut, name: Label, options: ReadOptions, log: ReadingLog
) -> Callable[[FloatArray], FloatArray]:
    """Return what makes a vertical cut's angles elevations. Its beam is near the horizon."""

    def reaches_peak_near(angle_deg: float) -> bool:
        is_near = np.abs(wrap_deg(cut.angle_deg - angle_deg)) <= _STEEPEST_TILT_DEG
        return bool((cut.level_db[is_near] >= cut.level_db.max() - 1.0).any())

    zero = options.vertical_zero
    if zero is None and name.axis == "theta" and reaches_peak_near(90.0):
        zero = "zenith"
    elif zero is None and reaches_peak_near(0.0):
        zero = "horizon"
    if zero is not None:
        return partial(elevations_deg, zero=zero, name=name, options=options, log=log)
    peak_deg = cut.angle_deg[cut.level_db.argmax()]
    log.warnings.append(
        f"The elevation cut peaks at {peak_deg:g} degrees, so its zero is taken as arbitrary and "
        "its peak is put on the horizon. Any tilt is lost. If the angle counts from the zenith, "
        "add vertical_zero=zenith; otherwise set the tilt with downtilt_deg."
    )
    return lambda angle_deg: elevations_deg(angle_deg - peak_deg, "horizon", name, options, log)
