"""The numbers behind the figures. Each sweep is worked out when it is first drawn."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from egoreport.planning.plan import Plan
from egoreport.planning.sensitivity.grids import nearby_members
from egoreport.planning.size.results import whole
from egoreport.statistics.arrays import Array
from egoreport.statistics.distributions import critical_value
from egoreport.statistics.events import enough_events, trusted_networks
from egoreport.statistics.members import required_members
from egoreport.statistics.power import achieved_power, effect
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.validity import largest_icc
from egoreport.vocabulary import EFFECT_ON, Model, Role, Test

_POINTS = 41


@dataclass(frozen=True)
class Lines:
    """One line for each test that has any value. NaN marks a gap."""

    x: Array
    y: dict[Test, Array]

    @property
    def has_gaps(self) -> bool:
        """Whether a line stops short."""
        return any(np.isnan(y).any() for y in self.y.values())


@dataclass(frozen=True)
class Panel:
    """K against the ICC at one size and allocation. ``own_sizes`` means the study's own."""

    members: float
    own_sizes: bool
    allocation: float
    planned: bool
    lines: Lines


@dataclass(frozen=True)
class Surface:
    """Each test's power over the quadrant of the planned effects, as (spillover, individual)."""

    individual: Array
    spillover: Array
    power: dict[Test, Array]
    primary_succeeds: bool


def trusted_power(test: Test, scenario: Scenario, networks: Array | int) -> Array:
    """Return the power, or NaN where the scenario is impossible or has too few events."""
    with np.errstate(all="ignore"):
        power = achieved_power(test, scenario, networks)
        return np.where(enough_events(scenario, networks, test), power, np.nan)


