"""A file as the readers see it."""

import copy
import hashlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text import decoding, workbook

_HEAD_CHARACTERS = 2**15


class Source:
    """One file, read once. A workbook appears as the tab-separated text of one of its sheets."""

    def __init__(self, path: Path, sheet: str | None = None) -> None:
        self.path = path
        self.warnings: tuple[str, ...] = ()
        stored = decoding.read_bytes(path)
        self.sha256 = hashlib.sha256(stored).hexdigest()
        content = decoding.decompress(stored, path)
        if workbook.is_workbook(content):
            self.text, self.warnings = workbook.sheet_text(content, path, sheet)
        elif sheet is not None:
            raise self.error("It is not a workbook, so the option 'sheet' does not apply.")
        else:
            self.text = decoding.decode(content, path)
        self.head = self.text[:_HEAD_CHARACTERS]
        """The start of the text, which is enough to recognise a format."""
        if not self.text or self.text.isspace():
            raise self.error("The file is empty. Export it again.")

    @cached_property
    def lines(self) -> list[str]:
        """The lines without their endings. Line number ``n`` is ``lines[n - 1]``."""
        lines = self.text.split("\n")
        if self.text.endswith("\n"):
            lines.pop()
        return lines

    @property
    def stem(self) -> str:
        """The file's name without its extension, and without ``.gz``."""
        return Path(self.path.stem).stem if self.path.suffix.lower() == ".gz" else self.path.stem

    def mentions(self, word: str) -> bool:
        """Whether the head holds a word, given in lower case. It is quicker than any regex."""
        return word in self.head.lower()

    def with_text(self, text: str) -> "Source":
        """Return the same file with its text rearranged."""
        twin = copy.copy(self)
        twin.text, twin.head = text, text[:_HEAD_CHARACTERS]
        vars(twin).pop("lines", None)
        return twin

    def error(self, message: str, line: int | None = None) -> PatterncraftError:
        """Return an error that names this file and, if given, a line number (counted from 1)."""
        place = f"{self.path}, line {line}" if line else str(self.path)
        return PatterncraftError(f"{place}: {message}")


def joint_hash(parts: Iterable[str]) -> str:
    """Return one hash for a pattern that comes from several files."""
    return hashlib.sha256("".join(parts).encode(errors="replace")).hexdigest()


def quoted(text: str) -> str:
    """Return a short piece of a file, fit to stand in a message."""
    text = " ".join(text[:200].split())
    return repr(text if len(text) <= 60 else text[:57] + "...")
