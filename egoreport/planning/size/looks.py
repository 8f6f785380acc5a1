"""The looks of a monitored trial, as a monitoring board's charter gives them."""

from dataclasses import dataclass

from egoreport.planning.size.enrolment import Enrolment
from egoreport.statistics import events
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import round_up
from egoreport.statistics.stopping import chance_of_stopping
from egoreport.study.schema import Study
from egoreport.vocabulary import Role, Test


@dataclass(frozen=True)
class Monitoring:
    """Each tuple has a value for every look, the final one included.

    ``networks`` is in all arms. Where information is counted in events, the looks are at ``events``
    in one comparison instead, among the ``counted`` roles. ``alpha_spent`` is cumulative.
    ``chance_of_stopping`` is the primary test's under the planned effects. ``inflation`` applies to
    the one-effect tests. The alphas are on ``sides``, which is 1 beside a margin.
    """

    spending: str
    information: tuple[float, ...]
    critical_values: tuple[float, ...]
    nominal_alpha: tuple[float, ...]
    alpha_spent: tuple[float, ...]
    inflation: float
    networks: tuple[int, ...] | None
    events: tuple[int, ...] | None
    chance_of_stopping: tuple[float, ...]
    sides: int
    counted: tuple[Role, ...] | None


def monitoring(study: Study, scenario: Scenario, enrolment: Enrolment) -> Monitoring | None:
    """Return the looks, if the study has any."""
    enrolled = scenario.vary(allocation=enrolment.allocation)
    if not enrolled.looks:
        return None
    analysis = PowerFunction.of(enrolled)
    assert analysis.boundary is not None
    boundary = analysis.boundary

    def at_looks(total: float) -> tuple[int, ...]:
        return tuple(int(round_up(share * total)) for share in boundary.information)

    by_events = study.type_of("member").information == "events"
    counted = _events_used(study.design.primary, enrolled, enrolment) if by_events else {}
    stopping = chance_of_stopping(study.design.primary, analysis, enrolment.compared)
    return Monitoring(
        study.interim.spending,
        boundary.information,
        boundary.critical_values,
        boundary.nominal_alpha,
        tuple((boundary.sides * boundary.crossing(0.0).cumsum()).tolist()),
        boundary.inflation(study.design.power),
        networks=None if by_events else at_looks(enrolment.networks),
        events=at_looks(sum(counted.values())) if by_events else None,
        chance_of_stopping=tuple(stopping.tolist()),
        sides=boundary.sides,
        counted=tuple(counted) or None,
    )


def _events_used(test: Test, scenario: Scenario, enrolment: Enrolment) -> dict[Role, float]:
    """Return the events of each role by which a test's information is measured."""
    totals = {
        role: float(events.of_role(scenario, role, enrolment.compared))
        for role in scenario.roles_in(test)
    }
    if test == "conjunctive" and scenario.model == "separate":
        fewer = min(totals, key=totals.__getitem__)
        return {fewer: totals[fewer]}
    return totals
