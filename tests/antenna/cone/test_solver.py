"""The field solution against things it shares no code with."""

from pathlib import Path

import numpy as np
import pytest
from scipy.special import spherical_jn, spherical_yn

from patterncraft.antenna.cone import ConeReflector
from patterncraft.antenna.cone.far_field import radiated_field
from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.antenna.cone.mesh import Mesh
from patterncraft.antenna.cone.point_feed import feed_field, solve_point_feed
from patterncraft.units import to_db

DATA = Path(__file__).parents[2] / "data"
ONE_MM_MHZ = 299_792.458
THETA = np.radians(np.arange(181.0))


def cup(base, ground, height, taper_deg, feed, vertical_ratio=0.0):
    """A cone with its lengths in wavelengths."""
    return ConeReflector(
        frequency_mhz=ONE_MM_MHZ,
        base_radius_mm=base,
        ground_radius_mm=ground,
        height_mm=height,
        taper_deg=taper_deg,
        feed_height_mm=feed,
        vertical_ratio=vertical_ratio,
    )


solve = ConeGeometry.solve


def beam_error_db(field, reference):
    """The largest difference within 10 dB of the peak, over the two principal planes."""
    ours, theirs = (
        to_db([one.directivity(THETA, np.full(181, cos_phi)) for cos_phi in (-1.0, 0.0, 1.0)])
        for one in (field, reference)
    )
    return abs(ours - theirs)[theirs > theirs.max() - 10].max()


def sphere(size):
    radius = size / (2 * np.pi)
    angle = np.linspace(0, np.pi, max(30, int(10 * size)) + 1)
    nodes = radius * np.column_stack([np.sin(angle), np.cos(angle)])
    nodes[-1, 0] = 0.0
    return Mesh([nodes])


def sphere_coefficients(n, size):
    """Mie's a_n and b_n for a perfect conductor, for time exp(+jwt)."""
    j, dj = spherical_jn(n, size), spherical_jn(n, size, True)
    h, dh = j - 1j * spherical_yn(n, size), dj - 1j * spherical_yn(n, size, True)
    return (j + size * dj) / (h + size * dh), j / h


def angular_functions(count, theta):
    """Mie's pi_n and tau_n, from the derivatives of the Legendre polynomials."""
    legendre = [np.polynomial.Legendre.basis(n) for n in range(1, count + 1)]
    first, second = (np.array([p.deriv(k)(np.cos(theta)) for p in legendre]) for k in (1, 2))
    return first, np.cos(theta) * first - np.sin(theta) ** 2 * second


@pytest.mark.parametrize(
    ("file", "dimensions"),
    [
        ("cup1_cylinder.csv", (0.5, 0.5, 0.4, 0, 0.25)),
        ("cup2_flared_flange.csv", (0.4, 0.65, 0.4, 20, 0.25)),
        ("cup3_inward.csv", (0.55, 0.55, 0.45, -20, 0.2)),
    ],
)
def test_cups_match_nec2c_in_absolute_gain(file, dimensions):
    theta_deg, *planes_dbi = np.loadtxt(DATA / file, delimiter=",", skiprows=6).T
    cone, nec_dbi = cup(*dimensions), np.array(planes_dbi)
    error_db = abs(to_db([cone.gain(0, theta_deg), cone.gain(theta_deg, 0)]) - nec_dbi)
    assert error_db[nec_dbi > nec_dbi.max() - 10].max() < 0.2
    assert error_db.max() < 1.0


@pytest.mark.parametrize("size", [1, 3, 10])
def test_sphere_scatters_a_plane_wave_as_the_mie_series_says(size):
    n = np.arange(1, size + 15)
    a, b = (part * (2 * n + 1) / (n * (n + 1)) for part in sphere_coefficients(n, size))
    pi, tau = angular_functions(n.size, THETA)
    mie = abs(np.array([a @ tau + b @ pi, a @ pi + b @ tau]))

    # A dipole far below is a plane wave of strength k / (4 pi distance).
    mesh, distance = sphere(size), 1e5
    field = radiated_field(solve_point_feed(mesh, -distance)[1].current, THETA)
    ours = abs(field) * 2 * np.pi * distance
    assert abs(to_db((ours / mie) ** 2)).max() < 0.15


