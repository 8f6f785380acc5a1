"""Generalised estimating equations (GEE) for any link and variance function.

The working correlation is exchangeable and the covariance is the sandwich of Liang and Zeger
(Biometrika 1986;73:13-22), as statsmodels' ``GEE`` computes them. The shortcut is our own: every
group has a coefficient to itself, so the equations can be solved for the groups' means whatever
the link. The link then turns means into effects, and scales each network's influence.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from egoreport.fitting.data import Estimates, People
from egoreport.fitting.sandwich import SandwichEffect, sandwich_estimates
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.links import Link

_ITERATIONS = 60
_LARGEST_CORRELATION = 0.999


@dataclass(frozen=True)
class Arm:
    """One arm's groups that have a mean of their own, as (group, trial, network)."""

    heads: Array
    totals: Array
    squares: Array  # (group, trial, 1): only their sum over the networks is needed.

    def deviations(self, mean: Array) -> Array:
        """Return each group's sum of squares about its mean."""
        heads, totals = (x.sum(axis=2, keepdims=True) for x in (self.heads, self.totals))
        return np.asarray(self.squares - mean * (2 * totals - mean * heads))

    def residuals(self, mean: Array, variance: Array) -> Array:
        """Return each group's sum of Pearson residuals in each network."""
        return np.asarray((self.totals - self.heads * mean) / np.sqrt(variance))

    def influence(self, residuals: Array, icc: Array) -> Array:
        """Return each network's influence on each mean, in SDs of the outcome."""
        shrink = icc[:, None] / self._design_effect(icc)
        score = residuals - shrink * self.heads * residuals.sum(axis=0)
        own = (self.heads - shrink * self.heads**2).sum(axis=2, keepdims=True)
        if len(self.heads) == 1:
            return np.asarray(score / own)
        shared = (shrink * self.heads[0] * self.heads[1]).sum(axis=1, keepdims=True)
        return np.asarray(
            (own[::-1] * score + shared * score[::-1]) / (own[0] * own[1] - shared**2)
        )

    def leverage(self, icc: Array) -> Array:
        """Return each network's leverage: its share of the weight in each mean."""
        weight = self.heads / self._design_effect(icc)
        return np.asarray(weight / weight.sum(axis=2, keepdims=True))

    def _design_effect(self, icc: Array) -> Array:
        return np.asarray(1 + (self.heads.sum(axis=0) - 1) * icc[:, None])


# From the arms and their groups' means to those groups' variances, up to a common factor.
VarianceFunction = Callable[[Sequence[Arm], Sequence[Array]], list[Array]]


def binomial(_: Sequence[Arm], means: Sequence[Array]) -> list[Array]:
    """Return the binomial variance function, μ(1 − μ)."""
    return [mean * (1 - mean) for mean in means]


def negative_binomial(arms: Sequence[Arm], means: Sequence[Array]) -> list[Array]:
    """Return the negative binomial variance function, μ + kμ².

    The estimate of the dispersion is our own choice: by moments, k = Σ((y − μ)² − μ)/Σμ², or 0 if
    that is less.
    """
    heads = np.concatenate([arm.heads.sum(axis=2, keepdims=True) for arm in arms])
    squares = np.concatenate([arm.deviations(m) for arm, m in zip(arms, means, strict=True)])
    every = np.concatenate(means)
    dispersion = (squares - heads * every).sum(axis=0) / (heads * every**2).sum(axis=0)
    return [mean + np.maximum(dispersion, 0) * mean**2 for mean in means]


