"""The command line: arguments, exit status and progress."""

import os
import sys
from contextlib import suppress

from egoreport import files
from egoreport.cli.commands import app
from egoreport.cli.streams import use_utf8
from egoreport.errors import EgoreportError, InputError
from egoreport.text import printable


def main() -> None:
    """Run a command. Exit 0 when done, 2 for input that the user must fix, and 1 otherwise."""
    use_utf8()
    try:
        try:
            app(prog_name="egoreport")
        finally:
            print(end="", flush=True)  # So that a failure to write is reported below.
    except EgoreportError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        print("Error: out of memory. Use a smaller grid or data file.", file=sys.stderr)
        sys.exit(1)
    except OSError as error:
        if not isinstance(error, BrokenPipeError):  # Then the reader, such as `head`, has enough.
            what = (
                f"{error.filename} cannot be used" if error.filename else "The output is cut short"
            )
            remedy = " Free some space, and try again." * files.is_full(error)
            print(f"Error: {printable(what)}: {files.reason(error)}.{remedy}", file=sys.stderr)
        _drop_output()
        sys.exit(1)


def _drop_output() -> None:
    """Discard what could not be written, which Python would try again, and complain of, at exit."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
