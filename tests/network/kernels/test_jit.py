import importlib.util

import pytest

SOURCE = """
from patterncraft.network.kernels.jit import compiled

@compiled
def double(x):
    return 2 * x
"""


def fresh_copy(path):
    spec = importlib.util.spec_from_file_location("doubling", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.double


@pytest.mark.parametrize("damaged", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize("kept_bytes", [0, 60])
def test_a_damaged_cache_is_compiled_again(tmp_path, damaged, kept_bytes):
    path = tmp_path / "doubling.py"
    path.write_text(SOURCE)
    assert fresh_copy(path)(2) == 4
    (stored,) = tmp_path.rglob(damaged)
    stored.write_bytes(stored.read_bytes()[:kept_bytes])
    assert fresh_copy(path)(3) == 6
    assert stored.stat().st_size > kept_bytes
