"""Network sizes: as enrolled, and as observed after losses."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.special import gammaln, softmax, xlogy

from egoreport.statistics.arrays import Array, blocks
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import find_root
from egoreport.vocabulary import MAX_MEMBERS

# A function of the indexes observed (0 or 1), the members observed and the ICC. Every term must
# be 0 for a network in which nobody is observed.
Terms = Callable[[float, Array, Array], Sequence[Any]]

_LOG_FACTORIAL = gammaln(np.arange(1, MAX_MEMBERS + 3))


def shares_from_counts(counts: Mapping[int, float]) -> tuple[float, ...]:
    """Return the share of networks with 0, 1, 2, ... members."""
    total = math.fsum(counts.values())
    largest = max(size for size, count in counts.items() if count > 0)
    return tuple(counts.get(size, 0) / total for size in range(largest + 1))


def mean_and_sd(shares: Sequence[float]) -> tuple[float, float]:
    """Return the mean and the standard deviation of a distribution of sizes."""
    mean = round(math.fsum(size * share for size, share in enumerate(shares)), 12)
    return mean, math.sqrt(math.fsum((n - mean) ** 2 * share for n, share in enumerate(shares)))


def default_largest(mean: float, sd: float) -> int:
    """Return the largest size assumed when only a mean and an SD are given."""
    return min(max(math.ceil(mean + 5 * sd - 1e-9), math.floor(mean) + 1), MAX_MEMBERS)


def sd_limits(mean: float, largest: int) -> tuple[float, float]:
    """Return the least and greatest SD of whole sizes from 1 to ``largest`` with this mean."""
    fraction = mean % 1
    least, most = fraction * (1 - fraction), max((mean - 1) * (largest - mean), 0)
    return math.sqrt(least) * (1 - 1e-9), math.sqrt(most) * (1 + 1e-9)


@lru_cache(maxsize=64)
def maximum_entropy_shares(mean: float, sd: float, largest: int) -> tuple[float, ...]:
    """Return the most even distribution on 1..largest with this mean and SD.

    It is proportional to exp(a·x + b·x²), with x the standardised size. For any b one a gives
    the mean, and the variance then rises with b, so two nested roots find it.
    """
    sd = max(sd, 1e-6)
    x = (np.arange(1, largest + 1) - mean) / sd

    def shares(curve: Array) -> Array:
        reach = 60 * (1 + abs(curve)) * (1 + np.abs(x).max() + sd)
        tilt = find_root(lambda a: softmax(a * x + curve * x**2) @ x, -reach, reach)
        return np.asarray(softmax(tilt * x + curve * x**2))

    def excess(angle: Array) -> Array:
        return np.asarray(shares(np.sinh(angle)) @ x**2 - 1)

    angle = find_root(excess, -9.0, 9.0)
    if np.isnan(angle):  # The SD is at one of its limits, which the family only approaches.
        angle = np.asarray(-9.0 if excess(np.asarray(0.0)) > 0 else 9.0)
    return (0.0, *map(float, shares(np.sinh(angle))))


def enrolled_shares(scenario: Scenario) -> tuple[float, ...]:
    """Return the distribution of enrolled sizes of a single scenario."""
    if scenario.size_shares is not None:
        return scenario.size_shares
    lower, fraction = divmod(float(scenario.members), 1)
    return shares_from_counts({int(lower): 1 - fraction, int(lower) + 1: fraction})


def expect(scenario: Scenario, icc: Array, terms: Terms) -> list[Array]:
    """Average each term over the chances of what is observed in an enrolled network."""
    lost = scenario.unobserved("index")
    means = (1 - scenario.network_loss) * (1 - lost), (1 - scenario.network_loss) * lost
    averages = [means[0] * term for term in _given_index(1.0, scenario, icc, terms)]
    if lost.any():
        without = _given_index(0.0, scenario, icc, terms)
        averages = [a + means[1] * b for a, b in zip(averages, without, strict=True)]
    return averages


def _given_index(index: float, scenario: Scenario, icc: Array, terms: Terms) -> Sequence[Any]:
    if scenario.size_shares is not None or scenario.unobserved("member").any():
        return _over_observed_members(index, scenario, icc, terms)
    lower = np.floor(scenario.members)
    fraction = scenario.members - lower
    if scenario.real_members or not fraction.any():
        return terms(index, scenario.members, icc)
    pairs = zip(terms(index, lower, icc), terms(index, lower + 1, icc), strict=True)
    return [(1 - fraction) * small + fraction * large for small, large in pairs]


def _over_observed_members(
    index: float, scenario: Scenario, icc: Array, terms: Terms
) -> Sequence[Any]:
    """Sum over every possible number of members, once for each distinct set of inputs."""
    columns = np.broadcast_arrays(scenario.members, scenario.unobserved("member"), icc)
    code = np.zeros(columns[0].size, dtype=np.int64)
    for column in columns:
        levels, level = np.unique(column.ravel(), return_inverse=True)
        _, first, code = np.unique(
            code * levels.size + level, return_index=True, return_inverse=True
        )
    # The rows come out in order of size, so a block is only as wide as it needs to be.
    members, loss, iccs = (column.ravel()[first] for column in columns)
    width = len(scenario.size_shares or ()) or int(members[-1]) + 2
    parts = []
    for block in blocks(first.size, max(8, 20_000 // width)):
        chances = _observed_chances(members[block], loss[block], scenario.size_shares)
        observed = np.arange(chances.shape[1], dtype=float)
        parts.append([(chances * t).sum(1) for t in terms(index, observed, iccs[block, None])])
    return list(np.concatenate(parts, axis=1)[:, code.reshape(columns[0].shape)])


def _observed_chances(members: Array, loss: Array, shares: tuple[float, ...] | None) -> Array:
    if shares is not None:
        levels, level = np.unique(loss, return_inverse=True)
        return np.array([_thinned(shares, float(each)) for each in levels])[level]
    lower = np.floor(members)
    chances = _binomial(lower, loss, int(lower.max()) + 2)
    extra = ((members - lower) * (1 - loss))[:, None]  # One more is named, and is observed.
    return np.asarray((1 - extra) * chances + extra * np.roll(chances, 1, axis=1))


@lru_cache(maxsize=1024)
def _thinned(shares: tuple[float, ...], loss: float) -> Array:
    sizes = np.flatnonzero(shares)
    chances = _binomial(sizes.astype(float), np.full(sizes.size, loss), len(shares))
    return np.asarray((np.array(shares)[sizes, None] * chances).sum(axis=0))


def _binomial(named: Array, loss: Array, width: int) -> Array:
    kept = np.arange(width)
    total = named.astype(int)[:, None]
    lost = np.maximum(total - kept, 0)
    log_ways = _LOG_FACTORIAL[total] - _LOG_FACTORIAL[kept] - _LOG_FACTORIAL[lost]
    log_chance = log_ways + kept * np.log1p(-loss)[:, None] + xlogy(lost, loss[:, None])
    return np.where(kept <= total, np.exp(log_chance), 0.0)
