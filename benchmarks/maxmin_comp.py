"""The comparison of `maxmin` with coordinated sectors, for which CVXPY needs many minutes."""

from benchmarks.maxmin import compare
from benchmarks.timing import Ratio


def measure() -> list[Ratio]:
    return [compare("compsec", 100)]
