"""What a report is made of. The page and the PDF each lay out the same blocks."""

from collections.abc import Callable, Container, Mapping, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Self

from patterncraft.report.content.selection import Series

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FULL_WIDTH_IN = 10.0


class TextTable(NamedTuple):
    """A table for reading. ``text_columns`` align left, and the others right."""

    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...]

    @classmethod
    def of_cells(cls, lines: Sequence[Mapping[str, str]], text: Container[str]) -> Self:
        """Return rows of cells by heading, less empty columns. ``text`` heads the text columns."""
        headings = dict.fromkeys(name for cells in lines for name in cells)
        header = [name for name in headings if any(cells.get(name) for cells in lines)]
        rows = [[cells.get(name, "") for name in header] for cells in lines]
        return cls("", header, rows, tuple(i for i, name in enumerate(header) if name in text))


class Paragraphs(NamedTuple):
    """Paragraphs, or the items of a list, under an optional title."""

    lines: Sequence[str]
    kind: Literal["plain", "headline", "small", "list", "warning", "code"] = "plain"
    title: str = ""
    folded: bool = False
    """Whether the page shows only the title until it is clicked."""


class KeyNumbers(NamedTuple):
    """A few large numbers, each with its caption."""

    numbers: Sequence[tuple[str, str]]


class TableBlock(NamedTuple):
    table: TextTable
    remark: str = ""
    swatches: Sequence[Series | None] = ()
    """The line style to show in each row, beside the first text."""
    winner: int | None = None
    """The row to highlight."""
    folded: bool = False
    notes: Sequence[str] = ()
    """Small print under the table."""

    def titled(self, title: str) -> "TableBlock":
        """Return the block with this title ahead of any that it has."""
        whole = ": ".join(filter(None, [title, self.table.title]))
        return self._replace(table=self.table._replace(title=whole))


class Chart(NamedTuple):
    name: str
    """The name of its file, without the extension."""
    draw: Callable[["Axes"], None]
    width_share: float = 0.5
    """Of the page's width: 1, a half or a quarter."""
    height_in: float = 3.15
    polar: bool = False
    group: str = ""
    """The series with which the whole chart is switched off, if it shows only one."""
    remark: str = ""


class ChartGroup(NamedTuple):
    """Charts that share a legend."""

    charts: Sequence[Chart]
    legend: Sequence[Series] = ()


Block = Paragraphs | KeyNumbers | TableBlock | ChartGroup


class Section(NamedTuple):
    title: str
    blocks: list[Block]


class Document(NamedTuple):
    title: str
    subtitle: str
    description: str
    sections: list[Section]
    byline: str = ""
    """The project, the author and the date, as far as they are known."""
    author: str = ""
