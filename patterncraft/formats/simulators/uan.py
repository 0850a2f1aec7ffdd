"""Remcom XFdtd and Wireless InSite (.uan): a block of parameters, then a row for each direction.

A row holds theta, phi, the gains in the theta and phi polarisations, and their two phases.
"""

import re
from functools import partial

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.formats.far_field.polarisation import co_and_cross
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.levels import UNIT_WORDS, in_db, raised
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.simulators import blocks
from patterncraft.formats.text.numbers import finite_number, read_numbers
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray, from_db, to_db

_KNOWN_VALUES = {
    "magnitude": ("db", "linear"),
    "direction": ("degrees", "radians"),
    "phase": ("degrees", "radians"),
}
_LEVELS: dict[str, Level] = {"gain": "gain", "directivity": "directivity"}
_NORMALISED_DB = 0.1


def recognises(source: Source) -> bool:
    return source.mentions("begin_<parameters>")


def read(source: Source, options: ReadOptions) -> list[Reading]:
    end = next(blocks.find_lines(source, '"?(?i:end_<parameters>)'), None)
    if end is None:
        raise source.error(f"It has no line 'end_<parameters>'. {blocks.DAMAGED}")
    header: dict[str, str] = {}
    for number, line in enumerate(source.lines[:end], 1):
        key, value = [*re.split(r"[\s,;]+", line.lower().strip(' \t,;"'), maxsplit=1), ""][:2]
        if value not in _KNOWN_VALUES.get(key, (value,)):
            known = " or ".join(_KNOWN_VALUES[key])
            raise source.error(f"{key} must be {known}, not {quoted(value)}.", number)
        header[key] = value
    rows = read_numbers(
        source.with_text(re.sub(r"(?i)(begin|end)_<data>", "", source.text)), end + 1
    )
    if rows.shape[1] not in (4, 6) or not np.isfinite(rows[:, :2]).all():
        raise source.error(
            f"Each row must be two angles, two gains and two phases. {blocks.DAMAGED}"
        )
    _check_whole(source, header, rows)
    frequency_hz = finite_number(header.get("frequency", "")) or 0.0
    frequency_mhz = frequency_hz / 1e6 if frequency_hz >= 1e6 else None
    return [Reading(frequency_mhz, partial(_build, header, rows, options))]


def _check_whole(source: Source, header: dict[str, str], rows: FloatArray) -> None:
    """Refuse rows that stop short of the declared grid. Writers differ on its closing angle."""
    counts = []
    for angle in ("theta", "phi"):
        least, most, step = (
            finite_number(header.get(f"{angle}_{key}", "")) for key in ("min", "max", "inc")
        )
        if least is None or most is None or not step:
            return
        counts.append(round(min(abs((most - least) / step), 1e9)) + 1)
    if len(rows) not in (counts[0] * counts[1], counts[0] * (counts[1] - 1)) or (
        len(rows) < counts[0] * counts[1] and np.unique(rows[:, 0]).size < counts[0]
    ):
        raise source.error(
            f"It declares {counts[0]} by {counts[1]} directions, but has {len(rows)} rows. "
            f"{blocks.DAMAGED}",
            len(source.lines),
        )


def _build(header: dict[str, str], rows: FloatArray, options: ReadOptions) -> RadiationPattern:
    theta_deg, phi_deg = (np.degrees if header.get("direction") == "radians" else np.asarray)(
        rows.T[:2]
    )
    notes, fields, polarisations_db = [], None, None
    if "real_imag" in header:
        level_db = blocks.field_level_db(rows[:, 2:])
        notes.append("The squared total field is taken as the gain.")
    else:
        unit = options.unit or ("gain" if header.get("magnitude") == "linear" else "dbi")
        notes.append(f"Its magnitudes are read as {UNIT_WORDS[unit]} (option unit).")
        parts_db = np.minimum(in_db(rows[:, 2:4], unit), 1000.0)
        level_db = to_db(from_db(parts_db).sum(axis=1))
        if rows.shape[1] == 6 and np.isfinite(rows[:, 4:]).all():
            phase = rows[:, 4:] if header.get("phase") == "radians" else np.radians(rows[:, 4:])
            fields = (np.sqrt(from_db(parts_db)) * np.exp(1j * phase)).view(float)
        else:
            polarisations_db = co_and_cross(*parts_db.T)
    stated_dbi = finite_number(header.get("maximum_gain", "")) or 0.0
    if stated_dbi and abs(level_db.max()) < _NORMALISED_DB and polarisations_db is None:
        level_db = raised(level_db, stated_dbi)
        notes.append(
            f"The levels peak at 0 dB, so its maximum_gain of {stated_dbi:g} dBi is added."
        )
    is_absolute = options.unit in (None, "dbi", "dbd", "gain", "field")
    return spherical_pattern(
        theta_deg,
        phi_deg,
        level_db,
        options,
        level=_LEVELS.get(header.get("pattern", "gain"), "relative") if is_absolute else "relative",
        assumptions=notes,
        polarisations_db=polarisations_db,
        fields=fields,
    )


FORMAT = Format("uan", recognises, read, options=(*OPTIONS, "unit"))
