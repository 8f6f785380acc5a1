"""Counts and times to an event, through each group's events per unit of time.

The columns split the rows into groups, one for each coefficient, so the Poisson and the
constant-hazard models both have the groups' own rates as their estimates.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from egoreport.pilot.models.sample import Effect, Sample
from egoreport.statistics.arrays import Array, Mask


def rate(sample: Sample) -> float:
    """Return the events in a unit of time."""
    return float(sample.outcome.sum() / sample.time.sum()) if sample.time.any() else 0.0


def effects(sample: Sample, columns: Sequence[Mask]) -> list[Effect | None]:
    """Return each column's log rate ratio, with its error clustered by network."""
    group, design = _groups(sample, columns)
    events, networks = np.bincount(group, sample.outcome), sample.networks
    if len(design) != len(columns) + 1 or networks < 3 or np.linalg.det(design) == 0:
        return [None] * len(columns)
    residual = sample.outcome - _expected(sample, group)
    cells = sample.network * len(design) + group
    scores = np.bincount(cells, residual, (sample.network.max() + 1) * len(design))
    found = []
    with np.errstate(all="ignore"):
        logs = np.log(events / np.bincount(group, sample.time))
        influence = scores.reshape(-1, len(design)) / events
        for weights in np.linalg.inv(design)[1:].round():
            used = weights != 0  # A group with no events spoils only its own comparisons.
            variance = ((influence[:, used] @ weights[used]) ** 2).sum() * networks / (networks - 2)
            found.append(Effect.of(logs[used] @ weights[used], np.sqrt(variance), networks - 2))
    return found


def pearson_residuals(sample: Sample, columns: Sequence[Mask]) -> tuple[Array, float]:
    """Return the counts' standardised residuals, and the k of their variance μ + kμ².

    k makes the squared residuals add up to their degrees of freedom, or is 0 if it cannot.
    """
    from scipy import optimize

    group, _ = _groups(sample, columns)
    mean = _expected(sample, group)
    # A group with no events has no residuals, and says nothing of the dispersion.
    freedom = max(np.count_nonzero(mean) - len(np.unique(group[mean > 0])), 1)

    def residuals(k: float) -> Array:
        return (sample.outcome - mean) / np.sqrt(np.where(mean > 0, mean + k * mean**2, 1))

    def excess(k: float) -> float:
        return float((residuals(k) ** 2).sum() - freedom)

    most = 2 * (((sample.outcome - mean) / np.where(mean > 0, mean, 1)) ** 2).sum() / freedom
    k = float(optimize.brentq(excess, 0, most, maxiter=1000)) if excess(0) > 0 else 0.0
    return residuals(k), k


def correlation_factors(
    sample: Sample, columns: Sequence[Mask], dispersion: float, follow_up: float, icc: float
) -> tuple[float, float]:
    """Return what turns the residuals' ICC and visit correlation into those at one follow-up.

    This is our own moment correction. Counts with means μ and μ′ that share a random factor of
    variance θ have the covariance θμμ′. Their correlation is θλλ′, where λ = μ/√(μ + kμ²) grows
    with the time followed. So each factor is the sum of λλ′ over pairs at ``follow_up``, over that
    sum at the times observed. Pairs in a network of m people have REML's weight, 1/(1 + (m − 1)ρ)².
    """
    rates = _expected(sample, _groups(sample, columns)[0]) / sample.time
    home = np.zeros(sample.person.max() + 1, dtype=np.intp)
    home[sample.person] = sample.network
    sizes = np.bincount(home, np.bincount(sample.person) > 0)
    weights = 1 / (1 + np.maximum(sizes - 1, 0) * icc) ** 2

    def pairs(mean: Array) -> Array:
        loading = np.sqrt(mean / (1 + dispersion * mean))
        people = np.bincount(sample.person, loading)
        between = np.bincount(home, people) ** 2 - np.bincount(home, people**2)
        return np.array([weights @ between, (people**2).sum() - (loading**2).sum()])

    planned, observed = pairs(rates * follow_up), pairs(rates * sample.time)
    between, within = np.divide(planned, observed, out=np.ones(2), where=observed > 1e-12)
    return float(between), float(within)


def martingale_residuals(sample: Sample, columns: Sequence[Mask]) -> Array:
    """Return each event less its group's Nelson-Aalen cumulative hazard, in the group's SDs."""
    group, design = _groups(sample, columns)
    residuals = np.zeros(group.size)
    for rows in (group == number for number in range(len(design))):
        at = np.unique(sample.time[rows], return_inverse=True)[1]
        at_risk = np.cumsum(np.bincount(at)[::-1])[::-1]
        hazard = np.cumsum(np.bincount(at, sample.outcome[rows]) / at_risk)
        found = sample.outcome[rows] - hazard[at]
        residuals[rows] = found / (found.std() or 1.0)
    return residuals


def _groups(sample: Sample, columns: Sequence[Mask]) -> tuple[NDArray[np.intp], Array]:
    """Return each row's group, and each group's row of the design."""
    design = np.column_stack([np.ones(sample.network.size, dtype=bool), *columns])
    keys = design @ 2 ** np.arange(design.shape[1])
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return group, design[first].astype(float)


def _expected(sample: Sample, group: NDArray[np.intp]) -> Array:
    times = np.bincount(group, sample.time)
    rates = np.bincount(group, sample.outcome) / np.where(times > 0, times, 1)
    return np.asarray(rates[group] * sample.time)
