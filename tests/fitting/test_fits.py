"""The fits against lmerTest 3.1.3 and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from egoreport.fitting.continuous import fit_pooled, pooled_estimates, separate_estimates
from egoreport.fitting.data import People
from egoreport.planning.checks.simulated_trial import trial_of
from egoreport.simulation.draw import draw
from tests.helpers import BASE, PILOT, scenario_of

UNEQUAL = {
    "size_shares": (0.1, 0.3, 0.3, 0.2, 0.1),
    "index_loss": 0.1,
    "member_loss": 0.2,
    "icc": 0.3,
}


def trials(count=3, arms=(40, 50), **changes):
    return draw(trial_of(scenario_of(**BASE | changes)), arms, count, np.random.default_rng(5))


def last_trial(people):
    return people.only(people.network >= (people.trials - 1) * people.networks)


def design(people):
    exposures = people.treated & people.is_index, people.treated & ~people.is_index
    return sm.add_constant(np.column_stack([*exposures, *people.covariates]).astype(float))


def test_the_overall_and_joint_tests_equal_lmertests():
    rows = pd.read_csv(PILOT).dropna()
    roles = (rows.role == "index").to_numpy(), (rows.arm == "intervention").to_numpy()
    found = pooled_estimates(
        fit_pooled(People(1, 40, pd.factorize(rows.network)[0], *roles, rows.score.to_numpy()))
    )
    assert found.freedom((1 / 3, 2 / 3))[0] == pytest.approx(36.175016, rel=1e-5)
    assert found.joint()[0][0] == pytest.approx(54.48569, rel=1e-5)
    wald = found.covariance.squared_length(found.individual, found.spillover)[0]
    assert wald / 2 == pytest.approx(2.6804918, rel=1e-5)


def test_reml_with_covariates_equals_statsmodels():
    people = trials(r2_between=0.3, r2_within=0.3, **UNEQUAL)
    one = last_trial(people)
    expected = sm.MixedLM(one.outcome, design(one), one.network).fit(method="bfgs", gtol=1e-8)
    found = fit_pooled(people)
    assert found.coefficients[-1] == pytest.approx(expected.fe_params, abs=1e-5)
    assert found.variance[-1] == pytest.approx(expected.scale + expected.cov_re[0, 0], rel=1e-5)


def test_the_separate_overall_test_with_equal_sizes_is_a_t_test_of_network_means():
    people = trials(1, (8, 8), icc=0.6)
    means = people.outcome.reshape(16, 3).mean(axis=1)
    found, weights = separate_estimates(people), (1 / 3, 2 / 3)
    statistic = (
        (found.individual + 2 * found.spillover) / 3 / found.covariance.of_contrast(weights) ** 0.5
    )
    assert statistic[0] == pytest.approx(stats.ttest_ind(means[:8], means[8:]).statistic, rel=1e-5)
    assert found.freedom(weights)[0] == pytest.approx(14, rel=1e-5)
