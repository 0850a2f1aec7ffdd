"""Our own CSV format, which docs/formats.md defines. It survives a trip through a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from typing import Any, get_args

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.sampled.sphere import SpherePattern, distinct_angles
from patterncraft.antenna.transforms import tilted
from patterncraft.formats import sampling
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.delimited import Dialect
from patterncraft.formats.text.numbers import finite_number, read_numbers
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

VERSION = 2
"""The latest version. A pattern that needs nothing new is still written as version 1."""

_MARK = "patterncraft_pattern"
_MARK_LINE = re.compile(rf'^[ \t,;"]*?{_MARK}"?( *[\t,;|]| )', re.I | re.M)
_OWN_ROW = re.compile(
    rf'^"?(is_reconstruction|is_reference|level\W+({"|".join(get_args(Level))})\W*$)', re.I | re.M
)
_WORD_LINE = re.compile(r'\n[ \t,;"]*+[A-Za-z]')
_AZIMUTH = ("azimuth_deg", "gain_db")
_ELEVATION = ("elevation_deg", "gain_db")
_SPHERE = ("azimuth_deg", "elevation_deg", "gain_db")
_NUMBER_KEYS = ("frequency_mhz", "downtilt_deg", "cut_elevation_deg", "electrical_tilt_deg")
_TEXT_KEYS = ("name", "antenna_model")
_POLARISATIONS = ("co_polar", "cross_polar")
_FLAG_KEYS = ("is_reconstruction", "is_reference")
_FLAGS = {"yes": True, "true": True, "no": False, "false": False}
_LIST_KEYS = {"note": "assumptions", "warning": "warnings"}
_MOST_GRID_POINTS = 50_000_000

Sections = dict[tuple[str, ...], FloatArray]


def write(pattern: RadiationPattern) -> bytes:
    """Return a pattern as the content of a file."""
    info = pattern.info
    if info.downtilt_deg:  # the samples are those of the upright antenna
        pattern = tilted(pattern, -info.downtilt_deg)
    parts = {key: part for key in _POLARISATIONS if (part := getattr(pattern.info, key))}
    has_tilt = info.electrical_tilt_deg is not None
    rows: list[Iterable[object]] = [(_MARK, VERSION if parts or has_tilt else 1)]
    rows.append(("name", _as_text(pattern.name)))
    if has_tilt and info.antenna_model:
        rows.append(("antenna_model", _as_text(info.antenna_model)))
    is_sphere = sampling.is_sphere(pattern)
    sections: Sections
    if is_sphere:
        samples, cut_elevation_deg = sampling.sphere_rows(pattern)
        sections = {_SPHERE: samples}
    else:
        sections, cut_elevation_deg = _cut_sections(pattern), None
    numbers = (info.frequency_mhz, info.downtilt_deg, cut_elevation_deg, info.electrical_tilt_deg)
    rows += [(k, f"{v:.12g}") for k, v in zip(_NUMBER_KEYS, numbers, strict=True) if v is not None]
    rows.append(("level", info.level))
    rows += [(key, "yes" if getattr(info, key) else "no") for key in _FLAG_KEYS]
    for key, name in _LIST_KEYS.items():
        rows += [(key, _as_text(text)) for text in getattr(info, name)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    text.write(_sections_text(sections))
    for key, part in parts.items():
        sections = {_SPHERE: sampling.rows_at(part, samples)} if is_sphere else _cut_sections(part)
        text.write(f"polarisation,{key}\n{_sections_text(sections)}")
    text.write("end\n")
    # Excel takes a file for UTF-8 only if it has a byte-order mark.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig", "replace")


def _cut_sections(pattern: RadiationPattern) -> Sections:
    sections: Sections = {_AZIMUTH: sampling.azimuth_rows(pattern)}
    if pattern.has_elevation:
        sections[_ELEVATION] = sampling.elevation_rows(pattern)
    return sections


def _sections_text(sections: Sections) -> str:
    text = ""
    for names, table in sections.items():
        line = ",".join(["%.10g"] * len(names)) + "\n"
        text += ",".join(names) + "\n"
        text += line * len(table) % tuple((table.round(6) + 0.0).ravel().tolist())
    return text


def _as_text(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would take for a formula, number or date."""
    text = " ".join(text.split())
    months = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
    converts = re.fullmatch(rf"true|false|({months})[a-z]*\W*\d[\d\W]*", text, re.I)
    return text if text[:1].isalpha() and not converts else "'" + text


