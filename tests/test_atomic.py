import errno
from pathlib import Path

import pytest

from patterncraft import PatterncraftError, atomic


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(atomic, "_IS_WINDOWS", True)


def hold_open(monkeypatch, method, times):
    """Make a method of Path fail as it does while another program holds the file."""
    real, waits = getattr(Path, method), []

    def held(path, *arguments, **options):
        if len(waits) < times:
            raise PermissionError(errno.EACCES, "The file is in use")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, held)
    monkeypatch.setattr(atomic.time, "sleep", waits.append)
    return waits


@pytest.mark.parametrize("method", ["open", "replace"])
def test_a_file_that_is_held_briefly_is_written(tmp_path, monkeypatch, method):
    (tmp_path / "a.csv").write_bytes(b"old")
    waits = hold_open(monkeypatch, method, times=3)
    atomic.write_atomically(tmp_path / "a.csv", b"new")
    assert (len(waits), (tmp_path / "a.csv").read_bytes()) == (3, b"new")


def test_a_file_that_stays_open_is_kept_and_named_within_two_seconds(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_bytes(b"old")
    waits = hold_open(monkeypatch, "replace", times=100)
    with pytest.raises(PatterncraftError, match=r"a\.csv: The file is in use.*close it"):
        atomic.write_atomically(tmp_path / "a.csv", b"new")
    assert sum(waits) < 2
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("NUL", "reserves"),
        ("aux.msi", "reserves"),
        ("com1/report.html", "reserves"),
        ("tilt=0:14.csv", "cannot hold"),
        ("review./a.csv", "end in a dot"),
    ],
)
def test_a_name_that_windows_forbids_gets_a_message(tmp_path, windows, name, said):
    with pytest.raises(PatterncraftError, match=said):
        atomic.write_atomically(tmp_path / name, b"")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["auxiliary.msi", "com10", "../falcon.csv", ".hidden"])
def test_a_name_that_only_looks_reserved_is_allowed(windows, name):
    assert atomic.check_output_name(Path(name)) is None


def test_a_path_too_long_for_windows_is_given_as_the_cause(tmp_path, windows, monkeypatch):
    hold_open(monkeypatch, "mkdir", times=100)
    with pytest.raises(PatterncraftError, match="Windows usually allows 259"):
        atomic.write_atomically(tmp_path / ("a" * 150) / ("b" * 150), b"")


@pytest.mark.parametrize(
    "arguments", [("rank", "irp", "--out"), ("inspect", "irp", "--plot"), ("report", ".", "--out")]
)
def test_an_overlong_name_gets_a_message_from_each_command(cli, monkeypatch, arguments):
    monkeypatch.chdir(Path(__file__).parent / "data" / "stored" / "result-v1-rank")
    outcome = cli(*arguments, "x" * 300 + ".png")
    assert outcome.status == 2
    assert "too long" in outcome.stderr
