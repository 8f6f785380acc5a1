"""Outcomes of any distribution from correlated normals: a Gaussian copula.

The normals' correlations are calibrated in each arm, so that the outcomes have the stated ones.
"""

from typing import Any

import numpy as np

from egoreport.simulation.exchangeable import exchangeable_normals
from egoreport.simulation.fading import fading_normals
from egoreport.simulation.marginals import Observed
from egoreport.simulation.population import Generator, Population, Roster
from egoreport.statistics.arrays import Array


def copula(population: Population[Any]) -> Generator:
    """Return the generator, or raise ``UnreachableError``."""
    correlated = (fading_normals if population.fades else exchangeable_normals)(population)

    def draw(roster: Roster, rng: np.random.Generator) -> tuple[Observed, tuple[Array, ...]]:
        networks, normals = roster.in_intervention.size, correlated(roster, rng)
        covariates = []
        if population.between:
            covariates.append(rng.standard_normal(networks)[roster.network])
            normals += np.sqrt(population.between) * covariates[-1]
        if population.within:
            covariates.append(rng.standard_normal(roster.network.size))
            normals += np.sqrt(population.within) * covariates[-1]
        if population.baseline:
            covariates.append(normals[0])
            normals = normals[1:]
        lateness = rng.random(networks)[None, roster.network]
        groups = [(roster.group == k, each) for k, each in enumerate(population.groups) if each]
        return Observed.of_groups(groups, normals, lateness, rng), tuple(covariates)

    return draw
