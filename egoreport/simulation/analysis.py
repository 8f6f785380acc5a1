"""Analyse simulated trials as the protocol would."""

from dataclasses import dataclass

import numpy as np

from egoreport.fitting.data import Estimates, People
from egoreport.fitting.roles import Fit, fit_roles
from egoreport.simulation.looks import Look
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.contrasts import Weights, contrast
from egoreport.statistics.distributions import critical_value, joint_critical_value
from egoreport.vocabulary import ONE_EFFECT_TESTS, Model, Test


@dataclass(frozen=True)
class Analysis:
    """The fit for each role that is measured, and the tests.

    A one-sided test looks in the direction of the ``planned`` effects. ``alpha`` is the last
    look's nominal one, and ``looks`` are those before it. With ``counts_failures`` a trial whose
    fit fails counts as not rejecting; otherwise it is left out.
    """

    index: Fit | None
    member: Fit | None
    model: Model
    tests: tuple[Test, ...]
    planned: tuple[float, float]
    members: float
    alpha: float
    sides: int = 2
    small_sample: bool = False
    looks: tuple[Look, ...] = ()
    counts_failures: bool = False

    def fit(self, people: People) -> Estimates:
        """Fit the model that the protocol names."""
        if self.model == "pooled" and self.member:
            return self.member.pooled(people, small_sample=self.small_sample)
        return fit_roles(people, self.index, self.member, small_sample=self.small_sample)

    def decide(self, people: People) -> tuple[Mask, dict[Test, Mask]]:
        """Return in which trials the last fit succeeded, and whether each test has rejected.

        A test's mask is (look, trial). It is true from the first look at which the test rejects.
        """
        with np.errstate(all="ignore"):
            looks = [self._excesses(self.fit(look.seen(people)), look.alpha) for look in self.looks]
            looks.append(self._excesses(self.fit(people), self.alpha))
        succeeded = np.isfinite(list(looks[-1].values())).all(axis=0)
        return np.asarray(succeeded), {
            test: np.logical_or.accumulate([look[test] > 0 for look in looks]) for test in looks[-1]
        }

    def _excesses(self, estimates: Estimates, alpha: float) -> dict[Test, Array]:
        """Return how far each statistic is beyond its critical value; NaN if its fit failed."""
        excesses = {
            test: self._one_effect(estimates, contrast(test, self.members), alpha)
            for test in ONE_EFFECT_TESTS
            if test in self.tests
        }
        if "joint" in self.tests:
            wald = estimates.covariance.squared_length(estimates.individual, estimates.spillover)
            freedom, factor = estimates.joint() if self.small_sample else (None, np.ones(()))
            freedom = None if freedom is None else np.maximum(freedom, 1)
            excesses["joint"] = wald * factor - joint_critical_value(alpha, freedom)
        if "conjunctive" in self.tests:
            excesses["conjunctive"] = np.minimum(excesses["individual"], excesses["spillover"])
        return excesses

    def _one_effect(self, estimates: Estimates, weights: Weights, alpha: float) -> Array:
        statistic = estimates.z(weights)
        if self.sides == 2:
            statistic = np.abs(statistic)
        elif weights[0] * self.planned[0] + weights[1] * self.planned[1] < 0:
            statistic = -statistic
        freedom = np.maximum(estimates.freedom(weights), 1) if self.small_sample else None
        return np.asarray(statistic - critical_value(alpha, self.sides, freedom))
