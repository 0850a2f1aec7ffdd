import pytest

from patterncraft import PatterncraftError
from patterncraft.network.scenario import PRESETS, Scenario
from patterncraft.network.system import System


def test_the_paper_budget():
    system = System(Scenario())
    assert system.scenario.noise_dbm == pytest.approx(-91.99, abs=0.01)
    assert system.rate_mbps(1.0) == pytest.approx(2 / 3 * (420 - 54) / 420 * 20)


@pytest.mark.parametrize("name", PRESETS)
def test_presets_are_within_their_models(name):
    assert Scenario.check(PRESETS[name]).warnings() == []


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"frequency_mhz": 3500}, "frequency_mhz=3500 is outside the 1500 to 2000 MHz"),
        ({"rings": 6}, "rings must be less than or equal to 5"),
        ({"rings": "2.5"}, "rings must be a valid integer"),
        ({"rings": True}, "rings must be a number"),
        ({"cell_radius_m": "nan"}, "cell_radius_m must be a finite number"),
        ({"cell_radius_m": "1 km"}, "no unit"),
        ({"shadowing_db": "2,5"}, "decimal mark"),
        ({"shadowing_db": -1}, "shadowing_db must be greater than or equal to 0"),
        ({"cell_radius_m": 40}, "min_distance_m=50 leaves no room"),
        ({"downtilt_deg": 5}, "geometry=3d"),
        ({"propagation": "cost-213"}, "Did you mean 'cost231'"),
        ({"propagation": "function"}, "only from Python"),
    ],
)
def test_bad_values_are_named(values, message):
    with pytest.raises(PatterncraftError, match=message):
        Scenario.check(values)


def test_values_as_people_type_them():
    typed = Scenario.check({"cell_radius_m": " 5e2", "geometry": "3D", "rings": "3.0"})
    assert typed == Scenario(cell_radius_m=500, geometry="3d", rings=3)


def test_unused_and_stretched_values_are_cautioned():
    unused, stretched = Scenario(path_loss_exponent=3, site_height_m=10).warnings()
    assert "path_loss_exponent has no effect" in unused
    assert "site_height_m=10 is outside" in stretched


@pytest.mark.parametrize(
    ("setting", "fewest"),
    [("omni", 7), ("secmd", 7), ("secmp", 19), ("compsec", 19), ("compomn", 19)],
)
def test_zero_forcing_needs_more_antennas_than_pilots(setting, fewest):
    assert System(Scenario(antennas_per_array=fewest), setting, "zf").pilots == 54
    with pytest.raises(PatterncraftError, match=f"antennas_per_array to at least {fewest}"):
        System(Scenario(antennas_per_array=fewest - 1), setting, "zf")


def test_pilots_must_leave_room_for_data():
    with pytest.raises(PatterncraftError, match="needs 420 pilots"):
        System(Scenario(users_per_cell=140))
