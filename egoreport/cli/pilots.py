"""The command that reads pilot data."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import egoreport
from egoreport.cli.console import show
from egoreport.cli.options import AsJson, examples, named

app = typer.Typer()

Text = str | None
Texts = list[str] | None


@app.command(
    epilog=examples(
        "pilot pilot.csv",
        "pilot pilot.xlsx --network id --outcome score --role role --arm arm -o study.toml",
        "pilot contacts.dta --network id --time days --event infected --measured members",
        "pilot households.rds --network site --network house --contacts n --cases infected",
    )
)
def pilot(
    data: Annotated[
        Path, Argument(metavar="DATA", help="CSV, TSV, Excel, ODS, R, Stata, SPSS or SAS.")
    ],
    network: Annotated[Texts, named("COL", "Network ids. Repeat it for an id in parts.")] = None,
    outcome: Annotated[Text, named("COL", "The column of outcomes.")] = None,
    role: Annotated[Text, named("COL", "The column that says index or member.")] = None,
    arm: Annotated[Text, named("COL", "The column with the network's arm.")] = None,
    type: Annotated[
        Text, named("TYPE", "continuous, binary or count, if not what the values suggest.")
    ] = None,
    exposure: Annotated[Text, named("COL", "The time over which each count was made.")] = None,
    time: Annotated[Text, named("COL", "The time to the event, or to censoring.")] = None,
    start: Annotated[Text, named("COL", "The date follow-up began, in place of --time.")] = None,
    end: Annotated[Text, named("COL", "The date of the event, or of censoring.")] = None,
    event: Annotated[Text, named("COL", "Whether the event happened.")] = None,
    censored: Annotated[Text, named("COL", "In place of --event, where 1 means censored.")] = None,
    follow_up: Annotated[
        Text, named("TIME", "The time of those with no event and no time; for counts, the ICC's.")
    ] = None,
    person: Annotated[Texts, named("COL", "People's ids, with visits. Repeatable too.")] = None,
    visit: Annotated[Text, named("COL", "Each visit's name, number or date.")] = None,
    measured: Annotated[Text, named("WHO", "both, members or indexes.")] = None,
    contacts: Annotated[Text, named("COL", "The number of members, in a row of totals.")] = None,
    cases: Annotated[Text, named("COL", "How many of those had the event.")] = None,
    index_outcome: Annotated[
        Text, named("COL", "The index's outcome, with one row for each network.")
    ] = None,
    member_outcomes: Annotated[
        Texts, named("COLS", 'The members\' outcomes there, such as "member*_score".')
    ] = None,
    index_label: Annotated[Text, named("TEXT", "The role that means index.")] = None,
    intervention_label: Annotated[Text, named("TEXT", "The intervention arm's label.")] = None,
    event_label: Annotated[Text, named("TEXT", "Which of two values is the event.")] = None,
    where: Annotated[
        Texts, named("COL=VALUE", "Keep only these rows. Repeatable, and takes != too.")
    ] = None,
    missing: Annotated[Texts, named("CODE", "A code for no outcome. Repeatable.")] = None,
    decimal: Annotated[Text, named("MARK", "The decimal mark, if it is unclear.")] = None,
    date_order: Annotated[Text, named("ORDER", "dmy, mdy or ymd, if it is unclear.")] = None,
    sheet: Annotated[
        Text, named("NAME", "The sheet or R data frame, if not the first that fits.")
    ] = None,
    output: Annotated[
        Path | None, Option("-o", "--output", metavar="STUDY", help="Write a study file.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Estimate the inputs from pilot data. With only DATA, suggest the options that fit it."""
    keywords = {name: value for name, value in locals().items() if name != "as_json"}
    show(egoreport.estimate_pilot(**keywords), as_json=as_json)
    if output:
        step = "Review it" if arm else "Fill in its effects"
        print(f"Wrote {output}. {step}, then run: egoreport build {output}", file=sys.stderr)
