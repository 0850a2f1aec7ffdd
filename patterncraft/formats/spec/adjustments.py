"""The options that any spec may carry, whatever it names."""

from collections.abc import Mapping
from pathlib import Path

from patterncraft.antenna import elevation, transforms
from patterncraft.antenna.analysis import metrics
from patterncraft.antenna.pattern import RadiationPattern, analyse_azimuth
from patterncraft.errors import PatterncraftError
from patterncraft.formats.options import option_number

_COLUMN_NAMES = ("elements", "spacing_wavelengths", "electrical_tilt_deg")
NAMES = (
    "name",
    "aim",
    "turn_deg",
    "fill_db",
    "elevation_beamwidth_deg",
    "peak_gain_dbi",
    "mismatch",
    *_COLUMN_NAMES,
    "downtilt_deg",
)
_DIRECTIONAL_DB = 10.0
_SWITCH = dict.fromkeys(("on", "true", "yes"), True) | dict.fromkeys(("off", "false", "no"), False)


def adjust(
    pattern: RadiationPattern, options: Mapping[str, str], *, aim: bool = False
) -> RadiationPattern:
    """Return a pattern with the options applied, in the order of `NAMES`."""

    def number(key: str) -> float:
        return option_number(key, options[key])

    name = options.get("name", pattern.name)
    pattern = _aimed(transforms.with_cut_through_beam(pattern), options, aim)
    if "fill_db" in options:
        pattern = transforms.filled(pattern, number("fill_db"))
    if "elevation_beamwidth_deg" in options:
        pattern = elevation.with_elevation_beam(pattern, number("elevation_beamwidth_deg"))
    if "peak_gain_dbi" in options:
        pattern = transforms.with_peak_gain(pattern, number("peak_gain_dbi"))
    if "mismatch" in options:
        from patterncraft.formats.vna.touchstone import with_mismatch

        pattern = with_mismatch(pattern, Path(options["mismatch"]))
    column = {key: number(key) for key in _COLUMN_NAMES if key in options}
    if "elements" in column:
        pattern = elevation.stacked(pattern, **column)
    elif "spacing_wavelengths" in column:
        raise PatterncraftError(
            "spacing_wavelengths is the distance between the elements of a column. Add their "
            "number, such as elements=8."
        )
    elif column:
        pattern = elevation.with_electrical_tilt(pattern, column["electrical_tilt_deg"])
    if "downtilt_deg" in options:
        pattern = transforms.tilted(pattern, number("downtilt_deg"))
    return pattern.with_info(name=name)


def _aimed(pattern: RadiationPattern, options: Mapping[str, str], aim: bool) -> RadiationPattern:
    if "aim" in options:
        if options["aim"].lower() not in _SWITCH:
            raise PatterncraftError(
                f"aim is on or off, not {options['aim']!r}. To turn by an angle, use turn_deg."
            )
        aim = _SWITCH[options["aim"].lower()]
        if aim and "turn_deg" in options:
            raise PatterncraftError("aim=on and turn_deg both set the direction. Keep one.")
    if "turn_deg" in options:
        turn_deg, why = option_number("turn_deg", options["turn_deg"]), "as turn_deg asks"
    elif aim and (centre_deg := metrics.beam_centre_deg(pattern)) is not None:
        turn_deg = -round(centre_deg, 6)
        why = "to aim the beam's centre at the sector (aim=off leaves it; turn_deg sets it)"
    elif aim and analyse_azimuth(pattern).range_db > _DIRECTIONAL_DB:
        warning = "Its lobes favour no one side, so it is not aimed. To turn it, add turn_deg."
        return pattern.with_info(warnings=(*pattern.info.warnings, warning))
    else:
        return pattern
    if turn_deg == 0:
        return pattern
    way = "counter-clockwise" if turn_deg > 0 else "clockwise"
    note = f"It is turned {abs(turn_deg):.1f} degrees {way}, {why}."
    return transforms.with_assumption(transforms.turned(pattern, turn_deg), note)
