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
    """Work out a study's enrolment and each test's results, as ``egoreport calc`` does.

    Parameters
    ----------
    study : path, mapping or the result of `read_study`
        The study.
    simulation : bool, default True
        Run the study's ``[simulation]`` table, if it has one. A study whose size is set by
        simulation is always simulated.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.

    Returns
    -------
    Result
        The keys of ``calc --json``, such as ``enrolment``, ``tests``, ``reading`` and ``warnings``.

    Raises
    ------
    InputError
        If the study is invalid.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> result = egoreport.plan(study)
    >>> result["enrolment"]["networks"], result["tests"]["spillover"]["design_effect"]
    (142, 1.1)
    """
    made = (full_plan if simulation else make_plan)(as_study(study), progress)
    return Result(records.plan_record(made), terminal.plan_text(made))


def grid(
    study: Study | PathLike, solve: str = "networks", *, progress: Progress = no_progress
) -> "pd.DataFrame":
    """Solve every scenario of a study's sensitivity grid, as ``egoreport grid`` does.

    Parameters
    ----------
    study : path, mapping or the result of `read_study`
        The study. Its ``[sensitivity]`` table gives the axes, and without one the grid is a small
        one around the planned values.
    solve : {"networks", "power", "detectable", "members"}, default "networks"
        What to solve for.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.

    Returns
    -------
    pandas.DataFrame
        A row for each scenario and test, with the inputs and then the results, unrounded.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> table = egoreport.grid(study | {"sensitivity": {"icc": [0, 0.1, 0.3]}})
    >>> table[["icc", "required_networks"]]
       icc  required_networks
    0  0.0              129.0
    1  0.1              141.0
    2  0.3              167.0
    """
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
    """Draw and analyse whole trials of a study, as ``egoreport simulate`` does.

    Parameters
    ----------
    study : path, mapping or the result of `read_study`
        The study.
    trials : int, optional
        The trials to draw under the planned effects, and under each null hypothesis. The default
        is the study's ``simulation.trials``, or 10,000.
    seed : int, optional
        The same seed gives the same trials. The default is the study's ``simulation.seed``, or 1.
    progress : callable, optional
        Called during long work with the task's name, the units done and the units in all.

    Returns
    -------
    Result
        The keys of ``simulate --json``. Each of its ``tests`` has the simulated ``power`` and
        ``type_1_error``, with their intervals, beside the ``formula_power``.

    Raises
    ------
    InputError
        If the study is invalid, too large to simulate, or has correlations that cannot be drawn.

    Examples
    --------
    >>> import egoreport
    >>> study = {
    ...     "outcome": {"sd": 1, "icc": 0.1},
    ...     "effects": {"spillover": -0.35},
    ...     "design": {"measured": "members", "members": 2},
    ... }
    >>> test = egoreport.simulate(study, trials=1000)["tests"]["spillover"]
    >>> round(test["power"], 1), round(test["formula_power"], 1)
    (0.8, 0.8)
    """
    read = as_study(study)
    given = {"trials": (trials, values.whole(10, MAX_TRIALS)), "seed": (seed, values.SEED)}
    changes = {k: values.argument(k, *pair) for k, pair in given.items() if pair[0] is not None}
    made = simulated_plan(read, changes, progress)
    return Result(records.simulation_record(made), terminal.simulation_text(made))
