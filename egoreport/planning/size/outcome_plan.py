"""One outcome's results at an enrolment."""

from dataclasses import dataclass
from typing import Any, Self

from egoreport.planning.inputs.described import Inputs, describe
from egoreport.planning.size.enrolment import Enrolment
from egoreport.planning.size.results import IccEnd, TestResult, assess_all, icc_end
from egoreport.statistics import events
from egoreport.statistics.scenario import Scenario
from egoreport.study.schema import Study
from egoreport.vocabulary import Test


@dataclass(frozen=True)
class OutcomePlan:
    """``tests`` has those that the design has. ``expected_events`` is for one comparison's groups.

    ``formula_trusted`` is false where a ratio rests on too few events for its power to be believed.
    """

    study: Study
    scenario: Scenario
    inputs: Inputs
    enrolment: Enrolment
    tests: dict[Test, TestResult]
    icc_ends: tuple[IccEnd, ...]
    expected_events: dict[str, float]
    formula_trusted: bool

    @classmethod
    def at(cls, study: Study, scenario: Scenario, enrolment: Enrolment, **rest: Any) -> Self:
        """Work out the outcome. ``rest`` are a subclass's own fields."""
        primary, enrolled = study.design.primary, scenario.vary(allocation=enrolment.allocation)
        expected = events.expected(enrolled, enrolment.compared)
        return cls(
            study,
            scenario,
            describe(study, scenario),
            enrolment,
            assess_all(study, scenario, enrolment),
            tuple(icc_end(primary, scenario, enrolment, i) for i in study.outcome.icc_range or ()),
            {group: float(count) for group, count in expected.items()},
            bool(events.enough_events(enrolled, enrolment.compared)),
            **rest,
        )

    @property
    def primary(self) -> TestResult:
        """The primary test."""
        return self.tests[self.study.design.primary]

    @property
    def worse_icc(self) -> IccEnd | None:
        """The end of the ICC's range with less power, which need not be the upper one."""
        known = [end for end in reversed(self.icc_ends) if end.power is not None]
        return min(known, key=lambda end: (end.power, -(end.required_networks or 0)), default=None)


@dataclass(frozen=True)
class OtherOutcome(OutcomePlan):
    """One of [[other_outcomes]], numbered from 1. Its study is its own, with its own alpha."""

    number: int
    is_primary: bool
    sets_size: bool

    @property
    def name(self) -> str:
        """Its name, or else its place among all the outcomes."""
        return self.study.outcome.name or f"outcome {self.number + 1}"
