"""The cone's section, drawn from a stored record and checked against the model itself."""

import numpy as np
import pytest

import patterncraft as pc
from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.report.content.blocks import ChartGroup, TableBlock
from patterncraft.report.content.cone import winner_checks
from patterncraft.report.content.selection import View
from patterncraft.report.figures import style
from patterncraft.report.figures.cone import cone_section
from patterncraft.study.results.record import AsBuilt, Check3d, Record

SPEC = (
    "cone:feed=dipole,band_mhz=1800:2000:100,port_ohm=75,base_radius_mm=55,ground_radius_mm=80,"
    "taper_deg=45,feed_height_mm=33,dipole_length_mm=69"
)
BUILT = AsBuilt(
    tolerances={"height_mm": 0.5, "base_radius_mm": 0.5, "taper_deg": 1},
    nominal_rate_mbps=2.5,
    likely_rate_mbps=2.1,
    likely_rate_ci_mbps=(2.0, 2.2),
    rates_mbps=[2.4, 2.1, 2.6, 2.3],
    meets_limits=[True, True, False, True],
)


def stored(result, folder):
    result.save(folder)
    return Record.model_validate_json((folder / "result.json").read_bytes())


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    result = pc.optimize(SPEC, {"height_mm": (12, 13, 2)}, drops=2, rings=1, gain="absolute")
    record = stored(result, tmp_path_factory.mktemp("cone") / "out")
    return record.model_copy(
        update={"optimum": record.optimum.model_copy(update={"as_built": BUILT})}
    )


def drawn(record):
    axes = {}
    for block in cone_section(View(record)):
        for chart in block.charts if isinstance(block, ChartGroup) else ():
            axes[chart.name] = style.new_figure(5, 4).add_subplot()
            chart.draw(axes[chart.name])
    return axes


def test_the_figures_show_the_winners_own_numbers(record, monkeypatch):
    s11 = pc.load_pattern(SPEC, height_mm=12).to_network().s[:, 0, 0]
    top = pc.load_pattern(SPEC, height_mm=12, frequency_mhz=2000)
    monkeypatch.delattr(ConeGeometry, "solve")  # a report never simulates
    axes = drawn(record)

    labels = {text.get_text() for text in axes["cone-drawing"].texts}
    assert labels == {"", "Ø110", "Ø160", "Ø134", "12", "33", "69"}
    assert axes["cone-match"].lines[-1].get_xydata() @ [1, 1j] == pytest.approx(s11)
    mhz, s11_db = axes["cone-s11_db"].lines[0].get_data()
    assert (list(mhz), s11_db) == ([1800, 1900, 2000], pytest.approx(20 * np.log10(abs(s11))))
    peak_dbi = axes["cone-peak_gain_dbi"].lines[0].get_ydata()[-1]
    assert peak_dbi == pytest.approx(10 * np.log10(top.gain(0)), abs=0.01)
    for plane, gain in (("azimuth", top.gain(60, 0)), ("elevation", top.gain(0, 60))):
        (cut,) = [line for line in axes[f"cone-{plane}"].lines if line.get_label() == "2000 MHz"]
        assert np.interp(60, *cut.get_data()) == pytest.approx(10 * np.log10(gain), abs=0.01)

    meeting, missing, reached, nominal = axes["as-built"].lines
    assert meeting.get_xydata().tolist() == [[2.1, 100], [2.3, 75], [2.4, 50]]
    assert missing.get_xydata().tolist() == [[2.6, 25]]
    assert (reached.get_xdata()[0], nominal.get_xdata()[0]) == (2.1, 2.5)
    (table,) = [b.table for b in cone_section(View(record)) if isinstance(b, TableBlock)]
    ohm = top.info.port.impedance_ohm
    assert table.rows[-1][:2] == ["2000", f"{ohm.real:.1f} + j{ohm.imag:.1f}"]


def test_the_checks_of_a_winner_are_put_in_words(record):
    rates = {"winner_2d_mbps": 1.6, "start_2d_mbps": 1.2, "winner_3d_mbps": 1, "start_3d_mbps": 2}
    check = Check3d(start="X", lead_3d_ci_mbps=(-1.1, -0.9), is_gain_gone=True, **rates)
    built, in_3d = winner_checks(record.optimum.model_copy(update={"checks_3d": [check]}))
    assert all(part in built for part in ("reach 2.10", "nominal 2.50", "Of 4", "3 can be made"))
    assert all(part in in_3d for part in ("it reaches 1.00", "X reaches 2.00", "gain is gone"))


def test_a_point_feed_has_no_match_and_other_designs_no_section(tmp_path):
    flat = stored(pc.rank("cone:height_mm=0", drops=2, rings=1), tmp_path / "flat")
    assert list(drawn(flat)) == ["cone-drawing", "cone-azimuth", "cone-elevation"]
    assert not drawn(stored(pc.rank("irp", drops=2, rings=1), tmp_path / "other"))


def test_inspect_draws_a_band_and_its_datasheet_has_the_drawing(cli, tmp_path):
    outcome = cli("inspect", SPEC, "irp", "--plot", tmp_path / "a.svg", "--out", tmp_path / "out")
    assert outcome.status == 0
    figure = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert all(text in figure for text in ("S11 (dB)", "Peak gain (dBi)", "1800 MHz: "))
    assert "Ø160" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
