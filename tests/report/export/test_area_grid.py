import json

import numpy as np
import pytest

from patterncraft import geodesy
from patterncraft.report.export.area_grid import geojson_bytes, grid_table
from tests.report.deployed import changed


def test_the_grid_has_a_row_for_each_square_with_users(deployed_record):
    rows = {(row["x_m"], row["y_m"]): row for row in grid_table(deployed_record)}
    assert len(rows) == 5
    row = rows[500, 1500]
    assert (row["users"], row["rate_mbps"], row["baseline_rate_mbps"]) == (6, 8, 4)
    assert row["gain_over_baseline"] == 2
    assert "gain_over_baseline" not in rows[2500, 1500]
    # At 52 degrees north, a degree is 111.27 km of latitude and 68.68 km of longitude.
    place = 52 + 1.5 / 111.27, 5 + 0.5 / 68.68
    assert (row["latitude"], row["longitude"]) == pytest.approx(place, abs=2e-5)


def test_geojson_has_longitude_first_and_closed_counter_clockwise_rings(deployed_record):
    features = json.loads(geojson_bytes(deployed_record))["features"]
    assert [each["geometry"]["type"] for each in features] == ["Polygon"] * 5 + ["Point"] * 4
    (ring,) = np.array(features[0]["geometry"]["coordinates"])
    corners_km = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    assert ring == pytest.approx(np.add([5, 52], corners_km / [68.68, 111.27]), abs=2e-5)
    assert features[5]["geometry"]["coordinates"] == [5, 52]


def test_the_grid_is_placed_from_a_site_far_from_the_origin(deployed_record):
    network = deployed_record.networks["paper"]
    latitude, longitude = map(float, geodesy.to_degrees(-40e3, 25e3, (69.0, 19.0)))
    far = changed(
        network.sectors[0], x_m=-40e3, y_m=25e3, latitude_deg=latitude, longitude_deg=longitude
    )
    record = changed(deployed_record, networks={"paper": changed(network, sectors=[far])})
    first_square = json.loads(geojson_bytes(record))["features"][0]
    assert first_square["geometry"]["coordinates"][0][0] == [19.0, 69.0]


def test_sites_in_metres_give_a_table_but_no_geojson(deployed_record):
    network = deployed_record.networks["paper"]
    sectors = [changed(each, latitude_deg=None, longitude_deg=None) for each in network.sectors]
    record = changed(deployed_record, networks={"paper": changed(network, sectors=sectors)})
    assert geojson_bytes(record) is None
    assert "latitude" not in grid_table(record)[0]
