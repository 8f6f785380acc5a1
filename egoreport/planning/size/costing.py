"""The planned design's cost, beside the cheapest design and the best that a budget buys."""

import math
from dataclasses import dataclass

import numpy as np

from egoreport.planning.size.enrolment import Enrolment, needed_arms
from egoreport.statistics import costs
from egoreport.statistics.arrays import Array
from egoreport.statistics.scenario import Scenario
from egoreport.study.others import other_studies
from egoreport.study.schema import Study

DEFAULT_MAX_MEMBERS = 30


@dataclass(frozen=True)
class CostedDesign:
    """A design with its cost and the primary test's power."""

    members: float
    enrolment: Enrolment
    cost: float
    power: float
    reaches_target: bool


@dataclass(frozen=True)
class Costing:
    """The designs compared. The searches take equal sizes, so savings are against such a plan.

    ``equal_size_plan`` is the plan with sizes as equal as the mean allows, if that differs.
    ``curve`` is the least cost, before rounding, for 1, 2, ... ``max_members`` members, and NaN
    where the formulas give none. Where the members cannot vary it has one value, the plan's size.
    """

    planned: CostedDesign
    equal_size_plan: CostedDesign | None
    cheapest: CostedDesign | None
    within_budget: CostedDesign | None
    saving: float | None
    max_members: int
    curve: Array


def compare_costs(study: Study, primaries: tuple[Scenario, ...], enrolment: Enrolment) -> Costing:
    """Cost the plan, and search for designs that are better for every primary outcome."""
    given, scenario = study.costs, primaries[0]
    goal = costs.Goal(study.design.primary, primaries)
    prices = costs.Prices(
        given.per_index,
        given.per_member,
        given.per_intervention,
        scenario.arms,
        float(scenario.member_recruitment),
    )
    outcomes = (study, *(other.study for other in other_studies(study) if other.primary))
    sized = all(own.can_vary_members for own in outcomes)
    largest = given.max_members or max(DEFAULT_MAX_MEMBERS, math.ceil(scenario.members))
    sizes = np.arange(1.0, largest + 1) if sized else scenario.members[None]

    def costed(design: costs.Goal, arms: tuple[int, int]) -> CostedDesign:
        main, power = design.scenarios[0], float(design.power(*arms))
        mean, enough = float(main.members), bool(design.reached(*arms))
        return CostedDesign(mean, Enrolment.of(arms, main), prices.of(mean, *arms), power, enough)

    def found(design: costs.WholeDesign | None) -> CostedDesign | None:
        if design is None:
            return None
        equal, arms = goal.with_members(design.members), (design.intervention, design.control)
        return costed(equal, arms) if equal.trusted(arms[0] / sum(arms), sum(arms)) else None

    arms = enrolment.intervention, enrolment.control
    planned, equal = costed(goal, arms), None
    if scenario.size_shares is not None:
        evened = goal.with_members(scenario.members)
        own = arms if study.design.networks else needed_arms(goal.test, evened.scenarios)
        equal = costed(evened, own)
    cost, share = costs.cost_curve(goal, prices, sizes)
    sound = np.isfinite(cost)
    cheapest = bought = None
    if sound.any():
        cheapest = found(costs.cheapest(goal, prices, sizes[sound], (cost[sound], share[sound])))
    if given.budget and sound.any():
        bought = found(costs.most_powerful(goal, prices, sizes[sound], given.budget))
    saving = (equal or planned).cost - cheapest.cost if cheapest else None
    return Costing(planned, equal, cheapest, bought, saving, largest, cost)
