"""Outcomes of any distribution from correlated normals: a Gaussian copula.

The normals' correlations are calibrated in each arm, so that the outcomes have the stated ones.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from egoreport.simulation.hermite import normal_correlation
from egoreport.simulation.margins import Margin, Observed, UnreachableError
from egoreport.simulation.population import Generator, Population, Roles, Roster
from egoreport.statistics.arrays import Array

_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Normals:
    """One arm's covariances, apart from what covariates explain.

    ``members`` is between two members and ``cross`` between an index and a member. ``means`` is
    the variance of an (index's, member's) mean over the occasions, and ``visits`` that of the part
    which is drawn anew on each.
    """

    members: float
    cross: float
    means: tuple[float, float]
    visits: tuple[float, float]


def copula(population: Population[Any]) -> Generator:
    """Return the generator, or raise ``UnreachableError``."""
    arms = [_calibrate(population, arm) for arm in population.arms]

    def draw(roster: Roster, rng: np.random.Generator) -> tuple[Observed, tuple[Array, ...]]:
        group, networks = roster.group, roster.in_intervention.size
        normals = _person_means(arms, roster, rng)[None]
        if population.occasions > 1:
            noise = rng.standard_normal((population.occasions, group.size))
            sd = np.sqrt([arm.visits for arm in arms]).ravel()[group]
            normals = normals + sd * (noise - noise.mean(axis=0))
        covariates = []
        if population.between:
            covariates.append(rng.standard_normal(networks)[roster.network])
            normals += np.sqrt(population.between) * covariates[-1]
        if population.within:
            covariates.append(rng.standard_normal(group.size))
            normals += np.sqrt(population.within) * covariates[-1]
        if population.baseline:
            covariates.append(normals[0])
            normals = normals[1:]
        lateness = rng.random(networks)[roster.network]
        columns: dict[str, Array] = {}
        for number, margin in enumerate(population.groups):
            if margin:
                who = np.flatnonzero(group == number)
                observed = margin.observe(normals[:, who], lateness[None, who], rng)
                for name, values in vars(observed).items():
                    if values is not None:
                        columns.setdefault(name, np.zeros(normals.shape))[:, who] = values
        return Observed(**columns), tuple(covariates)

    return draw


def _person_means(arms: list[_Normals], roster: Roster, rng: np.random.Generator) -> Array:
    """Draw the members, then each index given their members' mean, which reaches any valid c."""
    arm = 1 - roster.in_intervention
    shared, cross, index, member = np.array([(a.members, a.cross, *a.means) for a in arms])[arm].T
    own = rng.standard_normal(roster.network.size)
    common = np.sqrt(shared) * rng.standard_normal(arm.size)
    normals = common[roster.network] + np.sqrt(np.maximum(member - shared, 0))[roster.network] * own
    heads, totals = (
        np.bincount(roster.network, ~roster.is_index * values, arm.size) for values in (1, normals)
    )
    slope = cross / (member + (heads - 1) * shared)
    led = roster.network[roster.is_index]
    rest = np.sqrt(index - heads * slope * cross)[led]
    normals[roster.is_index] = (slope * totals)[led] + rest * own[roster.is_index]
    return np.asarray(normals)


def _calibrate(population: Population[Any], arm: Roles[Any]) -> _Normals:
    icc, c, r = population.icc, population.index_correlation, population.visit_correlation
    explained, occasions = population.between + population.within, population.occasions
    of_icc = f"an ICC of {icc:g}"
    of_c = f"a correlation of {c:g} between an index and a member"
    of_r = f"a correlation of {r:g} between visits"
    members, cross = 0.0, 0.0
    if arm.member and population.largest > 1:
        members = _latent(arm.member, arm.member, icc, of_icc) - population.between
    if arm.index and arm.member:
        # Covariates explain the same share of c as of the ICC.
        left = 1 - population.between / icc if icc else 1.0
        cross = _latent(arm.index, arm.member, c, of_icc if c == icc else of_c) * left
    index, member = (
        1 - _latent(margin, margin, r, of_r) if margin and occasions > 1 else 0.0
        for margin in (arm.index, arm.member)
    )
    means = [1 - explained - part * (1 - 1 / occasions) for part in (index, member)]
    if min(means[0], means[1] - members) < -_ROUNDING:
        raise UnreachableError(
            "covariates that explain so much" if explained else f"{of_icc}, with {of_r}"
        )
    size = max(population.largest, 1)
    if cross**2 * size > means[0] * (means[1] + (size - 1) * members):
        raise UnreachableError(f"{of_c}, with {of_icc} among {size} members")
    return _Normals(max(members, 0), cross, (means[0], means[1]), (index, member))


def _latent(first: Margin, second: Margin, target: float, name: str) -> float:
    correlation = normal_correlation(_series(first), _series(second), target)
    if np.isnan(correlation):
        raise UnreachableError(name)
    return correlation


@lru_cache(maxsize=32)
def _series(margin: Margin) -> Array:
    return margin.series()
