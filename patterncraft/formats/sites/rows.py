"""The cells of a site list as numbers in metres, degrees and dBm."""

import math
import re
from typing import NamedTuple

from patterncraft.errors import PatterncraftError, require_number
from patterncraft.formats.options import option_number
from patterncraft.formats.sites.columns import Column, Columns
from patterncraft.formats.sites.headers import QUANTITIES, UNITS, plain
from patterncraft.formats.sites.table import SiteTable, cell, row_numbers
from patterncraft.formats.text.delimited import TextRow
from patterncraft.formats.text.numbers import finite_number
from patterncraft.formats.text.source import quoted

_EMPTY = {"", "-", "--", "\u2014", "na", "n/a", "#n/a", "nan", "null", "none"}
_SUMMARY_WORDS = {"total", "grand total", "sum", "mean", "average"}
_FEWEST_CELLS = 3
_HIGHEST_M = 600.0
_RANGES = {
    "x": (-1e8, 1e8, "metres"),
    "y": (-1e8, 1e8, "metres"),
    "height": (0.0, _HIGHEST_M, "metres above the ground"),
    "azimuth": (-360.0, 360.0, "degrees"),
    "downtilt": (-45.0, 45.0, "degrees below the horizon"),
    "electrical_tilt": (-45.0, 45.0, "degrees below the horizon"),
    "power": (-10.0, 70.0, "dBm"),
}
_HEMISPHERES = {"latitude": "ns", "longitude": "ew"}
_UNIT_AFTER = re.compile(r"(.*\d)\s*([a-z]+|[\u00b0\u00ba\u02da])", re.I)
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MARK = r"[\s:\u00b0\u00ba\u02da'\"\u2019\u201d\u2032\u2033]"
_SEXAGESIMAL = re.compile(
    rf"([-+\u2212nsew]?)\s*{_PART}(?:{_MARK}+{_PART})?(?:{_MARK}+{_PART})?{_MARK}*([nsew]?)", re.I
)


class SiteRow(NamedTuple):
    """One row of a list. Until it is projected, ``east`` and ``north`` may be in degrees."""

    line: int
    site: str
    east: float
    north: float
    height_m: float
    azimuth_deg: float
    downtilt_deg: float
    electrical_tilt_deg: float
    power_dbm: float | None


def read_site_rows(table: SiteTable, columns: Columns) -> list[SiteRow]:
    """Return every row that describes a sector, or raise for the first that cannot."""
    east, north = ("x", "y") if "x" in columns else ("longitude", "latitude")
    default_height_m = _default_height_m(table)
    rows: list[SiteRow] = []
    gaps: dict[str, list[int]] = {}
    for row in table.rows:
        texts = {key: cell(row, column.place) for key, column in columns.items()}
        site = " ".join(texts.pop("site", "").split())
        has_numbers = len(row.cells) >= _FEWEST_CELLS and re.search(r"\d", "".join(texts.values()))
        if not has_numbers or plain(row.cells[0]).rstrip(":") in _SUMMARY_WORDS:
            gaps.setdefault("sector", []).append(row.line)
            continue
        _check_width(table, row)
        values = {key: _number(table, row, key, columns[key]) for key in texts}
        if rows and values[east] is None and values[north] is None and site in ("", rows[-1].site):
            gaps.setdefault("position", []).append(row.line)
            values |= {east: rows[-1].east, north: rows[-1].north}
            if not site and values.get("height") is None:
                values["height"] = rows[-1].height_m
            site = rows[-1].site
        for key in ("height", "downtilt", "electrical_tilt", "power"):
            if key in columns and (values[key] is None or (key == "height" and not values[key])):
                gaps.setdefault(key, []).append(row.line)
        values["height"] = values.get("height") or default_height_m
        for key in (east, north, "height", "azimuth"):
            _require(table, row, key, values[key])
        known = {key: value for key, value in values.items() if value is not None}
        rows.append(
            SiteRow(
                line=row.line,
                site=site,
                east=known[east],
                north=known[north],
                height_m=known["height"],
                azimuth_deg=known["azimuth"] % 360.0,
                downtilt_deg=known.get("downtilt", 0.0),
                electrical_tilt_deg=known.get("electrical_tilt", 0.0),
                power_dbm=known.get("power"),
            )
        )
    if not rows:
        raise table.error(
            "No row with a sector is left. Check the rows below the header and any filters."
        )
    _describe_gaps(table, gaps, default_height_m, has_heights="height" in columns)
    return rows


