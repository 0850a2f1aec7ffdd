"""Measured tables, for which there is no standard: pairs, side-by-side cuts, long tables, matrices.

`headings` and `roles` work out what each column is, and `series` takes the table apart into levels
against angles. `selection` picks those that make the pattern, `scale` and `decibels` work out their
units, and `cuts` or `spheres` builds it.
"""

from functools import partial

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.measured import cuts, selection, spheres
from patterncraft.formats.measured.decibels import ReadingLog
from patterncraft.formats.measured.series import Series, read_series
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.source import Source

_OPTIONS = ("column", "entry", "unit", "angle_unit", "plane", "sense", "boresight", "up")


def read(source: Source, options: ReadOptions) -> list[Reading]:
    found, warnings = _all_series(source)
    by_frequency = selection.grouped(selection.as_asked(found, options), lambda t: t.frequency_mhz)
    if len(by_frequency) > 1 and (unlabelled := by_frequency.pop(None, None)):
        warnings.append(f"{unlabelled[0].column_label!r} has no frequency, and is left out.")
    return [
        Reading(frequency_mhz, partial(_pattern, group, options, warnings, source))
        for frequency_mhz, group in by_frequency.items()
    ]


def choices(source: Source, option: str) -> list[int]:
    found, _ = _all_series(source)
    if option == "column":
        return sorted({series.column_number for series in found})
    return list(range(1, len({series.entry.text for series in found}) + 1))


def _all_series(source: Source) -> tuple[list[Series], list[str]]:
    found, warnings = read_series(source)
    return [sweep for series in found for sweep in cuts.separate_sweeps(series)], warnings


def _pattern(
    found: list[Series], options: ReadOptions, warnings: list[str], source: Source
) -> RadiationPattern:
    log = ReadingLog(warnings=list(warnings))
    whole = selection.joined(found)
    if surfaces := [series for series in whole if len(series.swept_axes) == 2]:
        pattern = spheres.sphere_pattern(surfaces, options, log)
    else:
        pattern = cuts.cut_pattern(whole, options, log)
    asked = ((options.entry, found[0].entry.text), (options.column, found[0].column_label))
    parts = [label for option, label in asked if option and option.startswith("#")]
    return pattern.with_info(
        name=" ".join([source.stem, *parts]),
        assumptions=(*dict.fromkeys(log.assumptions), *pattern.info.assumptions),
        warnings=(*dict.fromkeys(log.warnings), *pattern.info.warnings),
    )


FORMAT = Format("table", lambda _: True, read, options=_OPTIONS, aim=True, choices=choices)
