"""The distribution of one group's outcome, as a rising function of a standard normal."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

import numpy as np
from scipy import special

from egoreport.simulation.hermite import FOLLOW_UPS, LINEAR, of_steps
from egoreport.statistics.arrays import Array, Mask

_LARGEST_COUNT = 2**20
_NEVER = 1e-13


class UnreachableError(Exception):
    """No generator gives data with the stated distribution. The text says what is out of reach."""


@dataclass(frozen=True)
class Observed:
    """Outcomes and, for events, each person's time followed and time of entry."""

    outcome: Array
    time: Array | None = None
    entry: Array | None = None

    @classmethod
    def of_groups(
        cls,
        groups: Iterable[tuple[Mask, "Observable"]],
        normal: Array,
        lateness: Array,
        rng: np.random.Generator,
    ) -> "Observed":
        """Turn normals, as (visit, person), into outcomes from each group's own distribution."""
        columns: dict[str, Array] = {}
        for in_group, distribution in groups:
            who = np.flatnonzero(in_group)
            observed = distribution.observe(normal[:, who], lateness[:, who], rng)
            for name, values in vars(observed).items():
                if values is not None:
                    columns.setdefault(name, np.zeros(normal.shape))[:, who] = values
        return cls(**columns)


class Observable(Protocol):
    """Whatever makes outcomes of normals."""

    def observe(self, normal: Array, lateness: Array, rng: np.random.Generator) -> Observed:
        """Turn normals into outcomes. ``lateness`` is the share of networks enrolled earlier."""


class Marginal(Observable, Hashable, Protocol):
    """One group's marginal distribution. It is hashable, so that its series is worked out once."""

    @property
    def sd(self) -> float:
        """The standard deviation of the outcome, or of an event time's martingale residual."""

    def series(self) -> Array:
        """Return the Hermite coefficients of the standardised residual, by follow-up."""


@dataclass(frozen=True)
class Normal:
    """A continuous outcome."""

    mean: float
    sd: float

    def series(self) -> Array:
        """Return the Hermite coefficients."""
        return LINEAR

    def observe(self, normal: Array, lateness: Array, rng: np.random.Generator) -> Observed:
        """Shift and scale."""
        return Observed(self.mean + self.sd * normal)


@dataclass(frozen=True)
class Bernoulli:
    """A binary outcome."""

    risk: float

    @property
    def sd(self) -> float:
        """The standard deviation."""
        return float(np.sqrt(self.risk * (1 - self.risk)))

    def series(self) -> Array:
        """Return the Hermite coefficients."""
        return of_steps(np.full((1, 1), -special.ndtri(self.risk)), np.full((1, 1), 1 / self.sd))

    def observe(self, normal: Array, lateness: Array, rng: np.random.Generator) -> Observed:
        """Give the outcome to the highest normals."""
        return Observed(1.0 * (normal > -special.ndtri(self.risk)))


@dataclass(frozen=True)
class NegativeBinomial:
    """A count with variance μ + kμ², which is Poisson at k = 0."""

    mean: float
    dispersion: float

    @property
    def sd(self) -> float:
        """The standard deviation."""
        return float(np.sqrt(self.mean + self.dispersion * self.mean**2))

    def series(self) -> Array:
        """Return the Hermite coefficients, with steps closer than 0.01 taken together."""
        steps = _thresholds(self)
        _, cell, heights = np.unique(np.round(steps, 2), return_inverse=True, return_counts=True)
        return of_steps((np.bincount(cell, steps) / heights)[None], heights[None] / self.sd)

    def observe(self, normal: Array, lateness: Array, rng: np.random.Generator) -> Observed:
        """Count the thresholds that each normal passes."""
        return Observed(np.searchsorted(_thresholds(self), normal).astype(float))

    def exceeds(self, count: Array) -> Array:
        """Return the chance of more than ``count``."""
        excess = self.dispersion * self.mean
        if excess < 1e-8:
            return np.asarray(special.pdtrc(count, self.mean))
        return np.asarray(special.betainc(count + 1, 1 / self.dispersion, excess / (1 + excess)))


@lru_cache(maxsize=8)
def _thresholds(marginal: NegativeBinomial) -> Array:
    """Return the normal values at which the count goes up by one."""
    limits = 2.0 ** np.arange(1, _LARGEST_COUNT.bit_length())
    enough = limits[marginal.exceeds(limits) < _NEVER]
    if not enough.size:
        raise UnreachableError(f"counts that can exceed {_LARGEST_COUNT:,}")
    return np.asarray(np.clip(-special.ndtri(marginal.exceeds(np.arange(enough[0]))), -9, 9))


@dataclass(frozen=True)
class EventTime:
    """An exponential time, censored by exponential dropout and by the end of the trial.

    A network enters as a whole, at a uniform time that leaves it between the ``shortest`` and the
    ``longest`` follow-up. Correlations are those of the martingale residuals.
    """

    hazard: float
    dropout_hazard: float
    shortest: float
    longest: float

    @property
    def sd(self) -> float:
        """The residual's SD. Its variance is the chance of an observed event."""
        rate = self.hazard + self.dropout_hazard
        later = special.exprel(-rate * (self.longest - self.shortest))
        return float(np.sqrt(self.hazard / rate * (1 - np.exp(-rate * self.shortest) * later)))

    def series(self) -> Array:
        """Return the Hermite coefficients of the residual's mean over dropout.

        With hazards h and d, that mean falls at the rate (h + d)·exp(−dT) in the event's time T,
        then drops by exp(−dt) where T passes the follow-up t. The derivation is our own.
        """
        follow_up = self.longest - self._entry(FOLLOW_UPS)[:, None]
        last = np.clip(special.ndtri_exp(-self.hazard * follow_up), -8, 7)
        edges = last + (8 - last) * np.linspace(0, 1, 161)
        time = self._time(edges)
        exposure = time * special.exprel(-self.dropout_hazard * time)
        falls = -(self.hazard + self.dropout_hazard) * np.diff(exposure)
        places = np.hstack([last, (edges[:, 1:] + edges[:, :-1]) / 2])
        heights = np.hstack([np.exp(-self.dropout_hazard * follow_up), falls])
        return of_steps(places, heights / self.sd)

    def observe(self, normal: Array, lateness: Array, rng: np.random.Generator) -> Observed:
        """Give the earliest events to the highest normals."""
        entry = self._entry(lateness)
        time, end = self._time(normal), self.longest - entry
        if self.dropout_hazard:
            end = np.minimum(end, rng.exponential(1 / self.dropout_hazard, normal.shape))
        return Observed(1.0 * (time <= end), np.minimum(time, end), entry)

    def _entry(self, lateness: Array) -> Array:
        return lateness * (self.longest - self.shortest)

    def _time(self, normal: Array) -> Array:
        return np.asarray(-special.log_ndtr(normal) / self.hazard)
