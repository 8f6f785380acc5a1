"""Correlated normals whose correlations fade between occasions. The construction is our own.

Every covariance here is a matrix over the occasions, with any baseline first. A member is the sum
of a part that the network shares and a part of their own. An index is then drawn from their
conditional distribution given the members' total, which reaches any valid correlation.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from egoreport.simulation.calibration import between_people, between_visits
from egoreport.simulation.marginals import UnreachableError
from egoreport.simulation.population import Normals, Population, Roles, Roster
from egoreport.statistics.arrays import Array

_ROUNDING = 1e-9
_NAME = "these correlations between people and between visits"


@dataclass(frozen=True)
class _Covariances:
    """One arm's, apart from what covariates explain. ``cross`` is of an index with a member."""

    shared: Array
    own: Array
    index: Array
    cross: Array

    def index_given(self, members: int) -> tuple[Array, Array]:
        """Return an index's regression on so many members' total, and the residual covariance."""
        slope = self.cross @ np.linalg.pinv(self.own + members * self.shared, hermitian=True)
        return slope, self.index - members * slope @ self.cross


def fading_normals(population: Population[Any]) -> Normals:
    """Return the way to draw them, or raise ``UnreachableError``."""
    arms = [_calibrate(population, arm) for arm in population.arms]

    def draw(roster: Roster, rng: np.random.Generator) -> Array:
        networks, is_member = roster.in_intervention.size, ~roster.is_index
        normals = rng.standard_normal((population.occasions, roster.network.size))
        shared = rng.standard_normal((population.occasions, networks))
        heads = np.bincount(roster.network[is_member], minlength=networks)[roster.network]
        for number, arm in enumerate(arms):
            indexes, members = (np.flatnonzero(roster.group == 2 * number + k) for k in (0, 1))
            network = roster.network[members]
            drawn = _root(arm.own) @ normals[:, members] + (_root(arm.shared) @ shared)[:, network]
            normals[:, members] = drawn
            totals = np.array([np.bincount(network, row, networks) for row in drawn])
            for size in np.unique(heads[indexes]):
                who = indexes[heads[indexes] == size]
                slope, residual = arm.index_given(size)
                expected = slope @ totals[:, roster.network[who]]
                normals[:, who] = expected + _root(residual) @ normals[:, who]
        return normals

    return draw


def _calibrate(population: Population[Any], arm: Roles[Any]) -> _Covariances:
    occasions, fade = population.occasions, population.cluster_autocorrelation
    same, nothing = np.eye(occasions, dtype=bool), np.zeros((occasions, occasions))

    def one_person(distribution: Any) -> Array:
        latent = partial(between_visits, distribution, name=_NAME)
        matrix = nothing + (latent(population.visit_correlation) if population.visits > 1 else 0)
        if population.baseline:
            matrix[0] = matrix[:, 0] = latent(population.correlation_with_baseline)
        return np.asarray(np.where(same, 1, matrix) - population.between - population.within)

    def two_people(latent: Callable[..., float], correlation: float) -> Array:
        matrix = np.where(same, latent(correlation, _NAME), latent(fade * correlation, _NAME))
        # Covariates explain the same share of c as of the ICC.
        explained = population.between * correlation / population.icc if population.icc else 0
        return np.asarray(matrix - explained)

    shared: Array = nothing
    cross: Array = nothing
    if arm.member and population.largest > 1:
        shared = two_people(partial(between_people, arm.member, arm.member), population.icc)
    if arm.index and arm.member:
        latent = partial(between_people, arm.index, arm.member)
        cross = two_people(latent, population.index_correlation)
    index, member = (one_person(role) if role else nothing for role in (arm.index, arm.member))
    found = _Covariances(shared, member - shared, index, cross)
    matrices = found.shared, found.own, found.index_given(max(population.largest, 1))[1]
    if np.linalg.eigvalsh(matrices).min() < -_ROUNDING:
        raise UnreachableError(_NAME)
    return found


def _root(covariance: Array) -> Array:
    """Return the symmetric square root: unlike the eigenvectors, it is the same on any computer."""
    values, vectors = np.linalg.eigh(covariance)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T)
