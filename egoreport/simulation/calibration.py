"""The correlation that two normals need, for the outcomes made from them to have a stated one.

This is the matching step of the NORTA method ("normal to anything"; Cario and Nelson, 1997).
Solving it by Hermite series is our own choice.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import product

import numpy as np

from egoreport.simulation.hermite import normal_correlation
from egoreport.simulation.marginals import Marginal, UnreachableError
from egoreport.simulation.mixture import Distribution, components
from egoreport.statistics.arrays import Array


def between_people(first: Distribution, second: Distribution, target: float, name: str) -> float:
    """Return the normals' correlation for two people, or raise ``UnreachableError(name)``."""
    pairs = product(_loadings(first), _loadings(second))
    return _solve(((p * a * q * b, x, y) for (p, a, x), (q, b, y) in pairs), target, name)


def between_visits(person: Distribution, target: float, name: str) -> float:
    """Return the normals' correlation for two visits of one person, who adheres at both or not."""
    return _solve(((p * a * a, x, x) for p, a, x in _loadings(person)), target, name)


def _loadings(distribution: Distribution) -> list[tuple[float, float, Marginal]]:
    """Return each component's share of the people, and its SD over the pooled one."""
    parts = components(distribution)
    pooled = np.sqrt(sum(share * marginal.sd**2 for share, marginal in parts))
    return [(share, marginal.sd / pooled, marginal) for share, marginal in parts]


def _solve(terms: Iterable[tuple[float, Marginal, Marginal]], target: float, name: str) -> float:
    correlation = normal_correlation([(w, _series(x), _series(y)) for w, x, y in terms], target)
    if np.isnan(correlation):
        raise UnreachableError(name)
    return correlation


@lru_cache(maxsize=32)
def _series(marginal: Marginal) -> Array:
    return marginal.series()
