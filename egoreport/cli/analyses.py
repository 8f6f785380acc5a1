"""The command that writes the final analysis."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Option

import egoreport
from egoreport.cli.console import progress_bar, show
from egoreport.cli.options import AsJson, StudyFile, examples

app = typer.Typer()


@app.command(epilog=examples("analysis study.toml", "analysis study.toml -o sap --json"))
def analysis(
    study: StudyFile,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="DIR", help="[default: ./<stem>-analysis]")
    ] = None,
    force: Annotated[
        bool, Option("--force", help="Replace the two files even if they have been edited.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Write the final analysis as an R script, with a simulated trial to run it on."""
    with progress_bar() as progress:
        result = egoreport.write_analysis(study, output, force=force, progress=progress)
    show(result, as_json=as_json)
