import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import egoreport
from egoreport.statistics import bivariate, sizes
from egoreport.statistics.covariance import covariance
from egoreport.statistics.power import PowerFunction
from tests import oracles
from tests.helpers import BASE, TESTS, scenario_of

iccs, shares = st.floats(0, 0.95), st.floats(0.05, 0.95)
counts = st.dictionaries(st.integers(0, 9), st.integers(1, 50), min_size=1, max_size=4).filter(max)
losses = st.tuples(*[st.sampled_from([0, 0.05, 0.3, 0.8])] * 3)
effects = st.tuples(*[st.floats(0.05, 1) | st.floats(-1, -0.05)] * 2)


def matrix(scenario):
    sigma = covariance(scenario)
    return np.array([[sigma.individual, sigma.cross], [sigma.cross, sigma.spillover]])


def lost(values):
    return dict(zip(("network_loss", "index_loss", "member_loss"), values, strict=True))


@given(st.floats(0.1, 12), shares, iccs, st.floats(0.01, 100), losses)
def test_sigma_with_a_mean_size(members, allocation, icc, variance, loss):
    mix = {int(members): 1 - members % 1, int(members) + 1: members % 1}
    expected = oracles.pooled_sigma(mix, allocation, icc, [variance**0.5] * 3, loss)
    inputs = {"members": members, "allocation": allocation, "icc": icc, "variance": variance}
    np.testing.assert_allclose(
        matrix(scenario_of(**BASE | inputs | lost(loss))), expected, rtol=1e-9
    )


@given(counts, shares, iccs, st.tuples(shares, shares, shares), losses, st.booleans())
def test_sigma_with_random_sizes_losses_and_risks(table, allocation, icc, risks, loss, pooled):
    chances = {size: count / sum(table.values()) for size, count in table.items()}
    control, index, member = sds = [(risk * (1 - risk)) ** 0.5 for risk in risks]
    if pooled:
        expected = oracles.pooled_sigma(chances, allocation, icc, sds, loss)
    else:
        by_arm = {1: (index, member), 0: (control, control)}
        expected = oracles.separate_sigma(chances, allocation, icc, by_arm, loss)
    scenario = scenario_of(**BASE | lost(loss), control_risk=risks[0]).vary(
        size_shares=sizes.shares_from_counts(table),
        allocation=allocation,
        icc=icc,
        individual=risks[1] - risks[0],
        spillover=risks[2] - risks[0],
        model="pooled" if pooled else "separate",
    )
    np.testing.assert_allclose(matrix(scenario), expected, rtol=1e-9, atol=1e-12)


@given(
    st.sampled_from(TESTS),
    effects,
    st.integers(1, 6),
    shares,
    iccs,
    st.integers(4, 400),
    st.sampled_from([1, 2]),
)
def test_power_equals_scipy_stats(test, planned, members, allocation, icc, networks, sides):
    sigma = oracles.pooled_sigma({members: 1}, allocation, icc)
    expected = oracles.power(test, sigma, planned, members, networks, sides=sides)
    inputs = {"individual": planned[0], "spillover": planned[1], "members": members, "icc": icc}
    found = egoreport.achieved_power(
        test, networks=networks, allocation=allocation, sides=sides, **inputs
    )
    assert found == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("h", "k"), [(0, 0), (0, 1.2), (-0.7, 0), (0, -0.4), (2, -1)])
@pytest.mark.parametrize("r", [-0.9, 0, 0.5])
def test_bivariate_normal_where_a_limit_is_zero(h, k, r):
    expected = stats.multivariate_normal.cdf([h, k], cov=[[1, r], [r, 1]], abseps=1e-12)
    assert bivariate.bivariate_normal(*map(np.float64, (h, k, r))) == pytest.approx(
        expected, abs=1e-10
    )


@given(iccs, st.sampled_from([(1, 0), (0, 1), (1, 2)]), st.integers(1, 3))
def test_degrees_of_freedom_equal_whole_trial_matrices(icc, weights, treated):
    # Each block of four networks has exactly the planned sizes and losses.
    block = [(1, 1), (1, 3), (0, 1), (0, 3)]
    networks = [(i, j, arm) for arm in [1] * treated + [0] for i, j in block]
    inputs = {"icc": icc, "size_shares": (0, 0.5, 0, 0.5), "index_loss": 0.5, "small_sample": True}
    scenario = scenario_of(**BASE | inputs, allocation=treated / (treated + 1))
    test = {(1, 0): "individual", (0, 1): "spillover", (1, 2): "overall"}[weights]
    found = PowerFunction.of(scenario).degrees_of_freedom(test, len(networks))
    assert found == pytest.approx(oracles.satterthwaite(networks, icc, weights), rel=1e-7)


@given(st.integers(5, 60), st.floats(0.1, 2))
def test_the_separate_individual_test_is_a_two_sample_t_test(networks, effect):
    critical = stats.t.isf(0.025, networks - 2)
    signal = effect * (networks / 4) ** 0.5
    expected = stats.nct.sf(critical, networks - 2, signal) + stats.nct.sf(
        critical, networks - 2, -signal
    )
    assume(np.isfinite(expected))
    inputs = BASE | {"individual": effect, "model": "separate", "small_sample": True}
    found = egoreport.achieved_power("individual", networks=networks, **inputs)
    assert found == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("mean", "sd", "largest"), [(2, 1.15, 6), (5, 5, 30), (3, 0.2, 4), (300, 90, 750)]
)
def test_maximum_entropy_has_the_moments_and_a_quadratic_logarithm(mean, sd, largest):
    shares = np.array(sizes.maximum_entropy_shares(mean, sd, largest))
    values = np.arange(largest + 1)
    assert (shares @ values, (shares @ (values - mean) ** 2) ** 0.5) == pytest.approx((mean, sd))
    np.testing.assert_allclose(np.diff(np.log(shares[1:]), 3), 0, atol=1e-9)


@pytest.mark.parametrize("sides", [1, 2])
def test_many_corners_at_once_equal_owens_formula_one_at_a_time(sides):
    rng = np.random.default_rng(1)
    r, first, second = rng.uniform(-0.99, 0.99, 2000), *rng.normal(0, 3, (2, sides, 2000))
    expected = sum(
        bivariate.bivariate_normal(h, k, r if a == b else -r)
        for a, h in enumerate(first)
        for b, k in enumerate(second)
    )
    assert bivariate.corners(first, second, r) == pytest.approx(expected, abs=1e-13)
