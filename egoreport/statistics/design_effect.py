"""The design effect: the networks that a test needs, over those it would need with no clustering.

With members only, in equal networks of n, it is 1 + (n − 1)ρ. Taking it as a ratio of two sizes,
so that every test and design has one, is our own definition. For a test of two effects it can be
below 1.
"""

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import Test


def unclustered_networks(test: Test, scenario: Scenario) -> Array:
    """Return the real K of a z test at one look, if people in a network were uncorrelated."""
    return PowerFunction.of(_plain(scenario).vary(uncorrelated=True)).networks(test)


def design_effect(test: Test, scenario: Scenario) -> Array:
    """Return a test's design effect, or NaN if the test cannot succeed."""
    clustered = PowerFunction.of(_plain(scenario)).networks(test)
    with np.errstate(invalid="ignore"):
        return np.asarray(clustered / unclustered_networks(test, scenario))


def _plain(scenario: Scenario) -> Scenario:
    return scenario.vary(small_sample=False, looks=None)
