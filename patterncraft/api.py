"""The ways to start a study, shared by Python and the command line."""

import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, PatterncraftWarning, require_number, suggest
from patterncraft.network.scenario import SCENARIO_KEYS
from patterncraft.report.export.folder import OutputFolder
from patterncraft.report.export.result_files import foreseen_names
from patterncraft.result import Result
from patterncraft.study.analysis.users import user_table
from patterncraft.study.config.definition import Study, as_list
from patterncraft.study.config.study_file import (
    encoding_warnings,
    find_study,
    plan_study,
    read_study,
)
from patterncraft.study.montecarlo.checkpoint import Checkpoint
from patterncraft.study.montecarlo.engine import Progress
from patterncraft.study.run import run_plan

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]
PatternLike = PathLike | RadiationPattern | Callable[..., Any]


class RunOptions(NamedTuple):
    """Where a study runs and where its result goes. None of it changes a number."""

    workers: int | None = None
    scheduler: str | None = None
    out: PathLike | None = None
    formats: str | Iterable[str] = ()
    overwrite: bool = False
    copy_inputs: bool = False


def rank(patterns: PatternLike | Iterable[PatternLike] | None = None, **options: Any) -> Result:
    """Put each pattern on every array of a network, and rank them by the rate 95% of users reach.

    Parameters
    ----------
    patterns : spec, RadiationPattern, function or a list of these, optional
        A spec is a file, a folder, a bundled name or a model, as in `load_pattern`. A function
        takes azimuth in degrees and returns linear gain. By default, the ideal sector and the six
        reconstructed cone-reflector cuts, ARP-1 to ARP-6.
    scenario : str, path, mapping or a list of these, default "paper"
        The network: a preset, a YAML file or a mapping of scenario values.
    setting : str or list, default "secmp"
        Which arrays serve a user: ``"secmp"`` (the strongest), ``"secmd"`` (the nearest),
        ``"compsec"`` (all of a cell's together), or the isotropic ``"omni"`` and ``"compomn"``.
        A list here and in the next three options runs every combination.
    precoder : str or list, default "mr"
        Maximum ratio (``"mr"``) or zero-forcing (``"zf"``).
    power : str or list, default "dpa-pmf"
        The power control: ``"upa"`` shares power equally, and the others equalise users' rates.
    pilot_reuse : {1, 3} or list, default 3
        How many separate sets of pilots the cells share out.
    gain : {"lossless", "absolute"}, default "lossless"
        Whether each pattern is scaled to a mean gain of 1, or keeps its dBi.
        A preset may have its own defaults for ``gain``, ``precoder`` and ``power``.
    baseline : spec or RadiationPattern, optional
        The antenna to beat. By default that of the preset, if it has one; ``"none"`` for none.
    tune : mapping, optional
        Rank each design at its own best value of these options of its spec. Each maps to a list
        of values or to ``"start:stop:step"``, as in ``{"downtilt_deg": "0:14:1"}``.
    drops : int, default 1000
        How many random placements of the users to simulate.
    seed : int, default 0
        The same seed gives the same drops.
    precision : float, optional
        Add drops until the intervals are this tight; 0.01 means ±1%.
    band : bool, default False
        Rank every frequency of a file, and judge the antenna by its worst.
    explain : bool, default False
        Find where more gain would help the leaders.
    coverage : bool, default False
        Find coupling gain, geometry SINR and load for every design, and not only the winners.
    title, author, project : str, optional
        What the report says at its top.
    skip_bad : bool, default False
        Go on without the files that cannot be read.
    solver : {"default", "cvxpy"}, default "default"
        The solver of max-min power control.
    solver_gap : float, default 0.001
        The relative gap in SINR at which it stops.
    workers : int, optional
        How many local cores to use. By default, all.
    scheduler : str, optional
        The address of a Dask scheduler to run on.
    out, formats, overwrite, copy_inputs : optional
        Save as `Result.save` does. A run with ``out`` resumes if it was interrupted.
    **options
        Any other key of a study file, or any scenario value, such as ``cell_radius_m=500``. A
        list steps through its values. ``propagation`` may be a function from distances in metres
        to path losses in dB.

    Returns
    -------
    Result
        Its ``table`` has a row for each design and combination, with rates in Mbit/s.

    References
    ----------
    S. Shahsavari et al., "Multi-point Coordination in Massive MIMO Systems with Sectorized
    Antennas", arXiv:2104.10805, Theorems 1 and 2; and 3GPP TR 38.901, clause 7.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank(["3gpp:beamwidth_deg=65", "arp-3"], drops=50)
    >>> result.table["design"].tolist()
    ['ARP-3', '3gpp:beamwidth_deg=65']
    """
    return _start(None, options if patterns is None else {**options, "patterns": patterns})


