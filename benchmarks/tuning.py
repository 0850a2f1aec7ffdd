"""What tuning 20 panels over 15 tilts costs, and how near it comes to a full sweep's best.

``python -m benchmarks tuning`` gives the cost, and ``python -m benchmarks.tuning`` the shortfall.
"""

import tempfile
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import patterncraft as pc
from benchmarks.timing import Ratio, paired_s, time_s

TILTS = {"downtilt_deg": "0:14:1"}


def write_panels(folder: Path, count: int = 20) -> list[Path]:
    """Write MSI files of panels that differ in width, height and electrical tilt."""
    rng, paths = np.random.default_rng(0), [folder / f"panel-{n}.msi" for n in range(count)]
    for path in paths:
        panel = pc.ParabolicElement(
            rng.uniform(55, 90),
            elements=int(rng.integers(5, 13)),
            spacing_wavelengths=0.75,
            electrical_tilt_deg=float(rng.integers(0, 5)),
            name=path.stem,
        )
        with warnings.catch_warnings(action="ignore", category=pc.PatterncraftWarning):
            pc.save_pattern(panel, path)
    return paths


def rank(patterns: Any, **options: Any) -> pc.Result:
    with warnings.catch_warnings(action="ignore", category=pc.PatterncraftWarning):
        return pc.rank(patterns, scenario="passive-urban", baseline="none", **options)


def measure() -> list[Ratio]:
    with tempfile.TemporaryDirectory() as folder:
        panels = write_panels(Path(folder))
        rank(panels[0], drops=2)
        tuned, untuned = (partial(rank, panels, workers=1, tune=tune) for tune in (TILTS, {}))
        times_s = paired_s(partial(time_s, tuned), partial(time_s, untuned), 1)
    return [Ratio("Tuning 20 panels over 15 tilts", "ranking them", *times_s, at_most_slower=5)]


def shortfalls() -> list[float]:
    """Return by what share each panel's tuned rate is below a sweep's best, on common drops."""
    with tempfile.TemporaryDirectory() as folder:
        panels = write_panels(Path(folder))
        tuned = rank(panels, tune=TILTS).table.set_index("design")["likely_rate_mbps"]
        best = [rank(path, sweep=TILTS).table["likely_rate_mbps"].max() for path in panels]
    return [1 - tuned[path.stem] / rate for path, rate in zip(panels, best, strict=True)]


if __name__ == "__main__":
    found = shortfalls()
    print(
        f"Below the sweep's best by {np.mean(found):.2%} on average, and {max(found):.2%} at most."
    )
