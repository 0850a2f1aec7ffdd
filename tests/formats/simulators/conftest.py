import pytest

from patterncraft.formats.spec.resolve import load_pattern


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    """Load text as a file whose name says nothing about its format."""
    path = tmp_path_factory.mktemp("simulators") / "export.txt"

    def load(text, **options):
        path.write_text(text, encoding="utf-8")
        return load_pattern(path, **options)

    return load
