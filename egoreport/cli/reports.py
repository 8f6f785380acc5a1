"""The commands that build and verify reports."""

from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import egoreport
from egoreport.cli.console import progress_bar, show
from egoreport.cli.options import AsJson, Strict, StudyFile, examples

app = typer.Typer()


@app.command(epilog=examples("build study.toml", "build study.toml -o out --format pdf,docx"))
def build(
    study: StudyFile,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="DIR", help="[default: ./<stem>-report]")
    ] = None,
    formats: Annotated[
        list[str] | None,
        Option("--format", metavar="LIST", help="Any of html, pdf and docx.  [default: html,pdf]"),
    ] = None,
    templates: Annotated[
        Path | None, Option(metavar="DIR", help="Templates that override the package's.")
    ] = None,
    strict: Strict = False,
    force: Annotated[
        bool, Option("--force", help="Replace outputs even if they have been edited.")
    ] = False,
    pdf_engine: Annotated[
        str | None,
        Option(metavar="NAME", help="weasyprint or browser.  [default: the first that works]"),
    ] = None,
) -> None:
    """Write the appendix, with its results, grids and figures."""
    wanted = ",".join(formats or ["html,pdf"])
    with progress_bar() as progress:
        result = egoreport.build_report(
            study,
            output,
            formats=wanted,
            templates=templates,
            force=force,
            pdf_engine=pdf_engine,
            progress=progress,
        )
    show(result, strict=strict)


@app.command(epilog=examples("statement study.toml", "statement study.toml --format latex"))
def statement(
    study: StudyFile,
    dialect: Annotated[
        str, Option("--format", metavar="NAME", help="text, markdown or latex.")
    ] = "text",
    as_json: AsJson = False,
) -> None:
    """Print the appendix's sample size statement, to go in a protocol."""
    with progress_bar() as progress:
        result = egoreport.statement(study, format=dialect, progress=progress)
    show(result, as_json=as_json, padded=False)


@app.command(epilog=examples("verify study-report/report.pdf"))
def verify(
    report: Annotated[Path, Argument(metavar="REPORT.pdf", help="A PDF made by egoreport.")],
    as_json: AsJson = False,
) -> None:
    """Recompute a PDF report from the study file inside it."""
    with progress_bar() as progress:
        result = egoreport.verify_report(report, progress=progress)
    show(result, as_json=as_json)
    raise typer.Exit(0 if result["matches"] else 1)


@app.command(epilog=examples("templates house", "build study.toml --templates house"))
def templates(
    folder: Annotated[Path, Argument(metavar="DIR", help="Where to put them.")] = Path("templates"),
) -> None:
    """Copy out the templates, to start a house style."""
    egoreport.copy_templates(folder)
    print(f"Wrote {folder}. Keep the files that you change, and build with --templates {folder}")
