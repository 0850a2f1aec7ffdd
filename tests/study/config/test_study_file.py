"""Study files, and results that hold the study that gives them again."""

import os
import shutil
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

import patterncraft as pc
from patterncraft.study.config.definition import Study
from patterncraft.study.config.study_file import bundled_studies, read_study
from tests.study.test_rank import SMALL, rates, said

CLEAN = """\
version: 1
title: Größe
patterns:
  - cuts/new.csv
  - irp
setting: [secmp, compsec]
drops: 20
set:
  rings: 1
  cell_radius_m: [500, 1000]
"""


@pytest.fixture
def study_file(tmp_path, write_cut):
    write_cut("cuts/new.csv")

    def write(text, encoding="utf-8"):
        (tmp_path / "study.yaml").write_bytes(text.encode(encoding))
        return tmp_path / "study.yaml"

    return write


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace("\n", "\r\n"), "utf-16"),
        (CLEAN, "cp1252"),
        (CLEAN.replace("1000", "1e3").replace("20", "2E1"), "utf-8"),
        (CLEAN.replace("cuts/new.csv", r"cuts\new.csv"), "utf-8"),
        (CLEAN.replace("cuts/new.csv", r'"cuts\new.csv"'), "utf-8"),
        (CLEAN.replace("cuts/new.csv", r'".\\cuts\\new.csv"'), "utf-8"),
        (CLEAN.replace("cuts/new.csv", "spec: cuts/*.csv\n    name: new"), "utf-8"),
        (CLEAN.replace("[secmp, compsec]", "SecMP, CoMPSec").replace("drops", "Drops"), "utf-8"),
        (CLEAN.replace("\n  ", "\n\t").replace("\n", " \n\n"), "utf-8"),
    ],
)
def test_a_file_as_people_type_it_equals_the_python_call(study_file, tmp_path, text, encoding):
    result = pc.run(study_file(text, encoding))
    expected = pc.rank(
        [tmp_path / "cuts" / "new.csv", "irp"],
        setting=["secmp", "compsec"],
        drops=20,
        rings=1,
        cell_radius_m=[500, 1000],
    )
    pd.testing.assert_frame_equal(result.table, expected.table)
    assert result.to_dict()["title"] == "Größe"
    assert ("is not Unicode" in said(result)) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("drops", "dorps", "line 7: Unknown key 'dorps'. Did you mean 'drops'"),
        ("  rings", "  ring", "line 9: Unknown scenario value 'ring'. Did you mean 'rings'"),
        ("compsec", "compsce", "line 6: setting cannot be 'compsce'. Did you mean 'compsec'"),
        ("1000", "-3", "line 10: cell_radius_m must be greater"),
        ("[500, 1000]", "1,000", "line 10: .*thousands mark"),
        ("version: 1", "version: 2", "line 1: .*not version 2"),
        ("drops: 20", "drops: 20\ndrops: 30", "line 8: 'drops' is given twice"),
        ("drops: 20", "drops:", "line 7: drops has no value"),
        ("drops: 20", "rings: 2", "line 7: rings is a scenario value"),
        ("drops: 20", "scenario: urbna", "line 7: .*Did you mean 'urban'"),
        ("drops: 20", "drops: [20", "line 8: this is not valid YAML"),
        ("irp", "cone: height_mm=3", "line 5: A pattern is a spec"),
        ("20", "!!python/object/apply:os.getcwd []", "line 7: .*tag"),
        ("drops: 20", "sweep: {turn_deg: '0:9'}", "line 7: Give turn_deg as start:stop:step"),
        ("drops: 20", "published: {source: x, values: [{valeu: 1}]}", "line 7: .*mean 'value'"),
        (CLEAN, "", "expected lines of 'key: value'"),
        (CLEAN, "a: &a [*a]", "too deeply nested"),
    ],
)
def test_faults_get_their_line(study_file, old, new, message):
    with pytest.raises(pc.PatterncraftError, match=f"study.yaml.*{message}"):
        pc.run(study_file(CLEAN.replace(old, new)))


