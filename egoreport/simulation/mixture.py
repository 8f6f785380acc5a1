"""An arm in which each person decides for themselves whether to take the intervention."""

from dataclasses import dataclass

import numpy as np

from egoreport.simulation.marginals import Marginal, Observed
from egoreport.statistics.arrays import Array


@dataclass(frozen=True)
class Mixture:
    """A ``share`` of people have the ``treated`` distribution at every visit, and the rest not.

    The stated correlations hold given who took the intervention, as they do in the pilot data.
    """

    share: float
    treated: Marginal
    untreated: Marginal

    def observe(self, normal: Array, lateness: Array, rng: np.random.Generator) -> Observed:
        """Draw who takes the intervention, then their outcomes as (visit, person)."""
        takes = np.less(rng.random(normal.shape[1]), self.share)
        groups = (takes, self.treated), (~takes, self.untreated)
        return Observed.of_groups(groups, normal, lateness, rng)


# One role's outcome in one arm.
Distribution = Marginal | Mixture


def components(distribution: Distribution) -> list[tuple[float, Marginal]]:
    """Return the plain distributions that make one up, each with its share of the people."""
    if isinstance(distribution, Mixture):
        share = distribution.share
        return [(share, distribution.treated), (1 - share, distribution.untreated)]
    return [(1.0, distribution)]
