"""Cautions about designs for which simulation has shown the formulas to be unreliable.

docs/methods/validation.md tests the thresholds.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from egoreport.planning.cautions.base import Caution
from egoreport.planning.inputs.described import Inputs
from egoreport.planning.size.looks import Monitoring
from egoreport.planning.size.outcome_plan import OtherOutcome, OutcomePlan
from egoreport.statistics import events
from egoreport.statistics.adjustments import for_visits
from egoreport.statistics.search import round_up
from egoreport.study.schema import Study
from egoreport.vocabulary import EFFECT_ON, Test

FEWEST_EVENTS = events.FEWEST_EVENTS
FEW_NETWORKS = 30
FEW_EVENTS = 25
FEW_EFFECTIVE_EVENTS = 20
FEW_FOR_MARGIN = 10
FEW_FOR_SANDWICH = 40
FEW_FOR_MANCL_DEROUEN = 20
# Networks below which t and F tests miss too, by the kind of design.
FEW_IF_PLAIN, FEW_IF_SEPARATE, FEW_IF_UNEQUAL, FEW_IF_ADJUSTED = 12, 20, 40, 80
FEW_IF_UNCLUSTERED = 150
COMMON_IF_MIXED = 0.6


@dataclass(frozen=True)
class _OfNetworks(Caution):
    networks: int  # Those followed up, in one comparison.


class FewNetworks(_OfNetworks):
    """There are too few networks for z tests."""


class SmallTrial(_OfNetworks):
    """There are too few networks for this kind of design, even with t tests."""


class SmallArm(_OfNetworks):
    """The smaller arm has too few networks for sandwich standard errors."""


class IccNearZero(_OfNetworks):
    """The estimated ICC will often stop at 0."""


class SmallFirstLook(_OfNetworks):
    """The first interim look has too few networks for z tests."""


@dataclass(frozen=True)
class EarlyFirstLook(Caution):
    """The first interim look has too few events for z tests."""

    count: int


@dataclass(frozen=True)
class _OfEvents(Caution):
    count: float
    group: str
    events: bool  # False where it is the non-events that are few.


class FewEvents(_OfEvents):
    """A group expects so few events that the formula can miss by several points."""


class TooFewEvents(_OfEvents):
    """A group expects so few events that the formula for a ratio fails."""


@dataclass(frozen=True)
class OtherFewEvents(_OfEvents):
    """A group expects few events of another outcome."""

    outcome: str


@dataclass(frozen=True)
class SkewedCounts(Caution):
    """A group's overdispersed counts tell only as much as ``count`` Poisson events."""

    count: float
    group: str


@dataclass(frozen=True)
class FewClusteredEvents(Caution):
    """A group's ``expected`` events tell only as much as ``count`` independent ones."""

    count: float
    group: str
    events: bool
    expected: float


class FewEventsForMargin(_OfEvents):
    """A group expects so few events that a risk difference passes its margin too often."""


@dataclass(frozen=True)
class CommonEvent(Caution):
    """So many have the event that a mix of adherers and others has no one hazard ratio."""

    risk: float


AboutNetworks = FewNetworks | SmallTrial | SmallArm | IccNearZero | SmallFirstLook
_AboutGroups = FewEvents | TooFewEvents | OtherFewEvents | FewClusteredEvents | FewEventsForMargin
AboutEvents = _AboutGroups | SkewedCounts | EarlyFirstLook
AboutAccuracy = AboutNetworks | AboutEvents | CommonEvent


def about_accuracy(outcome: OutcomePlan, interim: Monitoring | None) -> Iterator[AboutAccuracy]:
    """Warn of too few networks or events for the main outcome's formulas."""
    yield from _about_networks(outcome, interim)
    if interim and interim.events and _is_early_for_all_roles(outcome, interim):
        yield EarlyFirstLook(interim.events[0])
    if scarcest := _scarcest(outcome):
        yield (FewEvents if outcome.formula_trusted else TooFewEvents)(*scarcest)
    elif skewed := _most_skewed(outcome):
        yield skewed
    at_margins = (
        each
        for role, own in outcome.inputs.roles.items()
        if own.margin and own.is_share and own.ratio is None
        for each in _counts(outcome, EFFECT_ON[role])
    )
    if (fewest := min(at_margins, default=None)) and fewest[0] < FEW_FOR_MARGIN:
        yield FewEventsForMargin(*fewest)


def early_for_one_role(outcome: OutcomePlan, interim: Monitoring | None) -> Iterator[AboutAccuracy]:
    """Remark on a first look that is early only for the role whose events time it.

    Release 0.2.0 counted every role's events and passed such a study, so this is no warning.
    """
    if interim and interim.events and not _is_early_for_all_roles(outcome, interim):
        yield from [EarlyFirstLook(interim.events[0])] * (interim.events[0] < FEW_EVENTS)


def _is_early_for_all_roles(outcome: OutcomePlan, interim: Monitoring) -> bool:
    first = interim.information[0] * sum(outcome.expected_events.values())
    return bool(round_up(first) < FEW_EVENTS)