def test_options_replace_the_files(study_file):
    table = pc.run(study_file(CLEAN), setting="secmd", cell_radius_m=700).table
    expected = pc.rank("irp", setting="secmd", cell_radius_m=700, rings=1, drops=20)
    assert table["likely_rate_mbps"][0] == rates(expected)["irp"]


def test_a_scenario_file_builds_on_a_preset(tmp_path):
    path = tmp_path / "town.yaml"
    path.write_text("version: 1\npreset: urban\nrings: 1\n")
    own = pc.rank("irp", scenario=path, drops=5)
    assert rates(own)["irp"] == rates(pc.rank("irp", scenario="urban", rings=1, drops=5))["irp"]
    assert own.to_dict()["scenarios"]["town"]["shadowing_db"] == 8
    path.write_text("preset: urban\nrigns: 1\n")
    with pytest.raises(pc.PatterncraftError, match=r"town.yaml, line 2: .*'rings'"):
        pc.rank("irp", scenario=path)


def test_the_template_names_every_key_and_shows_the_defaults():
    path = bundled_studies()["template"]
    assert [key for key in Study.model_fields if f"{key}:" not in path.read_text()] == []
    template = dict(read_study(path, {}).study)
    assert {key for key, value in Study() if template[key] != value} == {"title", "patterns"}


@pytest.mark.parametrize(
    "start",
    [
        lambda cut, **o: pc.rank([cut, cut, "arp-3", pc.IdealSector(90, name="no")], **o),
        lambda cut, **o: pc.rank(cut.parent, precision=0.2, shadowing_db=np.array([1, 4]), **o),
        lambda cut, **o: pc.sweep([cut, "irp"], {"turn_deg": range(0, 10, 5)}, **o),
        lambda _, **o: pc.optimize("3gpp", {"beamwidth_deg": (60, 120, 10)}, **o),
    ],
)
def test_a_saved_result_loads_and_reruns_to_the_same_numbers(start, write_cut, tmp_path):
    result = start(write_cut("in/a, b.csv"), drops=20, seed=4, **SMALL)
    result.save(tmp_path / "out")
    moved = shutil.move(tmp_path / "out", tmp_path / "in elsewhere")
    assert pc.load_result(moved).to_dict() == result.to_dict()
    pd.testing.assert_frame_equal(pc.run(moved).table, result.table)


def test_a_pattern_made_in_python_is_stored_as_samples(tmp_path):
    result = pc.rank(lambda az: 1.2 + np.cos(np.radians(az)), drops=20, out=tmp_path)
    assert rates(pc.run(tmp_path)).to_dict() == pytest.approx(rates(result).to_dict(), rel=1e-3)


def test_a_stored_copy_survives_reruns_here_and_elsewhere(tmp_path):
    first = pc.rank(lambda az: 1.2 + np.cos(np.radians(az)), drops=5, out=tmp_path / "a")
    pc.run(tmp_path / "a", out=tmp_path / "a")
    pc.run(tmp_path / "a", out=tmp_path / "b")
    shutil.rmtree(tmp_path / "a")
    assert rates(pc.run(tmp_path / "b")).to_dict() == pytest.approx(rates(first).to_dict(), 1e-3)


def test_a_path_loss_function_is_given_again(tmp_path):
    @dataclass
    class Loss:
        slope_db: float

        def __call__(self, distance_m):
            return 20 + self.slope_db * np.log10(distance_m)

    first = pc.rank("irp", propagation=Loss(38), drops=5, out=tmp_path)
    with pytest.raises(pc.PatterncraftError, match="only from Python"):
        pc.run(tmp_path)
    assert rates(pc.run(tmp_path, propagation=Loss(38)))["irp"] == rates(first)["irp"]


def test_a_fault_in_an_option_is_not_blamed_on_the_file(study_file):
    with pytest.raises(pc.PatterncraftError, match=r"^rings must"):
        pc.run(study_file(CLEAN), rings=9)


@pytest.mark.parametrize("search", [{}, {"optimize": {"turn_deg": "0:20:10"}}])
def test_a_rerun_notices_a_changed_file(write_cut, tmp_path, search):
    pc.rank(write_cut(), drops=2, out=tmp_path / "out", **search)
    assert "has changed" not in said(pc.run(tmp_path / "out"))
    write_cut(width_deg=70)
    assert "Its file has changed" in said(pc.run(tmp_path / "out"))


