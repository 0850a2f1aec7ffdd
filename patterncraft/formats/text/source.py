"""A file as the readers see it."""

import copy
import hashlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text import arrays, decoding, matlab, npy, workbook

_HEAD_CHARACTERS = 2**15


class Source:
    """One file, read once. Workbooks and arrays appear as tab-separated text.

    Of a workbook, that is the sheet asked for or else the first that holds data. ``content``
    stands in for the file's own, for samples that come from Python.
    """

    def __init__(self, path: Path, sheet: str | None = None, content: bytes | None = None) -> None:
        self.path = path
        self.is_file = content is None
        stored = decoding.read_bytes(path) if content is None else content
        self.sha256 = hashlib.sha256(stored).hexdigest()
        self.sheet: workbook.Sheet | None = None
        self.sheets: list[workbook.Sheet] = []
        """Every sheet of a workbook."""
        self.other_sheets: list[workbook.Sheet] = []
        """The other sheets that hold data, unless this one was asked for."""
        content = decoding.decompress(stored, path)
        if npy.is_numpy(content):
            self._show(arrays.arrays_text(npy.read_arrays(content, path)))
        elif matlab.is_matlab(content):
            self._show(matlab.matlab_text(content))
        elif workbook.is_workbook(content):
            self.sheets = workbook.read_sheets(content, path)
            likely = [each for each in self.sheets if each.holds_data]
            likely = likely or [each for each in self.sheets if each.empty_formulas]
            self.sheet, *self.other_sheets = likely or self.sheets[:1]
            self._show(self.sheet.text)
        else:
            self._show(decoding.decode(content, path))
        if sheet is not None:
            vars(self).update(vars(self.on_sheet(sheet)))
        if self.sheet and self.sheet.empty_formulas and not self.sheet.holds_data:
            raise self.error(self.warnings[0])
        if not self.text or self.text.isspace():
            raise self.error("The file is empty. Export it again.")

    def _show(self, text: str) -> None:
        self.text = text
        self.head = text[:_HEAD_CHARACTERS]
        """The start of the text, which is enough to recognise a format."""
        vars(self).pop("lines", None)

    @property
    def warnings(self) -> tuple[str, ...]:
        if not (self.sheet and self.sheet.empty_formulas):
            return ()
        return (
            f"{self.sheet.empty_formulas} formulas in the sheet {self.sheet.name!r} have no stored "
            "values, so their cells count as empty. Open the workbook in Excel or LibreOffice, "
            "and save it.",
        )

    def on_sheet(self, wanted: str) -> "Source":
        """Return the same workbook, showing the sheet with this name or number."""
        if not self.sheets:
            raise self.error("It is not a workbook, so the option 'sheet' does not apply.")
        sheet = workbook.find_sheet(self.sheets, wanted, self.path)
        twin = self.with_text(sheet.text)
        twin.sheet, twin.other_sheets = sheet, []
        return twin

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

    @property
    def suffix(self) -> str:
        """The file's extension in lower case, such as ``.ant``, before any ``.gz``."""
        return Path(self.path.name.lower().removesuffix(".gz")).suffix

    def mentions(self, word: str) -> bool:
        """Whether the head holds a word, given in lower case. It is quicker than any regex."""
        return word in self.head.lower()

    def with_text(self, text: str) -> "Source":
        """Return the same file with its text rearranged."""
        twin = copy.copy(self)
        twin._show(text)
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
