"""Continuous outcomes from the random-intercept model of Fang et al. (arXiv:2308.00791)."""

import numpy as np

from egoreport.simulation.marginals import Normal, Observed
from egoreport.simulation.population import Generator, Population, Roster
from egoreport.statistics.arrays import Array


def random_intercepts(population: Population[Normal]) -> Generator | None:
    """Return the generator, if people are seen once and every pair has the same correlation."""
    icc = population.icc
    if population.occasions > 1 or population.index_correlation != icc:
        return None

    def draw(roster: Roster, rng: np.random.Generator) -> tuple[Observed, tuple[Array, ...]]:
        def normal(shared: bool) -> Array:
            if shared:
                return rng.standard_normal(roster.in_intervention.size)[roster.network]
            return rng.standard_normal(roster.network.size)

        levels = (icc, population.between, True), (1 - icc, population.within, False)
        noise, covariates = np.zeros(roster.network.size), []
        for variance, explained, shared in levels:
            noise += np.sqrt(variance - explained) * normal(shared)
            if explained:
                covariates.append(normal(shared))
                noise += np.sqrt(explained) * covariates[-1]
        mean = roster.each(population, lambda marginal: marginal.mean)
        sd = roster.each(population, lambda marginal: marginal.sd)
        return Observed((mean + sd * noise)[None]), tuple(covariates)

    return draw
