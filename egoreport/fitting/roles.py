"""The separate model: a fit for each role, joined through each network's influence on both.

Two estimates covary as their influence functions do. Using that to join fits of different kinds,
and giving a sum of both effects the smaller of their degrees of freedom, are our own choices.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from egoreport.fitting.data import Estimates, People, hotelling
from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import Covariance, Weights


@dataclass(frozen=True)
class Effect:
    """One role's effect in each trial; NaN where the fit failed.

    ``influence`` is (trial, network): how far each network moves the estimate.
    """

    estimate: Array
    variance: Array
    influence: Array
    freedom: Callable[[], Array]

    def beside(self, members: "Effect") -> Estimates:
        """Join this effect on indexes to the one on members, correlated as the influences are."""
        first, second = self.influence, members.influence
        with np.errstate(all="ignore"):
            lengths = (first**2).sum(axis=1) * (second**2).sum(axis=1)
            scale = np.sqrt(self.variance * members.variance / lengths)
        return self.joined(members, (first * second).sum(axis=1) * scale)

    def joined(self, members: "Effect", cross: Array) -> Estimates:
        """Join the two with this covariance. A sum of both has the smaller of their df."""

        def freedom(weights: Weights) -> Array:
            parts = zip((self, members), weights, strict=True)
            return np.asarray(np.min([part.freedom() for part, w in parts if w], axis=0))

        covariance = Covariance(self.variance, cross, members.variance)
        return Estimates(
            self.estimate, members.estimate, covariance, freedom, lambda: hotelling(freedom((1, 1)))
        )


class Fit(Protocol):
    """A method of analysis."""

    def pooled(self, people: People, *, small_sample: bool = False) -> Estimates:
        """Fit one model to indexes and members."""

    def role(self, people: People, *, small_sample: bool = False) -> Effect:
        """Compare the arms in people of one role."""


def fit_roles(
    people: People, index: Fit | None, member: Fit | None, *, small_sample: bool = False
) -> Estimates:
    """Fit each role by its own method. A role that has none is not measured, and gets NaN."""
    unknown = np.full(people.trials, np.nan)
    absent = Effect(unknown, unknown, unknown[:, None], lambda: unknown)
    first, second = (
        absent if fit is None else fit.role(people.only(who), small_sample=small_sample)
        for fit, who in ((index, people.is_index), (member, ~people.is_index))
    )
    return first.beside(second)
