"""What the investigator should be warned of. docs/validation.md tests the thresholds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from egoreport.outcomes.base import is_ratio
from egoreport.planning.checks.simulated_size import Sizing
from egoreport.planning.checks.simulation import Check
from egoreport.planning.inputs.described import Inputs
from egoreport.planning.size.costing import Costing
from egoreport.planning.size.enrolment import Enrolment
from egoreport.planning.size.looks import Monitoring
from egoreport.planning.size.outcome_plan import OtherOutcome, OutcomePlan
from egoreport.planning.size.results import IccEnd
from egoreport.statistics import events
from egoreport.statistics.adjustments import for_visits
from egoreport.study.schema import Study

FEWEST_EVENTS = events.FEWEST_EVENTS
FEW_NETWORKS = 30
FEW_EVENTS = 25
FEW_EFFECTIVE_EVENTS = 20
FEW_FOR_SANDWICH = 40
# Networks below which t and F tests miss too, by the kind of design.
FEW_IF_PLAIN, FEW_IF_SEPARATE, FEW_IF_UNEQUAL, FEW_IF_ADJUSTED = 12, 20, 40, 80
FEW_IF_UNCLUSTERED = 150
HUGE_TRIAL = 100_000
HUGE_EFFECT = 3
HIGH_ALPHA = 0.25
SIZING_MARGIN = 0.015
_SETTLED_BY_SIZING = {
    "small_trial",
    "small_arm",
    "icc_near_zero",
    "few_events",
    "too_few_events",
    "skewed_counts",
    "other_falls_short",
    "power_differs",
}


@dataclass(frozen=True)
class Caution:
    """A kind of warning, and the values that its sentence needs."""

    kind: str
    values: dict[str, Any] = field(default_factory=dict)


def about_inputs(study: Study, inputs: Inputs) -> Iterator[Caution]:
    """Warn of inputs that are unsupported, or may be mistyped."""
    if not study.outcome.source:
        yield Caution("no_source")
    if not study.effects.rationale:
        yield Caution("no_rationale")
    if inputs.has_one_outcome and inputs.individual * inputs.spillover < 0:
        yield Caution("opposite_signs")
    if study.design.alpha > HIGH_ALPHA:
        yield Caution("high_alpha", {"alpha": study.design.alpha})
    in_sds = [abs(role.standardised) for role in inputs.roles.values() if role.events is None]
    if max(in_sds, default=0) > HUGE_EFFECT:
        yield Caution("huge_effect", {"sds": max(in_sds)})


def about_size(outcome: OutcomePlan, needed: Enrolment, sets_size: bool) -> Iterator[Caution]:
    """Warn of an enrolment that falls short, or is at an extreme."""
    primary, study = outcome.primary, outcome.study
    if not primary.reaches_target and not study.simulation.size:
        yield Caution("falls_short", {"power": primary.power, "needed": needed.networks})
    if not study.design.networks and sets_size and (primary.formula_networks or 0) <= 3 + 1e-6:
        yield Caution("minimum_enrolment")
    if needed.networks >= HUGE_TRIAL:
        yield Caution("huge_trial", {"networks": needed.networks})


def about_accuracy(outcome: OutcomePlan, interim: Monitoring | None) -> Iterator[Caution]:
    """Warn where simulation has shown the formulas to be unreliable."""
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
    if followed < FEW_NETWORKS and not study.design.small_sample:
        yield Caution("few_networks", {"networks": round(followed)})
    elif followed < few:
        yield Caution("small_trial", {"networks": round(followed)})
    elif sandwich and smaller_arm < FEW_FOR_SANDWICH:
        yield Caution("small_arm", {"networks": round(smaller_arm)})
    elif not sandwich and followed < FEW_IF_UNCLUSTERED and _barely_clustered(study, inputs):
        yield Caution("icc_near_zero", {"networks": round(followed)})
    if interim and interim.networks:
        first = followed * interim.information[0]
        spends_much = interim.alpha_spent[0] > interim.alpha_spent[-1] / 10
        if first < (2 * FEW_FOR_SANDWICH if sandwich and spends_much else FEW_NETWORKS):
            yield Caution("small_first_look", {"networks": round(first)})
    if interim and interim.events and interim.events[0] < FEW_EVENTS:
        yield Caution("early_first_look", {"count": interim.events[0]})
    if scarcest := _scarcest(outcome):
        yield Caution("few_events" if outcome.formula_trusted else "too_few_events", scarcest)
    elif skewed := _most_skewed(outcome):
        yield Caution("skewed_counts", skewed)


def about_others(others: tuple[OtherOutcome, ...], needed: Enrolment) -> Iterator[Caution]:
    """Warn of other outcomes that fall short or have few events."""
    for other in others:
        if other.is_primary and not other.primary.reaches_target:
            values = {"outcome": other.name, "power": other.primary.power}
            yield Caution("other_falls_short", values | {"needed": needed.networks})
        if scarcest := _scarcest(other):
            yield Caution("other_few_events", scarcest | {"outcome": other.name})


def notices(study: Study, inputs: Inputs, costing: Costing | None) -> Iterator[Caution]:
    """Remark on what a reader should know, though nothing need be wrong."""
    for role in inputs.roles.values():
        if is_ratio(role.scale) and role.ratio is None and not study.gives("analysis.scale"):
            yield Caution("typed_as_ratio", {"scale": role.scale})
            break
    if costing and study.costs.budget and costing.planned.cost > study.costs.budget:
        yield Caution("over_budget", {"cost": costing.planned.cost, "budget": study.costs.budget})


def about_extras(
    study: Study, icc_ends: tuple[IccEnd, ...], costing: Costing | None
) -> Iterator[Caution]:
    """Warn of a range or a cost search that could not be taken at its word."""
    for end in icc_ends:
        if end.power is None:
            yield Caution("impossible_icc", {"icc": end.icc})
    if costing and study.costs.budget and costing.within_budget is None:
        yield Caution("budget_too_small")
    at_limit = costing and costing.cheapest and costing.cheapest.members == costing.max_members
    if costing and at_limit and not study.costs.max_members and "member" in study.roles:
        yield Caution("cost_limit", {"members": costing.max_members})


def about_simulation(check: Check) -> Iterator[Caution]:
    """Warn of a simulation that disagrees with the formulas, or in which many fits failed."""
    for test, result in check.tests.items():
        if result.power and result.power_differs:
            values = {"simulated": result.power.value, "formula": result.formula_power}
            yield Caution("power_differs", {"test": test, **values})
        if result.type_1_error and result.too_many_false_positives:
            yield Caution("false_positives", {"test": test, "rate": result.type_1_error.value})
    if check.many_failed or check.many_null_failed:
        planned = {"failed": check.failed_fits, "trials": check.trials}
        nulls = {"failed_null": check.failed_null_fits, "null_trials": check.null_trials}
        yield Caution("failed_fits", planned | nulls)


def once_sized(
    warnings: Iterable[Caution], study: Study, check: Check, sizing: Sizing
) -> Iterator[Caution]:
    """Drop the doubts that a size from simulation settles, and warn if fresh draws fall short."""
    yield from (caution for caution in warnings if caution.kind not in _SETTLED_BY_SIZING)
    target = study.design.power
    for rate in (check.tests[study.design.primary].power, *sizing.other_powers.values()):
        if rate and rate.value < target - SIZING_MARGIN and rate.beyond_chance(target):
            yield Caution("size_unconfirmed", {"simulated": rate.value})


def _barely_clustered(study: Study, inputs: Inputs) -> bool:
    """Whether REML will often stop at an ICC of 0, and so overstate the variance on average."""
    icc = inputs.adjusted_icc
    return study.design.model == "pooled" and icc < 0.03 and icc * inputs.sizes.mean < 0.15


def _most_skewed(outcome: OutcomePlan) -> dict[str, Any] | None:
    """Return the group whose counts are worth the fewest independent events, if those are few."""
    enrolment = outcome.enrolment
    enrolled = outcome.scenario.vary(allocation=enrolment.allocation)
    worth = events.expected(enrolled, enrolment.compared, lambda f, e: f.effective_events(e))
    # A person's visits are alike, so they are worth less than as many people.
    repeats = enrolled.visits * (1 - enrolled.missed_visits) * for_visits(enrolled).variance
    counts = ((float(count / repeats), group) for group, count in worth.items())
    count, group = min(counts, default=(FEW_EFFECTIVE_EVENTS, ""))
    return {"count": count, "group": group} if count < FEW_EFFECTIVE_EVENTS else None


def _scarcest(outcome: OutcomePlan) -> dict[str, Any] | None:
    """Return the group with the fewest expected events or non-events, if those are few."""
    enrolment = outcome.enrolment
    enrolled = outcome.scenario.vary(allocation=enrolment.allocation)
    others = events.expected(enrolled, enrolment.compared, lambda f, effect: f.non_events(effect))
    counts = [(count, group, True) for group, count in outcome.expected_events.items()]
    counts += [(float(count), group, False) for group, count in others.items()]
    count, group, is_events = min(counts, default=(FEW_EVENTS, "", True))
    return {"count": count, "group": group, "events": is_events} if count < FEW_EVENTS else None
