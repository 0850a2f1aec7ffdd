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


FORMATS = _option(_OUTPUT, "--formats", "LIST", "Also write any of pdf, xlsx, svg, png.")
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
            "The network. Like deployed ones: passive-urban and passive-rural for ordinary "
            "panels, macro-urban and micro-urban for massive MIMO. Idealised: paper, urban, "
            "suburban, 3gpp-uma. Or a YAML file. Repeat it for one verdict over several. "
            "Default: paper.",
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
            "Which arrays serve a user. secmp: the strongest sector. secmd: the nearest. compsec: "
            "a cell's sectors together. omni: one isotropic array a cell. compomn: three "
            "isotropic arrays together. Default: secmp.",
        ),
    ),
    "precoder": (
        list[str],
        _option(
            _NETWORK,
            "--precoder",
            "LIST",
            "How beams are formed: mr (maximum ratio) or zf (zero-forcing). Default: zf in the "
            "passive presets, else mr.",
        ),
    ),
    "power": (
        list[str],
        _option(
            _NETWORK,
            "--power",
            "LIST",
            "How power is shared. upa: equally. The others raise the worst user, within each cell "
            "(pmf) or over the network (nmf), knowing all cells (cpa) or only the neighbours "
            "(dpa): cpa-pmf, dpa-pmf, cpa-nmf, dpa-nmf, cpa-pmf-exact, dpa-pmf-exact. Default: "
            "upa in the deployed presets, else dpa-pmf.",
        ),
    ),
    "pilot_reuse": (
        list[str],
        _option(
            _NETWORK,
            "--pilot-reuse",
            "LIST",
            "How many separate sets of pilots the cells share out, 1 or 3. Default: 3.",
        ),
    ),
    "baseline": (
        str,
        _option(
            _DESIGNS,
            "--baseline",
            "SPEC",
            "The antenna to beat, or 'none'. The deployed presets have a default one.",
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
            "lossless ranks only the patterns' shapes; absolute keeps their dBi. Default: "
            "absolute in the deployed presets, else lossless.",
        ),
    ),
    "band": (
        bool,
        _option(_DESIGNS, "--band", None, "Rank every frequency, and judge by the worst."),
    ),
    "explain": (
        bool,
        _option(_DESIGNS, "--explain", None, "Show where more gain would help the leaders."),
    ),
    "coverage": (
        bool,
        _option(_DESIGNS, "--coverage", None, "Give coupling gain and load for every design."),
    ),
    "skip_bad": (bool, _option(_DESIGNS, "--skip-bad", None, "Go on without unreadable files.")),
    "drops": (str, _option(_SAMPLING, "--drops", "N", "Random placements of the users.", "1000")),
    "precision": (
        str,
        _option(_SAMPLING, "--precision", "SHARE", "Add drops until intervals are, say, ±1%."),
    ),
    "seed": (str, _option(_SAMPLING, "--seed", "N", "The same seed gives the same drops.", "0")),
    "solver": (
        str,
        _option(_SAMPLING, "--solver", "NAME", "For max-min power: default or cvxpy.", "default"),
    ),
    "solver_gap": (
        str,
        _option(_SAMPLING, "--solver-gap", "SHARE", "The gap at which the solver stops.", "0.1%"),
    ),
    "workers": (int, _option(_SAMPLING, "--workers", "N", "Local cores to use.", "all")),
    "scheduler": (str, _option(_SAMPLING, "--scheduler", "ADDRESS", "Run on a Dask cluster.")),
    "out": (
        Path,
        _option(_OUTPUT, "--out", "DIR", "Store the result and its report. Resumes if cut short."),
    ),
    "title": (str, _option(_OUTPUT, "--title", "TEXT", "The report's title.")),
    "author": (str, _option(_OUTPUT, "--author", "TEXT", "Its author.")),
    "project": (str, _option(_OUTPUT, "--project", "TEXT", "The project that it belongs to.")),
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
