"""CST's ASCII far-field export: two angles, then the total and its components."""

import re
from functools import partial

import numpy as np

from patterncraft.antenna.pattern import Level, RadiationPattern
from patterncraft.formats.far_field.axes import X, Y, Z
from patterncraft.formats.far_field.polarisation import co_and_cross
from patterncraft.formats.far_field.spherical import OPTIONS, spherical_pattern
from patterncraft.formats.levels import in_db
from patterncraft.formats.options import ReadOptions, choose
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.simulators import blocks
from patterncraft.formats.text.numbers import read_numbers
from patterncraft.formats.text.source import Source, quoted
from patterncraft.units import FloatArray

_ANGLE = r"(?:theta|phi|elev|azim|alpha|epsi)[a-z.]*\s*\[\s*deg\.?\s*\][\s,;\"]*"
_HEADER = re.compile(
    rf"^[ \t\"#]*{_ANGLE}{_ANGLE}abs\s*\(\s*(?!\w*total)[^()]*\)\s*\[", re.I | re.M
)
_COLUMN = re.compile(r"([a-z][^\[\]]{0,40})\[([^\[\]]{0,40})\]", re.I)
_GAINS: dict[str, Level] = {"dir": "directivity", "gain": "gain", "grlz": "realized_gain"}
_NORMALISED_DB = 0.1


def recognises(source: Source) -> bool:
    return source.mentions("abs") and bool(_HEADER.search(source.head))


def read(source: Source, options: ReadOptions) -> list[Reading]:
    header = _HEADER.search(source.head)
    if not header:
        raise source.error("It has no header like 'Theta [deg.] Phi [deg.] Abs(Dir.)[dBi]'.")
    index = source.head.count("\n", 0, header.start())
    line = "".join(source.lines[index].split())
    columns = [(name.strip('",;'), unit) for name, unit in _COLUMN.findall(line)]
    start = blocks.next_filled(source, index + 1)
    if start < len(source.lines) and "---" in source.lines[start]:
        start += 1
    values = read_numbers(source, start, columns=len(columns))
    if len(columns) < 3 or not len(values):
        raise source.error(f"No rows follow the header. {blocks.DAMAGED}", index + 1)
    blocks.check_last_number(source)
    for stepped in values.T[:2]:
        blocks.check_last_sweep(source, stepped)
    return [Reading(None, partial(_build, source, index + 1, columns, values, options))]


def _build(
    source: Source,
    line: int,
    columns: list[tuple[str, str]],
    values: FloatArray,
    options: ReadOptions,
) -> RadiationPattern:
    quantity = columns[2][0].lower().removeprefix("abs").strip("().")
    if quantity.startswith("rcs"):
        raise source.error("It holds a radar cross section. Export gain or directivity.", line)
    choices = [index for index, (name, _) in enumerate(columns) if name.lower().startswith("abs")]
    names = [columns[index][0] for index in choices]
    chosen = choices[choose("column", options.column, names) if options.column else 0]
    name, unit = columns[chosen]
    level = _GAINS.get(quantity, "relative")
    is_field = level == "relative" and "w" not in unit.lower() and quantity != "p"
    scale = "db" if unit.lower().startswith("db") else "field" if is_field else "power"
    level_db = in_db(values[:, chosen], scale)
    notes = [f"Levels come from the column {quoted(f'{name}[{unit}]')}; choose with column=."]
    is_normalised = abs(in_db(values[:, 2], scale).max()) < _NORMALISED_DB and unit.lower() != "dbi"
    if level != "relative" and is_normalised and options.unit is None:
        level = "relative"
        notes.append("They peak at 0 dB, so they are taken as normalised; unit=dbi overrules that.")

    is_total = chosen == choices[0]
    parts_db = [
        in_db(values[:, i], scale) for i in choices[1:] if is_total and columns[i][1] == unit
    ]
    angles = {columns[index][0][:3].lower(): values[:, index] for index in (0, 1)}
    pattern = partial(
        spherical_pattern,
        level_db=level_db,
        options=options,
        level=blocks.stated_level(level, options),
        assumptions=notes,
        polarisations_db=co_and_cross(*parts_db) if len(parts_db) == 2 else None,
    )
    # The two Ludwig-2 grids face +z, and have their poles on y and on x.
    if angles.keys() == {"ele", "azi"}:
        return pattern(90 - angles["ele"], angles["azi"], usual_up="+y", frame=np.array([Z, X, Y]))
    if angles.keys() == {"alp", "eps"}:
        return pattern(
            90 - angles["alp"], -angles["eps"], usual_up="+y", frame=np.array([Z, -Y, X])
        )
    if angles.keys() == {"the", "phi"}:
        return pattern(angles["the"], angles["phi"])
    raise source.error("Its two angles are not a pair. Export theta and phi.", line)


FORMAT = Format("cst_ascii", recognises, read, options=(*OPTIONS, "column", "unit"))
