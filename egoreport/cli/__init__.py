"""The command line: arguments, exit status and progress."""

import os
import sys

from egoreport.cli.commands import app
from egoreport.cli.streams import use_utf8
from egoreport.errors import EgoreportError, InputError
from egoreport.text import printable


def main() -> None:
    """Run a command. Exit 0 when done, 2 for input that the user must fix, and 1 otherwise."""
    use_utf8()
    try:
        app(prog_name="egoreport")
    except EgoreportError as error:
        print(f"Error: {printable(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        print("Error: out of memory. Use a smaller grid or data file.", file=sys.stderr)
        sys.exit(1)
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
