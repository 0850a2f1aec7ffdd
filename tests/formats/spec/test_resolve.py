import hashlib
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patterncraft import PatterncraftError
from patterncraft.formats import registry
from patterncraft.formats.reader import Format
from patterncraft.formats.spec.resolve import (
    expand_spec,
    join_spec,
    load_pattern,
    load_patterns,
    split_spec,
)
from patterncraft.report.export.folder import OutputFolder
from tests.formats import lopsided
from tests.formats.measured.test_tables import FREQUENCIES, PLAIN


@pytest.mark.parametrize(
    ("spec", "target", "options"),
    [
        (r"C:\data\horn.csv", r"C:\data\horn.csv", {}),
        (r"C:\a=b\horn.csv:unit=db", r"C:\a=b\horn.csv", {"unit": "db"}),
        (
            r"a.msi:mismatch=D:\x, y.s1p, Name = A: 1, B",
            "a.msi",
            {"mismatch": r"D:\x, y.s1p", "name": "A: 1, B"},
        ),
        (
            "run 12:30, [b].csv:column=dB(Gain) Phi=0",
            "run 12:30, [b].csv",
            {"column": "dB(Gain) Phi=0"},
        ),
        ('irp:name="a,b=c"', "irp", {"name": "a,b=c"}),
    ],
)
def test_split(spec, target, options):
    assert split_spec(spec) == (target, options)


@given(
    st.dictionaries(st.sampled_from(["name", "column", "entry"]), st.text(' ,:="a\\', min_size=1))
)
def test_split_undoes_join(options):
    assert split_spec(join_spec(r"C:\x.csv", options)) == (r"C:\x.csv", options)


@pytest.fixture
def folder(tmp_path):
    files = {
        "p10.msi": lopsided.msi(),
        "p2[a].csv": PLAIN,
        "x.az": lopsided.splat_az(),
        "x.el": lopsided.splat_el(),
        "out/bands.csv": FREQUENCIES["long"],
    } | dict.fromkeys(["README.txt", "~$book.xlsx", ".hidden", "plot.PNG"], "not a pattern")
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_folder_gives_its_patterns_and_says_what_it_ignored(folder):
    patterns, (note,) = load_patterns([folder])
    assert [pattern.name for pattern in patterns] == ["p2[a]", "p10", "x"]
    assert all(name in note for name in ("README.txt", "~$book.xlsx", "plot.PNG", "out/"))


def test_our_own_results_are_no_patterns(folder):
    OutputFolder(folder).write({"results.csv": b"design,rate"}, drop_earlier=False)
    assert len(load_patterns(folder)[0]) == 3


def test_globs_and_backslashes(folder):
    assert expand_spec("*.msi:name=A", relative_to=folder) == [f"{folder / 'p10.msi'}:name=A"]
    for spec, file in [
        ("p2[a].csv",) * 2,
        ("p2[a]*", "p2[a].csv"),
        ("p[0-9]0.*", "p10.msi"),
        (r"out\*.csv", "out/bands.csv"),
    ]:
        assert expand_spec(spec, relative_to=folder) == [str(folder / file)]


def test_every_bad_file_is_named(folder):
    for name in ("bad1.csv", "bad2.csv"):
        (folder / name).write_text("hello")
    with pytest.raises(PatterncraftError, match=r"(?s)bad1.*bad2.*absent.*--skip-bad"):
        load_patterns([folder, "absent.msi"])
    patterns, messages = load_patterns([folder], skip_bad=True)
    assert (len(patterns), len(messages)) == (3, 3)
    with pytest.raises(PatterncraftError, match="bad1"):
        load_patterns(folder / "bad*", skip_bad=True)


def test_frequencies(folder):
    path = folder / "out" / "bands.csv"
    assert "the middle one" in load_pattern(path).info.assumptions[0]
    assert load_pattern(path, near_mhz=2050).info.spec == f"{path}:frequency_mhz=2100"
    patterns, _ = load_patterns(f"{path}:frequency_mhz=all")
    assert [(p.name, p.info.frequency_mhz) for p in patterns] == [
        ("bands", f) for f in (1800, 1900, 2100)
    ]
    assert load_pattern(patterns[0].info.spec).info.frequency_mhz == 1800
    with pytest.raises(PatterncraftError, match="1800, 1900, 2100"):
        load_pattern(path, frequency_mhz=2000)
    assert load_pattern(folder / "p2[a].csv", frequency_mhz=900).info.frequency_mhz == 900


