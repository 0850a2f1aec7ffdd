"""Radio Mobile .ant files: one level a line, for each degree of azimuth and then of elevation."""

import numpy as np

from patterncraft.formats.levels import in_db, level_of
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.planning.conventions import PlanningCuts
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.numbers import is_blank, parse_number, read_numbers
from patterncraft.formats.text.source import Source

# For each number of values, how many are azimuths. The rest run down from the zenith.
_AZIMUTH_COUNTS = {360: 360, 361: 361, 541: 360, 542: 361, 720: 360, 721: 360, 722: 361}


def recognises(source: Source) -> bool:
    lines = [
        line.strip(" \t,;") for line in source.head.split("\n", 200)[:200] if not is_blank(line)
    ]
    if len(lines) < 10 or any(parse_number(line) is None for line in lines[:-1]):
        return False
    # "10,25" may also be an angle and a level, but then the part before the comma keeps changing.
    pairs = [line.partition(",")[0] for line in lines if "," in line and '"' not in line]
    return len(set(pairs)) < 0.9 * len(lines)


def read(source: Source, options: ReadOptions) -> list[Reading]:
    values = read_numbers(source, 0, columns=1)[:, 0]
    if values.size not in _AZIMUTH_COUNTS:
        raise source.error(
            f"It is one column of {values.size} numbers, with no angles. A Radio Mobile file has "
            "360, 361, 541 or 720, so this one may be cut short. Otherwise add a column of angles."
        )
    if options.unit is None and values.min() >= 0 and np.ptp(values) > 0:
        raise source.error(
            "No value is negative, so they are not dB relative to the peak, as Radio Mobile's are. "
            "Add unit=field, unit=power, unit=loss or unit=dbi."
        )
    unit = options.unit or "db"
    across, down = np.split(in_db(values, unit), [_AZIMUTH_COUNTS[values.size]])
    cuts = PlanningCuts(
        np.column_stack([np.arange(across.size), across]),
        np.column_stack([90.0 - np.arange(down.size), down]) if down.size else None,
        gain_dbi=None if level_of(unit) == "relative" else 0.0,
    )
    if down.size:
        cuts.assumptions.append(
            f"The first {across.size} values are the azimuth cut, and the other {down.size} run "
            "down from the zenith."
        )
        if options.vertical_zero == "horizon":
            cuts.vertical = np.column_stack([-np.arange(down.size), down])
        elif options.vertical_zero == "nadir":
            cuts.vertical = np.column_stack([np.arange(down.size) - 90.0, down])
        elif options.vertical_zero is None and down[0] > down[60:121].max() + 3.0:
            cuts.warnings.append(
                "The vertical cut is stronger at its first value, the zenith, than near the "
                "horizon. If it starts at the horizon, add vertical_zero=horizon."
            )
    else:
        options.forbid("vertical_zero", because="the file has no vertical cut")
    return [Reading(None, lambda: cuts.pattern(options))]


FORMAT = Format("radio_mobile", recognises, read, options=("unit", "sense", "vertical_zero"))