@dataclass(frozen=True)
class Gee:
    """A link and a variance function.

    With ``small_sample``, each network's residuals are raised for its leverage h:

    - For a difference they are divided by √(1 − h), which is Kauermann and Carroll's (2001)
      correction, and t tests have Welch's degrees of freedom.
    - For a ratio they are divided by 1 − h, which is Mancl and DeRouen's (Biometrics
      2001;57:126-134), and t tests have the networks with an outcome, less 2.

    Networks must be in the same order of arms in every trial, though some may be unobserved.
    """

    link: Link
    variance: VarianceFunction

    def pooled(self, people: People, *, small_sample: bool = False) -> Estimates:
        """Fit one model, in which the control arm's indexes and members share a mean."""
        sums = np.stack([_sums(people, role) for role in (people.is_index, ~people.is_index)], 1)
        treated = people.treated_networks()
        arms = _arm(sums, treated), _arm(sums.sum(axis=1, keepdims=True), ~treated)
        return sandwich_estimates(*self._effects(arms, sums[0] > 0, treated, small_sample))

    def role(self, people: People, *, small_sample: bool = False) -> SandwichEffect:
        """Compare the arms in people of one role."""
        sums, treated = _sums(people)[:, None], people.treated_networks()
        arms = _arm(sums, treated), _arm(sums, ~treated)
        effect = self._effects(arms, sums[0] > 0, treated, small_sample)[0]
        if self.link.is_ratio:
            return replace(effect, freedom=lambda: effect.seen.sum(axis=1) - 2.0)
        return effect

    def _effects(
        self, arms: Sequence[Arm], seen: Mask, treated: Mask, small_sample: bool
    ) -> list[SandwichEffect]:
        with np.errstate(all="ignore"):
            means, influences, icc = _solve(arms, self.variance)
            influence = np.empty(seen.shape)
            sides = zip(arms, means, influences, (treated, ~treated), (1, -1), strict=True)
            for arm, mean, plain, networks, sign in sides:
                raised = plain / self._correction(arm.leverage(icc)) if small_sample else plain
                influence[..., networks] = sign * raised / self.link.slope(mean)
            effects = (self.link.of(means[0]) - self.link.of(means[1]))[..., 0]
        return [
            SandwichEffect.of(*parts, treated)
            for parts in zip(effects, influence, seen, strict=True)
        ]

    def _correction(self, leverage: Array) -> Array:
        return 1 - leverage if self.link.is_ratio else np.sqrt(1 - leverage)


def _sums(people: People, who: Mask | None = None) -> Array:
    """Return each network's head count, total and sum of squares, of some people or of all."""
    outcome = people.outcome if who is None else who * people.outcome
    return np.array([people.per_network(column) for column in (who, outcome, outcome**2)])


def _arm(sums: Array, networks: Mask) -> Arm:
    heads, totals, squares = sums[..., networks]
    return Arm(heads, totals, squares.sum(axis=2, keepdims=True))


def _solve(
    arms: Sequence[Arm], variance: VarianceFunction
) -> tuple[list[Array], list[Array], Array]:
    """Return each arm's means and influences, and the working correlation, by Fisher scoring.

    The means are NaN where one reaches the edge of its range, or they never settle.
    """
    means = [a.totals.sum(axis=2, keepdims=True) / a.heads.sum(axis=2, keepdims=True) for a in arms]
    for _ in range(_ITERATIONS):
        groups = list(zip(arms, means, variance(arms, means), strict=True))
        residuals = [arm.residuals(mean, v) for arm, mean, v in groups]
        squares = sum((arm.deviations(mean) / v).sum(axis=(0, 2)) for arm, mean, v in groups)
        icc = _correlation(arms, residuals, np.asarray(squares))
        influences = [
            arm.influence(residual, icc) * np.sqrt(v)
            for (arm, _, v), residual in zip(groups, residuals, strict=True)
        ]
        steps = [influence.sum(axis=2, keepdims=True) for influence in influences]
        means = [mean + step for mean, step in zip(means, steps, strict=True)]
        moved = np.abs(np.concatenate(steps)).max(axis=0)
        if np.mean(moved > 1e-9) < 1e-3 and not (moved > 1e-6).any():
            break
    failed = np.where(moved <= 1e-6, 0.0, np.nan)
    return [mean + failed for mean in means], influences, icc


def _correlation(arms: Sequence[Arm], residuals: Sequence[Array], squares: Array) -> Array:
    """Return Liang and Zeger's moment estimate of the working correlation, within a cap.

    The cap is our own. The estimate can leave the range in which the working covariance of the
    largest network is positive definite, so it stops at 0.999, and halfway to the lowest valid one.
    """
    sizes = np.concatenate([arm.heads.sum(axis=0) for arm in arms], axis=1)
    coefficients = sum(map(len, residuals))
    totals = sum((residual.sum(axis=0) ** 2).sum(axis=1) for residual in residuals)
    dispersion = squares / (sizes.sum(axis=1) - coefficients)
    spare = (sizes * (sizes - 1) / 2).sum(axis=1) - coefficients
    estimate = np.where(spare > 0, (totals - squares) / 2 / dispersion / spare, 0.0)
    lowest = -1 / np.maximum(sizes.max(axis=1) - 1, 1)
    return np.asarray(np.clip(estimate, lowest / 2, _LARGEST_CORRELATION))
