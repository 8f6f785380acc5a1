"""Which scenarios are possible at all: the limits on means and correlations."""

from functools import reduce

import numpy as np

from egoreport.statistics.adjustments import adjustment
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.variances import index_correlation
from egoreport.vocabulary import Role

# With fewer members who give an outcome, on average, Mancl and DeRouen's test misses its formula.
FEWEST_MEMBERS = 2


def correlation_limits(scenario: Scenario) -> tuple[Array, Array]:
    """Return the bounds that the two roles' outcomes put on their correlation, in both arms."""
    if scenario.measured != "both":
        return -np.ones(()), np.ones(())
    treated, control = (
        scenario.index.correlation_limits(individual, scenario.member, spillover)
        for individual, spillover in ((scenario.individual, scenario.spillover), (0.0, 0.0))
    )
    return np.maximum(treated[0], control[0]), np.minimum(treated[1], control[1])


def largest_icc(scenario: Scenario) -> Array:
    """Return the highest ICC that the outcomes and the correlation between visits allow."""
    bound = correlation_limits(scenario)[1] if scenario.index_correlation is None else np.ones(())
    return np.asarray(np.minimum(bound, np.minimum(*largest_icc_over_visits(scenario))))


def largest_icc_over_visits(scenario: Scenario) -> tuple[Array, Array]:
    """Return the two bounds that repeated visits put on the ICC ρ.

    Two people in a network correlate by ρ′ between visits, which one person's r cannot be below.
    And what is a person's own cannot correlate over visits by more than 1, so 1 − ρ − r + ρ′ ≥ 0.
    """
    r, s = scenario.visit_correlation, scenario.cluster_autocorrelation
    if r is None:
        return np.ones(()), np.ones(())
    with np.errstate(all="ignore"):
        return np.fmin(r / s, 1), np.fmin((1 - r) / (1 - s), 1)


def baseline_correlation_limits(scenario: Scenario) -> tuple[Array, Array]:
    """Return the bounds within which the covariance of a person's own visits is valid."""
    own, m = 1 - scenario.icc, scenario.visits
    shared = scenario.icc * scenario.cluster_autocorrelation
    r = 0.0 if scenario.visit_correlation is None else scenario.visit_correlation
    reach = np.sqrt(np.maximum(own * (own + (m - 1) * (r - shared)) / m, 0))
    return np.asarray(shared - reach), np.asarray(shared + reach)


def largest_index_correlation(scenario: Scenario) -> Array:
    """Return the size that an index's correlation must stay under in the largest network.

    After visits and covariates its square must be below (1 + (n − 1)ρ)/n, as it must before.
    """
    shares, left = scenario.size_shares, adjustment(scenario)
    n = np.maximum(np.ceil(scenario.members), 1) if shares is None else len(shares) - 1
    before, after = (
        np.sqrt((1 + (n - 1) * icc) / n)
        for icc in (scenario.icc, left.of_correlation(scenario.icc))
    )
    return np.asarray(np.minimum(before, after / left.of_correlation(np.ones(()))))


def fits_network(scenario: Scenario) -> Mask:
    """Whether the largest network's correlation matrix is valid."""
    if scenario.index_correlation is None:
        return np.ones((), dtype=bool)
    return np.abs(scenario.index_correlation) < largest_index_correlation(scenario)


def enough_members(scenario: Scenario) -> Mask:
    """Whether networks are large enough for a ratio's small-sample test, if it has one."""
    if not (scenario.small_sample and scenario.has_ratio):
        return np.ones((), dtype=bool)
    return scenario.members * (1 - scenario.unobserved("member")) >= FEWEST_MEMBERS - 1e-9


def possible(scenario: Scenario) -> Mask:
    """Whether any outcomes have these means and these correlations."""
    (low, high), correlation = correlation_limits(scenario), index_correlation(scenario)
    conditions = [
        *(scenario.family(role).valid(scenario.effect_on(role)) for role in scenario.roles),
        (low - 1e-12 <= correlation) & (correlation <= high + 1e-12),
        *(scenario.family(role).valid(scenario.null(role)) for role in scenario.roles),
        fits_network(scenario),
        enough_members(scenario),
        scenario.icc <= np.minimum(*largest_icc_over_visits(scenario)) + 1e-12,
        scenario.contamination < scenario.adherence,
    ]
    if (b := scenario.baseline_correlation) is not None and scenario.baseline:
        low, high = baseline_correlation_limits(scenario)
        conditions.append((low < b) & (b < high))
    return np.asarray(reduce(np.logical_and, conditions))


def largest_factor(scenario: Scenario) -> Array:
    """Return the factor on both effects at which one runs out of room; inf if neither does."""

    def factor(role: Role) -> Array:
        direction, null = scenario.direction(role), scenario.null(role)
        room = scenario.family(role).room(direction) - direction * null
        return np.asarray(room / np.abs(scenario.effect_on(role) - null))

    with np.errstate(divide="ignore"):
        return np.asarray(reduce(np.minimum, map(factor, scenario.roles)))
