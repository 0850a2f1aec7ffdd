"""The table format: from a file, its sheets and any second file to a reading for each frequency."""

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, listed
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.measured import cuts, selection, spheres
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.layout.roles import NoPatternError
from patterncraft.formats.measured.repeats import separate_repeats
from patterncraft.formats.measured.series import ReadingLog, Series, read_series
from patterncraft.formats.options import LAYOUT, ReadOptions
from patterncraft.formats.reader import Format, Reading, noting_choice
from patterncraft.formats.spec.discovery import azimuth_partner, cut_in_name
from patterncraft.formats.text.source import Source, joint_hash

_OPTIONS = (
    *("column", "entry", "unit", "angle_unit", "plane", "sense", "boresight", "up"),
    *("vertical_zero", "vertical_sense", "elevation_file", *LAYOUT),
)
_CLOCKWISE_SUFFIXES = (".az", ".ant", ".msi", ".pln", ".adf")
"""A planning file that is too damaged for its own reader still counts clockwise."""


def read(source: Source, options: ReadOptions) -> list[Reading]:
    if options.sense is None and source.suffix in _CLOCKWISE_SUFFIXES:
        options = replace(options, sense="cw")
    log, name, sha256 = ReadingLog(), source.stem, None
    with _showing_rows(log):
        found = selection.as_asked(_all_series(source, options, log), options)
        if options.elevation_file is not None:
            second = Source(Path(options.elevation_file))
            found = _as_cut(found, "azimuth", source)
            found += _as_cut(_second_file(second, options, log), "elevation", second)
            sha256 = joint_hash([source.sha256, second.sha256])
            if named := cut_in_name(source.stem):
                name = named.rest or source.path.parent.name
    by_frequency = selection.grouped(found, lambda series: series.frequency_mhz)
    unlabelled = by_frequency.pop(None, []) if len(by_frequency) > 1 else []
    # What has no frequency may belong to any of them, so it stays a candidate at each.
    build = partial(_pattern, options=options, log=log, source=source, name=name, sha256=sha256)
    return [Reading(mhz, partial(build, group + unlabelled)) for mhz, group in by_frequency.items()]


def choices(source: Source, option: str, options: ReadOptions | None = None) -> list[int]:
    found = _all_series(source, options or ReadOptions(), ReadingLog())
    if option == "column":
        return sorted({series.column_number for series in found})
    return list(range(1, len({series.entry.text for series in found}) + 1))


@contextmanager
def _showing_rows(log: ReadingLog) -> Iterator[None]:
    """Give each refusal the table's first rows, as they were understood."""
    try:
        yield
    except AmbiguityError as error:
        error.preview = error.preview or log.preview
        raise
    except PatterncraftError as error:
        raise AmbiguityError(str(error), preview=log.preview) from None


def _all_series(source: Source, options: ReadOptions, log: ReadingLog) -> list[Series]:
    """Return the series on every sheet. With several, a sheet's name is part of each entry's."""
    sheets = [source, *(source.on_sheet(sheet.name) for sheet in source.other_sheets)]
    read: dict[str, list[Series]] = {}
    refusals: dict[str, NoPatternError] = {}
    for sheet in sheets:
        name = sheet.sheet.name if sheet.sheet else ""
        try:
            read[name] = read_series(sheet, options, log)
        except NoPatternError as error:
            refusals[name] = error
        except PatterncraftError as error:
            if len(sheets) == 1:
                raise
            raise _sheet_question(
                f"The sheet {name!r} is not understood. {error}", sheets
            ) from None
    if not read:
        raise next(iter(refusals.values()))
    if unclear := [name for name, error in refusals.items() if error.answers]:
        cause = f"The sheet {unclear[0]!r} is not understood, and could hold another pattern."
        raise _sheet_question(cause, sheets)
    if refusals:
        log.assumptions.append(f"No pattern is on the sheet {listed(map(repr, refusals))}.")
    if len(read) == 1 < len(source.sheets):
        log.choices.append(f"sheet {next(iter(read))!r}")
    in_name = cut_in_name(source.stem) if source.is_file else None
    found = []
    for name, on_sheet in read.items():
        sheet_name = Label(name)
        is_elevation = in_name and in_name.plane == "elevation" and in_name.is_plain
        place = sheet_name if sheet_name.plane else Label(source.stem if is_elevation else "")
        if not (name or place.text):
            found += on_sheet
            continue
        for series in on_sheet:
            entry = Label(f"{name} {series.entry.text}".strip()) if len(read) > 1 else series.entry
            found.append(
                replace(
                    series,
                    sheet=name,
                    entry=entry,
                    place=series.place if series.place.text else place,
                    frequency_mhz=series.frequency_mhz or sheet_name.frequency_mhz,
                )
            )
    return found if (options.entry or "").lower() == "mean" else separate_repeats(found, log)


