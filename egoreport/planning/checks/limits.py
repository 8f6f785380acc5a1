"""What cannot be simulated, and why. Each visit counts as a person does."""

from egoreport.simulation.draw import Trial
from egoreport.simulation.marginals import UnreachableError
from egoreport.statistics.scenario import Scenario
from egoreport.statistics.search import round_up
from egoreport.study.problems import Problem
from egoreport.study.schema import Study

MAX_PEOPLE_A_TRIAL = 1_000_000
MAX_PEOPLE_A_RUN = 2_000_000_000
# Over every run and every look: an hour or two of work.
MAX_PEOPLE_IN_ALL = 20_000_000_000


def out_of_reach(error: UnreachableError) -> str:
    """Return why a trial cannot be simulated."""
    return f"no generator here can draw these outcomes with {error}"


def analyses_a_trial(scenario: Scenario) -> float:
    """Return how many times a trial's people are analysed. A look counts the share that it sees."""
    return sum(scenario.looks.information) if scenario.looks else 1


def most_networks(trial: Trial, trials: int, passes: float) -> int:
    """Return the largest comparison whose ``trials`` can be analysed ``passes`` times over."""
    return int(min(MAX_PEOPLE_A_TRIAL, _most_a_run(passes) // trials) / trial.measurements)


def refuse_if_too_large(
    study: Study, trial: Trial, networks: int, trials: int, passes: float = 1
) -> None:
    """Refuse at once what would take too much memory, or hours."""
    count, most = int(round_up(networks * trial.measurements)), _most_a_run(passes)
    unit = "people" if trial.population.occasions == 1 else "measurements"
    if count > MAX_PEOPLE_A_TRIAL:
        message = (
            f"a trial of {count:,} {unit} is over the limit of {MAX_PEOPLE_A_TRIAL:,} that can be "
            "simulated. Plan it without a simulation."
        )
        raise study.source.refuse([Problem("simulation", message)])
    if count * trials > most:
        message = (
            f"with {count:,} {unit} a trial, this is over the limit of {most:,} simulated {unit}. "
            f"Use at most {most // count:,} trials."
        )
        raise study.source.refuse([Problem("simulation.trials", message)])


def _most_a_run(passes: float) -> int:
    return min(MAX_PEOPLE_A_RUN, int(round(MAX_PEOPLE_IN_ALL / passes, -7)))
