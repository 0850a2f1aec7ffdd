"""The file that ``--plot`` names."""

from pathlib import Path
from typing import TYPE_CHECKING

from patterncraft.atomic import check_output_name, write_atomically
from patterncraft.cli import terminal
from patterncraft.errors import PatterncraftError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot_path(path: Path, force: bool) -> None:
    if path.suffix.lower() not in _SUFFIXES:
        raise PatterncraftError(f"--plot needs a file ending in .png, .svg or .pdf, not {path}.")
    check_output_name(path)
    if path.expanduser().exists() and not force:
        raise PatterncraftError(
            f"{path} exists. Choose another name, or add --force to replace it."
        )


def write_plot(figure: "Figure", path: Path, remark: str = "") -> None:
    from patterncraft.report.figures.style import figure_bytes

    write_atomically(path.expanduser(), figure_bytes(figure, path.suffix.lower()[1:]))
    terminal.show_note(f"Wrote {path}{remark}.")
