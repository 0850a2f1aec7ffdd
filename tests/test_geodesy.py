import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patterncraft.geodesy import to_degrees, to_metres


@pytest.mark.parametrize(
    ("latitude_deg", "north_km", "east_km"),
    [(0, 110.574, 111.320), (30, 110.852, 96.486), (-60, 111.412, 55.800)],
)
def test_a_degree_has_its_published_length_on_wgs_84(latitude_deg, north_km, east_km):
    x_m, y_m = to_metres([latitude_deg + 0.001, latitude_deg], [7, 7.001], (latitude_deg, 7))
    assert (y_m[0], x_m[1]) == pytest.approx((north_km, east_km), abs=1e-3)
    assert (x_m[0], y_m[1]) == pytest.approx((0, 0), abs=1e-2)


@given(st.floats(-85, 85), st.floats(-180, 180), st.floats(-4e5, 4e5), st.floats(-4e5, 4e5))
def test_the_inverse_gives_the_point_back(latitude, longitude, x_m, y_m):
    origin = latitude, longitude
    assert to_metres(*to_degrees(x_m, y_m, origin), origin) == pytest.approx((x_m, y_m), abs=1e-4)


def test_a_grid_crosses_the_date_line():
    latitude, longitude = to_degrees(np.array([-2e3, 2e3]), np.zeros((3, 1)), (0, 180))
    assert latitude.shape == (3, 2)
    assert longitude[0] == pytest.approx([180 - 2 / 111.32, 2 / 111.32 - 180])
