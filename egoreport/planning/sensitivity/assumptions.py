"""What is lost if an assumption that the trial cannot check is wrong, or if it were smaller."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from egoreport.planning.size.enrolment import Enrolment, needed_arms
from egoreport.statistics import pooling
from egoreport.statistics.events import enough_events
from egoreport.statistics.power import PowerFunction, achieved_power
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.validity import fits_network
from egoreport.study.schema import Study
from egoreport.vocabulary import MIN_ARM, Test

GAP_IN_SDS = 0.2
_NOTICEABLY_SMALLER = 0.8


@dataclass(frozen=True)
class PooledRisk:
    """The type I errors if untreated indexes and members differ by ``gap``, or ``gap_sds`` SDs.

    ``separate_networks`` is the enrolment that the separate model needs, if it has enough events,
    and ``separate_power`` is its power with the arms as enrolled.
    """

    gap: float
    gap_sds: float
    type_1_error: dict[Test, float]
    separate_networks: int | None
    separate_power: float


def pooled_risk(
    test: Test, primaries: Sequence[Scenario], enrolment: Enrolment
) -> PooledRisk | None:
    """Return the risk to the first of the primary outcomes, under the pooled model."""
    scenario = primaries[0].vary(allocation=enrolment.allocation)
    if scenario.model != "pooled":
        return None
    gap = GAP_IN_SDS * math.sqrt(scenario.member.link_variance(0.0))
    errors = pooling.type_1_errors(scenario, enrolment.compared, gap)
    separate = [each.vary(model="separate") for each in primaries]
    needed = Enrolment.of(needed_arms(test, separate), scenario)
    trusted = all(enough_events(each, needed.compared) for each in separate)
    rates = {name: float(error) for name, error in errors.items()}
    power = float(achieved_power(test, scenario.vary(model="separate"), enrolment.compared))
    return PooledRisk(gap, GAP_IN_SDS, rates, needed.networks if trusted else None, power)


def power_if_sharing_halves(study: Study, scenario: Scenario, enrolment: Enrolment) -> float | None:
    """Return the power if a network shares only half as much between visits as within one.

    It is None unless a baseline's gain rests on that sharing, and the study does not say how much
    of it lasts.
    """
    if not (scenario.baseline and scenario.icc and "member" in scenario.roles):
        return None
    if study.gives("visits.cluster_autocorrelation"):
        return None
    halved = scenario.vary(cluster_autocorrelation=0.5, allocation=enrolment.allocation)
    with np.errstate(all="ignore"):
        power = float(PowerFunction.of(halved).power(study.design.primary, enrolment.compared))
    if not fits_network(halved):
        return None
    return power if math.isfinite(power) else None


def smaller_trial(test: Test, scenario: Scenario, enrolment: Enrolment) -> tuple[int, float] | None:
    """Return the networks and the power of a trial a fifth smaller, if the formula can say."""
    first, second = (
        math.floor(_NOTICEABLY_SMALLER * arm) for arm in (enrolment.intervention, enrolment.control)
    )
    if min(first, second) < MIN_ARM:
        return None
    smaller = Enrolment.of((first, second), scenario)
    enrolled = scenario.vary(allocation=smaller.allocation)
    power = float(achieved_power(test, enrolled, smaller.compared))
    sound = math.isfinite(power) and enough_events(enrolled, smaller.compared, test)
    return (smaller.networks, power) if sound else None
