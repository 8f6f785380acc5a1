"""A scenario in the simulator's terms: the trial to draw, and the analysis to fit."""

from functools import partial
from typing import Any

from egoreport.outcomes.base import Outcome
from egoreport.planning.size.looks import Monitoring
from egoreport.simulation.analysis import Analysis
from egoreport.simulation.copula import copula
from egoreport.simulation.draw import Trial
from egoreport.simulation.looks import AfterEvents, AfterNetworks, Look
from egoreport.simulation.population import Population, Roles
from egoreport.statistics.adjustments import for_visits
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.sizes import enrolled_shares
from egoreport.statistics.variances import index_correlation
from egoreport.vocabulary import ONE_EFFECT_TESTS, Role


def trial_of(scenario: Scenario) -> Trial:
    """Return what to draw, or raise ``UnreachableError``."""
    index, member = _outcome(scenario, "index"), _outcome(scenario, "member")
    shares, icc = enrolled_shares(scenario) if member else (1.0,), float(scenario.icc)

    def arm(individual: float, spillover: float) -> Roles[Any]:
        return Roles(
            index.margin(individual) if index else None,
            member.margin(spillover) if member else None,
        )

    population = Population(
        (arm(float(scenario.individual), float(scenario.spillover)), arm(0.0, 0.0)),
        icc,
        float(index_correlation(scenario)),
        len(shares) - 1,
        int(scenario.visits),
        float(scenario.visit_correlation or 0),
        scenario.baseline,
        between=icc * float(scenario.r2_between),
        # A person's covariate explains its share of their mean over the visits.
        within=float((for_visits(scenario).variance - icc) * scenario.r2_within),
    )
    first, *others = (outcome for outcome in (index, member) if outcome)
    alike = all(type(other) is type(first) for other in others)
    generator = (first.generator(population) if alike else None) or copula(population)
    losses = scenario.network_loss, scenario.index_loss, scenario.member_loss
    return Trial(population, generator, shares, *map(float, (*losses, scenario.missed_visits)))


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


def _looks(interim: Monitoring) -> tuple[Look, ...]:
    if interim.events and interim.counted:
        look = partial(AfterEvents, counted=interim.counted)
        return tuple(map(look, interim.events, interim.critical_values))
    return tuple(map(AfterNetworks, interim.information, interim.critical_values))


def _outcome(scenario: Scenario, role: Role) -> Outcome | None:
    family = scenario.family(role)
    assert isinstance(family, Outcome)
    return family if role in scenario.roles else None
