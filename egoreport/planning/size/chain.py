"""The steps from independent people to the enrolment, for a reviewer with a calculator."""

from dataclasses import dataclass
from typing import Literal

from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.vocabulary import Role

Factor = Literal["looks", "small_sample", "inflation", "arms"]


@dataclass(frozen=True)
class Chain:
    """The formula's size for one outcome's primary test. No value is rounded.

    It counts people, not visits, in the ``roles`` that the test uses:

        independent × design_effect × each of factors = analysed
        analysed ÷ share_analysed = enrolled
        enrolled ÷ per_network = networks, in all arms
    """

    roles: tuple[Role, ...]
    independent: float
    design_effect: float
    factors: dict[Factor, float]
    analysed: float
    share_analysed: float
    enrolled: float
    per_network: float
    networks: float


def chain_of(outcome: OutcomePlan) -> Chain:
    """Return the chain of an outcome whose primary test can succeed."""
    scenario, result = outcome.scenario, outcome.primary
    if not (result.formula_networks and result.design_effect and result.unclustered_networks):
        raise ValueError("A test that cannot succeed has no size.")
    roles = scenario.roles_in(outcome.study.design.primary)
    enrolled = sum(float(scenario.enrolled(role)) for role in roles)
    analysed = sum(float(scenario.analysed(role)) for role in roles)
    arms, inflation = float(scenario.enrolled_per_compared), float(scenario.inflation)
    # Looks and small-sample tests never come together, so this is the factor of one or the other.
    of_test = result.formula_networks / (
        result.unclustered_networks * result.design_effect * inflation
    )
    factors: dict[Factor, float] = {
        "looks": of_test if scenario.looks else 1,
        "small_sample": of_test if scenario.small_sample else 1,
        "inflation": inflation,
        "arms": arms,
    }
    networks = result.formula_networks * arms
    return Chain(
        roles,
        independent=result.unclustered_networks * analysed,
        design_effect=result.design_effect,
        factors={name: factor for name, factor in factors.items() if factor != 1},
        analysed=networks * analysed,
        share_analysed=analysed / enrolled,
        enrolled=networks * enrolled,
        per_network=enrolled,
        networks=networks,
    )
