import dataclasses
import hashlib
import re

import numpy as np
import openpyxl
import pytest

from patterncraft import PatterncraftError, bundled
from patterncraft.formats.sites import read_site_list
from patterncraft.geodesy import to_degrees

HEADER = ["site", "latitude", "longitude", "height_m", "azimuth_deg", "downtilt_deg", "E-Tilt"]
PLACES = {"A": (52.37, 4.9), "B": (52.375, 4.91), "C": (52.365, 4.915), "D": (52.38, 4.895)}
ROWS = [
    [name, *place, 20.5 + at, azimuth + 5 * at, at, 2]
    for at, (name, place) in enumerate(PLACES.items())
    for azimuth in (10, 130, 250)
]


@pytest.fixture
def read(tmp_path):
    def read(rows=ROWS, options="", header=HEADER, separator=",", decimal=".", encoding="utf-8"):
        lines = [separator.join(str(cell).replace(".", decimal) for cell in row) for row in rows]
        text = "\n".join([separator.join(header), *lines, ""])
        (tmp_path / "sites.csv").write_text(text, encoding=encoding)
        return read_site_list("sites.csv" + (options and f":{options}"), tmp_path)

    return read


def same(first, second):
    def values(sites):
        return [dataclasses.astuple(sector)[:-1] for sector in sites.sectors]

    return all(a == pytest.approx(b) for a, b in zip(values(first), values(second), strict=True))


def changed(row, **cells):
    rows = [list(each) for each in ROWS]
    for name, value in cells.items():
        for at in np.atleast_1d(row):
            rows[at - 2][HEADER.index(name)] = value
    return rows


def test_degrees_become_metres_east_and_north(read, tmp_path):
    sites = read()
    a, b = sites.sectors[0], sites.sectors[4]
    # At 52.37 degrees north a degree is 111.275 km of latitude and 68.11 km of longitude.
    assert (b.x_m - a.x_m, b.y_m - a.y_m) == pytest.approx((681.1, 556.4), abs=0.2)
    assert (b.site, b.height_m, b.azimuth_deg, b.downtilt_deg) == ("B", 21.5, 135, 1)
    assert (b.electrical_tilt_deg, b.power_dbm, b.line) == (2, None, 6)
    assert (b.latitude_deg, b.longitude_deg) == PLACES["B"]
    assert to_degrees(b.x_m, b.y_m, sites.origin_deg) == pytest.approx(PLACES["B"], abs=1e-9)
    assert sites.sha256 == hashlib.sha256((tmp_path / "sites.csv").read_bytes()).hexdigest()
    assert not sites.warnings
    assert read_site_list(sites.spec) == sites


@pytest.mark.parametrize(
    "header",
    [
        "Site|Latitude|Longitude|Height (m)|Azimuth (°)|Mechanical Downtilt (°)|"
        "Additional Electrical Downtilt (°)",
        "Site ID|Lat|Lng|Antenna Height|Bearing|M-Tilt|E-Tilt",
        "SITE_NAME|LAT|LON|tx_ant_height|tx_ant_azimuth|Tilt M|RET",
        "eNodeB|Lat [deg]|Long [deg]|Height (m AGL)|AZ|MechTilt|ElecTilt",
    ],
)
@pytest.mark.parametrize(
    "style",
    [
        {},
        {"separator": ";", "decimal": ",", "encoding": "cp1252"},
        {"separator": "\t", "encoding": "utf-16"},
    ],
)
def test_usual_headers_and_dialects_read_alike(read, header, style):
    assert same(read(header=header.split("|"), **style), read())


