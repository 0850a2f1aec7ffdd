"""The public interface only grows, and the layers keep to themselves."""

import ast
import inspect
import json
from pathlib import Path

import pytest
import typer

import patterncraft as pc
from patterncraft.cli import app
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import SCENARIO_KEYS
from patterncraft.study.config.definition import Study
from patterncraft.study.config.study_file import bundled_studies

ROOT = Path(__file__).resolve().parents[1]
RELEASES = sorted((ROOT / "tests" / "data").glob("interface*.json"))
MEMBERS = (
    "gain",
    "azimuth_gain",
    "elevation_gain",
    "with_info",
    "from_dataframe",
    "save",
    "to_dict",
)
MAY_IMPORT = {
    "antenna": set(),
    "formats": {"antenna"},
    "network": {"antenna"},
    "study": {"antenna", "formats", "network"},
    "report": {"antenna", "formats", "network", "study"},
}


def parameters(function):
    """Describe each parameter by what a caller relies on: its name, place and default."""
    return [
        f"{p}" if p.kind is p.KEYWORD_ONLY else f"{place}: {p}"
        for place, each in enumerate(inspect.signature(function).parameters.values())
        for p in [each.replace(annotation=each.empty)]
    ]


def interface():
    found = {"names": pc.__all__, "study keys": list(Study.model_fields)}
    found |= {"scenario keys": list(SCENARIO_KEYS), "bundled": [*PRESETS, *bundled_studies()]}
    found["columns"] = list(pc.rank("irp", drops=2).table)
    found["inspection"] = list(pc.inspect_pattern(pc.IdealSector()))
    for name in pc.__all__:
        item = getattr(pc, name)
        if item is not pc.Result and not (inspect.isclass(item) and issubclass(item, Exception)):
            found[name] = parameters(item)
        if item in (pc.RadiationPattern, pc.SampledPattern, pc.Result):
            found |= {
                f"{name}.{m}": parameters(getattr(item, m)) for m in MEMBERS if m in vars(item)
            }
    for name, command in typer.main.get_command(app).commands.items():
        found[f"patterncraft {name}"] = [o for p in command.params for o in p.opts if o[0] == "-"]
    return found


def test_nothing_released_has_gone_and_all_that_is_public_is_pinned():
    """Each release has a file of what it added. Never remove an entry, nor change one."""
    released = {}
    for path in RELEASES:
        for key, entries in json.loads(path.read_bytes()).items():
            released.setdefault(key, set()).update(entries)
    assert {key: set(entries) for key, entries in interface().items()} == released


def test_every_public_name_is_documented():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [n for n in pc.__all__ if f"`{n}" not in page or not getattr(pc, n).__doc__] == []


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_imports_run_against_the_flow_of_data(layer):
    higher = {*MAY_IMPORT, "api", "result", "cli"} - MAY_IMPORT[layer] - {layer}
    for path in (ROOT / "patterncraft" / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                assert not higher & set(node.module.split(".")[1:2]), path
