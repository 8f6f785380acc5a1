"""The formulas' power beside that of simulated trials."""

import math
from dataclasses import dataclass

from egoreport.planning.checks.limits import refuse_if_too_large
from egoreport.planning.checks.simulated_trial import analysis_of, trial_of
from egoreport.planning.size.enrolment import Enrolment
from egoreport.planning.size.looks import monitoring
from egoreport.simulation.draw import Trial
from egoreport.simulation.margins import UnreachableError
from egoreport.simulation.run import Tally, tally
from egoreport.statistics.allocation import power_of_arms
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.stopping import chance_of_stopping
from egoreport.statistics.validity import possible
from egoreport.study.schema import Study
from egoreport.vocabulary import Progress, Test

# A simulation contradicts a formula when it differs both by enough to matter and by more than
# three Monte Carlo standard errors.
POWER_MARGIN = 0.02
ALPHA_MARGIN = 1.2
MOST_FAILED = 0.01

_ZEROED = {
    "planned": (),
    "no_individual": ("individual",),
    "no_spillover": ("spillover",),
    "neither": ("individual", "spillover"),
}
_NULLS: dict[Test, tuple[str, ...]] = {
    "individual": ("no_individual",),
    "spillover": ("no_spillover",),
    "overall": ("neither",),
    "joint": ("neither",),
    "conjunctive": ("no_individual", "no_spillover"),
}


@dataclass(frozen=True)
class Rate:
    """A share of rejections among the ``fitted`` trials that count, and its Wilson interval."""

    value: float
    interval: tuple[float, float]
    fitted: int

    @classmethod
    def of(cls, result: Tally, test: Test) -> "Rate | None":
        """Return a test's rate, or None if no fit succeeded."""
        if not result.counted:
            return None
        value, weight = result.rejected[test] / result.counted, 1.959964**2 / result.counted
        half = math.sqrt(weight * value * (1 - value) + weight**2 / 4)
        low, high = ((value + weight / 2 + sign * half) / (1 + weight) for sign in (-1, 1))
        return cls(value, (max(round(low, 12), 0.0), min(round(high, 12), 1.0)), result.counted)

    def beyond_chance(self, expected: float) -> bool:
        """Whether the rate is over three standard errors, and two trials, from the expected."""
        error = math.sqrt(expected * (1 - expected) / self.fitted)
        return abs(self.value - expected) > max(3 * error, 2 / self.fitted)


@dataclass(frozen=True)
class TestCheck:
    """One test in simulation.

    ``null_impossible`` means that the ICC rules out its null, and ``null_unreachable`` names what
    no generator reaches under it. With interim looks the formula leaves out some ways to reject,
    and ``power_with_looks`` has them all: a simulated power between the two agrees with it.
    """

    formula_power: float
    power: Rate | None
    type_1_error: Rate | None
    null_impossible: bool
    power_differs: bool
    too_many_false_positives: bool
    null_unreachable: str | None = None
    power_with_looks: float | None = None


@dataclass(frozen=True)
class Check:
    """The simulation. ``failed_fits`` is under the planned effects; the nulls have their own.

    With ``counts_failures`` a failed fit counts as not rejecting; otherwise the rates leave it out.
    """

    trials: int
    seed: int
    failed_fits: int
    failed_null_fits: int
    null_trials: int
    tests: dict[Test, TestCheck]
    counts_failures: bool = False

    @property
    def contradicted(self) -> list[Test]:
        """The tests whose power or type I error is not what the formulas say."""
        return [t for t, c in self.tests.items() if c.power_differs or c.too_many_false_positives]

    @property
    def many_failed(self) -> bool:
        """Whether enough fits failed under the planned effects to warn of."""
        return self.failed_fits > MOST_FAILED * self.trials

    @property
    def many_null_failed(self) -> bool:
        """Whether enough fits failed under the nulls to warn of."""
        return self.failed_null_fits > MOST_FAILED * self.null_trials


def check_by_simulation(
    study: Study, scenario: Scenario, enrolment: Enrolment, progress: Progress
) -> Check:
    """Simulate one comparison as enrolled, under the planned effects and under each null.

    Raises ``UnreachableError`` if the planned trial cannot be drawn.
    """
    trials, seed = study.simulation.trials, study.simulation.seed
    arms = enrolment.intervention, enrolment.control
    nulls, unreachable = _null_trials(scenario)
    runs = {"planned": trial_of(scenario)} | nulls
    refuse_if_too_large(study, runs["planned"], enrolment.compared, trials)
    analysis = analysis_of(scenario, monitoring(study, scenario, enrolment))
    done = 0

    def advance(count: int) -> None:
        nonlocal done
        done += count
        progress("Simulating trials", done, trials * len(runs))

    tallies = {
        name: tally(runs[name], analysis, arms, trials, (seed, stream), advance)
        for stream, name in enumerate(_ZEROED)
        if name in runs
    }
    return Check(
        trials,
        seed,
        failed_fits=tallies["planned"].failed,
        failed_null_fits=sum(tallies[name].failed for name in nulls),
        null_trials=trials * len(nulls),
        tests={t: _compare(t, scenario, arms, tallies, unreachable) for t in scenario.tests},
        counts_failures=analysis.counts_failures,
    )


def _null_trials(scenario: Scenario) -> tuple[dict[str, Trial], dict[str, str]]:
    """Return the nulls that can be drawn, and what is out of reach in other possible ones."""
    drawn, unreachable = {}, {}
    for name in dict.fromkeys(name for test in scenario.tests for name in _NULLS[test]):
        truth = scenario.vary(**dict.fromkeys(_ZEROED[name], 0.0))
        if possible(truth):
            try:
                drawn[name] = trial_of(truth)
            except UnreachableError as error:
                unreachable[name] = str(error)
    return drawn, unreachable


def _compare(
    test: Test,
    scenario: Scenario,
    arms: tuple[int, int],
    tallies: dict[str, Tally],
    unreachable: dict[str, str],
) -> TestCheck:
    formula, alpha = float(power_of_arms(test, scenario, *arms)), float(scenario.alpha)
    with_looks = _power_with_looks(test, scenario, arms) if scenario.looks else None
    power, differs = Rate.of(tallies["planned"], test), False
    if power:
        nearest = min(max(power.value, formula), max(formula, with_looks or 0))
        differs = abs(power.value - nearest) > POWER_MARGIN and power.beyond_chance(nearest)
    missing = [name for name in _NULLS[test] if name not in tallies]
    nulls = [] if missing else [Rate.of(tallies[name], test) for name in _NULLS[test]]
    size = max(filter(None, nulls), key=lambda rate: rate.value, default=None)
    return TestCheck(
        formula,
        power,
        size,
        null_impossible=any(name not in unreachable for name in missing),
        power_differs=differs,
        too_many_false_positives=bool(
            size and size.value > ALPHA_MARGIN * alpha and size.beyond_chance(alpha)
        ),
        null_unreachable=next((unreachable[name] for name in missing if name in unreachable), None),
        power_with_looks=with_looks,
    )


def _power_with_looks(test: Test, scenario: Scenario, arms: tuple[int, int]) -> float:
    """Add a conjunctive test's early stops, or the other tail of a two-sided one-effect test."""
    analysis = PowerFunction.of(scenario.vary(allocation=arms[0] / sum(arms)))
    power = float(chance_of_stopping(test, analysis, sum(arms)).sum())
    if test == "conjunctive" or scenario.sides == 1 or power > 0.99:
        return power
    assert analysis.boundary is not None
    return power + float(analysis.boundary.crossing(analysis.drift(test, sum(arms)), -1).sum())
