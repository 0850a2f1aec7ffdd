"""What a user hears from arrays that each send through one antenna, compiled."""

from patterncraft.network.kernels import lanes
from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lanes import LANES
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import LinkRows, Records
from patterncraft.network.topology.layout import Indices


@subroutine
def hear_strongest(
    arrays: Records, rows: LinkRows, user_start: Indices, snr: Floats, out: Floats, drop: int
) -> None:
    """Fill ``out[:3, drop]`` with each user's strongest link, its power, and that of the rest."""
    for h in range(len(rows.used)):
        for u in range(user_start[h], user_start[h + 1], LANES):
            best = signal = others = lanes.repeated(0)
            for r in range(rows.used[h]):
                link = lanes.load(snr, (r, u))
                power, is_best = link * arrays[rows.of[h, r].array].budget, link > best
                others = others + lanes.where(is_best, signal, power)
                best, signal = lanes.where(is_best, link, best), lanes.where(is_best, power, signal)
            lanes.store(out, (0, drop, u), best)
            lanes.store(out, (1, drop, u), signal)
            lanes.store(out, (2, drop, u), others)
