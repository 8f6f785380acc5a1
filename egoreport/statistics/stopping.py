"""The chance that a monitored trial stops at each look."""

import numpy as np
from scipy.special import ndtri

from egoreport.statistics.arrays import Array
from egoreport.statistics.power import PARTS, PowerFunction
from egoreport.vocabulary import Test

_PATHS = 2**16
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71)


def chance_of_stopping(test: Test, analysis: PowerFunction, networks: float) -> Array:
    """Return, for one scenario, the chance that the test first succeeds at each look."""
    assert analysis.boundary is not None
    if test == "conjunctive":
        return _all_cross(PARTS, analysis, networks)
    if analysis.delta_method:  # A κ under 1 makes early stopping rarer than the drift alone would.
        early = _all_cross((test,), analysis, networks)[:-1]
        return np.append(early, max(float(analysis.power(test, networks)) - early.sum(), 0))
    # Past this drift the first look is as good as certain, and the quadrature would overflow.
    return analysis.boundary.crossing(min(float(analysis.drift(test, networks)), 25.0))


def _all_cross(tests: tuple[Test, ...], analysis: PowerFunction, networks: float) -> Array:
    """Average over one or two statistics' paths, on Richtmyer's lattice, to about 0.001."""
    assert analysis.boundary is not None
    times = np.array(analysis.boundary.information)[:, None]
    critical = np.array(analysis.boundary.critical_values)[:, None]
    strides = np.sqrt(_PRIMES[: 2 * len(times)]).reshape(-1, 2).T[..., None]
    normals = ndtri(strides * np.arange(1, _PATHS + 1) % 1)
    own, other = np.cumsum(normals * np.sqrt(np.diff(times, axis=0, prepend=0)), axis=1)
    r = analysis.aligned_correlation()
    either_tail = len(tests) == 2 and analysis.tails("conjunctive") == 2  # As in each test's power.
    crossed = np.ones(own.shape, dtype=bool)
    for part, noise in zip(tests, (own, r * own + np.sqrt(1 - r**2) * other), strict=False):
        mean = analysis.signal(part) * np.sqrt(networks * times)
        z = mean + analysis.kappa(part) * noise / np.sqrt(times)
        crossed &= (np.abs(z) if either_tail else z) > critical
    return np.asarray(np.diff(np.logical_or.accumulate(crossed).mean(axis=1), prepend=0))