@pytest.mark.parametrize(
    "spec",
    [
        "p10.msi:name=A, B,downtilt_deg=4,peak_gain_dbi=10",
        "p2[a].csv:elevation_beamwidth_deg=10,sense=cw",
        "IRP:turn_deg=10",
        "omni",
        "arp-3:name=Third",
        "ideal:beamwidth_deg=90,back_gain=0.05,elevation_beamwidth_deg=12",
        "3gpp:elevation_beamwidth_deg=12,downtilt_deg=3",
    ],
)
def test_the_recorded_spec_loads_the_same_pattern_from_anywhere(folder, spec):
    first = load_pattern(spec, relative_to=folder)
    second = load_pattern(first.info.spec)
    directions = lopsided.PROBES_DEG, np.array([[-10.0], [5.0]])
    np.testing.assert_array_equal(second.gain(*directions), first.gain(*directions))
    assert second.info.spec == first.info.spec


def test_common_options(folder):
    path = folder / "p10.msi"
    pattern = load_pattern(path, name="A", peak_gain_dbi=10, downtilt_deg=4)
    assert (pattern.name, pattern.gain(0, -10)) == ("A", pytest.approx(10))
    assert pattern.info.sha256 == hashlib.sha256(path.read_bytes()).hexdigest()
    assert load_pattern("irp").gain([0, 61]).tolist() == [3, 0]


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("p10.msi:column=2", "'column' does not apply to the format 'msi'"),
        ("p10.msi:frequency=1900", "Did you mean 'frequency_mhz'"),
        ("p10.msi:sheet=1", "not a workbook"),
        ("p10.msi:format=nsm", "Did you mean 'nsma'"),
        ("p10.msi:name=", "no value"),
        ("p10.msi:name=a,name=b", "twice"),
        ("p10.msi:aim=30", "turn_deg"),
        ("p10.msi:db", "key=value"),
        ("p2[a].csv:up=+z", "'up' does not apply"),
        ("p2[a].csv:entry=2", "'entry' does not apply"),
        ("p2[a].csv:unit=dbx", "Did you mean"),
        ("p10.mis", "Did you mean 'p10.msi'"),
        ("*.ffd", "matches no file"),
        ("p*", "names 2 patterns"),
        ("arp3", "Did you mean 'arp-3'"),
        ("irp:unit=db", "no parameter 'unit'"),
        ("ideal:beamwidth_deg=60,90", "one number"),
        ("", "no pattern spec"),
        ("x" * 5000, "does not exist"),
        ("a\0b", "does not exist"),
    ],
    ids=lambda text: text[:30].replace("\0", ""),
)
def test_refusals(folder, spec, message):
    with pytest.raises(PatterncraftError, match=message):
        load_pattern(spec, relative_to=folder)


def test_the_documented_plug_in_works_from_an_entry_point(load, tmp_path, monkeypatch):
    manual = (Path(__file__).parents[3] / "docs/formats.md").read_text(encoding="utf-8")
    entry, code = re.findall(r"```\w+\n(.*?)```", manual.partition("## Adding a format")[2], re.S)
    (tmp_path / "acme_format.py").write_text(code)
    (package := tmp_path / "acme-1.dist-info").mkdir()
    (package / "METADATA").write_text("Name: acme\nVersion: 1\n")
    declared = entry.replace("project.entry-points.", "").replace('"', "")
    (package / "entry_points.txt").write_text(declared)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(registry, "_plugins", registry._plugins.__wrapped__)

    text = "ACME 1900\n" + " ".join(map(str, 15 + lopsided.across_db(-lopsided.CIRCLE)))
    pattern = load(text, sense="cw")
    lopsided.assert_azimuth_cut(pattern, 15)
    assert (pattern.info.format, pattern.info.frequency_mhz) == ("acme", 1900)
    assert load(PLAIN).info.format == "table"
    with pytest.raises(PatterncraftError, match=r"pattern\.txt: Expected only numbers"):
        load(text + " x")


def test_a_format_cannot_list_an_option_that_would_never_reach_it():
    with pytest.raises(PatterncraftError, match="'sence'"):
        Format("mine", bool, lambda *_: [], options=("sence",))


def test_small_files_need_no_heavy_library(folder):
    script = (
        "import sys; from patterncraft.formats.spec.resolve import load_patterns;"
        "load_patterns(sys.argv[1]);"
        "print(sorted({'pandas', 'scipy', 'skrf', 'openpyxl'} & set(sys.modules)))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, folder], capture_output=True, text=True, check=True
    )
    assert run.stdout.strip() == "[]"
