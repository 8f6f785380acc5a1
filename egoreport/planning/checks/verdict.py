"""The one verdict of a report's first page: whether simulated trials bear the plan out."""

import math
from dataclasses import dataclass
from typing import Literal

from scipy.special import ndtri

from egoreport.planning.checks.limits import out_of_reach
from egoreport.planning.checks.runs import Simulation
from egoreport.planning.checks.simulation import Check, Rate, TestCheck
from egoreport.planning.size.enrolment import Enrolment
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.simulation.marginals import UnreachableError
from egoreport.statistics.search import round_up
from egoreport.vocabulary import ONE_EFFECT_TESTS, Progress, Test

AUTOMATIC_TRIALS = 4000
AUTOMATIC_SEED = 1
# About ten seconds' work. It is a count and not a time, so that every computer gives one text.
MOST_AUTOMATIC_DRAWS = 50_000_000
SHORTFALL = 0.015
# So near the type I error, a run's power says too little about the size that would do.
_WEAKEST_SIGNAL = 0.5


@dataclass(frozen=True)
class Verdict:
    """What simulated trials say of the primary test, on the main outcome.

    The ``check`` is the ``automatic`` one, or else the study's own. ``networks`` is about the
    enrolment that would reach the ``target``, in all arms, where the plan falls short and the run
    can tell.
    """

    check: Check
    automatic: bool
    test: Test
    target: float
    power: Rate
    networks: int | None

    @property
    def result(self) -> TestCheck:
        """The primary test in the simulation."""
        return self.check.tests[self.test]

    @property
    def falls_short(self) -> bool:
        """Whether the power is over 1.5 points under the target, and its interval excludes that."""
        return _falls_short(self.power, self.target)

    @property
    def exceeds_formula(self) -> bool:
        """Whether the trials had clearly more power than the formula gives."""
        return self.result.power_differs and self.power.value > self.result.formula_power

    @property
    def too_many_false_positives(self) -> bool:
        """Whether ``result.type_1_error`` is too far above ``result.level``."""
        return self.result.too_many_false_positives

    @property
    def holds(self) -> bool:
        """Whether the simulation found nothing to mend."""
        return not (self.falls_short or self.too_many_false_positives)


@dataclass(frozen=True)
class NotRun:
    """Why a simulation that is due has no verdict. ``detail`` says what could not be drawn."""

    automatic: bool
    cause: Literal["too_large", "unreachable", "no_fit"]
    detail: str | None = None


def automatic_verdict(plan: OutcomePlan, progress: Progress) -> Verdict | NotRun:
    """Simulate the primary test, unless that is too much work or its data cannot be drawn.

    The draws are those of ``simulate`` with the same trials and seed, so that command repeats it.
    """
    try:
        simulation = Simulation.of(plan, (plan.study.design.primary,))
    except UnreachableError as error:
        return NotRun(True, "unreachable", out_of_reach(error))
    if simulation.draws(AUTOMATIC_TRIALS) > MOST_AUTOMATIC_DRAWS:
        return NotRun(True, "too_large")
    check = simulation.run(AUTOMATIC_TRIALS, AUTOMATIC_SEED, progress)
    return verdict_of(plan, check, automatic=True)


def verdict_of(plan: OutcomePlan, check: Check, *, automatic: bool) -> Verdict | NotRun:
    """Judge a plan by a simulation of it."""
    test, target = plan.study.design.primary, plan.study.design.power
    power = check.tests[test].power
    if power is None:
        return NotRun(automatic, "no_fit")
    growth = _growth(plan, check.tests[test], power) if _falls_short(power, target) else None
    networks = None if growth is None else _about(plan.enrolment, growth)
    return Verdict(check, automatic, test, target, power, networks)


def _falls_short(power: Rate, target: float) -> bool:
    return power.value < target - SHORTFALL - 1e-9 and power.interval[1] < target


def _growth(plan: OutcomePlan, result: TestCheck, power: Rate) -> float | None:
    """Return the factor on the enrolment that would reach the target. The method is our own.

    With the critical value z, a z test's power is Φ(s − z), and its signal s grows as √K. So the
    networks must grow as the square of the signal wanted over the signal simulated.

    That is rough over a long way. So where the formula itself says that the enrolment is short,
    nothing under the formula's size is offered. For a test of two effects, the signals then cover
    only the gap between the formula and the simulation.
    """
    primary, target = plan.primary, plan.study.design.power

    def signal(chance: float) -> float:
        return float(ndtri(chance) - ndtri(plan.scenario.alpha / plan.scenario.sides))

    if signal(power.value) < _WEAKEST_SIGNAL:
        return None
    direct = (signal(target) / signal(power.value)) ** 2
    if primary.reaches_target or not (plan.formula_trusted and primary.required_networks_exact):
        return direct
    by_formula = primary.required_networks_exact / plan.enrolment.compared
    gap = signal(result.power_with_looks or result.formula_power) / signal(power.value)
    one_effect = plan.study.design.primary in ONE_EFFECT_TESTS
    return max(by_formula, direct if one_effect else gap**2 * by_formula)


def _about(enrolment: Enrolment, growth: float) -> int:
    """Return a larger enrolment, rounded no finer than one run deserves: to within about 2%."""
    networks = enrolment.networks * growth
    if networks < 150:
        intervention, control = (
            int(round_up(arm * growth)) for arm in (enrolment.intervention, enrolment.control)
        )
        return intervention * (enrolment.arms - 1) + control
    unit = 10 ** math.floor(math.log10(networks / 30))
    step = unit * (5 if networks >= 150 * unit else 2 if networks >= 60 * unit else 1)
    return int(step * max(round(networks / step), enrolment.networks // step + 1))
