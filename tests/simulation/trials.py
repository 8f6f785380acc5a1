"""Trials to draw, made from their distributions and not from a study file."""

import numpy as np

from egoreport.simulation.copula import copula
from egoreport.simulation.draw import Trial, draw
from egoreport.simulation.population import Population, Roles

UNEQUAL = {"size_shares": (0.1, 0.3, 0.3, 0.2, 0.1), "index_loss": 0.1, "member_loss": 0.2}
OF_TRIAL = ("network_loss", "index_loss", "member_loss", "missed", "recruitment", "uptake")


def trial(treated, control, icc, *, c=None, own=None, size_shares=(0, 0, 1), **more):
    """``treated`` and ``control`` are each the (index's, member's) distribution."""
    follow_up = {key: more.pop(key) for key in list(more) if key in OF_TRIAL}
    arms = Roles(*treated), Roles(*control)
    population = Population(arms, icc, icc if c is None else c, len(size_shares) - 1, **more)
    return Trial(population, (own or copula)(population), size_shares, **follow_up)


def drawn(planned, arms=(40, 50), trials=3):
    return draw(planned, arms, trials, np.random.default_rng(5))


def last_trial(people):
    return people.only(people.trial == people.trials - 1)


def exposures(people):
    roles = people.is_index, ~people.is_index
    return np.column_stack([people.treated & role for role in roles]).astype(float)


def summary(found):
    """Return the last trial's two effects, then their variances and covariance."""
    covariance = found.covariance
    parts = covariance.individual, covariance.spillover, covariance.cross
    return [values[-1] for values in (found.individual, found.spillover, *parts)]
