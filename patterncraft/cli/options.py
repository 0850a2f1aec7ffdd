"""The options that ``rank``, ``run``, ``sweep`` and ``optimize`` share."""

import functools
import inspect
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from patterncraft.errors import PatterncraftError

_NETWORK, _DESIGNS, _SAMPLING, _OUTPUT = "Network", "Designs", "Simulation", "Output"


def _option(panel: str, flag: str, metavar: str | None, text: str, default: str = "") -> Any:
    text += f" Default: {default}." if default else ""
    return typer.Option(flag, metavar=metavar, help=text, show_default=False, rich_help_panel=panel)


def _choices(text: str, meanings: dict[str, str]) -> str:
    """Follow a help text with a table. The backspace character keeps it from being wrapped."""
    return "\n".join([text, "", "\b", *(f"{name:<9}{what}" for name, what in meanings.items())])


FORMATS = _option(_OUTPUT, "--formats", "LIST", "Besides HTML, write any of pdf, xlsx, svg, png.")
FORCE = _option(_OUTPUT, "--force", None, "Replace files that patterncraft did not write.")
COPY_INPUTS = _option(
    _OUTPUT,
    "--copy-inputs",
    None,
    "Copy the input files into the folder, so that it runs anywhere.",
)

_SHARED: dict[str, tuple[Any, Any]] = {
    "scenario": (
        list[str],
        _option(
            _NETWORK,
            "--scenario",
            "NAME",
            "The network. For ordinary panels, passive-urban or passive-rural; for massive MIMO, "
            "macro-urban or micro-urban. These four are like deployed networks. The idealised "
            "paper, urban, suburban and 3gpp-uma have no handover. It may also be a YAML file. "
            "Repeat it for one verdict over several networks. Default: paper.",
        ),
    ),
    "set": (
        list[str],
        _option(
            _NETWORK,
            "--set",
            "KEY=VALUE",
            "Change a value of the scenario, such as sites=FILE (your own sites), "
            "site_distance_m, frequency_mhz, users_per_cell or geometry=3d. Repeatable.",
        ),
    ),
    "setting": (
        list[str],
        _option(
            _NETWORK,
            "--setting",
            "LIST",
            _choices(
                "Which arrays serve a user. Default: secmp.",
                {
                    "secmp": "the strongest sector (maximum power)",
                    "secmd": "the nearest sector (minimum distance)",
                    "compsec": "all of a cell's sectors, coordinated (CoMP)",
                    "compomn": "three isotropic arrays, coordinated",
                    "omni": "one isotropic array in each cell",
                },
            ),
        ),
    ),
    "precoder": (
        list[str],
        _option(
            _NETWORK,
            "--precoder",
            "LIST",
            "How beams are formed: mr (maximum ratio) or zf (zero-forcing). Default: zf in the "
            "passive networks, otherwise mr.",
        ),
    ),
    "power": (
        list[str],
        _option(
            _NETWORK,
            "--power",
            "LIST",
            _choices(
                "How transmit power is shared among users. Default: upa in the deployed networks, "
                "otherwise dpa-pmf.",
                {
                    "upa": "equally (uniform power allocation)",
                    "cpa-pmf": "for each cell's worst user, knowing all cells",
                    "dpa-pmf": "the same, knowing only the neighbouring cells",
                    "cpa-nmf": "for the network's worst user, knowing all cells",
                    "dpa-nmf": "the same, knowing only the neighbouring cells",
                },
            )
            + "\n\nThe names stand for centralized or decentralized power allocation, with per-cell"
            " or network-wide max-min fairness. cpa-pmf-exact and dpa-pmf-exact also let"
            " coordinated arrays spend different powers on one user.",
        ),
    ),
    "pilot_reuse": (
        list[str],
        _option(
            _NETWORK,
            "--pilot-reuse",
            "LIST",
            "Pilots are the signals from which arrays learn their users' channels. With 1, all "
            "cells use the same ones; with 3, neighbours use different ones. Default: 3.",
        ),
    ),
    "baseline": (
        str,
        _option(
            _DESIGNS,
            "--baseline",
            "SPEC",
            "The antenna to beat, named like a pattern, or none. The deployed networks have a "
            "default one, a column of 3GPP elements.",
        ),
    ),
    "tune": (
        list[str],
        _option(
            _DESIGNS,
            "--tune",
            "KEY=START:STOP:STEP",
            "Rank each design at its own best value of an option, such as downtilt_deg=0:14:1. "
            "Repeatable.",
        ),
    ),
    "gain": (
        str,
        _option(
            _DESIGNS,
            "--gain",
            "RULE",
            "With lossless, all patterns radiate the same power and only their shapes count. "
            "With absolute, they keep their dBi. Default: absolute in the deployed networks, "
            "otherwise lossless.",
        ),
    ),
    "band": (
        bool,
        _option(_DESIGNS, "--band", None, "Rank each frequency of a file, and judge by the worst."),
    ),
    "explain": (
        bool,
        _option(
            _DESIGNS, "--explain", None, "Show at which azimuths more gain would help the leaders."
        ),
    ),
    "coverage": (
        bool,
        _option(
            _DESIGNS, "--coverage", None, "Report coupling gain and sector load for every design."
        ),
    ),
    "skip_bad": (
        bool,
        _option(
            _DESIGNS, "--skip-bad", None, "Leave out the files that cannot be read, and go on."
        ),
    ),
    "drops": (
        str,
        _option(
            _SAMPLING, "--drops", "N", "How many random placements of users to simulate.", "1000"
        ),
    ),
    "precision": (
        str,
        _option(
            _SAMPLING, "--precision", "SHARE", "Add drops until rates are this exact, such as 1%."
        ),
    ),
    "seed": (str, _option(_SAMPLING, "--seed", "N", "The same seed gives the same drops.", "0")),
    "solver": (
        str,
        _option(
            _SAMPLING,
            "--solver",
            "NAME",
            "The solver for nmf and exact power: default, or the slow cvxpy.",
        ),
    ),
    "solver_gap": (
        str,
        _option(
            _SAMPLING,
            "--solver-gap",
            "SHARE",
            "How near to the optimum the solver must come.",
            "0.1%",
        ),
    ),
    "workers": (
        int,
        _option(_SAMPLING, "--workers", "N", "How many processor cores to use.", "all"),
    ),
    "scheduler": (
        str,
        _option(_SAMPLING, "--scheduler", "ADDRESS", "Run on the Dask cluster at this address."),
    ),
    "out": (
        Path,
        _option(
            _OUTPUT, "--out", "DIR", "Save the result and its report. An interrupted run resumes."
        ),
    ),
    "title": (str, _option(_OUTPUT, "--title", "TEXT", "The report's title.")),
    "author": (str, _option(_OUTPUT, "--author", "TEXT", "The report's author.")),
    "project": (
        str,
        _option(_OUTPUT, "--project", "TEXT", "The project that the report belongs to."),
    ),
    "formats": (str, FORMATS),
    "overwrite": (bool, FORCE),
    "copy_inputs": (bool, COPY_INPUTS),
    "as_json": (bool, _option(_OUTPUT, "--json", None, "Print the result as JSON.")),
}


