"""The scales on which an effect may be written. Each converts both ways."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from egoreport.statistics.arrays import Array
from egoreport.statistics.family import Family
from egoreport.statistics.links import LOG, LOGIT, Link


@dataclass(frozen=True)
class Scale(ABC):
    """A way to write an effect. An *effect* alone is a difference on the scale of the analysis."""

    name: str

    is_ratio: ClassVar[bool] = False
    # What is written for no effect, and for a typical one.
    no_effect: ClassVar[float] = 0.0
    example: ClassVar[float] = -0.35

    @abstractmethod
    def shift(self, outcome: Family, written: Any) -> Array:
        """Return the change in the mean, risk or rate that a written effect makes."""

    @abstractmethod
    def written(self, outcome: Family, effect: Any) -> Array:
        """Return an effect as it is written on this scale."""

    def effect(self, outcome: Family, written: Any) -> Array:
        """Return a written effect on the scale of the analysis; NaN if it leaves that scale."""
        link, shift = outcome.link, self.shift(outcome, written)
        if not link.is_ratio:
            return shift
        with np.errstate(all="ignore"):
            treated = link.of(outcome.control + shift)
        return np.where(np.isfinite(treated), treated - link.of(outcome.control), np.nan)

    def refuse(self, lowest: float, highest: float) -> str | None:
        """Return why effects between these values cannot be written on this scale, if so."""
        return None


class Difference(Scale):
    """Intervention minus control, in the outcome's unit."""

    def shift(self, outcome: Family, written: Any) -> Array:
        """Return what was written."""
        return np.asarray(written, float)

    def written(self, outcome: Family, effect: Any) -> Array:
        """Return the change in the mean, risk or rate."""
        is_ratio = outcome.link.is_ratio
        return np.asarray(outcome.mean(effect) - outcome.control if is_ratio else effect, float)


class Standardised(Scale):
    """A difference in SDs of the outcome."""

    def shift(self, outcome: Family, written: Any) -> Array:
        """Multiply by the SD."""
        return np.asarray(written * np.sqrt(outcome.link_variance(0.0)))

    def written(self, outcome: Family, effect: Any) -> Array:
        """Divide by the SD."""
        return np.asarray(effect / np.sqrt(outcome.link_variance(0.0)))


class Ratio(Scale):
    """Intervention over control, of risks, rates or hazards."""

    is_ratio = True
    no_effect = 1.0
    example = 0.7
    # The link on which it is a difference.
    link: ClassVar[Link] = LOG

    def shift(self, outcome: Family, written: Any) -> Array:
        """Return the control value times the ratio's excess over 1."""
        return np.asarray(outcome.control * (written - 1), float)

    def written(self, outcome: Family, effect: Any) -> Array:
        """Return the ratio."""
        if outcome.link is not self.link:
            effect = self.link.of(outcome.mean(effect)) - self.link.of(outcome.control)
        return np.asarray(np.exp(effect))

    def effect(self, outcome: Family, written: Any) -> Array:
        """Return the log of the ratio, where that is what the analysis estimates."""
        if outcome.link is self.link:
            return np.asarray(np.log(written))
        return super().effect(outcome, written)

    def refuse(self, lowest: float, highest: float) -> str | None:
        """Refuse a ratio of 0 or less."""
        message = "a ratio must be above 0. Write 1 for no effect, or 0.5 for a halving."
        return message if lowest <= 0 else None


class OddsRatio(Ratio):
    """Intervention over control, of odds."""

    link = LOGIT

    def shift(self, outcome: Family, written: Any) -> Array:
        """Return the risk difference."""
        excess = super().shift(outcome, written)
        return np.asarray(excess * (1 - outcome.control) / (1 + excess))


DIFFERENCE = Difference("difference")
STANDARDISED = Standardised("standardised")
RISK_RATIO = Ratio("risk_ratio")
ODDS_RATIO = OddsRatio("odds_ratio")
RATE_RATIO = Ratio("rate_ratio")
HAZARD_RATIO = Ratio("hazard_ratio")
