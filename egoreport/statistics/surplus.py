"""How far a test is from its target power, as cheaply as a search over many sizes needs it."""

from dataclasses import replace
from typing import Any

import numpy as np

from egoreport.statistics import distributions
from egoreport.statistics.arrays import Array
from egoreport.statistics.power import PowerFunction, tolerance
from egoreport.statistics.validity import enough_members, fits_network
from egoreport.vocabulary import Test

# A surplus that is screened is still exact where it is this near to 0, or nearer.
NEAR = 0.03


def surplus(analysis: PowerFunction, test: Test, networks: Any, *, screened: bool = False) -> Array:
    """Return a value that is 0 at the target power, and rises with power at about its rate.

    If ``screened``, a value that is clearly above or below 0 may be only a bound on the true one.
    It is −1 in a network too large for the index's correlation, or too small for its test.
    """
    target = analysis.scenario.power
    if test == "conjunctive" and screened:
        value = _screened(analysis, networks)
    elif _by_signal(analysis, test):
        value = np.sqrt(networks) * analysis.signal(test) / analysis.needed_signal(test) - 1
    else:
        value = analysis.power(test, networks) - target
    return np.where(fits_network(analysis.scenario) & enough_members(analysis.scenario), value, -1)


def least_surplus(analysis: PowerFunction, test: Test) -> Any:
    """Return the surplus, just under 0, at which a power still counts as reaching its target."""
    target = analysis.scenario.power
    if not _by_signal(analysis, test):
        return -tolerance(target)
    lenient = replace(analysis, scenario=analysis.scenario.vary(power=target - tolerance(target)))
    return lenient.needed_signal(test) / analysis.needed_signal(test) - 1


def _by_signal(analysis: PowerFunction, test: Test) -> bool:
    """Whether power is a function of the signal alone, so that no distribution is needed."""
    plain = not (analysis.df or analysis.boundary or (analysis.delta_method and test != "joint"))
    return plain and test != "conjunctive"


def _screened(analysis: PowerFunction, networks: Any) -> Array:
    """Both tests reject less often than either does, and as often as Bonferroni's bound says."""
    first_part, second_part = analysis.conjunctive_limits(networks)
    limits, sides = first_part + second_part, len(first_part)
    target, r, *limits = np.broadcast_arrays(
        analysis.scenario.power, analysis.aligned_correlation(), *limits
    )
    first, second = map(distributions.either_tail, (limits[:sides], limits[sides:]))
    most, least = np.minimum(first, second) - target, first + second - 1 - target
    value, near = np.where(least > 0, least, most), (most > -NEAR) & (least <= 0)
    limits = [limit[near] for limit in limits]
    value[near] = distributions.both_reject(limits[:sides], limits[sides:], r[near]) - target[near]
    return np.asarray(value)
