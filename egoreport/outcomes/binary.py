"""A yes-or-no outcome, analysed by GEE as a risk difference, a risk ratio or an odds ratio."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np

from egoreport.fitting.gee import Gee, binomial
from egoreport.outcomes.base import Given, Outcome, numbers
from egoreport.outcomes.keys import CONTROL_RISK
from egoreport.outcomes.scales import DIFFERENCE, EFFICACY, ODDS_RATIO, RISK_RATIO, TREATED
from egoreport.simulation.marginals import Bernoulli
from egoreport.simulation.population import Generator, Population
from egoreport.simulation.risks import shifted_risks
from egoreport.statistics.arrays import Array, Mask
from egoreport.statistics.family import Family
from egoreport.statistics.links import IDENTITY, LOG, LOGIT


@dataclass(frozen=True, eq=False)
class Binary(Outcome):
    """With the risk μ, its variance is μ(1 − μ)."""

    control_risk: Array

    name = "binary"
    keys = (CONTROL_RISK,)
    needs: ClassVar = {("control_risk",): "control_risk = 0.30"}
    axes = ("control_risk",)
    scales = (DIFFERENCE, RISK_RATIO, ODDS_RATIO, EFFICACY, TREATED)
    analyses: ClassVar = {"difference": IDENTITY, "risk_ratio": LOG, "odds_ratio": LOGIT}
    features = frozenset({"visits"})
    is_share = True

    @classmethod
    def of(cls, given: Given, analysis: str = "difference", like: Self | None = None) -> Self:
        """Take the control risk."""
        risk = given.get("control_risk", like and like.control_risk)
        return cls(analysis, **numbers(control_risk=risk))

    @property
    def control(self) -> Array:
        """The control risk."""
        return self.control_risk

    def link_variance(self, effect: Any) -> Array:
        """Return μ(1 − μ), (1 − μ)/μ or 1/(μ(1 − μ)), by the link."""
        risk = self._risk(effect)
        return np.asarray(risk * (1 - risk) / self.link.slope(risk) ** 2)

    def log_variance_slope(self, effect: Any) -> Array:
        """Return the slope on a ratio scale. A risk difference keeps the textbook formula."""
        risk = self._risk(effect)
        if self.link is LOG:
            return np.asarray(-1 / (1 - risk))
        return np.asarray(2 * risk - 1) if self.link is LOGIT else np.zeros(())

    def events(self, effect: Any) -> Array:
        """Return the risk."""
        return self.mean(effect)

    def non_events(self, effect: Any) -> Array:
        """Return one minus the risk."""
        return 1 - self.mean(effect)

    def limiting_events(self, effect: Any) -> Array | None:
        """Odds need non-events as much as events."""
        if self.link is LOGIT:
            return np.asarray(np.minimum(self.events(effect), self.non_events(effect)))
        return super().limiting_events(effect)

    def valid(self, effect: Any) -> Mask:
        """Whether the risk is between 0 and 1."""
        risk = self.mean(effect)
        return (risk > 0) & (risk < 1)

    def room(self, effect: Any) -> Array:
        """Return the distance to a risk of 0 or 1."""
        with np.errstate(divide="ignore"):
            end = self.link.of(np.where(effect < 0, 0.0, 1.0))
        return np.asarray(
            np.minimum(np.abs(end - self.link.of(self.control)), super().room(effect))
        )

    def correlation_limits(
        self, effect: Any, other: Family, other_effect: Any
    ) -> tuple[Array, Array]:
        """Return Fréchet's bounds on the correlation with another binary outcome."""
        if not isinstance(other, Binary):
            return super().correlation_limits(effect, other, other_effect)
        own, theirs = (r / (1 - r) for r in (self._risk(effect), other._risk(other_effect)))
        low, high = (np.sqrt(np.minimum(x, 1 / x)) for x in (own * theirs, own / theirs))
        return -low, high

    def marginal(self, effect: float) -> Bernoulli:
        """Return a Bernoulli distribution."""
        return Bernoulli(float(self.mean(effect)))

    def fit(self) -> Gee:
        """Return GEE with the analysis's link."""
        return Gee(self.link, binomial)

    def generator(self, population: Population[Bernoulli]) -> Generator | None:
        """Shift each network's risks together."""
        return shifted_risks(population)

    def refuse_shift(self, shift: float) -> str | None:
        """Refuse a risk outside 0 to 1."""
        risk = float(self.control)
        if 1e-9 < risk + shift < 1 - 1e-9:
            return None
        return (
            f"turns the control risk of {risk:g} into {risk + shift:.4g}, and a risk must lie "
            "between 0 and 1. Check effects.scale."
        )

    def _risk(self, effect: Any) -> Array:
        """Keep the arithmetic finite where the risk is impossible; ``valid`` rules that out."""
        return np.asarray(np.clip(self.mean(effect), 1e-14, 1 - 1e-14))
