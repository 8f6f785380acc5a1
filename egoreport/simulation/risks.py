"""Binary outcomes from risks that shift together within a network.

The shift, in SDs of the outcome, has mean 0 and variance ρ, so two members have correlation ρ. An
index takes c/ρ times the shift, and so has correlation c with a member. The shift is a beta
variable over the widest range that keeps every risk within 0 and 1: the beta-binomial model when
the risks are equal, and able to reach the Fréchet bound when they are not. That extension, and the
copying below, are our own.

If the shift accounts for a correlation s between a person's visits, each visit copies one draw
for that person with chance √((r − s)/(1 − s)), which brings the correlation up to r.
"""

import numpy as np

from egoreport.simulation.marginals import Bernoulli, Observed
from egoreport.simulation.population import Generator, Population, Roles, Roster
from egoreport.statistics.arrays import Array

_ROUNDING = 1e-12


def shifted_risks(population: Population[Bernoulli]) -> Generator | None:
    """Return the generator, if it can reach the correlations."""
    icc, c, r = population.icc, population.index_correlation, population.visit_correlation
    clustered = icc >= _ROUNDING
    if population.fades or (c != icc and not clustered):
        return None
    loading = c / icc if clustered else 1.0
    rooms = [_room(arm, loading) for arm in population.arms]
    if any(down * up < icc - 2 * _ROUNDING for down, up in rooms):
        return None
    if population.visits > 1 and loading**2 * icc > r:
        return None

    def draw(roster: Roster, rng: np.random.Generator) -> tuple[Observed, tuple[Array, ...]]:
        shifts = np.zeros(roster.in_intervention.size)
        arms = zip((roster.in_intervention, ~roster.in_intervention), rooms, strict=True)
        for networks, (down, up) in arms if clustered else ():
            concentration = max(down * up / icc - 1, 1e-6) / (down + up)
            beta = rng.beta(concentration * down, concentration * up, networks.sum())
            shifts[networks] = beta * (down + up) - down
        share = 1.0 if loading == 1 else np.where(roster.is_index, loading, 1.0)
        risk = share * shifts[roster.network]
        risk *= roster.each(population, lambda marginal: marginal.sd)
        risk += roster.each(population, lambda marginal: marginal.risk)
        events = (rng.random(risk.size) < risk)[None]
        if population.visits > 1:
            shared = share**2 * icc
            copying = np.sqrt((r - shared) / (1 - shared))
            # One uniform decides whether a visit copies and, if it does not, its outcome.
            uniform = rng.random((population.visits, risk.size))
            events = np.where(uniform < copying, events, uniform < copying + (1 - copying) * risk)
        return Observed(1.0 * events), ()

    return draw


def _room(arm: Roles[Bernoulli], loading: float) -> tuple[float, float]:
    """Return how far down and how far up the shift can go."""
    limits = []
    for marginal, share in ((arm.index, loading), (arm.member, 1.0)):
        if marginal and share:
            room = np.sqrt(
                [marginal.risk / (1 - marginal.risk), (1 - marginal.risk) / marginal.risk]
            )
            limits.append((room if share > 0 else room[::-1]) / abs(share))
    down, up = np.min(limits, axis=0)
    return float(down), float(up)
