import pytest

from patterncraft import PatterncraftError
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System


def test_the_paper_budget():
    system = System(Scenario())
    assert system.scenario.noise_dbm == pytest.approx(-91.99, abs=0.01)
    assert system.rate_mbps(1.0) == pytest.approx(2 / 3 * (420 - 54) / 420 * 20)


@pytest.mark.parametrize("name", PRESETS)
def test_presets_are_within_their_models(name):
    assert Scenario.check(PRESETS[name].values).warnings(()) == []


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
        ({"frequency_mhz": 800}, "choose propagation=hata or"),
        ({"propagation": "3gpp-rma", "frequency_mhz": 40_000}, "outside the 500 to 30000 MHz"),
        ({"propagation": "3gpp-umi", "user_height_m": 1}, "needs user_height_m from 1.5"),
        ({"sectors_per_site": 6}, "Also set layout=hexagonal"),
        ({"layout": "hexagonal", "sectors_per_site": 13}, "less than or equal to 12"),
        ({"layout": "hexagonal", "attachment": "position"}, "only in the paper's layout"),
        ({"layout": "sites"}, "sites=FILE"),
        ({"site_distance_m": 500, "cell_radius_m": 500}, "Keep one"),
        ({"array_columns": 8}, "does not divide antennas_per_array=100"),
        ({"angular_spread": "3gpp"}, "Set angular_spread=none"),
        ({"angular_spread": "3gpp-r19", "propagation": "3gpp-umi"}, "path loss of 3gpp-uma, not"),
        (PRESETS["macro-urban"].values | {"azimuth_spread_deg": 9}, "a fixed one cannot"),
    ],
)
def test_bad_values_are_named(values, message):
    with pytest.raises(PatterncraftError, match=message):
        Scenario.check(values)


def test_values_as_people_type_them():
    typed = Scenario.check({"cell_radius_m": " 5e2", "geometry": "3D", "rings": "3.0"})
    assert typed == Scenario(cell_radius_m=500, geometry="3d", rings=3)


def test_unused_and_stretched_values_are_cautioned():
    unused, stretched = Scenario(path_loss_exponent=3, site_height_m=10).warnings(
        ["path_loss_exponent"]
    )
    assert "path_loss_exponent has no effect" in unused
    assert "site height of 10 m is outside" in stretched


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


@pytest.mark.parametrize(
    ("preset", "choices", "message"),
    [
        ("macro-urban", ["secmd"], "Choose secmp"),
        ("macro-urban", ["compomn"], "Choose secmp"),
        ("macro-urban", ["secmp", "zf"], "zero-forcing.*set array_columns=1"),
        ("macro-urban", ["secmp", "mr", "cpa-nmf"], "max-min solver.*set array_columns=1"),
        ("macro-urban", ["compsec", "mr", "dpa-pmf-exact"], "max-min solver"),
    ],
)
def test_impossible_combinations_are_refused_with_the_remedy(preset, choices, message):
    with pytest.raises(PatterncraftError, match=message):
        System(Scenario(**PRESETS[preset].values), *choices)


@pytest.mark.parametrize(("setting", "fewest"), [("omni", 3), ("secmp", 3), ("compsec", 9)])
def test_zero_forcing_needs_more_antennas_than_a_server_has_places(setting, fewest):
    values = {"layout": "hexagonal", "sectors_per_site": 4, "streams_per_array": 2}
    assert System(Scenario(antennas_per_array=fewest, **values), setting, "zf").pilots == 24
    with pytest.raises(PatterncraftError, match=f"antennas_per_array to at least {fewest},"):
        System(Scenario(antennas_per_array=fewest - 1, **values), setting, "zf")


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (PRESETS["3gpp-uma"].values | {"cell_radius_m": 20_000}, "ends at 5 km"),
        ({"cell_radius_m": 40_000}, "ends at 20 km"),
        ({"propagation": "3gpp-umi", "min_distance_m": 5}, "starts at 10 m"),
        ({"propagation": "3gpp-rma"}, "Set indoor_floors=false"),
    ],
)
def test_each_model_knows_where_it_ends(values, message):
    (warning,) = Scenario(**values).warnings(())
    assert message in warning


def test_sites_are_root_three_radii_apart():
    assert Scenario(site_distance_m="866.0254").cell_radius_m == pytest.approx(500)
