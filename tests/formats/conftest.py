import pytest

from patterncraft.formats.spec.resolve import load_pattern


@pytest.fixture
def load(tmp_path):
    """Write text or bytes to a file and load it: ``load(text, unit="db")``."""

    def write_and_load(content, file="pattern.txt", **options):
        path = tmp_path / file
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_pattern(path, **options)

    return write_and_load
