"""Path loss at published or hand-worked points. The calibrations test the 3GPP models whole."""

import numpy as np
import pytest

from patterncraft.network.propagation import rma, umi
from patterncraft.network.propagation.model import PathGeometry
from patterncraft.network.propagation.registry import model_of
from patterncraft.network.rng import DropRng
from patterncraft.network.scenario import Scenario


def loss_db(distances_m, **values):
    scenario = Scenario(**{"shadowing_db": 0} | values)
    paths = PathGeometry(np.reshape(distances_m, (1, 1, -1)), np.array(scenario.site_height_m))
    return model_of(scenario).draw(scenario, paths, DropRng(0, [0], stream=0)).loss_db.ravel()


def test_the_models_that_depend_on_distance_alone():
    at_m = [1000.0, 100.0]
    assert loss_db(at_m) == pytest.approx([139.99, 139.99 - 35.22], abs=0.01)
    assert loss_db(at_m, propagation="log-distance") == pytest.approx([128.1, 90.5])
    assert loss_db(at_m, propagation=lambda d_m: d_m / 10).tolist() == [100, 10]


@pytest.mark.parametrize(
    ("frequency_mhz", "area", "at_1km_db"),
    [
        (900, "urban", 126.40),
        (900, "suburban", 116.46),
        (900, "open", 97.90),
        (1800, "urban", 136.20),
    ],
)
def test_hata(frequency_mhz, area, at_1km_db):
    found_db = loss_db([1e3, 1e4], propagation="hata", frequency_mhz=frequency_mhz, hata_area=area)
    assert found_db == pytest.approx([at_1km_db, at_1km_db + 35.22], abs=0.02)


@pytest.mark.parametrize(
    ("model", "site_height_m", "los_db", "nlos_db"),
    [
        (umi, 10, [88.412, 119.311], [107.943, 143.189]),
        (rma, 35, [87.297, 108.558], [95.772, 133.522]),
    ],
)
def test_3gpp_loss_at_5_ghz(model, site_height_m, los_db, nlos_db):
    paths = PathGeometry(np.array([100.0, 1000.0]), np.array(site_height_m))
    np.testing.assert_allclose(model.path_loss_db(5.0, paths, 1.5), [los_db, nlos_db], atol=2e-3)


def test_rural_loss_is_continuous_and_then_falls_40_db_a_decade():
    breakpoint_m = 2 * np.pi * 35 * 1.5 * 0.8 / 0.3
    paths = PathGeometry(breakpoint_m * np.array([0.9999, 1.0001, 10]), np.array(35.0))
    assert np.diff(rma.path_loss_db(0.8, paths, 1.5)[0]) == pytest.approx([0, 40], abs=0.02)


def test_line_of_sight_probability():
    assert umi.los_probability(np.array([5.0, 36.0])) == pytest.approx([1, 0.5 + 0.5 / np.e])
    assert rma.los_probability(np.array([5.0, 1010.0])) == pytest.approx([1, 1 / np.e])


def test_a_car_takes_9_db_give_or_take_5():
    values = {"propagation": "3gpp-rma", "indoor_share": 0}
    extra_db = np.subtract(*(loss_db([500.0] * 20_000, **values, in_car_share=x) for x in (0.5, 0)))
    assert np.mean(extra_db != 0) == pytest.approx(0.5, abs=0.015)
    in_cars_db = extra_db[extra_db != 0]
    assert (in_cars_db.mean(), in_cars_db.std()) == pytest.approx((9, 5), abs=0.15)
