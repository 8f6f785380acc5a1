"""What Σ is made of, in the terms in which the report's methods write it."""

from dataclasses import dataclass

import numpy as np

from egoreport.statistics import adjustments, covariance, sizes
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.variances import group_variances, index_correlation
from egoreport.vocabulary import Role


@dataclass(frozen=True)
class Group:
    """One role in one arm. ``events`` are those expected of one observation.

    ``variance`` is one person's on the scale of the analysis, after visits, covariates and
    non-adherence. ``slope`` is its log's in the group's effect.
    """

    role: Role
    intervention: bool
    mean: float
    events: float | None
    variance: float
    slope: float


@dataclass(frozen=True)
class Reduction:
    """What visits and then covariates leave of a variance, and the correlations in between.

    ``reciprocal`` is E[1/M | M ≥ 1] for the M visits made. ``adjusted`` has both correlations
    after the covariates too.
    """

    reciprocal: float
    visits: float
    icc: float
    index_correlation: float
    covariates: float
    adjusted: tuple[float, ...]


@dataclass(frozen=True)
class EffectiveSize:
    """The independent people with an outcome that one enrolled network is equivalent to.

    ``controls`` counts both roles together, as the pooled model's control arm does. ``cross`` is
    the covariance of the two roles' means at unit variance. ``moments`` are the expectations behind
    these. ``unobserved`` is a role's share with no outcome, if any, in a network that is kept. The
    networks are ``complete`` if all have the same people measured, and are lost only whole.
    """

    complete: bool
    indexes: float
    members: float
    cross: float
    controls: float
    moments: tuple[float, ...]
    unobserved: dict[Role, float]


def groups(scenario: Scenario) -> tuple[Group, ...]:
    """Return each measured role's intervention group, then its control group."""
    left = group_variances(scenario)

    def group(role: Role, intervention: bool) -> Group:
        family, effect = scenario.family(role), scenario.arm_effects(role)[not intervention]
        variance = (left.intervention if intervention else left.control)[role == "member"]
        events = family.events(effect)
        return Group(
            role,
            intervention,
            float(family.mean(effect)),
            None if events is None else float(events),
            float(variance),
            float(family.log_variance_slope(effect)),
        )

    return tuple(group(role, arm) for role in scenario.roles for arm in (True, False))


def reduction(scenario: Scenario) -> Reduction:
    """Return the steps from one observation to a person's adjusted mean."""
    visits = adjustments.for_visits(scenario)
    icc = visits.of_correlation(scenario.icc)
    covariates = adjustments.for_covariates(scenario, icc)
    between = icc, visits.of_correlation(index_correlation(scenario))
    return Reduction(
        reciprocal=float(adjustments.mean_reciprocal(scenario)),
        visits=float(visits.variance),
        icc=float(between[0]),
        index_correlation=float(between[1]),
        covariates=float(covariates.variance),
        adjusted=tuple(float(covariates.of_correlation(each)) for each in between),
    )


def effective_size(scenario: Scenario) -> EffectiveSize:
    """Return a network's effective size under the scenario's model, sizes and losses."""
    left, (treated, control) = group_variances(scenario), covariance.arm_terms(scenario)
    index, member = left.intervention
    if scenario.member.independence:
        moments = covariance.independence_moments(scenario)
    elif scenario.model == "pooled":
        moments = covariance.pooled_moments(scenario, left.icc)
    else:
        moments = covariance.separate_moments(scenario, left.icc)
    losses: dict[Role, float] = {
        "index": float(scenario.unobserved("index")),
        "member": float(scenario.unobserved("member")),
    }
    equal = "member" not in scenario.roles or max(sizes.enrolled_shares(scenario)) == 1
    return EffectiveSize(
        equal and not any(losses.values()),
        float(index / treated.individual),
        float(member / treated.spillover),
        float(treated.cross / np.sqrt(index) / np.sqrt(member)),
        float(left.control[1] / control.spillover),
        tuple(map(float, moments)),
        {role: loss for role, loss in losses.items() if loss},
    )