class Curves:
    """Sweeps of each input around its planned value, for some of a plan's tests.

    Effects are on the scale of the analysis, and networks are those of one comparison.
    """

    def __init__(self, plan: Plan, tests: Iterable[Test]) -> None:
        self.plan, self.tests = plan, tuple(tests)
        self._enrolled = plan.scenario.vary(allocation=plan.enrolment.allocation)

    @cached_property
    def power(self) -> Lines:
        """Power against the number of networks."""
        plan = self.plan
        reach = max(1.6 * plan.enrolment.compared, 1.15 * plan.needed.compared, 10)
        networks = np.linspace(max(4, reach / 200), reach, 2 * _POINTS)
        able = [test for test in self.tests if plan.tests[test].can_succeed]
        return _lines(networks, able, lambda t: trusted_power(t, self._enrolled, networks))

    @cached_property
    def power_by_effect(self) -> Lines:
        """Power against the effect, where one role is measured."""
        (role,) = self.plan.study.roles
        sizes, total = self._effect_axis(role), self.plan.enrolment.compared
        swept = self._enrolled.vary(**{str(EFFECT_ON[role]): sizes})
        return _lines(sizes, self.tests, lambda test: trusted_power(test, swept, total))

    @cached_property
    def region(self) -> Surface | None:
        """Power against both effects, where both roles are measured."""
        plan, design = self.plan, self.plan.study.design
        if len(plan.study.roles) == 1:
            return None
        individual, spillover = map(self._effect_axis, plan.study.roles)
        mesh = self._enrolled.vary(individual=individual, spillover=spillover[:, None])
        power = {test: trusted_power(test, mesh, plan.enrolment.compared) for test in self.tests}
        if design.sides == 1 and "overall" in power:
            # A one-sided test cannot detect an overall effect of the other sign.
            against = (effect("overall", mesh) < 0) != ((plan.inputs.overall or 0) < 0)
            power["overall"] = np.where(against, 0.0, power["overall"])
        return Surface(
            individual, spillover, power, bool((power[design.primary] > design.power).any())
        )

    @cached_property
    def own_icc(self) -> Lines:
        """K against the ICC, at the planned sizes."""
        return self._needs(self._iccs, self.plan.scenario.vary(icc=self._iccs))

    @cached_property
    def icc(self) -> tuple[Panel, ...]:
        """K against the ICC, for three sizes at the planned allocation."""
        return self._icc_panels(self.plan.study.design.allocation)

    @cached_property
    def icc_at_other_allocation(self) -> tuple[Panel, ...]:
        """The same at 1:1, or if that is planned, on the side of the best allocation."""
        share, best = self.plan.study.design.allocation, self.plan.primary.optimal_allocation
        return self._icc_panels(0.5 if share != 0.5 else 1 / 3 if (best or 0) < 0.5 else 2 / 3)

    @cached_property
    def allocation(self) -> Lines:
        """The networks needed in all arms, against the allocation."""
        share = self.plan.study.design.allocation
        shares = np.linspace(min(0.1, share), max(0.9, share), _POINTS)
        swept = self.plan.scenario.vary(allocation=shares)
        each = self._needs(shares, swept).y
        return Lines(shares, {test: y * swept.enrolled_per_compared for test, y in each.items()})

    @cached_property
    def effects(self) -> Lines:
        """K against a factor on the effects."""
        factors = np.linspace(0.5, 1.5, _POINTS)
        return self._needs(factors, self.plan.scenario.with_effects_times(factors))

    @cached_property
    def members(self) -> Lines:
        """The members needed against the ICC."""
        swept, total = self._enrolled.vary(icc=self._iccs), self.plan.enrolment.compared
        able = [test for test in self.tests if self.plan.tests[test].can_succeed]
        return _lines(self._iccs, able, lambda test: required_members(test, swept, total))

    @cached_property
    def models(self) -> dict[Model, dict[Test, int | None]]:
        """K under each model. It is empty where the roles cannot be pooled."""
        study, scenario = self.plan.study, self.plan.scenario
        if len(study.roles) == 1 or study.gives("index_outcome"):
            return {}
        models: dict[Model, Scenario] = {
            "pooled": scenario.vary(model="pooled", index=scenario.member),
            "separate": scenario.vary(model="separate"),
        }
        return {
            model: {test: whole(trusted_networks(test, each)) for test in self.tests}
            for model, each in models.items()
        }

    @property
    def one_look(self) -> float:
        """The critical value of a trial with no interim look."""
        return float(critical_value(self.plan.scenario.alpha, self.plan.scenario.sides))

    @property
    def power_has_gaps(self) -> bool:
        """Whether a visible part of the sweeps of power has no value."""
        if self.region is None:
            return self.power.has_gaps or self.power_by_effect.has_gaps
        blank = np.isnan(self.region.power[self.plan.study.design.primary]).mean()
        return self.power.has_gaps or bool(blank > 0.05)

    @property
    def needs_have_gaps(self) -> bool:
        """Whether a line of K against the effects or the allocation stops short."""
        return self.effects.has_gaps or self.allocation.has_gaps

    def _needs(self, x: Array, scenario: Scenario) -> Lines:
        return _lines(x, self.tests, lambda test: trusted_networks(test, scenario))

    @cached_property
    def _iccs(self) -> Array:
        study = self.plan.study
        icc = float(self.plan.scenario.icc)
        listed = [*(study.outcome.icc_range or ()), *study.sensitivity.axes().get("icc", ())]
        highest = math.ceil(max(0.2, 2.5 * icc, *listed) * 10 - 1e-9) / 10
        highest = max(min(highest, 0.95, float(largest_icc(self.plan.scenario))), icc, 0.01)
        return np.linspace(0, highest, _POINTS)

    def _icc_panels(self, allocation: float) -> tuple[Panel, ...]:
        plan, mean = self.plan, self.plan.inputs.sizes.mean

        def panel(members: float) -> Panel:
            own = members == mean
            sized = plan.scenario if own else plan.scenario.with_members(members)
            lines = self._needs(self._iccs, sized.vary(icc=self._iccs, allocation=allocation))
            planned = own and allocation == plan.study.design.allocation
            return Panel(members, own, allocation, planned, lines)

        # Sizes next to a fractional mean would be too like it to tell apart.
        nearest = max(round(mean), 1)
        return tuple(panel(mean if n == nearest else n) for n in nearby_members(nearest))

    def _effect_axis(self, role: Role) -> Array:
        """Return effects from the null to well past the planned and the detectable one."""
        planned, family = self.plan.inputs.roles[role].effect, self._enrolled.family(role)
        null, side = float(self._enrolled.null(role)), float(self._enrolled.direction(role))
        detectable = self.plan.tests[EFFECT_ON[role]].detectable_effect or null
        reach = 1.8 * max(abs(planned - null), abs(detectable - null)) or 1.0
        reach = min(reach, float(family.room(np.asarray(side))) - side * null)
        return null + np.linspace(1e-6, 1 - 1e-6, 3 * _POINTS // 2) * side * reach


def _lines(x: Array, tests: Iterable[Test], solve: Callable[[Test], Array]) -> Lines:
    with np.errstate(all="ignore"):
        values = {test: np.broadcast_to(solve(test), x.shape) for test in tests}
    known = {test: np.where(np.isfinite(y), y, np.nan) for test, y in values.items()}
    return Lines(x, {test: y for test, y in known.items() if not np.isnan(y).all()})
