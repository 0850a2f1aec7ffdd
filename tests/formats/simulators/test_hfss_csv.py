import csv
import io

import numpy as np
import openpyxl
import pytest

from benchmarks.exports import panel_db, rows
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern, load_patterns
from patterncraft.units import to_db

ANGLES = np.arange(-180.0, 181.0, 5.0)
DB = panel_db(ANGLES, -6)
POWER, FIELD = 10 ** (DB / 10), 10 ** (DB / 20)


def report(traces, fixed="Freq='1.9GHz' Phi='0deg'"):
    names = ",".join(f'"{name} - {fixed}"' if "=" not in name else f'"{name}"' for name in traces)
    return f'"Theta [deg]",{names}\n' + rows(
        "%g" + ",%.12g" * len(traces), ANGLES, *traces.values()
    )


def assert_cut(pattern, offset_db=0.0):
    assert to_db(pattern.azimuth_gain(ANGLES)) == pytest.approx(DB + offset_db, abs=1e-3)


@pytest.mark.parametrize(
    ("traces", "level"),
    [
        ({"dB(RealizedGainTotal)_1 []": DB}, "realized_gain"),
        ({"dB10(DirTotal) []": DB}, "directivity"),
        ({"dB20(GainTotal) []": 2 * DB}, "gain"),
        ({"mag(GainTotal) []": POWER}, "gain"),
        ({"dB10normalize(GainTotal) []": DB}, "relative"),
        ({"dB(rETotal) []": DB}, "relative"),
        ({"dB10(rETotal) []": DB / 2}, "relative"),
        ({"rETotal [mV]": 1000 * FIELD}, "relative"),
        (
            {"dB(GainPhi) []": DB - 9, "dB(AxialRatioValue) []": 0 * DB, "GainTotal []": POWER},
            "gain",
        ),
        ({"dB(GainTheta) []": to_db(0.3 * POWER), "GainPhi []": 0.7 * POWER}, "gain"),
        (
            {
                "re(rETheta) [V]": 0.1 * FIELD,
                "im(rETheta) [mV]": -700 * FIELD,
                "re(rEPhi) [uV]": 5e5 * FIELD,
                "im(rEPhi) [V]": 0.5 * FIELD,
            },
            "relative",
        ),
    ],
)
def test_every_unit_gives_the_same_cut(load, traces, level):
    pattern = load(report(traces))
    assert_cut(pattern)
    assert (pattern.info.level, pattern.info.warnings) == (level, ())


def test_one_component_is_read_with_a_warning(load):
    assert "Only the component" in load(report({"dB(GainRHCP) []": DB})).info.warnings[0]


def test_a_renamed_trace_needs_its_unit(load):
    text = report({"My antenna []": DB})
    with pytest.raises(PatterncraftError, match="unit=dbi"):
        load(text)
    assert_cut(load(text, unit="dbi"))


def test_wide_variations_and_frequencies(load):
    text = report(
        {
            f"dB(GainTotal) [] - Freq='{ghz}GHz' Phi='0deg' $w='{mm}mm'": DB + ghz + mm
            for ghz in (1, 2)
            for mm in (10, 20)
        }
    )
    assert_cut(load(text, entry="20mm", frequency_mhz=2000), 22)
    assert "$w=20mm" in load(text).info.warnings[0]


def test_long_variations_all_load(tmp_path):
    path = tmp_path / "sweep.csv"
    sweeps = (rows(f"{mm},2,90,%g,%g", ANGLES, DB + mm) for mm in (1, 2, 3))
    path.write_text("h [mm],Freq [GHz],Theta [deg],Phi [deg],dB(GainTotal) []\n" + "".join(sweeps))
    patterns, _ = load_patterns([f"{path}:entry=all"])
    assert len(patterns) == 3
    for mm, pattern in enumerate(patterns, 1):
        assert_cut(pattern, mm)


def test_twin_traces_are_not_averaged(load):
    text = report({"dB(GainTotal) []": DB, "dB(GainTotal)_1 []": DB + 5})
    assert_cut(load(text))
    assert_cut(load(text, entry=2), 5)


def test_a_design_sweep_is_no_pattern(load):
    text = "w [mm],Phi [deg],max(dB(GainTotal)) []\n" + rows("%g,0,%g", ANGLES, DB)
    for options in ({}, {"unit": "dbi"}):
        with pytest.raises(PatterncraftError, match=r"No gain|holds no pattern"):
            load(text, **options)


def test_resaved_by_a_spreadsheet(load, tmp_path):
    head, *body = csv.reader(io.StringIO(report({"dB(GainTotal) []": DB})))
    german = [";".join(head), *(";".join(row).replace(".", ",") for row in body)]
    assert_cut(load("Run 7;\n;\n" + "\n".join(german)))
    book = openpyxl.Workbook()
    for row in [head, *([float(cell) for cell in row] for row in body)]:
        book.active.append(row)
    book.save(tmp_path / "report.xlsx")
    assert_cut(load_pattern(tmp_path / "report.xlsx"))


@pytest.mark.parametrize(
    "header",
    [
        "No.,Theta (rad),GainTotal,Notes\n",
        "No.,THETA,GAINTOTAL\n,[rad],\n",
        "No.,Theta \uff3brad\uff3d,mag\uff08GainTotal\uff09\n",
    ],
)
def test_retyped_headers_keep_their_units(load, header):
    assert_cut(load(header + rows("%d,%.12g,%.12g", range(ANGLES.size), np.radians(ANGLES), POWER)))


def test_designs_are_never_averaged_silently(load):
    def table(header, form):
        return header + "".join(rows(form.format(mm), ANGLES, DB + mm) for mm in (1, 2))

    assert_cut(load(table("h,Theta [deg],dB(GainTotal)\n", "{},%g,%g\n"), entry=2), 2)
    pattern = load(table("Theta [deg],dB(GainTotal),h\n", "%g,%g,{}"))
    assert "averaged" in pattern.info.warnings[0]
