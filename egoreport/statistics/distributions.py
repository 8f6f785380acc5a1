"""The chance that a test statistic passes its critical value.

Built on ``scipy.special``, because ``scipy.stats`` takes twice as long to import.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

from egoreport.statistics.arrays import Array
from egoreport.statistics.bivariate import corners

# Beyond this signal the noncentral series are slow, and power is 1 in any usable design.
_LARGEST_SIGNAL = 500.0


def critical_value(alpha: Any, sides: int, df: Array | None = None) -> Array:
    """Return the critical value of a z test, or of a t test on ``df`` df."""
    tail = alpha / sides
    return np.asarray(-(special.ndtri(tail) if df is None else special.stdtrit(df, tail)))


def joint_critical_value(alpha: Any, df: Array | None = None) -> Array:
    """Return the critical value of χ² on 2 df, or of twice F on 2 and ``df`` df."""
    chi_squared = -2 * np.log(alpha)
    return np.asarray(chi_squared if df is None else df * np.expm1(chi_squared / df))


def tail_limits(
    signal: Array, alpha: Any, sides: int, df: Array | None, kappa: Any = 1.0
) -> list[Array]:
    """Return the chance of rejecting in the planned direction, then in the other, as z scores.

    ``kappa`` is the standard deviation of a z statistic.
    """
    critical = critical_value(alpha, sides, df)
    shifts = [signal, -signal][:sides]
    if df is None:
        return [(shift - critical) / kappa for shift in shifts]
    limits = []
    for shift in shifts:
        tail = special.nctdtr(df, -np.clip(shift, -_LARGEST_SIGNAL, _LARGEST_SIGNAL), -critical)
        # SciPy gives NaN far out in a tail, where the answer is 0 or 1 to working precision.
        limits.append(special.ndtri(np.where(np.isnan(tail), shift > critical, tail)))
    return limits


def mancl_derouen_limit(signal: Array, alpha: Any, sides: int, freedom: Array, kappa: Any) -> Array:
    """Return the planned tail's chance, as a z score, for a t test with Mancl and DeRouen's errors.

    Their correction raises the sandwich variance by about (d + 2)/d, on d degrees of freedom. This
    formula for its power is our own, and docs/methods/validation.md holds it against simulation.
    """
    excess = signal * np.sqrt(freedom / (freedom + 2)) - critical_value(alpha, sides, freedom)
    return np.asarray(special.ndtri(special.stdtr(freedom, excess / kappa)))


def either_tail(limits: list[Array]) -> Array:
    """Return the power of one test from its tail limits."""
    return np.asarray(sum(special.ndtr(limit) for limit in limits))


def both_reject(first: list[Array], second: list[Array], correlation: Array) -> Array:
    """Return the chance that two correlated tests both reject, from their tail limits."""
    both = corners(first, second, correlation)
    return np.asarray(np.clip(both, 0, np.minimum(either_tail(first), either_tail(second))))


def joint_power(noncentrality: Array, alpha: Array, df: Array | None = None) -> Array:
    """Return the power of the χ² test on 2 df, or of the F test on 2 and ``df`` df."""
    critical = joint_critical_value(alpha, df)
    if df is None:
        return np.asarray(1 - special.chndtr(critical, 2, np.minimum(noncentrality, 1e3)))
    noncentrality = np.clip(noncentrality, 1e-12, _LARGEST_SIGNAL**2)
    miss = special.ncfdtr(2, df, noncentrality, critical / 2)
    return np.asarray(1 - np.where(np.isnan(miss), noncentrality < critical, miss))


def pool_freedom(first: Array, second: Array) -> Array:
    """Return the df of the F test whose mean equals that of two independent squared t's."""
    lower = np.minimum(first, second)
    with np.errstate(all="ignore"):
        matched = 2 + 2 / (1 / (first - 2) + 1 / (second - 2))
    return np.where(lower > 2, matched, lower)


def welch_freedom(variances: Sequence[Array], counts: Sequence[Array]) -> Array:
    """Return the df of a sum of two variances, each estimated from a count of networks."""
    share = variances[0] / (variances[0] + variances[1])
    first, second = (np.maximum(count - 1, 1e-9) for count in counts)
    return np.asarray(1 / (share**2 / first + (1 - share) ** 2 / second))
