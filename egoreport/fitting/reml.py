"""Restricted maximum likelihood (REML) for a linear mixed model with one random intercept.

The criterion is that of lme4 and of statsmodels' ``MixedLM``, and the reduction below is our own.
With γ = ρ/(1 − ρ), a network of m people has covariance σₑ²(I + γ11'). The cross-products of the
columns and the outcome, weighted by its inverse, are W + Σₘ Bₘ/(1 + mγ): W within networks, and
Bₘ between the networks of size m. After one pass over the data, the search is over ρ alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from egoreport.fitting.data import People, invert
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.search import find_root, minimise

LARGEST_ICC = 1 - 1e-9
_SCAN = np.array([0, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.9, 0.99, 0.9999, LARGEST_ICC])


@dataclass(frozen=True)
class Sums:
    """All that REML needs of the data. The last column is the outcome; trials are the last axis."""

    sizes: Array  # (size, 1)
    counts: Array  # (size, trial): networks of each size
    within: Array  # (column, column, trial)
    between: Array  # (size, column, column, trial)
    heads: Array  # (trial, network)
    means: list[Array]  # For each column, (trial, network)

    @classmethod
    def of(cls, people: People, columns: Sequence[Array | Mask]) -> "Sums":
        """Summarise the data for a model with an intercept and these columns."""
        heads = people.per_network()
        data = [*columns, people.outcome]
        means = [1.0 * (heads > 0), *(people.per_network(c) / np.maximum(heads, 1) for c in data)]
        centred = [
            c - mean.ravel()[people.network] for c, mean in zip(data, means[1:], strict=True)
        ]
        whole = heads.astype(np.intp)
        present = np.bincount(whole.ravel()) > 0
        sizes = np.flatnonzero(present).astype(float)[:, None]
        cell = (np.cumsum(present) - 1)[whole] * people.trials + np.arange(people.trials)[:, None]

        def by_size(values: Array) -> Array:
            totals = np.bincount(cell.ravel(), values.ravel(), sizes.size * people.trials)
            return totals.reshape(sizes.size, people.trials).astype(float, copy=False)

        width = len(means)
        within = np.zeros((width, width, people.trials))
        between = np.empty((sizes.size, width, width, people.trials))
        for a, b in zip(*np.triu_indices(width), strict=True):
            between[:, a, b] = between[:, b, a] = sizes * by_size(means[a] * means[b])
            if a:
                products = people.per_network(centred[a - 1] * centred[b - 1])
                within[a, b] = within[b, a] = products.sum(axis=1)
        return cls(sizes, by_size(means[0]), within, between, heads, means)

    @property
    def residual_freedom(self) -> Array:
        """People less coefficients."""
        return np.asarray((self.sizes * self.counts).sum(axis=0) - (len(self.means) - 1))

    def weighted(self, between: Array, within: float = 1.0) -> Array:
        """Return the cross-products with a weight for each size, and one for the within part."""
        return np.asarray(within * self.within + np.einsum("st,sabt->abt", between, self.between))

    def deviance(self, icc: Array) -> Array:
        """Return the profiled REML deviance, up to a constant."""
        inflation = 1 + self.sizes * (icc / (1 - icc)) * np.ones(self.counts.shape[1])
        matrix = self.weighted(1 / inflation)
        total = (self.counts * np.log(inflation)).sum(axis=0)
        while len(matrix) > 1:  # Eliminating the coefficients leaves the residual sum of squares.
            total = total + np.log(matrix[0, 0])
            matrix = matrix[1:, 1:] - matrix[1:, :1] * (matrix[:1, 1:] / matrix[0, 0])
        return np.asarray(total + self.residual_freedom * np.log(matrix[0, 0]))


@dataclass(frozen=True)
class Fit:
    """The REML estimates of each trial, with trials on the first axis."""

    sums: Sums
    icc: Array
    within_variance: Array
    coefficients: Array
    unscaled: Array  # The coefficients' covariance over the within variance.

    @property
    def variance(self) -> Array:
        """The total variance."""
        return self.within_variance / (1 - self.icc)

    @property
    def covariance(self) -> Array:
        """The coefficients' covariance."""
        return self.unscaled * self.within_variance[:, None, None]

    def freedom(self, weights: Array) -> Array:
        """Return Satterthwaite's df of a contrast, from the observed information.

        They are lmerTest's (Kuznetsova, Brockhoff and Christensen, J Stat Softw 2017;82(13)).
        At an ICC of 0 the between variance is not free to vary, and the df are the residual ones.
        """
        sums, size = self.sums, self.sums.sizes
        shrink = 1 / (1 + size * self.icc / (1 - self.icc))
        direction = np.einsum(
            "tab,tb->ta", self.unscaled, weights * np.ones_like(self.coefficients)
        )
        residual = np.column_stack([-self.coefficients, np.ones(self.icc.size)])
        residual = residual / np.sqrt(self.within_variance)[:, None]

        def products(betweens: int, order: int) -> Array:
            matrix = sums.weighted(size**betweens * shrink ** (order + 1), float(betweens == 0))
            return matrix.transpose(2, 0, 1)

        # Index 1 is the between variance and 0 the within, each in units of the within variance.
        first = [products(betweens, 1) for betweens in (0, 1)]
        slopes = [self.unscaled @ matrix[:, :-1, :-1] for matrix in first]
        scores = [np.einsum("tab,tb->ta", matrix[:, :-1], residual) for matrix in first]

        def information(a: int, b: int) -> Array:
            second = products(a + b, 2)
            traces = size ** (a + b) * shrink**2 + (size - 1) * (a + b == 0)
            expected = (sums.counts * traces).sum(axis=0)
            expected += np.einsum("tab,tba->t", slopes[a], slopes[b])
            expected -= 2 * np.einsum("tab,tba->t", self.unscaled, second[:, :-1, :-1])
            seen = _form(residual, second, residual) - _form(scores[a], self.unscaled, scores[b])
            return np.asarray(seen - expected / 2)

        within, between = (_form(direction, matrix[:, :-1, :-1], direction) for matrix in first)
        ww, bw, bb = information(0, 0), information(0, 1), information(1, 1)
        with np.errstate(all="ignore"):
            numerator = within**2 * bb - 2 * within * between * bw + between**2 * ww
            sampling_variance = numerator / (ww * bb - bw**2)
            freedom = 2 * (direction * weights).sum(axis=1) ** 2 / sampling_variance
        return np.where(self.icc > 0, freedom, sums.residual_freedom)


