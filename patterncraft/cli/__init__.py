"""The ``patterncraft`` command: argument parsing and terminal output, nothing else.

Commands import what they compute with inside their bodies, so that ``--help`` is quick.
"""

import sys
from typing import Annotated

import typer

from patterncraft._version import __version__
from patterncraft.cli import studies, terminal
from patterncraft.cli.convert import convert
from patterncraft.cli.fit import fit
from patterncraft.cli.help import Command, Group
from patterncraft.cli.inspect import inspect
from patterncraft.cli.report import report
from patterncraft.errors import PatterncraftError

app = typer.Typer(
    cls=Group,
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 100},
    epilog="For a command's options and examples, type: patterncraft COMMAND --help",
)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        print(f"patterncraft {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Rank antenna radiation patterns by the rate that they give users in a cellular network.

    \b
    To start:
      patterncraft rank --out first-ranking
      patterncraft inspect my-measurement.csv
      patterncraft rank my-panels --scenario passive-urban --tune downtilt_deg=0:14:1
    """


for command in (studies.rank, inspect, convert, studies.run, studies.sweep, studies.optimize, fit):
    app.command(cls=Command)(command)
app.command(cls=Command)(report)


def main() -> None:
    """Run the command line. Bad input exits with 2 and a message, without a traceback."""
    terminal.tolerate_any_text()
    try:
        with terminal.plain_warnings():
            app(prog_name="patterncraft", windows_expand_args=False)
    except PatterncraftError as error:
        terminal.show_error(str(error))
        sys.exit(2)
