"""What a user hears from arrays that each send through one antenna, compiled."""

import numpy as np

from patterncraft.network.kernels.jit import subroutine
from patterncraft.network.kernels.lookup import Floats
from patterncraft.network.kernels.paths import LinkRows
from patterncraft.network.kernels.system_arrays import Records
from patterncraft.network.topology.layout import Indices


@subroutine
def hear_strongest(
    arrays: Records, rows: LinkRows, snr: Floats, user_start: Indices, out: Floats, drop: int
) -> None:
    """Fill zeros (3, drops, users) with the strongest link, its power, and that of the rest."""
    best, signal, others = out[0, drop], out[1, drop], out[2, drop]
    for h in range(len(rows.used)):
        for r in range(rows.used[h]):
            power = np.float32(arrays[rows.array[h, r]].budget)
            for u in range(np.uintp(user_start[h]), np.uintp(user_start[h + 1])):
                link, is_best = snr[r, u], snr[r, u] > best[u]
                others[u] += signal[u] if is_best else power * link
                signal[u] = power * link if is_best else signal[u]
                best[u] = link if is_best else best[u]
