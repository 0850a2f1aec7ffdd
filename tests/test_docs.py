"""The manual's commands run, and its links lead somewhere."""

import re
import shlex
import shutil
import typing
from pathlib import Path

import nbclient
import nbformat
import pytest

import patterncraft as pc
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import SCENARIO_KEYS
from patterncraft.network.settings import SETTINGS, Power
from patterncraft.study.config.definition import Study
from patterncraft.study.config.study_file import bundled_studies

ROOT = Path(__file__).resolve().parents[1]
PAGES = {
    path: path.read_text(encoding="utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}
COMMAND = re.compile(r"^\$ patterncraft (.*?)(?: > (\S+))?$", re.M)
SIMULATING = ("rank", "run", "sweep", "optimize")
FEW_DROPS = ("--drops", "10")  # it replaces any earlier value


def pages(pattern):
    return pytest.mark.parametrize(
        "page",
        sorted(p for p, text in PAGES.items() if re.search(pattern, text)),
        ids=lambda p: p.name,
    )


@pages(COMMAND)
def test_commands_run_in_order(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "patterns", tmp_path / "patterns")
    monkeypatch.chdir(tmp_path)
    for command, redirected in COMMAND.findall(PAGES[page]):
        arguments = shlex.split(command)
        outcome = cli(*arguments, *(FEW_DROPS if arguments[0] in SIMULATING else ()))
        assert outcome.status == 0, f"{command}\n{outcome.stderr}"
        if redirected:
            Path(redirected).write_text(outcome.stdout, encoding="utf-8")
        if "--out" in arguments:
            assert Path(arguments[arguments.index("--out") + 1], "report.html").is_file()


@pytest.mark.parametrize("name", ["README.md", "docs/api.md"])
def test_python_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGES[ROOT / name], re.S)), names)
    assert names["result"].table["rank"][0] == 1


def test_the_notebook_runs_and_shows_its_figures(tmp_path):
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "store it without outputs"
    nbclient.execute(notebook, cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert sum("image/png" in output.get("data", ()) for output in outputs) == 2
    assert "Prototype" in (tmp_path / "prototype-review" / "report.html").read_text("utf-8")


@pages(r"\]\(")
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", PAGES[path], re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_has_every_public_name():
    found = re.findall(r"^\.\. auto\w+:: (\w+)", PAGES[ROOT / "docs" / "reference.md"], re.M)
    assert sorted(found) == pc.__all__


def test_the_architecture_page_names_real_files():
    package = ROOT / "patterncraft"
    paths = [*package.rglob("*"), *ROOT.glob("tests/*.py")]
    known = [f"{path.as_posix()}{'/' * path.is_dir()}" for path in paths]
    named = re.findall(r"`([\w/]+(?:/|\.py))`", PAGES[ROOT / "docs" / "architecture.md"])
    assert named
    assert [name for name in named if not any(k.endswith(f"/{name}") for k in known)] == []


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("scenarios.md", [*SCENARIO_KEYS, *PRESETS]),
        ("model.md", SETTINGS),
        ("power-control.md", typing.get_args(Power)),
        ("studies.md", [*Study.model_fields, *bundled_studies()]),
    ],
)
def test_every_key_is_documented(name, words):
    assert [word for word in words if f"`{word}`" not in PAGES[ROOT / "docs" / name]] == []


def test_the_readme_lists_every_page_and_the_test_command_of_ci():
    readme = PAGES[ROOT / "README.md"]
    listed = re.findall(r"^\| \[.*\]\(docs/(.*?)\) \|", readme, re.M)
    assert {p.name for p in ROOT.glob("docs/*.md")} - set(listed) == {"index.md"}
    (command,) = re.findall(r"^ *(python3 .*pytest.*)$", readme, re.M)
    assert command in (ROOT / ".ci" / "run").read_text()
