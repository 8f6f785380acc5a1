"""Correlated normals for people whose occasions are all alike. The construction is our own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from egoreport.simulation.calibration import between_people, between_visits
from egoreport.simulation.marginals import UnreachableError
from egoreport.simulation.population import Normals, Population, Roles, Roster
from egoreport.statistics.arrays import Array

_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Covariances:
    """One arm's covariances, apart from what covariates explain.

    ``members`` is between two members and ``cross`` between an index and a member. ``means`` is
    the variance of an (index's, member's) mean over the occasions, and ``visits`` that of the part
    which is drawn anew on each.
    """

    members: float
    cross: float
    means: tuple[float, float]
    visits: tuple[float, float]


def exchangeable_normals(population: Population[Any]) -> Normals:
    """Return the way to draw them, or raise ``UnreachableError``."""
    arms = [_calibrate(population, arm) for arm in population.arms]

    def draw(roster: Roster, rng: np.random.Generator) -> Array:
        normals = _person_means(arms, roster, rng)[None]
        if population.occasions == 1:
            return normals
        noise = rng.standard_normal((population.occasions, roster.network.size))
        sd = np.sqrt([arm.visits for arm in arms]).ravel()[roster.group]
        return np.asarray(normals + sd * (noise - noise.mean(axis=0)))

    return draw


def _person_means(arms: list[_Covariances], roster: Roster, rng: np.random.Generator) -> Array:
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


def _calibrate(population: Population[Any], arm: Roles[Any]) -> _Covariances:
    icc, c, r = population.icc, population.index_correlation, population.visit_correlation
    explained, occasions = population.between + population.within, population.occasions
    of_icc = f"an ICC of {icc:g}"
    of_c = f"a correlation of {c:g} between an index and a member"
    of_r = f"a correlation of {r:g} between visits"
    members, cross = 0.0, 0.0
    if arm.member and population.largest > 1:
        members = between_people(arm.member, arm.member, icc, of_icc) - population.between
    if arm.index and arm.member:
        # Covariates explain the same share of c as of the ICC.
        left = 1 - population.between / icc if icc else 1.0
        cross = between_people(arm.index, arm.member, c, of_icc if c == icc else of_c) * left
    index, member = (
        1 - between_visits(marginal, r, of_r) if marginal and occasions > 1 else 0.0
        for marginal in (arm.index, arm.member)
    )
    means = [1 - explained - part * (1 - 1 / occasions) for part in (index, member)]
    if min(means[0], means[1] - members) < -_ROUNDING:
        raise UnreachableError(
            "covariates that explain so much" if explained else f"{of_icc}, with {of_r}"
        )
    size = max(population.largest, 1)
    if cross**2 * size > means[0] * (means[1] + (size - 1) * members):
        raise UnreachableError(f"{of_c}, with {of_icc} among {size} members")
    return _Covariances(max(members, 0), cross, (means[0], means[1]), (index, member))
