"""The correlation of two outcomes, from that of the normals behind them.

If f and g have coefficients aₖ and bₖ in the orthonormal Hermite polynomials, and two standard
normals have correlation t, then the covariance of f and g is Σ aₖbₖtᵏ over k ≥ 1. This is
Mehler's formula.
"""

from collections.abc import Sequence

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.search import find_root

_TERMS = 1000
_TOLERANCE = 5e-4  # The most that the terms left out may add to a correlation.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)

# A network's people share their follow-up, so covariances are averaged over these quantiles of it.
FOLLOW_UPS = (_NODES + 1) / 2
LINEAR = np.eye(1, _TERMS)


def of_steps(places: Array, heights: Array) -> Array:
    """Return the coefficients of functions that rise by ``heights`` at ``places``, a row each."""
    coefficients = np.empty((len(places), _TERMS))
    before, term = np.zeros_like(places), heights * np.exp(-(places**2) / 2) / np.sqrt(2 * np.pi)
    for k in range(1, _TERMS + 1):
        coefficients[:, k - 1] = term.sum(axis=1) / k**0.5
        before, term = term, (places * term - (k - 1) ** 0.5 * before) / k**0.5
    return coefficients


def normal_correlation(pairs: Sequence[tuple[float, Array, Array]], target: float) -> float:
    """Return the correlation of normals that gives two outcomes the target; NaN if none does.

    The outcomes' correlation is a sum over ``pairs`` of series, each with its weight.
    """
    if target == 0:
        return 0.0
    products = sum(weight * _average(first * second) for weight, first, second in pairs)
    powers = np.arange(1, _TERMS + 1)
    root = float(find_root(lambda t: np.asarray(products @ t**powers - target), -1.0, 1.0))
    left = sum(weight * np.sqrt(_left(first) * _left(second)) for weight, first, second in pairs)
    return root if abs(root) ** _TERMS * left < _TOLERANCE else np.nan


def _left(series: Array) -> float:
    """Return the share of an outcome's variance that its series leaves out."""
    return max(1 - float(_average(series**2).sum()), 0)


def _average(rows: Array) -> Array:
    return np.asarray((_WEIGHTS[:, None] / 2 * rows).sum(axis=0))
