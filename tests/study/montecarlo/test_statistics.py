import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from patterncraft.study.montecarlo.statistics import Distribution, Estimate, least, quantiles


def estimate(values, level=0.05):
    return Distribution(values.astype(np.float32)).estimate(level)


def clustered(rng, drops, users=40, common=0.6):
    """Normal values of mean 10 and variance 1, correlated within a drop."""
    own = np.sqrt(1 - common**2)
    return 10 + common * rng.standard_normal((drops, 1)) + own * rng.standard_normal((drops, users))


@given(st.lists(st.floats(0, 1e3), min_size=1), st.floats(0, 1))
def test_quantiles_are_numpys(values, level):
    assert quantiles(np.sort(values), level) == pytest.approx(np.quantile(values, level))


@given(
    arrays(
        np.float32,
        st.tuples(st.integers(2, 9), st.integers(1, 9)),
        elements=st.floats(0, 1e6, width=32),
    ),
    st.sampled_from([0.05, 0.5]),
)
def test_the_estimate_is_the_exact_quantile(values, level):
    found = estimate(values, level)
    assert found.value == pytest.approx(np.quantile(values.astype(float), level), rel=1e-9)
    assert values.min() <= found.resampled.min() <= found.resampled.max() <= values.max()


def test_curves_are_close_to_the_exact_quantiles():
    values = np.exp(3 * clustered(np.random.default_rng(3), 2000) - 30).astype(np.float32)
    levels = np.linspace(0.02, 0.98, 49)
    np.testing.assert_allclose(
        Distribution(values).curve(levels), np.quantile(values, levels), 3e-3
    )


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1.0])
def test_an_impossible_value_is_never_summarised(bad):
    with pytest.raises(FloatingPointError):
        Distribution(np.array([[1.0], [bad]], np.float32))


@pytest.mark.parametrize(("drops", "level"), [(60, 0.05), (200, 0.5), (1300, 0.05)])
def test_interval_matches_a_literal_bootstrap(drops, level):
    values = clustered(np.random.default_rng(drops), drops, users=12)
    literal = stats.bootstrap(
        (np.arange(drops),),
        lambda picks: np.quantile(values[picks], level),
        n_resamples=2000,
        method="percentile",
        random_state=0,
    ).confidence_interval
    width = literal.high - literal.low
    assert estimate(values, level).interval == pytest.approx(literal, abs=0.1 * width)


@pytest.mark.parametrize("common", [0.0, 0.6, 1.0])
def test_intervals_cover_the_true_quantile(common):
    rng, truth = np.random.default_rng(0), stats.norm.ppf(0.05, 10)
    intervals = [estimate(clustered(rng, 200, 20, common)).interval for _ in range(400)]
    assert 0.915 <= np.mean([low <= truth <= high for low, high in intervals]) <= 0.98


def test_pairing_resolves_what_overlapping_intervals_cannot():
    values = clustered(np.random.default_rng(1), 200)
    plain, better = estimate(values), estimate(values + 0.05)
    assert better.interval[0] < plain.interval[1]
    assert not better.ties_with(plain)
    assert plain.ties_with(estimate(values * 1.0005))


def test_a_quantile_inside_a_mass_of_zeros():
    values = np.maximum(clustered(np.random.default_rng(2), 100) - 10, 0)
    found = estimate(values)
    assert (found.value, found.interval, found.relative_half_width) == (0, (0, 0), 0)
    assert estimate(values, 0.9).over(found) is None


def test_the_worst_is_chosen_in_each_resample():
    worst = least([Estimate(1, np.array([0.0, 3.0])), Estimate(2, np.array([2.0, 2.0]))])
    assert (worst.value, worst.resampled.tolist()) == (1, [0, 2])