def fit(sums: Sums) -> Fit:
    """Fit every trial. A trial whose coefficients cannot all be estimated gets NaN."""
    with np.errstate(all="ignore"):
        scan = np.nan_to_num([sums.deviance(np.asarray(icc)) for icc in _SCAN], nan=np.inf)
        best = scan.argmin(axis=0)
        low, high = _SCAN[np.maximum(best - 1, 0)], _SCAN[np.minimum(best + 1, _SCAN.size - 1)]
        icc = minimise(sums.deviance, low, high, steps=32)
        # The search never lands on 0 itself; and with one person a network, any ICC fits alike.
        icc = np.where(sums.deviance(icc) < scan[0] - 1e-9, icc, 0.0)
        matrix = sums.weighted(1 / (1 + sums.sizes * icc / (1 - icc))).transpose(2, 0, 1)
        unscaled = invert(matrix[:, :-1, :-1])
        coefficients = np.einsum("tab,tb->ta", unscaled, matrix[:, :-1, -1])
        squares = matrix[:, -1, -1] - (coefficients * matrix[:, :-1, -1]).sum(axis=1)
        usable = (sums.residual_freedom > 0) & (squares > 0)
        within = np.where(usable, squares / sums.residual_freedom, np.nan)
    return Fit(sums, icc, within, coefficients, unscaled)


def icc_interval(fitted: Fit, drop: float) -> tuple[Array, Array]:
    """Return the profile likelihood interval: the deviance is within ``drop`` of its minimum."""
    with np.errstate(all="ignore"):
        limit = fitted.sums.deviance(fitted.icc) + drop

        def excess(icc: Array) -> Array:
            return fitted.sums.deviance(icc) - limit

        low, high = find_root(excess, 0.0, fitted.icc), find_root(excess, fitted.icc, LARGEST_ICC)
    return np.nan_to_num(low, nan=0.0), np.nan_to_num(high, nan=LARGEST_ICC)


def _form(left: Array, matrix: Array, right: Array) -> Array:
    return np.asarray(np.einsum("ta,tab,tb->t", left, matrix, right))
