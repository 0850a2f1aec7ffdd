"""Atoll tables: a row for each antenna or beam, with both cuts in its cell ``Pattern``."""

import csv
import re
import unicodedata
from functools import partial

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.levels import DIPOLE_GAIN_DBI
from patterncraft.formats.options import ReadOptions, choose, listing
from patterncraft.formats.planning.conventions import (
    OPTIONS,
    PlanningCuts,
    first_number,
    from_losses,
    header_frequency_mhz,
    port_and_band,
)
from patterncraft.formats.planning.tilt import with_tilt_and_model
from patterncraft.formats.reader import Format, Reading, noting_choice
from patterncraft.formats.text.numbers import finite_number
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray

_HEADER = re.compile(
    r'^(?=.*\b(?:name|model)\b)(?:.*?([\t,;]))??[ "]*(?:beam )?pattern[ "]*(?:([\t,;])|$)',
    re.I | re.M,
)
_PATTERN, _GAIN = "(beam )?pattern", "(boresight )?gain"
_PATTERN_CELL = re.compile(r"\b[12] +0 +0 +\d+ +[-\d]")
_CLAIM_COLUMNS = {
    "beamwidth_deg": r"h_width|(half-power )?beamwidth",
    "elevation_beamwidth_deg": r"v_width",
    "front_to_back_db": r"front_to_back",
    "tilt_deg": r"(pattern )?electrical tilt",
}

_Sections = dict[float, FloatArray]
"""Rows of angle and loss, under 0 for the horizontal cut and 1 for the vertical one."""


class _Antenna:
    def __init__(self, header: list[str], cells: list[str], line: int) -> None:
        self.cells = {
            name.strip().lower(): cell.strip() for name, cell in zip(header, cells, strict=False)
        }
        self.line = line
        model = self.cell("(beamforming |antenna )?model")
        beam = model and f"{model} {self.cell('(beam )?index')}".strip()
        self.name = self.cell("name") or beam or f"line {line}"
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
        and _HEADER.search(source.head)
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
    match = _HEADER.search(source.head)
    if match is None:
        raise source.error("An Atoll table needs the columns Name and Pattern.")
    skipped = source.text.count("\n", 0, match.start())
    rows = csv.reader(source.lines[skipped:], delimiter=match[1] or match[2])
    try:
        header = [unicodedata.normalize("NFKC", name) for name in next(rows)]
        antennas = [_Antenna(header, row, skipped + rows.line_num) for row in rows if any(row)]
    except csv.Error as error:
        raise source.error(f"The row is damaged ({error}).", skipped + rows.line_num) from None
    antennas = [antenna for antenna in antennas if antenna.cell(_PATTERN) or antenna.cell(_GAIN)]
    if not antennas:
        raise source.error("The table has no antenna.")
    _sections(source, antennas[-1])  # a file that is cut short shows in its last row
    return antennas


def _sections(source: Source, antenna: _Antenna) -> tuple[_Sections, _Sections]:
    """Return the co-polar cuts, and the cross-polar ones that may follow them."""
    numbers = np.array([finite_number(word) for word in antenna.cell(_PATTERN).split()], float)
    co_polar, rest = _counted_sections(numbers)
    if 0 not in co_polar or np.isnan(numbers).any():
        raise source.error(
            f"The Pattern cell of {antenna.name!r} is damaged or cut short. Export it again.",
            antenna.line,
        )
    return co_polar, _counted_sections(rest)[0]


def _counted_sections(numbers: FloatArray) -> tuple[_Sections, FloatArray]:
    """Read a count, then each cut's kind, angle, length and pairs. Return them and what is left."""
    sections: _Sections = {}
    rest = numbers[1:]
    for _ in range(int(numbers[0]) if numbers.size and 1 <= numbers[0] <= numbers.size else 0):
        if not (rest.size > 3 and 3 <= rest[2] <= (rest.size - 3) / 2):
            return {}, rest
        stop = 3 + 2 * int(rest[2])
        sections.setdefault(rest[0], rest[3:stop].reshape(-1, 2))
        rest = rest[stop:]
    return sections, rest


def _pattern(
    source: Source, antenna: _Antenna, antennas: list[_Antenna], options: ReadOptions
) -> RadiationPattern:
    (sections, cross), gain_dbi = _sections(source, antenna), first_number(antenna.cell(_GAIN))
    if gain_dbi is not None and "dbd" in antenna.column(_GAIN):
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
    cuts.electrical_tilt_deg = cuts.claims["tilt_deg"]
    pattern = cuts.pattern(options)
    if 0 in cross and options.plane is None:
        vertical = -cross[1] if 1 in cross else None
        crossed = PlanningCuts(cross[0] * [1, -1], vertical, cuts.gain_dbi)
        sense = ReadOptions(sense=options.sense) if vertical is None else options
        pattern = pattern.with_info(co_polar=pattern, cross_polar=crossed.pattern(sense))
    # Rows of one name are one antenna's tilts only if no tilt comes twice, as it does for beams.
    tilts = [o.cell(_CLAIM_COLUMNS["tilt_deg"]) for o in antennas if o.name == antenna.name]
    is_beam = antenna.column("beam pattern") != "?" or len(set(tilts)) < len(tilts)
    port = port_and_band(None, antenna.frequency_mhz)
    pattern = with_tilt_and_model(pattern, name=name if is_beam else antenna.name, port=port)
    if len(antennas) == 1:
        return pattern
    return noting_choice(pattern.with_info(name=name), f"entry {number} of {len(antennas)}")


def _choices(source: Source, _: str) -> list[int]:
    return list(range(1, len(_antennas(source)) + 1))


FORMAT = Format(
    "atoll", recognises, read, options=(*OPTIONS, "entry", "vertical_zero"), choices=_choices
)
