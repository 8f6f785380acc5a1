"""Simulate a plan under its planned effects, and under each null hypothesis."""

from dataclasses import dataclass

from egoreport.planning.checks.limits import analyses_a_trial, refuse_if_too_large
from egoreport.planning.checks.simulated_trial import analysis_of, before_inflation, trial_of
from egoreport.planning.checks.simulation import Check, Rate, TestCheck
from egoreport.planning.size.enrolment import Enrolment
from egoreport.planning.size.looks import monitoring
from egoreport.planning.size.outcome_plan import OutcomePlan
from egoreport.simulation.analysis import Analysis
from egoreport.simulation.draw import Trial
from egoreport.simulation.marginals import UnreachableError
from egoreport.simulation.run import Tally, tally
from egoreport.statistics.allocation import power_of_arms
from egoreport.statistics.hypothesis import Hypothesis
from egoreport.statistics.power import PowerFunction
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.stopping import chance_of_stopping
from egoreport.statistics.validity import possible
from egoreport.vocabulary import EFFECT_ON, Progress, Role, Test

# Each run's roles whose effect is at its null. A run's place here numbers its random stream.
_AT_NULL: dict[str, tuple[Role, ...]] = {
    "planned": (),
    "no_individual": ("index",),
    "no_spillover": ("member",),
    "neither": ("index", "member"),
}
_NULLS: dict[Test, tuple[str, ...]] = {
    "individual": ("no_individual",),
    "spillover": ("no_spillover",),
    "overall": ("neither",),
    "joint": ("neither",),
    "conjunctive": ("no_individual", "no_spillover"),
}


@dataclass(frozen=True)
class Simulation:
    """The runs that check some tests in one comparison: the planned effects, and each null.

    ``unreachable`` says what is out of reach in the nulls that are possible but cannot be drawn.
    """

    scenario: Scenario
    arms: tuple[int, int]
    tests: tuple[Test, ...]
    analysis: Analysis
    runs: dict[str, Trial]
    unreachable: dict[str, str]
    before_inflation: Enrolment | None

    @classmethod
    def of(cls, plan: OutcomePlan, tests: tuple[Test, ...]) -> "Simulation":
        """Prepare the runs. Raises ``UnreachableError`` if the planned trial cannot be drawn."""
        scenario, enrolment = before_inflation(plan)
        runs, unreachable = {"planned": trial_of(scenario)}, {}
        for name in nulls_of(tests):
            truth = _at_null(scenario, _AT_NULL[name])
            if possible(truth):
                try:
                    runs[name] = trial_of(truth)
                except UnreachableError as error:
                    unreachable[name] = str(error)
        analysis = analysis_of(scenario, monitoring(plan.study, scenario, enrolment))
        arms = enrolment.intervention, enrolment.control
        uninflated = enrolment if plan.scenario.inflation > 1 else None
        return cls(scenario, arms, tests, analysis, runs, unreachable, uninflated)

    @property
    def passes(self) -> float:
        """The work of all the runs and their looks, as a multiple of one run with one look."""
        return len(self.runs) * analyses_a_trial(self.scenario)

    def draws(self, trials: int) -> float:
        """Return the work of all the runs, in measurements analysed."""
        return sum(self.arms) * self.runs["planned"].measurements * trials * self.passes

    def run(self, trials: int, seed: int, progress: Progress) -> Check:
        """Draw and analyse this many trials in each run."""
        done = 0

        def advance(count: int) -> None:
            nonlocal done
            done += count
            progress("Simulating trials", done, trials * len(self.runs))

        tallies = {
            name: tally(self.runs[name], self.analysis, self.arms, trials, (seed, stream), advance)
            for stream, name in enumerate(_AT_NULL)
            if name in self.runs
        }
        nulls = [each for name, each in tallies.items() if name != "planned"]
        return Check(
            trials,
            seed,
            failed_fits=tallies["planned"].failed,
            failed_null_fits=sum(each.failed for each in nulls),
            null_trials=trials * len(nulls),
            tests={test: self._compare(test, tallies) for test in self.tests},
            counts_failures=self.analysis.counts_failures,
            before_inflation=self.before_inflation,
        )

    def _compare(self, test: Test, tallies: dict[str, Tally]) -> TestCheck:
        scenario, planned = self.scenario, tallies["planned"]
        formula = float(power_of_arms(test, scenario, *self.arms))
        with_looks = _power_with_looks(test, scenario, self.arms) if scenario.looks else None
        power, stopping = Rate.of(planned, test), None
        if power and scenario.looks:
            stopping = tuple(count / planned.counted for count in planned.stopped[test])
        missing = [name for name in _NULLS[test] if name not in tallies]
        levels = {name: self._level(name) for name in _NULLS[test]}
        nulls = {} if missing else {name: Rate.of(tallies[name], test) for name in levels}
        # A conjunctive test's two nulls may differ in level, so each is held against its own.
        size, level = max(
            ((rate, levels[name]) for name, rate in nulls.items() if rate),
            key=lambda found: found[0].value / found[1],
            default=(None, max(levels.values())),
        )
        return TestCheck(
            formula,
            power,
            size,
            level,
            null_impossible=any(name not in self.unreachable for name in missing),
            null_unreachable=next(filter(None, map(self.unreachable.get, missing)), None),
            power_with_looks=with_looks,
            chance_of_stopping=stopping,
        )

    def _level(self, null: str) -> float:
        """Return the type I error that a test should have under this null."""
        roles = _AT_NULL[null]
        return float(max(Hypothesis.of(EFFECT_ON[role], self.scenario).level for role in roles))


def check_by_simulation(plan: OutcomePlan, progress: Progress) -> Check:
    """Simulate every test as the study asks. Raises ``UnreachableError`` if it cannot be drawn."""
    simulation, asked = Simulation.of(plan, plan.scenario.tests), plan.study.simulation
    trial, networks = simulation.runs["planned"], sum(simulation.arms)
    refuse_if_too_large(plan.study, trial, networks, asked.trials, simulation.passes)
    return simulation.run(asked.trials, asked.seed, progress)


def nulls_of(tests: tuple[Test, ...]) -> list[str]:
    """Return the null hypotheses under which these tests' type I errors are simulated."""
    return list(dict.fromkeys(name for test in tests for name in _NULLS[test]))


def _at_null(scenario: Scenario, roles: tuple[Role, ...]) -> Scenario:
    """Return the scenario with the effects on these roles at their nulls.

    A margin is on the effect as randomised, which non-adherence would move, so everyone adheres.
    """
    truth = scenario.vary(**{EFFECT_ON[role]: scenario.null(role) for role in roles})
    at_margin = any(scenario.margin(role) is not None for role in roles)
    return truth.vary(adherence=1.0, contamination=0.0) if at_margin else truth


def _power_with_looks(test: Test, scenario: Scenario, arms: tuple[int, int]) -> float:
    """Add a conjunctive test's early stops, or the other tail of a two-sided one-effect test."""
    analysis = PowerFunction.of(scenario.vary(allocation=arms[0] / sum(arms)))
    power = float(chance_of_stopping(test, analysis, sum(arms)).sum())
    if test == "conjunctive" or analysis.tails(test) == 1 or power > 0.99:
        return power
    assert analysis.boundary is not None
    return power + float(analysis.boundary.crossing(analysis.drift(test, sum(arms)), -1).sum())
