"""Plan, sweep and simulate a study."""

from typing import TYPE_CHECKING

from egoreport.api.reading import PathLike, as_study
from egoreport.api.result import Result
from egoreport.planning.plan import full_plan, make_plan, simulated_plan
from egoreport.planning.sensitivity.grids import Grid, make_grid
from egoreport.present import records, tables, terminal
from egoreport.study import values
from egoreport.study.report_tables import MAX_TRIALS
from egoreport.study.schema import Study
from egoreport.vocabulary import SOLVES, Progress, no_progress

if TYPE_CHECKING:
    import pandas as pd


def plan(
    study: Study | PathLike, *, simulation: bool = True, progress: Progress = no_progress
) -> Result:
    """Return the enrolment and each test's results, as in ``results.json``.

    A study with a ``[simulation]`` table is simulated too, unless ``simulation`` is false. One
    that is sized by simulation always is.
    """
    made = (full_plan if simulation else make_plan)(as_study(study), progress)
    return Result(records.plan_record(made), terminal.plan_text(made))


def grid(
    study: Study | PathLike, solve: str = "networks", *, progress: Progress = no_progress
) -> "pd.DataFrame":
    """Return the sensitivity grid, solved for networks, power, detectable or members."""
    return tables.data_frame(solve_grid(study, solve, progress))


def solve_grid(study: Study | PathLike, solve: str, progress: Progress) -> Grid:
    """Return the grid itself, for the command that streams it as CSV. Not public."""
    solved = values.argument("solve", solve, values.choice(SOLVES))
    return make_grid(make_plan(as_study(study), progress), solved, progress)


def simulate(
    study: Study | PathLike,
    *,
    trials: int | None = None,
    seed: int | None = None,
    progress: Progress = no_progress,
) -> Result:
    """Return simulated power and type I error beside the formulas' values."""
    read = as_study(study)
    given = {"trials": (trials, values.whole(10, MAX_TRIALS)), "seed": (seed, values.SEED)}
    changes = {k: values.argument(k, *pair) for k, pair in given.items() if pair[0] is not None}
    made = simulated_plan(read, changes, progress)
    return Result(records.simulation_record(made), terminal.simulation_text(made))
