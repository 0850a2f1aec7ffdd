import csv
import json
import re
import shutil
import subprocess
import sys
import warnings
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import openpyxl
import pytest

import patterncraft as pc
from patterncraft.bundled import PATTERNS
from patterncraft.report.export import rendering, result_files
from patterncraft.report.figures import layout, style


@pytest.fixture
def copy(saved, tmp_path):
    return shutil.copytree(saved, tmp_path / "copy")


def test_the_page_is_small_and_holds_its_study(saved):
    page = (saved / "report.html").read_text(encoding="utf-8")
    assert len(page.encode()) < 2_000_000
    assert "patterncraft run study.yaml" in page
    assert "drops: 30" in page


def test_every_id_in_the_page_is_unique_and_every_link_stays_inside(saved):
    page = (saved / "report.html").read_text(encoding="utf-8")
    ids = re.findall(r' id="([^"]+)"', page)
    links = re.findall(r'(?:href="|src="|url\()(?!data:)([^")]+)', page)
    assert len(ids) == len(set(ids))
    assert links
    assert set(links) <= {f"#{name}" for name in ids}


def test_csv_holds_the_exact_rates_and_no_formula(saved, results):
    with (saved / "ranking.csv").open(encoding="utf-8-sig", newline="") as file:
        rates = {row["design"]: float(row["likely_rate_mbps"]) for row in csv.DictReader(file)}
    expected = results("named").table.set_index("design").likely_rate_mbps
    assert rates["'=1+1"] == expected["=1+1"]
    assert rates["[red]"] == expected["[red]"]
    for path in saved.glob("*.csv"):
        with path.open(encoding="utf-8-sig", newline="") as file:
            assert not any(cell.startswith("=") for row in csv.reader(file) for cell in row)


def test_the_workbook_holds_names_as_typed_and_rates_as_numbers(saved, results, odd_names):
    book = openpyxl.load_workbook(saved / "report.xlsx")
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    rates = {row[0]: row[3] for row in book["ranking"].values}
    expected = results("named").table.set_index("design").likely_rate_mbps
    assert [rates[name] for name in odd_names] == pytest.approx(list(expected[odd_names]))


def test_a_stored_result_gives_the_same_bytes_whatever_the_users_style(saved):
    with mpl.rc_context({"axes.facecolor": "black", "font.size": 30, "savefig.bbox": "tight"}):
        again = result_files.report_files(pc.load_result(saved)._record, "pdf,xlsx")
    assert {"report.html", "report.pdf", "report.xlsx"} < again.keys()
    assert [name for name in again if again[name] != (saved / name).read_bytes()] == []


def test_report_draws_from_the_result_alone_without_the_simulator(saved, tmp_path, odd_names):
    shutil.copy(saved / "result.json", tmp_path)
    script = "import sys; sys.modules['numba'] = None; from patterncraft.cli import main; main()"
    command = [sys.executable, "-c", script, "report", tmp_path, "--formats", "svg"]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ended.returncode == 0, ended.stderr
    assert (tmp_path / "report.html").read_bytes() == (saved / "report.html").read_bytes()
    assert set(odd_names) <= set(
        ElementTree.parse(tmp_path / "figures/polar.svg").getroot().itertext()
    )


def test_report_keeps_an_edited_page_and_the_formats_not_asked_for(cli, copy, monkeypatch):
    monkeypatch.setattr(rendering, "page_bytes", lambda document: b"redrawn")
    (copy / "report.html").write_bytes(b"annotated")
    refused = cli("report", copy)
    assert (refused.status, (copy / "report.html").read_bytes()) == (2, b"annotated")

    assert cli("report", copy / "result.json", "--out", copy.parent / "other").status == 0
    assert pc.load_result(copy.parent / "other").to_dict() == pc.load_result(copy).to_dict()

    assert "report.html" in cli("report", copy, "--force").stderr
    assert (copy / "report.html").read_bytes() == b"redrawn"
    assert (copy / "report.pdf").exists()


def test_a_failure_while_drawing_leaves_the_folder_as_it_was(copy, results, monkeypatch):
    before = {path: path.read_bytes() for path in copy.iterdir()}
    monkeypatch.setattr(layout, "_draw_at_top", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        results("isotropic").save(copy)
    assert {path: path.read_bytes() for path in copy.iterdir()} == before


@pytest.mark.parametrize(
    ("name", "change", "said"),
    [
        ("result.json", lambda text: text[:500], "cut short"),
        ("result.json", lambda text: text.replace('n":1,', 'n":2,', 1), "Upgrade"),
        ("result.json", lambda text: text.replace('"cuts"', '"cut"'), "not a whole result"),
        ("result.json", lambda text: text.replace('"curves"', '"curve"'), "not a whole result"),
        ("result.json", lambda text: text.replace('"name":"irp"', '"name":"x"'), "not a whole"),
        ("older.json", lambda text: text, "--out DIR"),
    ],
)
def test_report_says_what_is_wrong_with_a_result(cli, saved, tmp_path, name, change, said):
    text = change((saved / "result.json").read_text(encoding="utf-8"))
    (tmp_path / name).write_text(text, encoding="utf-8")
    outcome = cli("report", tmp_path / name)
    assert outcome.status == 2
    assert said in outcome.stderr


def test_a_script_without_a_font_gives_one_warning():
    name = "\U00013000\U00016fe1\U0001e900 \U00010450\U0001d800\U00011a00"
    if not style.without_font(name):
        pytest.skip("this machine has fonts for every script tried")
    result = pc.rank(pc.Isotropic().with_info(name=name), rings=1, drops=4, setting="omni")
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        made = result_files.report_files(result._record, "png")
    assert [str(warning.message)[:21] for warning in caught] == ["No installed font has"]
    assert made["figures/rate.png"].startswith(b"\x89PNG")


def test_tuned_panels_on_own_sites_give_a_whole_report_that_travels(tmp_path):
    examples = shutil.copytree(PATTERNS / "examples", tmp_path / "examples")
    result = pc.rank(
        examples / "vendor-files" / "panel-65-tall.msi",
        baseline=str(examples / "vendor-files" / "panel-65-short.msi"),
        sites=str(examples / "sites.csv"),
        tune={"downtilt_deg": "2:8:6"},
        geometry="3d",
        users_per_cell=6,
        drops=20,
        workers=1,
    )
    page = result.save(tmp_path / "out", copy_inputs=True).read_text(encoding="utf-8")
    figures = ["tuning-1", "map-sites", "map-gain", "map-load", "sinr", "coupling-gain", "load"]
    assert set(figures) < set(re.findall(r'<figure id="(.*?)"', page))
    assert tmp_path.name not in page

    features = json.loads((tmp_path / "out" / "map.geojson").read_bytes())["features"]
    places = {kind: [] for kind in ("Point", "Polygon")}
    for geometry in (each["geometry"] for each in features):
        places[geometry["type"]] += np.reshape(geometry["coordinates"], (-1, 2)).tolist()
    sites, corners = map(np.array, places.values())
    assert np.all((sites.min(axis=0) < corners) & (corners < sites.max(axis=0)))

    shutil.rmtree(examples)
    assert pc.run(tmp_path / "out", workers=1).table.equals(result.table)
