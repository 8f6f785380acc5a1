"""The networks and people that a trial enrols."""

from collections.abc import Iterable
from dataclasses import dataclass

from egoreport.statistics.allocation import enrol
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import round_up
from egoreport.vocabulary import Test


@dataclass(frozen=True)
class Enrolment:
    """Networks in all, in each intervention arm and in the control arm, and people in all.

    ``measured`` counts those whose outcome is sought, and ``analysed`` those expected to give one.
    ``approached`` counts the indexes who must be asked.
    """

    networks: int
    intervention: int
    control: int
    participants: int
    measured: int
    arms: int
    analysed: float
    approached: int

    @classmethod
    def of(cls, arms: tuple[int, int], scenario: Scenario) -> "Enrolment":
        """Count the people in a trial with these (intervention, control) arms."""
        networks = arms[0] * (scenario.arms - 1) + arms[1]
        people = int(round_up(networks * (1 + float(scenario.enrolled_members))))
        heads = {"index": networks, "member": people - networks}
        measured = sum(heads[role] for role in scenario.roles)
        analysed = networks * sum(float(scenario.analysed(role)) for role in scenario.roles)
        approached = int(round_up(networks / scenario.index_recruitment))
        return cls(networks, *arms, people, measured, scenario.arms, analysed, approached)

    @property
    def members(self) -> int:
        """The people who are not indexes."""
        return self.participants - self.networks

    @property
    def compared(self) -> int:
        """The networks in one comparison of an intervention with control: the formulas' K."""
        return self.intervention + self.control

    @property
    def allocation(self) -> float:
        """The intervention arm's real share of a comparison."""
        return self.intervention / self.compared


def needed_arms(test: Test, scenarios: Iterable[Scenario]) -> tuple[int, int]:
    """Return the (intervention, control) arms that are enough for every scenario."""
    interventions, controls = zip(*(enrol(test, scenario) for scenario in scenarios), strict=True)
    return max(interventions), max(controls)
