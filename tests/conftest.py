import contextlib
import io
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from patterncraft.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

PATTERN_FILES = Path(__file__).resolve().parents[2] / "shared" / "pattern-files"


@pytest.fixture(scope="session")
def pattern_files():
    """Real files that belong to other people, read in place and never copied."""
    if not PATTERN_FILES.is_dir():
        pytest.skip("the third-party pattern files (../shared/pattern-files) are not here")
    return PATTERN_FILES


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str


@pytest.fixture
def cli(monkeypatch):
    """Run the command line in this process: ``cli("rank", "irp")``."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["patterncraft", *map(str, arguments)])
        stdout, stderr = io.StringIO(), io.StringIO()
        with (
            contextlib.redirect_stdout(stdout),
            contextlib.redirect_stderr(stderr),
            pytest.raises(SystemExit) as ended,
        ):
            main()
        return Outcome(ended.value.code or 0, stdout.getvalue(), stderr.getvalue())

    return run


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
