"""A scenario in the simulator's terms: the trial to draw, and the analysis to fit."""

import math
from functools import partial
from typing import Any

from egoreport.outcomes.base import Outcome
from egoreport.planning.size.enrolment import Enrolment, needed_arms
from egoreport.planning.size.looks import Monitoring
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.simulation.analysis import Analysis
from egoreport.simulation.copula import copula
from egoreport.simulation.draw import Trial
from egoreport.simulation.looks import AfterEvents, AfterNetworks, Look
from egoreport.simulation.mixture import Distribution, Mixture
from egoreport.simulation.population import Population, Roles
from egoreport.statistics.adjustments import for_visits
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.sizes import enrolled_shares
from egoreport.statistics.variances import index_correlation
from egoreport.vocabulary import MIN_ARM, ONE_EFFECT_TESTS, Role


def trial_of(scenario: Scenario) -> Trial:
    """Return what to draw, from the inputs as typed, or raise ``UnreachableError``."""
    index, member = _outcome(scenario, "index"), _outcome(scenario, "member")
    named = enrolled_shares(scenario) if member else (1.0,)
    uptake = float(scenario.adherence), float(scenario.contamination)
    by_person = scenario.has_adherence and scenario.adherence_by == "person"

    def arm(share: float) -> Roles[Any]:
        return Roles(
            index and _distribution(index, float(scenario.individual), share),
            member and _distribution(member, float(scenario.spillover), share),
        )

    first, second = map(arm, uptake if by_person else (1, 0))
    population = _population(scenario, (first, second), len(named) - 1)
    outcome, *others = filter(None, (index, member))
    plain = not by_person and all(type(other) is type(outcome) for other in others)
    return Trial(
        population,
        (outcome.generator(population) if plain else None) or copula(population),
        named,
        network_loss=float(scenario.network_loss),
        index_loss=float(scenario.index_loss),
        member_loss=float(scenario.member_loss),
        missed=float(scenario.missed_visits),
        recruitment=float(scenario.member_recruitment),
        uptake=uptake if scenario.has_adherence and not by_person else None,
    )


def before_inflation(plan: OutcomePlan) -> tuple[Scenario, Enrolment]:
    """Return the trial to simulate. An inflation stands for what is not modelled, so is undone."""
    study, inflation = plan.study, float(plan.scenario.inflation)
    if inflation == 1:
        return plan.scenario, plan.enrolment
    scenario, least = plan.scenario.vary(inflation=1.0), (MIN_ARM, MIN_ARM)
    if not (study.design.networks or study.simulation.size):
        least = needed_arms(study.design.primary, [scenario])
    # A size that was solved for was rounded up after the inflation, and a fixed one was not.
    rounding = 0.5 if study.design.networks else 1e-6
    arms = zip((plan.enrolment.intervention, plan.enrolment.control), least, strict=True)
    intervention, control = (max(math.floor(n / inflation + rounding), low) for n, low in arms)
    return scenario, Enrolment.of((intervention, control), scenario)


def analysis_of(scenario: Scenario, interim: Monitoring | None) -> Analysis:
    """Return the analysis that the protocol names."""
    index, member = _outcome(scenario, "index"), _outcome(scenario, "member")
    return Analysis(
        index.fit() if index else None,
        member.fit() if member else None,
        scenario.model if index and member else "separate",
        scenario.tests,
        {t: Hypothesis.of(t, scenario) for t in scenario.tests if t in ONE_EFFECT_TESTS},
        float(scenario.alpha),
        scenario.small_sample,
        _looks(interim)[:-1] if interim else (),
        interim.critical_values[-1] if interim else None,
        counts_failures=scenario.has_ratio,
    )


def _distribution(outcome: Outcome, effect: float, share: float) -> Distribution:
    """Return the outcome of people of whom a share get the intervention."""
    if share in (0, 1):
        return outcome.marginal(effect if share else 0.0)
    return Mixture(share, outcome.marginal(effect), outcome.marginal(0.0))


def _population(
    scenario: Scenario, arms: tuple[Roles[Any], Roles[Any]], largest: int
) -> Population[Any]:
    # Covariates explain their shares of a person's mean over the visits.
    mean, own_baseline = for_visits(scenario), scenario.baseline_correlation
    shared = scenario.icc * mean.covariance
    return Population(
        arms,
        float(scenario.icc),
        float(index_correlation(scenario)),
        largest,
        int(scenario.visits),
        float(scenario.visit_correlation or 0),
        scenario.baseline,
        between=float(shared * scenario.r2_between),
        within=float((mean.variance - shared) * scenario.r2_within),
        cluster_autocorrelation=float(scenario.cluster_autocorrelation),
        baseline_correlation=None if own_baseline is None else float(own_baseline),
    )


def _looks(interim: Monitoring) -> tuple[Look, ...]:
    if interim.events and interim.counted:
        look = partial(AfterEvents, counted=interim.counted)
        return tuple(map(look, interim.events, interim.critical_values))
    return tuple(map(AfterNetworks, interim.information, interim.critical_values))


def _outcome(scenario: Scenario, role: Role) -> Outcome | None:
    family = scenario.family(role)
    assert isinstance(family, Outcome)
    return family if role in scenario.roles else None
