"""The commands that help to write a study file."""

import json
import sys
import threading
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import egoreport
from egoreport.cli.options import examples
from egoreport.text import printable

app = typer.Typer()


@app.command(epilog=examples("serve study.toml", "serve"))
def serve(
    study: Annotated[
        Path | None,
        Argument(metavar="[STUDY]", help="The study file. Without one, answer questions."),
    ] = None,
    port: Annotated[
        int, Option(min=0, max=65535, metavar="N", help="[default: any]", show_default=False)
    ] = 0,
    no_open: Annotated[bool, Option("--no-open", help="Do not open the browser.")] = False,
) -> None:
    """Edit a study beside its results, in a page on this computer."""
    import webbrowser

    from egoreport.web.server import listen, run
    from egoreport.web.study_file import unused_name

    path = study or unused_name()
    server, address = listen(path, port)
    print(address, flush=True)
    doing = f"Editing {path}" if path.exists() else f"{path} does not exist yet: Save creates it"
    print(f"{printable(doing)}. Press Ctrl+C to stop.", file=sys.stderr)
    if not no_open:  # Some browsers do not return until they are closed.
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    run(server)


@app.command(epilog=examples("schema > study.schema.json"))
def schema() -> None:
    """Print the study file's JSON Schema, for an editor's completion."""
    print(json.dumps(egoreport.study_schema(), indent=2))
