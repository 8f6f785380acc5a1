"""The time to a first event, analysed by a Cox model with errors clustered by network."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from scipy.special import exprel, gammainc

from egoreport.fitting.cox import Cox
from egoreport.outcomes.base import Given, Key, numbers
from egoreport.outcomes.keys import CONTROL_RATE, CONTROL_RISK, FOLLOW_UP, TIME_UNIT
from egoreport.outcomes.rates import RateOutcome
from egoreport.outcomes.scales import EFFICACY, HAZARD_RATIO, TREATED
from egoreport.simulation.marginals import EventTime
from egoreport.statistics.arrays import Array
from egoreport.statistics.links import LOG

_DROPOUT = Key(
    "dropout", "dropout", "The share of people who drop out within dropout_time.", (0, 0.95), idle=0
)
_RISK_TIME = Key(
    "risk_time",
    "time of the control risk",
    "The time over which control_risk accrues, in the unit of time.",
    FOLLOW_UP.limits,
    default=1.0,
    qualifies="control_risk",
    guess=False,
)
_DROPOUT_TIME = Key(
    "dropout_time",
    "time of the dropout",
    "The time over which dropout accrues, in the unit of time.",
    FOLLOW_UP.limits,
    default=1.0,
    qualifies="dropout",
    guess=False,
)
# Past this cumulative hazard an event is as good as certain.
_CERTAIN = 30.0


def _hazard(risk: Any, time: Array | None) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(-np.log1p(-np.asarray(risk, float)) / (1 if time is None else time))


def _risk(hazard: Any, time: Array | None) -> Array:
    return np.asarray(-np.expm1(-hazard * (1 if time is None else time)))


@dataclass(frozen=True, eq=False)
class TimeToEvent(RateOutcome):
    """The hazard and that of dropout are constant, and follow-up is uniform between two times."""

    follow_up: Array
    follow_up_max: Array
    dropout: Array
    risk_time: Array | None = None
    dropout_time: Array | None = None
    as_risk: bool = False

    name = "time_to_event"
    keys = (CONTROL_RATE, CONTROL_RISK, _RISK_TIME, FOLLOW_UP, TIME_UNIT, _DROPOUT, _DROPOUT_TIME)
    needs: ClassVar = {
        ("control_rate", "control_risk"): "control_rate = 0.2",
        ("follow_up",): "follow_up = 2",
    }
    axes = ("control_rate", "control_risk", "follow_up")
    scales = (HAZARD_RATIO, EFFICACY, TREATED)
    analyses: ClassVar = {"hazard_ratio": LOG}
    independence = True
    information = "events"

    @classmethod
    def of(cls, given: Given, analysis: str = "hazard_ratio", like: Self | None = None) -> Self:
        """Take a risk as the hazard that gives it over its time."""
        values: dict[str, Any] = like.values() if like else {"dropout": 0.0}
        as_risk = "control_risk" in given or bool(
            like and like.as_risk and "control_rate" not in given
        )
        if like and as_risk and "risk_time" in given:
            given = {"control_risk": like.as_stated(like.control_rate), **given}
        own = ("control_rate", "dropout", "risk_time", "dropout_time")
        values |= {name: given[name] for name in own if name in given}
        if "control_risk" in given:
            values["control_rate"] = _hazard(given["control_risk"], values.get("risk_time"))
        if (times := given.get("follow_up")) is not None:
            ends = times if isinstance(times, tuple) else (times, times)
            values["follow_up"], values["follow_up_max"] = ends
        return cls(analysis, **numbers(**values), as_risk=as_risk)

    @classmethod
    def stated_as_share(cls, given: Given) -> bool:
        """Whether a risk was given, and not a hazard."""
        return "control_risk" in given

    def swept(self, changes: Given) -> Self:
        """Keep the control figure's form, in which a treated group's figure is written."""
        return replace(super().swept(changes), as_risk=self.as_risk)

    def as_stated(self, mean: Any) -> Array:
        """Return a hazard as a risk over the control risk's time, if that is how it was given."""
        return _risk(mean, self.risk_time) if self.as_risk else np.asarray(mean)

    def from_stated(self, figure: Any) -> Array:
        """Return the hazard."""
        return _hazard(figure, self.risk_time) if self.as_risk else np.asarray(figure, float)

    @property
    def dropout_hazard(self) -> Array:
        """The hazard that loses the share ``dropout`` over its time."""
        return _hazard(self.dropout, self.dropout_time)

    @property
    def mean_follow_up(self) -> Array:
        """The mean time for which people are followed, if none drop out."""
        return (self.follow_up + self.follow_up_max) / 2

    def moments(self, effect: Any) -> tuple[Array, Array]:
        """Return those of having the event by the mean follow-up, since hazards do not mix."""
        exposure = np.minimum(self.mean(effect) * self.mean_follow_up, _CERTAIN)
        return -np.expm1(-exposure), -np.expm1(-exposure) * np.exp(-exposure)

    def diluted(self, effect: Any, share: Array) -> Array:
        """Mix the chances of no event by the mean follow-up, and return the log hazard ratio."""
        control, treated = (self.mean(e) * self.mean_follow_up for e in (0.0, effect))
        with np.errstate(all="ignore"):
            mixed = -np.logaddexp(np.log1p(-share) - control, np.log(share) - treated)
            return np.where(effect == 0, 0.0, np.log(mixed / control))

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

    def marginal(self, effect: float) -> EventTime:
        """Return a censored exponential distribution."""
        values = self.mean(effect), self.dropout_hazard, self.follow_up, self.follow_up_max
        return EventTime(*map(float, values))

    def fit(self) -> Cox:
        """Return Cox's model."""
        return Cox()

    def derived(self) -> dict[str, Array]:
        """Return the control risk over its time, and the hazard of dropout."""
        return {
            "control_risk": _risk(self.control_rate, self.risk_time),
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
