"""A supplied pattern as it stands on an array: completed, tilted, and scaled by the gain rule."""

import functools
import math
from typing import NamedTuple

from patterncraft.antenna.analysis.lossless import mean_gain, sphere_mean_gain
from patterncraft.antenna.elevation import electrical_tilt_deg, with_elevation_of
from patterncraft.antenna.pattern import RadiationPattern, analyse_elevation
from patterncraft.antenna.transforms import scaled, tilted
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.network.scenario import Scenario
from patterncraft.study.config.definition import Gain
from patterncraft.units import to_db

_NOTABLE_EXCESS_DB = 1.0

_preset_baseline = functools.cache(load_pattern)


class Deployed(NamedTuple):
    pattern: RadiationPattern
    scale: float
    assumed: tuple[str, ...] = ()
    """What the pattern lacked and was given."""
    warnings: tuple[str, ...] = ()


def radiated_power(pattern: RadiationPattern, scenario: Scenario) -> float:
    """Return the mean gain over the circle or the sphere, which is 1 for a lossless pattern."""
    if scenario.geometry == "2d":
        return mean_gain(pattern)
    downtilt_deg = pattern.info.downtilt_deg  # a rotation changes nothing here, and is slow
    return sphere_mean_gain(tilted(pattern, -downtilt_deg) if downtilt_deg else pattern)


def deploy(
    pattern: RadiationPattern, scenario: Scenario, gain: Gain, preset_baseline: str | None = None
) -> Deployed:
    """Return the pattern that the network sees, or say why this one cannot be simulated.

    In a preset with a baseline, a pattern with no elevation data takes the baseline's elevation
    beam, and one with no absolute level is made lossless.
    """
    own_tilt_deg, assumed, warnings = pattern.info.downtilt_deg, [], []
    lacks_elevation = scenario.geometry == "3d" and not pattern.has_elevation
    lacks_level = gain == "absolute" and pattern.info.level == "relative"
    whole = "circle" if scenario.geometry == "2d" else "sphere"
    if scenario.geometry == "2d" and own_tilt_deg:
        raise PatterncraftError(
            f"{pattern.name}: downtilt_deg has no effect on the azimuth-only model. Add "
            "--set geometry=3d."
        )
    if lacks_elevation:
        if preset_baseline is None:
            raise PatterncraftError(
                f"{pattern.name} has only an azimuth cut, and geometry=3d needs more. Give its "
                "spec an elevation beamwidth, such as elevation_beamwidth_deg=10."
            )
        pattern = with_elevation_of(pattern, _preset_baseline(preset_baseline))
        assumed.append(_lent_beam(preset_baseline, pattern))
    if lacks_level:
        if preset_baseline is None:
            raise PatterncraftError(
                f"{pattern.name} has relative levels, and --gain absolute needs dBi. Give its "
                "spec a peak gain, such as peak_gain_dbi=15, or use --gain lossless."
            )
        assumed.append(f"It has no absolute level, so it is taken as lossless over the {whole}.")
    power = radiated_power(pattern, scenario)
    if math.isnan(power):
        raise PatterncraftError(
            f"{pattern.name} does not cover the whole {whole}. To rank it, give its spec the "
            "level of the missing directions below the peak, such as fill_db=-30."
        )
    if not 0 < power < math.inf:
        raise PatterncraftError(
            f"{pattern.name}: its mean gain is {power:g}. A pattern must give linear power gain, "
            "not dB, and radiate somewhere."
        )
    scale = 1 / power if gain == "lossless" or lacks_level else 1.0
    if lacks_elevation and (excess_db := float(to_db(power * scale))) > _NOTABLE_EXCESS_DB:
        warnings.append(
            f"With its own gain under the assumed elevation beam, it radiates {excess_db:.1f} dB "
            "more than it is fed, so its real beam is narrower and its rate is not to be trusted. "
            "Give its spec the real width, such as elevation_beamwidth_deg=7."
        )
    if own_tilt_deg is None and scenario.downtilt_deg:
        pattern = tilted(pattern, scenario.downtilt_deg)
    return Deployed(scaled(pattern, scale), scale, tuple(assumed), tuple(warnings))


def _lent_beam(baseline: str, pattern: RadiationPattern) -> str:
    return (
        "It has no elevation data, so it is given the elevation beam of the preset's baseline: "
        f"{_elevation_width_deg(baseline):.0f} degrees wide, with "
        f"{electrical_tilt_deg(pattern):g} degrees of electrical tilt."
    )


@functools.cache
def _elevation_width_deg(spec: str) -> float | None:
    cut = analyse_elevation(_preset_baseline(spec))
    return cut.beamwidth_deg if cut else None
