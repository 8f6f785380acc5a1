"""What a study's inputs mean for its people: the numbers of the reading. No size is solved."""

import math
from dataclasses import dataclass
from typing import Literal

from egoreport.planning.inputs.described import Inputs, RoleInputs, describe
from egoreport.planning.inputs.scenarios import scenario_of
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import Study
from egoreport.vocabulary import Role

Pair = tuple[float, float]


@dataclass(frozen=True)
class Experience:
    """What one role can expect under (control, intervention), if all adhere and none drop out.

    ``values`` are means, shares of people, or counts for one person. A count, and the share who
    have a first event, are over ``time``: the whole follow-up, or its mean if that varies.
    ``typed_risk`` is the control arm's risk and its time, where it was given over another time.
    ``observed`` is the share of those enrolled who give an outcome.
    """

    kind: Literal["mean", "share", "count", "first_event"]
    values: Pair
    observed: float
    time: float | None = None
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
    """Each measured role's experience, and the mean number of members that a network enrols."""

    inputs: Inputs
    roles: dict[Role, Experience]
    enrolled: float


def meaning_of(study: Study) -> Meaning:
    """Work out a study that has been checked."""
    scenario = scenario_of(study)
    inputs = describe(study, scenario)
    roles = {role: _experience(study, scenario, role, own) for role, own in inputs.roles.items()}
    return Meaning(inputs, roles, float(scenario.members))


def _experience(study: Study, scenario: Scenario, role: Role, own: RoleInputs) -> Experience:
    lost = scenario.index_loss if role == "index" else scenario.member_loss
    observed = float((1 - scenario.network_loss) * (1 - lost))
    if own.is_share or own.events is None:
        return Experience("share" if own.is_share else "mean", (own.control, own.treated), observed)
    shortest = own.values.get("follow_up", 1.0)
    if study.type_of(role).information != "events":
        visits = study.visits.count
        counts = own.events[0] * visits, own.events[1] * visits
        return Experience("count", counts, observed, shortest * visits)
    time = (shortest + own.values["follow_up_max"]) / 2

    def risk(hazard: float) -> float:
        return -math.expm1(-hazard * time)

    typed = study.outcome.type_keys() if role == "member" or not study.has_two_types else {}
    if role == "index" and study.gives("index_outcome.control_rate"):
        typed = {}
    typed |= study.index_outcome.type_keys() if role == "index" else {}
    over = typed.get("risk_time", 1.0)
    return Experience(
        "first_event",
        (risk(own.control), risk(own.treated)),
        observed,
        time,
        time_varies=time != shortest,
        typed_risk=(typed["control_risk"], over)
        if "control_risk" in typed and over != time
        else None,
        dropouts=risk(own.values["dropout_hazard"]),
    )