def run(study: PathLike, **options: Any) -> Result:
    """Run a study file.

    Parameters
    ----------
    study : str or path
        A YAML file, the folder of a saved result, or the name of a bundled study.
    **options
        Any option of `rank`. It replaces the file's own.

    Returns
    -------
    Result

    Examples
    --------
    >>> import patterncraft as pc
    >>> len(pc.run("template", drops=30).table)
    3
    """
    return _start(study, options)


def sweep(
    patterns: PatternLike | Sequence[PatternLike], vary: Mapping[str, Any], **options: Any
) -> Result:
    """Rank a parametric model at every point of a grid, on common drops.

    Parameters
    ----------
    patterns : spec, callable or list
        The model: a spec, or a function or class that builds a pattern from keyword arguments.
        In a list, the first is the model and the rest are ranked beside it.
    vary : mapping
        For each parameter, a list of values or ``"start:stop:step"``, in the unit that its name
        carries.
    **options
        Any option of `rank`.

    Returns
    -------
    Result
        Its ``table`` has a row for each point, and a column for each parameter.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.sweep("3gpp", {"beamwidth_deg": "60:120:30"}, drops=30)
    >>> sorted(result.table["beamwidth_deg"])
    [60.0, 90.0, 120.0]
    """
    return _start(None, {**options, "patterns": patterns, "sweep": _varied(vary)})


def optimize(
    patterns: PatternLike | Sequence[PatternLike],
    vary: Mapping[str, Any],
    *,
    limits: str | Sequence[str] = (),
    **options: Any,
) -> Result:
    """Search a parametric model for the highest rate that 95% of users reach.

    Parameters
    ----------
    patterns : spec, callable or list
        The model, as in `sweep`.
    vary : mapping
        For each parameter, ``(low, high)`` or ``(low, high, step)``.
    limits : str or list of str, default ()
        What the winner must meet, such as ``"front_to_back_db>=20"``.
    **options
        Any option of `rank`, and ``tolerances``: what the workshop can hold to either side, by
        unit or by dimension, such as ``{"mm": 0.5, "deg": 1}``. The search then maximises the
        rate that 9 in 10 built antennas reach.

    Returns
    -------
    Result
        Its ``table`` shows the winner on drops that the search never saw, and
        ``to_dict()["optimum"]`` has the winner's spec and tolerances.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.optimize("3gpp", {"beamwidth_deg": (40, 160, 20)}, drops=30)
    >>> 80 <= result.to_dict()["optimum"]["parameters"]["beamwidth_deg"] <= 120
    True
    """
    options = {**options, "patterns": patterns, "optimize": _varied(vary), "limits": limits}
    return _start(None, options)


