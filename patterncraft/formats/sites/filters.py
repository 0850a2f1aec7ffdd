"""The options only_COLUMN and skip_COLUMN, which choose rows of a site list."""

import re
from fnmatch import fnmatchcase

from patterncraft.errors import listed
from patterncraft.formats.sites.columns import Columns, find_column
from patterncraft.formats.sites.headers import plain
from patterncraft.formats.sites.table import FILTER_PREFIXES, SiteTable, cell
from patterncraft.formats.text.delimited import TextRow
from patterncraft.formats.text.numbers import parse_number

_MOST_VALUES_SHOWN = 12


def apply(table: SiteTable, columns: Columns) -> list[TextRow]:
    """Return the rows that pass every filter."""
    rows = table.rows
    for option, text in table.options.items():
        if not option.startswith(FILTER_PREFIXES):
            continue
        verb, name = option.split("_", 1)
        if name == "row":
            header, cells = "row", {row.line: str(row.line) for row in table.rows}
        else:
            at = columns[name].place if name in columns else find_column(table, option, name)
            header, cells = table.header[at], {row.line: cell(row, at) for row in table.rows}
        values = list(dict.fromkeys(cells.values()))
        matched = _matching(text, values)
        for part in [] if matched else re.split("[,|]", text):
            if not (found := _matching(part, values)):
                shown = listed(map(repr, values), _MOST_VALUES_SHOWN)
                raise table.error(
                    f"{option}: no row has '{part.strip()}' in the column '{header}'. Its values "
                    f"are {shown}."
                )
            matched += found
        chosen = set(matched)
        kept = [row for row in rows if (cells[row.line] in chosen) == (verb == "only")]
        table.assumptions.append(
            f"The rows with {listed(map(repr, matched))} in '{header}' are "
            f"{'kept' if verb == 'only' else 'left out'}, which leaves {len(kept)} of {len(rows)}."
        )
        rows = kept
    return rows


def _matching(wanted: str, values: list[str]) -> list[str]:
    """Return the values that a number, a range, a name, a wildcard or a name's words stand for."""
    wanted = plain(wanted)
    ends = [None if "," in end else parse_number(end) for end in wanted.split("..")]
    if len(ends) <= 2 and ends[0] is not None and ends[-1] is not None:
        low, high = sorted((ends[0], ends[-1]))
        return [v for v in values if (x := parse_number(v)) is not None and low <= x <= high]
    if "*" in wanted or "?" in wanted:
        return [value for value in values if fnmatchcase(plain(value), wanted.replace("[", "[[]"))]
    words = re.compile(rf"(?<!\w){re.escape(wanted)}(?!\w)")
    same = [value for value in values if plain(value) == wanted]
    return same or [value for value in values if wanted and words.search(plain(value))]
