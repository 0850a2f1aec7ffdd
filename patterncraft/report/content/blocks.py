"""What a report is made of. The page and the PDF each lay out the same blocks."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from matplotlib.axes import Axes

from patterncraft.report.content.result_tables import Display
from patterncraft.report.content.selection import Series

FULL_WIDTH_IN = 10.0


class Prose(NamedTuple):
    """Paragraphs, or the items of a list, under an optional title."""

    lines: Sequence[str]
    look: Literal["plain", "headline", "small", "list", "warning", "code"] = "plain"
    title: str = ""
    folded: bool = False
    """Whether the page shows only the title until it is clicked."""


class Figures(NamedTuple):
    """A few large numbers, each with its caption."""

    numbers: Sequence[tuple[str, str]]


class Listing(NamedTuple):
    display: Display
    remark: str = ""
    swatches: Sequence[Series | None] = ()
    """The line style to show in each row, beside the first text."""
    winner: int | None = None
    folded: bool = False


class Chart(NamedTuple):
    name: str
    """The name of its file, without the extension."""
    draw: Callable[[Axes], None]
    share: float = 0.5
    """Of the page's width: 1, a half or a quarter."""
    height_in: float = 3.15
    polar: bool = False
    group: str = ""
    """The series with which the whole chart is switched off, if it shows only one."""
    remark: str = ""


class Gallery(NamedTuple):
    """Charts that share a legend."""

    charts: Sequence[Chart]
    key: Sequence[Series] = ()


Block = Prose | Figures | Listing | Gallery


class Section(NamedTuple):
    title: str
    blocks: list[Block]


class Document(NamedTuple):
    title: str
    subtitle: str
    description: str
    sections: list[Section]
