"""Correlation between an array's columns, as a table by azimuth and azimuth spread.

With A the design's azimuth cut, w a link's wrapped normal distribution and s the spacing in
wavelengths, the correlation between columns that are l apart is

    c(l) = integral of A w exp(2 pi j s l sin(azimuth)), over the integral of A w.
"""

import math

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.network.propagation.angular_spread import azimuth_window, spread_levels_deg
from patterncraft.network.scenario import Scenario

_BINS_A_WAVELENGTH = 360  # of aperture; the last column's phase is then right to 3 degrees
_FEWEST_BINS, _MOST_BINS = 1440, 36_000
_FLOOR = 1e-9  # gives a direction with no gain the correlation of its own spread


def correlation_bins(scenario: Scenario) -> int:
    """Return into how many equal bins, from -180 degrees, the table divides azimuth."""
    aperture = scenario.column_spacing_wavelengths * (scenario.array_columns - 1)
    return min(max(_BINS_A_WAVELENGTH * math.ceil(aperture), _FEWEST_BINS), _MOST_BINS)


def tabulate_correlation(scenario: Scenario, pattern: RadiationPattern) -> NDArray[np.float32]:
    """Return c(1), c(2) and so on as pairs of real numbers, a row for each spread and bin."""
    bins = correlation_bins(scenario)
    azimuth_deg = (np.arange(bins) + 0.5) * (360.0 / bins) - 180.0
    cut = pattern.azimuth_gain(azimuth_deg)
    lag = np.arange(scenario.array_columns)[:, None] * scenario.column_spacing_wavelengths
    steered = (cut + _FLOOR * cut.max()) * np.exp(
        2j * np.pi * lag * np.sin(np.radians(azimuth_deg))
    )
    spectrum, harmonic = np.fft.fft(steered), np.fft.fftfreq(bins, 1 / bins)
    averages = np.array(
        [
            np.fft.ifft(spectrum * azimuth_window(harmonic, asd_deg))
            for asd_deg in spread_levels_deg(scenario)[0]
        ]
    )
    correlation = (averages[:, 1:] / averages[:, :1].real).swapaxes(1, 2)
    return (
        correlation.astype(np.complex64, order="C")
        .view(np.float32)
        .reshape(len(averages) * bins, -1)
    )
