"""The unit, the sense and the zero of a table's angles."""

import math

import numpy as np

from patterncraft.errors import PatterncraftError, require_number
from patterncraft.formats.ambiguity import AmbiguityError, Answer
from patterncraft.formats.measured import vocabulary as words
from patterncraft.formats.measured.labels import Label
from patterncraft.formats.measured.layout.sweeps import WIDEST_DEG, WIDEST_RAD
from patterncraft.formats.measured.series import Axis, ReadingLog, Series
from patterncraft.formats.options import ReadOptions
from patterncraft.units import FloatArray

_WIDEST_GAP_DEG = 20.0
"""How far short of 360 a sweep may stop and still be a whole turn, if its steps are no wider."""
_NARROWEST_RAD = 1.5
_GRADIANS = 400.0
_BEAM_DEPTH_DB = 10.0
_DISAGREEMENT_DB = 3.0
_FEWEST_OVERLAPPING = 3


def in_degrees(axis: Axis, options: ReadOptions, log: ReadingLog, *, is_whole_turn: bool) -> Axis:
    """Return an axis in degrees. ``is_whole_turn`` says that it should go all the way round."""
    name, values, _ = axis
    reach = np.abs(values).max()
    if options.units_per_turn is not None:
        options.forbid("angle_unit", because="units_per_turn gives the unit already")
        scale = 360.0 / require_number("units_per_turn", options.units_per_turn, at_least=1e-6)
    else:
        unit = options.angle_unit or _unit(axis, log, is_whole_turn)
        scale = math.degrees(1.0) if unit == "rad" else 1.0
    is_offset_turn = np.ptp(values) * scale <= WIDEST_DEG and reach * scale < 1e9
    if not (reach * scale <= WIDEST_DEG or (options.units_per_turn and is_offset_turn)):
        fact = f"Its angles reach {reach:g}, which would be more than three turns."
        if options.units_per_turn or options.angle_unit:
            raise PatterncraftError(f"{fact} Check the unit that the spec gives them.")
        raise _unit_question(
            fact, axis, may_be_degrees=name.angle_unit == "rad", may_be_half=not is_whole_turn
        )
    return axis if scale == 1.0 else axis._replace(values=values * scale)


def _unit(axis: Axis, log: ReadingLog, is_whole_turn: bool) -> str:
    """Return ``deg`` or ``rad``. With no word for it, the numbers must look the part."""
    name, values, _ = axis
    lowest, span = values.min(), np.ptp(values)
    called = f"The angles in {name.text!r}" if name.text else "The angles"
    found = f"{called} run from {lowest:g} to {values.max():g}"
    is_gradians = is_whole_turn and lowest == 0 and _GRADIANS in _turns(values)
    if name.angle_unit and not (is_gradians and name.has("grads?")):
        return name.angle_unit
    other_unit = name.unknown_unit or name.has(words.OTHER_ANGLE_UNITS)
    if other_unit:
        fact = f"{found}, in a unit that is not known as one of angle."
        raise _unit_question(fact, axis, may_be_half=not is_whole_turn)
    is_vague = name.axis == "angle" and name.has(words.NO_ANGLE_OF_ITSELF)
    is_unclear = bool(name.unknown_words or is_vague) and not name.stated_axis
    if np.abs(values).max() <= WIDEST_RAD and span >= _NARROWEST_RAD:
        step = np.diff(np.unique(values)).max()
        is_round = min(abs(span - np.pi), abs(span - 2 * np.pi)) <= 1.01 * step
        if is_round or not is_unclear:
            (log.assumptions if is_round else log.warnings).append(
                f"{found}, so they are read as radians. If they are degrees, add angle_unit=deg."
            )
            return "rad"
    if is_whole_turn:
        step = np.diff(np.unique(values)).max(initial=0.0)
        is_closed = 360.0 - max(_WIDEST_GAP_DEG, step) <= span <= 360.0 + step
        is_half = span == 180.0 and (lowest == -90.0 or not is_unclear)
        is_half |= name.axis not in ("angle", None) and 180.0 - step <= span <= 180.0
        is_counted = span < 360.0 and (lowest in (0.0, 1.0) or -lowest == values.max() + step)
        if is_gradians or (not (is_closed or is_half) and (is_unclear or is_counted)):
            raise _unit_question(f"{found}, which is no whole turn, and name no unit.", axis)
    return "deg"


