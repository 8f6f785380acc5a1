"""The steps of the worked calculation that only release 0.2.0's templates show."""

from dataclasses import dataclass

from egoreport.planning.appendix.ingredients import EffectiveSize
from egoreport.planning.appendix.working import Part, Trial, Working, trial_at
from egoreport.planning.plan import Plan
from egoreport.planning.size.results import finite, whole
from egoreport.statistics.allocation import power_of_arms
from egoreport.statistics.power import PowerFunction, reaches
from egoreport.statistics.variances import group_variances


@dataclass(frozen=True)
class OldWorking(Working):
    """``enrolled`` has the arms as enrolled, and ``inflation`` is that of the looks.

    ``drift`` is then the mean of z at the last look, and comes from ``single_power``.
    ``variances`` are a control member's, a treated index's and an exposed member's.
    """

    worth: EffectiveSize
    moments: tuple[float, ...]
    variances: tuple[float, ...]
    correlation: float
    squared_length: float
    sigma: tuple[float, ...]
    parts: tuple[Part, ...]
    enrolled: Trial
    inflation: float
    single_power: float | None
    drift: float | None
    arms: tuple[float, float]
    rounding_only: bool
    one_fewer_falls_short: bool


def old_working(plan: Plan, working: Working | None) -> OldWorking | None:
    """Return a working with those steps."""
    if working is None:
        return None
    scenario, enrolment, test = working.outcome.scenario, plan.enrolment, plan.study.design.primary
    analysis, left = PowerFunction.of(scenario), group_variances(scenario)
    enrolled, monitored = scenario.vary(allocation=enrolment.allocation), working.looks_factor != 1
    as_enrolled, total = PowerFunction.of(enrolled), enrolment.compared
    share = float(scenario.allocation)
    arms = share * working.networks, (1 - share) * working.networks
    fewer = power_of_arms(test, scenario, enrolment.intervention - 1, enrolment.control - 1)
    return OldWorking(
        **vars(working),
        worth=working.effective,
        moments=working.effective.moments,
        variances=tuple(map(float, (left.control[1], *left.intervention))),
        correlation=float(analysis.sigma.correlation),
        squared_length=float(analysis.signal("joint")) ** 2,
        sigma=working.solved.sigma,
        parts=working.solved.parts,
        enrolled=trial_at(test, enrolled.vary(looks=None, alpha=working.alpha), total),
        inflation=working.looks_factor,
        single_power=finite(as_enrolled.single_power(test, total)) if monitored else None,
        drift=float(as_enrolled.drift(test, total)) if monitored else None,
        arms=arms,
        rounding_only=tuple(map(whole, arms)) == (plan.needed.intervention, plan.needed.control),
        one_fewer_falls_short=not reaches(fewer, scenario.power),
    )
