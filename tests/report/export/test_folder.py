import errno
import json
import os
from pathlib import Path

import pytest

from patterncraft import PatterncraftError
from patterncraft.report.export.folder import LEDGER_NAME, OutputFolder

OLD = {"report.html": b"old page", "figures/a.svg": b"old figure"}
NEW = {"report.html": b"new page", "ranking.csv": b"new table"}


def held(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and path.name != LEDGER_NAME)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def write(folder, files, **options):
    OutputFolder(folder, **options).write(files, drop_earlier=True)


@pytest.fixture
def folder(tmp_path):
    write(tmp_path / "out", OLD)
    return tmp_path / "out"


def fail_on_second_file(monkeypatch, owner, name, error):
    """The ledger is written first, so the second file is the third call."""
    real, calls = getattr(owner, name), []

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == 3:
            raise error
        return real(*arguments)

    monkeypatch.setattr(owner, name, failing)


def test_our_outdated_files_go_and_other_peoples_stay(folder):
    (folder / "notes.txt").write_bytes(b"mine")
    write(folder, NEW)
    assert held(folder) == NEW | {"notes.txt": b"mine"}


def test_an_outdated_file_that_was_edited_stays(folder):
    (folder / "figures/a.svg").write_bytes(b"retouched")
    write(folder, NEW)
    assert held(folder) == NEW | {"figures/a.svg": b"retouched"}


@pytest.mark.parametrize("name", ["report.html", "ranking.csv"], ids=["edited", "foreign"])
def test_a_file_that_is_not_ours_is_replaced_only_on_request(folder, name):
    (folder / name).write_bytes(b"mine")
    with pytest.raises(PatterncraftError, match=f"{name}.*--force"):
        write(folder, NEW)
    assert held(folder) == OLD | {name: b"mine"}
    write(folder, NEW, overwrite=True)
    assert held(folder) == NEW


@pytest.mark.parametrize(
    ("error", "seen"),
    [
        (OSError(errno.ENOSPC, "Disk full"), PatterncraftError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failed_write_leaves_the_earlier_files_whole(folder, monkeypatch, error, seen):
    fail_on_second_file(monkeypatch, os, "fsync", error)
    with pytest.raises(seen):
        write(folder, NEW)
    assert held(folder) == OLD
    write(folder, NEW)
    assert held(folder) == NEW


def test_an_interrupt_between_renames_leaves_whole_files_that_are_still_ours(folder, monkeypatch):
    fail_on_second_file(monkeypatch, Path, "replace", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        write(folder, NEW)
    assert held(folder) == OLD | {"report.html": b"new page"}
    write(folder, OLD)
    assert held(folder) == OLD


def test_a_ledger_cannot_remove_a_file_outside_its_folder(folder):
    outside = folder.parent / "thesis.txt"
    outside.write_bytes(OLD["report.html"])
    ledger = json.loads((folder / LEDGER_NAME).read_bytes())
    ledger["files"]["../thesis.txt"] = ledger["files"]["report.html"]
    (folder / LEDGER_NAME).write_text(json.dumps(ledger))
    write(folder, NEW)
    assert outside.exists()


def test_a_damaged_ledger_makes_nothing_ours(folder):
    (folder / LEDGER_NAME).write_text("[")
    with pytest.raises(PatterncraftError, match=r"report\.html"):
        write(folder, NEW)


def test_an_earlier_file_that_cannot_be_read_gets_a_message(folder, monkeypatch):
    real = Path.read_bytes

    def read(path):
        if path.name == "report.html":
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path)

    monkeypatch.setattr(Path, "read_bytes", read)
    with pytest.raises(PatterncraftError, match=r"report\.html.*cannot read"):
        write(folder, NEW)
