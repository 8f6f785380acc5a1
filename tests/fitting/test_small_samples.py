"""Fits to few networks, against explicit matrices and the analysis of variance."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.linalg import fractional_matrix_power

from egoreport.fitting.continuous import MixedModel
from egoreport.fitting.data import People
from egoreport.fitting.gee import Gee, binomial, negative_binomial
from egoreport.fitting.roles import fit_roles
from egoreport.simulation.marginals import Bernoulli, NegativeBinomial
from egoreport.statistics.links import IDENTITY, LOG, LOGIT
from tests.simulation.trials import UNEQUAL, drawn, trial


def corrected_influences(people):
    """Return each network's influence on the effect, with its residuals times (I − H)^(−1/2)."""
    columns = sm.add_constant(1.0 * people.treated)
    family = sm.families.Binomial(sm.families.links.Identity())
    structure = sm.cov_struct.Exchangeable()
    fit = sm.GEE(people.outcome, columns, people.network, None, family, structure).fit(ctol=1e-10)
    blocks, icc = {}, structure.dep_params
    for network in np.unique(people.network):
        rows = people.network == network
        risk = fit.fittedvalues[rows][0]
        working = risk * (1 - risk) * (icc + (1 - icc) * np.eye(rows.sum()))
        blocks[network] = columns[rows], np.linalg.solve(working, columns[rows]).T, fit.resid[rows]
    bread = np.linalg.inv(sum(weighted @ x for x, weighted, _ in blocks.values()))
    influences = {}
    for network, (x, weighted, residuals) in blocks.items():
        raised = fractional_matrix_power(np.eye(len(x)) - x @ bread @ weighted, -0.5) @ residuals
        influences[network] = (bread @ weighted @ raised.real)[1]
    return influences


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.DomainWarning")
def test_the_sandwich_is_corrected_for_leverage_and_has_welchs_freedom():
    risks = (Bernoulli(0.3),) * 2, (Bernoulli(0.5),) * 2
    people = drawn(trial(*risks, 0.3, **UNEQUAL), arms=(18, 12), trials=1)
    influences = corrected_influences(people.only(~people.is_index))
    arms = [[v for k, v in influences.items() if (k < 18) == treated] for treated in (True, False)]
    variances = np.array([np.sum(np.square(arm)) for arm in arms])
    counts = np.array([len(arm) for arm in arms])
    assert counts.sum() < 30  # Networks with no member seen must not be counted.
    gee = Gee(IDENTITY, binomial)
    found = fit_roles(people, gee, gee, small_sample=True)
    assert found.covariance.spillover[0] == pytest.approx(variances.sum(), rel=1e-6)
    welch = variances.sum() ** 2 / (variances**2 / (counts - 1)).sum()
    assert found.freedom((0, 1))[0] == pytest.approx(welch, rel=1e-6)


@pytest.mark.filterwarnings("ignore::statsmodels.tools.sm_exceptions.DomainWarning")
@pytest.mark.parametrize("ratio", ["risk", "odds", "rate"])
def test_a_ratio_has_mancl_and_derouens_covariance_and_the_networks_less_two(ratio):
    marginal = NegativeBinomial(2, 0.8) if ratio == "rate" else Bernoulli(0.4)
    people = drawn(
        trial((None, marginal), (None, marginal), 0.3, **UNEQUAL), arms=(14, 10), trials=1
    )
    gee = Gee(LOGIT if ratio == "odds" else LOG, negative_binomial if ratio == "rate" else binomial)
    found = fit_roles(people, None, gee, small_sample=True)

    columns, k = sm.add_constant(1.0 * people.treated), 1.0
    for _ in range(6 if ratio == "rate" else 1):  # In turn with the moment estimate of k.
        family = {
            "risk": sm.families.Binomial(sm.families.links.Log()),
            "odds": sm.families.Binomial(),
            "rate": sm.families.NegativeBinomial(alpha=k),
        }[ratio]
        structure = sm.cov_struct.Exchangeable()
        model = sm.GEE(people.outcome, columns, people.network, None, family, structure)
        fit = model.fit(ctol=1e-10, cov_type="bias_reduced")
        k = (fit.resid**2 - fit.fittedvalues).sum() / (fit.fittedvalues**2).sum()
    assert found.covariance.spillover[0] == pytest.approx(fit.bse[1] ** 2, rel=1e-6)
    assert fit.bse[1] ** 2 > 1.15 * fit.cov_robust[1, 1]
    assert found.freedom((0, 1))[0] == model.num_group - 2 < 22


def people_with(outcomes):
    """Return one trial from (network, person), with the first half treated and the index first."""
    networks, size = outcomes.shape
    network, place = np.divmod(np.arange(outcomes.size), size)
    return People(1, networks, network, place == 0, network < networks / 2, outcomes.ravel())


@pytest.mark.parametrize("icc", [0.001, 0.02, 0.5, 0.99])
def test_reml_in_equal_networks_equals_the_analysis_of_variance(icc):
    # These mean squares estimate a total variance of 1 and exactly this ICC.
    between, within = 1 + icc, 1 - icc
    means = np.tile([-1, 0, 1], 2) * np.sqrt(between / 2)
    members = means[:, None] + np.array([-1, 1]) * np.sqrt(within / 2)
    people = people_with(np.column_stack([np.zeros(6), members]))
    effect = MixedModel().role(people.only(~people.is_index))
    assert effect.fit.icc[0] == pytest.approx(icc, abs=1e-5)
    assert effect.variance[0] == pytest.approx(between / 2 * (1 / 3 + 1 / 3), rel=1e-4)


@pytest.mark.parametrize("scarce", ["indexes", "members"])
def test_hotellings_test_has_the_freedom_of_the_role_with_fewer_networks(scarce):
    rng = np.random.default_rng(1)
    people = people_with(rng.normal(size=(12, 1)) + 0.1 * rng.normal(size=(12, 3)))
    lost = (people.network % 3 == 0) & (people.is_index == (scarce == "indexes"))
    freedom, factor = fit_roles(people.only(~lost), MixedModel(), MixedModel()).joint()
    assert (freedom[0], factor[0]) == pytest.approx((5, 5 / 6), rel=1e-4)  # 8 networks, 6 df.


def test_an_outcome_that_never_varies_fails_the_fit():
    assert np.isnan(MixedModel().pooled(people_with(np.zeros((8, 3)))).covariance.individual[0])
