"""Lanes against NumPy, bit for bit."""

import numba
import numpy as np
import pytest

from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.lanes import LANES


def test_arithmetic_rounds_as_numpy_does():
    @numba.njit
    def calculate(given, out):
        a, b = lanes.load(given, (0, 3)), lanes.load(given, (1, 3))
        lanes.store(out, 0, (a * b + a) / b - 0.1)
        lanes.store(out, 1, lanes.where((a < b) & (a > -1), abs(a), lanes.floor(b)))
        return lanes.total(lanes.widened(a))

    given = np.random.default_rng(0).normal(size=(2, LANES + 3)).astype(np.float32)
    (a, b), out = given[:, 3:], np.empty((2, LANES), np.float32)
    assert calculate(given, out) == pytest.approx(a.sum(dtype=float), rel=1e-14)
    expected = [(a * b + a) / b - 0.1, np.where((a < b) & (a > -1), abs(a), np.floor(b))]
    np.testing.assert_array_equal(out, expected)


@pytest.mark.parametrize(("kind", "most"), [(np.uint8, 255), (np.uint16, 65_535), (np.uint32, 9e4)])
def test_a_table_is_read_at_each_lanes_own_place(kind, most):
    @numba.njit
    def read(table, places, out, copied):
        lanes.store(out, 0, lanes.take(table, 1, places, 2))
        three = lanes.take_three(table, 1, places, 2)
        for after in range(3):
            lanes.store(out, 1 + after, three[after])
        lanes.store(copied, 0, lanes.load(places, 2) + 0.5)

    rng = np.random.default_rng(1)
    table = rng.random((2, int(most) + 4), np.float32)
    places = np.append(rng.integers(most, size=LANES + 1), most).astype(kind)
    out, copied = np.empty((4, LANES), np.float32), np.empty(LANES, np.int32)
    read(table, places, out, copied)
    np.testing.assert_array_equal(out, table[1, places[2:] + np.array([[0], [0], [1], [2]])])
    np.testing.assert_array_equal(copied, places[2:])


@pytest.mark.parametrize("columns", [1, LANES - 1, LANES, LANES + 1])
def test_lanes_from_any_column_leave_the_last_spare_one_alone(columns):
    padded = lanes.padded_zeros((3, columns), np.float32)
    assert columns - 1 + LANES < padded.shape[1]
    assert padded.ctypes.data % 64 == 0
