"""Which scenarios are possible at all: the limits on means and correlations."""

from functools import reduce

import numpy as np

from egoreport.statistics.adjustments import adjustment
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.variances import index_correlation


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
    if scenario.visit_correlation is None:
        return bound
    return np.asarray(np.minimum(bound, scenario.visit_correlation))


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


def possible(scenario: Scenario) -> Mask:
    """Whether any outcomes have these means and these correlations."""
    (low, high), correlation = correlation_limits(scenario), index_correlation(scenario)
    conditions = [
        *(scenario.family(role).valid(scenario.effect_on(role)) for role in scenario.roles),
        (low - 1e-12 <= correlation) & (correlation <= high + 1e-12),
        fits_network(scenario),
    ]
    if scenario.visit_correlation is not None:
        conditions.append(scenario.icc <= scenario.visit_correlation + 1e-12)
    return np.asarray(reduce(np.logical_and, conditions))


def largest_factor(scenario: Scenario) -> Array:
    """Return the factor on both effects at which one runs out of room; inf if neither does."""
    effects = {role: scenario.effect_on(role) for role in scenario.roles}
    with np.errstate(divide="ignore"):
        factors = [scenario.family(role).room(e) / np.abs(e) for role, e in effects.items()]
    return np.asarray(reduce(np.minimum, factors))
