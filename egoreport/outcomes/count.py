"""A count of events over a time, analysed by GEE as a rate ratio."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from egoreport.fitting.gee import Gee, negative_binomial
from egoreport.outcomes.base import Given, Key, numbers
from egoreport.outcomes.keys import CONTROL_RATE, FOLLOW_UP, TIME_UNIT, VARIANCE
from egoreport.outcomes.rates import RateOutcome
from egoreport.outcomes.scales import DIFFERENCE, EFFICACY, RATE_RATIO, TREATED
from egoreport.simulation.marginals import NegativeBinomial
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.links import LOG

_DISPERSION = Key(
    "dispersion",
    "dispersion",
    "The k in the count's variance, mean + k × mean². It is 0 for a Poisson count.",
    (0, 1e4),
)


@dataclass(frozen=True, eq=False)
class Count(RateOutcome):
    """With the mean μ = rate × follow-up and the dispersion k, its variance is μ + kμ²."""

    follow_up: Array
    dispersion: Array

    name = "count"
    keys = (CONTROL_RATE, FOLLOW_UP, TIME_UNIT, _DISPERSION, VARIANCE)
    needs: ClassVar = {
        ("control_rate",): "control_rate = 2.0",
        ("dispersion", "variance"): "dispersion = 0.8",
    }
    axes = ("control_rate", "dispersion", "follow_up")
    scales = (RATE_RATIO, DIFFERENCE, EFFICACY, TREATED)
    analyses: ClassVar = {"rate_ratio": LOG}
    features = frozenset({"visits"})

    @classmethod
    def of(cls, given: Given, analysis: str = "rate_ratio", like: Self | None = None) -> Self:
        """Take a variance as the dispersion that gives it at the control mean."""
        values = (like.values() if like else {"follow_up": 1.0}) | dict(given)
        if "variance" in given:
            mean = values["control_rate"] * values["follow_up"]
            excess = given["variance"] - mean
            values["dispersion"] = np.where(abs(excess) < 1e-12 * mean, 0, excess) / mean**2
        return cls(analysis, **numbers(**{name: values[name] for name in cls.axes}))

    @classmethod
    def conflicts(cls, given: Given) -> Iterator[tuple[str, str]]:
        """Refuse a range of follow-up, too."""
        yield from super().conflicts(given)
        if isinstance(given.get("follow_up"), tuple):
            yield "follow_up", "a count covers the same time for everyone. Give that one time."

    def link_variance(self, effect: Any) -> Array:
        """Return 1/μ + k."""
        return np.asarray(1 / self.events(effect) + np.maximum(self.dispersion, 0))

    def log_variance_slope(self, effect: Any) -> Array:
        """Return −1/(1 + kμ)."""
        return np.asarray(-1 / (1 + np.maximum(self.dispersion, 0) * self.events(effect)))

    def events(self, effect: Any) -> Array:
        """Return the mean count."""
        return np.asarray(self.mean(effect) * self.follow_up)

    def effective_events(self, effect: Any) -> Array:
        """Return μ/(1 + kμ): the mean of a Poisson count that tells as much."""
        return 1 / self.link_variance(effect)

    def valid(self, effect: Any) -> Mask:
        """Whether the rate is above 0, and the variance at least the mean."""
        return super().valid(effect) & (self.dispersion >= 0)

    def marginal(self, effect: float) -> NegativeBinomial:
        """Return a negative binomial distribution."""
        return NegativeBinomial(float(self.mean(effect) * self.follow_up), float(self.dispersion))

    def fit(self) -> Gee:
        """Return GEE with a log link, which estimates the dispersion."""
        return Gee(self.link, negative_binomial)

    def derived(self) -> dict[str, Array]:
        """Return the variance."""
        return {"variance": self.events(0.0) ** 2 * self.link_variance(0.0)}

    def refuse_values(self) -> tuple[str, str] | None:
        """Refuse a variance below the mean."""
        short = self.dispersion < 0
        if not short.any():
            return None
        mean = np.broadcast_to(self.events(0.0), short.shape)[short][0]
        return "variance", (
            f"is below the mean count of {mean:g}, which is the rate times the follow-up, and a "
            "count varies at least that much here. Check it, or give dispersion = 0."
        )
