"""What a test of one effect is about: its contrast, its null, its tails and its level."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.contrasts import Weights, contrast
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import Role, Test


@dataclass(frozen=True)
class Hypothesis:
    """The null hypothesis that a weighted sum of the two effects is ``null``.

    ``effect`` is that sum under full adherence, and ``estimand`` as randomised. ``direction`` is
    the side of the null, +1 or −1, on which it is sought. A test against a margin has only that
    tail, at the critical value of the study's ordinary tests. ``level`` is for its ``tails``
    together.
    """

    weights: Weights
    effect: Array
    estimand: Array
    null: Array
    direction: Array
    has_margin: bool
    tails: int
    level: Array

    @classmethod
    def of(cls, test: Test, scenario: Scenario) -> "Hypothesis":
        """Return the hypothesis of the individual, the spillover or the overall test."""
        weights = contrast(test, scenario.enrolled_members)
        effect = estimand = _sum(weights, scenario.individual, scenario.spillover)
        if scenario.has_adherence:
            estimand = _sum(weights, scenario.estimand("index"), scenario.estimand("member"))
        role: Role = "index" if test == "individual" else "member"
        if (margin := scenario.margin(role)) is not None:
            direction, level = scenario.direction(role), scenario.alpha / scenario.sides
            return cls(weights, effect, estimand, margin, direction, True, 1, level)
        direction, null = np.where(estimand < 0, -1.0, 1.0), np.zeros(())
        return cls(
            weights, effect, estimand, null, direction, False, scenario.sides, scenario.alpha
        )

    @property
    def distance(self) -> Array:
        """How far the estimand lies beyond the null, in the direction that is sought."""
        return np.asarray(self.direction * (self.estimand - self.null))

    @property
    def non_inferiority(self) -> Mask:
        """Whether "no effect" lies on the planned side of the margin."""
        return np.asarray(self.direction * self.null < 0)


def _sum(weights: Weights, individual: Any, spillover: Any) -> Array:
    """Return a weighted sum, or 0 if it cancels to rounding error."""
    first, second = weights[0] * individual, weights[1] * spillover
    cancels = np.abs(first + second) <= 1e-12 * (np.abs(first) + np.abs(second))
    return np.where(cancels, 0.0, first + second)