def test_a_workbook_with_a_title_units_merged_cells_and_a_footer(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Cells")
    for row in (
        ["Cluster 7", "site list", "draft"],
        [],
        ["Site", "Lat", "Lon", "Height", *HEADER[4:]],
    ):
        sheet.append(row)
    sheet.append(["-", "deg", "deg", "ft", "°"])
    for at, row in enumerate(ROWS):
        sheet.append([*([None] * 4 if at % 3 else [*row[:3], row[3] / 0.3048]), *row[4:]])
    sheet.append(["Total", 628.4, 58.9, 264, 1650])
    book.save(tmp_path / "cluster.xlsx")
    sites = read_site_list("cluster.xlsx:sheet=Cells", tmp_path)
    assert same(sites, read())
    assert sites.sectors[0].line == 5
    assert "no sector in row 17" in sites.warnings[0]


@pytest.mark.parametrize(
    ("latitude", "longitude"),
    [
        ("52°22'12\"S", "4°54'0\"W"),
        ("-52 22 12", "-4 54"),
        ("S52.37", "4.9 w"),
        ("-52:22.2", "-4.9°"),
    ],
)
def test_minutes_seconds_and_hemispheres(read, latitude, longitude):
    rows = [[name, -north, -east, *rest] for name, north, east, *rest in ROWS]
    expected = read(rows)
    rows[:3] = [["A", latitude, longitude, *row[3:]] for row in rows[:3]]
    assert same(read(rows, separator=";"), expected)


def test_carriers_merge_and_a_site_has_one_position(read):
    rows = [*ROWS, ["a", 52.3702, 4.9, 20.5, 370 - 360, 4, 2], ["A", 52.37, 4.9, 20.5, -350, 6, 2]]
    sites = read(rows)
    assert len(sites.sectors) == 12
    assert [s.latitude_deg for s in sites.sectors[:3]] == pytest.approx([52.3701] * 3, abs=1e-8)
    assert (sites.sectors[0].downtilt_deg, sites.sectors[0].lines) == (4, (2, 14, 15))
    assert "differ in height or tilt (row 2" in sites.warnings[0]


@pytest.mark.parametrize("name", ["Name", "Remark"])
def test_rows_without_a_site_name_are_grouped_by_position(read, name):
    rows = [[f"{row[0]}_{at}", *row[1:]] for at, row in enumerate(ROWS)]
    sectors = read(rows, header=[name, *HEADER[1:]]).sectors
    assert [len({s.site for s in sectors[:count]}) for count in (3, 4, 12)] == [1, 2, 4]


@pytest.mark.parametrize(
    ("header", "value", "options", "expected"),
    [
        ("Max Power (dBm)", 46, "", 46),
        ("Max Power (dBm)", 46, "power=none", None),
        ("EIRP (dBm)", 62, "", None),
        ("power_dbw", 30.8, "", None),
        ("PotenciaWatts", 40, "power=8", 46.0206),
        ("Tx (dBW)", 16, "power=tx", 46),
    ],
)
def test_only_transmitter_power_is_power(read, header, value, options, expected):
    sites = read([[*row, value] for row in ROWS], options, [*HEADER, header])
    assert sites.sectors[0].power_dbm == pytest.approx(expected)


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ("only_Operator_Name=Télé", "ABC"),
        ("only_operatorname=t*", "ABC"),
        ("skip_site=b", "ACD"),
        ("only_site=A,C,D", "ACD"),
        ("only_height=21..30", "BCD"),
        ("skip_row=8..10", "ABD"),
    ],
)
def test_filters(read, options, kept):
    operators = {"A": "Télé SA", "B": "TELE  SA ", "C": "tele sa", "D": "Hotele"}
    sites = read([[*row, operators[row[0]]] for row in ROWS], options, [*HEADER, "Operator name"])
    assert "".join(sector.site for sector in sites.sectors[::3]) == kept


METRES = ["site", "x_m", "y_m", "height_m", "azimuth_deg"]
SWAPPED = [[name, 131.0 + east, north - 20, *rest] for name, north, east, *rest in ROWS]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"rows": changed(6, latitude=4.91, longitude=52.375)}, "row 6: .* far .* swapped"),
        ({"rows": SWAPPED}, "row 2: .* swapped.*latitude=longitude,longitude=latitude"),
        ({"rows": changed(7, latitude=-52.375)}, "row 7: .* latitude seems to have the wrong sign"),
        ({"rows": changed([5, 6, 7], latitude=53.375)}, "row 5: .*'B' is far .*skip_row=5..7"),
        ({"rows": changed(6, latitude=52.38)}, "row 6: .* 556 m from where row 5"),
        ({"rows": changed(9, height_m="")}, "row 9: The antenna height is missing"),
        ({"rows": changed(9, height_m=0)}, "row 9: The antenna height is missing"),
        ({"rows": changed(9, height_m=2050)}, "row 9: .* above the ground"),
        ({"rows": changed(4, azimuth_deg="omni")}, "row 4: 'omni' .* is no azimuth"),
        ({"rows": changed(4, height_m="20,5")}, "row 4: It has 8 cells"),
        (
            {"rows": changed([5, 6, 7], latitude=52.37, longitude=4.9)},
            "row 5: .* where 'A' of row 2",
        ),
        ({"rows": ROWS[:6]}, "too few sites: 2, in rows 2 and 5"),
        (
            {"rows": [[n, 300 * n, 400 * n, 9, 0] for n in range(4)], "header": METRES},
            "rows 2, .* collinear",
        ),
        ({"rows": [row[:5] for row in ROWS], "header": METRES}, "longitude=x_m,latitude=y_m"),
        ({"rows": ROWS + [["D", *PLACES["D"], 9, n] for n in range(10)]}, "row 11: .* 13 azimuths"),
        ({"header": [*HEADER[:5], "Bearing", "x"]}, "row 1: .* could each be the azimuth"),
        ({"header": [*HEADER[:3], "Height (m ASL)", *HEADER[4:]]}, "row 1: .*height=COLUMN"),
        ({"header": [*HEADER[:3], "Height (cm)", *HEADER[4:]]}, "row 1: .* is in cm"),
        ({"header": [*HEADER[:6], "ERP"], "options": "power=erp"}, "radiated power"),
        ({"header": [str(cell) for cell in ROWS[0]]}, "no header"),
        ({"options": "only_site=Z"}, "no row has 'Z' .* 'A', 'B'"),
        ({"options": "hieght=4"}, "Did you mean 'height'"),
        ({"options": "only_site=A,skip_site=A"}, "No row with a sector is left"),
    ],
)
def test_faults_are_refused_with_the_row(read, arguments, message):
    with pytest.raises(PatterncraftError, match=message):
        read(**arguments)


