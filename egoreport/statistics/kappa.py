"""The SD of a z statistic whose standard error moves with its estimate.

On a ratio scale the statistic is √K·f(θ̂), where f(θ) = c'Δ/√(c'Σ(θ)c), θ holds each group's mean on
that scale, and Δ is the effects less any margins. By the delta method its SD is κ = √(∇f'C∇f),
where C is K times the covariance of θ̂. The textbook formula takes κ = 1; this correction is our
own.
"""

from dataclasses import dataclass

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import Covariance, Weights
from egoreport.statistics.covariance import Arms
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import ROLES


@dataclass(frozen=True)
class DeltaMethod:
    """For each arm: its part of Σ, and the slope of each role's log variance in its mean."""

    parts: Arms
    slopes: tuple[Weights, Weights]
    effects: Weights

    @classmethod
    def of(cls, scenario: Scenario, arms: Arms) -> "DeltaMethod":
        """Work these out from the scenario's ``arm_terms``."""
        share, roles = scenario.allocation, ROLES["both"]
        index, member = (
            map(scenario.family(role).log_variance_slope, scenario.arm_effects(role))
            for role in roles
        )
        treated, control = zip(index, member, strict=True)
        individual, spillover = (scenario.estimand(role) - scenario.null(role) for role in roles)
        parts = arms[0].over(share), arms[1].over(1 - share)
        return cls(parts, (treated, control), (individual, spillover))

    def kappa(self, weights: Weights) -> Array:
        """Return the SD of a contrast's z statistic."""
        gradient = self.gradient(weights)
        return np.sqrt(self._product(gradient, gradient))

    def correlation(self) -> Array:
        """Return the correlation of the individual and the spillover z statistics."""
        first, second = self.gradient((1.0, 0.0)), self.gradient((0.0, 1.0))
        pairs = (first, first), (first, second), (second, second)
        return Covariance(*(self._product(*pair) for pair in pairs)).correlation

    def gradient(self, weights: Weights) -> list[Weights]:
        """Return ∇f in each arm's two means. In the pooled control arm the two move as one."""
        variance = self.parts[0].plus(self.parts[1]).of_contrast(weights)
        half_ratio = (weights[0] * self.effects[0] + weights[1] * self.effects[1]) / (2 * variance)
        gradient = []
        for sign, part, slopes in zip((1, -1), self.parts, self.slopes, strict=True):
            index, member = (
                weight * (sign - half_ratio * slope * share) / np.sqrt(variance)
                for weight, slope, share in zip(weights, slopes, part.times(weights), strict=True)
            )
            gradient.append((index, member))
        return gradient

    def _product(self, first: list[Weights], second: list[Weights]) -> Array:
        spanned = [part.times(arm) for part, arm in zip(self.parts, second, strict=True)]
        pairs = zip(first, spanned, strict=True)
        return np.asarray(sum(a[0] * b[0] + a[1] * b[1] for a, b in pairs))
