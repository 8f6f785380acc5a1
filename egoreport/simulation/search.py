"""The smallest enrolment whose simulated power reaches a target.

Power is close to a straight line in √K on the probit scale. Each round simulates beside the place
where the line through the rounds so far meets the target, so no one round's noise picks the size.
The search is our own.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from egoreport.statistics.search import round_up
from egoreport.vocabulary import MIN_ARM

Arms = tuple[int, int]
# From the arms, the trials to draw and the round's number to the trials rejected and counted.
Simulate = Callable[[Arms, int, int], tuple[int, int]]

# Each round's trials, as a share of one simulation's. Small rounds find the neighbourhood.
ROUNDS = (0.25,) * 4 + (0.5,) * 6
_SCOUT, _MOST_SCOUTS = 0.1, 20
_NEAR, _THERE = 0.4, 0.05  # In probits: at 80% power, about 11 points and 1.4.
_BEND = 0.15  # How far the curve may be from a line, as a share of the distance from the target.
_LONGEST_STEP = 1.3  # The most that √K is multiplied or divided by, beyond the sizes tried.


@dataclass(frozen=True)
class _Round:
    """√K, and how many probits the power was above the target, with that number's variance."""

    root: float
    excess: float
    variance: float

    @classmethod
    def of(cls, arms: Arms, rejected: int, counted: int, target: float) -> "_Round":
        power = (rejected + 0.5) / (counted + 1) if counted else 0.01
        probit = float(ndtri(power))
        variance = power * (1 - power) / (counted + 1) * 2 * math.pi * math.exp(probit**2)
        excess = probit - float(ndtri(target))
        return cls(math.sqrt(sum(arms)), excess, variance + (_BEND * excess) ** 2)


def smallest_enrolment(
    simulate: Simulate, start: Arms, *, allocation: float, target: float, trials: int, most: int
) -> Arms | None:
    """Return the (intervention, control) arms, or None if it takes over ``most`` networks."""
    rounds: list[_Round] = []

    def play(arms: Arms, share: float) -> float:
        counts = simulate(arms, math.ceil(share * trials), len(rounds))
        rounds.append(_Round.of(arms, *counts, target))
        return _crossing(rounds, target) ** 2

    networks = play(start, _SCOUT)
    while not _found(rounds, _NEAR) and len(rounds) < _MOST_SCOUTS and networks <= most:
        below, above = neighbours(networks, allocation)
        networks = play(above if rounds[-1].excess < 0 else below, _SCOUT)
    for number, share in enumerate(ROUNDS):
        if networks > most:
            return None
        networks = play(neighbours(networks, allocation)[number % 2], share)
    arms = neighbours(networks, allocation)[1]
    return arms if _found(rounds, _THERE) and sum(arms) <= most else None


def neighbours(networks: float, allocation: float) -> tuple[Arms, Arms]:
    """Return the last enrolment with a total under ``networks``, and the first that has as many.

    An enrolment is each arm's share of some real K, rounded up. None is under the least allowed.
    """
    shares = allocation, 1 - allocation

    def arms(real: float) -> Arms:
        intervention, control = (max(int(round_up(p * real)), MIN_ARM) for p in shares)
        return intervention, control

    # An arm is about to grow where its share of K is whole.
    steps = {arms((math.floor(p * networks) + n) / p) for p in shares for n in range(-4, 3)}
    below = max((step for step in steps if sum(step) < networks), default=min(steps))
    return below, min(step for step in steps if sum(step) >= networks)


def _found(rounds: list[_Round], marginal: float) -> bool:
    """Whether the target has been approached or passed between, or the least trial exceeds it."""
    excesses = [each.excess for each in rounds]
    least = any(each.excess > 0 and each.root**2 < 2 * MIN_ARM + 0.5 for each in rounds)
    return least or min(map(abs, excesses)) < marginal or min(excesses) < 0 < max(excesses)


def _crossing(rounds: list[_Round], target: float) -> float:
    """Return the √K at which the weighted line meets the target."""
    root, excess, variance = np.array([(r.root, r.excess, r.variance) for r in rounds]).T
    weight = 1 / variance
    centre, height = (float(np.average(values, weights=weight)) for values in (root, excess))
    # Rounds at one size say nothing of the slope, so it leans on a z test's, give or take half.
    usual = max(float(ndtri(target)) + 2, 1) / centre
    trust = (2 / usual) ** 2
    products, squares = (weight @ ((root - centre) * x) for x in (excess, root - centre))
    slope = max(float((products + trust * usual) / (squares + trust)), usual / 4)
    reach = root.min() / _LONGEST_STEP, root.max() * _LONGEST_STEP
    return float(np.clip(centre - height / slope, *reach))
