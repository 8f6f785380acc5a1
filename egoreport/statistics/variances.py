"""Each group's variance as the analysis meets it."""

from dataclasses import dataclass

from egoreport.statistics.adherence import mixed_correlation, mixtures
from egoreport.statistics.adjustments import adjustment
from egoreport.statistics.arrays import Array
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import ROLES


@dataclass(frozen=True)
class GroupVariances:
    """The correlations, and the (index, member) link variances in each arm, after adjustment.

    ``icc`` is between two members, and ``correlation`` between an index and a member.
    """

    icc: Array
    correlation: Array
    intervention: tuple[Array, Array]
    control: tuple[Array, Array]


def group_variances(scenario: Scenario) -> GroupVariances:
    """Return what the analysis meets, after visits, covariates and non-adherence."""
    left = adjustment(scenario)
    icc, correlation = map(left.of_correlation, (scenario.icc, index_correlation(scenario)))
    if scenario.has_adherence:
        index, member = (mixtures(scenario, role, left.variance) for role in ROLES["both"])
        icc = mixed_correlation(scenario, icc, member, member)
        correlation = mixed_correlation(scenario, correlation, index, member)
        by_role = [[arm.link_variance for arm in arms] for arms in (index, member)]
    else:
        by_role = [
            [
                scenario.family(role).link_variance(e) * left.variance
                for e in scenario.arm_effects(role)
            ]
            for role in ROLES["both"]
        ]
    kept = 0.0 if scenario.uncorrelated else 1.0
    intervention, control = zip(*by_role, strict=True)
    return GroupVariances(kept * icc, kept * correlation, intervention, control)


def index_correlation(scenario: Scenario) -> Array:
    """Return the correlation of an index with a member, at one visit."""
    return scenario.icc if scenario.index_correlation is None else scenario.index_correlation