def with_shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the shared options to a command, which gets those that were given as ``options``."""

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        values = {name: arguments.pop(name) for name in _SHARED}
        given = {name: v for name, v in values.items() if v is not None and v is not False}
        for name in given.keys() & {"set", "tune"}:
            given[name] = read_pairs(f"--{name}", given[name])
        for name in given.keys() & {"setting", "precoder", "power", "pilot_reuse"}:
            given[name] = ",".join(given[name])  # repeating the flag is the same as a comma list
        command(options=given, **arguments)

    own = [p for p in inspect.signature(command).parameters.values() if p.name != "options"]
    shared = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if kind is bool else None,
            annotation=Annotated[kind if kind is bool else kind | None, option],
        )
        for name, (kind, option) in _SHARED.items()
    ]
    vars(wrapper)["__signature__"] = inspect.Signature([*own, *shared])
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in own + shared}
    return wrapper


def read_pairs(flag: str, texts: Iterable[str]) -> dict[str, str]:
    """Return the values of a repeatable ``KEY=VALUE`` option."""
    pairs = {}
    for text in texts:
        key, _, value = (part.strip() for part in text.partition("="))
        key = key.lower().replace("-", "_")
        if not key or not value or ("=" in value and key != "sites"):
            raise PatterncraftError(f"Write one {flag} KEY=VALUE for each key, not '{text}'.")
        if key in pairs:
            raise PatterncraftError(f"{flag} gives {key} twice. Keep one.")
        pairs[key] = value
    return pairs
