import numpy as np
import pytest

from patterncraft.network.rng import DropRng


@pytest.mark.parametrize("stream", range(4))
@pytest.mark.parametrize("seed", [0, 1, 2**32 - 1, 2**32, 2**40 + 7, 2**63 - 1])
def test_each_drop_gets_numpys_own_generator(seed, stream):
    indices = [513, 0, 511, 512, 199_999, 2**31, 2**31 + 2**30 + 5]
    ours = DropRng(seed, indices, stream=stream)
    theirs = [np.random.default_rng([seed, index, stream]) for index in indices]
    np.testing.assert_array_equal(ours.uniform(2, 3), [each.random((2, 3)) for each in theirs])
    np.testing.assert_array_equal(ours.normal(5), [each.standard_normal(5) for each in theirs])
