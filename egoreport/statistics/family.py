"""What the formulas need to know of an outcome, whatever its type."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np

from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.links import Link

LARGEST_RATIO = 1000.0


@dataclass(frozen=True, eq=False)
class Family(ABC):
    """One role's outcome under control, and how an effect changes it. Its numbers are arrays.

    An effect is a difference on the scale of the analysis. A group's *link variance* is that of
    one observation on that scale: the variance function V(μ) times g'(μ)², for the link g, as in a
    generalised linear model.
    """

    # Whether the variance depends on the effect.
    variance_follows_mean: ClassVar[bool] = True
    # Whether standard errors are a sandwich's, and not a mixed model's.
    sandwich: ClassVar[bool] = True
    # Whether the fit takes people as independent, and not as exchangeable within a network.
    independence: ClassVar[bool] = False

    @property
    @abstractmethod
    def link(self) -> Link:
        """The scale of the analysis."""

    @property
    @abstractmethod
    def control(self) -> Array:
        """The mean, risk or rate under control."""

    @abstractmethod
    def link_variance(self, effect: Any) -> Array:
        """Return the link variance of a group that has this effect."""

    def log_variance_slope(self, effect: Any) -> Array:
        """Return the slope of the link variance's log in the effect. Only a ratio needs it."""
        return np.zeros(())

    def mean(self, effect: Any) -> Array:
        """Return the mean, risk or rate of a group that has this effect."""
        return np.asarray(self.link.inverse(self.link.of(self.control) + effect))

    def as_stated(self, mean: Any) -> Array:
        """Return a mean, risk or rate in the form in which the control figure was given."""
        return np.asarray(mean)

    def from_stated(self, figure: Any) -> Array:
        """Return the mean, risk or rate that a figure in that form stands for."""
        return np.asarray(figure, float)

    def moments(self, effect: Any) -> tuple[Array, Array]:
        """Return a group's mean and variance, on the natural scale on which people mix."""
        mean = self.mean(effect)
        return mean, np.asarray(self.link_variance(effect) * self.link.slope(mean) ** 2)

    def diluted(self, effect: Any, share: Array) -> Array:
        """Return the effect on a group of which only a share has this effect."""
        if not self.link.is_ratio:
            return np.asarray(share * effect)
        with np.errstate(all="ignore"):
            mixed = self.control + share * (self.mean(effect) - self.control)
            return np.asarray(self.link.of(mixed) - self.link.of(self.control))

    def events(self, effect: Any) -> Array | None:
        """Return the events expected of one observation, if the outcome has events."""
        return None

    def non_events(self, effect: Any) -> Array | None:
        """Return the non-events expected of one observation, if they can run short too."""
        return None

    def effective_events(self, effect: Any) -> Array | None:
        """Return the independent events that tell as much as one observation, if fewer."""
        return None

    def limiting_events(self, effect: Any) -> Array | None:
        """Return what a group must have some of for a ratio to be estimated."""
        return self.events(effect) if self.link.is_ratio else None

    def valid(self, effect: Any) -> Mask:
        """Whether any outcome of this family could have this effect."""
        return np.asarray(np.isfinite(effect))

    def room(self, effect: Any) -> Array:
        """Return the size of the largest effect to consider in this effect's direction."""
        return np.asarray(np.log(LARGEST_RATIO) if self.link.is_ratio else np.inf)

    def correlation_limits(
        self, effect: Any, other: "Family", other_effect: Any
    ) -> tuple[Array, Array]:
        """Return the least and greatest correlation known to be possible with another outcome."""
        return -np.ones(()), np.ones(())

    def arrays(self) -> dict[str, Array]:
        """Return the numbers that define the family, by name."""
        return {name: v for name, v in vars(self).items() if isinstance(v, np.ndarray)}

    def mapped(self, change: Callable[[Array], Any]) -> Self:
        """Return a copy with each of its numbers changed."""
        changes: dict[str, Any] = {k: np.asarray(change(v)) for k, v in self.arrays().items()}
        return replace(self, **changes)
