"""GRASP grids and Remcom's .uan, written here from their definitions."""

import numpy as np
import pytest

from benchmarks import exports
from benchmarks.exports import Y, Z, mounted_db, panel_db
from patterncraft import PatterncraftError
from tests.formats.lopsided import decibels, table

PROBES = np.array([-40.0, -20.0, 0.0, 20.0, 40.0]), np.array([[-12.0], [-6.0], [6.0]])


def sin(degrees):
    return np.sin(np.radians(degrees))


def cos(degrees):
    return np.cos(np.radians(degrees))


# For each IGRID, the limits of X and Y and the unit vector that they stand for.
DIRECTIONS = {
    1: (1, lambda u, v: (u, v, np.sqrt(np.maximum(1 - u * u - v * v, 0)))),
    4: (60, lambda az, el: (-sin(az) * cos(el), sin(el), cos(az) * cos(el))),
    5: (
        60,
        lambda az, el: (
            *np.array([-az, el]) * np.radians(np.sinc(np.hypot(az, el) / 180)),
            cos(np.hypot(az, el)),
        ),
    ),
    6: (60, lambda az, el: (-sin(az), cos(az) * sin(el), cos(az) * cos(el))),
    9: (60, lambda az, el: (sin(az) * cos(el), sin(el), cos(az) * cos(el))),
    10: (60, lambda az, el: (sin(az), cos(az) * sin(el), cos(az) * cos(el))),
}


def grd(igrid=7, frequencies=(1.9,), is_limited=False):
    if igrid == 7:
        limits, (phi, theta) = (
            "0 0 360 180",
            np.meshgrid(np.arange(0, 361, 4), np.arange(0, 181, 3)),
        )
    else:
        reach, vector = DIRECTIONS[igrid]
        x, y, z = vector(
            *np.meshgrid(np.linspace(-reach, reach, 71), np.linspace(-reach, reach, 81))
        )
        limits = f"{-reach} {-reach} {reach} {reach}"
        theta, phi = np.degrees([np.arctan2(np.hypot(x, y), z), np.arctan2(y, x)])
    text = f"Field data in grid\nFREQUENCIES [GHz]:\n {' '.join(map(str, frequencies))}\n++++\n1\n"
    text += f"{len(frequencies)} 3 2 {igrid}\n" + "0 0\n" * len(frequencies)
    for ghz in frequencies:
        text += f"{limits}\n{theta.shape[1]} {theta.shape[0]} {int(is_limited)}\n"
        for row in mounted_db(theta, phi, Z, Y) + 10 * (ghz - 1.9):
            text += f"3 {row.size - 5}\n" * is_limited
            text += table(*exports.fields(row[2:-3] if is_limited else row), separator=" ")
    return text


def uan(magnitude="dB", direction="degrees", step=6):
    theta, phi, level_db, *_ = exports.sphere(step, phi_fastest=True)
    parts_db = level_db + decibels(0.99), level_db - 20
    header = f"begin_<parameters>\nphi_min 0\nphi_max 360\nphi_inc {step}\ntheta_min 0\n"
    header += f"theta_max 180\ntheta_inc {step}\ncomplex\nmag_phase\npattern gain\n"
    header += f"magnitude {magnitude}\ndirection {direction}\nphase degrees\nend_<parameters>"
    angles = np.radians([theta, phi]) if direction == "radians" else (theta, phi)
    gains = parts_db if magnitude == "dB" else 10 ** (np.array(parts_db) / 10)
    return table(*angles, *gains, 30, 75, header=header, separator=" ")


@pytest.mark.parametrize("igrid", [7, *DIRECTIONS])
def test_each_kind_of_grasp_grid(load, igrid):
    pattern = load(grd(igrid, is_limited=igrid == 4))
    assert (pattern.info.format, pattern.info.frequency_mhz) == ("grasp_grid", 1900)
    np.testing.assert_allclose(decibels(pattern.gain(*PROBES)), panel_db(*PROBES), atol=0.15)


def test_a_grasp_grid_has_a_set_for_each_frequency(load):
    pattern = load(grd(frequencies=(1.9, 2.0)), frequency_mhz=2000)
    assert decibels(pattern.gain(0, -6)) == pytest.approx(panel_db(0, -6) + 1, abs=0.05)


def test_a_planar_grid_is_refused(load):
    with pytest.raises(PatterncraftError, match="no far field"):
        load(grd().replace(" 3 2 7", " 3 2 3"))


@pytest.mark.parametrize("form", [("dB", "degrees"), ("linear", "radians")])
def test_uan(load, form):
    pattern, azimuth_deg = load(uan(*form)), np.arange(-180, 180, 30)
    assert (pattern.info.format, pattern.info.level) == ("uan", "gain")
    true_db = panel_db(azimuth_deg, -6)
    np.testing.assert_allclose(decibels(pattern.azimuth_gain(azimuth_deg)), true_db, atol=0.01)
    assert decibels(pattern.info.cross_polar.azimuth_gain(0)) == pytest.approx(
        true_db[6] - 20, abs=0.01
    )


@pytest.mark.parametrize("text", [grd(), uan()], ids=["grd", "uan"])
@pytest.mark.parametrize("share", [0.3, 0.99])
def test_cut_short(load, text, share):
    with pytest.raises(PatterncraftError, match="cut short"):
        load(text[: text.rindex("\n", 0, int(share * len(text))) + 1])
