"""A site list as a header and rows of text, with what has been said about it so far."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from patterncraft.errors import PatterncraftError, listed, suggest
from patterncraft.formats.sites.headers import (
    QUANTITIES,
    UNITS,
    compact,
    header_words,
    name_and_unit,
    plain,
    recognise,
)
from patterncraft.formats.spec.grammar import exists, join_spec
from patterncraft.formats.text.delimited import TextRow, find_dialect, read_rows
from patterncraft.formats.text.numbers import parse_number
from patterncraft.formats.text.source import Source

FILTER_PREFIXES = ("only_", "skip_")

_OPTIONS = (*QUANTITIES, "sheet", "default_height_m")
_MOST_TITLE_ROWS = 100
_FEWEST_COLUMNS = 3
_MOST_FILTER_VALUES = 8
_MOST_FILTERS_SHOWN = 2


class SiteTable:
    """The table in a file. Its rows are numbered as in a spreadsheet or a text editor."""

    def __init__(self, path: Path, options: dict[str, str]) -> None:
        self.path, self.options = path, options
        if not (exists(path) and path.is_file()):
            raise self.error(
                "There is no such file. A site list is one CSV file or Excel workbook."
            )
        source = Source(path, options.get("sheet"))
        dialect = find_dialect(source)
        self.sha256, self.decimal = source.sha256, dialect.decimal
        self.is_blank_separated = dialect.separator is None
        self.assumptions: list[str] = []
        self.warnings = list(source.warnings)
        self.used_columns: set[int] = set()
        rows = list(read_rows(source, dialect))
        start = self._find_header(rows)
        self.header_line, self.header = rows[start]
        self.rows = [row for row in rows[start + 1 :] if row.cells != self.header]
        if self.rows and _is_unit_row(self.rows[0]):
            units = self.rows.pop(0)
            self.header = [_with_unit(name, cell(units, at)) for at, name in enumerate(self.header)]
        self._check_options()

    def error(self, message: str, line: int | None = None) -> PatterncraftError:
        """Return an error that names the file and, if given, a row."""
        return PatterncraftError(f"{self.path}{f', row {line}' if line else ''}: {message}")

    def spec(self) -> str:
        """Return the spec that was asked for, with an absolute path."""
        return join_spec(self.path, self.options)

    def example(self, **options: str) -> str:
        """Return the spec with more options, for a message."""
        return join_spec(self.path.name, self.options | options)

    def skip_option(self, *lines: int) -> str:
        """Return the option that leaves out these rows, and those that are left out already."""
        runs = [[line for _, line in run] for _, run in groupby(enumerate(sorted(lines)), _offset)]
        parts = [f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in runs]
        return "skip_row=" + ",".join(filter(None, [self.options.get("skip_row"), *parts]))

    def filter_advice(self, lines: Iterable[int] | None = None) -> str:
        """Return sentences on the columns that could sort these rows into operators or bands."""
        wanted = None if lines is None else set(lines)
        among = [row for row in self.rows if wanted is None or row.line in wanted]
        choices = []
        for at, name in enumerate(self.header):
            if at in self.used_columns or len({plain(cell(row, at)) for row in among}) < 2:
                continue
            counts = Counter(plain(cell(row, at)) for row in self.rows)
            values = [value for value, _ in counts.most_common() if value]
            if compact(name) and values and len(values) <= _MOST_FILTER_VALUES:
                choices.append((name, values))
        if not choices:
            return "To keep only some rows, add an option such as only_COLUMN=VALUE."
        choices.sort(key=lambda choice: parse_number(choice[1][0]) is not None)  # words first
        shown = [
            f"The column '{name}' holds {listed(map(repr, values), _MOST_FILTER_VALUES)}."
            for name, values in choices[:_MOST_FILTERS_SHOWN]
        ]
        name, values = choices[0]
        example = self.example(**{f"only_{compact(name)}": values[0]})
        return f'{" ".join(shown)} To keep one operator or band, filter the rows: "{example}".'

    def _find_header(self, rows: list[TextRow]) -> int:
        """Return the place of the row of names that is best understood, or else the widest."""
        named = {compact(text) for key, text in self.options.items() if key in QUANTITIES}

        def score(at: int) -> tuple[int, int]:
            cells = [text for text in rows[at].cells if text]
            return sum(bool(recognise(c)) or compact(c) in named for c in cells), len(cells)

        places = []
        for at, row in enumerate(rows[:_MOST_TITLE_ROWS]):
            numbers = sum(parse_number(text) is not None for text in row.cells)
            if len(row.cells) >= _FEWEST_COLUMNS and numbers < 2:
                places.append(at)
        if not places:
            raise self.error(
                "It has no header. Add a row that names the columns, such as "
                "site,latitude,longitude,height_m,azimuth_deg."
            )
        return max(places, key=score)

    def _check_options(self) -> None:
        for key, text in self.options.items():
            if not text:
                raise self.error(f"The option '{key}' has no value. Give one, or remove it.")
            if key in _OPTIONS or key.startswith(FILTER_PREFIXES):
                continue
            advice = suggest(key, _OPTIONS)
            if stem := next((name for name in QUANTITIES if key.startswith(f"{name}_")), None):
                advice = f"Did you mean '{stem}'?"
            elif compact(key) in map(compact, self.header):
                advice = f"To keep only the rows with this value, write only_{key}={text}."
            elif not advice.startswith("Did"):
                advice += " To filter rows, write only_COLUMN=VALUE or skip_COLUMN=VALUE."
            raise self.error(f"A site list has no option '{key}'. {advice}")


def cell(row: TextRow, index: int) -> str:
    """Return a row's cell, which is empty beyond the row's end."""
    return row.cells[index] if index < len(row.cells) else ""


def row_numbers(lines: Iterable[int]) -> str:
    """Return "row 3" or "rows 3, 4 and 9"."""
    numbers = sorted(set(lines))
    return f"row{'s' * (len(numbers) > 1)} {listed(map(str, numbers))}"


def _offset(numbered: tuple[int, int]) -> int:
    return numbered[1] - numbered[0]


def _with_unit(header: str, unit: str) -> str:
    is_new = header_words(unit) and name_and_unit(header)[1] != name_and_unit(f"of {unit}")[1]
    return f"{header} {unit}" if is_new else header


def _is_unit_row(row: TextRow) -> bool:
    words = [word for text in row.cells for word in header_words(text)]
    return bool(words) and all(word in UNITS for word in words)