def test_a_published_figure_that_fits_several_rows_is_not_compared():
    values = [{"design": "irp", "value": 2.0}, {"value": 1.0}]
    result = pc.rank(["irp", "arp-3"], drops=5, published={"source": "x", "values": values})
    matched, vague = result.to_dict()["published"]
    assert matched["ratio"] == rates(result)["irp"] / 2
    assert vague["ours"] is None
    assert "do not single out" in said(result)


FAULTY = """\
titel: Review
patterns:
  - 3gpp:beamwidht_deg=90
  - cuts/old.csv
  - cone: height_mm=3
baseline: gone.msi
setting: [secmpp, compsec, omnii]
drops: many
seed:
rings: 1
tune:
  downtilt_deg: 0:14
  turn_deg: 9:1:1
scenario: [passive-urbn, town.yaml]
set:
  frequncy_mhz: 3500
  shadowing_db: [4, -1]
  geometry: 4d
  sites: nowhere.csv
  propagation: hatta
  indoor_floors: nein
seed:
"""


def test_all_faults_are_reported_at_once_in_the_order_of_their_lines(study_file, tmp_path):
    (tmp_path / "town.yaml").write_text("rigns: 1\nusers_per_cell: 0\n")
    with pytest.raises(pc.PatterncraftError) as raised:
        pc.run(study_file(FAULTY))
    heading, *lines = str(raised.value).replace(f"{tmp_path}{os.sep}", "").splitlines()
    expected = [
        (1, "mean 'title'"),
        (3, "mean 'beamwidth_deg'"),
        (4, "old.csv"),
        (5, "A pattern is a spec"),
        (6, "gone.msi"),
        (7, "'secmpp'"),
        (7, "'omnii'"),
        (8, "'many'"),
        (10, "under 'set:'"),
        (12, "downtilt_deg as start:stop:step"),
        (13, "turn_deg as start:stop:step"),
        (14, "town.yaml, line 1: Unknown scenario value 'rigns'"),
        (14, "town.yaml, line 2: users_per_cell must"),
        (14, "mean 'passive-urban'"),
        (16, "mean 'frequency_mhz'"),
        (17, "shadowing_db must"),
        (18, "'4d'"),
        (19, "nowhere.csv"),
        (20, "mean 'hata'"),
        (21, "true or false"),
        (22, "'seed' is given twice"),
        (22, "seed has no value"),
    ]
    assert heading == f"There are {len(expected)} things to correct."
    for line, (number, words) in zip(lines, expected, strict=True):
        assert line.startswith(f"- study.yaml, line {number}: ")
        assert words in line


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenario: macro-urbn\nset: {downtilt_deg: 4}", "line 1: There is no scenario"),
        ("set:\n  geometyr: 3d\n  downtilt_deg: 4", "line 2: Unknown scenario value"),
        ("scenario: passive-urban\nprecoder: mrr\nset: {array_columns: 2}", "line 2: precoder"),
        ("scenario: passive-urban\nsetting: secmd", "line 2: The setting secmd"),
        ("scenario: passive-urban\nset:\n  array_columns: 2", "line 3: Correlation"),
        ("optimize: {height_mm: '9:1'}\nlimits: [s11_db<=-10]", "line 1: Give height_mm"),
    ],
)
def test_one_fault_is_not_reported_as_several(study_file, text, message):
    with pytest.raises(pc.PatterncraftError, match=rf"\A[^\n]*study.yaml, {message}[^\n]*\Z"):
        pc.run(study_file(text))


def test_a_refused_model_is_named_beside_a_later_missing_file(study_file):
    with pytest.raises(pc.PatterncraftError, match=r"line 2: 3gpp.*\n.*line 3: .*gone.csv"):
        pc.run(study_file("patterns:\n- 3gpp:beamwidth_deg=0\n- gone.csv"))


def test_skip_bad_lets_a_missing_file_pass(study_file):
    plan = read_study(study_file("patterns: [irp, gone.csv]\nskip_bad: yes"), {})
    assert plan.study.patterns == ("irp", "gone.csv")
