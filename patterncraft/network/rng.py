"""Random numbers for a batch of drops, each from a stream of its own."""

from collections.abc import Iterable

import numpy as np

from patterncraft.units import FloatArray


class DropRng:
    """Draws arrays whose first axis is the drop. A drop's numbers depend on no other drop's."""

    def __init__(self, seed: int, indices: Iterable[int], *, stream: int) -> None:
        words = [seed] if seed < 2**32 else [seed % 2**32, seed >> 32]
        self.generators = [
            np.random.Generator(np.random.PCG64(np.array([*words, index, stream], np.uint32)))
            for index in indices
        ]

    def uniform(self, *shape: int) -> FloatArray:
        draws = np.empty((len(self.generators), *shape))
        for generator, row in zip(self.generators, draws, strict=True):
            generator.random(out=row)
        return draws

    def normal(self, *shape: int) -> FloatArray:
        draws = np.empty((len(self.generators), *shape))
        for generator, row in zip(self.generators, draws, strict=True):
            generator.standard_normal(out=row)
        return draws
