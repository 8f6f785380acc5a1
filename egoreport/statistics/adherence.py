"""What non-adherence and contamination do to an analysis by arm as randomised.

Each arm is a mixture, in which a share w gets the intervention. For a role whose control and
treated means are c and t, with the variances V(c) and V(t), the law of total variance gives

    within = (1 − w)V(c) + wV(t)        between = w(1 − w)(t − c)²

Where a network adheres as one, all its people share the part between. Σ has one ICC for both arms,
so the arms' covariances and variances are pooled with the weights that they have in Σ. That pooling
is our own approximation, and docs/methods/validation.md holds it against simulation.
"""

from dataclasses import dataclass

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.scenario import Scenario
from egoreport.vocabulary import Role


@dataclass(frozen=True)
class Mixture:
    """One role in one arm. Its parts are on the scale of the analysis.

    ``gap`` is the signed square root of the variance between adherers and the rest.
    """

    within: Array
    gap: Array
    link_variance: Array

    @property
    def total(self) -> Array:
        """The variance within and between, together."""
        return np.asarray(self.within + self.gap**2)


Arms = tuple[Mixture, ...]


def mixtures(scenario: Scenario, role: Role, adjustment: Array) -> Arms:
    """Return a role's (intervention, control) arm, given the factor on a person's variance."""
    family = scenario.family(role)
    control, control_variance = family.moments(0.0)
    treated, treated_variance = family.moments(scenario.effect_on(role))

    def arm(share: Array, effect: Array) -> Mixture:
        mean, variance = family.moments(effect)
        slope = family.link.slope(mean)
        within = ((1 - share) * control_variance + share * treated_variance) * adjustment
        gap = np.sqrt(share * (1 - share)) * (treated - control)
        excess = (within + gap**2) / variance  # Over a group with this mean that is no mixture.
        return Mixture(within / slope**2, gap / slope, family.link_variance(effect) * excess)

    shares = scenario.adherence, scenario.contamination
    with np.errstate(all="ignore"):
        return tuple(map(arm, shares, scenario.arm_effects(role)))


def mixed_correlation(scenario: Scenario, correlation: Array, first: Arms, second: Arms) -> Array:
    """Return what the correlation of two people in a network becomes, given their roles' arms."""
    together = scenario.adherence_by == "network"
    covariance = variance = np.zeros(())
    shares = scenario.allocation, 1 - scenario.allocation
    with np.errstate(all="ignore"):
        for one, other, share in zip(first, second, shares, strict=True):
            within = correlation * np.sqrt(one.within) * np.sqrt(other.within)
            covariance = covariance + (within + together * one.gap * other.gap) / share
            variance = variance + np.sqrt(one.total) * np.sqrt(other.total) / share
        return np.asarray(covariance / variance)
