"""Rank antenna patterns by the rate they give in a massive-MIMO network.

The names in ``__all__`` are the public interface. Every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from patterncraft._version import __version__ as __version__

if TYPE_CHECKING:
    from patterncraft.antenna.analysis.inspection import inspect_pattern as inspect_pattern
    from patterncraft.antenna.cone import ConeReflector as ConeReflector
    from patterncraft.antenna.cone.fitting.fit import fit_cone as fit_cone
    from patterncraft.antenna.models import FunctionPattern as FunctionPattern
    from patterncraft.antenna.models import IdealSector as IdealSector
    from patterncraft.antenna.models import Isotropic as Isotropic
    from patterncraft.antenna.models import ParabolicElement as ParabolicElement
    from patterncraft.antenna.pattern import RadiationPattern as RadiationPattern
    from patterncraft.antenna.sampled.principal_cuts import SampledPattern as SampledPattern
    from patterncraft.antenna.sampled.sphere import SpherePattern as SpherePattern
    from patterncraft.api import optimize as optimize
    from patterncraft.api import rank as rank
    from patterncraft.api import run as run
    from patterncraft.api import simulate as simulate
    from patterncraft.api import sweep as sweep
    from patterncraft.errors import PatterncraftError as PatterncraftError
    from patterncraft.errors import PatterncraftWarning as PatterncraftWarning
    from patterncraft.formats.reader import Format as Format
    from patterncraft.formats.reader import Reading as Reading
    from patterncraft.formats.spec.resolve import load_pattern as load_pattern
    from patterncraft.formats.writing import save_pattern as save_pattern
    from patterncraft.report.figures.patterns import plot_cartesian as plot_cartesian
    from patterncraft.report.figures.patterns import plot_cross_section as plot_cross_section
    from patterncraft.report.figures.patterns import plot_elevation as plot_elevation
    from patterncraft.report.figures.patterns import plot_polar as plot_polar
    from patterncraft.report.figures.plots import plot_band as plot_band
    from patterncraft.report.figures.plots import plot_cdf as plot_cdf
    from patterncraft.report.figures.plots import plot_combinations as plot_combinations
    from patterncraft.report.figures.plots import plot_cuts as plot_cuts
    from patterncraft.report.figures.plots import plot_explanation as plot_explanation
    from patterncraft.report.figures.plots import plot_map as plot_map
    from patterncraft.report.figures.plots import plot_optimum as plot_optimum
    from patterncraft.report.figures.plots import plot_published as plot_published
    from patterncraft.report.figures.plots import plot_ranking as plot_ranking
    from patterncraft.report.figures.plots import plot_sweep as plot_sweep
    from patterncraft.report.figures.plots import plot_tuning as plot_tuning
    from patterncraft.report.figures.plots import plot_worst_users as plot_worst_users
    from patterncraft.result import Result as Result
    from patterncraft.result import load_result as load_result

# Names are imported on first use, so that `patterncraft --help` loads no numerical library.
_MODULES = {
    "antenna.cone": "ConeReflector",
    "antenna.cone.fitting.fit": "fit_cone",
    "antenna.analysis.inspection": "inspect_pattern",
    "antenna.models": "FunctionPattern IdealSector Isotropic ParabolicElement",
    "antenna.pattern": "RadiationPattern",
    "antenna.sampled.principal_cuts": "SampledPattern",
    "antenna.sampled.sphere": "SpherePattern",
    "api": "optimize rank run simulate sweep",
    "errors": "PatterncraftError PatterncraftWarning",
    "formats.reader": "Format Reading",
    "formats.spec.resolve": "load_pattern",
    "formats.writing": "save_pattern",
    "report.figures.patterns": "plot_cartesian plot_cross_section plot_elevation plot_polar",
    "report.figures.plots": (
        "plot_band plot_cdf plot_combinations plot_cuts plot_explanation plot_map "
        "plot_optimum plot_published plot_ranking plot_sweep plot_tuning plot_worst_users"
    ),
    "result": "Result load_result",
}
_HOMES = {name: module for module, names in _MODULES.items() for name in names.split()}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
