"""The design effect: the networks that a test needs, over those it would need with no clustering.

With members only, in equal networks of n, it is 1 + (n − 1)ρ. Taking it as a ratio of two sizes,
so that every test and design has one, is our own definition. For a test of two effects it can be
below 1.
"""

from typing import Any

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.covariance import independence_moments, separate_moments
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import find_root
from egoreport.vocabulary import ICC_LIMITS, Test


def unclustered_networks(test: Test, scenario: Scenario) -> Array:
    """Return the real K of a z test at one look with no inflation, if people were uncorrelated."""
    return PowerFunction.of(_plain(scenario).vary(uncorrelated=True)).networks(test)


def design_effect(test: Test, scenario: Scenario) -> Array:
    """Return a test's design effect, or NaN if the test cannot succeed."""
    clustered = PowerFunction.of(_plain(scenario)).networks(test)
    with np.errstate(invalid="ignore"):
        return np.asarray(clustered / unclustered_networks(test, scenario))


def enrolled_design_effect(scenario: Scenario, icc: Any) -> Array:
    """Return the members' design effect at the enrolled sizes, before losses and adjustments."""
    enrolled = scenario.vary(network_loss=0.0, index_loss=0.0, member_loss=0.0, missed_visits=0.0)
    _, members, _, pairs = independence_moments(enrolled)
    if scenario.member.independence:
        return np.asarray(1 + icc * pairs / members)
    return np.asarray(members / separate_moments(enrolled, np.asarray(icc))[1])


def implied_icc(scenario: Scenario, design_effect: Any) -> Array:
    """Return the ICC that gives an ``enrolled_design_effect``, or NaN if none does."""
    icc = find_root(lambda rho: enrolled_design_effect(scenario, rho) - design_effect, *ICC_LIMITS)
    return np.where(np.asarray(design_effect) <= 1 + 1e-12, 0.0, icc)


def _plain(scenario: Scenario) -> Scenario:
    return scenario.vary(small_sample=False, looks=None, inflation=1.0)
