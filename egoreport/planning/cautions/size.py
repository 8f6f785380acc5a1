"""Cautions about an enrolment that falls short, is at an extreme, or costs too much."""

from collections.abc import Iterator
from dataclasses import dataclass

from egoreport.planning.cautions.base import Caution
from egoreport.planning.size.costing import Costing
from egoreport.planning.size.enrolment import Enrolment
from egoreport.planning.size.outcome_plan import OtherOutcome, OutcomePlan
from egoreport.study.schema import Study

HUGE_TRIAL = 100_000


@dataclass(frozen=True)
class FallsShort(Caution):
    """A fixed size has less than the target power, which takes ``needed`` networks."""

    power: float
    needed: int


@dataclass(frozen=True)
class OtherFallsShort(Caution):
    """Another primary outcome has less than the target power."""

    outcome: str
    power: float
    needed: int


class MinimumEnrolment(Caution):
    """The least enrolment that is allowed sets the size, and not the effects."""


@dataclass(frozen=True)
class HugeTrial(Caution):
    """The trial is so large that an effect may be mistyped."""

    networks: int


class BudgetTooSmall(Caution):
    """The budget buys no trial at all."""


@dataclass(frozen=True)
class CostLimit(Caution):
    """The cheapest design has the most members that were tried."""

    members: int


@dataclass(frozen=True)
class OverBudget(Caution):
    """The planned trial costs more than the budget."""

    cost: float
    budget: float


AboutSize = FallsShort | OtherFallsShort | MinimumEnrolment | HugeTrial
AboutCosts = BudgetTooSmall | CostLimit | OverBudget


def about_size(outcome: OutcomePlan, needed: Enrolment, sets_size: bool) -> Iterator[AboutSize]:
    """Warn of an enrolment that falls short, or is at an extreme."""
    primary, study = outcome.primary, outcome.study
    if not primary.reaches_target and not study.simulation.size:
        yield FallsShort(primary.power, needed.networks)
    if not study.design.networks and sets_size and (primary.formula_networks or 0) <= 3 + 1e-6:
        yield MinimumEnrolment()
    if needed.networks >= HUGE_TRIAL:
        yield HugeTrial(needed.networks)


def other_falls_short(other: OtherOutcome, needed: Enrolment) -> Iterator[AboutSize]:
    """Warn if the enrolment is too small for another primary outcome."""
    if other.is_primary and not other.primary.reaches_target:
        yield OtherFallsShort(other.name, other.primary.power, needed.networks)


def about_costs(study: Study, costing: Costing | None) -> Iterator[AboutCosts]:
    """Warn of a search for the best design that could not be taken at its word."""
    if costing and study.costs.budget and costing.within_budget is None:
        yield BudgetTooSmall()
    at_limit = costing and costing.cheapest and costing.cheapest.members == costing.max_members
    if costing and at_limit and not study.costs.max_members and "member" in study.roles:
        yield CostLimit(costing.max_members)


def over_budget(study: Study, costing: Costing | None) -> Iterator[AboutCosts]:
    """Remark on a plan that the budget does not cover."""
    if costing and study.costs.budget and costing.planned.cost > study.costs.budget:
        yield OverBudget(costing.planned.cost, study.costs.budget)
