"""The GEE against statsmodels', on unequal networks with losses."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.genmod.families import Binomial, NegativeBinomial, Poisson, links

from egoreport.fitting.data import People
from egoreport.fitting.gee import Gee, binomial, negative_binomial
from egoreport.fitting.roles import fit_roles
from egoreport.simulation.marginals import Bernoulli
from egoreport.simulation.marginals import NegativeBinomial as Count
from egoreport.statistics.links import IDENTITY, LOG, LOGIT
from tests.simulation.trials import UNEQUAL, drawn, exposures, last_trial, summary, trial

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.DomainWarning")

RISKS = (Bernoulli(0.25), Bernoulli(0.5)), (Bernoulli(0.4),) * 2
COUNTS = (Count(1.2, 0.8), Count(3, 0.8)), (Count(2, 0.8),) * 2
CASES = {
    "difference": (RISKS, Gee(IDENTITY, binomial), lambda k: Binomial(links.Identity())),
    "risk ratio": (RISKS, Gee(LOG, binomial), lambda k: Binomial(links.Log())),
    "odds ratio": (RISKS, Gee(LOGIT, binomial), lambda k: Binomial()),
    "rate ratio": (COUNTS, Gee(LOG, negative_binomial), lambda k: NegativeBinomial(alpha=k)),
}


def reference(people, columns, family):
    """Fit by statsmodels, in turn with the moment estimate of the dispersion."""
    columns, k, start = sm.add_constant(columns), 1.0, None
    for _ in range(5 if isinstance(family(k), NegativeBinomial) else 1):
        structure = sm.cov_struct.Exchangeable()
        model = sm.GEE(people.outcome, columns, people.network, None, family(k), structure)
        fit = model.fit(ctol=1e-9, maxiter=200, start_params=start)
        mean, start = fit.fittedvalues, fit.params
        k = ((people.outcome - mean) ** 2 - mean).sum() / (mean**2).sum()
    return fit


@pytest.mark.parametrize("case", CASES)
def test_the_pooled_model_equals_statsmodels(case):
    marginals, gee, family = CASES[case]
    people = drawn(trial(*marginals, 0.3, **UNEQUAL))
    one = last_trial(people)
    fit = reference(one, exposures(one), family)
    expected = [*fit.params[1:], *fit.bse[1:] ** 2, fit.cov_params()[1, 2]]
    assert summary(gee.pooled(people)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_each_role_of_the_separate_model_equals_statsmodels(case):
    marginals, gee, family = CASES[case]
    people = drawn(trial(*marginals, 0.3, **UNEQUAL))
    one = last_trial(people)
    indexes, members = one.only(one.is_index), one.only(~one.is_index)
    columns = sm.add_constant(1.0 * indexes.treated)
    first = sm.GLM(indexes.outcome, columns, family(1.0)).fit(cov_type="HC0", tol=1e-12)
    second = reference(members, 1.0 * members.treated, family)
    expected = [first.params[1], second.params[1], first.bse[1] ** 2, second.bse[1] ** 2]
    assert summary(fit_roles(people, gee, gee))[:4] == pytest.approx(expected, rel=1e-6)
    assert summary(fit_roles(people, None, gee))[1::2] == pytest.approx(expected[1::2], rel=1e-6)
    assert summary(fit_roles(people, gee, None))[:4:2] == pytest.approx(expected[::2], rel=1e-6)


def test_the_separate_models_covariance_is_that_of_one_stacked_fit():
    # With equal sizes, a member's weight does not depend on the working correlation.
    people, gee = drawn(trial(*COUNTS, 0.2, c=0.4), trials=1), Gee(LOG, negative_binomial)
    columns = np.column_stack([exposures(people), people.is_index, ~people.is_index])
    stacked = sm.GEE(people.outcome, columns, people.network, family=Poisson()).fit(ctol=1e-10)
    found = fit_roles(people, gee, gee).covariance.cross[0]
    assert found == pytest.approx(stacked.cov_params()[0, 1], rel=1e-6)


def test_counts_that_vary_less_than_poissons_are_fitted_as_poisson():
    people = drawn(trial(*RISKS, 0.3, **UNEQUAL), trials=1)
    fit = reference(people, exposures(people), lambda k: Poisson())
    found = summary(Gee(LOG, negative_binomial).pooled(people))
    assert found[:4] == pytest.approx([*fit.params[1:], *fit.bse[1:] ** 2], rel=1e-6)


@pytest.mark.parametrize("case", CASES)
def test_a_group_with_no_event_fails_that_trial_alone(case):
    marginals, gee, _ = CASES[case]
    people = drawn(trial(*marginals, 0.1))
    empty = (people.trial == 1) & people.treated & people.is_index
    found = gee.pooled(replace(people, outcome=people.outcome * ~empty))
    assert list(np.isnan(found.individual)) == [False, True, False]


@pytest.mark.parametrize(
    ("arm", "cap"),
    [
        # People are all like their network, and the largest is of the rarer kind: it passes 1.
        ([[1] * 4, [0], [0], [0], [0, 0], [0, 0], [1]], 0.999),
        # Nearly every network is split in half. Under −1/3, the largest has no valid covariance.
        ([[1, 0]] * 6 + [[1, 1, 0, 0], [1], [1, 0, 0]], -1 / 6),
    ],
)
def test_a_working_correlation_outside_its_valid_range_is_capped(arm, cap):
    networks = [*arm, *arm[1:], *arm[:1], arm[-1]]
    network = np.repeat(np.arange(len(networks)), [len(each) for each in networks])
    outcome, treated = np.concatenate(networks).astype(float), network < len(arm)
    people = People(1, len(networks), network, np.zeros_like(treated), treated, outcome)
    found = Gee(IDENTITY, binomial).role(people)

    def generalised_least_squares(networks):
        weights = [np.linalg.inv(cap + (1 - cap) * np.eye(len(y))).sum(axis=0) for y in networks]
        total = sum(map(np.sum, weights))
        mean = sum(w @ y for w, y in zip(weights, networks, strict=True)) / total
        scores = [w @ np.subtract(y, mean) for w, y in zip(weights, networks, strict=True)]
        return np.array([mean, np.sum(np.square(scores)) / total**2])

    first, second = map(generalised_least_squares, (networks[: len(arm)], networks[len(arm) :]))
    assert found.estimate[0] == pytest.approx(first[0] - second[0], rel=1e-6)
    assert found.variance[0] == pytest.approx(first[1] + second[1], rel=1e-6)
