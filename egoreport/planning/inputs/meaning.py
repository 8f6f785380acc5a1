"""What a study's inputs mean for its people: the numbers of the reading. No size is solved."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from egoreport.planning.inputs.described import Inputs, RoleInputs, describe
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import Study
from egoreport.vocabulary import Role

Pair = tuple[float, float]
Kind = Literal["mean", "share", "count", "first_event"]


@dataclass(frozen=True)
class Experience:
    """What one role can expect. Pairs are (control, intervention).

    ``values`` hold if all adhere and none drop out. They are means, shares of people, or counts for
    one person. A count, and the share who have a first event, are over ``time``: the whole
    follow-up, or its mean if that varies. ``at_margin`` and ``as_randomised`` are in the same form.
    ``typed_risk`` is the control arm's risk and its time, where it was given over another time.
    ``observed`` is the share of those enrolled who give an outcome.
    """

    kind: Kind
    values: Pair
    at_margin: float | None
    as_randomised: Pair | None
    observed: float
    time: float | None
    time_varies: bool = False
    typed_risk: Pair | None = None
    dropouts: float = 0.0

    @property
    def ratio(self) -> float:
        """The intervention's value over the control's."""
        return self.values[1] / self.values[0]

    @property
    def odds_ratio(self) -> float:
        """The same for the odds of a share."""
        return self.ratio * (1 - self.values[0]) / (1 - self.values[1])


@dataclass(frozen=True)
class Meaning:
    """The planned values, and each measured role's experience."""

    inputs: Inputs
    roles: dict[Role, Experience]


def meaning_of(study: Study) -> Meaning:
    """Work out a study that has been checked."""
    scenario = scenario_of(study)
    inputs = describe(study, scenario)
    roles = {role: _experience(study, scenario, role, own) for role, own in inputs.roles.items()}
    return Meaning(inputs, roles)


def _experience(study: Study, scenario: Scenario, role: Role, own: RoleInputs) -> Experience:
    def as_kind(kind: Kind, of: Callable[[float], float], time: float | None = None) -> Experience:
        mixed = own.as_randomised
        return Experience(
            kind,
            (of(own.control), of(own.treated)),
            of(own.margin.treated) if own.margin else None,
            (of(mixed.control), of(mixed.treated)) if mixed else None,
            float(scenario.analysed(role) / scenario.enrolled(role)),
            time,
        )

    if own.is_share or own.events is None:
        return as_kind("share" if own.is_share else "mean", float)
    shortest = own.values.get("follow_up", 1.0)
    if own.outcome.information != "events":
        whole = shortest * study.visits.count
        return as_kind("count", lambda rate: rate * whole, whole)
    mean, typed = (shortest + own.values["follow_up_max"]) / 2, study.figures_of(role)

    def risk(hazard: float) -> float:
        return -math.expm1(-hazard * mean)

    over = own.values.get("risk_time", 1.0)
    is_retimed = own.outcome.stated_as_share(typed) and over != mean
    return replace(
        as_kind("first_event", risk, mean),
        time_varies=mean != shortest,
        typed_risk=(own.values["control_risk"], over) if is_retimed else None,
        dropouts=risk(own.values["dropout_hazard"]),
    )