def test_the_advice_for_a_fault_settles_it(read):
    assert read(SWAPPED, "latitude=longitude,longitude=latitude").origin_deg == (32.37, 135.9)
    assert read(changed(9, height_m=""), "default_height_m=33").sectors[7].height_m == 33
    rows, options = changed([4, 9], azimuth_deg="omni"), ""
    for _ in range(2):
        with pytest.raises(PatterncraftError) as caught:
            read(rows, options)
        options = re.search(r"skip_row=[\d,]+", str(caught.value))[0]
    assert len(read(rows, options).sectors) == 10


@pytest.mark.parametrize(
    ("rows", "header", "message"),
    [
        (changed([5, 6, 7], latitude=52.475), HEADER, "'B' in row 5 .* far from all"),
        (changed(range(2, 14), downtilt_deg=-4), HEADER, "point up"),
        (changed(range(2, 14), height_m=420), HEADER, "sea level"),
        (changed(3, azimuth_deg=2), HEADER, r"within 15 degrees .*rows 2 and 3"),
        ([[*row[:4], at % 3 + 1] for at, row in enumerate(ROWS)], HEADER, "sector numbers"),
        ([[*row, 62] for row in ROWS], [*HEADER, "power_dbm"], "radiated power"),
        (ROWS, [*HEADER[:6], "Remote tilt"], "'Remote tilt' is not used"),
    ],
)
def test_doubtful_values_draw_one_warning(read, rows, header, message):
    (warning,) = read(rows, header=header).warnings
    assert re.search(message, warning)


def test_the_limit_is_a_thousand_sites(read):
    rows = [[n, 500 * (n % 40), 500 * (n // 40), 25, 0] for n in range(1001)]
    assert len(read(rows[:-1], header=METRES).sectors) == 1000
    with pytest.raises(PatterncraftError, match=r"row 1002: .* limit of 1000 sites"):
        read(rows, header=METRES)


def test_the_example_reads_without_a_warning():
    sites = read_site_list(bundled.PATTERNS / "examples" / "sites.csv")
    assert (len({s.site for s in sites.sectors}), len(sites.sectors)) == (30, 89)
    assert not sites.warnings


@pytest.fixture
def real_lists(pattern_files):
    return pattern_files.parent / "sites"


def test_amsterdam_reads_as_it_is(real_lists):
    sites = read_site_list("amsterdam_773mhz.csv", real_lists)
    assert (len({s.site for s in sites.sectors}), len(sites.sectors)) == (50, 149)
    assert {(s.power_dbm, s.latitude_deg, s.downtilt_deg) for s in sites.sectors} == {
        (None, None, 0)
    }
    assert not sites.warnings


def test_the_messages_lead_through_the_lavras_register(real_lists):
    def suggestion(spec):
        with pytest.raises(PatterncraftError) as caught:
            read_site_list(spec, real_lists)
        return re.search('"(lavras[^"]*)"', str(caught.value))[1]

    spec = suggestion("lavras_anatel.csv")
    for column in ("NumEstacao", "AlturaAntena", "Azimute"):
        spec = spec.replace("COLUMN", column, 1)
    sites = read_site_list(suggestion(spec), real_lists)
    assert len({sector.site for sector in sites.sectors}) == 12  # one is under the other spelling
    assert {(s.downtilt_deg, s.electrical_tilt_deg) for s in sites.sectors} == {(0, 0)}
