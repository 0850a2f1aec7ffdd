"""Random numbers for a batch of drops, each from a stream of its own."""

import itertools
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.random.bit_generator import ISeedSequence
from numpy.typing import NDArray

from patterncraft.units import FloatArray

Words = NDArray[np.uint32]

_SEEDED_AT_ONCE = 512


class DropRng:
    """Draws arrays whose first axis is the drop. A drop's numbers depend on no other drop's.

    Each generator is ``numpy.random.default_rng([seed, index, stream])``.
    """

    def __init__(self, seed: int, indices: Iterable[int], *, stream: int) -> None:
        self.generators = []
        for index in indices:
            block, place = divmod(index, _SEEDED_AT_ONCE)
            state = _KnownState(_states(seed, block, stream)[place])
            bits = np.random.PCG64(state)  # type: ignore[arg-type]  # it takes any ISeedSequence
            self.generators.append(np.random.Generator(bits))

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


class _KnownState(ISeedSequence):
    def __init__(self, state: NDArray[np.uint64]) -> None:
        self._state = state

    def generate_state(self, n_words: int, dtype: Any = np.uint64) -> NDArray[np.uint64]:
        return self._state


@lru_cache(maxsize=64)
def _states(seed: int, block: int, stream: int) -> NDArray[np.uint64]:
    """Return what NumPy's `SeedSequence` gives to the generator of each drop in a block.

    That class takes one seed at a time and holds the GIL, for a tenth of the time that a drop
    takes. This is its hash (M. E. O'Neill's ``seed_seq_fe``) on whole arrays.
    """
    indices = block * _SEEDED_AT_ONCE + np.arange(_SEEDED_AT_ONCE)
    words = (
        [seed, indices, stream, 0] if seed < 2**32 else [seed % 2**32, seed >> 32, indices, stream]
    )
    hashed = _hash_in_turn(0x43B0D7E5, 0x931E8875)
    pool = [hashed(np.full(_SEEDED_AT_ONCE, word, np.uint32)) for word in words]
    for source, target in itertools.permutations(range(4), 2):
        pool[target] = _folded(0xCA01F9DD * pool[target] - 0x4973F715 * hashed(pool[source]))
    hashed = _hash_in_turn(0x8B51F9DD, 0x58F38DED)
    state = np.column_stack([hashed(word) for word in pool * 2]).astype(np.uint64)
    return state[:, ::2] + (state[:, 1::2] << 32)


def _hash_in_turn(key: int, multiplier: int) -> Callable[[Words], Words]:
    """Return a hash function whose key changes with every call."""

    def hashed(words: Words) -> Words:
        nonlocal key
        words, key = words ^ np.uint32(key), key * multiplier % 2**32
        return _folded(words * np.uint32(key))

    return hashed


def _folded(words: Words) -> Words:
    return words ^ (words >> np.uint32(16))
