"""4nec2's table without headings: phi, signed theta over a ground, and level.

Nothing labels the columns, which look like azimuth and elevation. But they prove themselves: the
level at (phi, theta) is repeated at (phi + 180, -theta), which is the same direction.
"""

from functools import partial

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.levels import in_db, level_of
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.numbers import fast_block, read_numbers, split_numbers
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray


def recognises(source: Source) -> bool:
    first = split_numbers(source.head[:200].partition("\n")[0], 3)
    if not first or first[:2] != [0.0, -90.0]:
        return False
    values = fast_block(source.lines)
    if values is None or values.shape[1] != 3 or not np.isfinite(values).all():
        return False
    levels_db = {(phi % 360, theta): level for phi, theta, level in values.tolist()}
    is_twice = all(
        abs(levels_db.get(((phi + 180) % 360, -theta), np.inf) - level) < 0.05
        for (phi, theta), level in levels_db.items()
    )
    # An upright dipole in azimuth and elevation repeats in that way too, but not a beam.
    return is_twice and _is_pole_at_zero(values)


def _is_pole_at_zero(values: FloatArray) -> bool:
    """Whether the level is the same all round at 0, but not at every other angle too."""
    _, theta_deg, level_db = values.T
    ripples_db = {angle: np.ptp(level_db[theta_deg == angle]) for angle in np.unique(theta_deg)}
    return bool(ripples_db.get(0.0, np.inf) < 0.05 < max(ripples_db.values()))


def read(source: Source, options: ReadOptions) -> list[Reading]:
    return [Reading(None, partial(_build, read_numbers(source, 0, columns=3), options))]


def _build(values: FloatArray, options: ReadOptions) -> RadiationPattern:
    phi_deg, theta_deg, levels = values.T
    unit = options.unit or "db"
    notes = [
        "The unlabelled columns are read as phi, theta over a ground and level, as 4nec2 writes "
        "them, because each direction appears twice with the same level."
    ]
    if options.unit is None:
        notes.append("Levels are taken as relative dB; unit=dbi makes them absolute.")
    return spherical_pattern(
        theta_deg,
        phi_deg,
        in_db(levels, unit),
        options,
        level=level_of(unit),
        usual_up="+z",
        assumptions=notes,
    )


FORMAT = Format("nec_table", recognises, read, options=(*OPTIONS, "unit"))
