"""Seven cells worked out from docs/model.md alone, to check stored results against.

Only the users' positions come from the package. There is no shadowing, so they settle all else.
Arrays use maximum-ratio precoding and share their power equally among their users.
"""

import functools
import json
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

import patterncraft as pc

DROPS, CELLS, USERS_PER_CELL, RADIUS_M = 100, 7, 6, 800.0
NETWORK = {
    "rings": 1,
    "users_per_cell": USERS_PER_CELL,
    "cell_radius_m": RADIUS_M,
    "propagation": "log-distance",
    "shadowing_db": 0,
    "power": "upa",
    "seed": 5,
}
STUDY = NETWORK | {"drops": DROPS, "pilot_reuse": 1, "workers": 1}

NOISE_DBM = -174 + 10 * np.log10(20e6) + 9
SITE_SNR, USER_SNR = 10 ** ((30 - NOISE_DBM) / 10), 10 ** ((23 - NOISE_DBM) / 10)
HEIGHT_ABOVE_USERS_M = 30 - 1.5

# Positions are complex numbers, east + j north.
_Q, _R = np.array([(-1, 0), (-1, 1), (0, -1), (0, 0), (0, 1), (1, -1), (1, 0)]).T
_AXES_M = np.sqrt(3) * RADIUS_M * np.exp(1j * np.radians([30, 90]))
CENTRES_M = _Q * _AXES_M[0] + _R * _AXES_M[1]
_IMAGES_M = np.r_[0, (_AXES_M @ [2, 1]) * np.exp(1j * np.radians(range(0, 360, 60)))]
_CORNERS = np.exp(1j * np.radians([0, 120, 240]))


def beam(squint_deg=0.0, left_deg=110.0, right_deg=60.0, floor_db=22.0):
    """Return the linear gain of a beam whose two flanks have different widths."""

    def gain(azimuth_deg):
        off_deg = (np.asarray(azimuth_deg) - squint_deg + 180) % 360 - 180
        loss_db = 12 * (off_deg / np.where(off_deg > 0, left_deg, right_deg)) ** 2
        return 10 ** (-np.minimum(loss_db, floor_db) / 10)

    return gain


def ideal_sector(azimuth_deg):
    return 3.0 * (np.abs(azimuth_deg) < 60)


def circle_mean(gain):
    return gain(np.arange(-179.975, 180, 0.05)).mean()


def lossless(gain):
    mean = circle_mean(gain)
    return lambda azimuth_deg: gain(azimuth_deg) / mean


def band_file(path, squints_deg):
    """Write a beam whose squint changes with frequency in MHz, and return its path."""
    lines = [
        f"{mhz},{azimuth_deg},{10 * np.log10(beam(squint_deg)(azimuth_deg))}"
        for mhz, squint_deg in squints_deg.items()
        for azimuth_deg in range(-180, 180)
    ]
    path.write_text("\n".join(["freq (MHz),angle,gain (dB)", *lines]))
    return str(path)


def stored(result):
    """Return a result as its result.json holds it."""
    with tempfile.TemporaryDirectory() as folder:
        result.save(folder)
        return json.loads((Path(folder) / "result.json").read_bytes())


@functools.cache
def positions_m(setting="secmp"):
    """Return every user's position as (drops, cells, users)."""
    users = pc.simulate("irp", drops=DROPS, setting=setting, **NETWORK)
    return (users.x_m + 1j * users.y_m).to_numpy().reshape(DROPS, CELLS, USERS_PER_CELL)


class Paths(NamedTuple):
    """From each array to each user, as (drops, cells, arrays, cells, users)."""

    azimuth_deg: np.ndarray
    elevation_deg: np.ndarray
    gain: np.ndarray


@functools.cache
def paths(setting="secmp", boresight_offset_deg=0.0):
    corners = np.zeros(1) if setting == "omni" else _CORNERS
    arrays_m = CENTRES_M[:, None] + RADIUS_M * corners
    direct_m = positions_m(setting)[:, None, None] - arrays_m[..., None, None]
    images_m = direct_m[..., None] + _IMAGES_M
    path_m = np.take_along_axis(images_m, abs(images_m).argmin(-1)[..., None], -1)[..., 0]
    boresight = -corners[:, None, None] * np.exp(1j * np.radians(boresight_offset_deg))
    return Paths(
        np.angle(path_m * boresight.conj(), deg=True),
        -np.degrees(np.arctan(HEIGHT_ABOVE_USERS_M / abs(path_m))),
        10 ** (-(128.1 + 37.6 * np.log10(abs(path_m) / 1000)) / 10),
    )


class Users(NamedTuple):
    """Each is (drops, cells, users). Powers are relative to the noise."""

    signal: np.ndarray
    noncoherent: np.ndarray
    coherent: np.ndarray
    uncontaminated_signal: np.ndarray
    sinr: np.ndarray
    rate_mbps: np.ndarray


def downlink(link_gain, setting="secmp", pilot_reuse=1):
    """Return what users receive, from the product of pattern gain and path gain on each path."""
    arrays = link_gain.shape[2]
    antennas, pilots = 300 / arrays, USERS_PER_CELL * pilot_reuse
    own = np.einsum("dlilk->dlik", link_gain)
    serves = own > 0
    if setting == "secmp":
        serves &= own == own.max(axis=2, keepdims=True)
    power = SITE_SNR / arrays * serves / np.maximum(serves.sum(axis=3, keepdims=True), 1)

    group = (_Q - _R) % pilot_reuse
    same_pilots = 1.0 * (group[:, None] == group)
    pilot_snr = pilots * USER_SNR
    estimate = pilot_snr * link_gain**2 / (1 + pilot_snr * same_pilots @ link_gain)
    beams = antennas * np.sqrt(power[:, :, :, None] * estimate).sum(axis=2) ** 2
    signal = np.einsum("dllk->dlk", beams)
    coherent = np.einsum("dlck,lc->dck", beams, same_pilots - np.eye(CELLS))
    noncoherent = np.einsum("dlick,dli->dck", link_gain, power.sum(axis=3))
    clean_estimate = pilot_snr * own**2 / (1 + pilot_snr * own)
    clean_signal = antennas * np.sqrt(power * clean_estimate).sum(axis=2) ** 2

    sinr = signal / (1 + noncoherent + coherent)
    rate_mbps = 2 / 3 * (1 - pilots / 420) * 20 * np.log2(1 + sinr)
    return Users(signal, noncoherent, coherent, clean_signal, sinr, rate_mbps)


def users_of(gain, setting="secmp", pilot_reuse=1, boresight_offset_deg=0.0):
    """Return the users of an azimuth pattern, which is first made lossless."""
    to = paths("secmp", boresight_offset_deg)
    return downlink(lossless(gain)(to.azimuth_deg) * to.gain, setting, pilot_reuse)


def omni_users(pilot_reuse=1):
    return downlink(paths("omni").gain, "omni", pilot_reuse)


def likely_mbps(users):
    return np.percentile(users.rate_mbps, 5)


def resampled_mbps(users, percentile=5, resamples=1000):
    """Return a percentile in a plain bootstrap of whole drops, the same drops at every call."""
    picks = np.random.default_rng(1).integers(DROPS, size=(resamples, DROPS))
    rate_mbps = users.rate_mbps.astype(np.float32)[picks].reshape(resamples, -1)
    return np.percentile(rate_mbps, percentile, axis=1)
