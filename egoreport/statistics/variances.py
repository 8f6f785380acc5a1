"""Each group's variance as the analysis meets it."""

from dataclasses import dataclass

from egoreport.statistics.adjustments import adjustment
from egoreport.statistics.arrays import Array
from egoreport.statistics.scenario import Scenario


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
    """Return what the analysis is left with."""
    left = adjustment(scenario)

    def arm(individual: Array | float, spillover: Array | float) -> tuple[Array, Array]:
        index, member = (
            scenario.index.link_variance(individual),
            scenario.member.link_variance(spillover),
        )
        return index * left.variance, member * left.variance

    kept = 0.0 if scenario.uncorrelated else 1.0
    return GroupVariances(
        kept * left.of_correlation(scenario.icc),
        kept * left.of_correlation(index_correlation(scenario)),
        arm(scenario.individual, scenario.spillover),
        arm(0.0, 0.0),
    )


def index_correlation(scenario: Scenario) -> Array:
    """Return the correlation of an index with a member, at one visit."""
    return scenario.icc if scenario.index_correlation is None else scenario.index_correlation
