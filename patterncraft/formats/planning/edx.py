"""EDX .pat files: a name, gain and unit flag, an azimuth cut, ``999``, then vertical slices."""

import re

import numpy as np

from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.levels import UNIT_WORDS, in_db
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.planning.conventions import (
    OPTIONS,
    PlanningCuts,
    are_exchanged,
    are_losses,
)
from patterncraft.formats.planning.tilt import with_tilt_and_model
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.numbers import is_blank, parse_number, read_numbers, split_numbers
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray, wrap_deg

_FIRST_LINE = re.compile(
    r"""\A\s*(?:["'\u2018].*["'\u2019]|(?P<bare>[^\n,;]*[a-z][^\n,;]*),)"""
    r"[\s,;]*(?P<gain>[-+]?[\d.]+(?:,\d+)??)[\s,;]+(?P<flag>[12])[ \t,;]*$",
    re.I | re.M,
)
_ABOVE_PEAK_DB = 1.0
_END_OF_AZIMUTHS = re.compile(r"\s*999(\.0*)?([\s,;]|$)")


def recognises(source: Source) -> bool:
    first = _FIRST_LINE.match(source.head[:500])
    if first and first["bare"]:  # without its quotes, only the closing 999 tells it from a table
        return any(map(_END_OF_AZIMUTHS.match, source.head.split("\n")))
    return bool(first)


def read(source: Source, options: ReadOptions) -> list[Reading]:
    first = _FIRST_LINE.match(source.head[:500])
    if first is None:
        raise source.error("An EDX file starts with 'name', gain, and 1 or 2.", 1)
    start, lines = source.text.count("\n", 0, first.end()) + 1, source.lines
    stop = next((i for i in range(start, len(lines)) if _END_OF_AZIMUTHS.match(lines[i])), None)
    horizontal = read_numbers(source, start, stop, columns=2)
    if len(horizontal) < 3 or (stop is None and not _closes_circle(horizontal[:, 0])):
        raise source.error(
            "The azimuths stop early with no 999, so the file is cut short. Copy it again."
        )
    gain_dbi = parse_number(first["gain"]) or None
    cuts = PlanningCuts(
        horizontal, None, gain_dbi, {"peak_gain_dbi": gain_dbi}, vertical_sense="up"
    )
    unit = options.unit or ("field" if first["flag"] == "1" else "db")
    if options.unit is None and unit == "field" and horizontal[:, 1].min() < 0:
        unit = "db"
        cuts.warnings.append(
            "The flag says field ratios, but there are negative values, so they are read as dB."
        )
    if options.unit is None:
        unit = _unit_that_fits(cuts, unit)
    if unit in ("dbi", "dbd", "gain"):
        cuts.gain_dbi = 0.0
    elif gain_dbi is None:
        cuts.assumptions.append("The gain of 0 is taken as not stated, so the levels are relative.")
    horizontal[:, 1] = in_db(horizontal[:, 1], unit)
    if stop is not None and (slices := _slices(source, stop + 1)):
        _add_vertical(cuts, slices, unit)
    if are_exchanged(options, has_vertical=cuts.vertical is not None) and cuts.vertical is not None:
        cuts.horizontal, cuts.vertical = cuts.vertical, cuts.horizontal
    name = source.head[: first.start("gain")].strip(" \t\n,;'\"\u2018\u2019")
    pattern = with_tilt_and_model(cuts.pattern(options), name=name, file=source.stem)
    return [Reading(None, lambda: pattern)]


def _unit_that_fits(cuts: PlanningCuts, flagged: str) -> str:
    """Return the samples' unit. The flag calls them relative, so they should not pass 0 dB."""
    peak_db = in_db(cuts.horizontal[:, 1], flagged).max()
    is_loss = flagged == "db" and are_losses(cuts.horizontal, cuts.gain_dbi)
    if not is_loss and (cuts.gain_dbi is None or peak_db <= _ABOVE_PEAK_DB):
        return flagged
    found = f"Its samples should be relative to the peak, but they reach {peak_db:.1f} dB."
    if flagged == "db" and abs(peak_db - (cuts.gain_dbi or 0.0)) <= _ABOVE_PEAK_DB:
        cuts.warnings.append(
            f"{found} That is its gain, so they are read as dBi. To add the gain, give unit=db."
        )
        return "dbi"
    if flagged == "field" and cuts.gain_dbi is not None:
        cuts.warnings.append(f"{found} They are scaled so that the peak has the stated gain.")
        cuts.gain_dbi -= peak_db
        return flagged
    units = ["loss", "dbi", "dbd", "db"] if is_loss else ["dbi", "dbd", "loss", "db"]
    raise AmbiguityError(
        found, (Answer(f"they are {UNIT_WORDS[unit]}", {"unit": unit}) for unit in units)
    )


def _closes_circle(angle_deg: FloatArray) -> bool:
    return bool(np.ptp(angle_deg) + np.diff(np.sort(angle_deg)).max() >= 360.0 - 1e-6)


def _slices(source: Source, start: int) -> dict[float, FloatArray]:
    """Return rows of elevation and value for each slice's azimuth."""
    filled = [i for i in range(start, len(source.lines)) if not is_blank(source.lines[i])]
    if not filled:
        return {}
    counts = split_numbers(source.lines[filled[0]], 2)
    if counts and not all(counts):
        return {}
    if not counts or counts[0] < 1 or counts[1] < 3 or counts[0] * (counts[1] + 1) >= len(filled):
        raise source.error(
            "This line must give the number of slices and of rows in each, and that many must "
            "follow. The file is damaged or cut short; copy it again.",
            filled[0] + 1,
        )
    slices, length = {}, int(counts[1])
    for place in range(1, int(counts[0]) * (length + 1), length + 1):
        index = filled[place]
        azimuth_deg = read_numbers(source, index, index + 1, columns=1).item()
        slices[azimuth_deg] = read_numbers(source, index + 1, filled[place + length] + 1, columns=2)
    return slices


def _add_vertical(cuts: PlanningCuts, slices: dict[float, FloatArray], unit: str) -> None:
    """Make the elevation cut of the slice nearest to the beam and, if it exists, its opposite."""
    beam_deg = cuts.horizontal[cuts.horizontal[:, 1].argmax(), 0]
    front_deg = min(slices, key=lambda azimuth: abs(float(wrap_deg(azimuth - beam_deg))))
    rear_deg = next((a for a in slices if abs(a - front_deg) % 360.0 == 180.0), None)
    front = slices[front_deg]
    cuts.vertical = np.column_stack([front[:, 0], in_db(front[:, 1], unit)])
    if rear_deg is not None:
        rear = slices[rear_deg][np.abs(slices[rear_deg][:, 0]) < 90.0]
        rear_rows = np.column_stack([180.0 - rear[:, 0], in_db(rear[:, 1], unit)])
        cuts.vertical = np.vstack([cuts.vertical, rear_rows])
    cuts.assumptions.append(
        f"The elevation cut is the slice at azimuth {front_deg:g} (of {len(slices)} in the file), "
        "with elevation positive upward."
    )


FORMAT = Format("edx", recognises, read, options=(*OPTIONS, "unit"))
