"""The program and its commands. Each loads the numeric libraries only when it runs."""

from typing import Annotated

import typer
from typer import Option

import egoreport
from egoreport.cli import amendments, analyses, editing, pilots, repeats, reports, studies
from egoreport.cli.options import examples

app = typer.Typer(
    help="Sample size, power and a protocol-ready appendix for egocentric network trials.",
    epilog=examples("init study.toml", "calc study.toml", "build study.toml"),
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _group in (studies, editing, pilots, reports, analyses, amendments):
    for _command in _group.app.registered_commands:
        _command.cls = repeats.Command
    app.add_typer(_group.app)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"egoreport {egoreport.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass
