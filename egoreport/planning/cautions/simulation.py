"""Cautions about what a simulation found, and the doubts that it settles."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from egoreport.planning.cautions import accuracy, size
from egoreport.planning.cautions.base import Caution
from egoreport.planning.checks.simulated_size import Sizing
from egoreport.planning.checks.simulation import Check
from egoreport.planning.checks.verdict import SHORTFALL, Verdict
from egoreport.planning.size.looks import Monitoring
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.study.schema import Study
from egoreport.vocabulary import Test


@dataclass(frozen=True)
class PowerDiffers(Caution):
    """A test's simulated power contradicts the formula's."""

    test: Test
    simulated: float
    formula: float


@dataclass(frozen=True)
class FalsePositives(Caution):
    """A test's simulated type I error is too high."""

    test: Test
    rate: float


@dataclass(frozen=True)
class FailedFits(Caution):
    """The fit failed in many trials, under the planned effects or under the nulls."""

    failed: int
    trials: int
    failed_null: int
    null_trials: int


@dataclass(frozen=True)
class Unsimulated(Caution):
    """The simulation that the study asks for cannot be drawn."""

    reason: str


@dataclass(frozen=True)
class SizeUnconfirmed(Caution):
    """On fresh draws, a size that simulation found falls short."""

    simulated: float


@dataclass(frozen=True)
class CheckFallsShort(Caution):
    """The automatic check found too little power. About ``networks`` would do, if that is known."""

    simulated: float
    trials: int
    networks: int | None


AboutSimulation = (
    PowerDiffers | FalsePositives | FailedFits | Unsimulated | SizeUnconfirmed | CheckFallsShort
)
_SETTLED_BY_SIZING = (
    accuracy.SmallTrial,
    accuracy.SmallArm,
    accuracy.IccNearZero,
    accuracy.FewEvents,
    accuracy.TooFewEvents,
    accuracy.SkewedCounts,
    size.OtherFallsShort,
    PowerDiffers,
)


def about_simulation(check: Check) -> Iterator[AboutSimulation]:
    """Warn of a simulation that disagrees with the formulas, or in which many fits failed."""
    for test, result in check.tests.items():
        if result.power and result.power_differs:
            yield PowerDiffers(test, result.power.value, result.formula_power)
        if result.type_1_error and result.too_many_false_positives:
            yield FalsePositives(test, result.type_1_error.value)
    if check.many_failed or check.many_null_failed:
        yield FailedFits(check.failed_fits, check.trials, check.failed_null_fits, check.null_trials)


def retimed(plan: OutcomePlan, interim: Monitoring | None, caution: Caution) -> bool:
    """Whether a finding depends on looks that are timed by the events of one of two roles.

    Release 0.2.0 timed them by both roles', and may have passed the study, so this is a notice.
    """
    by_one_role = bool(interim and interim.counted and interim.counted != plan.study.roles)
    return by_one_role and isinstance(caution, PowerDiffers | FalsePositives | SizeUnconfirmed)


def about_automatic_check(verdict: Verdict) -> Iterator[AboutSimulation]:
    """Remark on what the automatic check found. More power than the formula's needs no remark."""
    if verdict.falls_short:
        yield CheckFallsShort(verdict.power.value, verdict.check.trials, verdict.networks)
    found = about_simulation(verdict.check)
    yield from (caution for caution in found if not isinstance(caution, PowerDiffers))


def doubts_formula(caution: Caution) -> bool:
    """Whether a caution is about the accuracy of the main outcome's formulas."""
    of_other = isinstance(caution, accuracy.OtherFewEvents)
    return isinstance(caution, accuracy.AboutAccuracy) and not of_other


def settles(verdict: Verdict, caution: Caution) -> bool:
    """Whether the verdict answers a caution or says the same, and so takes its place."""
    match caution:
        case CheckFallsShort() | PowerDiffers():
            return True
        case FalsePositives(test):
            return test == verdict.test
        case SizeUnconfirmed(simulated):
            return verdict.falls_short and simulated == verdict.power.value
        case size.FallsShort():
            return verdict.networks is not None
        case _:
            return doubts_formula(caution) and verdict.result.type_1_error is not None


def once_sized(
    warnings: Iterable[Caution], study: Study, check: Check, sizing: Sizing
) -> Iterator[Caution]:
    """Drop the doubts that a size from simulation settles, and warn if fresh draws fall short."""
    yield from (caution for caution in warnings if not isinstance(caution, _SETTLED_BY_SIZING))
    target = study.design.power
    for rate in (check.tests[study.design.primary].power, *sizing.other_powers.values()):
        if rate and rate.value < target - SHORTFALL and rate.beyond_chance(target):
            yield SizeUnconfirmed(rate.value)