def _default_height_m(table: SiteTable) -> float | None:
    key = "default_height_m"
    if key not in table.options:
        return None
    return require_number(key, option_number(key, table.options[key]), above=0, at_most=_HIGHEST_M)


def _check_width(table: SiteTable, row: TextRow) -> None:
    has_more = any(finite_number(text) is not None for text in row.cells[len(table.header) :])
    if has_more or (table.is_blank_separated and len(row.cells) != len(table.header)):
        raise table.error(
            f"It has {len(row.cells)} cells, but the header names {len(table.header)}, so its "
            "values may be in the wrong columns. Give every column a name, and put quotes around "
            "a cell that holds the separator.",
            row.line,
        )


def _require(table: SiteTable, row: TextRow, key: str, value: float | None) -> None:
    if value is not None:
        return
    others = ", give all such rows one with default_height_m=30" if key == "height" else ""
    raise table.error(
        f"The {QUANTITIES[key].words} is missing. Fill it in{others}, or leave the row out with "
        f"{table.skip_option(row.line)}.",
        row.line,
    )


def _number(table: SiteTable, row: TextRow, key: str, column: Column) -> float | None:
    """Return a cell's value in its quantity's first unit, or None if the cell is empty."""
    text, unit, quantity = cell(row, column.place), column.unit, QUANTITIES[key]
    if plain(text) in _EMPTY:
        return None

    def fault(what: str) -> PatterncraftError:
        return table.error(
            f"{quoted(text)} in the column '{column.header}' {what}. Correct it, or leave the row "
            f"out with {table.skip_option(row.line)}.",
            row.line,
        )

    decimal = table.decimal if key in ("x", "y") else None  # nothing else reaches thousands
    number = finite_number(text, decimal)
    if number is None and key in _HEMISPHERES:
        number = _sexagesimal_deg(text, _HEMISPHERES[key])
    if number is None and (match := _UNIT_AFTER.fullmatch(text[:100])):
        unit = UNITS.get(match[2].lower(), "") if match[2].isascii() else "deg"
        number = finite_number(match[1], decimal) if unit in quantity.units else None
    if number is None:
        raise fault(f"is no {quantity.words}")
    if unit == "w":
        number = 10 * math.log10(number) if number > 0 else -math.inf
    number = number + 30.0 if unit in ("w", "dbw") else number * quantity.units[unit]
    if key in _RANGES:
        low, high, words = _RANGES[key]
        if not low <= number <= high:
            raise fault(f"is not between {low:g} and {high:g} {words}")
    return number


def _sexagesimal_deg(text: str, hemispheres: str) -> float | None:
    """Return an angle written with minutes and seconds or a hemisphere, as in 52°22'12.5"N."""
    match = _SEXAGESIMAL.fullmatch(text.strip())
    if not match:
        return None
    before, *parts, after = match.groups()
    mark = (before + after).lower()
    numbers = [float(part.replace(",", ".")) for part in parts if part]
    is_whole = all(number.is_integer() for number in numbers[:-1])
    if (
        mark not in ("", "+", "-", "\u2212", *hemispheres)
        or not is_whole
        or max(numbers[1:], default=0) > 60
    ):
        return None
    sign = 1 if mark in ("", "+", hemispheres[0]) else -1
    return sign * sum(number / 60**place for place, number in enumerate(numbers))


def _describe_gaps(
    table: SiteTable, gaps: dict[str, list[int]], height_m: float | None, *, has_heights: bool
) -> None:
    if "sector" in gaps:
        table.warnings.append(
            f"The site list has no sector in {row_numbers(gaps['sector'])}, which is passed over."
        )
    if not has_heights:
        table.assumptions.append(f"Every antenna is taken to be {height_m:g} m high.")
    sentences = {
        "position": "The position is empty in {}, so the site of the row above is taken.",
        "height": f"The height is missing in {{}}, and is taken as {height_m or 0:g} m.",
        "downtilt": "The mechanical downtilt is empty in {}, and is taken as 0.",
        "electrical_tilt": "The electrical downtilt is empty in {}, and is taken as 0.",
        "power": "The power is empty in {}, so the scenario's is taken.",
    }
    table.assumptions += [
        sentence.format(row_numbers(gaps[key]))
        for key, sentence in sentences.items()
        if key in gaps
    ]
