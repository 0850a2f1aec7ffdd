"""Measure every ratio, or those of the benchmarks named: ``python -m benchmarks ranking uma``."""

import importlib
import sys

from threadpoolctl import threadpool_limits

from benchmarks.timing import Ratio, UnavailableError

NAMES = ("ranking", "uma", "scaling", "startup", "loading", "cone", "maxmin", "tuning", "growth")
ONLY_IF_NAMED = ("maxmin_comp",)


def duration(time_s: float) -> str:
    scale, unit = (1, "s") if time_s >= 1 else (1e3, "ms") if time_s >= 1e-3 else (1e6, "us")
    return f"{time_s * scale:.3g} {unit}"


def describe(ratio: Ratio) -> tuple[str, bool]:
    """Return a row of a Markdown table, and whether the ratio meets its target."""
    faster = ratio.theirs_s / ratio.ours_s
    if ratio.at_least_faster:
        found, target = f"{faster:,.2f}x faster", f"{ratio.at_least_faster:g}x or more"
        is_met = faster >= ratio.at_least_faster
    else:
        most = ratio.at_most_slower
        found, target = f"{1 / faster:.2f}x the time", f"{most:g}x or less" if most else ""
        is_met = not most or 1 / faster <= most
    cells = (ratio.work, duration(ratio.ours_s), ratio.against, duration(ratio.theirs_s), found)
    return f"| {' | '.join(cells)} | {target}{'' if is_met else ', missed'} |", is_met


def main(names: list[str]) -> int:
    known = (*NAMES, *ONLY_IF_NAMED)
    if unknown := set(names) - set(known):
        sys.exit(f"No benchmark is called {', '.join(unknown)}. Choose from: {', '.join(known)}.")
    print("| Work | Time | Against | Time | Ratio | Target |\n|---|---|---|---|---|---|")
    missed = 0
    for name in names or NAMES:
        module = importlib.import_module(f"benchmarks.{name}")
        try:
            with threadpool_limits(1):
                for row, is_met in map(describe, module.measure()):
                    print(row, flush=True)
                    missed += not is_met
        except UnavailableError as error:
            print(f"Skipped {name}: {error}", file=sys.stderr)
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
