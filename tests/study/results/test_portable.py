import shutil
from pathlib import Path

import pytest

import patterncraft as pc
from patterncraft.formats.spec.grammar import split_spec
from patterncraft.report.export import rendering
from patterncraft.study.results import portable

SMALL = {"rings": 1, "users_per_cell": 3, "drops": 3, "workers": 1}


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch):
    monkeypatch.setattr(rendering, "page_bytes", lambda document: b"")


@pytest.fixture
def project(tmp_path):
    """Three namesakes, two of them in folders that are namesakes too."""
    for folder, width_deg in {"a/vendor": 50, "b/vendor": 80, "our lab": 110}.items():
        lines = [f"{a},{-min(12 * ((a - 5) / width_deg) ** 2, 25)}" for a in range(-180, 180, 5)]
        path = tmp_path / "project" / folder / "panel.csv"
        path.parent.mkdir(parents=True)
        path.write_text("\n".join(["angle (deg),gain (dB)", *lines]))
    return tmp_path / "project"


def ranked(project, **options):
    return pc.rank([*sorted(project.glob("**/panel.csv")), "arp-3"], **SMALL, **options)


def rates(result):
    return result.table.likely_rate_mbps.tolist()


def test_a_project_that_moves_keeps_finding_its_inputs(project):
    result = ranked(project, out=project / "review")
    assert pc.load_result(project / "review").to_dict() == result.to_dict()
    for path in (project / "review").iterdir():
        assert project.name.encode() + b"/" not in path.read_bytes(), path.name
    moved = project.rename(project.with_name("elsewhere"))
    assert rates(pc.run(moved / "review")) == rates(result)


def test_a_folder_with_copied_inputs_runs_alone_and_keeps_them(project, tmp_path):
    result = ranked(project, out=project / "review", copy_inputs=True)
    sent = Path(shutil.move(project / "review", tmp_path / "sent"))
    shutil.rmtree(project)
    again = pc.run(sent, out=sent)
    assert (rates(again), again.warnings) == (rates(result), result.warnings)
    assert len(list(sent.glob("inputs/**/panel.csv"))) == 3
    pc.load_result(sent).save(tmp_path / "sent" / "deeper")
    assert rates(pc.run(sent / "deeper")) == rates(result)


def test_report_copies_the_inputs_of_a_stored_result(project, cli):
    result = ranked(project, out=project / "review")
    assert cli("report", project / "review", "--copy-inputs").status == 0
    shutil.rmtree(project / "our lab")
    assert rates(pc.run(project / "review")) == rates(result)


def test_an_input_that_is_gone_is_named_and_nothing_is_written(project):
    result = ranked(project)
    shutil.rmtree(project / "our lab")
    with pytest.raises(pc.PatterncraftError, match=r"Cannot copy the input .*our lab"):
        result.save(project / "review", copy_inputs=True)
    assert not (project / "review").exists()


def test_partners_sweeps_references_and_site_lists_are_copied_too(tmp_path):
    names = ["x/a.az", "x/a.el", "x/sites.csv", "x/horn.s2p", "turn/0.s2p", "turn/5.s2p"]
    for name in [*names, "x/unused.msi"]:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(name)
    sweep = f"{tmp_path / 'turn'}:reference={tmp_path / 'x/horn.s2p'},name=/slash"
    study = {"patterns": [sweep], "baseline": str(tmp_path / "x/a.az")}
    study["scenario"] = [{"sites": f"{tmp_path / 'x/sites.csv'}:operator=A"}]
    document, copies = portable.with_copied_inputs({"study": study})
    assert copies == {f"inputs/{name}": name.encode() for name in names}
    options = {"reference": "./inputs/x/horn.s2p", "name": "/slash"}
    assert split_spec(document["study"]["patterns"][0]) == ("./inputs/turn", options)
    assert document["study"]["scenario"] == [{"sites": "./inputs/x/sites.csv:operator=A"}]
