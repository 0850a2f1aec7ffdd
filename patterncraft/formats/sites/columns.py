"""Which column of a site list holds what, and in which unit."""

import re
from typing import NamedTuple

from patterncraft.errors import PatterncraftError, listed
from patterncraft.formats.options import choose, listing
from patterncraft.formats.sites.headers import (
    QUANTITIES,
    compact,
    header_words,
    name_and_unit,
    recognise,
)
from patterncraft.formats.sites.table import SiteTable

_RADIATED = re.compile(r"\b(e ?i? ?r ?p|pire|radiated)\b")
_TILT = re.compile(r"tilt|mechani|electric|inclin|neigung")
_MOST_COLUMNS_SHOWN = 40


class Column(NamedTuple):
    place: int
    header: str
    unit: str


Columns = dict[str, Column]
"""The columns in use, under the keys of `QUANTITIES`. One pair of them gives the position."""


def find_columns(table: SiteTable) -> Columns:
    """Return the columns that the options name, and those whose headers are recognised."""
    places = {
        key: find_column(table, key, text)
        for key, text in table.options.items()
        if key in QUANTITIES and text.lower() != "none"
    }
    if len(set(places.values())) < len(places):
        raise table.error("Two options name the same column. Give each a column of its own.")
    candidates = _candidates(table, taken=set(places.values()))
    position = _position_keys(table, places, candidates)
    for key, found in candidates.items():
        if key in {"x", "y", "latitude", "longitude"} - set(position):
            continue
        if len(found) > 1 and key != "site":
            names = [table.header[at] for at in found]
            example = table.example(**{key: f"#{found[0] + 1}"})
            raise table.error(
                f"The columns {listed(map(repr, names))} could each be the "
                f'{QUANTITIES[key].words}. Name one: "{example}".',
                table.header_line,
            )
        places[key] = found[0]
    needed = [*position, *(() if "default_height_m" in table.options else ["height"]), "azimuth"]
    if missing := [key for key in needed if key not in places]:
        raise _missing_columns(table, missing, has_site="site" in places)
    columns = {key: _column(table, key, places[key]) for key in QUANTITIES if key in places}
    table.used_columns = set(places.values())
    _describe(table, columns)
    return columns


def find_column(table: SiteTable, option: str, wanted: str) -> int:
    """Return the place of the column that an option names, by its header or its number."""
    same = [at for at, header in enumerate(table.header) if compact(header) == compact(wanted)]
    if len(same) == 1 and not wanted.startswith("#"):
        return same[0]
    try:
        return choose(option, wanted, table.header)
    except PatterncraftError as error:
        raise table.error(str(error), table.header_line) from None


def _candidates(table: SiteTable, taken: set[int]) -> dict[str, list[int]]:
    """Return, for each quantity that no option settles, the columns that name it most surely."""
    ranks: dict[str, dict[int, list[int]]] = {}
    for at, header in enumerate(table.header):
        key, rank = recognise(header) or (None, 0)
        if key is None or key in table.options or at in taken:
            continue
        # Registers give radiated power in W or dBW, and often call it just power.
        if key != "power" or name_and_unit(header)[1] == "dbm":
            ranks.setdefault(key, {}).setdefault(rank, []).append(at)
    return {key: found[min(found)] for key, found in ranks.items()}


def _position_keys(
    table: SiteTable, named: dict[str, int], candidates: dict[str, list[int]]
) -> tuple[str, str]:
    degrees, metres = ("latitude", "longitude"), ("x", "y")
    if named.keys() & degrees and named.keys() & metres:
        raise table.error("Name either latitude and longitude, or x and y, but not both.")
    return max(
        (degrees, metres),
        key=lambda pair: (len(named.keys() & pair), len(candidates.keys() & pair)),
    )


def _missing_columns(table: SiteTable, missing: list[str], *, has_site: bool) -> PatterncraftError:
    missing = missing if has_site or "site" in table.options else ["site", *missing]
    example = table.example(**dict.fromkeys(missing, "COLUMN"))
    advice = [
        f"No column is recognised as the {listed(QUANTITIES[key].words for key in missing)}.",
        f"The columns are {listing(table.header, _MOST_COLUMNS_SHOWN)}.",
        f'Put a name or a number in place of each COLUMN: "{example}".',
    ]
    if "height" in missing:
        advice.append("If the list has no heights, add one for all, such as default_height_m=30.")
    return table.error(" ".join([*advice, *table.warnings]), table.header_line)


def _column(table: SiteTable, key: str, place: int) -> Column:
    header, quantity = table.header[place], QUANTITIES[key]
    if not quantity.units:
        return Column(place, header, "")
    unit = name_and_unit(header)[1] or next(iter(quantity.units))
    if unit not in quantity.units:
        raise table.error(
            f"The column '{header}' is in {unit}, but the {quantity.words} must be in one of: "
            f"{', '.join(quantity.units)}. Convert it, or name another column with {key}=COLUMN.",
            table.header_line,
        )
    if key == "power" and _RADIATED.search(" ".join(header_words(header))):
        raise table.error(
            f"The column '{header}' is radiated power, which includes an antenna's gain. The "
            "network needs the transmitter's power. Remove the option power.",
            table.header_line,
        )
    return Column(place, header, unit)


def _describe(table: SiteTable, columns: Columns) -> None:
    """Say what was taken for what, and what was left out although it could matter."""
    parts = [
        f"'{column.header}' as the {QUANTITIES[key].words}"
        + (f" in {column.unit}" if column.unit in ("ft", "km", "rad") else "")
        for key, column in columns.items()
    ]
    table.assumptions.append(
        f"The site list is read with {listed(parts, len(parts))}. Azimuths are compass "
        "bearings, clockwise from north, and heights are above flat ground."
    )
    unused = [header for at, header in enumerate(table.header) if at not in table.used_columns]
    for header in unused:
        words = " ".join(header_words(header))
        if _TILT.search(words) and not {"downtilt", "electrical_tilt"} <= {
            *columns,
            *table.options,
        }:
            table.warnings.append(
                f"The site list's column '{header}' is not used. If it is a tilt, name it with "
                "downtilt=COLUMN (mechanical) or electrical_tilt=COLUMN."
            )
        is_power = "power" in words or name_and_unit(header)[1] in ("w", "dbw")
        if (is_power or _RADIATED.search(words)) and "power" not in {*columns, *table.options}:
            table.assumptions.append(
                f"The column '{header}' is not used, since it may be radiated power, so every "
                "site has the scenario's power. If it is the transmitter's, add power=COLUMN."
            )
