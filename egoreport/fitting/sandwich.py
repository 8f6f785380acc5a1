"""Sandwich covariances: sums of products of each network's influence on the estimates.

These are the cluster-robust standard errors of Liang and Zeger (Biometrika 1986;73:13-22). Taking
each arm's part of the variance as one of the two samples of Welch's t test is our own choice.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from egoreport.fitting.data import Estimates, hotelling
from egoreport.fitting.roles import Effect
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.contrasts import Covariance, Weights
from egoreport.statistics.distributions import welch_freedom


@dataclass(frozen=True)
class SandwichEffect(Effect):
    """``seen`` marks the networks with anyone in the role, and ``treated`` those in that arm."""

    seen: Mask
    treated: Mask

    @classmethod
    def of(cls, estimate: Array, influence: Array, seen: Mask, treated: Mask) -> Self:
        """Return the effect with its sandwich variance."""
        variance = (influence**2).sum(axis=1)
        return cls(
            estimate, variance, influence, lambda: _welch(influence, seen, treated), seen, treated
        )

    def beside(self, members: Effect) -> Estimates:
        """Join this effect on indexes to the one on members."""
        if isinstance(members, SandwichEffect):
            return sandwich_estimates(self, members)
        return super().beside(members)


def sandwich_estimates(index: SandwichEffect, member: SandwichEffect) -> Estimates:
    """Return both effects, with Welch's df for any weighted sum of them."""

    def freedom(weights: Weights) -> Array:
        parts = [(part, w) for part, w in zip((index, member), weights, strict=True) if w]
        influence = np.sum([w * part.influence for part, w in parts], axis=0)
        seen = np.any([part.seen for part, _ in parts], axis=0)
        return _welch(influence, np.asarray(seen), index.treated | member.treated)

    cross = (index.influence * member.influence).sum(axis=1)
    return Estimates(
        index.estimate,
        member.estimate,
        Covariance(index.variance, cross, member.variance),
        freedom,
        lambda: hotelling(np.minimum(freedom((1, 0)), freedom((0, 1)))),
    )


def _welch(influence: Array, seen: Mask, treated: Mask) -> Array:
    arms = treated, ~treated
    variances = [(influence[:, arm] ** 2).sum(axis=1) for arm in arms]
    return welch_freedom(variances, [seen[:, arm].sum(axis=1) for arm in arms])
