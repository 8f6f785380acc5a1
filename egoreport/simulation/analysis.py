"""Analyse simulated trials as the protocol would."""

from dataclasses import dataclass

import numpy as np

from egoreport.fitting.data import Estimates, People
from egoreport.fitting.roles import Fit, fit_roles
from egoreport.simulation.looks import Look
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.distributions import critical_value, joint_critical_value
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.vocabulary import Model, Test


@dataclass(frozen=True)
class Analysis:
    """The fit for each role that is measured, and the tests.

    Each test of one effect has its hypothesis, and ``alpha`` is the joint test's. In a monitored
    trial, ``looks`` are those before the last, whose critical value is ``last_boundary``. With
    ``counts_failures`` a trial whose fit fails counts as not rejecting; otherwise it is left out.
    """

    index: Fit | None
    member: Fit | None
    model: Model
    tests: tuple[Test, ...]
    hypotheses: dict[Test, Hypothesis]
    alpha: float
    small_sample: bool = False
    looks: tuple[Look, ...] = ()
    last_boundary: float | None = None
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
            looks = [self._excesses(self.fit(at.seen(people)), at.boundary) for at in self.looks]
            looks.append(self._excesses(self.fit(people), self.last_boundary))
        succeeded = np.isfinite(list(looks[-1].values())).all(axis=0)
        return np.asarray(succeeded), {
            test: np.logical_or.accumulate([look[test] > 0 for look in looks]) for test in looks[-1]
        }

    def _excesses(self, estimates: Estimates, boundary: float | None) -> dict[Test, Array]:
        """Return how far each Wald statistic is past its critical value; NaN if its fit failed."""
        excesses = {
            test: self._one_effect(estimates, hypothesis, boundary)
            for test, hypothesis in self.hypotheses.items()
        }
        if "joint" in self.tests:
            wald = estimates.covariance.squared_length(estimates.individual, estimates.spillover)
            freedom, factor = estimates.joint() if self.small_sample else (None, np.ones(()))
            freedom = None if freedom is None else np.maximum(freedom, 1)
            excesses["joint"] = wald * factor - joint_critical_value(self.alpha, freedom)
        if "conjunctive" in self.tests:  # An intersection-union test.
            excesses["conjunctive"] = np.minimum(excesses["individual"], excesses["spillover"])
        return excesses

    def _one_effect(
        self, estimates: Estimates, hypothesis: Hypothesis, boundary: float | None
    ) -> Array:
        weights, tails = hypothesis.weights, hypothesis.tails
        statistic = estimates.z(weights, hypothesis.null)
        statistic = np.abs(statistic) if tails == 2 else hypothesis.direction * statistic
        if boundary is not None:
            return np.asarray(statistic - boundary)
        freedom = np.maximum(estimates.freedom(weights), 1) if self.small_sample else None
        return np.asarray(statistic - critical_value(hypothesis.level, tails, freedom))
