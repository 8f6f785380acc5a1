"""What the models take and give."""

from dataclasses import dataclass, fields, replace

import numpy as np
from numpy.typing import NDArray

from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.distributions import critical_value


@dataclass(frozen=True)
class Sample:
    """The rows that have an outcome. ``time`` is what each count or event was followed for."""

    network: NDArray[np.intp]
    person: NDArray[np.intp]
    visit: NDArray[np.intp]
    is_index: Mask
    treated: Mask
    outcome: Array
    time: Array

    def only(self, keep: Mask) -> "Sample":
        """Return some of the rows."""
        return replace(self, **{f.name: getattr(self, f.name)[keep] for f in fields(self)})

    @property
    def networks(self) -> int:
        """The number of networks that have a row."""
        return int(np.count_nonzero(np.bincount(self.network)))

    @property
    def people(self) -> int:
        """The number of people who have a row."""
        return int(np.count_nonzero(np.bincount(self.person)))

    @property
    def has_visits(self) -> bool:
        """Whether anyone has several rows."""
        return self.people < self.person.size


@dataclass(frozen=True)
class Effect:
    """An estimated difference, with a 95% t interval."""

    estimate: float
    se: float
    df: float
    interval: tuple[float, float]

    @classmethod
    def of(cls, estimate: float, se: float, df: float) -> "Effect | None":
        """Return the effect, or None if the data do not determine it."""
        if not (np.isfinite(estimate) and 0 < se < np.inf):
            return None
        freedom = np.fmax([df], 1)
        half = float(critical_value(0.05, 2, freedom)[0] * se)
        estimate = float(estimate) if abs(estimate) > 1e-12 * se else 0.0  # Rounding error.
        return cls(estimate, float(se), float(freedom[0]), (estimate - half, estimate + half))

    @property
    def is_clear(self) -> bool:
        """Whether the interval excludes 0."""
        return not self.interval[0] <= 0 <= self.interval[1]


@dataclass(frozen=True)
class VarianceComponents:
    """How an outcome varies. A correlation is None where no two rows show it."""

    variance: float
    icc: float | None = None
    icc_interval: tuple[float, float] | None = None
    visit_correlation: float | None = None

    def rescaled(self, between: float, within: float) -> "VarianceComponents":
        """Return these with the ICC and the visit correlation each multiplied by a factor."""

        def scaled(value: float, factor: float) -> float:
            return min(value * factor, max(value, 0.99))

        icc, interval, visits = self.icc, self.icc_interval, self.visit_correlation
        if icc is not None and interval:
            icc = scaled(icc, between)
            interval = scaled(interval[0], between), scaled(interval[1], between)
        if visits is not None:
            visits = max(scaled(visits, within), icc or 0)
        return VarianceComponents(self.variance, icc, interval, visits)


# The profile interval holds every ICC whose deviance is within this of the least.
PROFILE_CUTOFF = float(critical_value(0.05, 2)) ** 2
