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


def rank(patterns: PatternLike | Iterable[PatternLike] | None = None, **options: Any) -> Result:
    """Put each pattern on every array of the network, and rank them by 95%-likely rate.

    Parameters
    ----------
    patterns
        Pattern specs, `RadiationPattern` objects, or functions from azimuth in degrees to linear
        gain. By default, the ideal sector and the six ARP reconstructions.
    setting, precoder, power, pilot_reuse
        As on the command line: by default ``"secmp"``, ``"mr"``, ``"dpa-pmf"`` and 3. Lists run
        every combination.
    scenario
        A preset, a YAML file or a mapping of values. Default ``"paper"``.
    drops, seed, precision
        Default 1000 drops from seed 0. ``precision=0.01`` adds drops until intervals are ±1%.
    gain, band, explain, skip_bad, solver, solver_gap
        As on the command line. Any other key of a study file is accepted too.
    workers, scheduler
        How many local cores to use (default all), or the address of a Dask scheduler.
    out, formats, overwrite
        Save as `Result.save` does. A run with ``out`` resumes if it was interrupted.
    **options
        Any scenario value, such as ``cell_radius_m=500``. A list steps through its values.
        ``propagation`` may be a function from distances in metres to path losses in dB.

    Examples
    --------
    >>> result = rank(["arp-3", "3gpp:beamwidth_deg=90"], setting="compsec", drops=200)
    >>> result.table[["design", "likely_rate_mbps"]]  # doctest: +SKIP
    """
    return _start(None, options if patterns is None else {**options, "patterns": patterns})


def run(study: PathLike, **options: Any) -> Result:
    """Run a YAML study, given by path or bundled name. `rank`'s options replace its own."""
    return _start(study, options)


def sweep(
    patterns: PatternLike | Sequence[PatternLike], vary: Mapping[str, Any], **options: Any
) -> Result:
    """Rank a parametric model at every point of a grid, on common drops.

    ``patterns`` is the model: a spec, or a function or class that builds a pattern from keyword
    arguments. In a list, the first is the model and the rest are ranked beside it. ``vary`` maps
    each parameter to a list of values or to ``"start:stop:step"``. Options are those of `rank`.

    >>> result = sweep("cone", {"height_mm": [10, 20, 30], "taper_deg": "0:45:15"}, drops=200)
    """
    return _start(None, {**options, "patterns": patterns, "sweep": _varied(vary)})


def optimize(
    patterns: PatternLike | Sequence[PatternLike],
    vary: Mapping[str, Any],
    *,
    limits: str | Sequence[str] = (),
    **options: Any,
) -> Result:
    """Search a parametric model for the highest 95%-likely rate.

    ``patterns`` is as in `sweep`. ``vary`` maps each parameter to ``(low, high)``, or to
    ``(low, high, step)``. ``limits`` read like ``"front_to_back_db>=20"``. The table shows the
    winner on fresh drops, and ``result.to_dict()["optimum"]`` has its spec and tolerances.

    >>> result = optimize("3gpp", {"beamwidth_deg": (40, 140)}, drops=200)
    """
    options = {**options, "patterns": patterns, "optimize": _varied(vary), "limits": limits}
    return _start(None, options)


def simulate(pattern: PatternLike, *, drops: int = 10, **options: Any) -> "pd.DataFrame":
    """Return every user of some drops: position, signal, the three interference terms and rate.

    Powers are linear and relative to the noise. The drops are those that `rank` uses, and the
    options are its network options. This is the plain float64 path, at a few ms a drop.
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
    elif run_options.formats:
        raise PatterncraftError("Report formats need a folder to go to. Add --out DIR.")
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
        result.save(run_options.out, formats=run_options.formats, overwrite=run_options.overwrite)
        checkpoint.discard()
    return result


def sort_options(options: Mapping[str, Any]) -> tuple[dict[str, Any], RunOptions]:
    """Split keyword options into a study's entries and the options of its run."""
    known = [*Study.model_fields, *SCENARIO_KEYS, *RunOptions._fields]
    if key := next((key for key in options if key not in known), None):
        raise PatterncraftError(f"Unknown option '{key}'. {suggest(key, known)}")
    entries = {key: value for key, value in options.items() if key in Study.model_fields}
    if values := {key: value for key, value in options.items() if key in SCENARIO_KEYS}:
        entries["set"] = {**entries.get("set", {}), **values}
    if isinstance(entries.get("patterns"), Mapping) or hasattr(entries.get("patterns"), "ndim"):
        raise PatterncraftError(
            "Give patterns as a list. For samples, use SampledPattern or its from_dataframe; to "
            "name a pattern, use its with_info(name=...)."
        )
    if "patterns" in entries:
        entries["patterns"] = as_list(entries["patterns"])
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