def simulate(pattern: PatternLike, *, drops: int = 10, **options: Any) -> "pd.DataFrame":
    """Return every user of some drops, with its position, received powers and rate.

    The drops are those that `rank` uses. This follows the equations in float64, and takes a few
    milliseconds a drop.

    Parameters
    ----------
    pattern : spec, RadiationPattern or function
        The pattern on every array.
    drops : int, default 10
        How many random placements of the users to simulate.
    **options
        The options of `rank` that describe the network, with one value each, and ``seed``.

    Returns
    -------
    pandas.DataFrame
        A row a user. Positions are in metres and ``rate_mbps`` in Mbit/s. The signal and the
        three kinds of interference are linear powers relative to the noise.

    Examples
    --------
    >>> import patterncraft as pc
    >>> len(pc.simulate("arp-3", drops=2))  # 19 cells of 18 users, twice
    684
    """
    usable = ("setting", "precoder", "power", "pilot_reuse", "scenario", "set", *SCENARIO_KEYS)
    usable += ("gain", "seed", "solver", "solver_gap")
    if key := next((key for key in options if key not in usable), None):
        raise PatterncraftError(f"simulate has no option '{key}'. {suggest(key, usable)}")
    entries, _ = sort_options({**options, "patterns": [pattern]})
    return user_table(plan_study(entries), int(require_number("drops", drops, at_least=1)))


def execute_study(
    study_name: PathLike | None,
    entries: Mapping[str, Any],
    run_options: RunOptions,
    progress: Progress,
) -> Result:
    """Run the study that these entries define, or amend, and save it if there is a folder."""
    if study_name is None:
        plan, file_warnings = plan_study(entries), []
    else:
        path = find_study(study_name)
        plan, file_warnings = read_study(path, entries), encoding_warnings(path)
    checkpoint = None
    if run_options.out is not None:
        out = OutputFolder(run_options.out, overwrite=run_options.overwrite)
        out.check(foreseen_names(run_options.formats))
        checkpoint = Checkpoint(out.path)
    elif run_options.formats or run_options.copy_inputs:
        what = "Report formats" if run_options.formats else "Copies of the inputs"
        raise PatterncraftError(f"{what} need a folder to go to. Add --out DIR.")
    record, unstored = run_plan(
        plan,
        progress,
        workers=run_options.workers,
        scheduler=run_options.scheduler,
        checkpoint=checkpoint,
        warnings=file_warnings,
    )
    result = Result(record, unstored)
    if run_options.out is not None and checkpoint is not None:
        progress.step("Writing the report", 1.0)
        result.save(
            run_options.out,
            formats=run_options.formats,
            overwrite=run_options.overwrite,
            copy_inputs=run_options.copy_inputs,
        )
        checkpoint.discard()
    return result


def sort_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], RunOptions]:
    """Split keyword options into a study's entries and the options of its run."""
    known = [*Study.model_fields, *SCENARIO_KEYS, *RunOptions._fields]
    if key := next((key for key in options if key not in known), None):
        raise PatterncraftError(f"Unknown option '{key}'. {suggest(key, known)}")
    entries = {key: value for key, value in options.items() if key in Study.model_fields}
    if hasattr(options.get("sites"), "to_csv"):
        raise PatterncraftError("sites names a file. Save the table first, with its to_csv method.")
    if values := {key: value for key, value in options.items() if key in SCENARIO_KEYS}:
        entries["set"] = {**entries.get("set", {}), **values}
    for key in entries.keys() & {"patterns", "baseline"}:
        given = entries[key]  # a table of samples is one pattern, not a list of them
        entries[key] = as_list(
            [given] if isinstance(given, Mapping) or hasattr(given, "ndim") else given
        )
    if entries.get("baseline") and entries["baseline"][0] is None:
        del entries["baseline"]
    return entries, RunOptions(
        **{key: options[key] for key in RunOptions._fields if key in options}
    )


def _varied(vary: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(vary, Mapping) or not vary:
        raise PatterncraftError("vary must map at least one parameter's name to its range.")
    return dict(vary)


def _start(study_name: PathLike | None, options: Mapping[str, Any]) -> Result:
    result = execute_study(study_name, *sort_options(options), Progress())
    for text in result.warnings:
        warnings.warn(text, PatterncraftWarning, stacklevel=3)
    return result
