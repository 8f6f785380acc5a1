"""REML for visits within people within networks, with a mean for each visit.

In units of the variance between one person's visits, let a and b be the variances between people
and between networks. The mean of a person's m visits has weight w = m/(1 + ma). With W the sum of
a network's weights and S its weighted sum of means, the cross-products of the columns and the
outcome, weighted by the inverse covariance, are

    (those within people) + Σ w·x̄x̄' − Σ SS'·b/(1 + bW).

The search is over two shares in [0, 1): the ICC, and the people's share of what is left. This way
of writing the REML deviance is our own, and the tests hold it against explicit matrices.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

from egoreport.fitting.data import invert
from egoreport.pilot.models.sample import PROFILE_CUTOFF, Effect, Sample, VarianceComponents
from egoreport.statistics.arrays import Array, Mask

_LARGEST = 1 - 1e-7


class ThreeLevelModel:
    """One fit. Its columns are the intercept, those given, the visits, and last the outcome."""

    def __init__(self, sample: Sample, outcome: Array, columns: Sequence[Mask]) -> None:
        _, first, person = np.unique(sample.person, return_index=True, return_inverse=True)
        network = np.unique(sample.network[first], return_inverse=True)[1]
        visits = [sample.visit == visit for visit in np.unique(sample.visit)[1:]]
        data = np.column_stack([np.ones(person.size), *columns, *visits, outcome])
        made = np.bincount(person)
        means = _summing(person) @ data / made[:, None]
        centred = data - means[person]
        self.within = centred.T @ centred
        self.visits, kind = np.unique(made, return_inverse=True)
        parts = (means[kind == at] for at in range(self.visits.size))
        self.between = np.array([part.T @ part for part in parts])
        self.patterns = _Patterns(network, kind, means)
        self.freedom = person.size - (data.shape[1] - 1)
        self.networks = sample.networks
        self.is_clustered = sample.people > sample.networks

    def components(self, unit: float) -> VarianceComponents:
        """Return the variance, in the outcome's ``unit``, and the two correlations."""
        icc, share = self._best
        matrix, _ = self._products(icc, share)
        variance = self._solve(matrix)[2] / ((1 - icc) * (1 - share)) * unit**2
        correlation = icc + (1 - icc) * share
        if not self.is_clustered or not np.isfinite(variance):
            return VarianceComponents(variance, visit_correlation=correlation)
        limit = self._deviance(icc, share) + PROFILE_CUTOFF

        def excess(icc: float) -> float:
            return self._profile(icc)[1] - limit

        low, high = (
            float(optimize.brentq(excess, icc, end, xtol=1e-7)) if excess(end) > 0 else end
            for end in (0.0, _LARGEST)
        )
        return VarianceComponents(variance, icc, (low, high), correlation)

    def effects(self, unit: float) -> list[Effect | None]:
        """Return the coefficients after the intercept, on the networks' degrees of freedom."""
        values, unscaled, residual = self._solve(self._products(*self._best)[0])
        errors = np.sqrt(np.diag(unscaled) * residual)
        pairs = zip(values[1:] * unit, errors[1:] * unit, strict=True)
        return [Effect.of(value, error, self.networks - 2) for value, error in pairs]

    @cached_property
    def _best(self) -> tuple[float, float]:
        icc = _minimise(lambda icc: self._profile(icc)[1])[0] if self.is_clustered else 0.0
        return icc, self._profile(icc)[0]

    def _profile(self, icc: float) -> tuple[float, float]:
        return _minimise(lambda share: self._deviance(icc, share))

    def _deviance(self, icc: float, share: float) -> float:
        matrix, log_determinant = self._products(icc, share)
        try:
            logs = 2 * np.log(np.diag(np.linalg.cholesky(matrix)))
        except np.linalg.LinAlgError:
            return 1e300
        return float(log_determinant + logs[:-1].sum() + self.freedom * logs[-1])

    def _products(self, icc: float, share: float) -> tuple[Array, float]:
        """Return the weighted cross-products, and the log determinant of the covariance."""
        a = share / (1 - share)
        b = icc / (1 - icc) / (1 - share)
        weights, patterns = self.visits / (1 + self.visits * a), self.patterns
        inflation = 1 + b * (patterns.people @ weights)
        sums = np.add.reduceat(patterns.totals * weights[patterns.kind, None], patterns.starts)
        matrix = self.within + np.einsum("m,mab->ab", weights, self.between)
        matrix -= (sums.T * (b / inflation)[patterns.pattern]) @ sums
        logs = patterns.people @ np.log1p(self.visits * a) + np.log(inflation)
        return matrix, float(patterns.networks @ logs)

    def _solve(self, matrix: Array) -> tuple[Array, Array, float]:
        unscaled = invert(matrix[:-1, :-1])
        values = unscaled @ matrix[:-1, -1]
        squares = float(matrix[-1, -1] - values @ matrix[:-1, -1])
        return values, unscaled, squares / self.freedom if self.freedom > 0 < squares else np.nan


class _Patterns:
    """The networks, grouped by how many of their people made each number of visits.

    Networks of one pattern share their weights, so a few rows with the same cross-products can
    stand for them all, and the search takes no longer for a million rows than for a thousand.
    ``totals`` has a row for each such stand-in and each ``kind`` of person in it.
    """

    def __init__(self, network: NDArray[np.intp], kind: NDArray[np.intp], means: Array) -> None:
        kinds, width = int(kind.max()) + 1, means.shape[1]
        people = np.bincount(network * kinds + kind, minlength=(network.max() + 1) * kinds)
        self.people, pattern, self.networks = np.unique(
            people.reshape(-1, kinds), axis=0, return_inverse=True, return_counts=True
        )
        keys = (pattern.ravel()[network] * (network.max() + 1) + network) * kinds + kind
        totals = _summing(np.unique(keys, return_inverse=True)[1]) @ means
        present = np.count_nonzero(self.people, axis=1)
        blocks = np.split(totals, np.cumsum(self.networks * present)[:-1])
        rows = [
            np.asarray(np.linalg.qr(block.reshape(count, -1), mode="r"))
            for block, count in zip(blocks, self.networks, strict=True)
        ]
        self.totals = np.concatenate([block.reshape(-1, width) for block in rows])
        self.pattern = np.repeat(np.arange(len(rows)), list(map(len, rows)))
        self.kind = np.nonzero(self.people[self.pattern])[1]
        self.starts = np.cumsum(present[self.pattern]) - present[self.pattern]


def _minimise(function: Callable[[float], float]) -> tuple[float, float]:
    """Return where a function of a share is least, and its value there."""
    with np.errstate(all="ignore"):
        found = optimize.minimize_scalar(
            function, bounds=(0, _LARGEST), method="bounded", options={"xatol": 1e-8}
        )
    at_zero = function(0.0)  # The search never lands on 0 itself.
    return (float(found.x), float(found.fun)) if found.fun < at_zero - 1e-9 else (0.0, at_zero)


def _summing(group: NDArray[np.intp]) -> Any:
    """Return the sparse matrix that adds up the rows of each group."""
    return sparse.csr_array((np.ones(group.size), (group, np.arange(group.size))))
