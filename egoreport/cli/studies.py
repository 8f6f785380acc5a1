"""The commands that start, plan, sweep and simulate a study."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import egoreport
from egoreport.cli.console import progress_bar, show, warn
from egoreport.cli.options import AsJson, Strict, StudyFile, examples

app = typer.Typer()


@app.command(epilog=examples("init", "init trial.toml"))
def init(
    file: Annotated[Path, Argument(metavar="FILE", help="The file to write.")] = Path("study.toml"),
) -> None:
    """Write a commented study file that builds as it is."""
    egoreport.init_study(file)
    print(f"Wrote {file}. Put your own figures in it, then run: egoreport calc {file}")


@app.command(epilog=examples("calc study.toml", "calc study.toml --json"))
def calc(study: StudyFile, as_json: AsJson = False, strict: Strict = False) -> None:
    """Say back what the inputs mean, and print the enrolment and each test's power.

    A [simulation] table is run only with --json, which prints results.json, or with --strict.
    """
    with progress_bar() as progress:
        result = egoreport.plan(study, simulation=as_json or strict, progress=progress)
    show(result, as_json=as_json, strict=strict)


@app.command(epilog=examples("grid study.toml > networks.csv", "grid study.toml --solve power"))
def grid(
    study: StudyFile,
    solve: Annotated[
        str, Option(metavar="WHAT", help="networks, power, detectable or members.")
    ] = "networks",
) -> None:
    """Print the sensitivity grid as CSV."""
    from egoreport.api.studies import solve_grid
    from egoreport.present.tables import csv_blocks, grid_warnings

    with progress_bar() as progress:
        solved = solve_grid(study, solve, progress)
    sys.stdout.writelines(csv_blocks(solved))
    warn(grid_warnings(solved))


@app.command(epilog=examples("simulate study.toml", "simulate study.toml --trials 50000 --json"))
def simulate(
    study: StudyFile,
    trials: Annotated[int | None, Option(help="Instead of simulation.trials.")] = None,
    seed: Annotated[int | None, Option(help="Instead of simulation.seed.")] = None,
    as_json: AsJson = False,
    strict: Strict = False,
) -> None:
    """Check power and type I error by simulating whole trials."""
    with progress_bar() as progress:
        result = egoreport.simulate(study, trials=trials, seed=seed, progress=progress)
    show(result, as_json=as_json, strict=strict)
