"""Linear mixed models by REML: people in networks, and perhaps visits in people."""

from collections.abc import Sequence

import numpy as np

from egoreport.fitting import reml
from egoreport.fitting.data import People
from egoreport.pilot.models.sample import PROFILE_CUTOFF, Effect, Sample, VarianceComponents
from egoreport.pilot.models.three_level import ThreeLevelModel
from egoreport.statistics.arrays import Array, Mask


def components(sample: Sample, columns: Sequence[Mask]) -> VarianceComponents:
    """Return the variance and the correlations, about a mean that the columns shift."""
    outcome, unit = _standardised(sample.outcome)
    if sample.has_visits:
        return ThreeLevelModel(sample, outcome, columns).components(unit)
    fit = _fit(sample, outcome, columns)
    variance = float(fit.variance[0]) * unit**2
    if sample.people == sample.networks:
        return VarianceComponents(variance)
    low, high = reml.icc_interval(fit, PROFILE_CUTOFF)
    return VarianceComponents(variance, float(fit.icc[0]), (float(low[0]), float(high[0])))


def effects(sample: Sample, columns: Sequence[Mask]) -> list[Effect | None]:
    """Return each column's coefficient."""
    outcome, unit = _standardised(sample.outcome)
    if sample.has_visits:
        return ThreeLevelModel(sample, outcome, columns).effects(unit)[: len(columns)]
    fit = _fit(sample, outcome, columns)
    if not fit.within_variance[0] > 1e-12:
        return [None] * len(columns)
    return [
        Effect.of(
            fit.coefficients[0, at] * unit,
            np.sqrt(fit.covariance[0, at, at]) * unit,
            fit.freedom(weights)[0],
        )
        for at, weights in list(enumerate(np.eye(len(columns) + 1)))[1:]
    ]


def _fit(sample: Sample, outcome: Array, columns: Sequence[Mask]) -> reml.Fit:
    networks = int(sample.network.max()) + 1
    people = People(1, networks, sample.network, sample.is_index, sample.treated, outcome)
    return reml.fit(reml.Sums.of(people, columns))


def _standardised(outcome: Array) -> tuple[Array, float]:
    """Return the outcome in SDs from its mean, which keeps its digits, and the SD."""
    unit = float(outcome.std()) or 1.0
    return (outcome - outcome.mean()) / unit, unit