def test_vertical_dipole_above_a_sphere_matches_the_series():
    size, feed_size = 3.0, 4.0
    n = np.arange(1, 25)
    a, _ = sphere_coefficients(n, size)
    j = spherical_jn(n, feed_size)
    radial = (j - a * (j - 1j * spherical_yn(n, feed_size))) / feed_size
    pi, _ = angular_functions(n.size, THETA)
    series = -np.sin(THETA) * ((1j ** (n - 1) * (2 * n + 1) * radial) @ pi)

    mesh, feed_height = sphere(size), feed_size / (2 * np.pi)
    field = radiated_field(solve_point_feed(mesh, feed_height)[0].current, THETA)
    ours = (field + feed_field(feed_height, THETA)[0])[0]
    assert abs(ours - series).max() < 0.01 * abs(series).max()


@pytest.mark.parametrize("vertical_ratio", [0.8, -0.8])
def test_a_feed_far_from_a_tiny_disc_is_a_slanted_dipole(vertical_ratio):
    azimuth, elevation = np.random.default_rng(0).uniform(-np.pi, np.pi, (2, 500))
    up, forward = np.sin(elevation), np.cos(elevation) * np.cos(azimuth)
    dipole = 1.5 * (1 - (up + vertical_ratio * forward) ** 2 / (1 + vertical_ratio**2))
    gain = cup(0.01, 0.051, 0, 0, 5, vertical_ratio).gain(*np.degrees([azimuth, elevation]))
    assert gain == pytest.approx(dipole, abs=0.005)


def test_power_balances_for_random_cones():
    rng = np.random.default_rng(0)
    for _ in range(25):
        base = rng.uniform(0.35, 1)
        rest = rng.uniform([base, 0, 0, 0.03, 0], [2, 1.5, 60, 0.8, 2])
        assert solve(cup(base, *rest), 15).power_imbalance < 2e-3


def test_a_mesh_too_coarse_shows_in_the_power_balance():
    assert solve(ConeGeometry(), 2).power_imbalance > 2e-3


@pytest.mark.parametrize(("height_mm", "taper_deg"), [(30, 20), (0, 0)])
def test_the_pattern_converges_as_the_mesh_is_refined(height_mm, taper_deg):
    geometry = ConeGeometry(height_mm=height_mm, taper_deg=taper_deg)
    finest = solve(geometry, 90)
    errors_db = np.array([beam_error_db(solve(geometry, n), finest) for n in (7.5, 15, 30)])
    assert (errors_db[1:] < errors_db[:-1] / 2).all()
    assert errors_db[1] < 0.05


@pytest.mark.parametrize(
    "dimensions",
    [
        (0.3, 1, 0, 0, 0.006, 0),  # the feed nearly on the ground
        (0.3, 1, 1, -4, 0.1, 0.76),  # choked by the wall
        (0.3, 1, 0.1, 80, 0.1, 0.7),  # the wall nearly flat on the flange
        (0.6, 1, 0.1, -78, 0.05, 0.7),  # and nearly a lid
        (0.02, 1, 1, 40, 0.5, 0.7),  # a horn from its apex
        (0.03, 0.06, 0.03, 20, 0.02, 0.7),  # electrically small
    ],
)
def test_awkward_cones_are_converged(dimensions):
    cone = cup(*dimensions)
    assert beam_error_db(cone.far_field, solve(cone, 60)) < 0.15


@pytest.mark.parametrize("gap", [1e-12, 1e-5, 1.1e-4, 1e-3])
@pytest.mark.parametrize("base", [0.4, 1.0])
def test_a_vanishing_wall_is_no_wall(base, gap):
    low, none = cup(base, 1, gap, 20, 0.1, 0.7), cup(base, 1, 0, 0, 0.1, 0.7)
    assert beam_error_db(low.far_field, none.far_field) < 0.1


@pytest.mark.parametrize("gap", [1e-12, 1.1e-4, 1e-3])
def test_a_vanishing_flange_is_no_flange(gap):
    narrow, none = cup(0.5, 0.5 + gap, 0.4, 10, 0.2, 0.7), cup(0.5, 0.5, 0.4, 10, 0.2, 0.7)
    assert beam_error_db(narrow.far_field, none.far_field) < 0.02


def test_the_pattern_is_smooth_enough_to_differentiate():
    nudges_mm = 1e-7 * np.arange(6)
    slopes = np.diff([ConeReflector(base_radius_mm=9.3 + nudge).gain(40) for nudge in nudges_mm])
    assert slopes == pytest.approx(slopes[0], rel=0.01)