def few_clustered_events(outcome: OutcomePlan) -> Iterator[AboutAccuracy]:
    """Remark on a primary test whose events are few once divided by their design effect."""
    if outcome.study.simulation.size or _scarcest(outcome) or _most_skewed(outcome):
        return
    found = [
        FewClusteredEvents(count / _design_effect(outcome, group), group, is_events, count)
        for count, group, is_events in _counts(outcome, outcome.study.design.primary)
    ]
    few = [each for each in found if each.count < FEW_EVENTS]
    yield from sorted(few, key=lambda each: each.count)[:1]


def common_event(outcome: OutcomePlan) -> Iterator[AboutAccuracy]:
    """Remark on a time to event too common for adherence to be worked out from risks."""
    study = outcome.study
    risks = [
        1 - math.exp(-hazard * (own.values["follow_up"] + own.values["follow_up_max"]) / 2)
        for role, own in outcome.inputs.roles.items()
        if own.as_randomised and study.type_of(role).information == "events"
        for hazard in (own.control, own.treated)
    ]
    if max(risks, default=0) > COMMON_IF_MIXED and not study.simulation.size:
        yield CommonEvent(max(risks))


def _design_effect(outcome: OutcomePlan, group: str) -> float:
    """Return that of the group's own test. Pooled controls take the larger of the two."""
    roles = [role for role in outcome.study.roles if role in group] or outcome.study.roles
    return max(outcome.tests[EFFECT_ON[role]].design_effect or 1 for role in roles)


def other_few_events(other: OtherOutcome) -> Iterator[AboutAccuracy]:
    """Warn of too few events for another outcome's formulas."""
    if scarcest := _scarcest(other):
        yield OtherFewEvents(*scarcest, other.name)


def _about_networks(outcome: OutcomePlan, interim: Monitoring | None) -> Iterator[AboutNetworks]:
    study, inputs, enrolment = outcome.study, outcome.inputs, outcome.enrolment
    kept = 1 - study.loss.networks
    followed = enrolment.compared * kept
    smaller_arm = min(enrolment.intervention, enrolment.control) * kept
    sandwich = any(study.type_of(role).sandwich for role in study.roles)
    few = max(
        FEW_IF_PLAIN,
        FEW_IF_SEPARATE * (study.design.model == "separate"),
        FEW_IF_UNEQUAL * bool(inputs.sizes.kind != "equal" or outcome.scenario.has_loss),
        FEW_IF_ADJUSTED * (inputs.has_covariates or study.visits.baseline),
    )
    corrected = study.design.small_sample and inputs.has_ratio
    if followed < FEW_NETWORKS and not study.design.small_sample:
        yield FewNetworks(round(followed))
    elif followed < few:
        yield SmallTrial(round(followed))
    elif sandwich and smaller_arm < (FEW_FOR_MANCL_DEROUEN if corrected else FEW_FOR_SANDWICH):
        yield SmallArm(round(smaller_arm))
    elif not sandwich and followed < FEW_IF_UNCLUSTERED and _barely_clustered(study, inputs):
        yield IccNearZero(round(followed))
    if interim and interim.networks:
        first = followed * interim.information[0]
        spends_much = interim.alpha_spent[0] > interim.alpha_spent[-1] / 10
        if first < (2 * FEW_FOR_SANDWICH if sandwich and spends_much else FEW_NETWORKS):
            yield SmallFirstLook(round(first))


def _barely_clustered(study: Study, inputs: Inputs) -> bool:
    """Whether REML will often stop at an ICC of 0, and so overstate the variance on average."""
    icc = inputs.adjusted_icc
    return study.design.model == "pooled" and icc < 0.03 and icc * inputs.sizes.mean < 0.15


def _most_skewed(outcome: OutcomePlan) -> SkewedCounts | None:
    """Return the group whose counts equal the fewest independent events, if those are few."""
    networks = _before_inflation(outcome)
    enrolled = outcome.scenario.vary(allocation=outcome.enrolment.allocation)
    effective = events.expected(enrolled, networks, lambda f, effect: f.effective_events(effect))
    # A person's visits are alike, so they tell less than as many people.
    repeats = enrolled.visits * (1 - enrolled.missed_visits) * for_visits(enrolled).variance
    counts = ((float(count / repeats), group) for group, count in effective.items())
    count, group = min(counts, default=(FEW_EFFECTIVE_EVENTS, ""))
    return SkewedCounts(count, group) if count < FEW_EFFECTIVE_EVENTS else None


def _scarcest(outcome: OutcomePlan) -> tuple[float, str, bool] | None:
    """Return the fewest events or non-events, their group and which they are, if they are few."""
    return min((each for each in _counts(outcome) if each[0] < FEW_EVENTS), default=None)


def _counts(outcome: OutcomePlan, test: Test | None = None) -> Iterator[tuple[float, str, bool]]:
    """Yield the events, and then the non-events, of each group or of those that a test uses."""
    networks = _before_inflation(outcome)
    enrolled = outcome.scenario.vary(allocation=outcome.enrolment.allocation)
    happen = events.expected(enrolled, networks, test=test)
    do_not = events.expected(enrolled, networks, lambda f, effect: f.non_events(effect), test)
    for counts in (happen, do_not):
        yield from ((float(count), group, counts is happen) for group, count in counts.items())


def _before_inflation(outcome: OutcomePlan) -> float:
    """Return a comparison's networks, less those added for what the method does not model."""
    return outcome.enrolment.compared / outcome.study.design.inflation
