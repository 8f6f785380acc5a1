"""What repeated visits, a baseline and covariates leave of an outcome's variance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import comb

from egoreport.statistics.arrays import Array
from egoreport.statistics.scenario import Scenario


@dataclass(frozen=True)
class Adjustment:
    """The factors on a person's variance, and on the covariance of two people in a network."""

    variance: Array
    covariance: Array

    def of_correlation(self, correlation: Array) -> Array:
        """Return what a correlation between two people becomes."""
        return np.asarray(correlation * self.covariance / self.variance)


def adjustment(scenario: Scenario) -> Adjustment:
    """Return both steps together. The covariates explain their shares of a person's mean."""
    visits = for_visits(scenario)
    covariates = for_covariates(scenario, visits.of_correlation(scenario.icc))
    return Adjustment(
        visits.variance * covariates.variance, visits.covariance * covariates.covariance
    )


def for_covariates(scenario: Scenario, icc: Array) -> Adjustment:
    """Shrink the variance between networks and that within them, each by its own share."""
    kept = 1 - scenario.r2_between
    return Adjustment(icc * kept + (1 - icc) * (1 - scenario.r2_within), kept)


def for_visits(scenario: Scenario) -> Adjustment:
    """Take each person's mean over m visits, adjusted for their baseline by ANCOVA if there is one.

    r is the mean correlation of two follow-up visits of one person, b that of each with the
    baseline, and s the cluster autocorrelation. The factor on the variance is r + (1 − r)/m − b².
    """
    r, s, m = scenario.visit_correlation, scenario.cluster_autocorrelation, scenario.visits
    if r is None:
        return Adjustment(np.ones(()), np.ones(()))
    variance, covariance = r + (1 - r) * mean_reciprocal(scenario), (1 + (m - 1) * s) / m
    if scenario.baseline:
        b = r if scenario.baseline_correlation is None else scenario.baseline_correlation
        return Adjustment(variance - b**2, covariance - 2 * b * s + b**2)
    return Adjustment(variance, covariance)


def mean_reciprocal(scenario: Scenario) -> Array:
    """Return E[1/M | M ≥ 1], where M is the number of visits that a person makes."""
    visits, missed = scenario.visits, scenario.missed_visits
    if not missed.any():
        return np.asarray(1 / visits)
    total = sum(
        comb(visits, made) * (1 - missed) ** made * missed ** np.maximum(visits - made, 0) / made
        for made in range(1, int(visits.max(initial=1)) + 1)
    )
    return np.asarray(total / (1 - missed**visits))
