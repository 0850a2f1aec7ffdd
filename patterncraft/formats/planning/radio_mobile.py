"""Radio Mobile .ant files: one level a line, for each degree of azimuth and then of elevation."""

import re

import numpy as np

from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.levels import UNIT_WORDS, in_db, level_of
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.planning.conventions import OPTIONS, PlanningCuts, are_exchanged
from patterncraft.formats.planning.tilt import with_tilt_and_model
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.numbers import is_blank, parse_number, read_numbers
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray

# For each number of values, how many are azimuths. The rest run down from the zenith.
AZIMUTH_COUNTS = {360: 360, 361: 361, 540: 360, 541: 360, 542: 361, 720: 360, 721: 360, 722: 361}

_TEXT_LINE = re.compile(r"^.*[^\W\deE]{2}.*$", re.M)
_QUARTER_TURN = 90


def recognises(source: Source) -> bool:
    """A bare column of numbers with another length, and another extension, is a table."""
    is_named = source.suffix == ".ant"
    head = _TEXT_LINE.sub("", source.head[:4000]) if is_named else source.head
    lines = [line.strip(" \t,;") for line in head.split("\n", 200)[:200] if not is_blank(line)]
    if len(lines) < 10 or any(parse_number(line) is None for line in lines[:-1]):
        return False
    # "10,25" may also be an angle and a level, but then the part before the comma keeps changing.
    pairs = [line.partition(",")[0] for line in lines if "," in line and '"' not in line]
    if len(set(pairs)) >= 0.9 * len(lines):
        return False
    return is_named or sum(not is_blank(line) for line in source.lines) in AZIMUTH_COUNTS


def read(source: Source, options: ReadOptions) -> list[Reading]:
    values = read_numbers(source.with_text(_TEXT_LINE.sub("", source.text)), 0, columns=1)[:, 0]
    if values.size not in AZIMUTH_COUNTS:
        raise source.error(
            f"It is one column of {values.size} numbers, with no angles. A Radio Mobile file has "
            "360, 361, 540, 541 or 720, so this one may be cut short. If it is whole, give its "
            "angles as azimuth=START:STOP:STEP, with sense=cw if they run clockwise."
        )
    if options.unit is None and values.min() >= 0 and np.ptp(values) > 0:
        raise AmbiguityError(
            "No value is negative, so they are not dB relative to the peak, as Radio Mobile's are.",
            (
                Answer(f"they are {UNIT_WORDS[unit]}", {"unit": unit})
                for unit in ("field", "power", "loss", "dbi")
            ),
        )
    unit = options.unit or "db"
    across, down = np.split(in_db(values, unit), [AZIMUTH_COUNTS[values.size]])
    if are_exchanged(options, has_vertical=down.size > 0):
        across, down = _exchanged(across, down)
    cuts = PlanningCuts(
        np.column_stack([np.arange(across.size), across]),
        np.column_stack([90.0 - np.arange(down.size), down]) if down.size else None,
        gain_dbi=None if level_of(unit) == "relative" else 0.0,
    )
    if down.size:
        cuts.assumptions.append(
            f"The azimuth cut has {across.size} values, and the other {down.size} run down from "
            "the zenith."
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
    pattern = with_tilt_and_model(cuts.pattern(options), name=None, file=source.stem)
    return [Reading(None, lambda: pattern)]


def _exchanged(first: FloatArray, second: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the blocks in the other order. Each may have been written from its slot's start."""
    if first[0] > first[_QUARTER_TURN] and second[_QUARTER_TURN] > second[0] and second.size >= 360:
        return np.roll(second[:360], -_QUARTER_TURN), np.roll(first[:360], _QUARTER_TURN)
    return second, first


FORMAT = Format("radio_mobile", recognises, read, options=(*OPTIONS, "unit", "vertical_zero"))
