"""The two effects on a continuous outcome, by a linear mixed model.

The pooled and the separate model are those of Fang et al. (arXiv:2308.00791). With a baseline
among the covariates, the analysis is ANCOVA.
"""

from dataclasses import dataclass

import numpy as np

from egoreport.fitting import reml
from egoreport.fitting.data import Estimates, People
from egoreport.fitting.roles import Effect, fit_roles
from egoreport.statistics.arrays import Array
from egoreport.statistics.contrasts import Covariance, Weights
from egoreport.statistics.distributions import pool_freedom


def fit_pooled(people: People) -> reml.Fit:
    """Fit one model to everyone: an intercept, the two effects, then any covariates."""
    exposures = [people.treated & people.is_index, people.treated & ~people.is_index]
    return reml.fit(reml.Sums.of(people, [*exposures, *people.covariates]))


def pooled_estimates(fit: reml.Fit) -> Estimates:
    """Return the effects of a pooled fit."""
    matrix = fit.covariance
    covariance = Covariance(matrix[:, 1, 1], matrix[:, 1, 2], matrix[:, 2, 2])

    def freedom(weights: Weights) -> Array:
        contrast = np.zeros_like(fit.coefficients)
        contrast[:, 1], contrast[:, 2] = weights
        return fit.freedom(contrast)

    def joint() -> tuple[Array, Array]:
        return pool_freedom(*map(freedom, covariance.principal_axes())), np.ones(())

    return Estimates(fit.coefficients[:, 1], fit.coefficients[:, 2], covariance, freedom, joint)


def separate_estimates(people: People) -> Estimates:
    """Fit indexes and members apart."""
    return fit_roles(people, MixedModel(), MixedModel())


@dataclass(frozen=True)
class MixedModel:
    """A linear model with a random intercept. ``small_sample`` changes its tests, not the fit."""

    def pooled(self, people: People, *, small_sample: bool = False) -> Estimates:
        """Fit one model to indexes and members."""
        return pooled_estimates(fit_pooled(people))

    def role(self, people: People, *, small_sample: bool = False) -> Effect:
        """Compare the arms in people of one role."""
        fit = reml.fit(reml.Sums.of(people, [people.treated, *people.covariates]))
        weight, residual = _by_network(fit)

        def freedom() -> Array:
            if people.is_index.all():  # One person a network: ordinary least squares.
                return fit.sums.residual_freedom
            return fit.freedom(np.eye(fit.coefficients.shape[1])[1])

        estimate, variance = fit.coefficients[:, 1], fit.covariance[:, 1, 1]
        return _MixedEffect(estimate, variance, weight * residual, freedom, fit, weight, residual)


@dataclass(frozen=True)
class _MixedEffect(Effect):
    fit: reml.Fit
    weight: Array
    residual: Array

    def beside(self, members: Effect) -> Estimates:
        """Relate two such fits by one covariance of their residuals. The estimator is our own."""
        if not isinstance(members, _MixedEffect):
            return super().beside(members)
        # The products are weighted as the networks are in the estimates, which keeps the variance
        # of the overall effect in step with its two parts.
        both = (self.fit.sums.heads > 0) & (members.fit.sums.heads > 0)
        pairs = both.sum(axis=1)
        with np.errstate(all="ignore"):
            weight = both * members.fit.sums.heads / _variance_ratio(members.fit)
            shared = (weight * self.residual * members.residual).sum(axis=1) / weight.sum(axis=1)
            spare = pairs - self.fit.coefficients.shape[1]
            shared = np.where(spare > 0, shared * pairs / spare, np.nan)
            bound = 0.9999999 * np.sqrt(self.variance * members.variance)
            cross = np.clip(shared * (self.weight * members.weight).sum(axis=1), -bound, bound)
        return self.joined(members, cross)


def _variance_ratio(fit: reml.Fit) -> Array:
    """Return the variance of each network's mean, over the part that comes from within it."""
    return np.asarray(1 + fit.sums.heads * (fit.icc / (1 - fit.icc))[:, None])


def _by_network(fit: reml.Fit) -> tuple[Array, Array]:
    """Return each network's total weight in the estimate of the effect, and its mean residual."""
    design = np.stack(fit.sums.means[:-1], axis=-1)
    weight = np.einsum("tka,ta->tk", design, fit.unscaled[:, 1])
    weight = weight * fit.sums.heads / _variance_ratio(fit)
    return weight, fit.sums.means[-1] - np.einsum("tka,ta->tk", design, fit.coefficients)
