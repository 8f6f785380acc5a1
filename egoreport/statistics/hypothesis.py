"""What a test of one effect is about: its contrast, its null, its tails and its level."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import Weights, contrast
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import Test


@dataclass(frozen=True)
class Hypothesis:
    """The null hypothesis that a weighted sum of the two effects is ``null``.

    ``effect`` is that sum as planned, and ``direction`` is the side of the null, +1 or −1, on which
    it is sought. The test has the size ``level``, in that tail or in two ``tails`` together.
    """

    weights: Weights
    effect: Array
    null: Array
    direction: Array
    tails: int
    level: Array

    @classmethod
    def of(cls, test: Test, scenario: Scenario) -> "Hypothesis":
        """Return the hypothesis of the individual, the spillover or the overall test."""
        weights = contrast(test, scenario.members)
        effect = _sum(weights, scenario.individual, scenario.spillover)
        direction = np.where(effect < 0, -1.0, 1.0)
        return cls(weights, effect, np.zeros(()), direction, scenario.sides, scenario.alpha)

    @property
    def distance(self) -> Array:
        """How far the effect lies beyond the null, in the direction that is sought."""
        return np.asarray(self.direction * (self.effect - self.null))


def _sum(weights: Weights, individual: Any, spillover: Any) -> Array:
    """Return a weighted sum, or 0 if it cancels to rounding error."""
    first, second = weights[0] * individual, weights[1] * spillover
    cancels = np.abs(first + second) <= 1e-12 * (np.abs(first) + np.abs(second))
    return np.where(cancels, 0.0, first + second)
