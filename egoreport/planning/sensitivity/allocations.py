"""What another allocation would save, over all arms and every primary outcome."""

from dataclasses import dataclass

import numpy as np

from egoreport.planning.plan import Plan
from egoreport.planning.size.enrolment import Enrolment, needed_arms
from egoreport.planning.size.results import whole
from egoreport.statistics.allocation import best_share
from egoreport.statistics.arrays import Array
from egoreport.statistics.costs import Goal
from egoreport.statistics.members import solve_members
from egoreport.vocabulary import Test

# Ratios of intervention to control that a randomisation list can use, the simplest first.
_SIMPLE = ((1, 1), (2, 1), (1, 2), (3, 2), (2, 3), (3, 1), (1, 3), (4, 3), (3, 4), (5, 2), (2, 5))


@dataclass(frozen=True)
class Alternative:
    """An allocation, the arms that reach the target with it, and the networks that it saves."""

    allocation: float
    enrolment: Enrolment
    saving: int


@dataclass(frozen=True)
class Allocations:
    """The best simple ratio from 1:3 to 3:1, and the optimum if that lies beyond and needs fewer.

    The planned allocation stands in for a simple ratio if none needs a network less before
    rounding. Either is None where it would leave the formula too few events. ``fewest_networks``
    is the plan's value of that name at the allocation as given, where the enrolled arms differ.
    """

    moderate: Alternative | None
    extreme: Alternative | None
    fewest_networks: dict[Test, int | None]


def compare_allocations(plan: Plan) -> Allocations:
    """Compare with the arms that the formulas need at the planned allocation."""
    others = (other.scenario for other in plan.other_outcomes if other.is_primary)
    goal = Goal(plan.study.design.primary, (plan.scenario, *others))

    def in_all_arms(share: Array) -> Array:
        return goal.networks(share) * plan.scenario.vary(allocation=share).enrolled_per_compared

    def alternative(share: float) -> Alternative | None:
        arms = needed_arms(goal.test, (each.vary(allocation=share) for each in goal.scenarios))
        enrolment = Enrolment.of(arms, plan.scenario)
        saving = plan.needed.networks - enrolment.networks
        trusted = goal.trusted(enrolment.allocation, enrolment.compared)
        return Alternative(share, enrolment, saving) if trusted else None

    shares = np.array([treated / (treated + control) for treated, control in _SIMPLE])
    needs = in_all_arms(shares)
    # Rounding adds under one network an arm, so only ratios that near the least can win.
    near = needs <= needs.min() + plan.enrolment.arms
    # A ratio that wins by rounding alone is no better than the planned one.
    planned = plan.study.design.allocation
    lower = needs <= in_all_arms(np.array(planned)) - 1
    tried = filter(None, map(alternative, shares[near & lower].tolist() or [planned]))
    moderate = max(tried, key=lambda each: each.saving, default=None)
    extreme = None
    if shares[needs.argmin()] in (0.25, 0.75):
        best = float(np.clip(np.round(best_share(in_all_arms, steps=16), 2), 0.01, 0.99))
        extreme = None if 0.25 <= best <= 0.75 else alternative(best)
    if extreme and extreme.saving <= max(moderate.saving if moderate else 0, 0):
        extreme = None
    rounded = plan.enrolment.allocation != plan.study.design.allocation
    fewest = {
        test: whole(solve_members(test, plan.scenario, plan.enrolment.compared).fewest_networks)
        for test, result in plan.tests.items()
        if rounded and result.fewest_networks
    }
    return Allocations(moderate, extreme, fewest)
