"""The cheapest design that reaches the target, and the most powerful one within a budget.

Each search solves the problem with real arms for every whole number of members, then tries the
whole arms around the promising solutions.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from egoreport.statistics.allocation import best_share, power_of_arms
from egoreport.statistics.arrays import Array
from egoreport.statistics.events import enough_events
from egoreport.statistics.power import PowerFunction, reaches, required_networks
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import first_whole
from egoreport.vocabulary import MIN_ARM, Test

_SIZES_TRIED = 40
_WIDEST_WINDOW = 400


@dataclass(frozen=True)
class Prices:
    """What each index, each enrolled member and each delivery of the intervention costs."""

    per_index: float
    per_member: float
    per_intervention: float
    arms: int = 2
    member_recruitment: float = 1.0

    def of(self, members: Any, intervention: Any, control: Any) -> Any:
        """Return the cost of a trial with this many networks in each intervention arm."""
        network = self.per_index + members * self.member_recruitment * self.per_member
        treated = intervention * (self.arms - 1)
        return (treated + control) * network + treated * self.per_intervention


@dataclass(frozen=True)
class Goal:
    """A test that must reach its target for the scenario of every primary outcome."""

    test: Test
    scenarios: tuple[Scenario, ...]

    def with_members(self, members: Any) -> "Goal":
        """Return the goal for equal networks of this size."""
        return Goal(self.test, tuple(each.with_members(members) for each in self.scenarios))

    def networks(self, share: Any) -> Array:
        """Return the real K of the most demanding outcome."""
        needs = (required_networks(self.test, s.vary(allocation=share)) for s in self.scenarios)
        return reduce(np.maximum, needs)

    def power(self, intervention: Any, control: Any) -> Array:
        """Return the least of the outcomes' powers."""
        powers = (power_of_arms(self.test, s, intervention, control) for s in self.scenarios)
        return reduce(np.minimum, powers)

    def reached(self, intervention: Any, control: Any) -> Any:
        """Whether these arms are enough for every outcome."""
        return reaches(self.power(intervention, control), self.scenarios[0].power)

    def trusted(self, share: Any, networks: Any) -> Any:
        """Whether every outcome has enough events for its formula."""
        each = (enough_events(s.vary(allocation=share), networks) for s in self.scenarios)
        return reduce(np.logical_and, each)

    def merit(self, share: Array, networks: Array) -> Array:
        """Return the least power, with a term that separates powers that round to 1."""
        merits = []
        for scenario in self.scenarios:
            analysis = PowerFunction.of(scenario.vary(allocation=share))
            strength = np.log1p(networks * analysis.signal(self.test) ** 2)
            merits.append(analysis.power(self.test, networks) + 1e-10 * strength)
        return np.asarray(reduce(np.minimum, merits))


@dataclass(frozen=True)
class WholeDesign:
    """A number of members, and of networks in each arm."""

    members: float
    intervention: int
    control: int


def cost_curve(goal: Goal, prices: Prices, sizes: Array) -> tuple[Array, Array]:
    """Return, for each size, the least cost with real arms and the allocation that gives it."""
    equal = goal.with_members(sizes)

    def cost(share: Array) -> Array:
        return np.asarray(equal.networks(share) * prices.of(sizes, share, 1 - share))

    share = best_share(cost, steps=26)
    return np.where(equal.trusted(share, equal.networks(share)), cost(share), np.nan), share


def cheapest(
    goal: Goal, prices: Prices, sizes: Array, curve: tuple[Array, Array]
) -> WholeDesign | None:
    """Return the cheapest whole design that reaches the target, given the ``cost_curve``."""
    real_cost, share = curve
    floor = np.maximum(real_cost, prices.of(sizes, MIN_ARM, MIN_ARM))
    networks = real_cost / prices.of(sizes, share, 1 - share)
    # Rounding each arm up is always enough, so a size whose floor is above that cannot win.
    rounded = prices.of(sizes, share * networks + MIN_ARM + 1, (1 - share) * networks + MIN_ARM + 1)
    ceiling = float(np.min(rounded))
    if not np.isfinite(ceiling):
        return None
    tried = np.argsort(floor, kind="stable")[:_SIZES_TRIED]
    tried = tried[floor[tried] <= ceiling * (1 + 1e-12)]
    members, intervention = sizes[tried, None], _window((share * networks)[tried])
    equal = goal.with_members(members)

    def enough(control: Array) -> Any:
        return equal.reached(intervention, control)

    most = np.maximum(_affordable_controls(prices, ceiling, members, intervention), MIN_ARM)
    control = first_whole(enough, np.full_like(most, MIN_ARM - 1), most)
    cost = np.where(enough(control), prices.of(members, intervention, control), np.inf)
    tied = np.isfinite(cost) & (cost <= cost.min() * (1 + 1e-14))
    power = equal.power(intervention, control)
    return _best(np.where(tied, power, -np.inf), members, intervention, control)


def most_powerful(goal: Goal, prices: Prices, sizes: Array, budget: float) -> WholeDesign | None:
    """Return the most powerful whole design within the budget, if it buys any."""

    def merit(members: Array, share: Array, networks: Array) -> Array:
        return goal.with_members(members).merit(share, networks)

    def bought(share: Array) -> Array:
        return np.asarray(budget / prices.of(sizes, share, 1 - share))

    share = best_share(lambda share: -merit(sizes, share, bought(share)), steps=26)
    affordable = prices.of(sizes, MIN_ARM, MIN_ARM) <= budget
    rank = np.where(affordable, -merit(sizes, share, bought(share)), np.inf)
    tried = np.argsort(rank, kind="stable")[:_SIZES_TRIED]
    members, intervention = sizes[tried, None], _window((share * bought(share))[tried])
    most = _affordable_controls(prices, budget, members, intervention)
    control = np.maximum(most, MIN_ARM)
    score = merit(members, intervention / (intervention + control), intervention + control)
    return _best(np.where(most >= MIN_ARM, score, -np.inf), members, intervention, control)


def _window(centres: Array) -> Array:
    """Return whole arm sizes around each centre. The optimum is flat over about √K of them."""
    reach = int(min(10 + 4 * np.sqrt(centres.max()), _WIDEST_WINDOW))
    around = np.round(centres)[:, None] + np.arange(-reach, reach + 1)
    return np.asarray(np.maximum(around, MIN_ARM))


def _affordable_controls(prices: Prices, money: float, members: Array, treated: Array) -> Array:
    left = money - prices.of(members, treated, 0)
    return np.asarray(np.minimum(np.floor(left / prices.of(members, 0, 1) + 1e-9), 2.0**51))


def _best(score: Array, *design: Array) -> WholeDesign | None:
    at = np.argmax(score)
    if not np.isfinite(score.flat[at]):
        return None
    members, intervention, control = (np.broadcast_to(p, score.shape).flat[at] for p in design)
    return WholeDesign(float(members), int(intervention), int(control))
