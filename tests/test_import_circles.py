"""No module imports itself by way of others, even inside a function or only for type checking."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "patterncraft"


def import_graph(package):
    """Map each module of a package to those of its modules that it imports anywhere."""
    paths = {
        ".".join(path.relative_to(package.parent).with_suffix("").parts): path
        for path in package.rglob("*.py")
    }
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    graph = {name: set() for name in paths}
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                graph[name] |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                for alias in node.names:
                    if alias.name == "__version__":  # a constant, which loads nothing else
                        continue
                    submodule = f"{node.module}.{alias.name}"
                    graph[name].add(submodule if submodule in paths else node.module)
    return {name: imported & paths.keys() for name, imported in graph.items()}


def test_the_package_has_no_import_circle():
    graph = import_graph(PACKAGE)
    assert "patterncraft.antenna.pattern" in graph["patterncraft.antenna.models"]
    TopologicalSorter(graph).prepare()


def test_a_lazy_import_counts_as_a_circle(tmp_path):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy" / "a.py").write_text("from toy import b")
    (tmp_path / "toy" / "b.py").write_text("def f():\n    from toy.a import x")
    with pytest.raises(CycleError):
        TopologicalSorter(import_graph(tmp_path / "toy")).prepare()
