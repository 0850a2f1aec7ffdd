"""Measured cuts as a pattern."""

from dataclasses import replace

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats.measured.decibels import ReadingLog, SeriesDb, in_decibels, note_repeats
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.selection import grouped, parts_of_level, plane_of
from patterncraft.formats.measured.series import Axis, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import FloatArray, from_db, to_db, wrap_deg

_STEEPEST_TILT_DEG = 30.0
_SPIKE_DB = 10.0


def cut_pattern(found: list[Series], options: ReadOptions, log: ReadingLog) -> RadiationPattern:
    """Return the pattern in one cut, or in an azimuth and an elevation cut."""
    options.forbid("boresight", "up", because="the table holds cuts; turn_deg and plane aim those")
    azimuth_series, elevation_series = _by_plane(found, options, log)
    cut, samples = _cut(azimuth_series, options, log)
    sign, sense = (-1, "clockwise") if options.sense == "cw" else (1, "counter-clockwise")
    log.assumptions.append(f"The angle is taken to rise {sense}, seen from above (option sense).")
    elevation_deg = elevation_db = None
    if elevation_series:
        log.assumptions.append(
            f"{_called(azimuth_series[0])!r} is read as the azimuth cut, and "
            f"{_called(elevation_series[0])!r} as the elevation cut (option plane)."
        )
        vertical, vertical_samples = _cut(elevation_series, options, log)
        elevation_deg = _elevations_deg(vertical, vertical_samples.axes[0].name, log)
        elevation_db = vertical.level_db
    return SampledPattern(
        sign * cut.angle_deg,
        cut.level_db,
        elevation_deg=elevation_deg,
        elevation_gain_db=elevation_db,
    ).with_info(level=samples.level)


def separate_sweeps(series: Series) -> list[Series]:
    """Split a cut that runs through the same angles again and finds another pattern there."""
    if len(series.axes) > 1:
        return [series]
    name, angles = series.axes[0]
    starts = np.flatnonzero(angles == angles[0])
    if starts.size < 2 or starts[1] < 8 or angles.size % starts[1] or starts.size > 100:
        return [series]
    sweeps, values = angles.reshape(-1, starts[1]), series.values.reshape(-1, starts[1])
    if (sweeps != sweeps[0]).any() or not np.isfinite(values).all():
        return [series]
    if np.median(np.ptp(values, axis=0)) <= 0.05 * np.ptp(values):
        return [series]
    return [
        replace(
            series,
            axes=(Axis(name, sweeps[0]),),
            values=row,
            entry=Label(f"{series.entry.text} sweep {n}".strip()),
        )
        for n, row in enumerate(values, 1)
    ]


def _by_plane(
    found: list[Series], options: ReadOptions, log: ReadingLog
) -> tuple[list[Series], list[Series]]:
    planes = grouped(found, plane_of)
    vertical, others = planes.get("elevation", []), planes.get("azimuth", []) + planes.get(None, [])
    if any(
        "total" in (series.column.polarisation, series.entry.polarisation)
        for series in planes.get(None, [])
    ):
        vertical, others = [], found
    if options.plane is not None:
        wanted = Label(f"{options.plane} plane" if options.plane == "e" else options.plane).plane
        if wanted is None:
            raise PatterncraftError(
                f"For cuts, plane is azimuth or elevation, not {options.plane!r}."
            )
        chosen, rest = (vertical, others) if wanted == "elevation" else (others, vertical)
        if not chosen:
            raise PatterncraftError(
                f"No cut is named as the {wanted} cut. Remove the option plane."
            )
        return chosen, rest
    if not others:
        log.warnings.append(
            f"{_called(vertical[0])!r} is named as an elevation cut, but serves as the azimuth cut "
            "because there is no other. If that is meant, add plane=elevation."
        )
        return vertical, []
    return others, vertical


def _called(series: Series) -> str:
    names = (series.column, series.entry, series.axes[0].name)
    return next((name.text for name in names if name.plane), series.column_label)


def _cut(found: list[Series], options: ReadOptions, log: ReadingLog) -> tuple[Cut, SeriesDb]:
    """Return the level along one cut, adding the powers if it is held as two polarisations."""
    parts, notes = parts_of_level(found, options)
    log.assumptions += notes
    cuts = []
    for part in parts:
        samples = _without_preamble(in_decibels(part, options, log), log)
        cuts.append(Cut.from_samples(samples.axes[0].values, samples.level_db))
        if samples.level_db.size > cuts[-1].level_db.size:
            note_repeats(samples, cuts[-1](samples.axes[0].values), log)
        _note_spike(cuts[-1], log)
    if len(cuts) == 1:
        return cuts[0], samples
    angle_deg = np.union1d(cuts[0].angle_deg, cuts[1].angle_deg)
    level_db = to_db(from_db(cuts[0](angle_deg)) + from_db(cuts[1](angle_deg)))
    return Cut.from_samples(angle_deg[~np.isnan(level_db)], level_db[~np.isnan(level_db)]), samples


def _without_preamble(samples: SeriesDb, log: ReadingLog) -> SeriesDb:
    """Drop a first row that is far out of an even sweep, such as a count of points."""
    name, angle_deg = samples.axes[0]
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


def _elevations_deg(cut: Cut, name: Label, log: ReadingLog) -> FloatArray:
    """Return a vertical cut's angles as elevations. Its beam is taken to be near the horizon."""

    def reaches_peak_near(angle_deg: float) -> bool:
        is_near = np.abs(wrap_deg(cut.angle_deg - angle_deg)) <= _STEEPEST_TILT_DEG
        return bool((cut.level_db[is_near] >= cut.level_db.max() - 1.0).any())

    if name.axis == "theta" and reaches_peak_near(90.0):
        log.assumptions.append("The elevation cut's theta is counted from the zenith.")
        return 90.0 - cut.angle_deg
    if reaches_peak_near(0.0):
        log.assumptions.append("The elevation cut's angle is taken to rise from the horizon.")
        return cut.angle_deg
    peak_deg = cut.angle_deg[cut.level_db.argmax()]
    log.warnings.append(
        f"The elevation cut peaks at {peak_deg:g} degrees, so its zero is taken as arbitrary and "
        "its peak is put on the horizon. Any tilt is lost; set it with downtilt_deg."
    )
    return cut.angle_deg - peak_deg