def read(source: Source, options: ReadOptions) -> list[Reading]:
    facts: dict[str, Any] = {"assumptions": (), "warnings": ()}
    sections: Sections = {}
    parts = {"total": sections}
    for cells, index, stop in _keyed_rows(source):
        key, value = cells[0].lower(), ", ".join(cells[1:])
        names = tuple(cell.lower() for cell in cells)
        if names in (_AZIMUTH, _ELEVATION, _SPHERE) and names not in sections:
            sections[names] = read_numbers(source, index + 1, stop, columns=len(names))
        elif key == "polarisation" and sections and value.lower() in {*_POLARISATIONS} - {*parts}:
            sections = parts[value.lower()] = {}
        elif key == "end":
            frequency_mhz = facts.pop("frequency_mhz", None)
            return [Reading(frequency_mhz, lambda: _pattern(source, parts, facts))]
        elif parts["total"]:
            raise source.error(f"{quoted(source.lines[index])} is no row of samples.", index + 1)
        elif key in _LIST_KEYS:
            facts[_LIST_KEYS[key]] += (value.removeprefix("'"),)
        elif key == _MARK:
            if finite_number(value) not in range(1, VERSION + 1):
                raise source.error(
                    f"The file is of version {quoted(value)}, and this patterncraft reads up to "
                    f"version {VERSION}. Update patterncraft.",
                    index + 1,
                )
        elif value:
            facts[key] = _fact(source, key, value, index + 1)
    raise source.error("The closing row 'end' is missing, so the file is cut short. Copy it again.")


def _keyed_rows(source: Source) -> Iterator[tuple[list[str], int, int]]:
    """Yield each row that starts with a word: its cells, its index and that of the next one."""
    mark = _MARK_LINE.search(source.head)
    if mark is None:
        raise source.error(
            f"The first row of a patterncraft CSV must be '{_MARK},1' or '{_MARK},2'. "
            "Restore it, or add format=table to read the samples alone."
        )
    dialect = Dialect(mark[1].strip(" ") or None)
    places = [mark.start(), *(word.end() for word in _WORD_LINE.finditer(source.text, mark.end()))]
    steps = (source.text.count("\n", *span) for span in pairwise([0, *places]))
    keyed = list(accumulate(steps))
    for index, stop in zip(keyed, [*keyed[1:], len(source.lines)], strict=False):
        yield [cell for cell in dialect.split(source.lines[index]) if cell], index, stop


def _fact(source: Source, key: str, text: str, line: int) -> object:
    value: object
    if key in _TEXT_KEYS:
        return text.removeprefix("'")
    if key in _NUMBER_KEYS:
        value, expected = finite_number(text), "a number"
    elif key in _FLAG_KEYS:
        value, expected = _FLAGS.get(text.lower()), "yes or no"
    elif key == "level":
        value = text.lower() if text.lower() in get_args(Level) else None
        expected = "one of " + ", ".join(get_args(Level))
    else:
        raise source.error(f"The key {quoted(key)} is not known. For a remark, use 'note'.", line)
    if value is None:
        raise source.error(f"{key} must be {expected}, not {quoted(text)}.", line)
    return value


def _pattern(source: Source, parts: dict[str, Sections], facts: dict[str, Any]) -> RadiationPattern:
    facts = dict(facts)
    downtilt_deg = facts.pop("downtilt_deg", None)
    cut_elevation_deg, level = facts.pop("cut_elevation_deg", None), facts.get("level", "relative")
    patterns = {
        key: _upright(source, sections, cut_elevation_deg).with_info(level=level)
        for key, sections in parts.items()
    }
    pattern = patterns.pop("total").with_info(**facts, **patterns)
    return pattern if downtilt_deg is None else tilted(pattern, downtilt_deg)


def _upright(
    source: Source, sections: Sections, cut_elevation_deg: float | None
) -> RadiationPattern:
    if (
        sections.keys() == {_SPHERE}
        and sections[_SPHERE].size
        and np.isfinite(sections[_SPHERE]).all()
    ):
        azimuth_deg, elevation_deg, gain_db = sections[_SPHERE].T
        (azimuths, columns), (elevations, rows) = map(distinct_angles, (azimuth_deg, elevation_deg))
        if elevations.size * azimuths.size > _MOST_GRID_POINTS:
            raise source.error("The sphere's directions do not lie on a grid.")
        grid_db = np.full((elevations.size, azimuths.size), np.nan)
        grid_db[rows, columns] = gain_db
        return SpherePattern(azimuths, elevations, grid_db, cut_elevation_deg=cut_elevation_deg)
    if _AZIMUTH not in sections or _SPHERE in sections:
        raise source.error(
            f"It needs finite samples under either '{','.join(_AZIMUTH)}' or '{','.join(_SPHERE)}'."
        )
    elevation = sections.get(_ELEVATION)
    return SampledPattern(
        *sections[_AZIMUTH].T,
        elevation_deg=None if elevation is None else elevation[:, 0],
        elevation_gain_db=None if elevation is None else elevation[:, 1],
    )


def recognises(source: Source) -> bool:
    """Its keys give it away too, so that a lost first row does not make it a plain table."""
    if source.mentions(_MARK):
        return bool(_MARK_LINE.search(source.head) or _OWN_ROW.search(source.head))
    return source.mentions("gain_db") and bool(_OWN_ROW.search(source.head))


FORMAT = Format("patterncraft", recognises, read)
