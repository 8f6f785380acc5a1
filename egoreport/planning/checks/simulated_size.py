"""An enrolment set by simulated trials, for where the formulas miss."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from egoreport.planning.checks.limits import (
    analyses_a_trial,
    most_networks,
    out_of_reach,
    refuse_if_too_large,
)
from egoreport.planning.checks.runs import nulls_of
from egoreport.planning.checks.simulated_trial import analysis_of, trial_of
from egoreport.planning.checks.simulation import Rate
from egoreport.planning.size.enrolment import Enrolment, needed_arms
from egoreport.planning.size.looks import monitoring
from egoreport.planning.size.outcome_plan import OtherOutcome, OutcomePlan
from egoreport.simulation.marginals import UnreachableError
from egoreport.simulation.run import Tally, tally
from egoreport.simulation.search import ROUNDS, Arms, smallest_enrolment
from egoreport.statistics.events import enough_events
from egoreport.statistics.search import round_up
from egoreport.study.problems import Problem
from egoreport.study.schema import Study
from egoreport.vocabulary import Progress

# With fewer, chance would move the size by more than a point of power.
FEWEST_TRIALS = 2000
_MOST_GROWTH = 100
# Streams of random numbers. The lower ones are the check's, so its draws are fresh.
_SEARCH, _SCREEN, _CONFIRM = 4, 5, 6


@dataclass(frozen=True)
class Sizing:
    """How the enrolment was set. Outcomes are numbered, and the main one is 0.

    ``formula_enrolment`` is None where a ratio has too few events for the formula to give one.
    ``other_powers`` are the other primary outcomes', on fresh draws.
    """

    arms: Arms
    formula_enrolment: Enrolment | None
    set_by: int
    other_powers: dict[int, Rate | None]


def size_by_simulation(
    main: OutcomePlan, others: Sequence[OtherOutcome], progress: Progress
) -> Sizing:
    """Find the smallest enrolment at which every primary outcome's simulated power is enough.

    The plans are at the formula's enrolment. The search is without any inflation, which is then
    applied to each arm.
    """
    primaries = {0: main} | {other.number: other for other in others if other.is_primary}
    hardest, *rest = sorted(
        (_Simulator(main.study, n, outcome, progress) for n, outcome in primaries.items()),
        key=lambda each: -sum(each.start),
    )
    arms, set_by = hardest.search(), hardest.number
    for each in rest:
        if not each.is_plainly_enough(arms) and sum(own := each.search()) > sum(arms):
            arms, set_by = own, each.number
    formula = main.enrolment
    trusted = enough_events(main.scenario.vary(allocation=formula.allocation), formula.compared)
    powers = {each.number: each.confirm(arms) for each in (hardest, *rest) if each.number}
    intervention, control = (int(round_up(arm * main.scenario.inflation)) for arm in arms)
    return Sizing((intervention, control), formula if trusted else None, set_by, powers)


def share_progress(main: OutcomePlan, trials: int, progress: Progress) -> tuple[Progress, Progress]:
    """Return the progress of the search and that of a check of ``trials``, as parts of one whole.

    An estimate of the time left is then for both, from the search's first trials.
    """
    searched = int(max(main.study.simulation.trials, FEWEST_TRIALS) * sum(ROUNDS))
    checked = trials * (1 + len(nulls_of(main.scenario.tests)))

    def part(before: int, length: int) -> Progress:
        return lambda task, done, total: progress(
            task, before + length * done // total, searched + checked
        )

    return part(0, searched), part(searched, checked)


class _Simulator:
    """Simulates one outcome's primary test under its planned effects."""

    def __init__(self, study: Study, number: int, outcome: OutcomePlan, progress: Progress) -> None:
        self.study, self.number, self.outcome, self.progress = study, number, outcome, progress
        self.test, self.target = study.design.primary, study.design.power
        self.trials = max(study.simulation.trials, FEWEST_TRIALS)
        self.scenario = outcome.scenario.vary(inflation=1.0)
        self.start = needed_arms(self.test, [self.scenario])
        try:
            self.trial = trial_of(self.scenario)
        except UnreachableError as error:
            raise self._refuse(out_of_reach(error)) from None

    def search(self) -> Arms:
        """Return the smallest arms that reach the target."""
        scenario, start = self.scenario, sum(self.start)
        # The check that follows counts too, so that no search is run only to be refused then.
        passes = (sum(ROUNDS) + 1 + len(nulls_of(scenario.tests))) * analyses_a_trial(scenario)
        refuse_if_too_large(self.study, self.trial, start, self.trials, passes)
        most = min(most_networks(self.trial, self.trials, passes), _MOST_GROWTH * start)
        task, total, done = "Sizing by simulation", int(self.trials * sum(ROUNDS)), 0

        def advance(count: int) -> None:
            nonlocal done
            done += count
            self.progress(task, min(done, total - 1), total)

        def simulate(arms: Arms, trials: int, round_: int) -> tuple[int, int]:
            result = self._tally(arms, trials, (_SEARCH, self.number, round_), advance)
            return result.rejected[self.test], result.counted

        allocation = self.study.design.allocation
        arms = smallest_enrolment(
            simulate,
            self.start,
            allocation=allocation,
            target=self.target,
            trials=self.trials,
            most=most,
        )
        self.progress(task, total, total)
        if arms is None:
            cause = f"the search, which stops at {most:,} networks, found none with enough power"
            raise self._refuse(cause)
        return arms

    def is_plainly_enough(self, arms: Arms) -> bool:
        """Whether a short run puts the power above the target, beyond chance."""
        rate = Rate.of(self._tally(arms, self.trials // 4, (_SCREEN, self.number)), self.test)
        return bool(rate and rate.value > self.target and rate.beyond_chance(self.target))

    def confirm(self, arms: Arms) -> Rate | None:
        """Return the power on draws that the search did not see."""
        trials = self.study.simulation.trials
        return Rate.of(self._tally(arms, trials, (_CONFIRM, self.number)), self.test)

    def _tally(
        self,
        arms: Arms,
        trials: int,
        stream: tuple[int, ...],
        advance: Callable[[int], None] = lambda count: None,
    ) -> Tally:
        scenario, seed = self.scenario, (self.study.simulation.seed, *stream)
        looks = monitoring(self.outcome.study, scenario, Enrolment.of(arms, scenario))
        return tally(self.trial, analysis_of(scenario, looks), arms, trials, seed, advance)

    def _refuse(self, cause: str) -> Exception:
        which = f"for outcome {self.number + 1}, " if self.number else ""
        message = f"{which}{cause}. Check the inputs, or remove this key to size by the formula."
        return self.study.source.refuse([Problem("simulation.size", message)])
