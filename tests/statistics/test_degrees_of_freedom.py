"""Planned t and F tests, against SciPy and explicit matrices."""

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import block_diag

import egoreport
from tests import oracles
from tests.helpers import BASE, TESTS

SMALL = {"small_sample": True, "allocation": 0.75}
RISKS = {"control_risk": 0.5, "individual": -0.4, "spillover": -0.2, "icc": 0.2, "members": 2}


def t_power(signal, freedom):
    critical = stats.t.isf(0.025, freedom)
    return stats.nct.sf(critical, freedom, signal) + stats.nct.sf(critical, freedom, -signal)


def f_power(noncentrality, freedom):
    return stats.ncf.sf(stats.f.isf(0.05, 2, freedom), 2, freedom, noncentrality)


def welch(variances, counts):
    """Return the df that SciPy's Welch test finds, given the variances of two means."""
    samples = [
        stats.zscore(np.arange(count), ddof=1) * np.sqrt(variance * count)
        for variance, count in zip(variances, counts, strict=True)
    ]
    return stats.ttest_ind(*samples, equal_var=False).df


def arm_covariance(risks, merged, icc, networks):
    """Return the covariance of an arm's estimated (index, member) risks, in networks of 1 + 2."""
    sd = np.sqrt(np.multiply(risks, np.subtract(1, risks)))
    _, people = oracles.network_matrices(1, 2, 1, icc, (0, *sd))
    means = np.full((2, 3), 1 / 3) if merged else np.array([[1, 0, 0], [0, 0.5, 0.5]])
    return means @ people @ means.T / networks


@pytest.mark.parametrize("model", ["pooled", "separate"])
def test_a_binary_outcome_has_welchs_tests_and_hotellings(model):
    arms = (
        arm_covariance((0.1, 0.3), False, 0.2, 18),
        arm_covariance((0.5, 0.5), model == "pooled", 0.2, 6),
    )
    effects, freedom = np.array([-0.4, -0.2]), {}
    for test, weights in {"individual": (1, 0), "spillover": (0, 1), "overall": (1, 2)}.items():
        variances = [weights @ arm @ weights for arm in arms]
        freedom[test] = welch(variances, (18, 6))
        expected = t_power(effects @ weights / np.sqrt(sum(variances)), freedom[test])
        found = egoreport.achieved_power(test, networks=24, model=model, **RISKS, **SMALL)
        assert found == pytest.approx(expected, abs=1e-9), test
    smaller = min(freedom["individual"], freedom["spillover"])
    expected = f_power(effects @ np.linalg.solve(sum(arms), effects), smaller - 1)
    found = egoreport.achieved_power("joint", networks=24, model=model, **RISKS, **SMALL)
    assert found == pytest.approx(expected, abs=1e-9)


def test_a_binary_outcomes_freedom_counts_only_the_networks_that_are_seen():
    # With one member and no correlation, each test compares two independent samples of people.
    inputs = RISKS | SMALL | {"icc": 0, "members": 1, "model": "separate"}
    inputs |= {"network_loss": 0.2, "index_loss": 0.5, "member_loss": 0.25}
    for test, risk, counts in (("individual", 0.1, (24, 8)), ("spillover", 0.3, (36, 12))):
        variances = risk * (1 - risk) / counts[0], 0.25 / counts[1]
        expected = t_power((0.5 - risk) / np.sqrt(sum(variances)), welch(variances, counts))
        found = egoreport.achieved_power(test, networks=80, **inputs)
        assert found == pytest.approx(expected, abs=1e-9), test


@pytest.mark.parametrize("test", ["individual", "spillover", "overall", "joint"])
def test_the_separate_model_with_equal_sizes_is_a_comparison_of_network_means(test):
    # 12 networks leave 10 df for Student's test, and 9 for Hotelling's on two means.
    sigma = oracles.separate_sigma({2: 1}, 0.75, 0.1, {0: (1, 1), 1: (1, 1)}) / 12
    effects = np.array([1.2, 0.9])
    if test == "joint":
        expected = f_power(effects @ np.linalg.solve(sigma, effects), 9)
    else:
        weights = {"individual": (1, 0), "spillover": (0, 1), "overall": (1, 2)}[test]
        expected = t_power(effects @ weights / np.sqrt(weights @ sigma @ weights), 10)
    inputs = BASE | SMALL | {"individual": 1.2, "spillover": 0.9, "model": "separate"}
    assert egoreport.achieved_power(test, networks=12, **inputs) == pytest.approx(
        expected, abs=1e-9
    )


@pytest.mark.parametrize("index_loss", [0, 0.5])
def test_the_separate_model_with_unequal_sizes_equals_whole_trial_matrices(index_loss):
    sizes, treated = [1, 5] * 8, np.repeat([1, 0], [12, 4])
    design = np.column_stack([np.ones(sum(sizes)), np.repeat(treated, sizes)])
    shared = block_diag(*(np.ones((size, size)) for size in sizes))
    spillover = oracles.reml_freedom(design, shared, 0.1, [0, 1])
    individual = 16 * (1 - index_loss) - 2
    smaller = min(individual, spillover)
    sds, effects = {0: (1, 1), 1: (1, 1)}, np.array([1.2, 0.9])
    sigma = oracles.separate_sigma({1: 0.5, 5: 0.5}, 0.75, 0.1, sds, (0, index_loss, 0)) / 16
    signals = [effects @ w / np.sqrt(w @ sigma @ w) for w in ((1, 0), (0, 1), (1, 3))]
    expected = [
        *map(t_power, signals, (individual, spillover, smaller)),
        f_power(effects @ np.linalg.solve(sigma, effects), smaller - 1),
    ]
    inputs = SMALL | {"individual": 1.2, "spillover": 0.9, "icc": 0.1, "model": "separate"}
    inputs |= {"member_counts": {1: 1, 5: 1}, "index_loss": index_loss, "networks": 16}
    found = [egoreport.achieved_power(test, **inputs) for test in TESTS[:4]]
    assert found == pytest.approx(expected, abs=1e-9)


def test_the_pooled_joint_test_combines_two_axes_as_lmertest_does():
    networks = [(1, 2, arm) for arm in [1] * 9 + [0] * 3]
    sigma = oracles.pooled_sigma({2: 1}, 0.75, 0.3) / 12
    axes = [oracles.satterthwaite(networks, 0.3, axis) for axis in np.linalg.eigh(sigma)[1].T]
    mean = sum(freedom / (freedom - 2) for freedom in axes)
    effects = np.array([1.2, 0.9])
    expected = f_power(effects @ np.linalg.solve(sigma, effects), 2 * mean / (mean - 2))
    inputs = BASE | SMALL | {"individual": 1.2, "spillover": 0.9, "icc": 0.3}
    found = egoreport.achieved_power("joint", networks=12, **inputs)
    assert found == pytest.approx(expected, abs=1e-9)
