"""What each test needs, and what it can do with an enrolment."""

import math
from dataclasses import dataclass
from functools import cached_property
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

    Networks are those of one comparison. The searches take most of a plan's time, and a statement
    or a comparison uses few of them, so each figure is worked out when it is first asked for.
    """

    test: Test
    primary: Test
    scenario: Scenario
    enrolment: Enrolment
    can_vary_members: bool

    @cached_property
    def formula_networks(self) -> float | None:
        """The real K, even where it rests on too few events to be given as required."""
        return finite(PowerFunction.of(self.scenario).networks(self.test))

    @cached_property
    def required_networks_exact(self) -> float | None:
        """The real K."""
        return finite(trusted_networks(self.test, self.scenario))

    @property
    def required_networks(self) -> int | None:
        """The whole K."""
        return whole(self.required_networks_exact)

    @property
    def can_succeed(self) -> bool:
        """Whether the effects that the test needs are not 0."""
        return self.formula_networks is not None

    @cached_property
    def ratio_to_primary(self) -> float | None:
        """This test's K over the primary test's."""
        own = self.required_networks_exact
        primary = own and finite(trusted_networks(self.primary, self.scenario))
        return own and primary and own / primary

    @cached_property
    def textbook_networks(self) -> int | None:
        """A ratio's K at κ = 1."""
        if not (self.scenario.has_ratio and self.required_networks_exact):
            return None
        return whole(PowerFunction.of(self.scenario).textbook().networks(self.test))

    @cached_property
    def design_effect(self) -> float | None:
        """K over the K of people who are uncorrelated."""
        return finite(design_effect(self.test, self.scenario))

    @cached_property
    def unclustered_networks(self) -> float | None:
        """The K of people who are uncorrelated."""
        return finite(unclustered_networks(self.test, self.scenario))

    @cached_property
    def optimal_allocation(self) -> float | None:
        """The share in the intervention arm that needs the fewest networks."""
        return self._best_share and round(self._best_share, 5)

    @cached_property
    def networks_at_optimal_allocation(self) -> int | None:
        """K at that share."""
        best = self._best_share
        return whole(best and required_networks(self.test, self.scenario.vary(allocation=best)))

    @cached_property
    def power(self) -> float:
        """The power as enrolled."""
        return float(achieved_power(*self._as_enrolled))

    @property
    def reaches_target(self) -> bool:
        """Whether that is enough."""
        return bool(reaches(self.power, self.scenario.power))

    @cached_property
    def degrees_of_freedom(self) -> float | None:
        """Those of a t or F test, as enrolled."""
        test, enrolled, total = self._as_enrolled
        if test == "conjunctive":
            return None
        return finite(PowerFunction.of(enrolled).degrees_of_freedom(test, total))

    @cached_property
    def detectable_effect(self) -> float | None:
        """The weakest effect that has the target power, in a test of one effect."""
        one_effect = self.test in ONE_EFFECT_TESTS
        return finite(detectable_effect(*self._as_enrolled)) if one_effect else None

    @property
    def detectable_ratio(self) -> float | None:
        """That effect as a ratio, where one is analysed."""
        effect = self.detectable_effect
        return None if effect is None else finite(as_ratio(self.test, self.scenario, effect))

    @cached_property
    def detectable_scale(self) -> float | None:
        """The least factor on the planned effects that has the target power."""
        return finite(detectable_scale(*self._as_enrolled))

    @property
    def required_members(self) -> int | None:
        """The whole number of members at which the enrolled networks would do."""
        return whole(self._members and self._members.whole)

    @property
    def required_members_exact(self) -> float | None:
        """The real number, where there is a closed form."""
        return finite(self._members and self._members.exact)

    @property
    def fewest_networks(self) -> int | None:
        """Where no number of members would do, the networks at which one would."""
        return whole(self._members and self._members.fewest_networks)

    @property
    def gaps(self) -> dict[str, Gap]:
        """Why each figure that does not exist is missing."""
        usual: Gap = "few_events" if self.formula_networks else "zero_effect"
        no_size: Gap = "no_members" if self.fewest_networks else usual
        if not self.can_vary_members:
            no_size = "no_icc" if "member" in self.scenario.roles else "members_unmeasured"
        reasons: dict[str, Gap] = {
            "required_networks": usual,
            "required_networks_exact": usual,
            "detectable_effect": "out_of_range" if self.test in ONE_EFFECT_TESTS else "two_effects",
            "detectable_scale": "out_of_range" if self.formula_networks else usual,
            "required_members": no_size,
            "required_members_exact": "no_closed_form" if self.required_members else no_size,
            "optimal_allocation": usual,
            "ratio_to_primary": usual,
        }
        return {name: reason for name, reason in reasons.items() if getattr(self, name) is None}

    @cached_property
    def _as_enrolled(self) -> tuple[Test, Scenario, int]:
        enrolled = self.scenario.vary(allocation=self.enrolment.allocation)
        return self.test, enrolled, self.enrolment.compared

    @cached_property
    def _best_share(self) -> float | None:
        return self.required_networks_exact and finite(optimal_allocation(self.test, self.scenario))

    @cached_property
    def _members(self) -> members.Members | None:
        return members.solve_members(*self._as_enrolled) if self.can_vary_members else None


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
    """Return the results of every test that the design has."""
    return {
        test: TestResult(test, study.design.primary, scenario, enrolment, study.can_vary_members)
        for test in scenario.tests
    }


def icc_end(test: Test, scenario: Scenario, enrolment: Enrolment, icc: float) -> IccEnd:
    """Return the need, and the enrolment's power, at another ICC."""
    scenario = scenario.vary(icc=icc)
    power = achieved_power(test, scenario.vary(allocation=enrolment.allocation), enrolment.compared)
    needed = whole(trusted_networks(test, scenario))
    return IccEnd(icc, needed, finite(power), bool(reaches(power, scenario.power)))
