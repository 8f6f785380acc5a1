"""The time to a first event, analysed by a Cox model with errors clustered by network."""

from dataclasses import dataclass
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import exprel, gammainc

from egoreport.fitting.cox import Cox
from egoreport.outcomes.base import Given, Key, numbers
from egoreport.outcomes.keys import CONTROL_RATE, CONTROL_RISK, FOLLOW_UP, TIME_UNIT
from egoreport.outcomes.rates import RateOutcome
from egoreport.outcomes.scales import HAZARD_RATIO
from egoreport.simulation.margins import EventTime
from egoreport.statistics.arrays import Array
from egoreport.statistics.links import LOG

_DROPOUT = Key(
    "dropout", "dropout", "The share of people who drop out in one unit of time.", (0, 0.95), idle=0
)


@dataclass(frozen=True, eq=False)
class TimeToEvent(RateOutcome):
    """The hazard and that of dropout are constant, and follow-up is uniform between two times."""

    follow_up: Array
    follow_up_max: Array
    dropout: Array

    name = "time_to_event"
    keys = (CONTROL_RATE, CONTROL_RISK, FOLLOW_UP, TIME_UNIT, _DROPOUT)
    needs: ClassVar = {
        ("control_rate", "control_risk"): "control_rate = 0.2",
        ("follow_up",): "follow_up = 2",
    }
    axes = ("control_rate", "control_risk", "follow_up")
    scales = (HAZARD_RATIO,)
    analyses: ClassVar = {"hazard_ratio": LOG}
    independence = True
    information = "events"

    @classmethod
    def of(cls, given: Given, analysis: str = "hazard_ratio", like: Self | None = None) -> Self:
        """Take a risk as the hazard that gives it in one unit of time."""
        values: dict[str, Any] = like.values() if like else {"dropout": 0.0}
        values |= {name: given[name] for name in ("control_rate", "dropout") if name in given}
        if "control_risk" in given:
            values["control_rate"] = -np.log1p(-given["control_risk"])
        if (times := given.get("follow_up")) is not None:
            ends = times if isinstance(times, tuple) else (times, times)
            values["follow_up"], values["follow_up_max"] = ends
        return cls(analysis, **numbers(**values))

    @property
    def dropout_hazard(self) -> Array:
        """The hazard that loses the share ``dropout`` in one unit of time."""
        return np.asarray(-np.log1p(-self.dropout))

    def link_variance(self, effect: Any) -> Array:
        """Return 1/P(event)."""
        return np.asarray(1 / self.events(effect))

    def log_variance_slope(self, effect: Any) -> Array:
        """Return minus the slope of log P(event) in the log hazard."""
        hazard = self.mean(effect)
        leaving = hazard + self.dropout_hazard
        left, slope = self._left_by_end(leaving)
        return np.asarray(-self.dropout_hazard / leaving - hazard * slope / left)

    def events(self, effect: Any) -> Array:
        """Return P(event) = h/(h + d)·E[1 − exp(−(h + d)t)], for hazards h and d and time t."""
        hazard = self.mean(effect)
        leaving = hazard + self.dropout_hazard
        return np.asarray(hazard / leaving * self._left_by_end(leaving)[0])

    def margin(self, effect: float) -> EventTime:
        """Return a censored exponential distribution."""
        values = self.mean(effect), self.dropout_hazard, self.follow_up, self.follow_up_max
        return EventTime(*map(float, values))

    def fit(self) -> Cox:
        """Return Cox's model."""
        return Cox()

    def derived(self) -> dict[str, Array]:
        """Return the risk in one unit of time, and the hazard of dropout."""
        return {
            "control_risk": -np.expm1(-self.control_rate),
            "dropout_hazard": self.dropout_hazard,
        }

    def _left_by_end(self, rate: Array) -> tuple[Array, Array]:
        """Return E[1 − exp(−λt)] and its slope in the rate λ, in forms exact for a small λ."""
        first, width = self.follow_up, self.follow_up_max - self.follow_up
        x = np.maximum(rate * width, 1e-40)
        moment = gammainc(2, x) / x**2  # The integral of u·exp(−xu) from 0 to 1.
        staying = np.exp(-rate * first)
        left = -np.expm1(-rate * first) - staying * (np.expm1(-x) + x * moment)
        return left, staying * (first * exprel(-x) + width * moment)
