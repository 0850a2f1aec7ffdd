"""A supplied pattern as it stands on an array: tilted, and scaled by the chosen gain rule."""

import math
from typing import NamedTuple

from patterncraft.antenna.analysis.lossless import mean_gain, sphere_mean_gain
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.transforms import scaled, tilted
from patterncraft.errors import PatterncraftError
from patterncraft.network.scenario import Scenario
from patterncraft.study.config.definition import Gain


class Deployed(NamedTuple):
    pattern: RadiationPattern
    scale: float


def radiated_power(pattern: RadiationPattern, scenario: Scenario) -> float:
    """Return the mean gain over the circle or the sphere, which is 1 for a lossless pattern."""
    return mean_gain(pattern) if scenario.geometry == "2d" else sphere_mean_gain(pattern)


def deploy(pattern: RadiationPattern, scenario: Scenario, gain: Gain) -> Deployed:
    """Return the pattern that the network sees, or say why this one cannot be simulated."""
    own_tilt_deg = pattern.info.downtilt_deg
    if scenario.geometry == "2d" and own_tilt_deg:
        raise PatterncraftError(
            f"{pattern.name}: downtilt_deg has no effect on the azimuth-only model. Add "
            "--set geometry=3d."
        )
    if scenario.geometry == "3d" and not pattern.has_elevation:
        raise PatterncraftError(
            f"{pattern.name} has only an azimuth cut, and geometry=3d needs more. Give its spec "
            "an elevation beamwidth, such as elevation_beamwidth_deg=10."
        )
    if gain == "absolute" and pattern.info.level == "relative":
        raise PatterncraftError(
            f"{pattern.name} has relative levels, and --gain absolute needs dBi. Give its spec a "
            "peak gain, such as peak_gain_dbi=15, or use --gain lossless."
        )
    power = radiated_power(pattern, scenario)
    if math.isnan(power):
        whole = "circle" if scenario.geometry == "2d" else "sphere"
        raise PatterncraftError(
            f"{pattern.name} does not cover the whole {whole}. To rank it, give its spec the "
            "level of the missing directions below the peak, such as fill_db=-30."
        )
    if not 0 < power < math.inf:
        raise PatterncraftError(
            f"{pattern.name}: its mean gain is {power:g}. A pattern must give linear power gain, "
            "not dB, and radiate somewhere."
        )
    scale = 1 / power if gain == "lossless" else 1.0
    if own_tilt_deg is None and scenario.downtilt_deg:
        pattern = tilted(pattern, scenario.downtilt_deg)
    return Deployed(scaled(pattern, scale), scale)
