import re

import pytest

from patterncraft import PatterncraftError
from patterncraft.formats.spec.resolve import load_pattern


@pytest.fixture
def load(tmp_path):
    """Write text or bytes to a file and load it: ``load(text, unit="db")``."""

    def write_and_load(content, file="pattern.txt", **options):
        path = tmp_path / file
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_pattern(path, **options)

    return write_and_load


@pytest.fixture
def offered():
    """Load what must be refused, and return the specs that the message offers, in its order."""

    def specs(load, *arguments, **options):
        with pytest.raises(PatterncraftError) as refusal:
            load(*arguments, **options)
        return re.findall(r"""^If .*:\n +["'](.*)["']$""", str(refusal.value), re.M)

    return specs
