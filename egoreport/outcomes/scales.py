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
    # A typical effect, for messages.
    example: ClassVar[float] = -0.35
    # Whether a larger number means a larger mean, risk or rate.
    rises: ClassVar[bool] = True

    def is_share(self, of_shares: bool) -> bool:
        """Whether it can be written as a percentage, given whether the control figure can."""
        return of_shares

    def no_effect(self, outcome: Family) -> Array:
        """Return what is written for no effect."""
        return np.asarray(float(self.is_ratio))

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
    example = 0.7
    # The link on which it is a difference.
    link: ClassVar[Link] = LOG

    def is_share(self, of_shares: bool) -> bool:
        """Never: 20% could mean a ratio of 0.2, or a fall by a fifth."""
        return False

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
        message = (
            "a ratio must be above 0. For a fall of 30%, write 0.7, or 0.3 with "
            'scale = "efficacy". For the intervention arm\'s own figure, set scale = "treated".'
        )
        return message if lowest <= 0 else None


class OddsRatio(Ratio):
    """Intervention over control, of odds."""

    link = LOGIT

    def shift(self, outcome: Family, written: Any) -> Array:
        """Return the risk difference."""
        excess = super().shift(outcome, written)
        return np.asarray(excess * (1 - outcome.control) / (1 + excess))


class Efficacy(Scale):
    """One minus the ratio of risks, rates or hazards. A negative one is a rise."""

    example = 0.5
    rises = False

    def is_share(self, of_shares: bool) -> bool:
        """Always."""
        return True

    def shift(self, outcome: Family, written: Any) -> Array:
        """Take that share off the control value."""
        return np.asarray(-written * outcome.control, float)

    def written(self, outcome: Family, effect: Any) -> Array:
        """Return the share of the control value that is prevented."""
        return np.asarray(1 - RISK_RATIO.written(outcome, effect))

    def refuse(self, lowest: float, highest: float) -> str | None:
        """Refuse an efficacy of 1 or more."""
        if not highest >= 1:
            return None
        remedy = f"If you mean {highest:g}%, write {highest / 100:g}."
        remedy = remedy if 1 < highest < 100 else "Write 0.7 for a reduction of 70%."
        return f"an efficacy is the share prevented, so it must be below 1. {remedy}"


class Treated(Scale):
    """The intervention group's own mean, risk or rate, in the form of the control figure."""

    example = 0.1

    def no_effect(self, outcome: Family) -> Array:
        """Return the control figure."""
        return outcome.as_stated(outcome.control)

    def shift(self, outcome: Family, written: Any) -> Array:
        """Take away the control value."""
        return np.asarray(outcome.from_stated(written) - outcome.control)

    def written(self, outcome: Family, effect: Any) -> Array:
        """Return the group's own figure."""
        return outcome.as_stated(outcome.mean(effect))


DIFFERENCE = Difference("difference")
STANDARDISED = Standardised("standardised")
RISK_RATIO = Ratio("risk_ratio")
ODDS_RATIO = OddsRatio("odds_ratio")
RATE_RATIO = Ratio("rate_ratio")
HAZARD_RATIO = Ratio("hazard_ratio")
EFFICACY = Efficacy("efficacy")
TREATED = Treated("treated")
