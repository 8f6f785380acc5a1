"""The degrees of freedom that a planned trial's t and F tests are expected to have.

===========================  ===================  =================================================
Analysis                     Test                 Degrees of freedom
===========================  ===================  =================================================
Pooled mixed model           one effect           Satterthwaite's, in satterthwaite.py
                             joint                two uncorrelated contrasts' values, combined
Separate mixed models        individual           Student's: the indexes observed, less 2
                             spillover            Satterthwaite's, for the members alone
                             overall              the smaller of those two
                             joint                Hotelling's: the smaller, less 1
GEE of a difference          one effect           Welch's, for the sum of the two arms' variances
                             joint                Hotelling's: the smaller, less 1
GEE of a ratio               spillover            the networks with an outcome, less 2
===========================  ===================  =================================================

The pooled rules are those of the R package lmerTest (``contest1D`` and ``contestMD``). Welch's is
that of ``scipy.stats.ttest_ind(equal_var=False)``. Hotelling's two-sample T² on two means, with a
covariance estimated on ν df, is a multiple of F on 2 and ν − 1. Taking the smaller of two values
for ν is our own cautious choice, and is exact for mixed models of equal networks with no losses.
"""

from collections.abc import Callable

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import contrast
from egoreport.statistics.covariance import arm_terms, covariance
from egoreport.statistics.distributions import pool_freedom, welch_freedom
from egoreport.statistics.satterthwaite import Satterthwaite
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.sizes import expect
from egoreport.vocabulary import EFFECT_ON, Role, Test

# From a test and a number of networks to the (denominator) degrees of freedom.
DegreesOfFreedom = Callable[[Test, Array], Array]


def planned_df(scenario: Scenario) -> DegreesOfFreedom:
    """Return the degrees of freedom of the scenario's analysis. They are never below 1."""
    if scenario.has_ratio:
        df = _networks_less_two(scenario)
    elif all(scenario.family(role).sandwich for role in scenario.roles):
        df = _sandwich(scenario)
    else:
        df = _pooled(scenario) if scenario.model == "pooled" else _separate(scenario)
    return lambda test, networks: np.clip(np.nan_to_num(df(test, networks)), 1, 1e9)


def _networks_less_two(scenario: Scenario) -> DegreesOfFreedom:
    (observed,) = expect(scenario, np.zeros(()), lambda _, members, icc: [1.0 * (members > 0)])
    return lambda _, networks: networks * observed - 2


def _pooled(scenario: Scenario) -> DegreesOfFreedom:
    model = Satterthwaite.of(scenario, with_indexes=True)
    uncorrelated = covariance(scenario).principal_axes()

    def df(test: Test, networks: Array) -> Array:
        if test == "joint":
            return pool_freedom(*(model.freedom(weights, networks) for weights in uncorrelated))
        return model.freedom(contrast(test, scenario.enrolled_members), networks)

    return df


def _separate(scenario: Scenario) -> DegreesOfFreedom:
    own_fit = {EFFECT_ON[role]: _of_role(scenario, role) for role in scenario.roles}

    def df(test: Test, networks: Array) -> Array:
        if test in own_fit:
            return own_fit[test](test, networks)
        smaller = np.minimum(*(of_fit(effect, networks) for effect, of_fit in own_fit.items()))
        return np.asarray(smaller - 1 if test == "joint" else smaller)

    return df


def _of_role(scenario: Scenario, role: Role) -> DegreesOfFreedom:
    """Return the degrees of freedom of a fit to one role alone."""
    if scenario.family(role).sandwich:
        return _sandwich(scenario)
    if role == "index":
        observed = (1 - scenario.network_loss) * (1 - scenario.unobserved("index"))
        return lambda _, networks: networks * observed - 2
    members = Satterthwaite.of(scenario, with_indexes=False)
    return lambda test, networks: members.freedom(
        contrast(test, scenario.enrolled_members), networks
    )


def _sandwich(scenario: Scenario) -> DegreesOfFreedom:
    """Each arm's variance is estimated from those of its networks that bear on the effect."""
    arms = arm_terms(scenario)
    shares = scenario.allocation, 1 - scenario.allocation
    with_index, with_members = expect(
        scenario,
        scenario.icc,
        lambda indexes, members, _: [np.full_like(members, indexes), 1.0 * (members > 0)],
    )
    informative = {
        "individual": with_index,
        "spillover": with_members,
        "overall": np.maximum(with_index, with_members),  # At least this many have either.
    }

    def df(test: Test, networks: Array) -> Array:
        if test == "joint":
            smaller = np.minimum(df("individual", networks), df("spillover", networks))
            return np.asarray(smaller - 1)
        weights = contrast(test, scenario.enrolled_members)
        variances = [arm.of_contrast(weights) / p for arm, p in zip(arms, shares, strict=True)]
        return welch_freedom(variances, [networks * p * informative[test] for p in shares])

    return df