def _sheet_question(cause: str, sheets: list[Source]) -> AmbiguityError:
    names = [sheet.sheet.name for sheet in sheets if sheet.sheet]
    return AmbiguityError(
        cause, (Answer(f"the pattern is on the sheet {name!r}", {"sheet": name}) for name in names)
    )


def _second_file(source: Source, options: ReadOptions, log: ReadingLog) -> list[Series]:
    """Return the elevation file's series. It is taken to be laid out like the first."""
    try:
        found = _all_series(source, replace(options, rows=None), log)
        has_entries = any(series.entry.text for series in found)
        return selection.as_asked(found, options if has_entries else replace(options, entry=None))
    except AmbiguityError as error:
        cause = f"In {source.path.name}: {error.cause}"
        raise AmbiguityError(cause, error.answers, error.preview) from None


def _as_cut(found: list[Series], plane: str, source: Source) -> list[Series]:
    if any(len(series.swept_axes) > 1 for series in selection.joined(found)):
        raise PatterncraftError(
            f"{source.path.name} holds more than one cut, so elevation_file does not apply."
        )
    return [replace(series, stated_plane=plane, place=Label(source.path.name)) for series in found]


def _pattern(
    found: list[Series],
    *,
    options: ReadOptions,
    log: ReadingLog,
    source: Source,
    name: str,
    sha256: str | None,
) -> RadiationPattern:
    log = copy.deepcopy(log)
    with _showing_rows(log):
        whole = selection.joined(found)
        if surfaces := [series for series in whole if len(series.swept_axes) == 2]:
            if len(surfaces) < len(whole):
                log.choices.append("the sphere, not the cuts beside it")
            pattern = spheres.sphere_pattern(surfaces, options, log)
        else:
            pattern = _cut_pattern(whole, source, options, log)
    asked = ((options.entry, found[0].entry.text), (options.column, found[0].column_label))
    parts = [label for option, label in asked if option and option.startswith("#")]
    chosen = [repr(label[:40]) for option, label in asked if option and label and not log.choices]
    return noting_choice(pattern, *chosen, *log.choices).with_info(
        name=" ".join([name, *parts]),
        sha256=sha256,
        assumptions=(*dict.fromkeys(log.assumptions), *pattern.info.assumptions),
        warnings=(*dict.fromkeys(log.warnings), *pattern.info.warnings),
    )


def _cut_pattern(
    found: list[Series], source: Source, options: ReadOptions, log: ReadingLog
) -> RadiationPattern:
    """Return the cuts' pattern. Ask if the file may be the other half of one beside it."""
    partner = azimuth_partner(source.path) if source.is_file and not options.plane else None
    if partner is None or len(set(map(selection.plane_of, found))) > 1:
        return cuts.cut_pattern(found, options, log)
    raise AmbiguityError(
        f"Its name says that it may be the elevation cut of the antenna in {partner.name}.",
        [
            Answer("it is", {"file": str(partner), "elevation_file": str(source.path)}),
            Answer("it is to be ranked alone, as an azimuth cut", {"plane": "azimuth"}),
        ],
    )


FORMAT = Format("table", lambda _: True, read, options=_OPTIONS, aim=True, choices=choices)
