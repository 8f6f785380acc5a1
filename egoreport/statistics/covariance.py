"""From a design to Σ: K times the covariance of the estimates of the two effects.

Every test and solver works from Σ alone, so a new kind of design is a new function here. Below,
i and j are the indexes and members observed in a network, and ρ is the ICC.
"""

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import Covariance
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.sizes import expect
from egoreport.statistics.variances import GroupVariances, group_variances

Arms = tuple[Covariance, Covariance]
# Stands for no members at all, so that a variance which no test uses is still finite.
_NOBODY = 1e-60


def covariance(scenario: Scenario) -> Covariance:
    """Return Σ."""
    return combine(*arm_terms(scenario), scenario.allocation)


def combine(intervention: Covariance, control: Covariance, allocation: Array) -> Covariance:
    """Return Σ from the arms' terms: the arms are independent, so their covariances add."""
    return intervention.over(allocation).plus(control.over(1 - allocation))


def arm_terms(scenario: Scenario) -> Arms:
    """Return each arm's covariance of (index mean, member mean), for one network of that arm."""
    outcome = group_variances(scenario)
    if scenario.member.independence:
        model = _independent
    else:
        model = _pooled if scenario.model == "pooled" else _separate
    intervention, control = model(scenario, outcome)
    return _rescale(intervention, *outcome.intervention), _rescale(control, *outcome.control)


def pooled_moments(scenario: Scenario, icc: Array) -> list[Array]:
    """Return E[i/d], E[j/d] and E[ijρ/((1 − ρ)d)], where d = 1 + (i + j − 1)ρ."""

    def terms(i: float, j: Array, rho: Array) -> list[Array]:
        d = 1 + (i + j - 1) * rho
        return [i / d, j / d, i * j * rho / ((1 - rho) * d)]

    return expect(scenario, icc, terms)


def separate_moments(scenario: Scenario, icc: Array) -> list[Array]:
    """Return E[i], E[w] and E[iw], where w = j/(1 + (j − 1)ρ)."""

    def terms(i: float, j: Array, rho: Array) -> list[Array]:
        w = j / (1 + (j - 1) * rho)
        return [np.full_like(w, i), w, i * w]

    return expect(scenario, icc, terms)


def independence_moments(scenario: Scenario) -> list[Array]:
    """Return E[i], E[j], E[ij] and E[j(j − 1)]."""

    def terms(i: float, j: Array, _: Array) -> list[Array]:
        return [np.full_like(j, i), j, i * j, j * (j - 1)]

    return expect(scenario, np.zeros(()), terms)


def _pooled(scenario: Scenario, outcome: GroupVariances) -> Arms:
    """Invert each arm's information, at unit variance.

    With the pooled moments (a, b, c), it is [[a + c, −c], [−c, b + c]] for the intervention
    arm's two means and a + b for the control arm's one. In this form nothing cancels.
    """
    a, b, c = pooled_moments(scenario, outcome.icc)
    determinant = a * b + c * (a + b)
    shared = 1 / (a + b)
    intervention = Covariance((b + c) / determinant, c / determinant, (a + c) / determinant)
    return intervention, Covariance(shared, shared, shared)


def _separate(scenario: Scenario, outcome: GroupVariances) -> Arms:
    indexes, members, both = separate_moments(scenario, outcome.icc)
    members = np.maximum(members, _NOBODY)
    arm = Covariance(1 / indexes, outcome.correlation * both / (indexes * members), 1 / members)
    return arm, arm


def _independent(scenario: Scenario, outcome: GroupVariances) -> Arms:
    """Return the sandwich of a fit that weighs everyone alike, at unit variance.

    The variance of a group's mean is that of its total in a network, over its squared size.
    """
    indexes, members, both, pairs = independence_moments(scenario)
    members = np.maximum(members, _NOBODY)
    total, cross = members + pairs * outcome.icc, outcome.correlation * both
    arm = Covariance(1 / indexes, cross / (indexes * members), total / members**2)
    if scenario.model == "separate":
        return arm, arm
    shared = (indexes + 2 * cross + total) / (indexes + members) ** 2
    return arm, Covariance(shared, shared, shared)


def _rescale(unit: Covariance, index: Array, member: Array) -> Covariance:
    cross = unit.cross * np.sqrt(index) * np.sqrt(member)
    return Covariance(unit.individual * index, cross, unit.spillover * member)
