"""Take over the simulated figures of an earlier run, whose random numbers cannot be drawn again.

NumPy does not promise the same draws in every version. An earlier figure is taken over only if it
is within Monte Carlo error of the fresh one. Any other is left as it was simulated here, and so
shows as a difference.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from egoreport.planning.checks.simulated_size import FEWEST_TRIALS
from egoreport.planning.checks.simulation import Check, Rate, TestCheck
from egoreport.planning.checks.verdict import Verdict, verdict_of
from egoreport.planning.plan import Plan, plan_at, with_simulation
from egoreport.vocabulary import Progress

# A report has up to some thirty rates, so an honest one fails this about once in 500 at worst.
STANDARD_ERRORS = 4

Results = Mapping[str, Any]


def with_earlier_draws(plan: Plan, results: Results, progress: Progress) -> Plan:
    """Return the plan with the size and the rates of the earlier run's JSON ``results``."""
    if plan.sizing:
        plan = _with_size(plan, results, progress)
    verdict = plan.verdict
    if not isinstance(verdict, Verdict):
        return plan
    earlier = results.get("automatic_check" if verdict.automatic else "simulation")
    if not earlier:
        return plan
    check = _check(verdict.check, earlier)
    judged = verdict_of(plan, check, automatic=verdict.automatic)
    return replace(plan, verdict=judged, check=plan.check and check)


def agree(first: float, second: float, trials: int) -> bool:
    """Whether the rates of two independent runs are within chance, or two trials, of each other."""
    mean = min(max((first + second) / 2, 0), 1)
    error = math.sqrt(2 * mean * (1 - mean) / trials)
    return abs(first - second) <= max(STANDARD_ERRORS * error, 2 / trials)


def _with_size(plan: Plan, results: Results, progress: Progress) -> Plan:
    """Take the earlier size, if the power that lies between the two is within a search's error."""
    assert plan.sizing is not None
    study, sizing = plan.study, plan.sizing
    arms = int(results["enrolment"]["intervention"]), int(results["enrolment"]["control"])
    steps = [abs(new - old) for new, old in zip(arms, sizing.arms, strict=True)]
    if 0 < max(steps) <= min(sizing.arms):
        resized = plan_at(study, arms, replace(sizing, arms=arms))
        first, second = ((each.sized_by or each).primary.power for each in (plan, resized))
        # A search aims at the target, whatever power the formula gives there.
        target, trials = study.design.power, max(study.simulation.trials, FEWEST_TRIALS)
        gap = abs(first - second) / 2
        growth = sum(arms) / sum(sizing.arms)
        if max(steps) == 1 or (agree(target - gap, target + gap, trials) and 0.8 < growth < 1.25):
            plan = with_simulation(resized, progress)
    assert plan.sizing is not None
    others = zip(plan.other_outcomes, results.get("other_outcomes") or (), strict=False)
    earlier = {other.number: stored["simulated_power"] for other, stored in others}
    powers = {n: _rate(rate, earlier.get(n), None) for n, rate in sizing.other_powers.items()}
    return replace(plan, sizing=replace(plan.sizing, other_powers=powers))


def _check(check: Check, earlier: Results) -> Check:
    def failures(name: str, trials: int) -> int:
        own: int = getattr(check, name)
        close = trials and agree(earlier[name] / trials, own / trials, trials)
        return int(earlier[name]) if close else own

    return replace(
        check,
        failed_fits=failures("failed_fits", check.trials),
        failed_null_fits=failures("failed_null_fits", check.null_trials),
        tests={test: _test(own, earlier["tests"][test]) for test, own in check.tests.items()},
    )


def _test(own: TestCheck, earlier: Results) -> TestCheck:
    stopping, before = own.chance_of_stopping, earlier.get("chance_of_stopping")
    if stopping and before and own.power:
        pairs = zip(before, stopping, strict=True)
        stopping = tuple(old if agree(old, new, own.power.fitted) else new for old, new in pairs)
    return replace(
        own,
        power=_rate(own.power, earlier["power"], earlier["power_interval"]),
        type_1_error=_rate(
            own.type_1_error, earlier["type_1_error"], earlier["type_1_error_interval"]
        ),
        chance_of_stopping=stopping,
    )


def _rate(own: Rate | None, value: float | None, interval: list[float] | None) -> Rate | None:
    if own is None or value is None:
        return own
    low, high = interval or own.interval
    pairs = zip((value, low, high), (own.value, *own.interval), strict=True)
    close = all(agree(old, new, own.fitted) for old, new in pairs)
    return replace(own, value=value, interval=(low, high)) if close else own
