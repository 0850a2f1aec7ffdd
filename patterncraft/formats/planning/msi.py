"""MSI Planet files: ``KEY value`` lines, then a horizontal and a vertical cut of losses."""

import re

import numpy as np

from patterncraft.formats.levels import DIPOLE_GAIN_DBI
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.planning.conventions import (
    OPTIONS,
    first_number,
    from_losses,
    header_frequency_mhz,
    port_and_band,
)
from patterncraft.formats.planning.tilt import with_tilt_and_model
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.numbers import is_blank, read_numbers
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

_SECTION = re.compile(
    r'^[ \t"]*(HORIZONTAL|VERTICAL)[ \t,;:="]*(\d{0,7})(?:[.,]0+)?'
    r'((?:[ \t]+[-+\d.,]+)?)[ \t,;"]*$',
    re.I | re.M,
)
_KEY_LINE = re.compile(r'[ \t"]*([A-Za-z][\w/-]*)[ \t,;:="]*(.*?)[ \t,;"]*$')
_GAIN_LINE = re.compile(r'^[ \t"]*GAIN[ \t,;"]+[-+\d]', re.I | re.M)
_COMMENT_LINE = re.compile(r"\s*(#|!|//)")
_CLAIM_KEYS = {
    "beamwidth_deg": ("H_WIDTH", "HWIDTH", "BEAM_WIDTH"),
    "elevation_beamwidth_deg": ("V_WIDTH", "VWIDTH"),
    "front_to_back_db": ("FRONT_TO_BACK",),
    "tilt_deg": ("ELECTRICAL_TILT", "TILT"),
}


def recognises(source: Source) -> bool:
    is_likely = source.mentions("horizontal") or source.mentions("vertical")
    section = _SECTION.search(source.head) if is_likely else None
    if not section or _SECTION.match(source.head, section.end() + 1):  # a column of such labels
        return False
    return bool(section[2] or _GAIN_LINE.search(source.head, 0, section.start()))


def read(source: Source, options: ReadOptions) -> list[Reading]:
    header, sections = _parse(source)
    if "HORIZONTAL" not in sections:
        raise source.error("There is no HORIZONTAL section. Export the file again.")
    gain_dbi, notes = _gain_dbi(source, header, options)
    cuts = from_losses(sections["HORIZONTAL"], sections.get("VERTICAL"), gain_dbi, options)
    cuts.assumptions += notes
    cuts.comments = header.get("COMMENT", "")
    if "VERTICAL" not in sections:
        cuts.warnings.append("The file has no VERTICAL section; it may be cut short.")
    cuts.claims = {"peak_gain_dbi": gain_dbi} | {
        name: next((n for key in keys if (n := first_number(header.get(key))) is not None), None)
        for name, keys in _CLAIM_KEYS.items()
    }
    frequency_mhz, notes = _frequency_mhz(header.get("FREQUENCY", ""))
    cuts.assumptions += notes
    is_mechanical = "ELECTRICAL_TILT" not in header and "mech" in header.get("TILT", "").lower()
    cuts.electrical_tilt_deg = None if is_mechanical else cuts.claims["tilt_deg"]
    port = port_and_band(header.get("POLARIZATION"), frequency_mhz)
    pattern = cuts.pattern(options)
    pattern = with_tilt_and_model(pattern, name=header.get("NAME"), file=source.stem, port=port)
    return [Reading(frequency_mhz, lambda: pattern)]


def _frequency_mhz(text: str) -> tuple[float | None, list[str]]:
    """Return the frequency. Some vendors write ``5.8`` for GHz, or hertz, with no unit."""
    stated = header_frequency_mhz(text)
    if stated is None or "hz" in text.lower() or 30 <= stated < 1e6:
        return stated, []
    unit = "GHz" if stated < 30 else "Hz"
    return header_frequency_mhz(f"{text} {unit}"), [f"FREQUENCY {text} is taken to be in {unit}."]


def _parse(source: Source) -> tuple[dict[str, str], dict[str, FloatArray]]:
    """Return the header's values and the sections' rows. A section ends at the next keyword."""
    header: dict[str, str] = {}
    sections: dict[str, FloatArray] = {}
    lines = source.lines
    keyed = [index for index, line in enumerate(lines) if re.match(r'[ \t"]*[A-Za-z]', line)]
    for index, stop in zip(keyed, [*keyed[1:], len(lines)], strict=False):
        if section := _SECTION.match(lines[index]):
            if section[1].upper() in sections:
                raise source.error(
                    f"A second {section[1]} section starts here. Keep one antenna in a file.",
                    index + 1,
                )
            sections[section[1].upper()] = _section_rows(source, section, index, stop)
        elif match := _KEY_LINE.match(lines[index]):
            key = match[1].upper()
            if sections and "VERTICAL".startswith(key):
                raise source.error("The file breaks off here. Copy it again.", index + 1)
            header.setdefault(key, match[2])
    return header, sections


def _section_rows(source: Source, section: re.Match[str], index: int, stop: int) -> FloatArray:
    name, count, glued = section[1].upper(), section[2], first_number(section[3])
    while stop > index + 1 and (
        is_blank(last := source.lines[stop - 1]) or _COMMENT_LINE.match(last)
    ):
        stop -= 1
    rows = read_numbers(source, index + 1, stop, columns=2)
    if glued is not None:  # a lost line break: "HORIZONTAL 3600 0.1" is 360 rows from "0 0.1"
        count, rows = count[:-1], np.vstack([[0.0, glued], rows])
    expected = int(count or 360)
    is_closed = len(rows) == expected + 1 and abs(rows[-1, 0] - rows[0, 0]) in (0.0, 360.0)
    if len(rows) != expected and not is_closed and (count or len(rows) < 3):
        after = f" before {quoted(source.lines[stop])}" if stop < len(source.lines) else ""
        raise source.error(
            f"{name} announces {expected} rows, but {len(rows)} follow{after}. Each row must be an "
            "angle and a loss. If the file is damaged or cut short, copy it again.",
            index + 1,
        )
    return rows


def _gain_dbi(
    source: Source, header: dict[str, str], options: ReadOptions
) -> tuple[float | None, list[str]]:
    text = header.get("GAIN", "")
    gain = first_number(text)
    if options.unit not in (None, "dbi", "dbd"):
        raise source.error("In an MSI file, unit is that of GAIN. Use unit=dbi or unit=dbd.")
    if gain is None:
        options.forbid("unit", because="the file states no GAIN")
        return None, ["The file states no GAIN, so the levels are relative."]
    stated = re.search("db[id]", text.lower().replace(" ", ""))
    unit = options.unit or (stated[0] if stated else "dbd")
    if unit == "dbi":
        return gain, []
    note = f"GAIN is {gain:g} dBd, which is {gain + DIPOLE_GAIN_DBI:g} dBi."
    if not (stated or options.unit):
        note += " It names no unit, and dBd is the custom; if it is dBi, add unit=dbi."
    return gain + DIPOLE_GAIN_DBI, [note]


FORMAT = Format("msi", recognises, read, options=(*OPTIONS, "unit", "vertical_zero"))
