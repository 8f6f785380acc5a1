"""What cannot be simulated, and why."""

from egoreport.simulation.draw import Trial
from egoreport.simulation.margins import UnreachableError
from egoreport.statistics.search import round_up
from egoreport.study.problems import Problem
from egoreport.study.schema import Study

MAX_PEOPLE_A_TRIAL = 1_000_000
MAX_PEOPLE_IN_ALL = 2_000_000_000


def out_of_reach(error: UnreachableError) -> str:
    """Return why a trial cannot be simulated."""
    return f"no generator here can draw these outcomes with {error}"


def most_networks(trial: Trial, trials: int) -> int:
    """Return the largest comparison that can be simulated this many times."""
    return int(min(MAX_PEOPLE_A_TRIAL, MAX_PEOPLE_IN_ALL // trials) / trial.measurements)


def refuse_if_too_large(study: Study, trial: Trial, networks: int, trials: int) -> None:
    """Refuse what would take too much memory or time. Each visit counts as a person does."""
    count = int(round_up(networks * trial.measurements))
    unit = "people" if trial.population.occasions == 1 else "measurements"
    if count > MAX_PEOPLE_A_TRIAL:
        message = (
            f"a trial of {count:,} {unit} is over the limit of {MAX_PEOPLE_A_TRIAL:,} that can be "
            "simulated. Plan it without a simulation."
        )
        raise study.source.refuse([Problem("simulation", message)])
    if count * trials > MAX_PEOPLE_IN_ALL:
        message = (
            f"with {count:,} {unit} a trial, this is over the limit of {MAX_PEOPLE_IN_ALL:,} "
            f"simulated {unit}. Use at most {MAX_PEOPLE_IN_ALL // count:,} trials."
        )
        raise study.source.refuse([Problem("simulation.trials", message)])
