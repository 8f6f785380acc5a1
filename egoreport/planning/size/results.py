"""What each test needs, and what it can do with an enrolment."""

import math
from dataclasses import dataclass
from typing import Any, Literal

from egoreport.planning.size.enrolment import Enrolment
from egoreport.statistics import members
from egoreport.statistics.allocation import optimal_allocation
from egoreport.statistics.design_effect import design_effect, unclustered_networks
from egoreport.statistics.detectable import as_ratio, detectable_effect, detectable_scale
from egoreport.statistics.events import trusted_networks
from egoreport.statistics.power import PowerFunction, achieved_power, reaches, required_networks
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import round_up
from egoreport.study.schema import Study
from egoreport.vocabulary import ONE_EFFECT_TESTS, Test

# Why a value does not exist.
Gap = Literal[
    "zero_effect",
    "few_events",
    "two_effects",
    "out_of_range",
    "no_members",
    "no_closed_form",
    "members_unmeasured",
    "no_icc",
]


@dataclass(frozen=True)
class TestResult:
    """One test's needs at the planned allocation, and its reach with the arms as enrolled.

    Networks are those of one comparison. ``formula_networks`` is the real K even where it rests on
    too few events to be given as required, and ``textbook_networks`` is a ratio's K at κ = 1.
    """

    required_networks: int | None
    required_networks_exact: float | None
    power: float
    reaches_target: bool
    detectable_effect: float | None
    detectable_ratio: float | None
    detectable_scale: float | None
    required_members: int | None
    required_members_exact: float | None
    fewest_networks: int | None
    optimal_allocation: float | None
    networks_at_optimal_allocation: int | None
    ratio_to_primary: float | None
    degrees_of_freedom: float | None
    textbook_networks: int | None
    design_effect: float | None
    unclustered_networks: float | None
    formula_networks: float | None
    gaps: dict[str, Gap]

    @property
    def can_succeed(self) -> bool:
        """Whether the effects that the test needs are not 0."""
        return self.formula_networks is not None


@dataclass(frozen=True)
class IccEnd:
    """The primary test at one end of the ICC's range. Both are None if the ICC is impossible."""

    icc: float
    required_networks: int | None
    power: float | None
    reaches_target: bool


def finite(value: Any) -> float | None:
    """Return a number, or None if it is infinite or NaN."""
    return float(value) if value is not None and math.isfinite(value) else None


def whole(value: Any) -> int | None:
    """Return a number rounded up, or None if it is infinite or NaN."""
    return None if finite(value) is None else int(round_up(value))


def assess_all(study: Study, scenario: Scenario, enrolment: Enrolment) -> dict[Test, TestResult]:
    """Work out every test that the design has."""
    needs = finite(trusted_networks(study.design.primary, scenario))
    return {
        test: _assess(test, scenario, enrolment, needs, study.can_vary_members)
        for test in scenario.tests
    }


def _assess(
    test: Test,
    scenario: Scenario,
    enrolment: Enrolment,
    primary_networks: float | None,
    can_vary_members: bool,
) -> TestResult:
    enrolled, total = scenario.vary(allocation=enrolment.allocation), enrolment.compared
    analysis = PowerFunction.of(scenario)
    formula, networks = finite(analysis.networks(test)), finite(trusted_networks(test, scenario))
    power = float(achieved_power(test, enrolled, total))
    best = networks and finite(optimal_allocation(test, scenario))
    one_effect = test in ONE_EFFECT_TESTS
    smallest = detectable_effect(test, enrolled, total) if one_effect else math.nan
    size, exact_size, fewest = (
        _members(test, enrolled, total) if can_vary_members else (None, None, None)
    )
    values: dict[str, Any] = {
        "required_networks": whole(networks),
        "required_networks_exact": networks,
        "detectable_effect": finite(smallest),
        "detectable_scale": finite(detectable_scale(test, enrolled, total)),
        "required_members": whole(size),
        "required_members_exact": exact_size,
        "optimal_allocation": best and round(best, 5),
        "ratio_to_primary": networks and primary_networks and networks / primary_networks,
    }
    usual: Gap = "few_events" if formula else "zero_effect"
    no_size: Gap = "no_members" if fewest else usual
    if not can_vary_members:
        no_size = "no_icc" if "member" in scenario.roles else "members_unmeasured"
    reasons: dict[str, Gap] = {
        "detectable_effect": "out_of_range" if one_effect else "two_effects",
        "detectable_scale": "out_of_range" if formula else usual,
        "required_members": no_size,
        "required_members_exact": "no_closed_form" if whole(size) else no_size,
    }
    at_best = best and required_networks(test, scenario.vary(allocation=best))
    freedom = (
        None
        if test == "conjunctive"
        else PowerFunction.of(enrolled).degrees_of_freedom(test, total)
    )
    textbook = analysis.textbook().networks(test) if scenario.has_ratio and networks else None
    return TestResult(
        **values,
        power=power,
        reaches_target=bool(reaches(power, scenario.power)),
        detectable_ratio=finite(as_ratio(test, scenario, smallest)),
        fewest_networks=fewest,
        networks_at_optimal_allocation=whole(at_best),
        degrees_of_freedom=finite(freedom),
        textbook_networks=whole(textbook),
        design_effect=finite(design_effect(test, scenario)),
        unclustered_networks=finite(unclustered_networks(test, scenario)),
        formula_networks=formula,
        gaps={name: reasons.get(name, usual) for name, value in values.items() if value is None},
    )


def _members(test: Test, enrolled: Scenario, total: int) -> tuple[Any, float | None, int | None]:
    """Return the whole and the real size that would do, or else the networks at which one would."""
    found = members.solve_members(test, enrolled, total)
    return found.whole, finite(found.exact), whole(found.fewest_networks)


def icc_end(test: Test, scenario: Scenario, enrolment: Enrolment, icc: float) -> IccEnd:
    """Return the need, and the enrolment's power, at another ICC."""
    scenario = scenario.vary(icc=icc)
    power = achieved_power(test, scenario.vary(allocation=enrolment.allocation), enrolment.compared)
    needed = whole(trusted_networks(test, scenario))
    return IccEnd(icc, needed, finite(power), bool(reaches(power, scenario.power)))