def _turns(values: FloatArray) -> list[float]:
    """Return the span of a sweep, and that with one step more, the rounder number first."""

    def digits(number: float) -> int:
        is_power_of_two = number >= 64 and math.log2(number).is_integer()
        return 1 if is_power_of_two else len(f"{number:.6g}".replace(".", "").strip("0"))

    span = float(np.ptp(values))
    step = float(np.median(np.diff(np.unique(values)))) if span else 1.0
    return sorted((float(f"{turn:.6g}") for turn in (span, span + step) if turn), key=digits)


def _unit_question(
    fact: str, axis: Axis, *, may_be_degrees: bool = True, may_be_half: bool = False
) -> AmbiguityError:
    span = float(f"{np.ptp(axis.values):.6g}")
    ends = {True: "repeats the first", False: "is a step short of the first"}
    answers = [
        Answer(
            f"they are one whole turn, whose last row {ends[turn == span]}",
            {"units_per_turn": f"{turn:.10g}"},
        )
        for turn in _turns(axis.values)
    ]
    if may_be_degrees:
        is_likeliest = 360.0 in _turns(axis.values)
        degrees = Answer("they are degrees", {"angle_unit": "deg"})
        answers = [degrees] if is_likeliest else [*answers, degrees]
    if may_be_half and span:
        answers.append(Answer("they are half a turn", {"units_per_turn": f"{2 * span:.10g}"}))
    if np.abs(axis.values).max() <= WIDEST_RAD:
        answers.append(Answer("they are radians", {"angle_unit": "rad"}))
    return AmbiguityError(f"{fact} Say how many make a turn with units_per_turn.", answers)


def check_overlap(
    given: Axis, angle_deg: FloatArray, level_db: FloatArray, options: ReadOptions
) -> None:
    """Ask if a sweep runs past a whole turn and finds other levels the second time round."""
    is_again = angle_deg >= angle_deg.min() + 360.0
    if options.units_per_turn or options.angle_unit or is_again.sum() < _FEWEST_OVERLAPPING:
        return
    order = np.argsort(angle_deg)
    before_db = np.interp(angle_deg[is_again] - 360.0, angle_deg[order], level_db[order])
    matters = np.maximum(before_db, level_db[is_again]) > level_db.max() - _BEAM_DEPTH_DB
    gaps_db = np.abs(before_db - level_db[is_again])[matters]
    if np.count_nonzero(gaps_db > _DISAGREEMENT_DB) >= _FEWEST_OVERLAPPING:
        raise _unit_question(
            "Its angles run past 360, and the levels there are not those of a turn before, so "
            "they may not be degrees.",
            given._replace(values=given.values[~np.isnan(given.values)]),
        )


def sense_of(series: Series, name: Label, options: ReadOptions, log: ReadingLog) -> int:
    """Return 1 if an azimuth rises counter-clockwise, and -1 if not."""
    # In a title, "CW" is a continuous wave.
    in_title = series.title.sense if series.title.has(r"\w*clockwise") else None
    sense = options.sense or name.sense or in_title or "ccw"
    way = "clockwise" if sense == "cw" else "counter-clockwise"
    called = repr(name.text) if len(series.swept_axes) > 1 and name.text else "The angle"
    log.assumptions.append(f"{called} is taken to rise {way}, seen from above (option sense).")
    return -1 if sense == "cw" else 1


def elevations_deg(
    angle_deg: FloatArray, zero: str, name: Label, options: ReadOptions, log: ReadingLog
) -> FloatArray:
    """Return a vertical angle as elevation, given what it counts from."""
    named = "down" if name.has(r"down\w*|depression") else None
    usual = "down" if zero == "zenith" else "up"
    sense = options.vertical_sense or named or usual
    called = repr(name.text) if name.text else "The vertical angle"
    log.assumptions.append(
        f"{called} is taken to count {sense} from the {zero} (options vertical_zero and "
        "vertical_sense)."
    )
    elevation_deg = {"zenith": 90.0 - angle_deg, "nadir": angle_deg - 90.0}.get(zero, angle_deg)
    return elevation_deg if sense == usual else -elevation_deg
