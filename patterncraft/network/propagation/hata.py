"""The Okumura-Hata model and its COST-231 extension, both continued below their 1 km limit.

M. Hata, IEEE Trans. Veh. Technol. 29(3), 1980; COST Action 231, final report, section 4.4.1.
"""

from dataclasses import replace

import numpy as np

from patterncraft.network.propagation.log_distance import log_distance_loss_db
from patterncraft.network.propagation.model import PathGeometry, PathLossModel, with_shadowing
from patterncraft.network.propagation.parameters import PropagationParameters
from patterncraft.units import FloatArray

_COST231_FROM_MHZ = 1500.0


def cost231_loss_db(scenario: PropagationParameters, paths: PathGeometry) -> FloatArray:
    """Return COST-231 Hata loss, with ``city_correction_db`` as its term Cm."""
    intercept_db = 46.3 + 33.9 * np.log10(scenario.frequency_mhz)
    return _loss_db(scenario, paths, intercept_db + scenario.city_correction_db)


def hata_loss_db(scenario: PropagationParameters, paths: PathGeometry) -> FloatArray:
    """Return the loss in a medium city, less Hata's correction for a suburban or open area."""
    frequency_mhz = scenario.frequency_mhz
    log_f = np.log10(frequency_mhz)
    urban_db = 69.55 + 26.16 * log_f if frequency_mhz <= _COST231_FROM_MHZ else 46.3 + 33.9 * log_f
    correction_db = {
        "urban": 0.0,
        "suburban": 2 * np.log10(frequency_mhz / 28) ** 2 + 5.4,
        "open": 4.78 * log_f**2 - 18.33 * log_f + 40.94,
    }
    return _loss_db(scenario, paths, urban_db - correction_db[scenario.hata_area])


def _loss_db(
    scenario: PropagationParameters, paths: PathGeometry, intercept_db: float
) -> FloatArray:
    log_f, log_h = np.log10(scenario.frequency_mhz), np.log10(paths.site_height_m)
    user_gain_db = (1.1 * log_f - 0.7) * scenario.user_height_m - (1.56 * log_f - 0.8)
    at_1km_db = intercept_db - 13.82 * log_h - user_gain_db
    return log_distance_loss_db(paths.distance_m, at_1km_db, (44.9 - 6.55 * log_h) / 10)


COST231 = PathLossModel(
    "cost231",
    with_shadowing(cost231_loss_db),
    keys=("city_correction_db",),
    frequency_mhz=(_COST231_FROM_MHZ, 2000.0),
    site_height_m=(30.0, 200.0),
    user_height_m=(1.0, 10.0),
    distance_m=(0.0, 20_000.0),
)
HATA = replace(
    COST231,
    name="hata",
    draw=with_shadowing(hata_loss_db),
    keys=("hata_area",),
    frequency_mhz=(150.0, 2000.0),
)
