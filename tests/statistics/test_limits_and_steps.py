"""Events, bounds, visits and looks, against hand arithmetic and explicit matrices."""

import numpy as np
import pytest
from scipy import optimize, stats

import egoreport
from egoreport.planning.inputs import scenarios
from egoreport.statistics import adjustments, detectable, events, sizes, validity
from egoreport.statistics.boundaries import Looks
from egoreport.statistics.power import achieved_power
from tests.helpers import BASE, scenario_of, study

RISKS = BASE | {"control_risk": 0.3, "individual": -0.2, "spillover": -0.1}


def test_each_groups_expected_events():
    losses = {"network_loss": 0.1, "index_loss": 0.2, "member_loss": 0.25}
    visits = {"visits": 4, "missed_visits": 0.25, "visit_correlation": 0.3}
    inputs = RISKS | losses | visits | {"allocation": 0.6}
    # Of 100 networks 54 and 36 remain. Each has 0.8 indexes and 1.5 members, seen 3 times.
    treated = {"treated_indexes": 54 * 2.4 * 0.1, "exposed_members": 54 * 4.5 * 0.2}
    control = {"control_indexes": 36 * 2.4 * 0.3, "control_members": 36 * 4.5 * 0.3}
    separate = scenario_of(**inputs, model="separate")
    assert events.expected(separate, 100) == pytest.approx(treated | control)
    assert set(events.expected(separate, 100, test="spillover")) == {
        "exposed_members",
        "control_members",
    }
    pooled = treated | {"controls": sum(control.values())}
    assert events.expected(scenario_of(**inputs), 100) == pytest.approx(pooled)


def test_a_ratio_needs_five_events_in_the_groups_that_its_test_uses():
    scenario = scenario_of(**RISKS, analysis_scale="risk_ratio")
    assert list(events.enough_events(scenario, np.array([99, 100]), "individual")) == [False, True]
    assert list(events.enough_events(scenario, np.array([24, 25]), "spillover")) == [False, True]


def test_either_roles_risk_can_be_impossible():
    effects = {"individual": [-0.2, -0.4, -0.2], "spillover": [-0.1, -0.1, -0.4]}
    found = egoreport.required_networks("joint", **RISKS | effects)
    assert list(np.isnan(found)) == [False, True, True]


@pytest.mark.parametrize("baseline", [False, True])
def test_visits_when_what_a_network_shares_fades(baseline):
    # Column 0 is the baseline. Two people have 0.1 at the same visit, and 0.04 at different ones.
    weights = np.array([-0.6 * baseline, 1 / 3, 1 / 3, 1 / 3])
    own, shared = 0.6 + 0.4 * np.eye(4), 0.04 + 0.06 * np.eye(4)
    scenario = scenario_of(**BASE, visits=3, visit_correlation=0.6, baseline=baseline)
    found = adjustments.adjustment(scenario.vary(cluster_autocorrelation=0.4))
    assert found.variance == pytest.approx(weights @ own @ weights)
    assert 0.1 * found.covariance == pytest.approx(weights @ shared @ weights)


@pytest.mark.parametrize("visits", [{}, {"visits": 4, "visit_correlation": 0.2}])
def test_an_indexs_correlation_is_bounded_by_a_valid_matrix(visits):
    left = 0.2 + 0.8 / 4 if visits else 1

    def least_eigenvalue(correlation):
        matrix = np.full((6, 6), 0.1)
        matrix[0] = matrix[:, 0] = correlation
        np.fill_diagonal(matrix, left)
        return np.linalg.eigvalsh(matrix)[0]

    scenario = scenario_of(**BASE | visits | {"members": 5, "index_correlation": 0.05})
    expected = optimize.brentq(least_eigenvalue, 0.1, 1)
    assert validity.largest_index_correlation(scenario) == pytest.approx(expected)


def test_power_with_looks_is_the_chance_of_crossing_a_published_boundary():
    times, critical = np.array([1, 2, 3]) / 3, np.array([2.2794, 2.2949, 2.2959])
    correlation = np.sqrt(np.minimum.outer(times, times) / np.maximum.outer(times, times))
    means = 0.35 * np.sqrt(150 * times / 1.9)
    inside = stats.multivariate_normal(means, correlation, seed=1).cdf(
        critical, lower_limit=-critical
    )
    scenario = scenario_of(**BASE).vary(looks=Looks(tuple(times), "pocock"))
    assert achieved_power("spillover", scenario, 150) == pytest.approx(1 - inside, abs=2e-4)


def test_a_detectable_effect_gives_the_target_in_each_of_many_scenarios():
    # The third has too few networks for any risk ratio to be detected.
    inputs = RISKS | {"analysis_scale": "risk_ratio", "networks": np.array([400, 900, 8])}
    found = egoreport.detectable_effect("spillover", **inputs)
    assert list(np.isnan(found)) == [False, False, True]
    detectable = {"spillover": 0.3 * np.expm1(found[:2]), "networks": [400, 900]}
    assert egoreport.achieved_power("spillover", **inputs | detectable) == pytest.approx(0.8)


def test_the_largest_size_is_five_sds_above_the_mean():
    assert [sizes.default_largest(*pair) for pair in ((2, 1.15), (5, 5), (3, 0))] == [8, 30, 4]


@pytest.mark.parametrize(
    ("sd", "expected"), [(0.5, (0, 0, 0.5, 0.5, 0)), (1.5, (0, 0.5, 0, 0, 0.5))]
)
def test_an_sd_at_its_limit_leaves_two_sizes(sd, expected):
    for nudge in (1 - 1e-9, 1, 1 + 1e-9):
        assert sizes.maximum_entropy_shares(2.5, sd * nudge, 4) == pytest.approx(expected, abs=1e-4)


def test_an_effect_is_a_ratio_only_if_its_own_role_is_analysed_as_one():
    two_types = study(
        outcome={"type": "count", "variance": None, "control_rate": 2, "dispersion": 0.5},
        index_outcome={"type": "continuous", "variance": 1},
        effects={"spillover": 0.7, "individual_scale": "difference"},
    )
    scenario = scenarios.scenario_of(two_types)
    assert np.isnan(detectable.as_ratio("individual", scenario, -0.5))
    assert detectable.as_ratio("spillover", scenario, np.log(0.6)) == pytest.approx(0.6)


def test_a_fractional_mean_mixes_the_two_nearest_sizes():
    assert sizes.enrolled_shares(scenario_of(**BASE | {"members": 2.25})) == (0, 0, 0.75, 0.25)
