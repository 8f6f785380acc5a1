"""What the pooled model risks if untreated indexes differ from untreated members."""

from dataclasses import replace
from typing import Any

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.covariance import independence_moments, pooled_moments
from egoreport.statistics.power import PARTS, PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.variances import group_variances
from egoreport.vocabulary import Test


def bias(scenario: Scenario, gap: Any) -> tuple[Array, Array]:
    """Return how far the two estimates are off when indexes' mean exceeds members' by ``gap``.

    Each role has its own mean in the intervention arm. The control arm's one mean lies between
    the two roles', at the indexes' share of its weight.
    """
    if scenario.member.independence:
        indexes, members, *_ = independence_moments(scenario)
    else:
        indexes, members, _ = pooled_moments(scenario, group_variances(scenario).icc)
    share = indexes / (indexes + members)
    return np.asarray(gap * (1 - share)), np.asarray(-gap * share)


def type_1_errors(scenario: Scenario, networks: Any, gap: Any) -> dict[Test, Array]:
    """Return each effect's chance of a false positive; if one-sided, for the gap's worse sign."""
    null = PowerFunction.of(scenario.with_effects_times(0.0)).textbook()
    individual, spillover = bias(scenario, gap)
    misled = replace(null, scenario=scenario.vary(individual=individual, spillover=spillover))
    return {test: misled.power(test, networks) for test in PARTS}
