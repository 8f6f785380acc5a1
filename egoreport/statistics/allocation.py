"""The share of indexes to treat, and the whole arms that a share implies."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import expit, logit

from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import contrast
from egoreport.statistics.covariance import arm_terms
from egoreport.statistics.power import achieved_power, reaches, required_networks
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import minimise, round_up
from egoreport.vocabulary import ALLOCATION_LIMITS, MIN_ARM, ONE_EFFECT_TESTS, Test


def optimal_allocation(test: Test, scenario: Scenario) -> Array:
    """Return the allocation that needs the fewest networks in all arms; NaN if none will do."""

    def total(share: Array) -> Array:
        shared = scenario.vary(allocation=share)
        return required_networks(test, shared) * shared.enrolled_per_compared

    if test in ONE_EFFECT_TESTS and not (
        scenario.small_sample or scenario.has_ratio or scenario.has_adherence
    ):
        weights = contrast(test, scenario.enrolled_members)
        treated, control = (np.sqrt(arm.of_contrast(weights)) for arm in arm_terms(scenario))
        best: Array = treated / (treated + control * math.sqrt(scenario.arms - 1))
    else:
        best = best_share(total)
    return np.where(np.isfinite(required_networks(test, scenario)), best, np.nan)


def best_share(loss: Callable[[Array], Array], steps: int = 32) -> Array:
    """Return the allocation that minimises ``loss``."""
    low, high = (logit(limit) for limit in ALLOCATION_LIMITS)
    return np.asarray(expit(minimise(lambda odds: loss(expit(odds)), low, high, steps)))


def power_of_arms(test: Test, scenario: Scenario, intervention: Any, control: Any) -> Array:
    """Return the power with these numbers of networks in the two arms."""
    total = intervention + control
    return achieved_power(test, scenario.vary(allocation=intervention / total), total)


def enrol(test: Test, scenario: Scenario) -> tuple[int, int]:
    """Return the (intervention, control) arms of one scenario: each share of K, rounded up."""
    networks, share = float(required_networks(test, scenario)), float(scenario.allocation)
    intervention, control = (max(int(round_up(p * networks)), MIN_ARM) for p in (share, 1 - share))
    # Rounding shifts the allocation, and with it the correlation and the degrees of freedom.
    for _ in range(100):
        if reaches(power_of_arms(test, scenario, intervention, control), scenario.power):
            break
        if intervention <= share * (intervention + control):
            intervention += 1
        else:
            control += 1
    return intervention, control


def split(networks: int, allocation: float, arms: int = 2) -> tuple[int, int]:
    """Return (each intervention arm, the control arm) of a fixed total, rounding half up."""
    compared = networks / (1 + (arms - 2) * allocation)
    intervention = math.floor(round(allocation * compared, 6) + 0.5)
    return intervention, networks - (arms - 1) * intervention
