import json
import sys

import pytest


def test_json_has_the_promised_keys(cli):
    outcome = cli("inspect", "ideal", "3gpp:beamwidth_deg=90,turn_deg=40", "--json")
    document = json.loads(outcome.stdout)
    sector, element = document["patterns"]
    assert (outcome.status, document["schema_version"]) == (0, 1)
    assert {"name", "format", "frequency_mhz", "peak_gain_dbi", "warnings"} <= set(sector)
    assert (sector["beamwidth_deg"], sector["front_to_back_db"]) == (120, None)
    assert sector["mean_gain"] == pytest.approx(1)
    assert element["warnings"][0] in outcome.stderr


def test_text_shows_names_as_typed_and_warnings_apart(cli):
    outcome = cli("inspect", "ideal:name=[red]x", "3gpp:peak_gain_dbi=20")
    assert outcome.status == 0
    assert outcome.stdout.count("\n[red]x") == 2
    assert "120.0 degrees" in outcome.stdout
    assert "FAILED" in outcome.stdout
    assert " \n" not in outcome.stdout
    assert outcome.stderr.startswith("Warning:")


@pytest.mark.parametrize(("spec", "status"), [("3gpp", 0), ("3gpp:peak_gain_dbi=12", 1), ("no", 2)])
def test_check_sets_the_exit_status(cli, spec, status):
    assert cli("inspect", "ideal", spec, "--check").status == status


def test_skip_bad_goes_on_and_names_the_file(cli, tmp_path):
    bad = tmp_path / "bad.msi"
    bad.write_text("NAME x\nHORIZONTAL 360\n0 0\n", encoding="utf-8")
    assert cli("inspect", "ideal", bad).status == 2
    document = json.loads(cli("inspect", "ideal", bad, "--skip-bad", "--json").stdout)
    assert len(document["patterns"]) == 1
    assert "bad.msi" in document["skipped"][0]


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF")])
def test_a_plot_replaces_a_file_only_when_forced(cli, tmp_path, name, start):
    path = tmp_path / name
    path.write_bytes(b"mine")
    assert "--force" in cli("inspect", "3gpp", "--plot", path).stderr
    assert path.read_bytes() == b"mine"
    assert cli("inspect", "3gpp", "--plot", path, "--force").status == 0
    assert path.read_bytes().startswith(start)


def test_a_cones_plot_has_its_cross_section(cli, tmp_path):
    cli("inspect", "cone", "--plot", tmp_path / "cone.svg")
    assert "Cross-section" in (tmp_path / "cone.svg").read_text(encoding="utf-8")


def test_an_unknown_picture_format_is_refused(cli, tmp_path):
    outcome = cli("inspect", "ideal", "--plot", tmp_path / "a.gif")
    assert (outcome.status, outcome.stdout) == (2, "")


def test_a_datasheet_is_written_with_no_simulator_and_keeps_text_as_text(
    cli, tmp_path, monkeypatch
):
    monkeypatch.setitem(sys.modules, "patterncraft.study.run", None)
    specs = "3gpp:name=<i>x,turn_deg=40", "arp-3"
    options = "--out", tmp_path, "--formats", "xlsx", "--author", "<b>Ann", "--json"
    outcome = cli("inspect", *specs, *options)
    assert len(json.loads(outcome.stdout)["patterns"]) == 2
    written = {path.name for path in tmp_path.glob("[!.]*")}
    assert written == {"report.html", "report.xlsx", "designs.csv", "difference.csv"}
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ("&lt;b&gt;Ann" in page, "<b>Ann" in page, "<i>" in page) == (True, False, False)
    first_page, _, rest = page.partition("<h2>")
    assert "beam&#39;s centre" in first_page
    assert ("aim=on" in first_page, "aim=on" in rest) == (False, True)


def test_a_datasheet_never_replaces_a_stored_result(cli, tmp_path):
    (tmp_path / "result.json").write_text("{}")
    outcome = cli("inspect", "3gpp", "--out", tmp_path, "--force")
    assert (outcome.status, outcome.stdout) == (2, "")
    assert "holds the result of a ranking" in outcome.stderr
    assert "Add --out" in cli("inspect", "3gpp", "--formats", "pdf").stderr


def test_a_plot_can_go_to_the_home_folder(cli, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert cli("inspect", "ideal", "--plot", "~/a.svg").status == 0
    assert "--force" in cli("inspect", "ideal", "--plot", "~/a.svg").stderr
    assert (tmp_path / "a.svg").is_file()
