"""Atoll antenna tables: a row for each antenna, with both cuts in its cell ``Pattern``."""

import csv
import re
from functools import partial

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.levels import DIPOLE_GAIN_DBI
from patterncraft.formats.options import ReadOptions, choose, listing
from patterncraft.formats.planning.conventions import (
    first_number,
    from_losses,
    header_frequency_mhz,
)
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.numbers import finite_number
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray

_PATTERN_COLUMN = re.compile(r'^(?=.*\bname\b).*?([\t,;])[ "]*pattern[ "]*(\1|$)', re.I | re.M)
_PATTERN_CELL = re.compile(r"\b[12] +0 +0 +\d+ +[-\d]")
_CLAIM_COLUMNS = {
    "beamwidth_deg": r"h_width|(half-power )?beamwidth",
    "elevation_beamwidth_deg": r"v_width",
    "front_to_back_db": r"front_to_back",
    "tilt_deg": r"(pattern )?electrical tilt",
}


class _Antenna:
    def __init__(self, header: list[str], cells: list[str], line: int) -> None:
        self.cells = {
            name.strip().lower(): cell.strip() for name, cell in zip(header, cells, strict=False)
        }
        self.line = line
        self.name = self.cell("name") or f"line {line}"
        band = f"{self.cell('fmin|min frequency')} to {self.cell('fmax|max frequency')}"
        stated_mhz = header_frequency_mhz(self.cell("frequency"))
        self.frequency_mhz = stated_mhz or header_frequency_mhz(band)

    def column(self, name: str) -> str:
        """Return the full name of a column, which may end with a unit in brackets."""
        return next((key for key in self.cells if re.fullmatch(rf"({name})\s*(\(.*)?", key)), "?")

    def cell(self, name: str) -> str:
        return self.cells.get(self.column(name), "")


def recognises(source: Source) -> bool:
    return bool(
        source.mentions("pattern")
        and _PATTERN_CELL.search(source.head)
        and _PATTERN_COLUMN.search(source.head)
    )


def read(source: Source, options: ReadOptions) -> list[Reading]:
    antennas = _antennas(source)
    if options.entry:
        chosen = [antennas[choose("entry", options.entry, [antenna.name for antenna in antennas])]]
    elif options.frequency_mhz:
        chosen = list({antenna.frequency_mhz: antenna for antenna in reversed(antennas)}.values())
    else:
        chosen = antennas[:1]
    return [
        Reading(a.frequency_mhz, partial(_pattern, source, a, antennas, options)) for a in chosen
    ]


def _antennas(source: Source) -> list[_Antenna]:
    match = _PATTERN_COLUMN.search(source.head)
    if match is None:
        raise source.error("An Atoll table needs the columns Name and Pattern.")
    skipped = source.text.count("\n", 0, match.start())
    rows = csv.reader(source.lines[skipped:], delimiter=match[1])
    try:
        header = next(rows)
        antennas = [_Antenna(header, row, skipped + rows.line_num) for row in rows if any(row)]
    except csv.Error as error:
        raise source.error(f"The row is damaged ({error}).", skipped + rows.line_num) from None
    antennas = [antenna for antenna in antennas if antenna.cell("pattern") or antenna.cell("gain")]
    if not antennas:
        raise source.error("The table has no antenna.")
    _sections(source, antennas[-1])  # a file that is cut short shows in its last row
    return antennas


def _sections(source: Source, antenna: _Antenna) -> dict[float, FloatArray]:
    """Return the co-polar cuts: their number, then each one's kind, angle, length and pairs."""
    numbers = np.array([finite_number(word) for word in antenna.cell("pattern").split()], float)
    sections: dict[float, FloatArray] = {}
    rest = numbers[1:]
    is_whole = numbers.size > 0 and not np.isnan(numbers).any() and 1 <= numbers[0] <= numbers.size
    for _ in range(int(numbers[0]) if is_whole else 0):
        if not (is_whole := rest.size > 3 and 3 <= rest[2] <= (rest.size - 3) / 2):
            break
        stop = 3 + 2 * int(rest[2])
        sections.setdefault(rest[0], rest[3:stop].reshape(-1, 2))
        rest = rest[stop:]
    if not is_whole or 0 not in sections:
        raise source.error(
            f"The Pattern cell of {antenna.name!r} is damaged or cut short. Export it again.",
            antenna.line,
        )
    return sections


def _pattern(
    source: Source, antenna: _Antenna, antennas: list[_Antenna], options: ReadOptions
) -> RadiationPattern:
    sections, gain_dbi = _sections(source, antenna), first_number(antenna.cell("gain"))
    if gain_dbi is not None and "dbd" in antenna.column("gain"):
        gain_dbi += DIPOLE_GAIN_DBI
    cuts = from_losses(sections[0], sections.get(1), gain_dbi, options)
    cuts.claims = {name: first_number(antenna.cell(key)) for name, key in _CLAIM_COLUMNS.items()}
    cuts.claims["peak_gain_dbi"] = gain_dbi
    names, number = [other.name for other in antennas], antennas.index(antenna) + 1
    if len(antennas) > 1 and not options.entry:
        cuts.warnings.append(
            f"Of {len(antennas)} antennas, only number {number} is read. Add entry=all, or "
            f"entry=NAME or NUMBER for one of {listing(names, 5)}."
        )
    name = f"{antenna.name} #{number}" if names.count(antenna.name) > 1 else antenna.name
    return cuts.pattern(options).with_info(name=name if len(antennas) > 1 else None)


def _choices(source: Source, _: str) -> list[int]:
    return list(range(1, len(_antennas(source)) + 1))


FORMAT = Format(
    "atoll", recognises, read, options=("entry", "sense", "vertical_zero"), choices=_choices
)
